"""The setting sparql_endpoint hands queries to another store."""

from dataclasses import replace
from urllib.parse import parse_qs

import pytest

from tests.sparql.conftest import BASE
from tests.sparql.servers import Recorder, eventually, site

ROW = b'{"head":{"vars":["x"]},"results":{"bindings":[{"x":{"type":"literal","value":"a"}}]}}'


@pytest.fixture(scope="module")
def outside(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    with Recorder() as store:
        endpoint = f"{store.url}?default-graph-uri=urn:a"
        limits = {"sparql_timeout": "3", "sparql_size": "1", "cache": str(folder)}
        with site(replace(sample, sparql_endpoint=endpoint, **limits)) as client:
            yield client, store, folder


def test_the_store_gets_a_whole_query_and_the_client_any_format(outside):
    client, store, _ = outside
    store.reply = 200, {}, ROW
    query = "SELECT ?x { <dataset> role:730 ?x }"
    response = client.get(f"/lod/sparql?query={query}&debug=on", headers={"Accept": "text/csv"})
    assert response.text.split() == ["x", "a"]
    path, body = store.requests[-1]
    assert path == "/sparql?default-graph-uri=urn:a"
    assert parse_qs(body) == {"query": [f"BASE <{BASE}>\nPREFIX role: <{BASE}role/>\n{query}"]}


def test_a_store_that_answers_ask_with_rows_is_understood(outside):
    client, store, _ = outside
    for body, truth in ((ROW, True), (b'{"head":{"vars":[]},"results":{"bindings":[]}}', False)):
        store.reply = 200, {}, body
        assert client.get("/lod/sparql?query=ASK {}").json["boolean"] is truth


@pytest.mark.parametrize(
    ("reply", "status"),
    [
        ((500, {}, b"a private detail"), 502),
        ((400, {}, b"Not implemented\na private detail"), 400),
        ((302, {"Location": "/elsewhere"}, b""), 502),
        ((200, {}, b"<html>a private detail"), 502),
        ((200, {}, ROW[:-8]), 502),
        ((200, {"X-SQL-State": "S1TAT"}, ROW), 422),
        ((200, {}, ROW + b" " * (1 << 20)), 422),
        (None, 504),
    ],
)
def test_a_store_that_misbehaves_is_reported_and_bounded(outside, reply, status):
    client, store, _ = outside
    store.reply = reply
    store.requests.clear()
    response = client.get("/lod/sparql?query=SELECT * {}")
    assert (response.status_code, len(store.requests)) == (status, 1)
    assert "private" not in response.text


def test_the_dump_is_built_but_no_store(outside):
    client, _, folder = outside
    eventually(lambda: client.head("/lod/dumps/catalogue.ttl.gz").status_code == 200)
    eventually(lambda: not list(folder.glob("*/draft-*")))
    assert not list(folder.glob("*/*.store"))
