"""The two stages that describe: stale records, and stale stubs."""

from collections import defaultdict
from collections.abc import Collection, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial

from sqlalchemy import func, select

from publisher import processes
from publisher.catalogue.loading import mergers
from publisher.catalogue.loading.describing import statements
from publisher.catalogue.loading.describing.rows import (
    Assignment,
    BatchRows,
    RecordToDescribe,
    Stub,
    describe_batch,
)
from publisher.catalogue.loading.describing.short_records import short_records
from publisher.catalogue.loading.intake.arrivals import arrival
from publisher.catalogue.loading.journal import STUBS
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.loading.summary import warn
from publisher.catalogue.loading.uris import memory, owners, retirement
from publisher.catalogue.loading.uris.copies import kept_item_ids
from publisher.catalogue.schema import (
    Kind,
    agent_correction,
    authority,
    citation,
    item,
    manifestation,
    record,
    withheld,
)
from publisher.catalogue.storage.row_types import Row, StoredRow
from publisher.catalogue.storage.store import is_stored_as
from publisher.marc.incoming import Flavour, where
from publisher.matching.corrected_names import NameCorrection, NameCorrections
from publisher.matching.works.evidence import Action
from publisher.records.links import stubs

_BATCH = 500
# Fewer records than this are described sooner than a process starts.
_WORTH_A_PROCESS = 1500


def describe_records(load: Load) -> None:
    """Replace the statements of each stale record. Retire those that are no longer published."""
    _mark_merged_records_stale(load)
    done, total = 0, load.stale.count(Queue.RECORDS)
    with closing(_described(load, _record_assignments(load, Queue.RECORDS), total)) as batches:
        for rows in batches:
            gone_ids = set(rows.ids) - {row["id"] for row in rows.by_table["manifestation"]}
            _retire_records(load, gone_ids)
            _replace(load, rows)
            _warn_of_repairs(load, rows)
            done += len(rows.ids)
            load.show_progress("Describing", done, total)
    _count_withheld(load)


def describe_recorrected(load: Load) -> None:
    """Describe again the records whose corrections of agents moved after they were described."""
    for assignment in _record_assignments(load, Queue.RECORRECTED):
        ids = [stored.id for stored in assignment.records]
        _replace(load, describe_batch(assignment._replace(ids=ids), load.tables, load.id))


def describe_stubs(load: Load) -> None:
    """Replace the statements of each stale stub, with what its citations now say."""
    done, total = 0, load.stale.count(Queue.STUBS)
    with closing(_described(load, _stub_assignments(load), total)) as batches:
        for rows in batches:
            _replace(load, rows)
            done += len(rows.ids)
            load.show_progress("Describing link targets", done, total)


def remove_stubs(load: Load, ids: Collection[str]) -> None:
    """Delete all that these stubs state. Their own URIs have been retired already."""
    if ids:
        _replace(load, BatchRows(sorted(ids)))


def _retire_records(load: Load, ids: Collection[str]) -> None:
    """Retire the manifestations of these records, which are deleted, absorbed or withheld."""
    if load.is_first:
        return
    published = load.store.find(manifestation.c.id, ids)
    memory.remember_portraits(load, Kind.MANIFESTATION, [row.id for row in published])
    retirement.retire(load, Kind.MANIFESTATION, {row.id: row.since for row in published})
    load.stale.mark_stale(Queue.UNPUBLISHED_RECORDS, ids)


def _described(
    load: Load, assignments: Iterable[Assignment], total: int
) -> Generator[BatchRows, None, None]:
    """Yield the rows of each assignment. Workers describe the next ones meanwhile."""
    jobs = load.run_options.jobs if total >= _WORTH_A_PROCESS else 1
    task = partial(describe_batch, tables=load.tables, load_id=load.id)
    return processes.map_in_order(task, assignments, jobs)


def _mark_merged_records_stale(load: Load) -> None:
    """Mark stale the records that are absorbed, or no longer are, though they were not loaded."""
    store = load.store
    for batch_ids in load.stale.batches(Queue.MERGED_RECORDS):
        ids = [*batch_ids, *mergers.predecessors(store, batch_ids)]
        absorbed = mergers.successors(store, ids)
        published = owners.published_owners(store, ids)
        changed = [id_ for id_ in ids if id_ in absorbed or id_ not in published]
        load.stale.mark_stale(Queue.RECORDS, changed)


def _record_assignments(load: Load, queue: Queue) -> Iterator[Assignment]:
    for ids in load.stale.batches(queue, _BATCH):
        absorbed = mergers.successors(load.store, ids)
        records = []
        for row in load.store.find(record.c.id, ids):
            if row.id not in absorbed:
                records.append(RecordToDescribe(row.id, row.source, Flavour(row.flavour), row.marc))
        records.sort(key=lambda stored: stored.id)
        yield Assignment(ids, records=records, corrections=_corrections(load, ids))


def _stub_assignments(load: Load) -> Iterator[Assignment]:
    store = load.store
    for ids in load.stale.batches(Queue.STUBS, _BATCH):
        citations = store.find(citation.c.target_id, ids)
        by_citation = short_records(store, citations)
        by_stub = defaultdict(list)
        for row in citations:
            by_stub[row.target_id].append(by_citation[row.id])
        # A stub keeps the date of its first publication, since the oldest of two IDs survives.
        earlier_rows = retirement.retired_rows(load, Kind.MANIFESTATION, ids)
        earlier_rows |= {row.id: row for row in store.find(manifestation.c.id, ids)}
        assigned = []
        for id_ in sorted(by_stub):
            since = earlier_rows[id_].since if id_ in earlier_rows else load.id
            assigned.append(Stub(id_, stubs.combined(by_stub[id_]), since))
        yield Assignment(
            [stub.id for stub in assigned], stubs=assigned, corrections=_corrections(load, ids)
        )


def _corrections(load: Load, owner_ids: Collection[str]) -> dict[str, NameCorrections]:
    """Return the curators' corrections of the agents of these records or stubs."""
    by_owner: defaultdict[str, dict[int, list[NameCorrection]]] = defaultdict(dict)
    for row in load.store.find(agent_correction.c.owner_id, owner_ids):
        correction = NameCorrection(row.id, Action(row.action))
        by_owner[row.owner_id].setdefault(row.name_digest, []).append(correction)
    return dict(by_owner)


def _replace(load: Load, rows: BatchRows) -> None:
    """Put `rows` in place of all that `rows.ids` stated, and log the changes."""
    if not load.is_first:
        if not load.is_rebuild:  # A rebuild has remembered everything, and emptied the tables.
            memory.remember_owners(load, set(rows.ids) - _already_replaced(load, rows.ids))
        load.stale.mark_stale(Queue.OWNERS, rows.ids)
    store = load.store
    former = {row.id: row for row in store.find(manifestation.c.id, rows.ids)}
    former_items = {row.id: row for row in store.find(item.c.manifestation_id, former)}
    former_stub_ids = {id_ for id_, row in former.items() if row.stub}
    former_record_ids = former.keys() - former_stub_ids
    former_record_ids |= store.find_values(authority.c.id, authority.c.id, rows.ids)
    statements.retract(load, record_ids=former_record_ids, stub_ids=former_stub_ids)
    store.delete(withheld.c.record_id, rows.ids)
    rows.rename_items(kept_item_ids(load, rows.by_table["item"]))
    statements.write(load, rows)

    written = rows.by_table["manifestation"]
    written_ids = [row["id"] for row in written]
    never_away = retirement.revive(load, Kind.MANIFESTATION, written_ids)
    load.journal.log_written(Kind.MANIFESTATION, written_ids, former.keys() | never_away)
    written_stubs = [row for row in written if row["stub"]]
    load.journal.add_to_total(STUBS, len(written_stubs) - len(former_stub_ids))
    _log_items(load, {row["id"]: row for row in rows.by_table["item"]}, former_items)


def _already_replaced(load: Load, ids: Collection[str]) -> set[str]:
    """Return those of these records that this load is describing for the second time."""
    return load.stale.among(Queue.RECORDS, load.stale.among(Queue.RECORRECTED, ids))


def _log_items(load: Load, items: dict[str, Row], former: dict[str, StoredRow]) -> None:
    """Log the items that are new or different, and retire those that are gone."""
    changed_ids = []
    for id_, row in items.items():
        if id_ not in former or not is_stored_as(former[id_], item, row):
            changed_ids.append(id_)
    never_away = retirement.revive(load, Kind.ITEM, items)
    load.journal.log_written(Kind.ITEM, changed_ids, former.keys() | never_away)
    # An item never takes another's ID, so when it was first published is not kept.
    retirement.retire(load, Kind.ITEM, dict.fromkeys(former.keys() - items.keys(), load.id))


def _count_withheld(load: Load) -> None:
    """Count what is withheld among the records that this load read, changed or not."""
    query = select(func.count().filter(withheld.c.whole), func.sum(withheld.c.copies))
    query = query.join_from(arrival, withheld, withheld.c.record_id == arrival.c.id)
    ((records, copies),) = load.store.rows(query)
    load.summary.withheld, load.summary.withheld_copies = records, copies or 0


def _warn_of_repairs(load: Load, rows: BatchRows) -> None:
    """Count the faults of the records that this load read. The others were counted before."""
    query = select(arrival.c.id, arrival.c.origin, arrival.c.position, arrival.c.number)
    arrivals = load.store.matching(query, arrival.c.id, rows.repairs)
    for arrived in sorted(arrivals, key=lambda row: row.id):
        for repair in rows.repairs[arrived.id]:
            place = where(arrived.origin, arrived.position, arrived.number, repair.tag)
            warn(load.summary, repair.kind, place, repair.detail)
