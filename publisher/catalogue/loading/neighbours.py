"""Finds the mentions whose fate hangs together, so that a load never compares the others."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, TypeVar

from sqlalchemy import select

from publisher.catalogue.loading.mentions import CREATORS, Evidence, title_key
from publisher.catalogue.loading.store import Store
from publisher.catalogue.schema import correction, heading, link, match_key
from publisher.records.links import SAME_WORK

Id = TypeVar("Id", str, int)
_EVIDENCE_TYPES = sorted({*SAME_WORK, "464"})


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


def evidence_links(store: Store, claims: Collection[Evidence]) -> Sequence[Any]:
    """The links, from these claims or to them, that say that two records hold one work."""
    query = select(link.c.claim_id, link.c.target_id, link.c.tag).where(
        link.c.claim_id.is_not(None), link.c.target_id.is_not(None)
    )
    ids = [each.id for each in claims if each.kind != "serial"]
    owners = store.among(link.c.manifestation_id, {each.owner_id for each in claims})
    wanted = set(ids)
    outward = [row for row in store.rows(query.where(owners)) if row[0] in wanted]
    inward = query.where(store.among(link.c.target_id, ids), link.c.type.in_(_EVIDENCE_TYPES))
    return [*outward, *store.rows(inward)]


def _under_other_names(store: Store, claims: Collection[Evidence]) -> set[int]:
    """The keys that these claims would have, had they spelt their creators as others do."""
    own, other = heading, heading.alias()
    query = (
        select(own.c.id, other.c.name_key)
        .join(other, other.c.agent_id == own.c.agent_id)
        .where(other.c.name_key != own.c.name_key)
        .where(store.among(own.c.id, {id_ for each in claims for id_ in each.creators}))
    )
    names = defaultdict(set)
    for id_, name_key in store.rows(query):
        names[id_].add(name_key)
    return {
        title_key(name_key, title)
        for each in claims
        for id_ in each.creators[:CREATORS]
        for name_key in names.get(id_, ())
        for title in each.titles
    }


def of_claims(store: Store, claims: Collection[Evidence]) -> set[str]:
    keys = {key for each in claims for key in each.keys}
    found = set(sharing(store, keys | _under_other_names(store, claims)))
    found.update(id_ for row in evidence_links(store, claims) for id_ in row[:2])
    decisions = store.find(correction.c.claim_id, [each.id for each in claims], correction.c.id)
    found.update(row.claim_id for row in store.find(correction.c.id, {d[0] for d in decisions}))
    return found
