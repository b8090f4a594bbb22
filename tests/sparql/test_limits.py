"""The limits stop a query, and the site goes on."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from publisher import Settings
from publisher.errors import UsageError
from publisher.web.sparql.pool import SLOW
from tests.sparql.servers import alive, children, eventually, running

ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
linux = pytest.mark.skipif(sys.platform != "linux", reason="this needs Linux")


def ask(server, query, accept="*/*"):
    return server.http.post("sparql", data={"query": query}, headers={"Accept": accept})


@linux
def test_slow_queries_are_stopped_while_pages_and_quick_queries_are_answered(impatient):
    server = impatient
    ask(server, "ASK {}")
    with ThreadPoolExecutor(SLOW + 1) as threads:
        slow = [threads.submit(ask, server, ENDLESS) for _ in range(SLOW + 1)]
        turned_away = eventually(lambda: [f.result() for f in slow if f.done()])[0]
        assert server.http.get("").status_code == 200
        assert ask(server, "ASK {}").json()["boolean"]
    assert sorted(future.result().status_code for future in slow) == [503] + [504] * SLOW
    assert turned_away.headers["Retry-After"]
    assert any("time limit of 6 s" in future.result().text for future in slow)
    eventually(lambda: not any(map(running, children(server.pid))))


@linux
def test_a_query_is_stopped_at_the_memory_limit(server):
    doubling = "".join(f"BIND(CONCAT(?v{n}, ?v{n}) AS ?v{n + 1}) " for n in range(24))
    response = ask(server, f"SELECT (STRLEN(?v24) AS ?n) {{ BIND('{'x' * 16}' AS ?v0) {doubling}}}")
    assert (response.status_code, "memory limit of 200 MB" in response.text) == (422, True)
    assert ask(server, "ASK {}").json()["boolean"]


def test_nesting_too_deep_for_the_parser_harms_nothing(server):
    assert ask(server, "ASK " + "{" * 49_000 + "}" * 49_000).status_code == 422
    assert ask(server, "ASK {}").json()["boolean"]


@pytest.mark.parametrize(
    ("form", "accept"),
    [
        ("SELECT *", "*/*"),
        ("SELECT *", "text/csv"),
        ("CONSTRUCT { ?a ?b ?f }", "text/turtle"),
        ("CONSTRUCT { ?a ?b ?f }", "application/rdf+xml"),
    ],
)
def test_a_result_is_refused_rather_than_cut_short(server, form, accept):
    response = ask(server, form + " WHERE { ?a ?b ?c . ?d ?e ?f }", accept)
    assert (response.status_code, "limit of 1 MB" in response.text) == (422, True)


@linux
def test_a_worker_that_dies_is_replaced(server):
    ask(server, "ASK {}")
    workers = children(server.pid)
    assert workers
    for pid in workers:
        os.kill(pid, signal.SIGKILL)
    eventually(lambda: not any(map(alive, workers)))
    assert ask(server, "ASK {}").json()["boolean"]


def test_a_limit_is_a_whole_number(tmp_path):
    (tmp_path / "publisher.toml").write_text("sparql_timeout = 5")
    assert Settings.read().sparql_timeout == "5"
    for wrong in (0, "soon", 1.5, True):
        with pytest.raises(UsageError, match=r"sparql_size .* whole number"):
            Settings(sparql_size=wrong)
