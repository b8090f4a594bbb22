"""Turns rows into RDF terms as R2RML says. For speed it works a column at a time."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import Any
from urllib.parse import quote

from pyoxigraph import NamedNode

from publisher.rdf.notation import XSD, NTriples, quoted
from publisher.rdf.r2rml import SCHEME, TermMap

Columns = Mapping[str, Sequence[Any]]

_ENTITY = re.compile(r"(work|expression|manifestation|item|agent|concept)/")
_IDS = re.compile(r"[\w.~-]*", re.ASCII)
# What is not iunreserved in RFC 3987.
_UNSAFE = re.compile(
    r"[^A-Za-z0-9._~\xa0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef\U00010000-\U0001fffd"
    r"\U00020000-\U0002fffd\U00030000-\U0003fffd-]"
)
_NATURAL: dict[type, str] = {
    bool: "boolean",
    int: "integer",
    float: "double",
    Decimal: "decimal",
    date: "date",
    datetime: "dateTime",
    time: "time",
    bytes: "hexBinary",
}


def iri_safe(text: str) -> str:
    return _UNSAFE.sub(lambda found: quote(found[0], safe=""), text)


def generate(term: TermMap, columns: Columns, size: int, notation: NTriples) -> Sequence[Any]:
    """The term of each row as written, or None where a column is null."""
    if not term.columns:
        return [_term(term, (), notation)] * size
    values = columns[term.columns[0]]
    head = term.texts[0].removeprefix(notation.base_uri)
    try:
        # Nearly all terms are a column of text, or a resource named by its ID.
        if term.literal and term.template is None:
            suffix = _suffix(term.language, term.datatype, notation)
            return [None if value is None else quoted(value) + suffix for value in values]
        if not term.literal and term.texts[1:] == ("",) and _ENTITY.fullmatch(head):
            ids = [value for value in values if value is not None]
            if _IDS.fullmatch("".join(ids)) and {"", ".", ".."}.isdisjoint(ids):
                head = f"<{notation.root}{head}"
                return [None if value is None else f"{head}{value}>" for value in values]
    except TypeError:
        pass  # The column is not of text.
    rows = list(zip(*(columns[name] for name in term.columns), strict=True))
    terms = {row: None if None in row else _term(term, row, notation) for row in set(rows)}
    return list(map(terms.__getitem__, rows))


def _term(term: TermMap, row: tuple[Any, ...], notation: NTriples) -> str:
    values = [_lexical(value) for value in row]
    if term.template and not term.literal:
        values = [iri_safe(value) for value in values]
    text = "".join([text + value for text, value in zip(term.texts, [*values, ""], strict=True)])
    if not term.literal:
        return _iri(text, notation)
    datatype = term.datatype
    if not datatype and row and term.template is None:
        datatype = XSD + _NATURAL.get(type(row[0]), "string")
    return quoted(text) + _suffix(term.language, datatype, notation)


@lru_cache(maxsize=4096)
def _iri(text: str, notation: NTriples) -> str:
    iri = text if SCHEME.match(text) else notation.base_uri + text
    try:
        NamedNode(iri)
    except ValueError:
        raise ValueError(f"{quoted(iri)} is not a valid IRI.") from None
    return notation.iri(iri)


def _suffix(language: str | None, datatype: str | None, notation: NTriples) -> str:
    if language:
        return f"@{language}"
    return f"^^{_iri(datatype, notation)}" if datatype and datatype != XSD + "string" else ""


def _lexical(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, date | time):
        return value.isoformat()
    return value.hex().upper() if isinstance(value, bytes) else str(value)
