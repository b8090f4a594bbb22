"""Refuses a query that would write, or fetch anything.

A store's parser may cut a query into other tokens, so the worker checks again with Oxigraph's.
"""

import re
from collections import defaultdict
from typing import NamedTuple

from flask_babel import gettext
from werkzeug.exceptions import BadRequest

from publisher.rdf.notation import XSD, prefixes
from publisher.rdf.sparql.messages import Form
from publisher.web.sparql.tokens import Token, TokenKind, resolve_escapes, significant, tokenise

_UPDATES = {"ADD", "CLEAR", "COPY", "CREATE", "DELETE", "DROP", "INSERT", "LOAD", "MOVE", "WITH"}
# Virtuoso gives these prefixes its own meaning, whatever is declared.
_VIRTUOSO_PREFIXES = ("bif", "sql")
_BLANK_NODE_PREFIX = "_"


class Query(NamedTuple):
    text: str
    form: Form


def admit(query: str, base_uri: str, *, outside: bool) -> Query:
    """Return the query to run, or raise BadRequest. The rules are stricter for an outside store.

    What is returned has no comments and no escapes of code points, which stores read differently.
    """
    all_tokens = tokenise(resolve_escapes(query))
    tokens = significant(all_tokens)
    keywords = _keywords(tokens)
    if _UPDATES.intersection(keywords):
        raise read_only()
    if any("SERVICE" in keyword for keyword in keywords):
        raise _no_service()
    if "FROM" in keywords or (outside and "GRAPH" in keywords):
        raise one_graph()
    form = _form(keywords)
    unknown = _undeclared_prefixes(tokens) - prefixes(base_uri).keys()
    if unknown:
        raise BadRequest(gettext("The prefix %(name)s: is not declared.", name=min(unknown)[:80]))
    if outside:
        _refuse_extension_functions(tokens)
    texts = [" " if token.kind is TokenKind.COMMENT else token.text for token in all_tokens]
    return Query(text="".join(texts), form=form)


def prologue(query: str, base_uri: str, *, with_base: bool = False) -> str:
    """Return declarations of those of the graph's prefixes that a query takes for granted."""
    namespaces = prefixes(base_uri)
    tokens = significant(tokenise(query))
    lines = []
    if with_base and not any(token.text.upper() == "BASE" for token in tokens):
        lines.append(f"BASE <{base_uri}>\n")
    for prefix in sorted(_undeclared_prefixes(tokens) & namespaces.keys()):
        lines.append(f"PREFIX {prefix}: <{namespaces[prefix]}>\n")
    return "".join(lines)


def read_only() -> BadRequest:
    """Return the error for an update."""
    return BadRequest(gettext("This endpoint is read-only: it takes no update."))


def _no_service() -> BadRequest:
    return BadRequest(gettext("SERVICE is not allowed: this endpoint fetches nothing."))


def one_graph() -> BadRequest:
    """Return the error for a request that names a graph."""
    return BadRequest(
        gettext(
            "The catalogue is the default graph, and the only one. "
            "Leave out FROM, GRAPH, default-graph-uri and named-graph-uri."
        )
    )


def _keywords(tokens: list[Token]) -> list[str]:
    """Return each run of letters, in capitals, that a store could take for a keyword."""
    keywords = []
    for token in tokens:
        if token.is_keyword:
            keywords += [word.upper() for word in re.findall(r"[a-zA-Z]+", token.text)]
    return keywords


def _form(keywords: list[str]) -> Form:
    forms = set(Form)
    for keyword in keywords:
        if keyword in forms:
            return Form(keyword)
    raise BadRequest(gettext("A query must be a SELECT, an ASK, a CONSTRUCT or a DESCRIBE."))


def _declared_prefixes(tokens: list[Token]) -> dict[str, set[str]]:
    """Return the namespaces of each prefix. One that is declared twice has both."""
    namespaces = defaultdict(set)
    for keyword, prefix, iri in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if keyword.text.upper() == "PREFIX":
            namespaces[prefix.text.removesuffix(":")].add(_without_brackets(iri))
    return dict(namespaces)


def _undeclared_prefixes(tokens: list[Token]) -> set[str]:
    used = {token.prefix for token in tokens if token.is_prefixed_name}
    return used - _declared_prefixes(tokens).keys() - {_BLANK_NODE_PREFIX}


def _refuse_extension_functions(tokens: list[Token]) -> None:
    """Refuse a call to any function that is named by an IRI, but for casts such as xsd:integer.

    A store's own functions may read a file or a URL.
    """
    namespaces = {"xsd": {XSD}} | _declared_prefixes(tokens)
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_iri = token.kind is TokenKind.IRI or token.is_prefixed_name
        is_subject = before.text in ("{", "}", ".")  # It may stand before a path in brackets.
        is_call = is_iri and after.text == "(" and not is_subject
        if is_call and not _is_cast(token, namespaces):
            name = token.text[:200]
            raise BadRequest(gettext("The function %(name)s is not allowed.", name=name))


def _is_cast(function: Token, namespaces: dict[str, set[str]]) -> bool:
    """Return whether every IRI that this token could stand for is an XSD datatype."""
    if function.kind is TokenKind.IRI:
        iris = {_without_brackets(function)}
    else:
        prefix, _, local_name = function.text.partition(":")
        if prefix in _VIRTUOSO_PREFIXES or prefix not in namespaces:
            return False
        iris = {namespace + local_name for namespace in namespaces[prefix]}
    return all(re.fullmatch(rf"{XSD}\w+", iri) for iri in iris)


def _without_brackets(iri: Token) -> str:
    return iri.text[1:-1]
