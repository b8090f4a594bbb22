"""Gives each thing its ID, so that a URI once published names the same thing for good."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Table, select

from publisher.catalogue.loading.bulk import Row, as_given
from publisher.catalogue.loading.store import Store
from publisher.catalogue.schema import alignment, retired
from publisher.records.identifiers import hashed
from publisher.records.numbers import authority_uri

_AUTHORITY_FILE = re.compile(r"(idref|bnf|isni|(?:[^_]+_)?auth)-")


class Candidate(NamedTuple):
    """A cluster of mentions that needs an ID."""

    anchors: list[str]
    """The IDs that its members would mint, the best first."""
    held: Mapping[str, int]
    """The IDs that its members had, and how many had each."""
    identity: str
    """Depends on its members alone. It settles ties, and mints an ID if all else is taken."""
    record_id: str = ""
    """The ID of a record, which it takes whatever was published before."""


class Minted(NamedTuple):
    ids: list[str]
    since: list[int]
    before: dict[str, Any]
    """The rows of the former IDs."""


def mint(
    store: Store, table: Table, candidates: Sequence[Candidate], former: Collection[str]
) -> Minted:
    """Of the IDs that come to one thing the oldest survives, and the others redirect to it."""
    kind = table.name
    anchors = {anchor for each in candidates for anchor in each.anchors}
    before = {row.id: row for row in store.find(table.c.id, former)}
    taken = {row[0] for row in store.find(table.c.id, anchors - before.keys(), table.c.id)}
    past = retired_rows(store, kind, anchors)
    since = {id_: row.since for id_, row in (past | before).items()}
    ids, born, moves = [], [], dict.fromkeys(before, "")
    for each, own in zip(candidates, _homes(candidates, taken), strict=True):
        chosen = each.record_id or (own[0] if own else hashed(each.anchors[0], each.identity))
        if since and (published := [id_ for id_ in own if id_ in since]):
            oldest = min(published, key=lambda id_: (since[id_], id_ not in before))
            chosen = each.record_id or oldest
            moves |= dict.fromkeys(published, chosen)
        ids.append(chosen)
        born.append(since.get(chosen, store.load_id))
    for chosen in ids:
        moves.pop(chosen, None)
    revive(store, kind, [id_ for id_ in ids if id_ not in before])
    retire(store, kind, moves, {id_: row.since for id_, row in before.items()})
    return Minted(ids, born, before)


def _homes(candidates: Sequence[Candidate], taken: set[str]) -> list[list[str]]:
    """An ID follows the mention that it was minted from, else most of those that had it."""
    wanted = Counter([id_ for each in candidates for id_ in (*each.anchors, *each.held)])
    contested = taken | {id_ for id_, count in wanted.items() if count > 1}
    homes: list[list[str]] = []
    bids: dict[str, tuple[tuple[Any, ...], int]] = {}
    for number, each in enumerate(candidates):
        if not each.held and contested.isdisjoint(each.anchors):
            homes.append(each.anchors)
            continue
        homes.append([])
        offers = [(id_, (0, rank, id_ not in each.held)) for rank, id_ in enumerate(each.anchors)]
        if each.held:
            files = {match[1] for id_ in each.anchors if (match := _AUTHORITY_FILE.match(id_))}
            offers += [
                (id_, (1, -count, False))
                for id_, count in sorted(each.held.items())
                # What now has another number in the same authority file is another thing.
                if not ((match := _AUTHORITY_FILE.match(id_)) and match[1] in files)
            ]
        for id_, strength in offers:
            bid = ((strength, each.identity), number)
            if id_ not in taken and (id_ not in bids or bid < bids[id_]):
                bids[id_] = bid
    for id_, (_, number) in sorted(bids.items(), key=lambda bid: (bid[1], bid[0])):
        homes[number].append(id_)
    return homes


def retired_rows(store: Store, kind: str, ids: Collection[str]) -> dict[str, Any]:
    if store.first:
        return {}
    query = select(retired).where(retired.c.kind == kind)
    return {row.id: row for row in store.matching(query, retired.c.id, ids)}


def revive(store: Store, kind: str, ids: Collection[str]) -> None:
    if not store.first:
        store.delete(retired.c.id, ids, retired.c.kind == kind)


def retire(store: Store, kind: str, moves: Mapping[str, str], live: Mapping[str, int]) -> None:
    """Redirect each ID to its successor, or mark it gone, if it was ever published.

    `live` says when those that were published until now were first published.
    """
    if not moves:
        return
    past = retired_rows(store, kind, moves)
    rows = [
        (kind, id_, live[id_] if id_ in live else past[id_].since, successor)
        for id_, successor in sorted(moves.items())
        if id_ in live or (id_ in past and (past[id_].successor or "") != successor)
    ]
    revive(store, kind, [row[1] for row in rows])
    store.insert(retired, rows)
    by_successor = defaultdict(list)
    for _, id_, _, successor in rows:
        by_successor[successor].append(id_)
    for successor, ids in by_successor.items():
        store.log("Move" if successor else "Delete", kind, ids, successor)
    store.count(kind, -sum(id_ in live for id_ in moves))


def save(
    store: Store,
    table: Table,
    minted: Minted,
    rows: Sequence[Row],
    numbers: Sequence[Iterable[str]],
    touched: Sequence[bool],
) -> None:
    """Write the things that are new or different, each with its outside numbers.

    A row is all but the id and `since`. `touched` marks those that changed beyond their row.
    """
    kind, before = table.name, minted.before
    ours = alignment.c.kind == kind
    aligned: defaultdict[str, set[Row]] = defaultdict(set)
    for row in store.matching(select(alignment).where(ours), alignment.c.entity_id, before):
        aligned[row.entity_id].add(as_given(row))
    written: list[Row] = []
    alignments: list[Row] = []
    for id_, since, row, own, changed in zip(*minted[:2], rows, numbers, touched, strict=True):
        outside = set()
        for number in own:
            if not number.startswith("local@"):
                scheme, _, value = number.partition(":")
                outside.add((id_, kind, scheme, value, authority_uri(scheme, value)))
        whole = (id_, *row, since)
        if (
            changed
            or id_ not in before
            or as_given(before[id_]) != whole
            or aligned[id_] != outside
        ):
            written.append(whole)
            alignments += outside
    written.sort()
    written_ids = [row[0] for row in written]
    stale = before.keys() - set(minted.ids).difference(written_ids)
    store.delete(table.c.id, stale)
    store.delete(alignment.c.entity_id, stale, ours)
    store.insert(table, written)
    store.insert(alignment, sorted(alignments))
    announce(store, kind, written_ids, before)


def announce(store: Store, kind: str, written: Collection[str], before: Collection[str]) -> None:
    created = [id_ for id_ in written if id_ not in before]
    store.log("Create", kind, created)
    store.log("Update", kind, [id_ for id_ in written if id_ in before])
    store.count(kind, len(created))


def held_by(ids: Iterable[str | None]) -> Counter[str]:
    return Counter(filter(None, ids))


def inherited(
    vanished: Sequence[tuple[str, Sequence[str]]], clusters: Iterable[Iterable[str]]
) -> defaultdict[int, dict[str, int]]:
    """A mention that was reworded, or given a number, still means the thing that it meant.

    Each that vanished leaves its ID to the one cluster that bears the first of its names still in
    use. Returns what each cluster, by its place, holds in this way.
    """
    bearers = defaultdict(set)
    for place, names in enumerate(clusters if vanished else ()):
        for name in names:
            bearers[name].add(place)
    held: defaultdict[int, dict[str, int]] = defaultdict(dict)
    for id_, names in vanished:
        heirs = next(filter(None, map(bearers.get, names)), ())
        if len(heirs) == 1:
            held[min(heirs)][id_] = 0
    return held
