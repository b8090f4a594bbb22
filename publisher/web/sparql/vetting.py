"""Decides whether a cached dump or store may be served: it must be whole, and show nothing hidden.

Every request asks, so each answer is remembered for as long as it must stay the same.
"""

import threading
from functools import lru_cache

from sqlalchemy import Connection

from publisher.catalogue.queries import feeds
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.state import current_state
from publisher.errors import CatalogueError
from publisher.rdf.sparql import seals
from publisher.web.sparql.cache_folder import CachedState, Copy, Part
from publisher.web.sparql.cache_location import digest

_ANSWERS_KEPT = 16


class Vetting:
    """The checks of one site process. Its threads share them."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._last_seen: CachedState | None = None
        self._remembered_permission = lru_cache(_ANSWERS_KEPT)(self._read_permission)
        self._remembered_wholeness = lru_cache(_ANSWERS_KEPT)(_matches_seal)
        # Requests that come together for a new copy wait for one of them to read it.
        self._reading = {part: threading.Lock() for part in Part}

    def current_state(self) -> CachedState:
        """Return the state that the catalogue is in now."""
        seen = self._last_seen
        with self._database.read() as connection:
            state = current_state(connection)
            if seen is None or seen.token_digest != digest(state.token):
                seen = CachedState(
                    load_id=state.load_id,
                    last_change_id=feeds.last_change_id(connection),
                    token_digest=digest(state.token),
                    withheld_authorities_digest=digest(feeds.withheld_authority_ids(connection)),
                )
        self._last_seen = seen
        return seen

    def may_be_shown(self, state: CachedState) -> bool:
        """Tell whether the graph of this state may still be given out."""
        try:
            current = self.current_state()
        except CatalogueError:
            # Nothing can be hidden while a server is away. A file that has gone is another matter.
            if self._database.path or self._last_seen is None:
                raise
            current = self._last_seen
        return state == current or self._remembered_permission(state, current)

    def is_whole(self, part: Part, copy: Copy) -> bool:
        """Tell whether a copy is as it was built. It is read again only if it has been touched."""
        try:
            with self._reading[part]:
                return self._remembered_wholeness(copy, seals.statuses(copy.path))
        except OSError:
            return False

    def _read_permission(self, state: CachedState, current: CachedState) -> bool:
        """Ask the catalogue whether anything has been hidden since an older state."""
        if state.withheld_authorities_digest != current.withheld_authorities_digest:
            return False
        with self._database.read() as connection:
            if not _is_in_the_past(connection, state):
                return False
            return not feeds.has_hidden_since(connection, state.last_change_id)


def _is_in_the_past(connection: Connection, state: CachedState) -> bool:
    """Tell whether this catalogue was once in that state. One that has replaced another was not."""
    return digest(feeds.token_of_load(connection, state.load_id)) == state.token_digest


def _matches_seal(copy: Copy, _statuses: tuple[seals.FileStatus, ...]) -> bool:
    """Read a copy. `_statuses` ends the memory of the answer when any of its files is written."""
    return seals.seal(copy.path) == copy.seal
