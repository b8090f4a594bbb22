"""What is hidden or purged leaves the cache and the files, with the site running or stopped."""

import gzip
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import publisher
from publisher.catalogue.erasure.purge import purge
from publisher.catalogue.storage import scrubbing
from publisher.catalogue.storage.database import Database
from publisher.web.sparql import cache
from tests.cli.shell import run
from tests.erasure.traces import (
    HER_BOOK,
    HIDDEN,
    NAME,
    OTHER_BOOK,
    deleted,
    files_holding,
    her_path,
    traces,
)
from tests.library import Library
from tests.sparql.servers import eventually, site

DUMP = "/dumps/catalogue.ttl.gz"
ASK = "/sparql?query=ASK{}"
COPIES = "\n995 ## $bCENT$kR 1$20\n995 ## $bCENT$kR 2$2{lost}"
AUTHORITY = "LDR 00000nx##a2200000###450#\n001 A1\n200 #1 $aFouqué$bFriedrich\n400 #1 $aPellegrin"


def statuses(client):
    with client.get(DUMP) as dump:
        return {dump.status_code, client.get(ASK).status_code}


def build_cache(library):
    with site(library.settings) as client:
        eventually(lambda: statuses(client) == {200})


@pytest.fixture
def never_rebuilt(monkeypatch):
    """A call after which no site builds or waits, so that it shows what it does in the meantime."""

    def stop_building():
        monkeypatch.setattr(cache.Cache, "start", lambda self: None)
        monkeypatch.setattr(cache, "_MAX_WAIT_SECONDS", 0)

    return stop_building


def test_the_old_dump_and_store_outlast_a_deletion_but_not_a_withholding(
    tmp_path, empty_db, never_rebuilt
):
    library = Library(tmp_path, empty_db(), cache=str(tmp_path / "cache"))
    library.load(HER_BOOK, OTHER_BOOK, "001 B3\n200 1# $aPoems")
    build_cache(library)
    never_rebuilt()
    with site(library.settings) as client:
        library.load(deleted("B9"), f"001 B4\n200 1# $aNever shown{HIDDEN}")
        assert statuses(client) == {200}
        library.load(HER_BOOK + HIDDEN)
        assert statuses(client) == {503}
        assert client.get(DUMP).headers["Retry-After"] == "10"


@pytest.mark.parametrize(
    "hidden", [OTHER_BOOK + COPIES.format(lost=1), AUTHORITY + HIDDEN], ids=["copy", "authority"]
)
def test_nor_do_they_outlast_the_withholding_of_a_part(library, never_rebuilt, hidden):
    library.load(OTHER_BOOK + COPIES.format(lost=0), AUTHORITY)
    build_cache(library)
    never_rebuilt()
    library.load(hidden)
    with site(library.settings) as client:
        assert statuses(client) == {503}


def test_a_purge_clears_the_cache_of_a_stopped_site_and_one_elsewhere_is_not_served(
    library, never_rebuilt, tmp_path
):
    library.load(HER_BOOK, OTHER_BOOK)
    build_cache(library)
    [dump] = tmp_path.glob("catalogue.db.cache/*/*.gz")
    elsewhere = tmp_path / "elsewhere"
    shutil.copytree(tmp_path / "catalogue.db.cache", elsewhere)
    library.load(deleted("B1"))
    assert {dump.name, "catalogue.db"} <= set(files_holding(library, NAME))
    library.catalogue.purge([her_path(library)])
    assert traces(library) == []
    assert list((tmp_path / "catalogue.db.cache").iterdir()) == []
    never_rebuilt()
    with site(replace(library.settings, cache=str(elsewhere))) as client:
        assert statuses(client) == {503}


def test_a_running_site_holds_no_trace_after_the_command(library):
    library.load(OTHER_BOOK)
    with site(library.settings) as client:
        client.get("/")  # Its connection keeps the write-ahead log in being.
        library.load(HER_BOOK)
        eventually(lambda: statuses(client) == {200})
        library.load(deleted("B1"))
        agent = her_path(library)
        Path("catalogue.db.0001.backup").touch()

        status, out, err = run("purge", agent)

        assert (status, out.splitlines()[0]) == (0, f"Purged {agent}")
        assert out.endswith("Removed 1 URI, 0 stored records and 2 entries of the change feed.\n")
        assert "catalogue.db.0001.backup was not purged" in err
        eventually(lambda: statuses(client) == {200})
        with client.get(DUMP) as dump:
            assert b"Ondine" in gzip.decompress(dump.data)
        assert client.get(f"/{agent}").status_code == 404
        assert traces(library) == []


def test_a_reader_that_holds_the_old_pages_is_reported_and_the_purge_can_be_finished(
    library, monkeypatch
):
    monkeypatch.setattr(scrubbing, "_WAIT_SECONDS", 0)
    library.load(HER_BOOK, OTHER_BOOK)
    library.load(deleted("B1"))
    db = library.settings.db
    with closing(sqlite3.connect(db)) as reader, closing(Database(db)) as database:

        def begin_reading():
            if not reader.in_transaction:
                reader.execute("BEGIN").execute("SELECT * FROM change").fetchall()
            return []

        [warning] = purge(database, [her_path(library)], clear_cache=begin_reading).unfinished
        assert "publisher purge --finish" in warning
        reader.rollback()
        assert run("purge", "--finish").status == 0
        assert traces(library) == []


def test_a_role_that_cannot_renew_the_statistics_is_told_so(tmp_path, cluster, empty_template):
    library = Library(tmp_path, cluster.create_database("purged_by_a_clerk", empty_template))
    library.load(HER_BOOK + HIDDEN)
    grants = "GRANT ALL ON ALL TABLES IN SCHEMA public TO clerk"
    grants += "; GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO clerk"
    cluster.execute(f"CREATE ROLE clerk LOGIN; {grants}", "purged_by_a_clerk")
    as_clerk = replace(library.settings, db=cluster.url("purged_by_a_clerk", "clerk"))
    erasure = publisher.Catalogue(as_clerk).purge(["B1"])
    assert erasure.records == ["B1"]
    assert "does not own the tables" in erasure.unfinished[0]


def test_the_command_exits_3_for_a_trace_that_is_left_and_1_for_a_refusal(library):
    library.load(HER_BOOK, OTHER_BOOK)
    library.load(HER_BOOK + HIDDEN)
    status, out, err = run("purge", "B9")
    assert (status, out, err.splitlines()[-1]) == (1, "", "Nothing was purged.")
    status, _, err = run("purge", her_path(library))
    assert (status, "record B1 (001 B1" in err) == (3, True)


def test_the_samples_of_sqlites_planner_are_removed(library):
    library.load(HER_BOOK + HIDDEN)
    with closing(sqlite3.connect(library.settings.db)) as connection, connection:
        # As ANALYZE leaves it, in the builds of SQLite that keep samples.
        connection.execute("PRAGMA writable_schema = ON")
        connection.execute("CREATE TABLE sqlite_stat4(tbl, idx, neq, nlt, ndlt, sample)")
        connection.execute("INSERT INTO sqlite_stat4 (sample) VALUES ('erasemeson')")
    library.catalogue.purge(["B1"])
    assert traces(library) == []
