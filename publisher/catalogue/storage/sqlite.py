"""What a SQLite file needs: its journal, its lock, its backup, and its removal after a failure."""

import glob
import logging
import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, event
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from publisher.catalogue.storage import failures, formats
from publisher.catalogue.storage.files import on_disk, ownership, readers
from publisher.catalogue.storage.files.on_disk import LOG, LOG_INDEX, ROLLBACK_JOURNAL, Files

_PAGE_SIZE = 16384
_WRITER_PRAGMAS = (
    f"page_size = {_PAGE_SIZE}",
    "journal_size_limit = 67108864",  # 64 MB
    "cache_size = -262144",  # 256 MB
)
# With this journal, readers go on while a load writes.
_WRITE_AHEAD_LOG = "PRAGMA journal_mode = WAL"
# Longer than any page takes. A dump may take minutes, and an export into a pipe for ever.
_WAIT_FOR_READERS_SECONDS = 10.0
_CHECKPOINT_TIMEOUT_MILLISECONDS = 100
_LARGEST_STAMP = 2**31 - 1
_log = logging.getLogger("publisher")


def open_engine(url: URL, path: Path) -> Engine:
    """Return the engine that can write. It keeps no connection, so none outlives its file."""
    engine = create_engine(url, poolclass=NullPool)
    absolute_path = path.absolute()

    # By now SQLite has opened the file, but has not looked for its journal.
    @event.listens_for(engine, "connect", insert=True)
    def prepare(connection: sqlite3.Connection, _: Any) -> None:
        connection.isolation_level = None  # Transactions are left to us.
        try:
            _discard_foreign_journal(absolute_path)
        except OSError as error:
            raise failures.inaccessible(str(path), error) from error
        files = on_disk.look(absolute_path)
        if files:
            readers.make_way_for_writer(files, str(path))

    return engine


@contextmanager
def writing(engine: Engine, path: Path) -> Iterator[Connection]:
    """Yield a connection that holds the writer's lock, and commit if the block ends well."""
    existing = on_disk.look(path)
    try:
        with (
            engine.connect() as connection,
            _transaction(connection, path, opened=existing or on_disk.look(path)),
        ):
            yield connection
    finally:
        # If it was the last to leave, SQLite has removed the journal, and the note can go too.
        with suppress(OSError):
            _discard_foreign_journal(path)


def remove_if_empty(path: Path) -> None:
    """Remove the files of a failed first load, unless another has begun to write since."""
    data_files = [on_disk.beside(path, LOG), on_disk.beside(path, ROLLBACK_JOURNAL), path]
    other_files = [on_disk.beside(path, LOG_INDEX), on_disk.beside(path, ownership.NOTE)]
    with (
        suppress(sqlite3.Error, OSError),
        closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as connection,
    ):
        try:
            connection.execute("BEGIN IMMEDIATE")
            empty = not connection.execute("SELECT 1 FROM sqlite_master").fetchone()
        except sqlite3.Error as error:  # Even a lock takes some room on the disk.
            size = sum(file.stat().st_size for file in data_files if file.exists())
            empty = "BUSY" not in error.sqlite_errorname and size < 2 * _PAGE_SIZE
        if empty:
            for file in (*data_files, *other_files):
                file.unlink(missing_ok=True)


def back_up(path: Path, format: str) -> Path:
    """Copy the database, under a temporary name so that half a copy never passes for a backup."""
    backup = path.with_name(f"{path.name}.{format}.backup")
    partial = backup.with_name(f".{backup.name}.part")
    try:
        partial.touch(path.stat().st_mode)
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(partial)) as copy:
            source.backup(copy)
        partial.replace(backup)
    finally:
        partial.unlink(missing_ok=True)
    return backup


def backups_beside(path: Path | None) -> list[Path]:
    """Return the backups that upgrades have left beside a SQLite file, whole or not."""
    if path is None:
        return []
    name = glob.escape(path.name)
    whole = path.parent.glob(f"{name}.*.backup")
    partial = path.parent.glob(f".{name}.*.backup.part")
    return sorted([*whole, *partial])


@contextmanager
def _transaction(connection: Connection, path: Path, *, opened: Files | None) -> Iterator[None]:
    """Take the lock and stamp the file. After the block, commit and empty the log."""
    # Look before changing the journal of a file that may not be ours.
    is_new = formats.read_format(connection, str(path)) is None
    for pragma in _WRITER_PRAGMAS:
        connection.exec_driver_sql(f"PRAGMA {pragma}")
    # A first load has nothing to show to readers, and the log would have it write each page twice.
    if not is_new:
        connection.exec_driver_sql(_WRITE_AHEAD_LOG)
    connection.exec_driver_sql("BEGIN IMMEDIATE")
    files = on_disk.look(path)
    # A first load may have failed meanwhile, and removed the file that we opened.
    if files is None or not files.is_same_file(opened):
        raise failures.busy(str(path))
    if files.version.size == 0:
        # SQLite has removed the log of any earlier file of this name, but not the log's index.
        on_disk.beside(files.path, LOG_INDEX).unlink(missing_ok=True)
    stamp = _stamp_anew(connection, files)
    try:
        yield
    except BaseException:
        if not is_new:
            _roll_back(connection, files)
        raise
    if not ownership.is_in_place(files):
        raise failures.changed(str(path))
    if is_new:
        _commit_and_start_log(connection)
    else:
        connection.commit()
        _move_log_into_file(connection, files, stamp)


def _discard_foreign_journal(path: Path) -> None:
    files = on_disk.look(path)
    if files and on_disk.may_write(files.path):
        ownership.discard_foreign_journal(files.path)


def _stamp_anew(connection: Connection, files: Files) -> int:
    """Give the file a new stamp within the transaction, and return it."""
    stamp = connection.exec_driver_sql("PRAGMA user_version").scalar_one()
    next_stamp = 1 + secrets.randbelow(_LARGEST_STAMP)
    connection.exec_driver_sql(f"PRAGMA user_version = {next_stamp}")
    try:
        ownership.note_owner(files, stamp, next_stamp)
    except OSError as error:
        raise failures.inaccessible(str(files.path), error) from error
    return next_stamp


def _roll_back(connection: Connection, files: Files) -> None:
    """Undo a write, and free the room that it took in the log if no reader is in the way."""
    with suppress(SQLAlchemyError, OSError):  # The caller has a better error to give.
        connection.rollback()
        if ownership.is_in_place(files):
            checkpoint(connection)


def _move_log_into_file(connection: Connection, files: Files, stamp: int) -> None:
    """Leave an empty log, so that the file alone is the catalogue. No reader will do it for us."""
    deadline = time.monotonic() + _WAIT_FOR_READERS_SECONDS
    with suppress(DBAPIError, OSError):  # The change is committed, whatever happens here.
        while ownership.is_in_place(files) and time.monotonic() < deadline:
            if checkpoint(connection):
                with suppress(OSError):
                    ownership.forget_stamps_before(files.path, stamp)
                return
            time.sleep(_CHECKPOINT_TIMEOUT_MILLISECONDS / 1000)  # It may have failed at once.
    _log.warning(
        "Warning: %s is still being read as it was, or its disk is full, so this change stays in "
        "its -wal file until the next load or `publisher upgrade`. Keep the two together.",
        files.path,
    )


def checkpoint(
    connection: Connection, timeout_milliseconds: int = _CHECKPOINT_TIMEOUT_MILLISECONDS
) -> bool:
    """Copy the log into the file and empty it. Return False if a reader still needs either."""
    # One long wait would be for one of SQLite's read locks, which a busy site never lets go of.
    connection.exec_driver_sql(f"PRAGMA busy_timeout = {timeout_milliseconds}").all()
    # A read marks the new state in the index. Readers that cannot write there take the latest
    # mark, and without this one they would keep an old mark locked for as long as they overlap.
    connection.exec_driver_sql("PRAGMA user_version").all()
    outcome = connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").one()
    return not outcome.busy


def _commit_and_start_log(connection: Connection) -> None:
    """Commit a first load, and change to the write-ahead log before any reader can prevent it."""
    connection.exec_driver_sql("PRAGMA locking_mode = EXCLUSIVE").all()
    try:
        connection.commit()
        with suppress(DBAPIError):  # The load is kept even so, and the next one tries again.
            connection.exec_driver_sql("PRAGMA locking_mode = NORMAL").all()
            connection.exec_driver_sql(_WRITE_AHEAD_LOG).all()
    finally:
        connection.invalidate()  # Whatever happened, the exclusive lock goes at once.
