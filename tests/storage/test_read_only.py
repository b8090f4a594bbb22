"""A user who can write neither to the catalogue nor beside it can do all that only reads."""

import gzip
import os
import sys
from contextlib import closing, contextmanager

import httpx
import pytest

from publisher.catalogue.storage.database import Database
from tests.cli import shell
from tests.library import books
from tests.storage.catalogues import NEW, log_size, numbers_in_whole_file, replace, status

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="root is demoted by Linux's means")

# Permissions bind root too, once it has lost this capability. Another user might not reach Python.
DEMOTED = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
IS_ROOT = sys.platform == "linux" and os.geteuid() == 0
PYTHON = [*DEMOTED, sys.executable] if IS_ROOT else [sys.executable]
COMMAND = [*PYTHON, "-m", "publisher"]
EXPORT_WITH_A_PAUSE = """
from publisher import cli
from publisher.rdf.dump import Dump
batches = Dump.batches
Dump.batches = lambda *arguments: (input("reading\\n"), batches(*arguments))[1]
cli.main()
"""


def allow_writing(folder, allowed):
    for file in folder.iterdir():
        file.chmod(0o644 if allowed else 0o444)
    folder.chmod(0o755 if allowed else 0o555)


@contextmanager
def as_owner(folder):
    """Let this process write in the folder. Root can anyway, and so the reader still cannot."""
    if not IS_ROOT:
        allow_writing(folder, True)
    yield
    allow_writing(folder, False)


@pytest.fixture
def folder(path, monkeypatch):
    """The catalogue's folder, in which nothing can be written."""
    monkeypatch.setenv("PUBLISHER_DB", str(path))
    allow_writing(path.parent, False)
    yield path.parent
    allow_writing(path.parent, True)


def test_the_commands_that_read_work_and_a_load_says_why_it_cannot(library, folder):
    exported = shell.run("export", command=COMMAND)
    assert (exported.status, "Book old" in exported.out) == (0, True)
    checked = shell.run("check", "-o", "report.json", command=COMMAND)
    assert (checked.status, os.path.exists("report.json")) == (0, True)
    explained = shell.run("works", "explain", "old", command=COMMAND)
    assert (explained.status, "Book old" in explained.out) == (0, True)
    loaded = shell.run("load", library.file(*books(["later"])), command=COMMAND)
    assert (loaded.status, "read-only" in loaded.err) == (1, True)
    assert os.listdir(folder) == ["catalogue.db"]


def test_the_site_follows_what_the_owner_does(library, folder, path, new, impatient):
    with (
        shell.started("serve", "--port", 0, "--cache", "cache", command=COMMAND) as server,
        httpx.Client(base_url=server.stdout.readline().split()[-1], timeout=60) as http,
    ):
        dump = shell.until(lambda: (got := http.get("/dumps/catalogue.ttl.gz")).is_success and got)
        assert b"Book old" in gzip.decompress(dump.content)
        assert (status(http, "old"), os.listdir(folder)) == (200, ["catalogue.db"])

        with as_owner(folder):
            library.load(*books(["second"]))
        assert status(http, "second") == 200

        with as_owner(folder), Database(str(path)).write() as connection:
            connection.exec_driver_sql("PRAGMA cache_size = 1")
            connection.exec_driver_sql("UPDATE manifestation SET label = 'Whole at last'")
            connection.exec_driver_sql("CREATE TABLE large AS SELECT zeroblob(1000000)")
            during = http.get("/manifestation/old.html")
            assert (during.status_code, "Whole at last" in during.text) == (200, False)
        assert "Whole at last" in http.get("/manifestation/old.html").text

        with as_owner(folder), closing(Database(str(path))) as database, database.read():
            library.load(*books(["third"]))
        assert (status(http, "third"), log_size(path) > 0) == (200, True)

        # It cannot remove the log of the old file, and must ignore it.
        with as_owner(folder):
            replace("mv", new, path)
        assert [status(http, number) for number in ("third", "new119")] == [404, 200]

        with as_owner(folder):
            library.load(*books(["last"]))
        assert [status(http, number) for number in ("third", "last")] == [404, 200]
        server.terminate()
        assert shell.ended(server).status == 0
    with as_owner(folder):
        assert numbers_in_whole_file(path) == ["last", *NEW]


def test_an_export_that_a_load_overtakes_writes_no_file(library, folder):
    command = [*PYTHON, "-c", EXPORT_WITH_A_PAUSE]
    with shell.started("export", "-o", "dump.ttl", command=command) as export:
        assert export.stdout.readline() == "reading\n"
        with as_owner(folder):
            library.load(*books(["later"]))
        exit_status, _, err = shell.ended(export, "\n")
    assert (exit_status, "Try again" in err, os.path.exists("dump.ttl")) == (1, True, False)


def test_a_log_that_cannot_be_read_is_not_passed_over(library, folder, path, impatient):
    with as_owner(folder):
        with closing(Database(str(path))) as database, database.read():
            library.load(*books(["later"]))
        (folder / "catalogue.db-shm").unlink()
    exit_status, out, err = shell.run("export", command=COMMAND)
    assert (exit_status, out, "publisher upgrade" in err) == (1, "", True)
