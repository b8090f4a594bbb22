"""The checksum by which a cached dump or store is known to be just as it was built."""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

_SEAL_LENGTH = 16
# A store's tables are too large to read at each start, and Oxigraph checks each block that it
# reads from them. It is its small files, which list the tables, whose damage could pass unseen.
_TABLE_SUFFIX = ".sst"
# These hold no data, and a store may touch them whenever it is opened.
_UNSEALED_NAMES = ("LOCK", "LOG")


class FileStatus(NamedTuple):
    """What the system says of a file without reading it. Any write changes some of it."""

    path: str
    inode: int
    size: int
    modified: int
    changed: int


def statuses(path: Path) -> tuple[FileStatus, ...]:
    """Return the status of a dump, or that of each file of a store."""
    files = [str(path)]
    if path.is_dir():
        names = [name for name in os.listdir(path) if not name.startswith(_UNSEALED_NAMES)]
        files = [os.path.join(path, name) for name in sorted(names)]
    listed = []
    for file in files:
        status = os.stat(file)
        listed.append(
            FileStatus(file, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        )
    return tuple(listed)


def seal(path: Path) -> str:
    """Return the checksum of a dump or a store. Renaming it does not change that."""
    checksum = hashlib.sha256()
    for file in statuses(path):
        checksum.update(os.fsencode(os.path.relpath(file.path, path)))
        if file.path.endswith(_TABLE_SUFFIX):
            checksum.update(f" {file.size} {file.modified} ".encode())
        else:
            with open(file.path, "rb") as stream:
                checksum.update(hashlib.file_digest(stream, "sha256").digest())
    return checksum.hexdigest()[:_SEAL_LENGTH]
