"""Real servers on loopback: many clients during a load, and an outside SPARQL store."""

import random
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event

import httpx
from pyoxigraph import QueryResultsFormat, RdfFormat, Store, parse, parse_query_results

from benchmarks import latency, virtuoso
from benchmarks.catalogues import BASE
from benchmarks.measure import PUBLISHER, Failed, Line, check
from benchmarks.records import NotMeasured
from publisher.web.sparql.examples import examples
from tests.postgresql import free_port

CLIENTS = 50
LONGEST = 600
"""Seconds after which the clients stop, even if a load has not ended."""


@contextmanager
def site(db, *, gunicorn=False, **settings):
    """Yields a client of a running site."""
    port = free_port()
    settings |= {"db": db, "base_uri": BASE, "cache": "cache"}
    if gunicorn:
        command = [sys.executable, "-m", "gunicorn", "--workers=2", "--threads=8"]
        command += [f"--env=PUBLISHER_{name.upper()}={value}" for name, value in settings.items()]
        command += [f"--bind=127.0.0.1:{port}", "publisher.web:create_app()"]
    else:
        command = [PUBLISHER, "serve", f"--port={port}"]
        command += [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
    options = {"timeout": 90, "trust_env": False, "limits": httpx.Limits(keepalive_expiry=1)}
    with (
        open("server.log", "w") as log,
        subprocess.Popen(command, stdout=log, stderr=log) as server,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", **options) as client,
    ):
        try:
            _await(server, client)
            yield client
        finally:
            server.terminate()


def _await(server, client):
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            return client.get("/robots.txt")
        time.sleep(0.2)
    raise Failed(f"The site did not start: {Path('server.log').read_text()[-400:]}")


def clients(catalogues):
    """Source after source is loaded until the time is up, and the clients see each commit."""
    small, seconds, db = catalogues.options.sizes[0], catalogues.options.seconds, catalogues.empty()
    catalogues.load(db, small)
    asked = latency.paths(db)
    paths = asked["Pages"] + asked["RDF"] + asked["Search"]
    reader, cluster, done, loads = db, catalogues.cluster, Event(), 0
    if cluster:
        cluster.execute("CREATE ROLE reader LOGIN IN ROLE pg_read_all_data")
        reader = cluster.url(db.rpartition("/")[2], "reader")

    def ask(seed):
        chance, results = random.Random(seed), []
        while not done.is_set() and (began := time.monotonic()) < start + max(seconds, LONGEST):
            try:
                outcome = client.get(chance.choice(paths)).status_code
            except httpx.HTTPError as error:
                outcome = type(error).__name__
                done.wait(0.1)
            results.append((outcome, time.monotonic() - began))
        return results

    with site(reader, gunicorn=bool(cluster)) as client, ThreadPoolExecutor(CLIENTS) as pool:
        start = time.monotonic()
        asking = pool.map(ask, range(CLIENTS))
        try:
            while time.monotonic() < start + seconds:
                loads += 1
                catalogues.load(db, small, "--source", f"more{loads}")
        finally:
            done.set()
        outcomes, times = zip(*(result for results in asking for result in results), strict=True)
        elapsed = time.monotonic() - start
    # A load may merge a resource into another.
    errors = Counter(outcome for outcome in outcomes if outcome not in (200, 301))
    yield Line(
        f"{CLIENTS} clients during a load, under "
        + ("gunicorn, from a read-only role" if cluster else "`serve`"),
        "no errors",
        f"{errors.total()} errors{f' {dict(errors)}' if errors else ''} in {len(outcomes):,} "
        f"requests over {elapsed:.0f} s, while {loads * small:,} records were loaded; "
        f"median {statistics.median(times):.2f} s",
        check(not errors),
    )


def outside_store(catalogues):
    """Through /sparql, each example must give what Oxigraph finds in the dump."""
    if not virtuoso.installed():
        raise NotMeasured("Install it with `apt-get install virtuoso-opensource-7-bin`.")
    (db, dump), queries, store = catalogues.varied, examples(BASE), Store()
    store.bulk_load(path=dump)
    with virtuoso.virtuoso(dump) as endpoint, site(db, sparql_endpoint=endpoint) as client:
        wrong = [
            f"; {each.name} gave {fault}"
            for each in queries
            if (fault := _fault(client, store, each.query))
        ]
    yield Line(
        "Virtuoso behind `/sparql`",
        "answers the example queries",
        f"{len(queries) - len(wrong)} of {len(queries)} agree with Oxigraph{''.join(wrong)}",
        check(queries and not wrong),
    )


def _fault(client, store, query):
    """A LIMIT lets each store choose its rows, but only among those that there are without it."""
    accept = {"Accept": "application/sparql-results+json, text/turtle;q=0.5"}
    response = client.post("/sparql", data={"query": query}, headers=accept)
    if response.status_code != 200:
        return f"status {response.status_code}"
    if select := "json" in response.headers["Content-Type"]:
        found = _rows(parse_query_results(response.content, QueryResultsFormat.JSON))
    else:
        found = _rows(quad.triple for quad in parse(response.content, RdfFormat.TURTLE))
    if strays := set(found).difference(_rows(store.query(re.sub(r"LIMIT \d+", "", query)))):
        return f"{len(strays)} wrong rows, such as {min(strays)}"
    # Other rows may build a graph of another size, so of a graph the properties compare.
    size = len if select else lambda triples: sorted({each[1] for each in triples})
    expected = size(_rows(store.query(query)))
    if not found or size(found) != expected:
        return f"{size(found)}, and Oxigraph {expected}"
    return ""


def _rows(result):
    return [tuple(map(str, row)) for row in result]
