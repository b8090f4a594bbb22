"""Prints the seconds that rdflib takes to build the triples of a dump and write them as Turtle.

Reading the dump is not counted: a converter would have the strings at hand.
"""

import sys
import time

from pyoxigraph import NamedNode, parse
from rdflib import Graph, Literal, URIRef

STRING = "http://www.w3.org/2001/XMLSchema#string"


def strings(term):
    if isinstance(term, NamedNode):
        return term.value
    plain = term.language or term.datatype.value == STRING
    return term.value, term.language, None if plain else term.datatype.value


if __name__ == "__main__":
    triples = [tuple(map(strings, quad.triple)) for quad in parse(path=sys.argv[1])]
    start = time.perf_counter()
    graph = Graph()
    for subject, predicate, value in triples:
        term = URIRef(value) if isinstance(value, str) else Literal(*value)
        graph.add((URIRef(subject), URIRef(predicate), term))
    graph.serialize(sys.argv[2], format="turtle")
    print(time.perf_counter() - start, len(graph))
