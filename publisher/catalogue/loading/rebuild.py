"""Starts a rebuild: throws away all that is derived, but for what keeps URIs.

So a new rule needs no migration of data. Of what an older release derived, only the published IDs
are read again, with what each named and the mentions that led to it.
"""

from sqlalchemy import Column, func, select

from publisher.catalogue import schema
from publisher.catalogue.loading import match_keys, mergers
from publisher.catalogue.loading.describing import mentions
from publisher.catalogue.loading.journal import STUBS
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.loading.uris import memory
from publisher.catalogue.schema import Kind, citation, heading, manifestation, placement, record
from publisher.catalogue.storage import full_text

# Any table that is in neither of these sets is emptied.
_TABLES_NOT_DERIVED = {
    *("record", "harvest", "correction", "agent_correction", "load", "change"),
    *("retired", "trait", "former_mention"),
    *("last_harvest", "harvested", "rival"),
}
# These say which IDs are published and since when, and which mention led to which. Their other
# columns are written again.
_TABLES_KEPT_FOR_URIS = {*Kind, "heading", "citation", "placement"}


def start_over(load: Load) -> None:
    """Empty the derived tables, and mark everything stale."""
    store = load.store
    memory.remember_everything(load)
    full_text.clear_index(store.connection)
    for table in reversed(schema.metadata.sorted_tables):
        if table.name not in _TABLES_NOT_DERIVED | _TABLES_KEPT_FOR_URIS:
            store.clear(table)

    _count_published(load)
    for rows in store.pages(select(record), record.c.id):
        mergers.note_mergers(load, [row._asdict() for row in rows])
        load.stale.mark_stale(Queue.RECORDS, [row.id for row in rows])
    _requeue_headings(load)
    _requeue_citations(load)
    _mark_all_stale(load, Queue.CLAIMS, placement.c.claim_id)


def _count_published(load: Load) -> None:
    queries = {STUBS: select(func.count()).where(manifestation.c.stub)}
    for kind in Kind:
        queries[kind] = select(func.count()).select_from(schema.metadata.tables[kind])
    totals = {counted: load.store.values(query)[0] for counted, query in queries.items()}
    load.journal.replace_totals(totals)


def _requeue_headings(load: Load) -> None:
    """Index the old headings again. One that no record now gives can then pass its URI on."""
    for rows in load.store.pages(select(heading), heading.c.id):
        match_keys.add(load.store, {row.id: mentions.heading_row_keys(row) for row in rows})
        load.stale.mark_stale(Queue.AGENT_HEADINGS, [row.id for row in rows if row.agent_id])
        load.stale.mark_stale(Queue.CONCEPT_HEADINGS, [row.id for row in rows if row.concept_id])


def _requeue_citations(load: Load) -> None:
    """Index the old citations again, for the same reason."""
    for rows in load.store.pages(select(citation), citation.c.id):
        match_keys.add(load.store, {row.id: mentions.citation_row_keys(row) for row in rows})
        load.stale.mark_stale(Queue.CITATIONS, [row.id for row in rows])


def _mark_all_stale(load: Load, queue: Queue, ids: Column[str]) -> None:
    for rows in load.store.pages(select(ids), ids):
        load.stale.mark_stale(queue, [id_ for (id_,) in rows])
