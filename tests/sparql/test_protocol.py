"""The SPARQL 1.1 Protocol, as programs use it."""

import csv
import io

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result

from tests.sparql.conftest import BASE

LABEL = 'SELECT ?label { role:730 rdfs:label ?label FILTER(LANG(?label) = "fr") }'
TRANSLATORS = "CONSTRUCT WHERE { ?expression role:730 ?agent }"
DIRECT = "application/sparql-query"


def test_get_and_both_posts_give_one_answer(client):
    query = 'SELECT ("été & + %20" AS ?x) {}'
    responses = [
        client.get("/lod/sparql", query_string={"query": query}),
        client.post("/lod/sparql", data={"query": query}),
        client.post("/lod/sparql", data=query.encode(), content_type=DIRECT),
    ]
    for response in responses:
        assert response.json["results"]["bindings"][0]["x"]["value"] == "été & + %20"
        assert response.headers["Access-Control-Allow-Origin"] == "*"
        assert "Accept" in response.vary


@pytest.mark.parametrize(
    ("accept", "media_type", "format"),
    [
        ("*/*", "application/sparql-results+json", "json"),
        ("application/json", "application/sparql-results+json", "json"),
        ("application/sparql-results+xml;charset=utf-8", "application/sparql-results+xml", "xml"),
        ("text/html;q=0.2, text/csv", "text/csv", "csv"),
        ("text/turtle, text/tab-separated-values;q=0.1", "text/tab-separated-values", "tsv"),
    ],
)
def test_solutions_come_in_the_format_asked_for(ask, accept, media_type, format):
    response = ask(LABEL, accept)
    assert response.mimetype == media_type
    [row] = Result.parse(io.BytesIO(response.data), format=format)
    assert str(row.label).lower().startswith("traduct")


@pytest.mark.parametrize(
    "media_type",
    ["text/turtle", "application/n-triples", "application/ld+json", "application/rdf+xml"],
)
def test_triples_come_in_the_format_asked_for(ask, media_type):
    response = ask("CONSTRUCT WHERE { ?work lrmer:R5 ?agent }", media_type)
    assert response.mimetype == media_type
    graph = rdflib.Graph().parse(data=response.data, format=media_type)
    assert len(graph) == len(ask("SELECT * { ?w lrmer:R5 ?a }").json["results"]["bindings"]) > 0


def test_rdf_xml_reifies_what_it_cannot_state(ask):
    graph = rdflib.Graph().parse(data=ask(TRANSLATORS, "application/rdf+xml").data, format="xml")
    assert set(graph.objects(None, rdflib.RDF.predicate)) == {rdflib.URIRef(f"{BASE}role/730")}


def test_a_spreadsheet_takes_no_value_for_a_formula_while_csv_stays_exact(ask):
    query = 'SELECT * { VALUES ?x { "=1+1" -3 "@a" "" } }'
    sheet = ask(query, format="spreadsheet").data
    rows = csv.reader(io.StringIO(sheet.decode()))
    assert sheet.startswith(b"\xef\xbb\xbf")
    assert list(rows)[1:] == [["'=1+1"], ["-3"], ["'@a"], [""]]
    assert ask(query, "text/csv").text.split() == ["x", "=1+1", "-3", "@a"]


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ({"data": {"other": "1"}}, 400, "exactly one query"),
        ({"data": {"query": ["ASK {}", "ASK {}"]}}, 400, "exactly one query"),
        ({"data": {"query": "SELECT * {\n?s ?p }"}}, 400, "line 2"),
        ({"data": {"query": "ASK { ?s dc:title ?o }"}}, 400, "prefix dc:"),
        ({"data": {"query": "ASK { ?s ?p 'open }"}}, 400, "not closed"),
        ({"data": {"query": r"ASK { ?s ?p '\uD800' }"}}, 400, "not a character"),
        ({"data": {"query": "ASK { FILTER(<urn:f>(1)) }"}}, 400, "urn:f"),
        ({"data": {"query": "hello"}}, 400, "SELECT"),
        ({"data": {"query": "ASK {}" + " " * 100_000}}, 413, "100000"),
        ({"data": b" " * 2_000_000, "content_type": DIRECT}, 413, "100000"),
        ({"data": "ASK {}".encode("utf-16"), "content_type": DIRECT}, 400, "UTF-8"),
        ({"data": "ASK {}", "content_type": "text/plain"}, 415, DIRECT),
        ({"data": {"query": "ASK {}"}, "headers": {"Accept": "image/png"}}, 406, "text/csv"),
    ],
)
def test_a_bad_request_gets_a_sentence(client, options, status, words):
    response = client.post("/lod/sparql", **options)
    assert (response.status_code, response.mimetype) == (status, "text/plain")
    assert words in response.text
    assert response.headers["Access-Control-Allow-Origin"] == "*"


def test_a_script_on_another_site_may_post_but_nobody_may_put(client):
    headers = client.options("/lod/sparql").headers
    assert "POST" in headers["Access-Control-Allow-Methods"]
    assert headers["Access-Control-Allow-Headers"] == "*"
    assert client.put("/lod/sparql?query=ASK{}").status_code == 405


def test_the_service_describes_itself(client):
    turtle = client.get("/lod/sparql", headers={"Accept": "text/turtle"}).data
    endpoint = rdflib.URIRef("http://www.w3.org/ns/sparql-service-description#endpoint")
    found = rdflib.Graph().parse(data=turtle).objects(None, endpoint)
    assert list(found) == [rdflib.URIRef(f"{BASE}sparql")]


@pytest.mark.parametrize(
    ("method", "format"), [("GET", "xml"), ("POST", "json"), ("POST_FORM", "xml")]
)
def test_rdflib_reads_the_catalogue_through_its_sparql_store(server, method, format):
    store = SPARQLStore(f"{server.address}sparql", method=method, returnFormat=format)
    graph = rdflib.Graph(store)
    dataset = rdflib.URIRef(f"{BASE}dataset")
    assert graph.value(dataset, rdflib.RDFS.label) == rdflib.Literal("Catalogue")
    assert len(graph) > 1000
    assert graph.query("ASK { ?s a <http://iflastandards.info/ns/lrm/lrmer/E2> }").askAnswer
    if format == "xml":
        assert (dataset, rdflib.RDF.type, rdflib.VOID.Dataset) in graph.query(
            f"DESCRIBE <{dataset}>"
        ).graph
