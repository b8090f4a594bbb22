"""Reads a query as SPARQL's tokens, and refuses what would write, or fetch anything.

A store's parser may cut tokens otherwise, so the worker checks again with Oxigraph's own.
"""

import re
from collections import defaultdict
from typing import NamedTuple

from flask_babel import gettext
from werkzeug.exceptions import BadRequest

from publisher.rdf.notation import XSD, prefixes

_LETTER = r"\w\x80-\U000effff"
_TOKEN = re.compile(
    rf"""
      (?P<space>   \s++ )
    | (?P<comment> \#[^\r\n]*+ )
    | (?P<string>  (?P<long>"{{3}}|'{{3}}) (?:\\.|(?!(?P=long))[^\\])*+ (?P=long)
                 | (?!"{{3}}|'{{3}}) (?:"(?:\\.|[^"\\\r\n])*+" | '(?:\\.|[^'\\\r\n])*+') )
    | (?P<iri>     <[^<>"{{}}|^`\\\x00-\x20]*+> )
    | (?P<value>   [?$][{_LETTER}]++ | @[a-zA-Z0-9-]++ | \d++(?:\.\d++)?(?:\.?[eE][+-]?\d++)? )
    | (?P<name>    [:{_LETTER}] (?:\.*+(?:[:%{_LETTER}-]|\\[!#-/;=?@_~]))*+ )
    | (?P<unclosed> ["'] )
    | (?P<mark>    . )
    """,
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_ESCAPE = re.compile(r"\\\\|\\u([0-9a-fA-F]{4})|\\U([0-9a-fA-F]{8})")
_STILL_ESCAPED = {'"': r"\"", "'": r"\'", "\\": r"\\", "\n": r"\n", "\r": r"\r"}
_UPDATES = {"ADD", "CLEAR", "COPY", "CREATE", "DELETE", "DROP", "INSERT", "LOAD", "MOVE", "WITH"}
_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")


class Token(NamedTuple):
    kind: str
    text: str


class Query(NamedTuple):
    text: str
    form: str


def admit(query: str, base_uri: str, *, outside: bool) -> Query:
    """The query to run: free of comments and of escapes, which stores read in different ways."""
    tokens = _tokens(_ESCAPE.sub(_unescaped, query))
    significant = _significant(tokens)
    words = [
        word.upper()
        for kind, text in significant
        if kind == "name" and ":" not in text
        for word in re.findall(r"[a-zA-Z]+", text)
    ]
    if _UPDATES.intersection(words):
        raise read_only()
    if any("SERVICE" in word for word in words):
        raise no_service()
    if "FROM" in words or (outside and "GRAPH" in words):
        raise one_graph()
    form = next((word for word in words if word in _FORMS), None)
    if not form:
        raise BadRequest(gettext("A query must be a SELECT, an ASK, a CONSTRUCT or a DESCRIBE."))
    if unknown := _undeclared(significant) - prefixes(base_uri).keys():
        raise BadRequest(gettext("The prefix %(name)s: is not declared.", name=min(unknown)[:80]))
    if outside:
        _refuse_extensions(significant)
    return Query("".join(" " if kind == "comment" else text for kind, text in tokens), form)


def prologue(query: str, base_uri: str, *, with_base: bool = False) -> str:
    """Declares those of the graph's prefixes that a query takes for granted."""
    known, tokens = prefixes(base_uri), _significant(_tokens(query))
    used = sorted(_undeclared(tokens) & known.keys())
    with_base = with_base and not any(token.text.upper() == "BASE" for token in tokens)
    base = f"BASE <{base_uri}>\n" if with_base else ""
    return base + "".join(f"PREFIX {prefix}: <{known[prefix]}>\n" for prefix in used)


def read_only() -> BadRequest:
    return BadRequest(gettext("This endpoint is read-only: it takes no update."))


def no_service() -> BadRequest:
    return BadRequest(gettext("SERVICE is not allowed: this endpoint fetches nothing."))


def one_graph() -> BadRequest:
    return BadRequest(
        gettext(
            "The catalogue is the default graph, and the only one. "
            "Leave out FROM, GRAPH, default-graph-uri and named-graph-uri."
        )
    )


def _unescaped(escape: re.Match[str]) -> str:
    if not escape.lastindex:
        return escape[0]
    code = int(escape[escape.lastindex], 16)
    if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
        raise BadRequest(gettext("The escape %(escape)s is not a character.", escape=escape[0]))
    return _STILL_ESCAPED.get(chr(code), chr(code))


def _tokens(query: str) -> list[Token]:
    tokens = []
    for match in _TOKEN.finditer(query):
        if match.lastgroup == "unclosed":
            line = query.count("\n", 0, match.start()) + 1
            raise BadRequest(gettext("A string on line %(line)d is not closed.", line=line))
        tokens.append(Token(match.lastgroup or "", match[0]))
    return tokens


def _significant(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.kind not in ("space", "comment")]


def _declared(tokens: list[Token]) -> dict[str, set[str]]:
    namespaces = defaultdict(set)
    for keyword, prefix, iri in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if keyword.text.upper() == "PREFIX":
            namespaces[prefix.text.removesuffix(":")].add(iri.text[1:-1])
    return dict(namespaces)


def _undeclared(tokens: list[Token]) -> set[str]:
    used = {text.partition(":")[0] for kind, text in tokens if kind == "name" and ":" in text}
    return used - _declared(tokens).keys() - {"_"}


def _refuse_extensions(tokens: list[Token]) -> None:
    """A store's own functions may read a file or a URL, so only SPARQL's casts are let by."""
    namespaces = {"xsd": {XSD}} | _declared(tokens)
    for before, (kind, text), after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        named = kind == "iri" or (kind == "name" and ":" in text)
        # A subject may stand before a path in brackets.
        if not named or after.text != "(" or before.text in ("{", "}", "."):
            continue
        prefix, _, local = text.partition(":")
        iris = {text[1:-1]} if kind == "iri" else {n + local for n in namespaces.get(prefix, [""])}
        # Virtuoso gives these two prefixes its own meaning, whatever is declared.
        if prefix in ("bif", "sql") or not all(re.fullmatch(rf"{XSD}\w+", i) for i in iris):
            raise BadRequest(gettext("The function %(name)s is not allowed.", name=text[:200]))
