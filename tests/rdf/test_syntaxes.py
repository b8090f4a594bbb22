"""Two independent parsers read each syntax back to the triples that were written."""

import json

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple

from publisher.rdf.notation import RDF
from publisher.rdf.syntaxes import MEDIA_TYPES, serialise
from tests.library import BASE
from tests.rdf.conftest import parsed


def read_back(triples, extension):
    data, media_type = serialise(triples, extension, BASE), MEDIA_TYPES[extension]
    strict = set(parsed(data, RdfFormat.from_media_type(media_type)))
    graph = rdflib.Graph().parse(data=data, format=media_type)
    assert set(parsed(graph.serialize(format="nt"), RdfFormat.N_TRIPLES)) == strict
    return strict


def unreified(triples):
    statements = {t.subject for t in triples if t.object == NamedNode(RDF + "Statement")}
    values = {(t.subject, t.predicate.value): t.object for t in triples}
    return {triple for triple in triples if triple.subject not in statements} | {
        Triple(*(values[statement, RDF + part] for part in ("subject", "predicate", "object")))
        for statement in statements
    }


@pytest.mark.parametrize("extension", MEDIA_TYPES)
@pytest.mark.parametrize("vocabulary", ["lrm", "schema.org"])
def test_the_whole_graph_survives_each_syntax(published, extension, vocabulary):
    triples = parsed(published.dump(vocabulary=vocabulary))
    read = read_back(triples, extension)
    assert (unreified(read) if extension == "rdf" else read) == set(triples)


def test_rdf_xml_reifies_only_what_it_cannot_state(published):
    [triples] = published.describe("manifestation/B1")
    missing = {triple.predicate.value for triple in set(triples) - read_back(triples, "rdf")}
    assert missing == {BASE + path for path in ("role/080", "link/410", "link/454")}


@pytest.mark.parametrize("extension", MEDIA_TYPES)
@settings(max_examples=40)
@given(st.text(st.sampled_from("\"'\\<>&]\n\r\t u\u2028é𝄞") | st.characters(categories=["L", "P"])))
def test_any_text_survives_each_syntax(extension, text):
    triple = Triple(NamedNode(BASE + "work/1"), NamedNode(RDF + "value"), Literal(f"a{text}z"))
    assert read_back([triple], extension) == {triple}


def test_turtle_starts_with_classes_and_label_and_declares_only_what_it_uses(published):
    [triples] = published.describe("manifestation/B1")
    text = serialise(triples, "ttl", BASE).decode()
    assert f'<{BASE}manifestation/B1> a lrmer:E4 , rdac:C10007 ;\n\trdfs:label "Ondine"' in text
    assert "@prefix void:" not in text


def test_json_ld_can_stand_in_a_page_and_needs_no_other_host(published):
    [triples] = published.describe("work/B1", vocabulary="schema.org")
    hostile = Literal("</script><!--")
    triples.append(
        Triple(NamedNode(BASE + "work/B1"), NamedNode("https://schema.org/text"), hostile)
    )
    data = serialise(triples, "jsonld", BASE)
    assert b"<" not in data
    document = json.loads(data)
    assert document["@context"] == {"@vocab": "https://schema.org/"}
    assert (document["@type"], document["text"]) == ("CreativeWork", hostile.value)
