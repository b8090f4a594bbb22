"""Whatever goes wrong, the previous catalogue stays whole and the message says what to do."""

import os
import shutil
import signal
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from publisher import assets
from publisher.catalogue.storage import formats
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.formats import FORMATS
from publisher.catalogue.storage.sqlite import remove_if_empty
from tests.cli import shell
from tests.cli.shell import book, books, ended, room_for, run, started, state, until
from tests.library import Library
from tests.postgresql import free_port

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="it finds workers through /proc")

STOPPED = (1, "", "\nStopped. Nothing was changed.\n")
NEXT_MIGRATION = """
from alembic import op
revision, down_revision = "next", "{}"
def upgrade():
    op.execute("CREATE TABLE novelty (id integer)")
"""
NEXT_RELEASE = """
from publisher import assets, cli
from publisher.catalogue.storage import formats
assets.MIGRATIONS = "next-migrations"
formats.FORMATS.append("next")
cli.main()
"""


@pytest.fixture
def loaded(any_library, monkeypatch):
    any_library.load(book("A"))
    monkeypatch.setenv("PUBLISHER_DB", any_library.settings.db)
    return any_library


@pytest.fixture
def next_release():
    """The command as it will be when there is one more migration."""
    shutil.copytree(assets.MIGRATIONS, "next-migrations")
    Path("next-migrations/versions/next.py").write_text(NEXT_MIGRATION.format(FORMATS[-1]))
    return [sys.executable, "-c", NEXT_RELEASE]


def execute(db, *statements):
    with closing(Database(db)) as database, database.engine.begin() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


@needs_proc
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT], ids=lambda how: how.name)
def test_a_killed_load_leaves_the_catalogue_whole_and_no_worker_behind(loaded, how):
    before = state(loaded)
    with started("load", loaded.file(book("A", "Changed"), *books(2500)), "-j", 2) as process:
        # Two workers and multiprocessing's own tracker, each of which has set itself up.
        until(lambda: sum(map(shell.ignores_ctrl_c, shell.children(process))) > 2)
        workers = shell.children(process)
        (os.killpg if how == signal.SIGINT else os.kill)(process.pid, how)
        until(lambda: not any(map(shell.is_running, workers)))
        if how == signal.SIGINT:
            assert ended(process) == STOPPED
        else:
            assert process.wait() == -how
    assert state(loaded) == before
    assert loaded.load(book("B")).added == 1


def test_sigterm_in_a_first_load_leaves_no_file(tmp_path):
    with started("load", "-") as process:
        shell.hold_the_lock(process)
        assert os.path.exists("catalogue.db")
        process.terminate()
        assert ended(process) == STOPPED
    assert list(tmp_path.iterdir()) == []


def test_a_killed_first_load_is_no_obstacle_to_the_next(new_library):
    with started("load", "-", "--db", new_library.settings.db) as process:
        shell.hold_the_lock(process)
        process.kill()
        process.wait()
    assert new_library.load(book("A")).added == 1
    assert new_library.rows("PRAGMA journal_mode") == [("wal",)]


def test_a_signal_during_the_commit_comes_too_late(new_library):
    signalled = """if True:
        import os, signal
        from sqlalchemy.engine.default import DefaultDialect as Dialect
        from publisher import cli
        Dialect.do_commit = lambda _, db: (db.commit(), os.kill(os.getpid(), signal.SIGTERM))
        cli.main()
    """
    result = run("load", new_library.file(book("A")), command=[sys.executable, "-c", signalled])
    assert (result.status, new_library.rows("SELECT number FROM record")) == (0, [("A",)])


@pytest.mark.parametrize("room", [0, 20_000, 100_000])
def test_a_first_load_on_a_full_disk_leaves_no_file(tmp_path, room):
    status, _, err = run("load", "-", input=book("A"), **room_for(room))
    assert (status, list(tmp_path.iterdir())) == (1, [])
    assert "disk is full" in err


def test_a_full_disk_leaves_the_catalogue_whole(loaded):
    before, file = state(loaded), loaded.file(book("A", "Changed"), *books(300))
    if loaded.settings.db.startswith("postgresql"):
        # The disk is the server's, so the server is made to raise what it would raise.
        execute(
            loaded.settings.db,
            "CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql "
            "AS 'BEGIN RAISE disk_full; END'",
            "CREATE TRIGGER fill AFTER INSERT ON work EXECUTE FUNCTION fill()",
        )
    status, _, err = run("load", file, **room_for(200_000))
    assert (status, state(loaded)) == (1, before)
    assert "disk is full" in err


def test_during_a_load_a_second_is_refused_and_readers_go_on(loaded):
    before, db = state(loaded), loaded.settings.db
    impatient = db if "://" in db else f"sqlite:///{db}?timeout=0.1"
    with started("load", "-", "-j", 1) as first:
        shell.hold_the_lock(first)
        status, _, err = run("load", loaded.file(book("B")), "--db", impatient)
        assert (status, state(loaded)) == (1, before)
        assert "another load is writing" in err
        assert ended(first).status == 0
    assert loaded.rows("SELECT count(*) FROM record") == [(2,)]


def test_a_refused_load_does_not_remove_the_file_of_a_first_load(new_library):
    with closing(Database(new_library.settings.db)) as database, database.write(create=True):
        remove_if_empty(database.path)
    assert new_library.rows("SELECT count(*) FROM record") == [(0,)]


def test_a_missing_catalogue_is_not_created_by_reading_it(new_db):
    db = new_db()
    status, out, err = run("export", "-o", "dump.ttl", "--db", db)
    assert (status, out, os.listdir(), os.path.exists(db)) == (1, "", [], False)
    assert "publisher load" in err


def test_a_database_that_is_not_ours_is_left_alone(any_new_library):
    db = any_new_library.settings.db
    execute(db, "CREATE TABLE loans (id integer)")
    status, _, err = run("load", any_new_library.file(book("A")), "--db", db)
    assert status == 1
    assert "not a catalogue" in err
    execute(db, "DROP TABLE loans")
    assert any_new_library.load(book("A")).added == 1


def test_an_export_named_as_the_database_by_mistake_is_left_alone(new_library):
    file = new_library.file(*books(20))
    content = file.read_bytes()
    status, _, err = run("load", file, "--db", file)
    assert (status, file.read_bytes(), os.listdir()) == (1, content, [file.name])
    assert "not a catalogue" in err


def test_a_server_that_is_down_is_named_without_its_password():
    status, _, err = run("works", "list", "--db", f"postgresql://me:hush@127.0.0.1:{free_port()}/x")
    assert status == 1
    assert "127.0.0.1" in err
    assert "hush" not in err


def test_an_older_catalogue_is_upgraded_and_a_newer_one_refused(loaded, next_release):
    before, db = state(loaded), loaded.settings.db
    status, _, err = run("load", loaded.file(book("B")), command=next_release)
    assert status == 1
    assert "publisher upgrade" in err

    status, out, _ = run("upgrade", command=next_release)
    assert status == 0
    execute(db, "DROP TABLE novelty")
    if "://" not in db:
        (backup,) = Path(db).parent.glob("*.backup")
        assert str(backup) in out
        assert state(Library(loaded.folder, str(backup))) == before

    status, _, err = run("upgrade")
    assert status == 1
    assert "newer release" in err


@pytest.fixture
def with_edited_tables(tmp_path):
    """A catalogue that was built with the look-up tables in the folder `mine`."""
    library = Library(tmp_path, mappings=shutil.copytree(assets.MAPPINGS, tmp_path / "mine"))
    with Path("mine/terms.tsv").open("a") as table:
        table.write("language\tqzz\n")
    library.load(book("A"))
    return library


@pytest.mark.parametrize(("mappings", "warning_count"), [("", 1), ("mine", 0)])
def test_an_upgrade_reports_other_look_up_tables_than_the_catalogue_was_built_with(
    with_edited_tables, next_release, monkeypatch, mappings, warning_count
):
    monkeypatch.setattr(assets, "MIGRATIONS", Path("next-migrations"))
    monkeypatch.setattr(formats, "FORMATS", [*FORMATS, "next"])
    library = Library(with_edited_tables.folder, with_edited_tables.settings.db, mappings=mappings)
    warnings = []

    needed, _backup = library.catalogue.upgrade(report=warnings.append)

    assert (needed, len(warnings)) == (True, warning_count)


def test_the_command_gives_that_warning_and_says_what_to_do(with_edited_tables, next_release):
    status, out, err = run("upgrade", command=next_release)
    assert (status, out.splitlines()[0]) == (0, "Upgraded the catalogue.")
    assert "Warning: The catalogue was built with other look-up tables" in err
    assert "`publisher rebuild --mappings`" in err


def test_without_room_for_a_backup_nothing_is_upgraded(library, next_release):
    library.load(book("A"))
    status, _, err = run("upgrade", command=next_release, **room_for(100_000))
    assert status == 1
    assert "disk is full" in err
    assert not list(library.folder.glob("*backup*"))
    with closing(sqlite3.connect("catalogue.db")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    assert run("upgrade") == (0, "The catalogue is up to date.\n", "")
