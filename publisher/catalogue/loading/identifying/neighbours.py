"""Finds the claims that could be in one work with some others: by a key, a link or a correction."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from sqlalchemy import select

from publisher.catalogue.loading import match_keys
from publisher.catalogue.loading.describing.mentions import StoredClaim
from publisher.catalogue.schema import correction, heading, link
from publisher.catalogue.storage.store import Store
from publisher.matching.works.evidence import Evidence, SameWorkLink
from publisher.matching.works.keys import CREATORS_INDEXED, claim_match_keys
from publisher.records.kinds import WorkKind
from publisher.records.links.tags import (
    PIECE,
    SAME_WORK_TAGS,
)

# A link has a claim only if it says that its target holds that claim's work.
_SAME_WORK_LINKS = select(link.c.claim_id, link.c.target_id, link.c.tag).where(
    link.c.claim_id.is_not(None), link.c.target_id.is_not(None)
)
_SAME_WORK_TYPES = (*SAME_WORK_TAGS, PIECE)


def neighbours_of_claims(store: Store, claims: Collection[StoredClaim]) -> set[str]:
    """Return the IDs of the claims that share a key, a link or a correction with any of these."""
    evidence = [claim.evidence for claim in claims]
    keys = _keys_under_other_names(store, evidence)
    for claim in claims:
        keys.update(claim.match_keys)
    ids = match_keys.mentions_under(store, keys)

    ids.update(link.target_id for link in _links_from(store, evidence))
    ids.update(link.claim_id for link in links_to(store, evidence))

    own_ids = [claim.id for claim in evidence]
    correction_ids = store.find_values(correction.c.id, correction.c.claim_id, own_ids)
    return ids | store.find_values(correction.c.claim_id, correction.c.id, correction_ids)


def links_to(store: Store, claims: Iterable[Evidence]) -> set[SameWorkLink]:
    """Return the links that say that their own work is that of one of these claims.

    A serial is a work alone, and the books that reprint parts of it are not one work either.
    """
    ids = {claim.id for claim in claims if claim.kind is not WorkKind.SERIAL}
    query = _SAME_WORK_LINKS.where(link.c.type.in_(_SAME_WORK_TYPES))
    return {SameWorkLink(**row._asdict()) for row in store.matching(query, link.c.target_id, ids)}


def _links_from(store: Store, claims: Iterable[Evidence]) -> list[SameWorkLink]:
    owner_ids = {claim.id: claim.owner_id for claim in claims if claim.kind is not WorkKind.SERIAL}
    rows = store.matching(_SAME_WORK_LINKS, link.c.manifestation_id, set(owner_ids.values()))
    return [SameWorkLink(**row._asdict()) for row in rows if row.claim_id in owner_ids]


def _keys_under_other_names(store: Store, claims: Collection[Evidence]) -> set[int]:
    """Return the keys that these claims would have, had they named their creators as others do.

    A claim is indexed under its own headings. "Fouqué" and "La Motte" meet only through this.
    """
    creator_ids: set[int] = set()
    for claim in claims:
        creator_ids.update(claim.creator_ids[:CREATORS_INDEXED])
    other_handles = _other_handles(store, creator_ids)
    keys: set[int] = set()
    for claim in claims:
        for heading_id in claim.creator_ids[:CREATORS_INDEXED]:
            if other_handles[heading_id]:
                keys |= claim_match_keys(claim, other_handles[heading_id])
    return keys


def _other_handles(store: Store, heading_ids: Collection[int]) -> dict[int, set[str]]:
    """Return, for each of these headings, the handles of its agent's other headings."""
    query = select(heading.c.id, heading.c.agent_id, heading.c.handle)
    rows = store.matching(query, heading.c.id, heading_ids)
    agent_ids = {row.agent_id for row in rows if row.agent_id}
    distinct_handles = select(heading.c.agent_id, heading.c.handle).distinct()
    handles = defaultdict(set)
    for row in store.matching(distinct_handles, heading.c.agent_id, agent_ids):
        handles[row.agent_id].add(row.handle)
    return {row.id: handles[row.agent_id] - {row.handle} for row in rows}
