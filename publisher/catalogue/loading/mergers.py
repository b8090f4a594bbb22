"""Records that another has absorbed, as its 035 says. They are kept, but not published."""

from collections.abc import Collection, Iterable

from publisher.catalogue.loading.store import Store
from publisher.catalogue.schema import merger
from publisher.marc import stored
from publisher.records import identity
from publisher.records.fields import Fields


def forget(store: Store, record_ids: Collection[str]) -> None:
    old = store.find(merger.c.record_id, record_ids)
    store.delete(merger.c.record_id, {row.record_id for row in old})
    store.unsettle("merged", (row.merged_id for row in old))


def note(store: Store, source: str, records: Iterable[tuple[str, str, str]]) -> None:
    rows = {
        (id_, identity.record_id(source, flavour, number))
        for id_, flavour, text in records
        if identity.may_record_merger(text)
        for number in identity.merged_numbers(Fields.of(stored.parse(text)))
    }
    store.insert(merger, sorted(row for row in rows if row[0] != row[1]))
    store.unsettle("merged", (merged for _, merged in rows))


def successors(store: Store, ids: Collection[str]) -> dict[str, str]:
    """For each of these that was merged, the record that stands for it now."""
    into: dict[str, str] = {}
    frontier = set(ids)
    while rows := store.find(merger.c.merged_id, frontier):
        into |= {merged: record for record, merged in sorted(map(tuple, rows), reverse=True)}
        frontier = set(into.values()) - into.keys()
    found = {}
    for id_ in into.keys() & ids:
        path = [id_]
        while path[-1] in into and into[path[-1]] not in path:
            path.append(into[path[-1]])
        # Where records claim each other, the greatest number survives.
        last = max(path[path.index(into[path[-1]]) :]) if path[-1] in into else path[-1]
        if last != id_:
            found[id_] = last
    return found
