"""One resource's triples in each syntax that the site serves. Oxigraph writes all but JSON-LD."""

import hashlib
import re
from collections.abc import Iterable

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, serialize

from publisher.rdf import json_ld
from publisher.rdf.notation import LEADING_PREDICATES, RDF, XSD_STRING, Turtle, prefixes

MEDIA_TYPES = {
    "ttl": "text/turtle",
    "nt": "application/n-triples",
    "jsonld": "application/ld+json",
    "rdf": "application/rdf+xml",
}
_ENDS_IN_XML_NAME = re.compile(r"[A-Za-z_][\w.-]*$", re.ASCII)
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def serialise(triples: Iterable[Triple], extension: str, base_uri: str) -> bytes:
    """Return a document of these triples, in the syntax of one of the keys of MEDIA_TYPES."""
    match extension:
        case "ttl":
            return _turtle(list(triples), base_uri)
        case "jsonld":
            return json_ld.serialise(triples, base_uri)
        case "rdf":
            return _rdf_xml(triples, base_uri)
        case _:
            return serialize(triples, format=RdfFormat.from_extension(extension)) or b""


def _turtle(triples: list[Triple], base_uri: str) -> bytes:
    """Return Turtle in which each subject starts with its classes and its label."""
    notation = Turtle(base_uri)

    def reading_order(triple: Triple) -> tuple[str, bool, str]:
        predicate = notation.iri(triple.predicate.value)
        return str(triple.subject).removesuffix(">"), predicate not in LEADING_PREDICATES, predicate

    namespaces = _prefixes_used(_written_iris(triples), base_uri)
    ordered = sorted(triples, key=reading_order)
    # With a base, Oxigraph would write even another site's IRIs as relative ones: <//host/path>.
    return serialize(ordered, format=RdfFormat.TURTLE, prefixes=namespaces) or b""


def _written_iris(triples: Iterable[Triple]) -> set[str]:
    """Return the IRIs of these triples, with those of their datatypes."""
    iris = set()
    for triple in triples:
        for term in triple:
            if isinstance(term, NamedNode):
                iris.add(term.value)
            elif isinstance(term, Literal) and not term.language:
                iris.add(term.datatype.value)
    return iris - {XSD_STRING}


def _prefixes_used(iris: set[str], base_uri: str) -> dict[str, str]:
    """Return those of our prefixes that shorten one of these IRIs."""
    used = {}
    for prefix, namespace in prefixes(base_uri).items():
        if any(iri.startswith(namespace) for iri in iris):
            used[prefix] = namespace
    return used


def _rdf_xml(triples: Iterable[Triple], base_uri: str) -> bytes:
    """Return RDF/XML, with each triple that it cannot state reified, so that none is lost.

    RDF/XML needs a predicate to end in an XML name, which role/730 does not.
    """
    stated, reified = [], []
    for triple in triples:
        if _ENDS_IN_XML_NAME.search(triple.predicate.value):
            stated.append(triple)
        else:
            reified += _reify(triple)
    written = stated + reified
    namespaces = _prefixes_used({triple.predicate.value for triple in written}, base_uri)
    xml = serialize(written, format=RdfFormat.RDF_XML, prefixes=namespaces) or b""
    # XML cannot hold most control characters, and its parsers turn a bare CR into a line feed.
    return _NOT_XML.sub("\ufffd", xml.decode()).replace("\r", "&#13;").encode() + b"\n"


def _reify(triple: Triple) -> list[Triple]:
    """Return an rdf:Statement about the triple, named by a fragment of its subject."""
    resource, _, _ = str(triple.subject).strip("<>").partition("#")
    digest = hashlib.sha256(str(triple).encode()).hexdigest()[:12]
    statement = NamedNode(f"{resource}#statement-{digest}")
    return [
        Triple(statement, NamedNode(RDF + "type"), NamedNode(RDF + "Statement")),
        Triple(statement, NamedNode(RDF + "subject"), triple.subject),
        Triple(statement, NamedNode(RDF + "predicate"), triple.predicate),
        Triple(statement, NamedNode(RDF + "object"), triple.object),
    ]
