"""The files of the cache, which are all the state that it has.

    CACHE/site-DIGEST/          one for each graph that is published
        STATE-SEAL.ttl.gz       the dump of one state of the catalogue, with its checksum
        STATE-SEAL.store/       the SPARQL store that was loaded from it
        draft-*                 temporary: being built, or being removed
        lock                    held by the one process that may build

Any of them may be deleted or damaged at any moment, by another process or by hand.
"""

import os
import re
import secrets
import shutil
import sqlite3
import time
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager, suppress
from enum import StrEnum
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from publisher.catalogue.storage.database import Database
from publisher.settings import Settings
from publisher.web.site import Site
from publisher.web.sparql.cache_location import DIGEST_LENGTH, choose_root, digest, possible_roots

_TEMPORARY_PREFIX = "draft-"
_SITE_FOLDERS = "site-" + "[0-9a-f]" * DIGEST_LENGTH
_ABANDONED_AFTER_SECONDS = 600
_COPY_NAME = re.compile(
    r"(?P<load>[0-9]{1,9})-(?P<change>[0-9]{1,18})-(?P<token>\w+)-(?P<withheld>\w+)"
    r"-(?P<seal>\w+)\.(?P<part>.+)"
)


class Part(StrEnum):
    """One of the two things that are built, by the extension of its name."""

    DUMP = "ttl.gz"
    STORE = "store"


class CachedState(NamedTuple):
    """A state of the catalogue, with what it takes to learn what has happened since."""

    load_id: int
    last_change_id: int
    token_digest: str
    withheld_authorities_digest: str

    @property
    def name(self) -> str:
        """The start of the name of each copy of this state."""
        return "-".join(str(value) for value in self)


class Copy(NamedTuple):
    """A dump or a store, and what its name says of it."""

    path: Path
    state: CachedState
    seal: str


class CacheFolder:
    """One site's folder. Sites that publish different graphs can share a cache."""

    def __init__(self, site: Site) -> None:
        self.parts = [Part.DUMP] if site.settings.sparql_endpoint else [Part.DUMP, Part.STORE]
        database = site.database.path.resolve() if site.database.path else site.database.name
        extensions = [part.value for part in self.parts]
        identity = [database, site.publication.digest, extensions, version("pyoxigraph")]
        self._root = choose_root(site.settings, site.database)
        self.path = self._root.path / f"site-{digest(identity)}"

    def create(self) -> None:
        """Make the folder if it is missing, or if a file has taken its place."""
        self._root.create()
        if self.path.is_file():
            self.path.unlink()
        self.path.mkdir(exist_ok=True)

    def temporary_path(self) -> Path:
        """Return a new name, which `sweep` removes if a crash leaves it behind."""
        return self.path / f"{_TEMPORARY_PREFIX}{secrets.token_hex(8)}"

    def copies(self, part: Part) -> list[Copy]:
        """Return the copies of this part, whole or not, that of the latest load first."""
        names = []
        if self._root.is_trusted():
            with suppress(OSError):
                names = os.listdir(self.path)
        copies = []
        for name in names:
            match = _COPY_NAME.fullmatch(name)
            if match and match["part"] == part:
                load_id, change_id = int(match["load"]), int(match["change"])
                state = CachedState(load_id, change_id, match["token"], match["withheld"])
                copies.append(Copy(self.path / name, state, match["seal"]))
        return sorted(copies, key=lambda copy: (copy.state, copy.seal), reverse=True)

    def mark_in_use(self) -> None:
        """Keep other sites from removing the folder as abandoned."""
        os.utime(self.path)

    @contextmanager
    def try_lock(self) -> Iterator[bool]:
        """Yield whether this process holds the lock for the block. It does not wait for it."""
        path = self.path / "lock"
        try:
            lock = _lock(path)
        except sqlite3.Error:
            self.discard(path)  # It is damaged, and holds nothing that is needed.
            lock = _lock(path)
        if lock is None:
            yield False
        else:
            with closing(lock):
                yield True

    def discard(self, path: Path) -> None:
        """Remove a file or a folder. It is renamed first, so that nothing finds half of it."""
        with suppress(OSError):
            _remove(path.rename(self.temporary_path()))

    def sweep(self, kept: Collection[Path]) -> None:
        """Remove the copies that are not kept, what a crash left, and the folders of past sites."""
        for pattern in (f"{_TEMPORARY_PREFIX}*", *[f"*.{part}" for part in Part]):
            for path in list(self.path.glob(pattern)):
                if path not in kept:
                    self.discard(path)
        for folder in self.path.parent.glob(_SITE_FOLDERS):
            unused_seconds = time.time() - folder.stat().st_mtime
            if unused_seconds > _ABANDONED_AFTER_SECONDS and folder != self.path:
                shutil.rmtree(folder, ignore_errors=True)


def clear_caches(settings: Settings, database: Database) -> list[Path]:
    """Remove every site's folder from each place where this catalogue may be cached.

    Return those that could not be removed. A site that is running builds its own again.
    """
    left = []
    for root in possible_roots(settings, database):
        if not root.is_trusted() or not os.path.isdir(root.path):
            continue
        try:
            folders = [path for path in root.path.iterdir() if path.match(_SITE_FOLDERS)]
        except OSError:
            left.append(root.path)
            continue
        for folder in folders:
            left += _remove_site_folder(folder)
    return left


def _remove_site_folder(folder: Path) -> list[Path]:
    """Remove a folder in which a site may be at work. Return what is left of it, if anything."""
    try:
        # Under another name nothing writes to it. If we are killed, it is swept as abandoned.
        renamed = folder.rename(folder.with_name(f"site-{digest(secrets.token_hex())}"))
    except FileNotFoundError:
        return []
    except OSError:
        return [folder]
    with suppress(OSError):
        _remove(renamed)
    return [renamed] if os.path.lexists(renamed) else []


def _lock(path: Path) -> sqlite3.Connection | None:
    """Return a connection that locks this file until it is closed, or None if another has it.

    SQLite's file lock works on every system, and is let go however its holder ends.
    """
    lock = sqlite3.connect(path, timeout=0)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN IMMEDIATE")
    except sqlite3.Error as error:
        lock.close()
        if error.sqlite_errorname != "SQLITE_BUSY":
            raise
        return None
    return lock


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink()
