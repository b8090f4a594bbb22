"""Keeps the journal of one file from being applied to another that has taken its name.

SQLite pairs a file with its journal by name alone. So whoever opens a journal notes, in the file
`-owner`, which file it is for, and whoever comes next checks that note first.

The note has the file's inode, which `mv` changes, and its stamp, which `cp` changes. A stamp is a
random number that each write puts in the file's header, as `user_version`.
"""

import json
import os
import sqlite3
import stat
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from publisher.catalogue.storage.files import on_disk
from publisher.catalogue.storage.files.on_disk import LOG, LOG_INDEX, ROLLBACK_JOURNAL, Files

if sys.platform != "win32":
    import fcntl

NOTE = "-owner"
_NO_STAMP = 0


class _Owner(NamedTuple):
    """The file that a journal was made for."""

    journal_inode: int
    inode: int
    stamps: list[int]
    """Oldest first. The header has one of them, by how much of the log has reached the file."""


def has_foreign_journal(path: Path) -> bool:
    """Tell whether the journal beside this file was made for another."""
    with _locked_note(path) as note:
        return note is not None and _is_foreign(_read(note), on_disk.look(path))


def is_in_place(opened: Files) -> bool:
    """Tell whether a file and a journal that were opened together are still those of that name."""
    now = on_disk.look(opened.path)
    if now is None or not opened.is_same_file(now):
        return False
    if opened.journal and now.journal_inode != opened.journal_inode:
        return False
    return not has_foreign_journal(opened.path)


def discard_foreign_journal(path: Path) -> None:
    """Remove a journal that was made for another file, and a note whose journal has gone.

    Those who still read the other file have its journal open, and lose nothing.
    """
    with _locked_note(path) as note:
        files = on_disk.look(path)
        if note is None or files is None:
            return
        owner = _read(note)
        if _is_foreign(owner, files):
            # In this order, the note holds until the last of the others has gone.
            for suffix in (LOG_INDEX, ROLLBACK_JOURNAL, LOG, NOTE):
                on_disk.beside(path, suffix).unlink(missing_ok=True)
        elif owner is None or owner.journal_inode != files.journal_inode:
            on_disk.beside(path, NOTE).unlink(missing_ok=True)


def note_owner(files: Files, stamp: int, next_stamp: int | None = None) -> None:
    """Note that the journal is for this file, in which the caller's transaction saw `stamp`.

    A writer also gives the stamp that it will commit. It is on disk when this returns.
    """
    if files.journal is None:
        return
    with _locked_note(files.path, create=True) as note:
        now = on_disk.look(files.path)
        if note is None or now is None or now.journal_inode != files.journal.inode:
            return
        noted = owner = _read(note)
        if owner is None or owner.journal_inode != files.journal.inode:
            in_header = _stamp_in_header(files.path)
            stamps = [stamp] if in_header in (None, stamp) else [in_header, stamp]
            owner = _Owner(files.journal.inode, files.inode, stamps)
        if next_stamp is not None:
            owner = owner._replace(stamps=[*owner.stamps, next_stamp])
        if owner != noted:
            _write(note, owner)


def forget_stamps_before(path: Path, stamp: int) -> None:
    """Note that the file has reached this stamp, so that an earlier copy counts as another file."""
    with _locked_note(path, create=True) as note:
        owner = _read(note) if note else None
        # The next writer may have added its own stamp already.
        if note and owner and stamp in owner.stamps:
            _write(note, owner._replace(stamps=owner.stamps[owner.stamps.index(stamp) :]))


def _is_foreign(owner: _Owner | None, files: Files | None) -> bool:
    """Tell whether the note proves the journal to be another file's. In doubt, it is not."""
    # A folder that was copied whole has new inodes throughout, and its journal is its own.
    if owner is None or files is None or owner.journal_inode != files.journal_inode:
        return False
    if owner.inode != files.inode:
        return True
    stamp = _stamp_in_header(files.path)
    return stamp is not None and stamp not in owner.stamps


def _stamp_in_header(path: Path) -> int | None:
    """Return the stamp in the file itself, whatever its log says, or None if it is unreadable."""
    try:
        with closing(sqlite3.connect(on_disk.uri(path, alone=True), uri=True)) as connection:
            # Lets SQLite read a header whose pages a checkpoint or a copy has yet to write.
            connection.execute("PRAGMA writable_schema = ON")
            return int(connection.execute("PRAGMA user_version").fetchone()[0])
    except sqlite3.Error as error:
        # A first load writes the header last.
        return _NO_STAMP if error.sqlite_errorname == "SQLITE_NOTADB" else None


@contextmanager
def _locked_note(path: Path, *, create: bool = False) -> Iterator[BinaryIO | None]:
    """Yield the note, which no other process can use meanwhile, or None if there is none.

    Only with `create` can it be written.
    """
    if sys.platform == "win32":  # There, a file that is open cannot be moved or removed.
        yield None
        return
    note_path = on_disk.beside(path, NOTE)
    flags = os.O_RDWR | os.O_CREAT if create else os.O_RDONLY
    while True:
        try:
            descriptor = os.open(note_path, flags, 0o644)
        except FileNotFoundError:
            yield None
            return
        with open(descriptor, "r+b" if create else "rb") as note:
            fcntl.flock(note, fcntl.LOCK_EX)
            if os.fstat(descriptor).st_nlink == 0:
                continue  # The process that had the lock has removed it.
            if create:
                _give_same_access(descriptor, path)
            yield note
            return


def _give_same_access(descriptor: int, path: Path) -> None:
    """Let those who can use the catalogue use the note, as SQLite does for the journal."""
    with suppress(OSError):  # Only the note's owner may do the first, and only root the second.
        status = path.stat()
        os.fchmod(descriptor, stat.S_IMODE(status.st_mode))
        os.fchown(descriptor, status.st_uid, status.st_gid)


def _read(note: BinaryIO) -> _Owner | None:
    """Return what the note says, or None if it is new or a crash has cut it short."""
    try:
        return _Owner(**json.load(note))
    except (ValueError, TypeError):
        return None


def _write(note: BinaryIO, owner: _Owner) -> None:
    note.seek(0)
    note.truncate()
    note.write(json.dumps(owner._asdict()).encode())
    note.flush()
    os.fsync(note.fileno())
