"""Real parts for the tests: both databases, the reference material and a catalogue to load."""

import os
import uuid
from pathlib import Path

import pytest
from hypothesis import settings

from tests import postgresql
from tests.library import Library

SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_settings_from_outside(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("PUBLISHER_")]:
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference material in ../shared is absent")
    return SHARED


@pytest.fixture(scope="session")
def cluster():
    if not postgresql.binaries():
        pytest.skip("the PostgreSQL server binaries are not installed")
    with postgresql.Cluster() as running:
        yield running


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def new_db(request, tmp_path_factory):
    """Makes the location of an empty database, once on each kind."""
    if request.param == "sqlite":
        return lambda: str(tmp_path_factory.mktemp("db") / "catalogue.db")
    running = request.getfixturevalue("cluster")
    return lambda: running.create_database(f"t{uuid.uuid4().hex}")


@pytest.fixture
def library(tmp_path):
    """An empty catalogue on SQLite."""
    return Library(tmp_path)


@pytest.fixture
def any_library(tmp_path, new_db):
    """An empty catalogue, on each database in turn."""
    return Library(tmp_path, new_db())
