"""Opening a catalogue: transactions, the writer's lock, the format version and its upgrade."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from os.path import realpath, samestat
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    Connection,
    Engine,
    create_engine,
    event,
    inspect,
    make_url,
    select,
    text,
)
from sqlalchemy.exc import ArgumentError, DBAPIError

from publisher import assets
from publisher.catalogue.schema import load
from publisher.errors import CatalogueError, UsageError

# Every format that a release has written, oldest first: the revisions in migrations/versions.
FORMATS = ["0001"]
_LOCK = 0x554E494D
_PAGE = 16384
_BUSY = "another load is writing to it. Try again when that has finished."


class Database:
    """A SQLite file or a PostgreSQL database that holds, or will hold, a catalogue."""

    def __init__(self, location: str) -> None:
        self.url = _url(location)
        sqlite = self.url.get_backend_name() == "sqlite"
        self.path = Path(self.url.database or "") if sqlite else None
        self.name = str(self.path or self.url.render_as_string(hide_password=True))
        try:
            self.engine = _sqlite(self.url) if sqlite else _postgresql(self.url)
        except (ArgumentError, ValueError) as error:
            raise UsageError(f"{self.name}: an option of this URL is wrong: {error}.") from error
        self._checked = False

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One state of the catalogue, whatever is loaded meanwhile."""
        if self.path and not self.path.exists():
            raise self._missing()
        with self._explained(), self.engine.connect() as connection:
            if self.path:
                connection.exec_driver_sql("PRAGMA query_only = ON")
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(
                    isolation_level="REPEATABLE READ", postgresql_readonly=True
                )
            if not self._checked:
                self._require_current(self._format(connection))
                self._checked = True
            yield connection

    @contextmanager
    def write(self, *, create: bool = False) -> Iterator[Connection]:
        """The only writing transaction: all of it is kept, or none."""
        new = self.path if self.path and not self.path.exists() else None
        try:
            with self._locked(create) as (connection, found):
                if found is None:
                    _migrate(connection)
                else:
                    self._require_current(found)
                yield connection
        except BaseException:
            if new and new.exists():
                self.close()
                _remove_if_empty(new)
            raise

    def upgrade(self) -> tuple[bool, Path | None]:
        """Migrate to the current format. Says whether it had to, and where the backup is."""
        backup = None
        with self._locked(create=False) as (connection, found):
            if found not in FORMATS[:-1]:
                self._require_current(found)
                return False, None
            if self.path:
                backup = self.path.with_name(f"{self.path.name}.{found}.backup")
                _back_up(self.path, backup)
            _migrate(connection)
        return True, backup

    def protect(self, output: Path) -> None:
        """Refuse to write a dump, a report or rejects over the catalogue."""
        if self.path and (
            output.samefile(self.path)
            if output.exists() and self.path.exists()
            else realpath(output) == realpath(self.path)
        ):
            raise UsageError(f"{output}: this is the catalogue itself. Name another file.")

    def tables_digest(self) -> str:
        """Names the look-up tables with which the records were last described."""
        with self.read() as connection:
            newest = select(load.c.tables).order_by(load.c.id.desc()).limit(1)
            return str(connection.scalar(newest) or "")

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _locked(self, create: bool) -> Iterator[tuple[Connection, str | None]]:
        if self.path and not create and not self.path.exists():
            raise self._missing()
        with self._explained(), self.engine.connect() as connection:
            if self.path:
                opened = self.path.stat()
                # Look before changing the journal of a file that may not be ours.
                empty = self._format(connection) is None
                for pragma in _WRITING if empty else (*_WRITING, _SHARING):
                    connection.exec_driver_sql(f"PRAGMA {pragma}")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                # A first load may have failed meanwhile, and removed the file that we opened.
                if not (self.path.exists() and samestat(opened, self.path.stat())):
                    raise CatalogueError(f"{self.name}: {_BUSY}")
            elif not connection.scalar(text(f"SELECT pg_try_advisory_xact_lock({_LOCK})")):
                raise CatalogueError(f"{self.name}: {_BUSY}")
            found = self._format(connection)
            if found is None and not create:
                raise self._missing()
            yield connection, found
            if self.path and empty:
                _commit_and_share(connection)
            else:
                connection.commit()

    def _format(self, connection: Connection) -> str | None:
        tables = set(inspect(connection).get_table_names())
        if not tables:
            return None
        if not tables >= {"alembic_version", "record", "manifestation"}:
            raise self._foreign()
        return str(connection.scalar(text("SELECT version_num FROM alembic_version")))

    def _require_current(self, found: str | None) -> None:
        if found is None:
            raise self._missing()
        if found not in FORMATS:
            raise CatalogueError(
                f"{self.name}: this catalogue has format {found}, written by a newer release. "
                "Upgrade the publisher package to open it."
            )
        if found != FORMATS[-1]:
            raise CatalogueError(
                f"{self.name}: this catalogue has the older format {found}. "
                "Run `publisher upgrade`."
            )

    def _missing(self) -> CatalogueError:
        return CatalogueError(
            f"{self.name}: there is no catalogue here. "
            "Create it with `publisher load FILE`, or name another with --db."
        )

    def _foreign(self) -> CatalogueError:
        return CatalogueError(
            f"{self.name}: this is not a catalogue made by publisher. Name another with --db."
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Bulk inserts use the driver itself, so its errors come both wrapped and bare."""
        try:
            yield
        except (DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            cause = getattr(error, "orig", error)
            code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", "")
            if code == "SQLITE_NOTADB":
                raise self._foreign() from error
            words = " ".join(str(cause).split()).rstrip(".")
            advice = next((_ADVICE[key] for key in _ADVICE if (code or "").startswith(key)), "")
            raise CatalogueError(f"{self.name}: {advice or words + '.'}") from error


_WRITING = (
    "query_only = OFF",
    f"page_size = {_PAGE}",
    "journal_size_limit = 67108864",
    "cache_size = -262144",
)
# Readers go on while a load writes. The first has nothing to show, so it writes each page once.
_SHARING = "journal_mode = WAL"
_FULL = "the disk is full, so nothing was changed. Make room and try again."
_ADVICE = {
    "SQLITE_BUSY": _BUSY,
    "SQLITE_FULL": _FULL,
    "53100": _FULL,
    "SQLITE_IOERR": "the disk is full or failing, so nothing was changed. Check it and try again.",
    "SQLITE_CANTOPEN": "this file cannot be opened. Check that its folder exists and is writable.",
    "SQLITE_READONLY": "this file or its folder is read-only. Check their permissions.",
    "SQLITE_CORRUPT": "this file is damaged. Restore a backup, or load the records into a new one.",
}


def _url(location: str) -> URL:
    if "://" not in location:
        url = URL.create("sqlite", database=location)
    else:
        try:
            url = make_url(location)
        except (ArgumentError, ValueError) as error:
            raise UsageError("The setting db is neither a path nor a database URL.") from error
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername not in ("sqlite", "sqlite+pysqlite", "postgresql+psycopg"):
        raise UsageError(f"The database must be sqlite or postgresql, not {url.drivername}.")
    if url.get_backend_name() == "sqlite" and url.database in (None, "", ":memory:"):
        raise UsageError("The setting db must name a file.")
    return url


def _sqlite(url: URL) -> Engine:
    engine = create_engine(url, pool_size=8, max_overflow=-1)

    @event.listens_for(engine, "connect")
    def leave_transactions_to_us(connection: sqlite3.Connection, _: Any) -> None:
        connection.isolation_level = None

    return engine


def _postgresql(url: URL) -> Engine:
    try:
        return create_engine(
            url, pool_size=8, pool_pre_ping=True, connect_args={"client_encoding": "utf8"}
        )
    except ImportError as error:
        raise CatalogueError(
            'PostgreSQL needs its driver. Install it with: pip install "psycopg[binary]"'
        ) from error


def _commit_and_share(connection: Connection) -> None:
    """The lock is kept past the commit, or a reader might get in the way of the new journal."""
    connection.exec_driver_sql("PRAGMA locking_mode = EXCLUSIVE").all()
    try:
        connection.commit()
        with suppress(DBAPIError):  # The load is kept even so, and the next one tries again.
            for pragma in ("locking_mode = NORMAL", _SHARING):
                connection.exec_driver_sql(f"PRAGMA {pragma}").all()
    finally:
        connection.invalidate()  # Whatever happened, no lock goes back to the pool.


def _remove_if_empty(path: Path) -> None:
    """Clear away after a failed first load, unless another has begun to write since."""
    files = [Path(f"{path}{suffix}") for suffix in ("-wal", "-journal", "", "-shm")]
    with (
        suppress(sqlite3.Error, OSError),
        closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as connection,
    ):
        try:
            connection.execute("BEGIN IMMEDIATE")
            empty = not connection.execute("SELECT 1 FROM sqlite_master").fetchone()
        except sqlite3.Error as error:  # Even a lock takes some room on the disk.
            size = sum(file.stat().st_size for file in files[:3] if file.exists())
            empty = "BUSY" not in error.sqlite_errorname and size < 2 * _PAGE
        if empty:
            for file in files:
                file.unlink(missing_ok=True)


def _back_up(path: Path, backup: Path) -> None:
    """Half a copy must never pass for a backup."""
    draft = backup.with_name(f".{backup.name}.part")
    try:
        draft.touch(path.stat().st_mode)
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(draft)) as copy:
            source.backup(copy)
        draft.replace(backup)
    finally:
        draft.unlink(missing_ok=True)


def _migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(assets.MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")
