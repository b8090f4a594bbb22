"""The harvests and the status of a catalogue that a release made."""

import shlex
import sqlite3
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest

from tests.cli.shell import run
from tests.intake.holdings import book, book_text, ids
from tests.library import Library
from tests.marc.servers import OaiServer
from tests.release import databases
from tests.release.versions import configure

REPLACE = {"full": True, "replace": True}


@pytest.fixture(scope="module")
def past(release, new_db, tmp_path_factory):
    """A database with two sets in one source, one of them harvested under two passwords."""
    folder, db = tmp_path_factory.mktemp("old"), new_db()
    configure(folder, db=db)
    with OaiServer() as server:
        for numbers, set_spec in (("ABC", "books"), ("XY", "maps")):
            for number in numbers:
                server.put(f"KOHA:{number}", book(number), [set_spec])

        def harvest(url, set_spec):
            return f"publisher harvest {shlex.quote(url)} --set {set_spec} --jobs 1"

        first = harvest(server.url.replace("//", "//me:s3cret-1@"), "books")
        release.run([first, first, harvest(server.url, "maps")], cwd=folder)
        server.clock += timedelta(days=30)
        release.run([harvest(server.url + "?token=s3cret-2", "books")], cwd=folder)
        server.drop("KOHA:A")
        yield db, server


@pytest.fixture
def old(past, tmp_path):
    db, _server = past
    return Library(tmp_path, databases.copy(db, tmp_path))


def test_the_upgrade_removes_passwords_and_keeps_the_earliest_checkpoint(past, old):
    _db, server = past
    assert "s3cret" in repr(databases.rows(old.settings.db, "SELECT * FROM harvest"))
    old.catalogue.upgrade()
    assert sorted(old.rows("SELECT request, checkpoint FROM harvest")) == [
        (f"{server.url} books  ", "2020-01-11T12:00:00Z"),
        (f"{server.url} maps  ", "2020-01-11T12:00:00Z"),
    ]
    assert [path for path in old.folder.iterdir() if b"s3cret" in path.read_bytes()] == []
    old.catalogue.harvest(server.url.replace("//", "//me:new@"), set_spec="books")
    assert server.requests[-1]["from"] == "2020-01-08T12:00:00Z"


def test_no_old_bytes_stay_in_a_sqlite_file_that_a_site_has_open(release, tmp_path):
    library = Library(tmp_path, str(tmp_path / "catalogue.db"))
    release.run([f"publisher load {library.file(book_text('A'))} --jobs 1"], cwd=tmp_path)
    with closing(sqlite3.connect(library.settings.db, isolation_level=None)) as site:
        # Many builds of SQLite leave a deleted row's bytes where they were.
        site.execute("PRAGMA secure_delete = OFF")
        for host in ("a", "bb", "ccc"):
            site.execute(f"INSERT INTO harvest VALUES ('', 'http://me:s3cret@{host}   ', '2020')")
        site.execute("DELETE FROM harvest WHERE request LIKE '%@bb%'")
        site.execute("PRAGMA wal_checkpoint").fetchall()
        library.catalogue.upgrade()
        files = list(tmp_path.glob("catalogue.db*"))
        assert [path for path in files if b"s3cret" in path.read_bytes()] == []


def test_replace_waits_until_the_records_of_the_other_set_are_known(past, old):
    _db, server = past
    old.catalogue.upgrade()
    old.catalogue.harvest(server.url, set_spec="maps")
    summary = old.catalogue.harvest(server.url, set_spec="books", **REPLACE)
    assert ids(old) == list("ABCXY")
    assert list(summary.examples.values()) == [[f"{server.url}: maps"]]

    old.catalogue.harvest(server.url, set_spec="maps", full=True)
    assert old.catalogue.harvest(server.url, set_spec="books", **REPLACE).warnings == {}
    assert ids(old) == list("BCXY")


def test_status_reads_the_old_format_and_changes_nothing(past, old):
    _db, server = past
    db = old.settings.db
    before = Path(db).read_bytes() if databases.is_sqlite(db) else None
    status, out, err = run("status", "--db", db)
    assert (status, err) == (0, "")
    assert "Format: 0001" in out and "5 bibliographic records" in out
    assert f"{server.url}, set books" in out and "s3cret" not in out
    assert "An upgrade is due" in out
    assert databases.rows(db, "SELECT version_num FROM alembic_version") == {("0001",)}
    assert before is None or Path(db).read_bytes() == before
