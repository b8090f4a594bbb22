"""Makes rdflib graphs whose literals stay as they were written."""

import logging
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pyoxigraph
import rdflib

from publisher.rdf.notation import XSD_STRING, prefixes

# What `_verbatim` changes is shared by the whole process.
_settings_lock = threading.Lock()


def parse_turtle(turtle: bytes, base_uri: str) -> rdflib.Graph:
    """Return the graph of a Turtle document, with subjects in the order in which they are written.

    Raise SyntaxError if it is not valid Turtle.
    """
    # rdflib lets some mistakes pass, and gives the wrong line for others, so Oxigraph looks first.
    list(pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE, base_iri=base_uri))
    # The default store keeps triples in a set, whose order differs from run to run.
    graph = rdflib.Graph(store="SimpleMemory", bind_namespaces="none")
    with _verbatim():
        return graph.parse(data=turtle.decode(), format="turtle", publicID=base_uri)


def from_triples(triples: Iterable[pyoxigraph.Triple], base_uri: str) -> rdflib.Graph:
    """Return these triples, which have no blank node, as a graph with our prefixes bound."""
    graph = rdflib.Graph(bind_namespaces="none")
    for prefix, namespace in prefixes(base_uri).items():
        graph.bind(prefix, namespace)
    with _verbatim():
        for triple in triples:
            graph.add((_term(triple.subject), _term(triple.predicate), _term(triple.object)))
    return graph


def _term(term: object) -> rdflib.URIRef | rdflib.Literal:
    if isinstance(term, pyoxigraph.NamedNode):
        return rdflib.URIRef(term.value)
    assert isinstance(term, pyoxigraph.Literal)
    if term.language or term.datatype.value == XSD_STRING:
        return rdflib.Literal(term.value, lang=term.language)
    return rdflib.Literal(term.value, datatype=term.datatype.value)


@contextmanager
def _verbatim() -> Iterator[None]:
    """Keep rdflib from rewriting literals, and from complaining of them, within this block.

    It would turn "007"^^xsd:integer into "7", and log a traceback for "19XX"^^xsd:date.
    """
    logger = logging.getLogger("rdflib.term")
    with _settings_lock, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="rdflib")
        was_normalising, was_disabled = rdflib.NORMALIZE_LITERALS, logger.disabled
        rdflib.NORMALIZE_LITERALS, logger.disabled = False, True
        try:
            yield
        finally:
            rdflib.NORMALIZE_LITERALS, logger.disabled = was_normalising, was_disabled
