"""A SQLite file that is replaced stays whole, and the site follows it."""

import gzip
import os
import shutil
import signal
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import httpx
import pytest

from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.failures import ChangedError
from publisher.errors import CatalogueError
from tests.cli import shell
from tests.library import Library, before_each_statement, books
from tests.sparql.servers import eventually, serving, site
from tests.storage.catalogues import (
    NEW,
    OLD,
    log_size,
    numbers,
    numbers_in_whole_file,
    replace,
    status,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these read Linux's processes")
either_way = pytest.mark.parametrize("how", ["mv", "cp"])


@contextmanager
def served(library):
    """The site in a process of its own, and a client of it."""
    with serving(library.settings) as server, httpx.Client(base_url=server.address) as http:
        http.timeout = 60
        yield server, http


def open_files(process, path):
    """Whether each of a process's handles on the catalogue can write, by the name it has now."""
    handles = set()
    for link in Path(f"/proc/{process.pid}/fd").iterdir():
        with suppress(OSError):
            name = os.readlink(link)
            if name.removesuffix(" (deleted)") == str(path):
                handles.add((name, bool(link.lstat().st_mode & 0o200)))
    return handles


def test_the_site_follows_each_kind_of_replacement(library, path, new, originals):
    with served(library) as (server, http):
        library.load(*books(["later"]))
        assert (status(http, "later"), log_size(path)) == (200, 0)
        home = http.get("").headers["ETag"]

        replace("mv", new, path)
        assert [status(http, number) for number in ("later", "new119")] == [404, 200]
        assert http.get("", headers={"If-None-Match": home}).status_code == 200
        eventually(lambda: open_files(server, path) == {(str(path), False)})

        library.load(*books(["later"]))
        replace("cp", originals["old"], path)
        assert [status(http, number) for number in ("later", "new119", "old")] == [404, 404, 200]

        # No request comes between the copy and the load.
        library.load(*books(["later"]))
        replace("cp", originals["new"], path)
        library.load(*books(["last"]))
        assert [status(http, number) for number in ("later", "new119", "last")] == [404, 200, 200]
        server.terminate()
        assert server.wait() == 0
    assert numbers_in_whole_file(path) == ["last", *NEW]


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL], ids=lambda stop: stop.name)
def test_a_site_that_ends_leaves_nothing_for_any_program_to_apply(library, path, new, stop):
    content = new.read_bytes()
    with served(library) as (server, http):
        assert status(http, "old") == 200
        library.load(*books(["later"]))
        if stop == signal.SIGKILL:
            server.kill()
            server.wait()
        replace("mv", new, path)
        server.terminate()
        server.wait()
    assert numbers_in_whole_file(path) == NEW
    assert path.read_bytes() == content


def test_the_site_follows_a_catalogue_that_is_removed_and_loaded_anew(library, path):
    def titles():
        query = "SELECT ?t { ?m rdam:P30156 ?t }"
        answer = http.get("sparql", params={"query": query}, headers={"Accept": "text/csv"})
        return answer.text.splitlines()[1:]

    with served(library) as (server, http):
        library.load(*books(["later"]))
        eventually(lambda: sorted(titles()) == ["Book later", "Book old"])
        path.unlink()
        assert (status(http, "old"), open_files(server, path)) == (503, set())

        library.load(*books(["first"]))
        assert [status(http, number) for number in ("old", "first")] == [404, 200]
        eventually(lambda: titles() == ["Book first"])
        dump = gzip.decompress(http.get("dumps/catalogue.ttl.gz").content)
        assert (b"Book first" in dump, b"Book old" in dump) == (True, False)
    assert numbers_in_whole_file(path) == ["first"]


def test_the_site_follows_a_link_that_is_pointed_elsewhere(tmp_path, path, new):
    link = tmp_path / "current.db"
    link.symlink_to(path)
    library = Library(tmp_path, str(link))
    with site(library.settings) as client:
        assert status(client, "old") == 200
        library.load(*books(["later"]))
        link.unlink()
        link.symlink_to(new)
        assert [status(client, number) for number in ("later", "new119")] == [404, 200]
    assert (numbers_in_whole_file(path), numbers_in_whole_file(new)) == (["later", "old"], NEW)


@either_way
@pytest.mark.parametrize(
    ("format", "advice"), [("0001", "publisher upgrade"), ("9999", "newer release")]
)
def test_a_file_of_another_format_gets_503(library, path, new, originals, how, format, advice):
    with closing(sqlite3.connect(new)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = ?", [format])
    with site(library.settings) as client:
        assert status(client, "old") == 200
        replace(how, new, path)
        response = client.get("/")
        assert (response.status_code, advice in response.text) == (503, True)
        replace("cp", originals["new"], path)
        assert status(client, "new119") == 200


def test_a_load_waits_for_a_reader_and_then_empties_the_log(library, path):
    with closing(Database(str(path))) as database, ThreadPoolExecutor() as threads:
        with database.read() as connection:
            load = threads.submit(library.load, *books(["later"]))
            eventually(lambda: len(library.rows("SELECT 1 FROM record")) == 2)
            assert numbers(connection) == OLD
        assert (load.result().added, log_size(path)) == (1, 0)


@pytest.fixture
def outlasted(library, path, impatient, caplog):
    """A reader has outlasted a load, which is therefore only in the log. It keeps the file open."""
    with closing(Database(str(path))) as database:
        with database.read():
            library.load(*books(["later"]))
        assert log_size(path) > 0
        assert "Keep the two together" in caplog.text
        yield database


@either_way
@pytest.mark.parametrize("is_closed", [False, True], ids=["open", "closed"])
@pytest.mark.parametrize("added", [[], ["last"]], ids=["read", "load"])
def test_a_log_that_was_left_is_not_applied_to_the_next_file(
    library, outlasted, path, new, how, is_closed, added
):
    if is_closed:
        outlasted.close()
    replace(how, new, path)
    if added:
        library.load(*books(added))
    with outlasted.read() as connection:
        assert numbers(connection) == [*added, *NEW]
    assert numbers_in_whole_file(path) == [*added, *NEW]


def test_nor_to_a_backup_of_the_same_catalogue(outlasted, path, originals, tmp_path):
    replace("mv", shutil.copy(originals["old"], tmp_path / "backup.db"), path)
    with outlasted.read() as connection:
        assert numbers(connection) == OLD


def test_nor_to_a_first_load(library, outlasted, path):
    path.unlink()
    library.load(*books(["first"]))
    assert numbers_in_whole_file(path) == ["first"]


def test_a_log_that_was_left_stays_with_its_own_file(library, outlasted, path, tmp_path):
    outlasted.close()
    copy = shutil.copytree(path.parent, tmp_path / "copy") / path.name
    path.touch()
    for each in (path, copy):
        Library(tmp_path, str(each)).catalogue.upgrade()
        assert os.listdir(each.parent) == [each.name]
        assert numbers_in_whole_file(each) == ["later", "old"]


@either_way
def test_the_log_of_another_program_is_not_applied_to_the_next_file(path, new, how):
    with closing(Database(str(path))) as database:
        with database.read(), closing(sqlite3.connect(path)) as other, other:
            other.execute("UPDATE record SET number = 'edited'")
        replace(how, new, path)
        with database.read() as connection:
            assert numbers(connection) == NEW


def test_the_journal_of_a_killed_first_load_is_not_applied_to_the_next_file(library, path, new):
    killed = """if True:
        import os, sys
        from publisher.catalogue.storage.database import Database
        with Database(sys.argv[1]).write(create=True) as connection:
            connection.connection.driver_connection.execute("PRAGMA cache_size = 1")
            connection.exec_driver_sql("CREATE TABLE large AS SELECT zeroblob(1000000)")
            os._exit(0)
    """
    path.unlink()
    assert shell.run(path, command=[sys.executable, "-c", killed]).status == 0
    with pytest.raises(CatalogueError, match="cut short"):
        library.catalogue.corrections()
    replace("mv", new, path)
    library.load(*books(["last"]))
    assert numbers_in_whole_file(path) == ["last", *NEW]


@either_way
def test_a_write_whose_file_is_replaced_fails_and_spares_the_new_one(path, new, how):
    with pytest.raises(ChangedError), Database(str(path)).write() as connection:
        connection.exec_driver_sql("UPDATE record SET number = 'edited'")
        replace(how, new, path)
    assert numbers_in_whole_file(path) == NEW


def test_a_write_that_fails_leaves_an_empty_log(path):
    with closing(Database(str(path))) as database, database.read():
        with pytest.raises(InterruptedError), database.write() as connection:
            connection.exec_driver_sql("PRAGMA cache_size = 1")
            connection.exec_driver_sql("CREATE TABLE large AS SELECT zeroblob(1000000)")
            assert log_size(path) > 0
            raise InterruptedError
        assert log_size(path) == 0


def test_a_read_goes_on_in_a_file_that_is_moved_over(path, new):
    with closing(Database(str(path))) as database, database.read() as earlier:
        replace("mv", new, path)
        with database.read() as later:
            assert (numbers(earlier), numbers(later)) == (OLD, NEW)


def test_a_read_fails_in_a_file_that_is_copied_over(path, new):
    with closing(Database(str(path))) as database, pytest.raises(ChangedError), database.read():
        replace("cp", new, path)
        with database.read() as later:
            assert numbers(later) == NEW


def test_a_request_during_which_the_file_is_copied_over_is_answered_again(library, path, new):
    copies = [new]

    def copy_once(_connection, _cursor, statement, *_):
        if "manifestation" in statement and copies:
            replace("cp", copies.pop(), path)

    with site(library.settings) as client, before_each_statement(copy_once):
        assert (status(client, "new119"), copies) == (200, [])


def test_the_sites_database_cannot_write(path):
    database = Database(str(path), read_only=True)
    with pytest.raises(CatalogueError, match="read-only"), database.write():
        pass


def test_a_path_may_hold_what_a_uri_reserves(tmp_path, path):
    odd = path.rename(tmp_path / "a b?mode=rw#%41é.db")
    assert Library(tmp_path, str(odd)).rows("SELECT number FROM record") == [("old",)]
