"""The cache serves only what is whole, mends itself, and finds a folder that it can write."""

import gzip
import shutil
import stat
import tempfile
from contextlib import closing
from dataclasses import replace

import pytest

from publisher.catalogue.storage.database import Database
from publisher.rdf.sparql import seals
from publisher.web.sparql import cache, cache_location
from tests.library import Library
from tests.sparql.servers import eventually, site

DUMP = "/dumps/catalogue.ttl.gz"
TITLES = "/sparql?query=SELECT ?t { ?m rdam:P30156 ?t }&format=csv"


@pytest.fixture(autouse=True)
def watchful(monkeypatch):
    monkeypatch.setattr(cache, "_WATCH_SECONDS", 0.1)


def first_answer(client, path):
    """The body of the first response that does not say to come back later."""

    def answer():
        with client.get(path) as response:
            assert response.status_code in (200, 503)
            return [response.data] if response.status_code == 200 else None

    return eventually(answer)[0]


def assert_serves_ondine(client):
    assert b"Ondine" in gzip.decompress(first_answer(client, DUMP))
    assert first_answer(client, TITLES).split() == [b"t", b"Ondine"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A library whose cache is full, and whose site has stopped."""
    library = Library(tmp_path_factory.mktemp("built"))
    library.load("001 B1\n200 1# $aOndine")
    with site(library.settings) as client:
        assert_serves_ondine(client)
    return library


@pytest.fixture
def folder(built, tmp_path):
    """A copy of that site's folder, in the cache `tmp_path / "cache"`."""
    shutil.copytree(built.folder / "catalogue.db.cache", tmp_path / "cache")
    [site_folder] = (tmp_path / "cache").iterdir()
    return site_folder


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def overwrite_the_middle(path):
    with path.open("r+b") as file:
        file.seek(path.stat().st_size // 2)
        file.write(b"\xff\x00\xff\x00")


def remove(path):
    path.unlink()


def put_a_folder_there(path):
    path.unlink()
    path.mkdir()


@pytest.mark.parametrize("damage", [cut_short, overwrite_the_middle, remove])
@pytest.mark.parametrize("file", ["CURRENT", "MANIFEST-*", "*.sst"])
def test_any_damage_to_a_file_of_the_store_breaks_its_seal(folder, file, damage):
    [store] = folder.glob("*.store")
    assert seals.seal(store) in store.name
    damage(max(store.glob(file)))
    assert seals.seal(store) not in store.name


def test_what_was_damaged_while_the_site_was_stopped_is_built_again(built, folder, caplog):
    [dump], [manifest] = folder.glob("*.gz"), folder.glob("*.store/MANIFEST-*")
    cut_short(dump)
    cut_short(manifest)
    (folder / "lock").write_bytes(b"SQLite format 3\0 and no more")
    (folder / "draft-killed").mkdir()
    (folder / "0123456789abcdef.ttl.gz").write_bytes(gzip.compress(b"# As version 0.1 named it"))
    with site(replace(built.settings, cache=str(folder.parent))) as client:
        assert_serves_ondine(client)
        eventually(lambda: len(list(folder.iterdir())) == 3)
    assert f"{dump} is damaged" in caplog.text


def test_what_is_damaged_while_the_site_runs_is_built_again(built, folder):
    [dump], [store] = folder.glob("*.gz"), folder.glob("*.store")
    with site(replace(built.settings, cache=str(folder.parent))) as client:
        assert_serves_ondine(client)
        assert store.exists()
        put_a_folder_there(folder / "lock")
        for table in list(store.glob("*.sst")):
            cut_short(table)
        overwrite_the_middle(dump)
        assert_serves_ondine(client)


def test_the_copies_of_a_catalogue_that_was_replaced_are_not_served(built, folder, tmp_path):
    other = Library(tmp_path, cache=str(folder.parent))
    other.load("001 B1\n200 1# $aUndine")
    other.load("001 B2\n200 1# $aSintram")
    with site(other.settings) as client:
        folder.rename(client.application.extensions["cache"].folder.path)
        assert b"Ondine" not in gzip.decompress(first_answer(client, DUMP))


@pytest.fixture
def homeless(library, tmp_path, monkeypatch):
    """A library with no room for a cache beside its file or at home, whoever runs the tests."""
    (tmp_path / "catalogue.db.cache").touch()
    (tmp_path / "home").touch()
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home" / ".cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    return library


def root_of(library):
    with closing(Database(library.settings.db)) as database:
        return cache_location.choose_root(library.settings, database)


def test_with_no_room_beside_the_file_the_cache_is_the_users(homeless, tmp_path):
    (tmp_path / "home").unlink()
    assert root_of(homeless).path.parent == tmp_path / "home" / ".cache" / "unimarc-publisher"


def test_with_no_home_either_it_is_a_private_temporary_folder(homeless, tmp_path):
    homeless.load("001 B1\n200 1# $aOndine")
    with site(homeless.settings) as client:
        assert_serves_ondine(client)
    [root] = (tmp_path / "temporary").iterdir()
    assert stat.S_IMODE(root.stat().st_mode) == 0o700
    assert list(root.glob("site-*/*.store"))


def test_a_temporary_folder_that_others_can_write_is_not_used(homeless):
    root = root_of(homeless)
    root.path.mkdir()
    root.path.chmod(0o777)
    assert not root.is_trusted()
    with pytest.raises(PermissionError, match="not a folder of this user's alone"):
        root.create()
