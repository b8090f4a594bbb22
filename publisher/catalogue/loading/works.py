"""Regroups the claims that a load may have affected, and writes their works and expressions."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import Any

from publisher.catalogue.loading import expressions, grouping, mentions, neighbours, uris
from publisher.catalogue.loading.bulk import Row, as_given
from publisher.catalogue.loading.clusters import Clusters, shared_keys
from publisher.catalogue.loading.grouping import Decision, Link, Work
from publisher.catalogue.loading.mentions import Evidence
from publisher.catalogue.loading.store import Store
from publisher.catalogue.schema import (
    authority,
    claim,
    correction,
    expression,
    heading,
    placement,
    work,
)
from publisher.records.identifiers import from_number
from publisher.records.numbers import strength

_NAMED = heading.c["id", "agent_id", "label", "name_key", "dates", "numbers"]
_STANDING = {"authority": 0, "uniform": 1, "original": 2, "proper": 3}


def group(store: Store, advance: Callable[[int, int], None]) -> None:
    done, total = 0, store.count_unsettled("claim")
    for seeds in store.unsettled("claim"):
        batch = _Batch(store, seeds)
        batch.write()
        advance(done := done + len(batch.pending), total)


class _Batch:
    """Some unsettled claims, with every other that shares a key, a link or a work with them."""

    def __init__(self, store: Store, seeds: Sequence[str]) -> None:
        self.store = store
        self.claims: dict[str, Evidence] = {}
        self.former: dict[str, Any] = {}
        self.heirs: defaultdict[str, list[str]] = defaultdict(list)
        """For a claim, those of the merged records and stubs that it now stands for."""
        self.pending = store.settle("claim", seeds, neighbours.closure(seeds, self._step))

    def _step(self, ids: set[str]) -> Iterator[str]:
        store = self.store
        found = mentions.read_evidence(store.find(claim.c.id, ids))
        self.claims |= {each.id: each for each in found}
        yield from neighbours.of_claims(store, found)
        placed = store.find(placement.c.claim_id, ids)
        self.former.update((row.claim_id, row) for row in placed)
        works = {row.work_id for row in placed}
        yield from (row[0] for row in store.find(placement.c.work_id, works, placement.c.claim_id))
        for id_, row in uris.retired_rows(store, "manifestation", ids - self.claims.keys()).items():
            if row.successor and id_ in self.former:
                self.heirs[row.successor].append(id_)
                yield row.successor

    def _regroup(self) -> Iterator[tuple[Work, list[list[Evidence]], dict[int, int]]]:
        """Each work, its expressions, and which of those translate which."""
        store, claims = self.store, self.claims
        links = sorted(set(map(Link._make, neighbours.links_to(store, claims.values()))))
        decided = store.find(correction.c.claim_id, claims, *correction.c[Decision._fields])
        decisions = list(map(Decision._make, decided))
        # Each set of connected claims is judged alone, so the size of a batch decides nothing.
        connected = Clusters(sorted(claims))
        headings = {
            row[0]: row for row in store.find(heading.c.id, _agents(claims.values()), *_NAMED)
        }
        keys = {
            i: {*each.keys, *_by_agent(each, headings)} for i, each in claims.items() if each.keys
        }
        ties = [*shared_keys(keys).values()]
        ties += [[link.claim_id, link.target_id] for link in links]
        by_decision = defaultdict(list)
        for decision in decisions:
            by_decision[decision.id].append(decision.claim_id)
        for tie in (*ties, *by_decision.values()):
            connected.join(tie)
        own_links, own_decisions = defaultdict(list), defaultdict(list)
        for link in links:
            own_links[connected.find(link.claim_id)].append(link)
        for decision in decisions:
            own_decisions[connected.find(decision.claim_id)].append(decision)
        for ids in connected.groups():
            members, root = list(map(claims.__getitem__, ids)), connected.find(ids[0])
            if len(members) == 1 and root not in own_decisions:
                yield Work(members, {}), [members] if expressions.realised(members[0]) else [], {}
                continue
            named = {id_: headings[id_] for id_ in _agents(members)}
            person, near = grouping.persons(named), own_links[root]
            for each in grouping.works(members, near, own_decisions[root], named, person):
                realisations = expressions.expressions(each.claims, near, person)
                yield each, realisations, expressions.originals(realisations, near)

    def write(self) -> None:
        store = self.store
        regrouped = list(self._regroup())
        works = [each for each, _, _ in regrouped]
        numbers = [_numbers(one.claims, "numbers") for one in works]
        minted, touched = self._mint(work, [one.claims for one in works], numbers)
        uris.save(store, work, minted, [_work(one.claims) for one in works], numbers, touched)

        groups = [group for _, realisations, _ in regrouped for group in realisations]
        numbers = [_numbers(group, "expression_numbers") for group in groups]
        realised, touched = self._mint(expression, groups, numbers)
        rows: list[Row] = []
        for work_id, (_, realisations, originals) in zip(minted.ids, regrouped, strict=True):
            first = len(rows)
            for number, members in enumerate(realisations):
                original = realised.ids[first + originals[number]] if number in originals else ""
                rows.append((work_id, *_expression(members), original))
        uris.save(store, expression, realised, rows, numbers, touched)

        expression_of = {
            each.id: id_ for id_, group in zip(realised.ids, groups, strict=True) for each in group
        }
        placed = {
            each.id: (
                *(each.id, each.owner_id, each.role, work_id, expression_of.get(each.id, "")),
                *one.reasons.get(each.id, ("", "")),
            )
            for work_id, one in zip(minted.ids, works, strict=True)
            for each in one.claims
        }
        same = {id_ for id_, row in self.former.items() if as_given(row) == placed.get(id_)}
        store.delete(placement.c.claim_id, self.former.keys() - same)
        store.insert(placement, [placed[id_] for id_ in sorted(placed.keys() - same)])
        described = [(row[4] or row[3], row[1]) for row in placed.values() if row[2] == "authority"]
        store.update(authority, ["entity_id"], described)

    def _mint(
        self, table: Any, groups: list[list[Evidence]], numbers: list[list[str]]
    ) -> tuple[uris.Minted, list[bool]]:
        had = {id_: getattr(row, f"{table.name}_id") for id_, row in self.former.items()}
        candidates = []
        for members, own in zip(groups, numbers, strict=True):
            if len(members) > 1:
                members = sorted(members, key=_minting_order)
            ids = [each.id for each in members]
            held: dict[str, int] = {}
            if had:
                held |= {had[old]: 0 for id_ in ids for old in self.heirs[id_] if had[old]}
                held |= uris.held_by(map(had.get, ids))
            anchors = [*map(from_number, own), *[id_.replace("/", "--") for id_ in ids]]
            candidates.append(uris.Candidate(anchors, held, ids[0]))
        minted = uris.mint(self.store, table, candidates, set(filter(None, had.values())))
        size = Counter(had.values())
        touched = [
            size[id_] != len(members)
            or any(each.id in self.pending or had.get(each.id) != id_ for each in members)
            for id_, members in zip(minted.ids, groups, strict=True)
        ]
        return minted, touched


def _by_agent(claim: Evidence, headings: dict[int, Any]) -> Iterator[tuple[str, str]]:
    agents = (headings[id_].agent_id for id_ in claim.creators[: mentions.CREATORS])
    return product(agents, claim.titles)


def _agents(claims: Iterable[Evidence]) -> set[int]:
    return {id_ for each in claims for id_ in (*each.creators, *each.performers)}


def _numbers(claims: list[Evidence], which: str) -> list[str]:
    """A number with a space is one that the claim cites but does not own."""
    own = {number for each in claims for number in getattr(each, which) if " " not in number}
    return sorted(own, key=lambda number: (strength(number), number)) if own else []


def _minting_order(claim: Evidence) -> tuple[Any, ...]:
    return claim.stub, claim.role != "main", len(claim.id), claim.id


def _commonest(values: Iterable[Any]) -> Any:
    counts = Counter(filter(None, values))
    return min(counts, key=lambda value: (-counts[value], value), default="")


def _work(claims: list[Evidence]) -> Row:
    """Its title is the best attested: an authority's, a uniform or original one, the commonest."""
    if len(claims) == 1:
        only = claims[0]
        label, sort_key, form, year = only.label or only.title, only.sort_key, only.form, only.year
        aggregate, stub = only.kind.endswith("aggregate"), only.stub
    else:
        rank = min(map(_title_rank, claims))
        titles = [(c.label or c.title, c.sort_key) for c in claims if _title_rank(c) == rank]
        label, sort_key = _commonest(titles)
        real = [each for each in claims if not each.stub] or claims
        form = _commonest(each.form for each in real)
        year = min(filter(None, (each.year for each in real)), default=None)
        aggregate = any(each.kind.endswith("aggregate") for each in claims)
        stub = all(each.stub for each in claims)
    return label or "[?]", sort_key, form, int(aggregate), int(stub), year or ""


def _title_rank(claim: Evidence) -> tuple[Any, ...]:
    translated = claim.standing == "proper" and bool(claim.original_language)
    return not claim.label, _STANDING[claim.standing], claim.stub, translated


def _expression(claims: list[Evidence]) -> Row:
    if len(claims) == 1:
        each = claims[0]
        return each.title or "[?]", next(iter(each.languages), ""), each.content
    rank = min((each.role != "authority", each.stub) for each in claims)
    best = [each for each in claims if (each.role != "authority", each.stub) == rank]
    language = _commonest(next(iter(each.languages), None) for each in claims)
    content = _commonest(each.content for each in claims if not each.stub)
    return _commonest(each.title for each in best) or "[?]", language, content
