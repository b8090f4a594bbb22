from dataclasses import replace

import httpx
import pytest

import publisher
from publisher import assets
from tests.sparql.servers import Recorder, eventually, serving, site

BASE = "https://data.example.org/lod/"


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The settings of the bundled sample. Sites that have them share one cache."""
    folder = tmp_path_factory.mktemp("sample")
    settings = publisher.Settings(db=str(folder / "catalogue.db"), base_uri=BASE)
    publisher.Catalogue(settings).load([assets.SAMPLE], rejects=folder / "rejects.txt")
    return settings


@pytest.fixture(scope="session")
def client(sample):
    with site(sample) as client:
        eventually(lambda: client.get("/lod/sparql?query=ASK{}").status_code == 200)
        yield client


@pytest.fixture(scope="session")
def ask(client):
    def ask(query, accept="*/*", **others):
        data = {"query": query, **others}
        return client.post("/lod/sparql", data=data, headers={"Accept": accept})

    return ask


@pytest.fixture(scope="session")
def server(sample, client):
    """The sample on waitress. Memory and size are tight, and never race the time limit."""
    yield from _serve(replace(sample, sparql_timeout="50", sparql_memory="200", sparql_size="1"))


@pytest.fixture
def impatient(sample, client):
    yield from _serve(replace(sample, sparql_timeout="6"))


def _serve(settings):
    with serving(settings) as process, httpx.Client(base_url=process.address, timeout=60) as http:
        process.http = http
        yield process


@pytest.fixture
def recorder():
    with Recorder() as running:
        yield running
