"""The store and the dump follow loads, in a folder that can be thrown away."""

import gzip
import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from publisher.web.sparql import cache
from tests.library import Library
from tests.sparql.servers import eventually, site

ONDINE, UNDINE = "001 B1\n200 1# $aOndine", "001 B2\n200 1# $aUndine"
TITLES = "/sparql?query=SELECT ?t { ?m rdam:P30156 ?t } ORDER BY ?t"


@pytest.fixture(autouse=True)
def watchful(monkeypatch):
    monkeypatch.setattr(cache, "_WATCH_SECONDS", 0.1)


def titles(client):
    response = client.get(TITLES, headers={"Accept": "text/csv"})
    assert response.status_code in (200, 503), response.text
    return response.text.split()[1:] if response.status_code == 200 else None


def parts(folder):
    return sorted(path.suffix or path.name for path in folder.glob("site-*/*"))


def test_both_follow_a_load_and_the_old_generation_goes(library):
    library.load(ONDINE)
    with site(library.settings) as client:
        assert eventually(lambda: titles(client)) == ["Ondine"]
        before = client.head("/dumps/catalogue.ttl.gz").headers["ETag"]
        library.load(UNDINE)
        seen = []
        eventually(lambda: seen.append(titles(client)) or seen[-1] == ["Ondine", "Undine"])
        assert None not in seen
        with client.get("/dumps/catalogue.ttl.gz", headers={"If-None-Match": before}) as dump:
            assert b"Undine" in gzip.decompress(dump.data)
        eventually(
            lambda: parts(library.folder / "catalogue.db.cache") == [".gz", ".store", "lock"]
        )


def test_the_cache_can_be_thrown_away_or_damaged_while_serving(tmp_path):
    folder = tmp_path / "cache"
    library = Library(tmp_path, cache=str(folder))
    library.load(ONDINE)
    with site(library.settings) as client:
        client.get("/dumps/")
        eventually(lambda: list(folder.glob("*/draft-*")))
        shutil.rmtree(folder, ignore_errors=True)
        [store] = eventually(lambda: list(folder.glob("*/*.store")))
        (store / "CURRENT").unlink()
        assert eventually(lambda: titles(client)) == ["Ondine"]
        shutil.rmtree(folder, ignore_errors=True)
        assert eventually(lambda: titles(client)) == ["Ondine"]


def test_before_the_first_build_pages_answer_and_data_says_when_to_come_back(library, monkeypatch):
    monkeypatch.setattr(cache, "_MAX_WAIT_SECONDS", 0)
    library.load(ONDINE)
    with site(library.settings) as client:
        for path in (TITLES, "/dumps/catalogue.ttl.gz"):
            response = client.get(path)
            assert (response.status_code, response.headers["Retry-After"]) == (503, "10")
        assert "being prepared" in client.get("/dumps/").text
        assert client.get("/sparql").status_code == 200


def test_a_failed_build_is_logged_and_tried_again(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(cache, "_FIRST_RETRY_SECONDS", 0.5)
    obstacle = tmp_path / "cache"
    obstacle.write_text("a file, where a folder should be")
    library = Library(tmp_path, cache=str(obstacle))
    library.load(ONDINE)
    with site(library.settings) as client:
        response = client.get(TITLES)
        assert (response.status_code, "log gives the cause" in response.text) == (503, True)
        assert str(tmp_path) not in response.text
        assert str(obstacle) in caplog.text
        obstacle.unlink()
        assert eventually(lambda: titles(client)) == ["Ondine"]


def test_what_stopped_the_builder_reaches_the_log(library, caplog):
    library.load(ONDINE)
    with site(library.settings) as client:
        with closing(sqlite3.connect(library.settings.db)) as connection:
            connection.execute("ALTER TABLE tally RENAME TO lost")
        eventually(lambda: client.get(TITLES).status_code == 503 and "tally" in caplog.text)
        assert parts(library.folder / "catalogue.db.cache") == ["lock"]


def test_only_what_a_site_has_abandoned_is_removed(sample, client):
    root = client.application.extensions["cache"].folder.path.parent
    gone, living, foreign = (root / n for n in (f"site-{'0' * 16}", f"site-{'1' * 16}", "photos"))
    for folder in (living, foreign, gone):
        folder.mkdir()
    for folder in (foreign, gone):
        os.utime(folder, (0, 0))
    eventually(lambda: not gone.exists())
    assert living.exists()
    assert foreign.exists()


def test_with_no_catalogue_nothing_is_made(sample, tmp_path):
    with site(replace(sample, db=str(tmp_path / "absent.db"))) as client:
        assert client.get("/lod/sparql?query=ASK{}").status_code == 503
    assert list(tmp_path.iterdir()) == []
