"""A purge from start to finish: the rows in one transaction, and then the files."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import insert

from publisher.catalogue.erasure import remains, removal
from publisher.catalogue.erasure.extent import find_extent
from publisher.catalogue.erasure.names import find_named
from publisher.catalogue.loading.journal import Journal
from publisher.catalogue.queries.feeds import PURGE_MARK
from publisher.catalogue.schema import change
from publisher.catalogue.storage import scrubbing, sqlite
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.state import current_state
from publisher.catalogue.storage.store import Store
from publisher.errors import CatalogueError

_FINISH = "run `publisher purge --finish`"

ClearCache = Callable[[], list[Path]]
"""Removes the cached dumps and stores, and returns the folders that it could not remove."""


class Erasure(NamedTuple):
    """What a purge removed, and what it did not."""

    paths: list[str]
    """The URIs that now answer 404, each without the base URI."""
    records: list[str]
    """The IDs of the stored records that were erased."""
    feed_entries: int
    notes: list[str]
    """Sentences on what is related and was rightly left: other records' history, and backups."""
    unfinished: list[str]
    """Sentences on the traces that could not be removed, with what to do. Empty if none is left."""


def purge(database: Database, names: Iterable[str], clear_cache: ClearCache) -> Erasure:
    """Remove every trace of what these names meant. With no name, only clean the files."""
    with database.write() as connection:
        store = Store(connection, empty=False)
        named = find_named(store, names)
        extent = find_extent(store, named)
        notes = list(remains.kept(store, extent))
        unfinished = list(remains.still_stored(store, named, extent))
        _begin_new_state(store)
        feed_entries = removal.remove(store, extent)
        store.finish(analyse=False)
        if not scrubbing.renew_indexes_and_statistics(connection):
            unfinished.append(
                "The search index and the planner's statistics may still hold names, since this "
                f"role does not own the tables. As their owner, {_FINISH}."
            )
    unfinished += _clean_files(database, clear_cache)
    for backup in sqlite.backups_beside(database.path):
        notes.append(f"The backup {backup} was not purged. Remove it once it is not needed.")
    return Erasure(
        paths=sorted(resource.path for resource in extent.resources),
        records=sorted(extent.stored_ids),
        feed_entries=feed_entries,
        notes=notes,
        unfinished=unfinished,
    )


def _begin_new_state(store: Store) -> None:
    """Record the purge as a load, and end the table `change` with its mark."""
    state = current_state(store.connection)
    if not state.load_id:
        return  # Nothing was ever loaded, and the first load must still know that it is the first.
    load_id = state.load_id + 1
    Journal(store, load_id).write(state.tables_digest)
    mark = {"load_id": load_id, "activity": PURGE_MARK, "kind": "", "entity_id": ""}
    store.connection.execute(insert(change).values(mark))


def _clean_files(database: Database, clear_cache: ClearCache) -> Iterator[str]:
    """Clear the cache and rewrite a SQLite file. Yield a sentence for each that fails.

    The rows are gone by now, so a failure is no error: that would say that nothing was changed.
    """
    for folder in clear_cache():
        yield f"The cache {folder} cannot be removed. Stop the site, and remove it by hand."
    if database.path:
        try:
            # A site that is building its cache reads for minutes, but stops if the cache goes.
            scrubbing.rewrite_file(database, stop_readers=clear_cache)
        except CatalogueError as error:
            yield f"{error} Once that is put right, {_FINISH}."
