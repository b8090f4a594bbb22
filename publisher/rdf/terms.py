"""Turns rows into RDF terms as R2RML says. For speed it works a column at a time."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import Any
from urllib.parse import quote

from pyoxigraph import NamedNode

from publisher.catalogue.schema import Kind
from publisher.rdf.notation import XSD, XSD_STRING, Notation, quoted
from publisher.rdf.triples_maps import TermMap, is_absolute

_RESOURCE_PREFIXES = {f"{kind}/" for kind in Kind}
_ID_CHARACTERS = re.compile(r"[\w.~-]*", re.ASCII)
# What is not iunreserved in RFC 3987.
_UNSAFE_IN_IRI = re.compile(
    r"[^A-Za-z0-9._~\xa0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef\U00010000-\U0001fffd"
    r"\U00020000-\U0002fffd\U00030000-\U0003fffd-]"
)
# The XSD datatype of a column that has no rr:datatype.
_NATURAL_DATATYPES: dict[type, str] = {
    bool: "boolean",
    int: "integer",
    float: "double",
    Decimal: "decimal",
    date: "date",
    datetime: "dateTime",
    time: "time",
    bytes: "hexBinary",
}


def generate(
    term: TermMap, columns: Mapping[str, Sequence[Any]], row_count: int, notation: Notation
) -> Sequence[str | None]:
    """Return the term of each row as it is written, or None where one of its columns is null.

    Raise ValueError if a row gives an IRI that is not valid.
    """
    if not term.columns:
        return [_term(term, (), notation)] * row_count
    # Nearly all terms are a column of text, or a resource named by its ID, so those have shortcuts.
    values = columns[term.columns[0]]
    if term.literal and term.template is None and _are_text(values):
        suffix = _literal_suffix(term.language, term.datatype, notation)
        return [None if value is None else quoted(value) + suffix for value in values]
    path = term.prefix.removeprefix(notation.base_uri)
    names_resource = not term.literal and path in _RESOURCE_PREFIXES and term.ends_at_first_column
    if names_resource and _are_plain_ids(values):
        return [None if id_ is None else f"<{notation.root}{path}{id_}>" for id_ in values]

    rows = list(zip(*(columns[name] for name in term.columns), strict=True))
    terms = {row: _term(term, row, notation) for row in set(rows) if None not in row}
    return [terms.get(row) for row in rows]


def _are_text(values: Sequence[Any]) -> bool:
    return set(map(type, values)) <= {str, type(None)}


def _are_plain_ids(values: Sequence[Any]) -> bool:
    """Return whether every value can be a segment of a path just as it is."""
    if not _are_text(values):
        return False
    ids = set(values) - {None}
    return ids.isdisjoint({"", ".", ".."}) and bool(_ID_CHARACTERS.fullmatch("".join(ids)))


def _term(term: TermMap, values: tuple[Any, ...], notation: Notation) -> str:
    """Return the term that these values of its columns give, as it is written."""
    text = term.prefix
    for value, following_text in zip(values, term.texts[1:], strict=True):
        lexical_form = _lexical_form(value)
        if term.template and not term.literal:
            lexical_form = _percent_encoded(lexical_form)
        text += lexical_form + following_text
    if not term.literal:
        return _iri(text, notation)
    datatype = term.datatype
    if not datatype and values and term.template is None:
        [value] = values
        datatype = XSD + _NATURAL_DATATYPES.get(type(value), "string")
    return quoted(text) + _literal_suffix(term.language, datatype, notation)


def _percent_encoded(text: str) -> str:
    return _UNSAFE_IN_IRI.sub(lambda character: quote(character[0], safe=""), text)


@lru_cache(maxsize=4096)
def _iri(text: str, notation: Notation) -> str:
    """Return an IRI as it is written. A relative one starts from the base URI."""
    iri = text if is_absolute(text) else notation.base_uri + text
    try:
        NamedNode(iri)
    except ValueError:
        raise ValueError(f"{quoted(iri)} is not a valid IRI.") from None
    return notation.iri(iri)


def _literal_suffix(language: str | None, datatype: str | None, notation: Notation) -> str:
    """Return what follows the closing quote of a literal: @fr, ^^xsd:date or nothing."""
    if language:
        return f"@{language}"
    if datatype and datatype != XSD_STRING:
        return f"^^{_iri(datatype, notation)}"
    return ""


def _lexical_form(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes):
        return value.hex().upper()
    return str(value)
