"""Publishes the records that changed: what they state, their items, and their URIs."""

from collections.abc import Callable, Iterator, Sequence

from publisher.catalogue.loading import mergers, statements, uris
from publisher.catalogue.loading.bulk import as_given
from publisher.catalogue.loading.intake import arrival
from publisher.catalogue.loading.rows import Rows, Source
from publisher.catalogue.loading.store import BATCH, Store
from publisher.catalogue.loading.summary import Summary, warn
from publisher.catalogue.loading.workers import Workers
from publisher.catalogue.schema import authority, item, manifestation, record
from publisher.marc.incoming import where

Batch = tuple[Sequence[str], dict[str, str]]


def publish(
    store: Store, workers: Workers, summary: Summary, advance: Callable[[int, int], None]
) -> None:
    _follow_mergers(store)
    done, total = 0, store.count_unsettled("record")
    workers.start(total)
    for (ids, successors), rows in workers.derive(_batches(store)):
        replace(store, ids, rows, successors)
        _report(store, rows, summary)
        advance(done := done + len(ids), total)


def replace(store: Store, ids: Sequence[str], rows: Rows, moves: dict[str, str] | None) -> None:
    """Put `rows` in place of all that these stated. With no `moves`, `mint` saw to their URIs."""
    old = {row.id: row.since for row in store.find(manifestation.c.id, ids)}
    old_items = {row.id: as_given(row) for row in store.find(item.c.manifestation_id, old)}
    statements.retract(store, [*old, *(row.id for row in store.find(authority.c.id, ids))])
    statements.write(store, rows)
    new = [row[0] for row in rows.tables["manifestation"]]
    items = {row[0]: row for row in rows.tables["item"]}
    uris.revive(store, "manifestation", new)
    uris.revive(store, "item", items)
    uris.announce(store, "manifestation", new, old)
    uris.announce(store, "item", [i for i in items if items[i] != old_items.get(i)], old_items)
    if moves is not None:
        gone = {id_: moves.get(id_, "") for id_ in set(ids).difference(new)}
        uris.retire(store, "manifestation", gone, old)
    lost = old_items.keys() - items.keys()
    uris.retire(store, "item", dict.fromkeys(lost, ""), dict.fromkeys(lost, store.load_id))


def _follow_mergers(store: Store) -> None:
    """A record that is newly merged, or no longer, changes though it was not loaded."""
    for ids in store.unsettled("merged"):
        merged = mergers.successors(store, ids)
        shown = {r[0] for key in (manifestation.c.id, authority.c.id) for r in store.find(key, ids)}
        store.unsettle("record", (id_ for id_ in ids if id_ in merged or id_ not in shown))


def _batches(store: Store) -> Iterator[tuple[Batch, list[Source]]]:
    for ids in store.unsettled("record", BATCH // 4):
        successors = mergers.successors(store, ids)
        found = store.find(record.c.id, ids, *record.c["id", "source", "flavour", "marc"])
        shown = [Source._make((*row, store.load_id)) for row in found if row[0] not in successors]
        yield (ids, successors), sorted(shown)


def _report(store: Store, rows: Rows, summary: Summary) -> None:
    ids = {id_ for id_, _ in rows.repairs}
    found = store.find(arrival.c.id, ids, *arrival.c["id", "origin", "position", "number"])
    places = {id_: place for id_, *place in found}
    for id_, (kind, tag, detail) in rows.repairs:
        if id_ in places:
            origin, position, number = places[id_]
            warn(summary, kind, where(origin, position, number, tag), detail)
