"""Real parts for the tests: both databases, the reference material and a catalogue to load."""

import os
import uuid
from pathlib import Path

import pytest
from hypothesis import settings
from sqlalchemy import Engine, event

from publisher import assets
from publisher.catalogue.loading import operations
from publisher.records.tables import Tables
from tests import postgresql
from tests.library import Library, empty_sqlite, migrate

SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--regenerate",
        action="store_true",
        help="rewrite the expected Turtle in tests/pairs from what the records now give",
    )


@event.listens_for(Engine, "commit")
def check_foreign_keys(connection):
    """Fail any load, rebuild or correction that leaves a key dangling: SQLite would let it pass."""
    if connection.dialect.name != "sqlite":
        return
    broken = set()
    driver = connection.connection.driver_connection
    for table, _row, parent, _key in driver.execute("PRAGMA foreign_key_check"):
        broken.add(f"{table} refers to a missing row of {parent}")
    assert not broken, "; ".join(sorted(broken))


@pytest.fixture(autouse=True)
def no_settings_from_outside(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("PUBLISHER_")]:
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session", autouse=True)
def default_tables_read_once():
    """Reading the look-up tables is a fifth of a small load. Edited ones are read each time."""
    default_tables = Tables(assets.MAPPINGS)

    def tables(folder):
        return default_tables if folder == assets.MAPPINGS else Tables(folder)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "Tables", tables)
        yield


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


@pytest.fixture(scope="session")
def empty_template(cluster):
    """The name of a PostgreSQL database that has the schema and no record."""
    migrate(cluster.create_database("empty_catalogue"))
    return "empty_catalogue"


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def database_kind(request):
    return request.param


@pytest.fixture(scope="session")
def new_db(request, database_kind, tmp_path_factory):
    """Makes the location of a database that has no tables yet, once on each kind."""
    if database_kind == "sqlite":
        return lambda: str(tmp_path_factory.mktemp("db") / "catalogue.db")
    running = request.getfixturevalue("cluster")
    return lambda: running.create_database(f"t{uuid.uuid4().hex}")


@pytest.fixture(scope="session")
def empty_db(request, database_kind, tmp_path_factory):
    """Makes an empty catalogue, once on each kind. It is a copy: to migrate takes much longer."""
    if database_kind == "sqlite":
        return lambda: empty_sqlite(tmp_path_factory.mktemp("db"))
    running = request.getfixturevalue("cluster")
    template = request.getfixturevalue("empty_template")
    return lambda: running.create_database(f"t{uuid.uuid4().hex}", template)


@pytest.fixture
def library(tmp_path):
    """An empty catalogue on SQLite."""
    return Library(tmp_path)


@pytest.fixture
def any_library(tmp_path, empty_db):
    """An empty catalogue, on each database in turn."""
    return Library(tmp_path, empty_db())


@pytest.fixture
def new_library(tmp_path):
    """A library whose SQLite file does not exist until its first load."""
    return Library(tmp_path, str(tmp_path / "catalogue.db"))


@pytest.fixture
def any_new_library(tmp_path, new_db):
    """A library that has no tables until its first load, on each database in turn."""
    return Library(tmp_path, new_db())
