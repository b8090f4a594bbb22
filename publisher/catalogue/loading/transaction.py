"""The stages of a load, in order. Each looks only at what those before it marked stale."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from publisher import processes
from publisher.catalogue.loading import rebuild, vocabularies
from publisher.catalogue.loading.describing.manifestations import (
    describe_records,
    describe_recorrected,
    describe_stubs,
)
from publisher.catalogue.loading.identifying.headings import identify_headings
from publisher.catalogue.loading.identifying.targets import resolve_links
from publisher.catalogue.loading.identifying.works import identify_works
from publisher.catalogue.loading.intake.arrivals import arrival
from publisher.catalogue.loading.journal import Journal
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.run_options import RunOptions
from publisher.catalogue.loading.stale import StaleQueues
from publisher.catalogue.loading.summary import Summary, warn
from publisher.catalogue.loading.uris.records import follow_records
from publisher.catalogue.loading.uris.succession import pass_on_uris
from publisher.catalogue.schema import Kind
from publisher.catalogue.search import indexing
from publisher.catalogue.storage import full_text
from publisher.catalogue.storage.state import current_state
from publisher.catalogue.storage.store import Store
from publisher.records.kinds import HeadingKind
from publisher.records.tables import Tables


@contextmanager
def load_transaction(
    connection: Connection, tables: Tables, run_options: RunOptions, *, rebuild: bool = False
) -> Iterator[Load]:
    """Yield a load. Change records or corrections within the block, and all else follows.

    The caller holds the writer's lock on the connection, and commits.
    """
    state = current_state(connection)
    is_first = state.load_id == 0
    has_other_tables = not is_first and state.tables_digest != tables.digest
    store = Store(connection, empty=is_first)
    if has_other_tables:
        vocabularies.refuse_to_forget_rules(store, tables)
    store.create(arrival)
    load = Load(
        id=state.load_id + 1,
        is_first=is_first,
        is_rebuild=rebuild or has_other_tables,
        store=store,
        stale=StaleQueues(store),
        journal=Journal(store, state.load_id + 1),
        tables=tables,
        summary=Summary(),
        run_options=run_options,
    )
    with processes.fewer_collections():
        yield load
        if has_other_tables and not rebuild:
            warn(
                load.summary, "the look-up tables have changed, so every record was described again"
            )
        _derive(load)
    if load.journal.has_changes:
        load.journal.write(tables.digest)
        store.finish(analyse=is_first or load.journal.is_large())


def _derive(load: Load) -> None:
    """Bring all that is derived into line with the records and the corrections."""
    if load.is_rebuild:
        rebuild.start_over(load)
    if load.is_first or load.is_rebuild:
        vocabularies.copy_tables(load)
    describe_records(load)
    follow_records(load)
    describe_recorrected(load)
    resolve_links(load)
    describe_stubs(load)
    # Stubs have agents too, and works are known by their agents.
    identify_headings(load, HeadingKind.AGENT)
    identify_headings(load, HeadingKind.CONCEPT)
    identify_works(load)
    pass_on_uris(load)
    vocabularies.drop_unused_roles(load)
    _index_changed_resources(load)


def _index_changed_resources(load: Load) -> None:
    """Renew the search entries that come from several records. Each record has written its own."""
    for kind in (Kind.AGENT, Kind.CONCEPT, Kind.WORK):
        for ids in load.journal.logged_ids(kind):
            if not load.is_first:
                indexing.remove(load.store, kind, ids)
            indexing.add(load.store, indexing.entries_of(load.store, kind, ids))
    if not load.is_first:
        full_text.flush_index(load.store.connection)
