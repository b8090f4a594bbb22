"""The stages of a load, in order. Each looks only at what the ones before it unsettled."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from sqlalchemy import select

from publisher import processes
from publisher.catalogue import indexing, schema
from publisher.catalogue.database import Database
from publisher.catalogue.loading import headings, manifestations, targets, vocabularies, works
from publisher.catalogue.loading.intake import arrival
from publisher.catalogue.loading.store import BATCH, Store
from publisher.catalogue.loading.summary import Summary, warn
from publisher.catalogue.loading.workers import Workers
from publisher.records.tables import Tables

Progress = Callable[[str, int, int | None], None]
"""Told the name of a stage, how much of it is done, and how much there is."""


@contextmanager
def changing(
    database: Database,
    tables: Tables,
    summary: Summary,
    *,
    create: bool = False,
    rebuild: bool = False,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Iterator[Store]:
    """Change records or corrections within this block. All that follows from them is derived."""
    report = progress or (lambda stage, done, total: None)
    with (
        database.write(create=create) as connection,
        Workers(tables, jobs) as workers,
        _fewer_collections(),
    ):
        store = Store(connection)
        store.create(arrival)
        yield store
        if store.last_tables not in (None, tables.digest) and not rebuild:
            warn(summary, "the look-up tables have changed, so every record was described again")
        if rebuild := rebuild or store.last_tables != tables.digest:
            vocabularies.copy(store, tables)
            _unsettle_all(store)
        manifestations.publish(store, workers, summary, partial(report, "Describing"))
        targets.resolve(store, workers, partial(report, "Resolving links"), again=rebuild)
        headings.identify(store, "agent", partial(report, "Identifying agents"), again=rebuild)
        headings.identify(store, "concept", partial(report, "Identifying subjects"), again=rebuild)
        works.group(store, partial(report, "Grouping works"))
        vocabularies.drop_unused_roles(store, tables)
        indexing.refresh(store)
        store.finish(tables.digest)


def _unsettle_all(store: Store) -> None:
    ids, last = select(schema.record.c.id).order_by(schema.record.c.id).limit(BATCH), ""
    while not store.first and (found := store.values(ids.where(schema.record.c.id > last))):
        store.unsettle("record", found)
        last = found[-1]


@contextmanager
def _fewer_collections() -> Iterator[None]:
    thresholds = gc.get_threshold()
    gc.set_threshold(processes.RARE_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
