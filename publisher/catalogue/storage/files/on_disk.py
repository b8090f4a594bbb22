"""What the file system says of a SQLite file and its journal, without opening either."""

import os
from pathlib import Path
from typing import NamedTuple

LOG, LOG_INDEX, ROLLBACK_JOURNAL = "-wal", "-shm", "-journal"


class Version(NamedTuple):
    """Differs after any write to a file."""

    device: int
    size: int
    modified: int
    changed: int


class Journal(NamedTuple):
    inode: int
    is_empty: bool
    is_usable: bool
    """Whether it can be read without making a file. A log cannot if its index is missing."""


class Files(NamedTuple):
    """A catalogue's files at one moment."""

    path: Path
    """With symbolic links followed, since SQLite keeps the journal beside the real file."""
    inode: int
    version: Version
    journal: Journal | None

    @property
    def journal_inode(self) -> int | None:
        return self.journal.inode if self.journal else None

    def is_same_file(self, other: "Files | None") -> bool:
        return other is not None and (other.path, other.inode) == (self.path, self.inode)


def look(path: Path) -> Files | None:
    """Return the files of the catalogue at this path, or None if there is none."""
    real_path = Path(os.path.realpath(path))
    status = _status(real_path)
    if status is None:
        return None
    version = Version(status.st_dev, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    # The journal comes second. If it is empty, the file was whole or its version has changed since.
    return Files(real_path, status.st_ino, version, _journal(real_path))


def beside(path: Path, suffix: str) -> Path:
    """Return the path of the file that has a catalogue's name and then this suffix."""
    return Path(f"{path}{suffix}")


def may_write(path: Path) -> bool:
    """Tell whether this process may write to the file, and make and remove others beside it."""
    as_effective_user = os.access in os.supports_effective_ids
    places = (path, path.parent)
    return all(os.access(place, os.W_OK, effective_ids=as_effective_user) for place in places)


def uri(path: Path, *, alone: bool) -> str:
    """Return the URI that opens a file read-only.

    With `alone`, SQLite takes no lock, makes no file and ignores the journal. Nor does it notice
    if the file changes, so the caller must.
    """
    return f"{path.absolute().as_uri()}?mode=ro{'&immutable=1' if alone else ''}"


def _journal(path: Path) -> Journal | None:
    log = _status(beside(path, LOG))
    if log:
        has_index = _status(beside(path, LOG_INDEX)) is not None
        return Journal(log.st_ino, is_empty=log.st_size == 0, is_usable=has_index)
    rollback_journal = _status(beside(path, ROLLBACK_JOURNAL))
    if rollback_journal:
        is_empty = rollback_journal.st_size == 0
        return Journal(rollback_journal.st_ino, is_empty=is_empty, is_usable=True)
    return None


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
