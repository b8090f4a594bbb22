"""Opens a catalogue: to read one state of it, to write to it, or to upgrade it."""

from collections.abc import Iterator
from contextlib import contextmanager
from os.path import realpath
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import URL, Connection, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from publisher.catalogue.storage import failures, formats, postgresql, sqlite
from publisher.catalogue.storage.files.readers import Readers
from publisher.catalogue.storage.state import current_state
from publisher.errors import UsageError

_NEITHER_PATH_NOR_URL = (
    "The setting db is neither a path nor a database URL. "
    "For PostgreSQL, write it as postgresql://user@host:5432/catalogue."
)


class Migrated(NamedTuple):
    """A database that has just been migrated, in a transaction that is still open."""

    connection: Connection
    backup: Path | None
    """The copy of a SQLite file as it was."""


class Database:
    """A SQLite file or a PostgreSQL database that holds, or will hold, a catalogue."""

    def __init__(self, location: str, *, read_only: bool = False) -> None:
        """Open nothing yet. With `read_only`, not even `engine` can write to a SQLite file."""
        url = _url(location)
        is_file = url.get_backend_name() == "sqlite"
        self.path = Path(url.database or "") if is_file else None
        self.name = str(self.path or postgresql.masked_name(url))
        self._readers: Readers | None = None
        try:
            if self.path is None:
                self.engine = postgresql.open_engine(url)
            else:
                self._readers = Readers(url, self.path)
                self.engine = (
                    self._readers.engine if read_only else sqlite.open_engine(url, self.path)
                )
        except (ArgumentError, ValueError) as error:
            raise UsageError(f"{self.name}: an option of this URL is wrong: {error}.") from error

    @contextmanager
    def read(self, *, older: bool = False) -> Iterator[Connection]:
        """Yield a connection that sees one state of the catalogue, whatever is loaded meanwhile.

        It cannot write. If a SQLite file changes in a way that no lock prevents, the block ends
        in a ChangedError, so keep nothing that was read until the block has ended well.
        With `older`, a catalogue that awaits an upgrade is not refused.
        """
        if self._readers:
            reading = self._readers.reading(older=older)
        else:
            reading = postgresql.reading(self.engine, self.name, older=older)
        with self._explaining_errors(), reading as connection:
            yield connection

    @contextmanager
    def write(self, *, create: bool = False) -> Iterator[Connection]:
        """Yield the only transaction that may write. All of it is kept, or none.

        With `create`, a database that is missing or empty is given the schema.
        """
        new_file = self.path if self.path and not self.path.exists() else None
        try:
            with self._locked(create=create) as connection:
                format = formats.read_format(connection, self.name)
                if format is None and create:
                    formats.migrate(connection)
                else:
                    formats.require_current(format, self.name)
                yield connection
        except BaseException:
            if new_file and new_file.exists():
                self.close()
                sqlite.remove_if_empty(new_file)
            raise

    @contextmanager
    def migrate(self) -> Iterator[Migrated | None]:
        """Back up and migrate a catalogue of an older format. Yields None if it has today's.

        The migration is kept only if the block ends well.
        """
        with self._locked(create=False) as connection:
            format = formats.read_format(connection, self.name)
            if not formats.is_outdated(format):
                formats.require_current(format, self.name)
                yield None
                return
            backup = sqlite.back_up(self.path, str(format)) if self.path else None
            formats.migrate(connection)
            yield Migrated(connection, backup)

    def protect(self, output: Path) -> None:
        """Refuse to write a dump, a report or rejects over the catalogue."""
        if self.path and _is_same_file(output, self.path):
            raise UsageError(f"{output}: this is the catalogue itself. Name another file.")

    def tables_digest(self) -> str:
        """Return the digest of the look-up tables with which the records were last described."""
        with self.read() as connection:
            return current_state(connection).tables_digest

    def close(self) -> None:
        if self._readers:
            self._readers.close()
        self.engine.dispose()

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        """Explain any error that the database gives within the block."""
        try:
            yield
        except (DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            raise failures.explain(error, self.name) from error

    @contextmanager
    def _locked(self, *, create: bool) -> Iterator[Connection]:
        """Yield a connection that holds the writer's lock, and commit if the block ends well."""
        if self.path and not create and not self.path.exists():
            raise formats.no_catalogue(self.name)
        if self.path:
            writing = sqlite.writing(self.engine, self.path)
        else:
            writing = postgresql.writing(self.engine, self.name)
        with self._explaining_errors(), writing as connection:
            yield connection


def _url(location: str) -> URL:
    """Read the setting `db`, which is a path or a SQLAlchemy URL.

    No message repeats a setting that cannot be read, since any part of it may be a password.
    """
    if "://" in location:
        try:
            url = make_url(location)
        except (ArgumentError, ValueError):
            raise UsageError(_NEITHER_PATH_NOR_URL) from None
    elif postgresql.is_meant_for_a_server(location):
        raise UsageError(f"{_NEITHER_PATH_NOR_URL} If it is a file, start its name with ./")
    else:
        url = URL.create("sqlite", database=location)
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        postgresql.require_plain_password(location, url)
        return url.set(drivername="postgresql+psycopg")
    if url.drivername not in ("sqlite", "sqlite+pysqlite"):
        raise UsageError(f"The database must be sqlite or postgresql, not {url.drivername}.")
    if url.username or url.password or url.host or url.port or "password" in url.query:
        raise UsageError("A SQLite URL has no host or login. Write it as sqlite:///catalogue.db.")
    if url.database in (None, "", ":memory:"):
        raise UsageError("The setting db must name a file.")
    return url


def _is_same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return realpath(one) == realpath(other)
