"""Files that are written under a temporary name, and cleared away even if their process is killed.

A process locks its temporary file, and the system lets go of the lock however the process ends.
So whoever next writes in that folder can tell an abandoned file from one that is being written.
"""

import os
import re
import secrets
import stat
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

_NAME = re.compile(r"\..*\.publisher-[0-9a-f]{8}\.part", re.DOTALL)
# With so many characters of the final name, the temporary one is short enough on any system.
_NAME_CHARACTERS_KEPT = 50
# Windows must close a file to rename it, and for that moment the file looks abandoned.
_WINDOWS_GRACE_SECONDS = 60


class PartialFile:
    """A new file beside `final`. Closing it removes it, unless `finish` has put it in place."""

    def __init__(self, final: Path) -> None:
        self._final = final
        remove_abandoned(final)
        self._path, self.stream = _create_locked(final)

    def finish(self) -> None:
        """Write the file to the disk, and put it in the place and under the mode of `final`."""
        self.stream.flush()
        os.fsync(self.stream.fileno())
        if self._final.exists():
            self._path.chmod(self._final.stat().st_mode)
        if sys.platform == "win32":
            self.stream.close()
        self._path.replace(self._final)

    def close(self) -> None:
        """Close the file, and remove it if it was not finished."""
        with suppress(OSError):  # What cannot be flushed now is not wanted.
            self.stream.close()
        self._path.unlink(missing_ok=True)


def remove_abandoned(final: Path) -> None:
    """Remove the temporary files that killed runs have left in the folder of `final`.

    They may have been meant for any name, since a nightly export often has the date in its own.
    """
    # Version 0.1 did not mark its files as ours, so only those for this very name are taken.
    unmarked_name = re.compile(rf"\.{re.escape(final.name)}\.[0-9a-f]{{8}}\.part")
    try:
        names = os.listdir(final.parent)
    except OSError:
        return  # A folder may take files without letting them be listed.
    for name in names:
        if _NAME.fullmatch(name) or unmarked_name.fullmatch(name):
            with suppress(OSError):  # It is in use, or is another user's.
                _remove_unless_in_use(final.with_name(name))


def _create_locked(final: Path) -> tuple[Path, BinaryIO]:
    """Create and lock a temporary file for `final`. Return its path and its stream."""
    while True:
        name = f".{final.name[:_NAME_CHARACTERS_KEPT]}.publisher-{secrets.token_hex(4)}.part"
        path = final.with_name(name)
        stream = path.open("xb")
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # On a disk that has no locks, nothing is taken for abandoned.
                fcntl.flock(stream, fcntl.LOCK_EX)
        # Another run may have removed it in the instant before it was locked.
        if path.exists():
            return path, stream
        stream.close()


def _remove_unless_in_use(path: Path) -> None:
    """Remove a temporary file, or raise OSError if its process is still writing it."""
    status = path.lstat()
    if not stat.S_ISREG(status.st_mode):
        return
    if sys.platform == "win32":
        if time.time() - status.st_mtime > _WINDOWS_GRACE_SECONDS:
            path.unlink()  # Windows refuses to remove a file that is open.
    else:
        import fcntl

        with path.open("rb") as stream:
            fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
            path.unlink()
