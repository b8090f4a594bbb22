"""Keeps the dump and the SPARQL store in step with the catalogue.

Each site process watches the catalogue, and after a load the one that gets the lock builds both
again. Until it has done, requests get those that were built before, if `vetting` passes them.
"""

import logging
import shutil
import sqlite3
import threading
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import cast

from flask import current_app
from flask_babel import gettext
from werkzeug.exceptions import ServiceUnavailable

from publisher.errors import CatalogueError, PublisherError
from publisher.processes.child import Child
from publisher.web.site import Site
from publisher.web.sparql.cache_folder import CachedState, CacheFolder, Copy, Part
from publisher.web.sparql.vetting import Vetting

__all__ = ["Cache", "Part", "current"]

# Only a few requests may wait for a build, since pages need the server's other threads.
_MAX_WAITING_REQUESTS = 8
_MAX_WAIT_SECONDS = 10.0
# How often the catalogue is looked at, and how often a build that is under way.
_WATCH_SECONDS = 1.0
_POLL_SECONDS = 0.05
# The pause after a failure doubles. It costs little to see if a database is back, so less then.
_FIRST_RETRY_SECONDS = 5.0
_MAX_RETRY_SECONDS = 900.0
_MAX_DATABASE_RETRY_SECONDS = 60.0
_BUILDER_SCRIPT = Path(__file__).with_name("builder.py")
_log = logging.getLogger("publisher")


class Cache:
    """Gives requests the newest dump or store, while a thread has new ones built."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self.folder = CacheFolder(site)
        self._vetting = Vetting(site.database)
        self._starting = threading.Lock()
        self._closed = threading.Event()
        self._watcher: threading.Thread | None = None
        self._waiting = threading.Semaphore(_MAX_WAITING_REQUESTS)
        self._failing = False

    def start(self) -> None:
        """Start watching the catalogue, if that has not begun.

        It is not done on creation, since a server may fork after that, and lose the thread.
        """
        with self._starting:
            if not self._watcher:
                self._watcher = threading.Thread(target=self._watch, name="cache", daemon=True)
                self._watcher.start()

    def close(self) -> None:
        """Stop watching, and end any build that is under way."""
        self._closed.set()
        if self._watcher:
            self._watcher.join(5)

    def newest(self, part: Part) -> Path | None:
        """Return the newest dump or store that may be served, or None if there is none."""
        self.start()
        for copy in self.folder.copies(part):
            if self._vetting.may_be_shown(copy.state) and self._vetting.is_whole(part, copy):
                return copy.path
        return None

    def require(self, part: Part) -> Path:
        """Return the newest dump or store. If there is none, wait a little, then answer 503."""
        path = self.newest(part) or self._wait_for(part)
        if path:
            return path
        if self._failing:
            cause = gettext("The data could not be prepared. The server’s log gives the cause.")
            raise ServiceUnavailable(cause, retry_after=60)
        cause = gettext("The data is being prepared. Try again in a moment.")
        raise ServiceUnavailable(cause, retry_after=10)

    def discard(self, path: Path) -> None:
        """Remove a damaged dump or store, so that it is built again."""
        self.folder.discard(path)

    def _wait_for(self, part: Part) -> Path | None:
        self._vetting.current_state()  # Fails at once if there is no catalogue to build from.
        if not self._waiting.acquire(blocking=False):
            return None
        try:
            deadline = time.monotonic() + _MAX_WAIT_SECONDS
            while not self._failing:
                if self._closed.wait(_POLL_SECONDS) or time.monotonic() > deadline:
                    break
                path = self.newest(part)
                if path:
                    return path
            return None
        finally:
            self._waiting.release()

    def _watch(self) -> None:
        """Refresh the cache until the site closes, with a longer pause after each failure."""
        pause = _FIRST_RETRY_SECONDS
        while not self._closed.is_set():
            try:
                self._refresh()
            except (PublisherError, OSError, sqlite3.Error) as error:
                if isinstance(error, CatalogueError):
                    pause = min(pause, _MAX_DATABASE_RETRY_SECONDS)
                self._log_failure(error, pause)
                self._failing = True
                self._closed.wait(pause)
                self._failing = False
                pause = min(2 * pause, _MAX_RETRY_SECONDS)
            else:
                pause = _FIRST_RETRY_SECONDS
                self._closed.wait(_WATCH_SECONDS)

    def _log_failure(self, error: Exception, pause: float) -> None:
        cause = str(error).rstrip(".")
        advice = "" if isinstance(error, PublisherError) else " See the setting cache."
        message = "%s: the dump or the SPARQL store cannot be built: %s.%s Next try in %d s."
        _log.error(message, self.folder.path, cause, advice, pause)

    def _refresh(self) -> None:
        """Build what the catalogue's state lacks, unless another process holds the lock."""
        self._vetting.current_state()  # With no catalogue this fails, before a folder is made.
        with suppress(FileNotFoundError):  # The folder is being thrown away just now.
            self.folder.create()
            self.folder.mark_in_use()
            with self.folder.try_lock() as acquired:
                if not acquired:
                    return
                kept = self._sweep()
                state = self._vetting.current_state()
                up_to_date = {part: copy.path for part, copy in kept.items() if copy.state == state}
                if len(up_to_date) < len(self.folder.parts):
                    self._build(state, up_to_date)
                    self._sweep()

    def _sweep(self) -> dict[Part, Copy]:
        """Remove all but the newest copy of each part that may be served, and return those."""
        kept = {}
        for part in self.folder.parts:
            for copy in self.folder.copies(part):
                if not self._vetting.may_be_shown(copy.state):
                    continue
                if self._vetting.is_whole(part, copy):
                    kept[part] = copy
                    break
                if copy.path.exists():
                    _log.error("%s is damaged, and will be built again.", copy.path)
        self.folder.sweep([copy.path for copy in kept.values()])
        return kept

    def _build(self, state: CachedState, up_to_date: dict[Part, Path]) -> None:
        """Have the builder make the parts of this state that are not yet up to date."""
        temporary_folder = self.folder.temporary_path()
        temporary_folder.mkdir()
        arguments = {
            "db": self._site.settings.db,
            "publication": self._site.publication,
            "temporary_folder": temporary_folder,
            "state_name": state.name,
            "dump": up_to_date.get(Part.DUMP),
            "with_store": Part.STORE in self.folder.parts and Part.STORE not in up_to_date,
        }
        try:
            with closing(Child(_BUILDER_SCRIPT)) as builder:
                builder.send(arguments)
                has_ended = self._wait_for_builder(builder, state, temporary_folder)
                if has_ended and builder.status != 0 and temporary_folder.exists():
                    cause = builder.receive()
                    raise PublisherError(cause or f"its process ended with status {builder.status}")
        finally:
            shutil.rmtree(temporary_folder, ignore_errors=True)

    def _wait_for_builder(self, builder: Child, state: CachedState, temporary_folder: Path) -> bool:
        """Wait for the builder, and return whether it has ended.

        The wait is cut short if the site closes, the folder goes, or the state may not be shown.
        """
        next_look = time.monotonic() + _WATCH_SECONDS
        while builder.status is None:
            if self._closed.wait(_POLL_SECONDS) or not temporary_folder.exists():
                return False
            self.folder.mark_in_use()
            if time.monotonic() > next_look:
                if not self._vetting.may_be_shown(state):
                    return False
                next_look = time.monotonic() + _WATCH_SECONDS
        return True


def current() -> Cache:
    """Return the cache of the application that is handling this request."""
    return cast(Cache, current_app.extensions["cache"])
