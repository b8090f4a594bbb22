"""Where each link leads: to the one record that has its number, else to a stub."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sqlalchemy import exists, select, update

from publisher.catalogue.loading import manifestations, mentions, neighbours, uris
from publisher.catalogue.loading.clusters import Clusters, marks_of, shared_keys
from publisher.catalogue.loading.rows import STUB, Source
from publisher.catalogue.loading.store import Store
from publisher.catalogue.loading.workers import Workers
from publisher.catalogue.schema import citation, identifier, link, manifestation, record
from publisher.records import stubs
from publisher.records.identifiers import hashed

_AMBIGUOUS = "?"
# Each scheme, from the strongest, with the facets on which two citations that share it must agree.
_NUMBERS = ("record", "bnf", "idref")
_BINDING = {
    **dict.fromkeys(_NUMBERS, ("found",)),
    "issn": ("found", *_NUMBERS),
    # The volumes of a set may share its ISBN.
    **dict.fromkeys(("isbn", "ismn"), ("found", *_NUMBERS, "title")),
    "likeness": ("found", *_NUMBERS, "issn", "isbn", "ismn"),
}
_RANK = {scheme: rank for rank, scheme in enumerate(_BINDING)}


def resolve(
    store: Store, workers: Workers, advance: Callable[[int, int], None], *, again: bool = False
) -> None:
    """`again` describes anew even the stubs whose citations have not changed."""
    total = store.count_unsettled("citation")
    workers.start(total)

    def batches() -> Iterator[tuple[list[str], list[Source]]]:
        done = 0
        for seeds in store.unsettled("citation", 500):
            rows = _related(store, seeds)
            advance(done := done + len(store.settle("citation", seeds, rows)), total)
            yield _settle(store, rows, again)

    for ids, rows in workers.derive(batches()):
        manifestations.replace(store, ids, rows, None)


def _related(store: Store, seeds: Sequence[str]) -> dict[int, Any]:
    rows: dict[int, Any] = {}

    def step(ids: set[int]) -> Iterator[int]:
        found = store.find(citation.c.id, ids)
        rows.update((row.id, row) for row in found)
        keys = {key for row in found for key in mentions.citation_keys(row.numbers, row.likeness)}
        yield from map(int, neighbours.sharing(store, keys))
        targets = {row.target_id for row in found} - {None}
        yield from (row[0] for row in store.find(citation.c.target_id, targets, citation.c.id))

    neighbours.closure(map(int, seeds), step)
    return rows


def _settle(store: Store, rows: dict[int, Any], again: bool) -> tuple[list[str], list[Source]]:
    """Point the citations at their targets. Returns the stubs that change, and their records."""
    in_use = select(citation.c.id).where(exists().where(link.c.citation_id == citation.c.id))
    used = {row[0] for row in store.matching(in_use, citation.c.id, rows)}
    names = {
        id_: mentions.citation_names(row.source, row.numbers, row.likeness)
        for id_, row in rows.items()
    }
    found = _look_up(store, [rows[id_] for id_ in used])
    groups = _cluster({id_: names[id_] for id_ in used}, rows, found)
    former = {
        id_: row.target_id for id_, row in rows.items() if row.target_id and row.outcome != "found"
    }
    records: defaultdict[str, list[str]] = defaultdict(list)
    for id_, stub in former.items():
        records[stub].append(rows[id_].marc)
    inherited = uris.inherited(
        [(former[id_], names[id_][:1]) for id_ in former.keys() - used],
        ([name for id_ in group for name in names[id_]] for group in groups),
    )
    candidates = [
        uris.Candidate(
            _anchors([names[id_] for id_ in group]),
            {**inherited[place], **uris.held_by(map(former.get, group))},
            str(min(group)),
            max((found[id_] for id_ in group if found[id_] != _AMBIGUOUS), default=""),
        )
        for place, group in enumerate(groups)
    ]
    minted = uris.mint(store, manifestation, candidates, records)
    described, pointers = [], []
    for group, each, target, since in zip(groups, candidates, *minted[:2], strict=True):
        for id_ in group:
            outcome = "absent" if rows[id_].numbers else "unnumbered"
            outcome = "ambiguous" if found[id_] == _AMBIGUOUS else outcome
            pointers.append((target, "found" if each.record_id else outcome, id_))
        if not each.record_id:
            marc = stubs.combined([rows[id_].marc for id_ in group])
            if again or target not in minted.before or marc != stubs.combined(records[target]):
                described.append(Source(target, "", STUB, marc, since))
    _repoint(store, rows, pointers)
    _forget(store, [rows[id_] for id_ in rows.keys() - used])
    gone = minted.before.keys() - set(minted.ids)
    store.count("stub", sum(each.id not in minted.before for each in described) - len(gone))
    return [*gone, *(each.id for each in described)], sorted(described)


def _look_up(store: Store, rows: list[Any]) -> dict[int, str]:
    """For each citation the record that it means, a mark of ambiguity, or nothing."""
    sought = {number.partition(":")[2] for row in rows for number in row.numbers.split()}
    query = select(identifier.c.normalised, identifier.c.scheme, record.c.source, record.c.id)
    query = query.join(record, record.c.id == identifier.c.manifestation_id)
    holders = defaultdict(list)
    for value, *holder in store.matching(query, identifier.c.normalised, sought):
        holders[value].append(holder)
    return {row.id: _target(row, holders) if holders else "" for row in rows}


def _target(row: Any, holders: dict[str, list[Any]]) -> str:
    ambiguous = False
    for number in row.numbers.split():
        scheme, _, value = number.partition(":")
        if scheme == "record":
            tiers = [(("record",), True), (("former", "bnf", "ppn"), True)]
        else:
            schemes = {"idref": ("ppn",), "isbn": ("isbn", "ean")}.get(scheme, (scheme,))
            tiers = [(schemes[:1], True), (schemes, True), (schemes, False)]
        for schemes, own_source in tiers:
            ids = {
                id_
                for held_as, source, id_ in holders.get(value, ())
                if held_as in schemes and (source == row.source) == own_source
            }
            if len(ids) == 1:
                return str(ids.pop())
            if ids:
                ambiguous = True
                break
    return _AMBIGUOUS if ambiguous else ""


def _scheme(name: str) -> str:
    return name.partition(":")[0].partition("@")[0]


def _strongest_first(name: str) -> tuple[int, str]:
    return _RANK[_scheme(name)], name


def _cluster(
    names: dict[int, list[str]], rows: dict[int, Any], found: dict[int, str]
) -> list[list[int]]:
    def marks(id_: int) -> Any:
        pairs = [(facet, value) for facet, _, value in (n.partition(":") for n in names[id_])]
        pairs += [("found", found[id_]), ("title", rows[id_].likeness.partition("|")[0])]
        return marks_of(pair for pair in pairs if pair[1])

    clusters = Clusters(sorted(names), marks)
    shared = shared_keys(names)
    for name in sorted(shared, key=_strongest_first):
        clusters.join(shared[name], lambda facet: _scheme(facet) in _BINDING[_scheme(name)])  # noqa: B023
    return clusters.groups()


def _anchors(names: list[list[str]]) -> list[str]:
    """Each citation would mint an ID from its strongest name."""
    anchors = []
    for name in sorted({own[0] for own in names}, key=_strongest_first):
        scheme, value = _scheme(name), name.partition(":")[2]
        label = value.partition("|")[0] if scheme in ("record", "likeness") else name
        anchors.append(hashed(label, f"cited {name}"))
    return anchors


def _repoint(store: Store, rows: dict[int, Any], pointers: list[tuple[str, str, int]]) -> None:
    changed = [each for each in pointers if each[:2] != (rows[each[2]][-2:])]
    store.update(citation, ["target_id", "outcome"], changed)
    target = select(citation.c.target_id).where(citation.c.id == link.c.citation_id)
    repointing = (
        update(link)
        .where(link.c.target_id.is_distinct_from(target.scalar_subquery()))
        .values(target_id=target.scalar_subquery())
        .returning(link.c.claim_id, link.c.citation_id)
    )
    moved = store.matching(repointing, link.c.citation_id, [each[2] for each in pointers])
    for_works = [row for row in moved if row[0]]
    store.unsettle("claim", [row[0] for row in for_works])
    store.unsettle("claim", filter(None, (rows[row[1]].target_id for row in for_works)))


def _forget(store: Store, unused: list[Any]) -> None:
    keys = {row.id: mentions.citation_keys(row.numbers, row.likeness) for row in unused}
    neighbours.forget(store, keys)
    store.delete(citation.c.id, keys)
