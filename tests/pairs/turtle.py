"""Turtle that is made to be reviewed: sorted, prefixed, and with one statement on each line."""

import itertools
import re

import pyoxigraph

from tests.library import BASE

PREFIXES = {
    "bibo": "http://purl.org/ontology/bibo/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "link": f"{BASE}link/",
    "lrmer": "http://iflastandards.info/ns/lrm/lrmer/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdaa": "http://rdaregistry.info/Elements/a/",
    "rdac": "http://rdaregistry.info/Elements/c/",
    "rdae": "http://rdaregistry.info/Elements/e/",
    "rdai": "http://rdaregistry.info/Elements/i/",
    "rdam": "http://rdaregistry.info/Elements/m/",
    "rdau": "http://rdaregistry.info/Elements/u/",
    "rdaw": "http://rdaregistry.info/Elements/w/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "role": f"{BASE}role/",
    "schema": "https://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "void": "http://rdfs.org/ns/void#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
TYPE = pyoxigraph.NamedNode(PREFIXES["rdf"] + "type")
STRING = pyoxigraph.NamedNode(PREFIXES["xsd"] + "string")
LOCAL_NAME = re.compile(r"\w[\w-]*", re.ASCII)


def parse(turtle):
    """Return the set of triples. They have no blank nodes, so equal sets are equal graphs."""
    return {quad.triple for quad in pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)}


def serialise(triples):
    """Return the triples as Turtle. The same graph always gives the same text."""
    paragraphs = []
    in_order = sorted(triples, key=lambda triple: triple.subject.value)
    for subject, about_it in itertools.groupby(in_order, key=lambda triple: triple.subject):
        paragraphs.append(_paragraph(subject, list(about_it)))
    body = "\n".join(paragraphs)

    header = f"@base <{BASE}> .\n"
    for prefix, namespace in PREFIXES.items():
        if re.search(rf"\b{prefix}:\w", body):
            header += f"@prefix {prefix}: <{namespace}> .\n"
    return f"{header}\n{body}"


def difference(expected, actual):
    """Return a line for each triple that is missing (-) or unexpected (+), sorted by subject."""
    lines = []
    for triple in sorted(expected ^ actual, key=str):
        sign = "-" if triple in expected else "+"
        lines.append(f"{sign} {_term(triple.subject)} {_predicate_and_object(triple)}")
    return lines


def _paragraph(subject, triples):
    classes = sorted(_term(triple.object) for triple in triples if triple.predicate == TYPE)
    lines = sorted(_predicate_and_object(triple) for triple in triples if triple.predicate != TYPE)
    opening = _term(subject)
    if classes:
        opening += f" a {', '.join(classes)} ;"
    return opening + "".join(f"\n    {line} ;" for line in lines).removesuffix(" ;") + " .\n"


def _predicate_and_object(triple):
    return f"{_term(triple.predicate)} {_term(triple.object)}"


def _term(term):
    if isinstance(term, pyoxigraph.NamedNode):
        return _iri(term.value)
    if term.language or term.datatype == STRING:
        return str(term)
    return f"{pyoxigraph.Literal(term.value)}^^{_iri(term.datatype.value)}"


def _iri(iri):
    for prefix, namespace in PREFIXES.items():
        local_name = iri.removeprefix(namespace)
        if LOCAL_NAME.fullmatch(local_name):
            return f"{prefix}:{local_name}"
    return f"<{iri.removeprefix(BASE)}>"
