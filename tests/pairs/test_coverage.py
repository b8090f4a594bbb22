"""Together the pairs use all of both default mappings, and all of the look-up tables.

When one of these tests fails, add a field to a pair, or a new pair, that gives what it lists.
"""

import re

import pytest
from rdflib import BNode, Graph, Namespace, URIRef

from tests.library import BASE
from tests.pairs import turtle
from tests.pairs.pairs import LINKS, MAPPINGS, PAIRS, ROLES, VOCABULARIES, Pair, dump, look_up_table

RR = Namespace("http://www.w3.org/ns/r2rml#")
SUBFOLDERS = {"lrm": "", "schema.org": "schema.org"}
TRACE = "https://trace.example.org/"

# What the mappings provide for, and no record can give.
CANNOT_BE_FILLED = {
    "lrm": {
        # Only a musical title says how it was transliterated.
        "names/AgentNomen/transliteration",
        "names/ConceptNomen/transliteration",
        "names/ExpressionNomen/transliteration",
        # The bare code is for a language with no IRI, and the default terms.tsv has none.
        "names/AgentNomen/code",
        "names/ConceptNomen/code",
        "names/ExpressionNomen/code",
        "names/WorkNomen/code",
    },
    "schema.org": set(),
}


def read_mappings(vocabulary):
    """Return the graph of each mapping file, by the file's stem."""
    paths = sorted((MAPPINGS / SUBFOLDERS[vocabulary]).glob("*.ttl"))
    return {path.stem: Graph().parse(path, publicID=BASE) for path in paths}


def terms_used(triples):
    """Return the IRIs of the predicates and the classes."""
    predicates = {triple.predicate.value for triple in triples}
    classes = {triple.object.value for triple in triples if triple.predicate == turtle.TYPE}
    return predicates | classes


def expand(name):
    prefix, _, local_name = name.partition(":")
    return turtle.PREFIXES[prefix] + local_name


def terms_named(mapping):
    """Return the predicates and classes that a mapping gives as constants or picks by a CASE."""
    terms = set(mapping.objects(None, RR.predicate | RR["class"] | (RR.predicateMap / RR.constant)))
    for triples_map, query in mapping.subject_objects(RR.logicalTable / RR.sqlQuery):
        for statement in mapping.objects(triples_map, RR.predicateObjectMap):
            term_maps = list(mapping.objects(statement, RR.predicateMap))
            if (statement, RR.predicate, URIRef(turtle.TYPE.value)) in mapping:
                term_maps += mapping.objects(statement, RR.objectMap)
            for term_map in term_maps:
                terms |= terms_picked(template_of(mapping, term_map), query)
    return {str(term) for term in terms}


def template_of(mapping, term_map):
    """Return the template of a term map. A column is the template "{column}"."""
    column = mapping.value(term_map, RR.column)
    return f"{{{column}}}" if column else str(mapping.value(term_map, RR.template, default=""))


def terms_picked(template, query):
    """Return what the template gives for each constant result of the CASE that fills its column.

    For "m/{element}" and "CASE kind WHEN 'a' THEN 'P1' ELSE 'P2' END AS element": m/P1 and m/P2.
    """
    for expression in query.split("CASE")[1:]:
        case = re.match(r"(?P<branches>.*?)\bEND\s+AS\s+(?P<column>\w+)", expression, re.DOTALL)
        if case and f"{{{case['column']}}}" in template:
            results = re.findall(r"(?:THEN|ELSE)\s+'([^']+)'", case["branches"])
            return {template.format_map({case["column"]: result}) for result in results}
    return set()


def add_traces(mapping, stem):
    """Make each term map that reads a row also state its value by a predicate of its own.

    Return the names of those predicates, such as "description/Manifestation/extent".
    """
    names = set()
    for triples_map, statement in list(mapping.subject_objects(RR.predicateObjectMap)):
        for term_map in list(mapping.objects(statement, RR.predicateMap | RR.objectMap)):
            columns = re.findall(r"{(\w+)}", template_of(mapping, term_map))
            if not columns:
                continue
            name = "/".join([stem, triples_map.fragment, *columns])
            trace = BNode()
            mapping.add((triples_map, RR.predicateObjectMap, trace))
            mapping.add((trace, RR.predicate, URIRef(TRACE + name)))
            mapping.add((trace, RR.objectMap, term_map))
            names.add(name)
    return names


@pytest.mark.parametrize("vocabulary", VOCABULARIES)
def test_the_pairs_use_every_predicate_and_class_that_a_mapping_names(vocabulary, expected):
    unused = set()
    for mapping in read_mappings(vocabulary).values():
        unused |= terms_named(mapping)
    assert unused
    for pair in PAIRS:
        unused -= terms_used(expected(pair, vocabulary))
    assert unused == set()


def test_the_terms_that_a_case_picks_count_as_named():
    named = terms_named(read_mappings("schema.org")["manifestations"])
    assert {expand("schema:isbn"), expand("schema:readBy"), expand("schema:Movie")} <= named


@pytest.mark.parametrize("vocabulary", VOCABULARIES)
def test_the_pairs_fill_every_column_that_a_mapping_reads(vocabulary, on_sqlite, tmp_path):
    """A predicate may be used by one map and not by another, so each map is traced apart."""
    folder = tmp_path / SUBFOLDERS[vocabulary]
    folder.mkdir(exist_ok=True)
    unfilled = set()
    for stem, mapping in read_mappings(vocabulary).items():
        unfilled |= add_traces(mapping, stem)
        mapping.serialize(folder / f"{stem}.ttl")
    for pair in PAIRS:
        predicates = terms_used(dump(on_sqlite(pair), vocabulary, mappings=tmp_path))
        unfilled -= {predicate.removeprefix(TRACE) for predicate in predicates}
    assert unfilled == CANNOT_BE_FILLED[vocabulary]


def test_one_pair_uses_every_function_code(expected):
    assert not ROLES - terms_used(expected(Pair("roles", "function-codes"), "lrm"))


def test_the_pairs_use_every_element_of_a_role(expected):
    unused = set()
    for element in look_up_table("elements.tsv"):
        unused |= {expand(element["rda"]), expand(element["lrm"])}
    for pair in PAIRS:
        unused -= terms_used(expected(pair, "lrm"))
    assert not unused


def test_one_pair_uses_every_type_of_link_with_its_properties(expected, on_sqlite):
    pair = Pair("links", "link-types")
    link_types = look_up_table("link-types.tsv")
    stated = {link_type for (link_type,) in on_sqlite(pair).rows("SELECT type FROM link")}
    assert stated == {link_type["id"] for link_type in link_types}

    properties = set(LINKS)
    for link_type in link_types:
        properties |= {expand(link_type["rda"]), expand(link_type["lrm"])}
    assert not properties - terms_used(expected(pair, "lrm"))
