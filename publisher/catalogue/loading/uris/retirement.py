"""The URIs that were published and are no longer: they answer 301 or 410, until revived."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from sqlalchemy import delete, select

from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import UriQueue
from publisher.catalogue.loading.uris.owners import HAS_PUBLISHED_OWNER
from publisher.catalogue.schema import NAMED_KINDS, Activity, Kind, former_mention, retired
from publisher.catalogue.storage.row_types import StoredRow

GONE = ""
"""The successor of a thing that lives on under no other ID."""


def retired_rows(load: Load, kind: Kind, ids: Collection[str]) -> dict[str, StoredRow]:
    """Return the rows of `retired` for those of these IDs that are retired."""
    if load.is_first:
        return {}
    query = select(retired).where(retired.c.kind == kind)
    return {row.id: row for row in load.store.matching(query, retired.c.id, ids)}


def redirects(load: Load, kind: Kind, ids: Collection[str]) -> dict[str, str]:
    """Return where each of these IDs redirects, for those that do."""
    rows = retired_rows(load, kind, ids)
    return {id_: row.successor for id_, row in rows.items() if row.successor}


def retire(load: Load, kind: Kind, live_since: Mapping[str, int]) -> None:
    """Mark as gone these IDs, each given with the load that first published it.

    The feed and the counts wait for `announce_gone`, since a successor may yet be found.
    """
    rows = []
    for id_, since in sorted(live_since.items()):
        rows.append({"kind": kind, "id": id_, "since": since, "successor": GONE})
    load.store.insert(retired, rows)
    load.stale.mark_stale(UriQueue.VANISHED.of(kind), live_since)


def redirect(load: Load, kind: Kind, successors: Mapping[str, str]) -> None:
    """Point each retired ID at its successor, or at `GONE`, and say so in the change feed.

    An ID that is not retired, or that points there already, is passed over.
    """
    rows = []
    ids_by_successor = defaultdict(list)
    for id_, row in sorted(retired_rows(load, kind, successors).items()):
        if (row.successor or GONE) != successors[id_]:
            rows.append({**row._asdict(), "successor": successors[id_]})
            ids_by_successor[successors[id_]].append(id_)
    changed_ids = [row["id"] for row in rows]
    load.store.delete(retired.c.id, changed_ids, retired.c.kind == kind)
    load.store.insert(retired, rows)
    # What mentioned it served to find its successor. A purge still asks who gave a hidden name.
    moved_ids = [row["id"] for row in rows if row["successor"]]
    is_needless = [former_mention.c.kind == kind]
    if kind in NAMED_KINDS:
        is_needless.append(HAS_PUBLISHED_OWNER)
    load.store.delete(former_mention.c.entity_id, moved_ids, *is_needless)

    vanished_ids = load.stale.take_stale(UriQueue.VANISHED.of(kind), changed_ids)
    load.journal.add_to_total(kind, -len(vanished_ids))
    for successor, ids in ids_by_successor.items():
        activity = Activity.DELETE if successor == GONE else Activity.MOVE
        load.journal.log(activity, kind, ids, successor)


def revive(load: Load, kind: Kind, ids: Collection[str]) -> set[str]:
    """Forget that any of these IDs was retired.

    Return those that this same load retired: to the outside, they were never away.
    """
    if load.is_first:
        return set()
    removal = delete(retired).where(retired.c.kind == kind).returning(retired.c.id)
    revived_ids = [row.id for row in load.store.matching(removal, retired.c.id, ids)]
    # Their portraits are still stored, and go with the others when the load ends.
    load.stale.mark_stale(UriQueue.REMEMBERED.of(kind), revived_ids)
    return load.stale.take_stale(UriQueue.VANISHED.of(kind), revived_ids)


def announce_gone(load: Load, kind: Kind) -> None:
    """Tell the feed of the IDs that this load retired, and for which it found no successor."""
    for ids in load.stale.batches(UriQueue.VANISHED.of(kind)):
        load.journal.log(Activity.DELETE, kind, ids)
        load.journal.add_to_total(kind, -len(ids))
