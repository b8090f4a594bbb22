"""The dump and the SPARQL store, kept in step with the catalogue in a folder that is expendable.

    CACHE/site-DIGEST/STATE.ttl.gz, STATE.store/, draft-*/, lock

The folder is all the state there is. Each site process watches the catalogue, and the one that
gets the lock builds. Until it has done, requests get the generation before.
"""

import hashlib
import logging
import os
import secrets
import shutil
import sqlite3
import threading
import time
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Literal, cast

from flask import current_app
from flask_babel import gettext
from sqlalchemy import select
from werkzeug.exceptions import ServiceUnavailable

from publisher.catalogue import schema
from publisher.errors import CatalogueError, PublisherError
from publisher.web.children import Child
from publisher.web.site import Site

Part = Literal["ttl.gz", "store"]
# In seconds.
PATIENCE = 10.0
FIRST_RETRY, _LAST_RETRY = 5.0, 900.0
_LOOK, _GLANCE = 1.0, 0.05
_ABANDONED = 600
_log = logging.getLogger("publisher")


class Cache:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._parts: list[Part] = ["ttl.gz"]
        if not site.settings.sparql_endpoint:
            self._parts.append("store")
        # Sites that would publish different graphs can share a cache, each in its own folder.
        database = site.database.path.resolve() if site.database.path else site.database.name
        identity = [database, site.publication.digest, self._parts, version("pyoxigraph")]
        self.folder = _root(site) / f"site-{_digest(identity)}"
        self._starting, self._closed = threading.Lock(), threading.Event()
        self._watcher: threading.Thread | None = None
        self._waiting = threading.Semaphore(8)
        self._failing = False

    def start(self) -> None:
        """Not done on creation, since a server may fork after that and a thread would be lost."""
        with self._starting:
            if not self._watcher:
                self._watcher = threading.Thread(target=self._watch, name="cache", daemon=True)
                self._watcher.start()

    def close(self) -> None:
        self._closed.set()
        if self._watcher:
            self._watcher.join(5)

    def newest(self, part: Part) -> Path | None:
        self.start()
        dated = []
        with suppress(OSError):
            for path in self.folder.glob(f"*.{part}"):
                with suppress(OSError):
                    dated.append((path.stat().st_mtime_ns, path))
        return max(dated)[1] if dated else None

    def require(self, part: Part) -> Path:
        """The newest generation. A few requests may wait for the first; pages need the rest."""
        path = self.newest(part)
        if not path and self._state() and self._waiting.acquire(blocking=False):
            deadline = time.monotonic() + PATIENCE
            while not (path or self._failing or self._closed.wait(_GLANCE)):
                if time.monotonic() > deadline:
                    break
                path = self.newest(part)
            self._waiting.release()
        if path:
            return path
        if self._failing:
            cause = gettext("The data could not be prepared. The server’s log gives the cause.")
            raise ServiceUnavailable(cause, retry_after=60)
        cause = gettext("The data is being prepared. Try again in a moment.")
        raise ServiceUnavailable(cause, retry_after=10)

    def discard(self, path: Path) -> None:
        """Renamed first, so that nothing finds half of it."""
        with suppress(OSError):
            path = path.rename(path.with_name(f"draft-{secrets.token_hex(8)}"))
            shutil.rmtree(path) if path.is_dir() else path.unlink()

    def _state(self) -> str:
        with self._site.database.read() as connection:
            newest = select(schema.load.c.token).order_by(schema.load.c.id.desc()).limit(1)
            return _digest(connection.scalar(newest))

    def _watch(self) -> None:
        retry = FIRST_RETRY
        while not self._closed.is_set():
            try:
                self._refresh()
            except (PublisherError, OSError, sqlite3.Error) as error:
                advice = "" if isinstance(error, PublisherError) else " See the setting cache."
                if isinstance(error, CatalogueError):
                    retry = min(retry, 60)  # It costs little to see if the database is back.
                _log.error(
                    "%s: the dump or the SPARQL store cannot be built: %s.%s Next try in %d s.",
                    *(self.folder, str(error).rstrip("."), advice, retry),
                )
                self._failing = True
                self._closed.wait(retry)
                self._failing, retry = False, min(2 * retry, _LAST_RETRY)
            else:
                retry = FIRST_RETRY
                self._closed.wait(_LOOK)

    def _refresh(self) -> None:
        self._state()  # Where there is no catalogue, leave no folder.
        with suppress(FileNotFoundError):  # It is being thrown away just now.
            self.folder.mkdir(parents=True, exist_ok=True)
            os.utime(self.folder)
            with closing(sqlite3.connect(self.folder / "lock", timeout=0)) as lock:
                if _acquire(lock):
                    state = self._state()
                    wanted = [self.folder / f"{state}.{part}" for part in self._parts]
                    if not all(path.exists() for path in wanted):
                        self._sweep(wanted)
                        self._build(*wanted)
                    self._sweep(wanted)

    def _build(self, dump: Path, store: Path | None = None) -> None:
        draft = self.folder / f"draft-{secrets.token_hex(8)}"
        draft.mkdir()
        missing = store if store and not store.exists() else None
        try:
            with closing(Child(Path(__file__).with_name("builder.py"))) as builder:
                builder.send((self._site.settings.db, self._site.publication, draft, dump, missing))
                while builder.status is None:
                    if self._closed.wait(_GLANCE) or not draft.exists():
                        return
                    os.utime(self.folder)
                if builder.status and draft.exists():
                    cause = builder.output.read().decode(errors="replace").strip()
                    raise PublisherError(cause or f"its process ended with status {builder.status}")
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def _sweep(self, wanted: list[Path]) -> None:
        """Removes what has been replaced, what a crash left, and the folders of sites long gone."""
        old = list(self.folder.glob("draft-*"))
        for part, path in zip(self._parts, wanted, strict=True):
            if path.exists():
                old += [other for other in self.folder.glob(f"*.{part}") if other != path]
        for path in old:
            self.discard(path)
        for folder in self.folder.parent.glob("site-" + "[0-9a-f]" * 16):
            if time.time() - folder.stat().st_mtime > _ABANDONED and folder != self.folder:
                shutil.rmtree(folder, ignore_errors=True)


def current() -> Cache:
    return cast(Cache, current_app.extensions["cache"])


def _root(site: Site) -> Path:
    if site.settings.cache:
        return Path(site.settings.cache).expanduser().resolve()
    if (path := site.database.path) and os.access(path.parent, os.W_OK):
        return path.with_name(f"{path.name}.cache").resolve()
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(home, "unimarc-publisher", _digest(site.database.name)).resolve()


def _acquire(lock: sqlite3.Connection) -> bool:
    """SQLite's file lock works on every system, and is let go however its holder ends."""
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_BUSY":
            raise
        return False
    return True


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
