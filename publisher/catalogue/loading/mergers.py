"""Records that another has absorbed, as its 035 says. They are kept, but not published."""

from collections.abc import Collection, Iterable, Mapping

from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.schema import merger
from publisher.catalogue.storage.row_types import Row
from publisher.catalogue.storage.store import Store
from publisher.marc.incoming import Flavour
from publisher.records import identity


def note_mergers(load: Load, records: Iterable[Row]) -> None:
    """Store which others these rows of `record` say that they absorbed."""
    rows = []
    for record in records:
        source, flavour = record["source"], Flavour(record["flavour"])
        numbers = identity.merged_numbers(record["marc"])
        merged_ids = {identity.record_id(source, flavour, number) for number in numbers}
        for merged_id in sorted(merged_ids - {record["id"]}):
            rows.append({"record_id": record["id"], "merged_id": merged_id})
    load.store.insert(merger, rows)
    load.stale.mark_stale(Queue.MERGED_RECORDS, [row["merged_id"] for row in rows])


def forget_mergers(load: Load, record_ids: Collection[str]) -> None:
    """Forget which others these records said that they absorbed."""
    rows = load.store.find(merger.c.record_id, record_ids)
    load.store.delete(merger.c.record_id, {row.record_id for row in rows})
    load.stale.mark_stale(Queue.MERGED_RECORDS, [row.merged_id for row in rows])


def successors(store: Store, ids: Collection[str]) -> dict[str, str]:
    """Return, for each of these records that was absorbed, the record that stands for it now."""
    absorbed_by = _chains_from(store, ids)
    survivors = {id_: _survivor(id_, absorbed_by) for id_ in ids if id_ in absorbed_by}
    return {id_: survivor for id_, survivor in survivors.items() if survivor != id_}


def predecessors(store: Store, ids: Collection[str]) -> set[str]:
    """Return the records that these absorbed, those that they had absorbed, and so on."""
    found: set[str] = set()
    unread = set(ids)
    while unread:
        unread = store.find_values(merger.c.merged_id, merger.c.record_id, unread) - found
        found |= unread
    return found


def _chains_from(store: Store, ids: Collection[str]) -> dict[str, str]:
    """Return the record that absorbed each of these, the one that absorbed that, and so on."""
    absorbed_by: dict[str, str] = {}
    rows = store.find(merger.c.merged_id, ids)
    while rows:
        # Where several say so, the least ID is believed.
        for row in sorted(rows, key=lambda row: row.record_id):
            absorbed_by.setdefault(row.merged_id, row.record_id)
        rows = store.find(merger.c.merged_id, set(absorbed_by.values()) - absorbed_by.keys())
    return absorbed_by


def _survivor(id_: str, absorbed_by: Mapping[str, str]) -> str:
    """Return the end of a chain. Where records absorb each other, the greatest ID survives."""
    chain: list[str] = []
    while id_ in absorbed_by:
        if id_ in chain:
            circle = chain[chain.index(id_) :]
            return max(circle)
        chain.append(id_)
        id_ = absorbed_by[id_]
    return id_
