"""Finds the mentions whose fate hangs together, so that a load never compares the others."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, TypeVar

from sqlalchemy import select

from publisher.catalogue.loading.mentions import Evidence
from publisher.catalogue.loading.store import Store
from publisher.catalogue.schema import correction, link, match_key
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


def of_claims(store: Store, claims: Collection[Evidence]) -> set[str]:
    found = set(sharing(store, {key for each in claims for key in each.keys}))
    found.update(id_ for row in evidence_links(store, claims) for id_ in row[:2])
    decisions = store.find(correction.c.claim_id, [each.id for each in claims], correction.c.id)
    found.update(row.claim_id for row in store.find(correction.c.id, {d[0] for d in decisions}))
    return found
