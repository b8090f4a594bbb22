"""Divides claims into sets that cannot affect each other.

Some rules look at all the claims before them: a bare name is ambiguous if two dated names are
there. Each neighbourhood is therefore judged alone, so that the result does not depend on which
unrelated claims a load happens to put in the same batch.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from publisher.matching.clusters import Clusters, shared_keys
from publisher.matching.works.evidence import Correction, Evidence, IdentifiedHeading, SameWorkLink
from publisher.matching.works.keys import CREATORS_INDEXED, Creator, claim_keys, indexed_names


class Neighbourhood(NamedTuple):
    """Claims that are connected by keys, links or corrections, with those links and corrections."""

    claims: list[Evidence]
    links: list[SameWorkLink]
    corrections: list[Correction]


def split_into_neighbourhoods(
    claims: Sequence[Evidence],
    headings: Mapping[int, IdentifiedHeading],
    links: Sequence[SameWorkLink],
    corrections: Sequence[Correction],
) -> list[Neighbourhood]:
    """Return the neighbourhoods of these claims, each with its claims in the order of their IDs."""
    claims = sorted(claims, key=lambda claim: claim.id)
    connected = Clusters([claim.id for claim in claims])
    for claim_ids in shared_keys({claim.id: _ties(claim, headings) for claim in claims}).values():
        connected.join(claim_ids)
    for link in links:
        connected.join([link.claim_id, link.target_id])
    covered_ids = defaultdict(list)
    for correction in corrections:
        covered_ids[correction.number].append(correction.claim_id)
    for claim_ids in covered_ids.values():
        connected.join(claim_ids)

    by_root: defaultdict[str, Neighbourhood] = defaultdict(lambda: Neighbourhood([], [], []))
    for claim in claims:
        by_root[connected.root(claim.id)].claims.append(claim)
    for link in links:
        by_root[connected.root(link.claim_id)].links.append(link)
    for correction in corrections:
        by_root[connected.root(correction.claim_id)].corrections.append(correction)
    return list(by_root.values())


def _ties(claim: Evidence, headings: Mapping[int, IdentifiedHeading]) -> set[tuple[str, str]]:
    """Return the creator and value of each key, with the creators by name and also by agent."""
    creators = [headings[id_] for id_ in claim.creator_ids[:CREATORS_INDEXED]]
    names = indexed_names(creator.heading for creator in creators)
    names.update(f"agent/{creator.agent_id}" for creator in creators)
    keys = claim_keys(claim, [Creator(name) for name in names])
    return {(key.creator, key.value) for key in keys}
