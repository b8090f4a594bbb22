"""Where a catalogue's cache is kept."""

import hashlib
import os
import stat
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from publisher.catalogue.storage.database import Database
from publisher.settings import Settings

DIGEST_LENGTH = 16
_PRODUCT = "unimarc-publisher"
_OWNER_ONLY = 0o700


class CacheRoot(NamedTuple):
    """A folder that holds, or may hold, a folder for each site."""

    path: Path
    is_among_strangers: bool = False
    """It is in the system's temporary folder, where any user could have taken its name."""

    def create(self) -> None:
        """Make the folder if it is missing."""
        if not self.is_among_strangers:
            self.path.mkdir(parents=True, exist_ok=True)
            return
        self.path.mkdir(mode=_OWNER_ONLY, exist_ok=True)
        if not self.is_trusted():
            raise PermissionError(f"{self.path} is not a folder of this user's alone")

    def is_trusted(self) -> bool:
        """Tell whether no stranger can have put anything in the folder."""
        # On Windows each user has a temporary folder of their own.
        if sys.platform == "win32" or not self.is_among_strangers:
            return True
        try:
            status = self.path.lstat()
        except OSError:
            return False
        is_private = not status.st_mode & (stat.S_IRWXG | stat.S_IRWXO)
        return stat.S_ISDIR(status.st_mode) and status.st_uid == os.geteuid() and is_private


def choose_root(settings: Settings, database: Database) -> CacheRoot:
    """Return the folder of the setting, or else the first default one that can be written."""
    if settings.cache:
        return _named_root(settings)
    roots = _default_roots(database)
    return next((root for root in roots if _can_be_written(root.path)), roots[-1])


def possible_roots(settings: Settings, database: Database) -> list[CacheRoot]:
    """Return every folder in which this user's sites may have cached the catalogue."""
    roots = [_named_root(settings)] if settings.cache else []
    roots += _default_roots(database)
    if database.path:
        roots.append(_beside(database.path.resolve()))
    # Version 0.1 named the folder after the setting db as it was spelt.
    roots.append(_in_user_cache(digest(database.name)))
    return list(dict.fromkeys(roots))


def digest(value: object) -> str:
    """Return a name for a file or a folder that stands for this value."""
    return hashlib.sha256(repr(value).encode()).hexdigest()[:DIGEST_LENGTH]


def _default_roots(database: Database) -> list[CacheRoot]:
    """Return the places for a cache that no setting names, the best first."""
    if database.path:
        roots = [_beside(database.path)]
        name = digest(str(database.path.resolve()))
    else:
        # The role is left out: the site often reads under another than the one that purges.
        url = database.engine.url
        roots = []
        name = digest([url.host, url.port, url.database, url.query.get("host")])
    roots.append(_in_user_cache(name))
    with suppress(FileNotFoundError):  # The system has no temporary folder that can be written.
        user = "" if sys.platform == "win32" else f"-{os.geteuid()}"
        temporary = Path(tempfile.gettempdir(), f"{_PRODUCT}{user}-{name}")
        roots.append(CacheRoot(temporary, is_among_strangers=True))
    return roots


def _named_root(settings: Settings) -> CacheRoot:
    return CacheRoot(Path(settings.cache).expanduser().resolve())


def _beside(file: Path) -> CacheRoot:
    return CacheRoot(file.with_name(f"{file.name}.cache").resolve())


def _in_user_cache(name: str) -> CacheRoot:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return CacheRoot(Path(user_cache, _PRODUCT, name).resolve())


def _can_be_written(folder: Path) -> bool:
    """Tell whether files can be made in a folder, or in the nearest one above it that exists."""
    nearest = next((path for path in (folder, *folder.parents) if os.path.exists(path)), folder)
    if sys.platform != "win32":
        return os.path.isdir(nearest) and os.access(nearest, os.W_OK | os.X_OK)
    # Windows calls every folder writable, so the only way to know is to try.
    probe = nearest / f".{_PRODUCT}-{os.getpid()}"
    try:
        probe.mkdir(exist_ok=True)
        probe.rmdir()
    except OSError:
        return False
    return True
