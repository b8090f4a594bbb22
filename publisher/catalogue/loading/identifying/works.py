"""The stage that places each stale claim in its work and its expression."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from publisher.catalogue.loading.describing import mentions
from publisher.catalogue.loading.identifying.entities import Entity, save_entities
from publisher.catalogue.loading.identifying.loop import Clustering, GivenIds, identify
from publisher.catalogue.loading.identifying.neighbours import links_to, neighbours_of_claims
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.loading.uris.portraits import Portraits, claim_portraits
from publisher.catalogue.schema import Kind, authority, claim, correction, heading, placement
from publisher.catalogue.storage.row_types import Row, StoredRow
from publisher.catalogue.storage.store import Store, is_stored_as
from publisher.matching.ids import Candidate, count_former_ids
from publisher.matching.portraits import Trait
from publisher.matching.works import attributes
from publisher.matching.works.evidence import (
    Action,
    Correction,
    Evidence,
    IdentifiedHeading,
    heading_ids,
)
from publisher.matching.works.grouping import Work, group_works
from publisher.records.bibliographic.works.aggregates import suffixes_for_title
from publisher.records.ids import from_number, part_id
from publisher.records.kinds import ClaimRole
from publisher.records.numbers import Number, write_numbers


class _Group(NamedTuple):
    """The claims of one work or of one expression."""

    claim_ids: list[str]
    """In the order in which they lend their IDs."""
    numbers: list[Number]
    values: Row
    """The columns that its claims give."""
    work_values: Row
    """Those of its work, and its own language: what its portrait is drawn from."""

    @property
    def key(self) -> str:
        """The ID of its first claim, which names the group's candidate."""
        return self.claim_ids[0]


def identify_works(load: Load) -> None:
    """Regroup each stale claim with its neighbours, and write their works and expressions."""
    identify(load, Queue.CLAIMS, lambda: _ClaimBatch(load), "Grouping works")


class _ClaimBatch:
    """A `loop.MentionBatch` of claims."""

    def __init__(self, load: Load) -> None:
        self._load = load
        # Set by `read`, each by the ID of the claim. A deleted claim has only its placement.
        self._claims: dict[str, Evidence] = {}
        self._former_placements: dict[str, StoredRow] = {}
        # Set by `cluster`:
        self._stale_ids: set[str] = set()
        self._works: list[Work] = []
        self._groups: dict[Kind, list[_Group]] = {Kind.WORK: [], Kind.EXPRESSION: []}

    def read(self, ids: set[str]) -> set[str]:
        """Read claims. Return those that could be in one work with them, or that were."""
        store = self._load.store
        claims = [mentions.read_claim(row) for row in store.find(claim.c.id, ids)]
        self._claims |= {stored.evidence.id: stored.evidence for stored in claims}
        neighbour_ids = neighbours_of_claims(store, claims)

        placements = {row.claim_id: row for row in store.find(placement.c.claim_id, ids)}
        self._former_placements |= placements
        work_ids = {row.work_id for row in placements.values()}
        return neighbour_ids | store.find_values(
            placement.c.claim_id, placement.c.work_id, work_ids
        )

    def cluster(self, stale_ids: set[str]) -> dict[Kind, Clustering]:
        """Group the claims into works, and those of each work into expressions."""
        self._stale_ids = stale_ids
        self._works = _grouped(self._load.store, list(self._claims.values()))
        for work in self._works:
            numbers = attributes.work_numbers(work.claims)
            work_values = attributes.work_attributes(work.claims)._asdict()
            group = _Group(_minting_order(work.claims), numbers, work_values, work_values)
            self._groups[Kind.WORK].append(group)
            for expression in work.expressions:
                claims = expression.claims
                numbers = attributes.expression_numbers(claims)
                values = attributes.expression_attributes(claims)._asdict()
                portrayed = {**work_values, "language": values["language"]}
                group = _Group(_minting_order(claims), numbers, values, portrayed)
                self._groups[Kind.EXPRESSION].append(group)
        return {kind: self._clustering(kind) for kind in self._groups}

    def save(self, given: Mapping[Kind, GivenIds]) -> None:
        """Write the works, the expressions and the placements."""
        work_ids = self._ids_by_claim(Kind.WORK, given[Kind.WORK])
        expression_ids = self._ids_by_claim(Kind.EXPRESSION, given[Kind.EXPRESSION])
        original_ids = {}
        for work in self._works:
            for expression in work.expressions:
                own_id = expression_ids[expression.claims[0].id]
                original_ids[own_id] = expression_ids.get(expression.original_claim_id)

        works = self._entities(Kind.WORK, work_ids)
        save_entities(self._load, Kind.WORK, works.values(), given[Kind.WORK])
        expressions = []
        for claim_id, entity in self._entities(Kind.EXPRESSION, expression_ids).items():
            links = {"work_id": work_ids[claim_id], "original_id": original_ids[entity.id]}
            expressions.append(entity._replace(values={**entity.values, **links}))
        save_entities(self._load, Kind.EXPRESSION, expressions, given[Kind.EXPRESSION])
        self._save_placements(work_ids, expression_ids)

    def _former_id_by_claim(self, kind: Kind) -> dict[str, str]:
        """Return the ID of the work, or the expression, that each claim was in before."""
        former_ids = {}
        for claim_id, row in self._former_placements.items():
            former_id = row.work_id if kind is Kind.WORK else row.expression_id
            if former_id:
                former_ids[claim_id] = former_id
        return former_ids

    def _clustering(self, kind: Kind) -> Clustering:
        former_ids = self._former_id_by_claim(kind)
        candidates = []
        for group in self._groups[kind]:
            own_ids = [from_number(number) for number in group.numbers]
            # The ID of an authority record has a slash, which cannot go in a URI's last segment.
            own_ids += [claim_id.replace("/", "--") for claim_id in group.claim_ids]
            for claim_id in group.claim_ids:
                own_ids += _ids_by_title(self._claims[claim_id])
            led_to = [former_ids.get(claim_id) for claim_id in group.claim_ids]
            candidates.append(Candidate(group.key, own_ids, count_former_ids(led_to)))
        return Clustering(candidates, set(former_ids.values()), partial(self._draw, kind))

    def _draw(self, kind: Kind, keys: Collection[str]) -> Portraits:
        all_groups = {group.key: group for group in self._groups[kind]}
        groups = [all_groups[key] for key in keys]
        drawn = claim_portraits(
            self._load.store,
            works={group.key: group.work_values for group in groups},
            claim_ids={group.key: group.claim_ids for group in groups},
        )
        for group in groups:
            drawn[group.key].add(Trait.NUMBER, *group.numbers)
            for claim_id in group.claim_ids:
                drawn[group.key].add(Trait.OTHER_NAME, self._claims[claim_id].work_title)
                drawn[group.key].add(Trait.OTHER_NAME, *_several_titles(self._claims[claim_id]))
        return drawn

    def _ids_by_claim(self, kind: Kind, given: GivenIds) -> dict[str, str]:
        ids: dict[str, str] = {}
        for group in self._groups[kind]:
            ids |= dict.fromkeys(group.claim_ids, given.ids[group.key])
        return ids

    def _entities(self, kind: Kind, ids_by_claim: Mapping[str, str]) -> dict[str, Entity]:
        """Return each work or expression, by the ID of its first claim."""
        former_ids = self._former_id_by_claim(kind)
        former_sizes = Counter(former_ids.values())
        entities = {}
        for group in self._groups[kind]:
            id_ = ids_by_claim[group.key]
            has_gained = any(former_ids.get(claim_id) != id_ for claim_id in group.claim_ids)
            has_lost = former_sizes[id_] > len(group.claim_ids)
            has_stale_claim = any(claim_id in self._stale_ids for claim_id in group.claim_ids)
            has_changed = has_gained or has_lost or has_stale_claim
            entities[group.key] = Entity(id_, group.values, group.numbers, has_changed)
        return entities

    def _save_placements(
        self, work_ids: Mapping[str, str], expression_ids: Mapping[str, str]
    ) -> None:
        """Write the placements that changed, and point authority records at what they describe."""
        changed_rows, unchanged_ids, authorities = [], set(), []
        for work in self._works:
            for placed in work.claims:
                reason = work.reasons.get(placed.id)
                row = {
                    "claim_id": placed.id,
                    "owner_id": placed.owner_id,
                    "role": placed.role,
                    "work_id": work_ids[placed.id],
                    "expression_id": expression_ids.get(placed.id),
                    "evidence": reason.basis if reason else None,
                    "shared": reason.shared if reason else None,
                    "lost_numbers": write_numbers(work.lost_numbers.get(placed.id, ())) or None,
                }
                former = self._former_placements.get(placed.id)
                if former is not None and is_stored_as(former, placement, row):
                    unchanged_ids.add(placed.id)
                else:
                    changed_rows.append(row)
                if placed.role is ClaimRole.AUTHORITY:
                    entity_id = row["expression_id"] or row["work_id"]
                    authorities.append({"id": placed.owner_id, "entity_id": entity_id})
        store = self._load.store
        store.delete(placement.c.claim_id, self._former_placements.keys() - unchanged_ids)
        store.insert(placement, sorted(changed_rows, key=lambda row: str(row["claim_id"])))
        store.update(authority, authorities)


def _grouped(store: Store, claims: Sequence[Evidence]) -> list[Work]:
    """Read the headings, links and corrections of these claims, and apply the rules to them all."""
    headings = {}
    for row in store.find(heading.c.id, heading_ids(claims)):
        headings[row.id] = IdentifiedHeading(mentions.read_heading(row), row.agent_id)
    corrections = []
    for row in store.find(correction.c.claim_id, [evidence.id for evidence in claims]):
        corrections.append(Correction(row.id, row.claim_id, Action(row.action)))
    return group_works(claims, headings, sorted(links_to(store, claims)), corrections)


def _several_titles(evidence: Evidence) -> list[str]:
    """Return the keys of the titles that a record gives one work, if it gives more than one."""
    keys = list(evidence.uniform_title_keys)
    if evidence.role is ClaimRole.CONTAINED and evidence.title_proper_key:
        keys.append(evidence.title_proper_key)
    is_renamed = evidence.role is ClaimRole.CONTAINED and evidence.title != evidence.work_title
    return keys if evidence.is_embodied and (len(keys) > 1 or is_renamed) else []


def _ids_by_title(evidence: Evidence) -> list[str]:
    """Return the IDs that a claim's titles would have if each named a work within its record.

    If they were published so, as before $6 paired them, they redirect to the one work.
    """
    ids = []
    for key in _several_titles(evidence):
        ids += [part_id(evidence.owner_id, suffix) for suffix in suffixes_for_title(key)]
    return ids


def _minting_order(claims: Collection[Evidence]) -> list[str]:
    """Return the IDs of claims: a record's before a stub's, main ones first, then the shortest."""

    def preference(evidence: Evidence) -> tuple[Any, ...]:
        return evidence.stub, evidence.role is not ClaimRole.MAIN, len(evidence.id), evidence.id

    return [evidence.id for evidence in sorted(claims, key=preference)]
