"""The read-only connections to a SQLite file, each kept for as long as the file stays as it is.

A reader *shares* the file in SQLite's usual way, with locks, if it can. That needs the log and its
index, so one that may not make them reads the file *alone* while there is no log to read. It has no
lock then, and the read fails at its end if the file has changed meanwhile.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from weakref import WeakSet

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, event
from sqlalchemy.exc import DBAPIError

from publisher.catalogue.storage import failures, formats
from publisher.catalogue.storage.files import on_disk, ownership
from publisher.catalogue.storage.files.on_disk import Files

_MOST_KEPT = 8
_DEFAULT_TIMEOUT_SECONDS = 5.0
_PAUSE_SECONDS = 0.02
# What SQLite says while another process is making, recovering or removing the log.
_PASSING_ERRORS = ("SQLITE_BUSY", "SQLITE_READONLY_RECOVERY", "SQLITE_READONLY_CANTINIT")


@dataclass(eq=False)
class _Reader:
    connection: Connection
    files: Files
    """As they were when it was opened."""
    is_alone: bool
    is_in_use: bool = True
    has_noted_owner: bool = False


# SQLite shares a file's index among the connections of a process, so they are all known here.
_all_readers: WeakSet[_Reader] = WeakSet()
_lock = threading.RLock()  # The garbage collector may end an abandoned read while this is held.


class Readers:
    """Lends read-only connections to whichever file has this path at the time."""

    def __init__(self, url: URL, path: Path) -> None:
        self._name = str(path)
        self._path = path.absolute()
        self.engine = _open_engine(url, on_disk.uri(path, alone=False))
        self._engine_alone = _open_engine(url, on_disk.uri(path, alone=True))
        _arguments, options = self.engine.dialect.create_connect_args(url)
        self._timeout = float(options.get("timeout", _DEFAULT_TIMEOUT_SECONDS))
        self._kept: list[_Reader] = []

    @contextmanager
    def reading(self, *, older: bool = False) -> Iterator[Connection]:
        """Yield a connection that sees one state of the catalogue, or raise ChangedError."""
        reader = self._begin()
        try:
            self._prepare(reader, older=older)
            yield reader.connection
        except Exception:
            # If the file was disturbed, that is the true cause.
            self._require_undisturbed(reader, has_failed=True)
            raise
        else:
            self._require_undisturbed(reader, has_failed=False)
        finally:
            self._take_back(reader)

    def close(self) -> None:
        """Close the connections. One that is in use is closed when it comes back."""
        with _lock:
            for reader in self._kept:
                if not reader.is_in_use:
                    reader.connection.close()
            self._kept.clear()

    def _begin(self) -> _Reader:
        """Return a reader in a transaction. Wait a little if the files are locked or changing."""
        deadline = time.monotonic() + self._timeout
        while True:
            files = None
            try:
                with _lock:
                    files = on_disk.look(self._path)
                    return self._begin_now(files)
            except (DBAPIError, failures.ChangedError) as error:
                code = failures.error_code(getattr(error, "orig", error))
                may_pass = (
                    isinstance(error, failures.ChangedError)
                    or code.startswith(_PASSING_ERRORS)
                    or on_disk.look(self._path) != files
                )
                if not may_pass or time.monotonic() > deadline:
                    raise
            except OSError as error:
                raise failures.inaccessible(self._name, error) from error
            time.sleep(_PAUSE_SECONDS)

    def _begin_now(self, files: Files | None) -> _Reader:
        """Close the idle readers of other files or versions, and begin with one that fits."""
        for reader in self._kept:
            if not reader.is_in_use and reader.files != files:
                reader.connection.close()
        self._kept = [reader for reader in self._kept if not reader.connection.closed]
        if files is None:
            raise formats.no_catalogue(self._name)
        idle = [reader for reader in self._kept if not reader.is_in_use]
        reader = idle[0] if idle else self._open(files.path)
        try:
            reader.connection.exec_driver_sql("BEGIN")
            _stamp(reader)  # The first read fixes the state that the transaction sees.
            now = on_disk.look(self._path)
            if now is None or not reader.files.is_same_file(now):
                raise failures.changed(self._name)
        except BaseException:
            reader.connection.close()
            raise
        if not (idle or reader.is_alone):
            reader.files = reader.files._replace(journal=now.journal)  # It may have made the log.
        reader.is_in_use = True
        return reader

    def _open(self, real_path: Path) -> _Reader:
        """Connect to the file: with its journal if that is safe and possible, and else alone."""
        may_write = on_disk.may_write(real_path)
        if may_write:
            with suppress(OSError):  # If the journal stays, it is ignored below.
                ownership.discard_foreign_journal(real_path)
        files = on_disk.look(real_path)
        if files is None:
            raise formats.no_catalogue(self._name)
        is_foreign = ownership.has_foreign_journal(real_path)
        journal = None if is_foreign else files.journal
        is_blocked = _close_outdated(files)
        can_share = may_write or (journal is not None and journal.is_usable)
        is_alone = is_foreign or is_blocked or not can_share
        if is_alone and journal and not journal.is_empty:
            raise failures.changed(self._name) if is_blocked else failures.log_unread(self._name)
        engine = self._engine_alone if is_alone else self.engine
        reader = _Reader(engine.connect(), files, is_alone)
        _all_readers.add(reader)
        self._kept.append(reader)
        return reader

    def _prepare(self, reader: _Reader, *, older: bool) -> None:
        """Check the format of a file that was just opened, and note whose its journal is."""
        formats.require_current_once(reader.connection, self._name, older=older)
        if not (reader.is_alone or reader.has_noted_owner):
            reader.has_noted_owner = True
            if on_disk.may_write(reader.files.path):
                with suppress(OSError):  # A full disk need not stop a page.
                    ownership.note_owner(reader.files, _stamp(reader))

    def _require_undisturbed(self, reader: _Reader, *, has_failed: bool) -> None:
        """Refuse a read that may have seen the pages of two states, or of two catalogues."""
        before = reader.files
        now = on_disk.look(before.path)
        if now is None or not before.is_same_file(now):
            # It went on reading the old file, of which the path can no longer tell us anything.
            is_disturbed = reader.is_alone or has_failed
        elif now.version == before.version:
            is_disturbed = False
        else:
            # Locks protect it from a load, but not from a copy that is written over the file.
            is_disturbed = reader.is_alone or not ownership.is_in_place(before)
        if is_disturbed:
            raise failures.changed(self._name)

    def _take_back(self, reader: _Reader) -> None:
        """End the reader's transaction, and keep it for the next read if it is wanted."""
        with _lock:
            reader.is_in_use = False
            is_wanted = reader in self._kept[:_MOST_KEPT] and not reader.connection.invalidated
            if is_wanted:
                reader.connection.rollback()
            else:
                reader.connection.close()


def make_way_for_writer(files: Files, name: str) -> None:
    """Close this process's connections to a replaced file, whose index a writer would be given."""
    with _lock:
        if _close_outdated(files):
            raise failures.changed(name)


def _close_outdated(files: Files) -> bool:
    """Close the readers that have this file but another journal, or the other way round.

    Return whether any is still in use. Until it ends, no other connection can share the file.
    """
    is_blocked = False
    for reader in list(_all_readers):
        opened = reader.files
        shares_a_journal = opened.journal and not (reader.is_alone or reader.connection.closed)
        if not shares_a_journal or opened.path != files.path:
            continue
        has_this_file = opened.inode == files.inode
        has_this_journal = opened.journal_inode == files.journal_inode
        if has_this_file == has_this_journal:
            continue
        if reader.is_in_use:
            is_blocked = True
        else:
            reader.connection.close()
    return is_blocked


def _stamp(reader: _Reader) -> int:
    return int(reader.connection.exec_driver_sql("PRAGMA user_version").scalar_one())


def _open_engine(url: URL, uri: str) -> Engine:
    engine = create_engine(url, poolclass=NullPool)

    @event.listens_for(engine, "do_connect")
    def open_read_only(_dialect: Any, _record: Any, arguments: list[Any], options: Any) -> None:
        arguments[:] = [uri]
        # Readers does the waiting and begins the transactions, and lends to any thread.
        options.update(uri=True, timeout=0, isolation_level=None, check_same_thread=False)

    return engine
