"""Which headings name one agent or one concept: by authority number, else by the whole heading."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, exists, or_, select

from publisher.catalogue import schema
from publisher.catalogue.loading import mentions, neighbours, uris
from publisher.catalogue.loading.bulk import Row
from publisher.catalogue.loading.clusters import Clusters, Marks, disagree, marks_of, shared_keys
from publisher.catalogue.loading.store import Store
from publisher.catalogue.schema import authority, claim, contribution, heading, subject
from publisher.records import identifiers, names
from publisher.records.model import Heading
from publisher.records.numbers import ranked, strength

_IN_USE = or_(
    exists().where(contribution.c.heading_id == heading.c.id),
    exists().where(subject.c.heading_id == heading.c.id),
    exists().where(
        authority.c.id == heading.c.authority_id, authority.c.heading_id == heading.c.id
    ),
)


class _Related(NamedTuple):
    headings: dict[int, Heading]
    whole: dict[int, str]
    former: dict[int, str]
    """The ID that each had."""


def identify(
    store: Store, kind: str, advance: Callable[[int, int], None], *, again: bool = False
) -> None:
    """`again` writes anew, and so indexes anew, even those that have not changed."""
    done, total = 0, store.count_unsettled(kind)
    for seeds in store.unsettled(kind):
        changed = set(map(int, seeds))
        if not (store.first or again):
            changed -= _still_in_use(store, kind, changed)
        related = _related(store, kind, changed)
        pending = store.settle(kind, seeds, related.headings)
        _settle(store, kind, related, set(map(int, pending)), again)
        advance(done := done + len(pending), total)


def _still_in_use(store: Store, kind: str, ids: set[int]) -> set[int]:
    """A heading that only lost some of its records says what it said before."""
    placed = heading.c[f"{kind}_id"].is_not(None) & heading.c.authority_id.is_(None)
    return _which(store, ids, placed & _IN_USE)


def _which(store: Store, ids: Collection[int], condition: ColumnElement[bool]) -> set[int]:
    query = select(heading.c.id).where(condition)
    return {row[0] for row in store.matching(query, heading.c.id, ids)}


def _related(store: Store, kind: str, seeds: set[int]) -> _Related:
    """The headings that these may affect."""
    pointer = heading.c[f"{kind}_id"]
    columns = (heading.c.id, pointer, heading.c.whole, *heading.c[Heading._fields])
    related = _Related({}, {}, {})

    def step(ids: set[int]) -> Iterator[int]:
        keys, entities = [], set()
        for id_, entity, whole, *own in store.find(heading.c.id, ids, *columns):
            related.headings[id_] = each = Heading._make(own)
            related.whole[id_] = whole
            keys += mentions.heading_keys(kind, whole, each.numbers)
            if entity:
                related.former[id_] = entity
                entities.add(entity)
        yield from map(int, neighbours.sharing(store, keys))
        yield from (row[0] for row in store.find(pointer, entities, heading.c.id))

    neighbours.closure(seeds, step)
    return related


def _settle(store: Store, kind: str, related: _Related, pending: set[int], again: bool) -> None:
    table = schema.metadata.tables[kind]
    headings, whole, former = related
    unused = _which(store, pending & former.keys(), ~_IN_USE)
    live = {id_: headings[id_] for id_ in sorted(headings.keys() - unused)}
    numbers = {id_: each.numbers.split() for id_, each in live.items()}
    if kind == "concept":
        numbers = _own_numbers(live, numbers)
    groups = _cluster(live, numbers, whole)
    inherited = uris.inherited(
        [(former[id_], headings[id_].numbers.split() or [whole[id_]]) for id_ in unused],
        ([key for id_ in group for key in (*numbers[id_], whole[id_])] for group in groups),
    )
    candidates, known = [], []
    for place, group in enumerate(groups):
        if len(group) > 1:
            group.sort(key=lambda id_: _preference(live[id_]))
        own = ranked([number for id_ in group for number in numbers[id_]])
        anchors = list(map(identifiers.from_number, own))
        for id_ in group:
            if not numbers[id_]:
                anchors.append(identifiers.hashed(whole[id_], f"{whole[id_]} {live[id_].type}"))
        held = {**inherited[place], **uris.held_by(map(former.get, group))} if former else {}
        candidates.append(uris.Candidate(anchors, held, str(min(group))))
        known.append(own)
    minted = uris.mint(store, table, candidates, set(former.values()))
    rows = [_row(kind, [live[id_] for id_ in group]) for group in groups]
    placed = {i: entity for group, entity in zip(groups, minted.ids, strict=True) for i in group}
    # An authority record that changes, comes or goes takes its variant names with it.
    renamed = {
        entity
        for id_, each in headings.items()
        if each.authority_id and (id_ in pending or former.get(id_) != placed.get(id_))
        for entity in (former.get(id_), placed.get(id_))
    }
    uris.save(store, table, minted, rows, known, [again or id_ in renamed for id_ in minted.ids])
    moved = [id_ for id_, entity in placed.items() if former.get(id_) != entity]
    store.update(heading, [f"{kind}_id"], [(placed[id_], id_) for id_ in sorted(moved)])
    described = [(placed[i], each.authority_id) for i, each in live.items() if each.authority_id]
    store.update(authority, ["entity_id"], described)
    if kind == "agent":
        _unsettle_works(store, [id_ for id_ in moved if id_ in former])
    keys = {id_: mentions.heading_keys(kind, whole[id_], headings[id_].numbers) for id_ in unused}
    neighbours.forget(store, keys)
    store.delete(heading.c.id, unused)


def _own_numbers(
    headings: dict[int, Heading], numbers: dict[int, list[str]]
) -> dict[int, list[str]]:
    """A subject that adds subdivisions to a numbered heading does not take its number."""
    depth: dict[str, tuple[bool, int]] = {}
    for each in headings.values():
        for number in each.numbers.split():
            own = (not each.authority_id, each.depth)
            depth[number] = min(own, depth.get(number, own))
    # Nor does any, where the number comes with various subdivisions and no authority says which.
    texts = defaultdict(set)
    for each in headings.values():
        for number in each.numbers.split() if each.depth > 1 else ():
            if depth[number] == (True, each.depth):
                texts[number].add(each.sort_key)
    depth |= {number: (True, 0) for number, seen in texts.items() if len(seen) > 1}
    return {
        id_: own if all(headings[id_].depth <= depth[n][1] for n in own) else []
        for id_, own in numbers.items()
    }


def _cluster(
    headings: dict[int, Heading], numbers: dict[int, list[str]], whole: dict[int, str]
) -> list[list[int]]:
    def marks(id_: int) -> Marks:
        type_ = {"meeting": "corporate body"}.get(headings[id_].type, headings[id_].type)
        pairs = [(number.partition(":")[0], number) for number in numbers[id_]]
        pairs += [("numbers", number) for number in numbers[id_]]
        return marks_of(pairs + [("type", type_)] * (type_ != "agent"))

    clusters = Clusters(headings, marks)
    shared = shared_keys(numbers)
    for number in sorted(shared, key=lambda number: (strength(number), number)):
        stronger = ("idref", "bnf", "isni")[: strength(number)]
        clusters.join(shared[number], stronger.__contains__)
    # Two that have numbers, and share none, are namesakes.
    shared = shared_keys({id_: [whole[id_]] for id_ in headings})
    for key in sorted(shared):
        clusters.join(shared[key], ("numbers", "type").__contains__, disagree)
    return clusters.groups()


def _preference(each: Heading) -> tuple[Any, ...]:
    """The authority's form; else a dated one, in Latin script, with its accents."""
    plain = sum(map(str.isascii, each.label)) - len(each.label)
    return (
        *(not each.authority_id, not each.sort_key, each.depth, -sum(map(str.isdigit, each.dates))),
        *(not each.sort_key.isascii(), each.label.isupper(), plain, each.label, each.sort_key),
        *(each.type, each.numbers, each.dates, each.authority_id or ""),
    )


def _row(kind: str, headings: list[Heading]) -> Row:
    best = headings[0]
    if kind == "concept":
        return best.type, best.label, best.sort_key
    type_ = next(iter([each.type for each in headings if each.type != "agent"]), "agent")
    birth, death = names.years(best.dates) if type_ == "person" and best.dates else (None, None)
    return type_, best.label, best.sort_key, best.dates, birth or "", death or ""


def _unsettle_works(store: Store, heading_ids: list[int]) -> None:
    """Creators who became one agent, or two, may join or part their works."""
    crediting = claim.alias()
    query = (
        select(claim.c.id)
        .join(crediting, crediting.c.owner_id == claim.c.owner_id)
        .join(contribution, contribution.c.claim_id == crediting.c.id)
    )
    rows = store.matching(query, contribution.c.heading_id, heading_ids)
    store.unsettle("claim", (row[0] for row in rows))
