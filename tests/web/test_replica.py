"""A replica refuses more than a read-only role does: temporary and unlogged tables, and locks."""

import gzip
from contextlib import ExitStack

import pytest

from tests.library import BASE, Library, books
from tests.postgresql import Cluster, binaries
from tests.sparql.servers import eventually, site

pytestmark = pytest.mark.skipif(not binaries(), reason="PostgreSQL is not installed")


def test_a_site_on_a_replica_publishes_what_the_primary_loads(tmp_path):
    # Not the shared cluster, since a replica copies every database.
    with ExitStack() as stack:
        primary = stack.enter_context(Cluster())
        library = Library(tmp_path, primary.url())
        library.load(*books(["one"]))
        replica = stack.enter_context(Cluster(replica_of=primary))
        copy = Library(tmp_path, replica.url(), cache=str(tmp_path / "cache"))
        assert copy.rows("SELECT pg_is_in_recovery()") == [(True,)]

        with site(copy.settings) as client:
            library.load(*books(["two"]))
            ask = 'ASK { ?m rdam:P30156 "Book two" }'
            eventually(lambda: '"boolean":true' in client.get(f"/sparql?query={ask}").text)
            for path in ("/search?q=book", "/browse/titles"):
                assert "Book two" in client.get(path).text
            for path in ("/", "/changes?page=1", "/sitemap.xml"):
                assert client.get(path).status_code == 200
            graph = library.graph()
            for uri in {uri for uri in graph.subjects() if uri.startswith(BASE)}:
                for accept in ("text/html", "text/turtle"):
                    options = {"headers": {"Accept": accept}, "follow_redirects": True}
                    assert client.get(uri.removeprefix(BASE), **options).status_code == 200
            assert b"Book two" in gzip.decompress(client.get("/dumps/catalogue.ttl.gz").data)
        assert set(copy.graph()) == set(graph)
