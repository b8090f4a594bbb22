"""Nothing is written and nothing is fetched, whichever store answers."""

from dataclasses import replace

import pyoxigraph
import pytest

from tests.sparql.conftest import BASE
from tests.sparql.servers import Recorder, site

# Oxigraph, left to itself, calls the server for each of these.
CALLS = [
    "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
    "SELECT * { sErViCe SILENT <URL> { ?s ?p ?o } }",
    "SELECT*{SERVICE<URL>{?s ?p ?o}}",
    "SELECT * { SERVICE# a comment\n<URL> { ?s ?p ?o } }",
    "SELECT * { # it's a comment\rSERVICE <URL> { ?s ?p ?o } # it's another\n}",
    "PREFIX : <URL> SELECT * { SERVICE: { ?s ?p ?o } }",
    "PREFIX : <URL> PREFIX SERVICE: <urn:a> SELECT * { SERVICE: { ?s ?p ?o } }",
    "SELECT * { SERVICESILENT<URL> { ?s ?p ?o } }",
    "SELECT * { BIND(<urn:a#b> AS ?x) SERVICE <URL> { ?s ?p ?o } }",
    r"PREFIX a: <urn:a> SELECT * { BIND(a:b\# AS ?x) SERVICE <URL> { ?s ?p ?o } }",
    r'SELECT * { BIND("\\" AS ?x) SERVICE <URL> { ?s ?p ?o } BIND("" AS ?y) }',
    "SELECT * { BIND('''a'b''' AS ?x) SERVICE <URL> { ?s ?p ?o } }",
    "SELECT * { FILTER(1<2)SERVICE#>\n<URL> { ?s ?p ?o } }",
    "SELECT * { BIND(1<'>' AS ?x) SERVICE <URL> { ?s ?p ?o } } #'",
    "ASK { FILTER EXISTS { SERVICE <URL> { ?s ?p ?o } } }",
]
# Other stores may.
MIGHT_CALL = [
    r"SELECT * { \u0053ERVICE <URL> { ?s ?p ?o } }",
    r"SELECT * { SER\U00000056ICE <URL> { ?s ?p ?o } }",
    "SELECT * { ?s ?p trueSERVICE <URL> { ?s ?p ?o } }",
    "SELECT * { ?s ?p 1.SERVICE <URL> { ?s ?p ?o } }",
    "SELECT * FROM <URL> { ?s ?p ?o }",
    "SELECT * FROM NAMED <file:///no/such/file.ttl> { ?s ?p ?o }",
    'DEFINE get:soft "soft" SELECT * { ?s ?p ?o }',
    "SELECT (<bif:http_get>('URL') AS ?x) {}",
    "LOAD <URL>",
    "INSERT DATA { <urn:a> <urn:b> <urn:c> }",
    "PREFIX a: <urn:a> delete where { ?s ?p ?o }",
    "ASK {} ; DROP ALL",
]
INNOCENT = [
    'SELECT ("SERVICE <URL> { ?s ?p ?o }" AS ?x) {}',
    "SELECT ('''Military\nservice, it's \"from\" us''' AS ?x) {}",
    r'SELECT ("\u0022 SERVICE <URL> {} \" \\u0041" AS ?x) {}',
    "SELECT (<http://example.org/service#from> AS ?service) {} # SERVICE <URL> {} DELETE",
    "PREFIX service: <urn:a> SELECT (service:load AS ?from) (dcat:DataService AS $insert) {}",
    "SELECT ?service { ?service a dcat:DataService }",
    r"\u0053ELECT (xsd:integer('1') AS ?x) { <dataset> (rdfs:label|dcterms:title) ?y } LIMIT 1",
]


@pytest.fixture(scope="module")
def outside(sample):
    with Recorder() as store, site(replace(sample, sparql_endpoint=store.url)) as client:
        yield client, store


@pytest.mark.parametrize("query", CALLS)
def test_these_queries_would_call_a_server(recorder, query):
    result = pyoxigraph.Store().query(query.replace("URL", recorder.url))
    if isinstance(result, pyoxigraph.QuerySolutions):
        list(result)
    assert recorder.requests


@pytest.mark.parametrize("query", CALLS + MIGHT_CALL)
def test_neither_store_is_given_such_a_query(ask, outside, recorder, query):
    client, store = outside
    store.requests.clear()
    query = query.replace("URL", recorder.url)
    assert ask(query).status_code == 400
    assert client.post("/lod/sparql", data={"query": query}).status_code == 400
    assert recorder.requests == store.requests == []


@pytest.mark.parametrize("query", INNOCENT)
def test_the_words_are_welcome_as_text_and_in_names(ask, outside, recorder, query):
    query = query.replace("URL", recorder.url)
    assert len(ask(query).json["results"]["bindings"]) == 1
    assert outside[0].post("/lod/sparql", data={"query": query}).status_code == 200
    assert recorder.requests == []


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { GRAPH ?g { ?s ?p ?o } }",
        "PREFIX bif: <bif:> ASK { FILTER(false && bif:length('a')) }",
        "PREFIX xsd: <bif:> SELECT * {} ORDER BY xsd:length('a')",
    ],
)
def test_an_outside_store_keeps_its_own_graphs_and_functions(outside, query):
    client, store = outside
    store.requests.clear()
    assert client.post("/lod/sparql", data={"query": query}).status_code == 400
    assert store.requests == []


def test_an_escape_cannot_end_a_comment_for_an_outside_store(outside, recorder):
    client, store = outside
    query = rf"SELECT * {{ #\u000A SERVICE <{recorder.url}> {{}} #\\u000A SERVICE" + "\n}"
    assert client.post("/lod/sparql", data={"query": query}).status_code == 200
    assert "SERVICE" not in store.requests[-1][1]


def test_a_refusal_says_why(ask, client, recorder):
    update = "INSERT DATA { <urn:a> <urn:b> <urn:c> }"
    direct = client.post("/lod/sparql", data=update, content_type="application/sparql-update")
    for response in (direct, ask(update), ask("", update=update)):
        assert (response.status_code, "read-only" in response.text) == (400, True)
    assert ask("ASK { <urn:a> ?p ?o }").json["boolean"] is False
    assert "SERVICE is not allowed" in ask(CALLS[0].replace("URL", recorder.url)).text


def test_the_only_graph_is_the_catalogue(ask, recorder):
    for name in ("default-graph-uri", "named-graph-uri"):
        assert "default graph" in ask("ASK {}", **{name: recorder.url}).text
    assert ask("ASK { ?s ?p ?o }", **{"default-graph-uri": f"{BASE}dataset"}).json["boolean"]
    assert recorder.requests == []
