"""Writes triples as compact JSON-LD.

The keys and the shape are a promise to programs that read it as plain JSON, so no library's
compaction is used.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from pyoxigraph import Literal, NamedNode, Triple

from publisher.rdf.notation import RDF_TYPE, XSD_STRING, Turtle, prefixes


def serialise(triples: Iterable[Triple], base_uri: str) -> bytes:
    """Return a document that holds its own context, and is safe to put in a script element.

    One subject is the document itself. Several are listed under "@graph".
    """
    context = _Context(base_uri)
    properties_by_id: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for triple in triples:
        properties = properties_by_id[_id(triple.subject)]
        if triple.predicate.value == RDF_TYPE and isinstance(triple.object, NamedNode):
            properties["@type"].append(context.shorten(triple.object.value))
        else:
            key = context.shorten(triple.predicate.value)
            properties[key].append(_value(triple.object, context))
    nodes = [_node(id_, properties) for id_, properties in properties_by_id.items()]
    body = nodes[0] if len(nodes) == 1 else {"@graph": nodes}
    document = {"@context": dict(sorted(context.used.items())), **body}
    text = json.dumps(document, ensure_ascii=False, indent=2)
    return text.replace("<", "\\u003c").encode() + b"\n"


class _Context:
    """Shortens IRIs, and notes the prefixes that the document must then declare."""

    def __init__(self, base_uri: str) -> None:
        self._turtle = Turtle(base_uri)
        self._namespaces = prefixes(base_uri)
        self.used: dict[str, str] = {}

    def shorten(self, iri: str) -> str:
        prefixed = self._turtle.prefixed(iri)
        if not prefixed:
            return iri
        prefix, _, local_name = prefixed.partition(":")
        if prefix == "schema":  # Search engines expect these terms without a prefix.
            self.used["@vocab"] = self._namespaces[prefix]
            return local_name
        self.used[prefix] = self._namespaces[prefix]
        return prefixed


def _node(id_: str, properties: dict[str, list[Any]]) -> dict[str, Any]:
    """Return the object for one subject. A key with one value has no list around it."""
    node: dict[str, Any] = {"@id": id_}
    for key, values in sorted(properties.items()):
        node[key] = values[0] if len(values) == 1 else values
    return node


def _value(term: object, context: _Context) -> str | dict[str, str]:
    if not isinstance(term, Literal):
        return {"@id": _id(term)}
    if term.language:
        return {"@value": term.value, "@language": term.language}
    if term.datatype.value == XSD_STRING:
        return term.value
    return {"@value": term.value, "@type": context.shorten(term.datatype.value)}


def _id(term: object) -> str:
    return term.value if isinstance(term, NamedNode) else str(term)
