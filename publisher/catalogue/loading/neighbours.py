"""Finds the mentions whose fate hangs together, so that a load never compares the others."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from sqlalchemy import select

from publisher.catalogue.loading.mentions import CREATORS, Evidence, work_key
from publisher.catalogue.loading.store import Store
from publisher.catalogue.schema import correction, heading, link, match_key
from publisher.records.links import SAME_WORK

Id = TypeVar("Id", str, int)
_EVIDENCE_TYPES = sorted({*SAME_WORK, "464"})
# The links that say that two records hold one work.
_EVIDENCE = select(link.c.claim_id, link.c.target_id, link.c.tag).where(
    link.c.claim_id.is_not(None), link.c.target_id.is_not(None)
)


def closure(seeds: Iterable[Id], step: Callable[[set[Id]], Iterable[Id]]) -> set[Id]:
    """All that can be reached from the seeds. `step` sees each id once."""
    reached: set[Id] = set()
    frontier = set(seeds)
    while frontier:
        reached |= frontier
        frontier = set(step(frontier)) - reached
    return reached


def sharing(store: Store, keys: Collection[int]) -> list[str]:
    return [row[0] for row in store.find(match_key.c.digest, keys, match_key.c.mention_id)]


def forget(store: Store, keys: Mapping[Id, Iterable[int]]) -> None:
    """Remove the keys of these mentions."""
    ours = store.among(match_key.c.mention_id, list(map(str, keys)))
    store.delete(match_key.c.digest, {key for own in keys.values() for key in own}, ours)


def links_to(store: Store, claims: Collection[Evidence]) -> Sequence[Any]:
    """A serial is a work alone, and the books that reprint parts of it are not one work either."""
    ids = {each.id for each in claims if each.kind != "serial"}
    return store.matching(_EVIDENCE.where(link.c.type.in_(_EVIDENCE_TYPES)), link.c.target_id, ids)


def _links_from(store: Store, claims: Collection[Evidence]) -> list[Any]:
    owners = {each.id: each.owner_id for each in claims if each.kind != "serial"}
    rows = store.matching(_EVIDENCE, link.c.manifestation_id, set(owners.values()))
    return [row for row in rows if row[0] in owners]


def _under_other_names(store: Store, claims: Collection[Evidence]) -> set[int]:
    """The keys that these claims would have, had they named their creators as others do."""
    creators = {id_ for each in claims for id_ in each.creators[:CREATORS]}
    found = store.find(heading.c.id, creators, *heading.c["id", "agent_id", "handle"])
    agents = {row[1] for row in found} - {None}
    query = select(*heading.c["agent_id", "handle"]).distinct()
    handles = defaultdict(set)
    for agent_id, handle in store.matching(query, heading.c.agent_id, agents):
        handles[agent_id].add(handle)
    others = {id_: handles[agent_id] - {own} for id_, agent_id, own in found}
    return {
        work_key(handle, title)
        for each in claims
        for id_ in each.creators[:CREATORS]
        for handle in others[id_]
        for title in each.titles
    }


def of_claims(store: Store, claims: Collection[Evidence]) -> set[str]:
    keys = {key for each in claims for key in each.keys}
    found = set(sharing(store, keys | _under_other_names(store, claims)))
    found.update(row.target_id for row in _links_from(store, claims))
    found.update(row.claim_id for row in links_to(store, claims))
    decisions = store.find(correction.c.claim_id, [each.id for each in claims], correction.c.id)
    found.update(row.claim_id for row in store.find(correction.c.id, {d[0] for d in decisions}))
    return found
