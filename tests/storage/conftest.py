import shutil

import pytest

from publisher.catalogue.storage import sqlite
from tests.library import Library, books
from tests.storage.catalogues import NEW, OLD


@pytest.fixture(scope="session")
def originals(tmp_path_factory):
    """Two catalogues to copy. The new one has more pages, which a stale index would deny."""
    paths = {}
    for name, numbers in (("old", OLD), ("new", NEW)):
        library = Library(tmp_path_factory.mktemp(name))
        library.load(*books(numbers))
        paths[name] = library.settings.db
    return paths


@pytest.fixture
def path(tmp_path, originals):
    """The old catalogue, in a folder of its own."""
    (tmp_path / "data").mkdir()
    return shutil.copyfile(originals["old"], tmp_path / "data/catalogue.db")


@pytest.fixture
def new(tmp_path, originals):
    """The catalogue that is to replace it."""
    return shutil.copyfile(originals["new"], tmp_path / "new.db")


@pytest.fixture
def library(tmp_path, path):
    return Library(tmp_path, str(path), cache=str(tmp_path / "cache"))


@pytest.fixture
def impatient(monkeypatch):
    """A load does not wait for readers, as if they had outlasted it."""
    monkeypatch.setattr(sqlite, "_WAIT_FOR_READERS_SECONDS", 0)
