"""One resource's triples in each syntax that the site serves."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, serialize

from publisher.rdf.notation import RDF, XSD, NTriples, Statements, Turtle, prefixes, quoted

MEDIA_TYPES = {
    "ttl": "text/turtle",
    "nt": "application/n-triples",
    "jsonld": "application/ld+json",
    "rdf": "application/rdf+xml",
}
_TYPE = RDF + "type"
_ENDS_IN_XML_NAME = re.compile(r"[A-Za-z_][\w.-]*$", re.ASCII)
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def serialise(triples: Iterable[Triple], extension: str, base_uri: str) -> bytes:
    if extension == "rdf":
        return _rdf_xml(list(triples), base_uri)
    if extension == "jsonld":
        return _json_ld(triples, base_uri)
    notation = {"ttl": Turtle, "nt": NTriples}[extension](base_uri)
    statements: Statements = defaultdict(list)
    for subject, predicate, value in triples:
        pair = _written(subject, notation), _written(value, notation)
        statements[_written(predicate, notation)].append(pair)
    text, _ = notation.write(statements)
    header = [
        line
        for line in notation.header.splitlines(keepends=True)
        if line.startswith("@base") or line.split()[1] in text
    ]
    return "".join([*header, text]).encode()


def _written(term: Any, notation: NTriples) -> str:
    if isinstance(term, NamedNode):
        return notation.iri(term.value)
    if not isinstance(term, Literal):
        return str(term)
    if term.language:
        return f"{quoted(term.value)}@{term.language}"
    plain = term.datatype.value == XSD + "string"
    return quoted(term.value) + ("" if plain else f"^^{notation.iri(term.datatype.value)}")


def _json_ld(triples: Iterable[Triple], base_uri: str) -> bytes:
    """Compact, with its context inside it, and safe to put in a script element."""
    turtle, namespaces = Turtle(base_uri), prefixes(base_uri)
    context = {}

    def name(iri: str) -> str:
        if not (prefixed := turtle.prefixed(iri)):
            return iri
        prefix, _, local = prefixed.partition(":")
        # Search engines expect the terms of schema.org without a prefix.
        context["@vocab" if prefix == "schema" else prefix] = namespaces[prefix]
        return local if prefix == "schema" else prefixed

    def node(term: Any) -> Any:
        if not isinstance(term, Literal):
            return {"@id": term.value if isinstance(term, NamedNode) else str(term)}
        if term.language:
            return {"@value": term.value, "@language": term.language}
        if term.datatype.value == XSD + "string":
            return term.value
        return {"@value": term.value, "@type": name(term.datatype.value)}

    nodes: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for subject, predicate, value in triples:
        properties = nodes[node(subject)["@id"]]
        if predicate.value == _TYPE and isinstance(value, NamedNode):
            properties["@type"].append(name(value.value))
        else:
            properties[name(predicate.value)].append(node(value))
    graph = [
        {"@id": iri} | {key: v[0] if len(v) == 1 else v for key, v in sorted(properties.items())}
        for iri, properties in nodes.items()
    ]
    body = graph[0] if len(graph) == 1 else {"@graph": graph}
    document = {"@context": dict(sorted(context.items())), **body}
    text = json.dumps(document, ensure_ascii=False, indent=2)
    return text.replace("<", "\\u003c").encode() + b"\n"


def _rdf_xml(triples: list[Triple], base_uri: str) -> bytes:
    """RDF/XML needs a predicate to end in an XML name, which role/730 does not.

    Such a triple is reified, so that it is not lost.
    """
    plain = [triple for triple in triples if _ENDS_IN_XML_NAME.search(triple.predicate.value)]
    for triple in triples:
        if not _ENDS_IN_XML_NAME.search(triple.predicate.value):
            plain += _reified(triple)
    used = "".join({triple.predicate.value for triple in plain})
    namespaces = {name: iri for name, iri in prefixes(base_uri).items() if iri in used}
    xml = serialize(plain, format=RdfFormat.RDF_XML, prefixes=namespaces) or b""
    return _NOT_XML.sub("\ufffd", xml.decode()).replace("\r", "&#13;").encode() + b"\n"


def _reified(triple: Triple) -> list[Triple]:
    resource = str(triple.subject).strip("<>").partition("#")[0]
    digest = hashlib.sha256(str(triple).encode()).hexdigest()[:12]
    statement = NamedNode(f"{resource}#statement-{digest}")
    parts = zip(
        ("type", "subject", "predicate", "object"),
        (NamedNode(RDF + "Statement"), triple.subject, triple.predicate, triple.object),
        strict=True,
    )
    return [Triple(statement, NamedNode(RDF + part), value) for part, value in parts]
