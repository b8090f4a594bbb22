"""Groups claims into works.

Strong keys are joined first, and what a cluster then holds can veto the weaker joins that follow.
The curators' corrections are the exception: nothing can veto them, and they are applied last.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from publisher.matching.clusters import Clusters, shared_keys
from publisher.matching.works.discriminators import can_veto, claim_discriminators, disagree
from publisher.matching.works.disputes import lost_numbers, without_numbers
from publisher.matching.works.evidence import (
    Action,
    Correction,
    Evidence,
    IdentifiedHeading,
    SameWorkLink,
    heading_ids,
)
from publisher.matching.works.expressions import Expression, group_expressions
from publisher.matching.works.keys import (
    Basis,
    Creator,
    Key,
    Qualifier,
    claim_keys,
    compared_creator_ids,
)
from publisher.matching.works.neighbourhoods import Neighbourhood, split_into_neighbourhoods
from publisher.matching.works.numbers import with_numbers_settled
from publisher.matching.works.persons import identify_persons
from publisher.records.numbers import Number

_STRENGTH = {basis: strength for strength, basis in enumerate(Basis)}

_KeysByClaim = dict[str, dict[Key, str]]
"""For the ID of each claim, its keys, each with the words that explain it."""


class Reason(NamedTuple):
    """Why a claim is in its work."""

    basis: Basis
    shared: str
    """What it has in common with another claim, in words."""


class Work(NamedTuple):
    claims: list[Evidence]
    reasons: dict[str, Reason]
    """By the ID of the claim. One that shares no key with another has none, unless it was split."""
    expressions: list[Expression]
    lost_numbers: Mapping[str, Sequence[Number]]
    """By the ID of the claim: the numbers that it gives, but that are another work's."""


def group_works(
    claims: Sequence[Evidence],
    headings: Mapping[int, IdentifiedHeading],
    links: Sequence[SameWorkLink] = (),
    corrections: Sequence[Correction] = (),
) -> list[Work]:
    """Return the works, with their expressions, that these claims come to.

    `headings` has those of the claims' creators and performers, by their IDs.
    """
    works = []
    for neighbourhood in split_into_neighbourhoods(claims, headings, links, corrections):
        own_headings = {id_: headings[id_] for id_ in heading_ids(neighbourhood.claims)}
        works += _group_neighbourhood(neighbourhood, own_headings)
    return works


def _group_neighbourhood(
    neighbourhood: Neighbourhood, headings: Mapping[int, IdentifiedHeading]
) -> list[Work]:
    """Join the claims that share each key, in turn, and return the works that result."""
    # Most claims meet no other, and there is nothing to weigh.
    if len(neighbourhood.claims) == 1 and not neighbourhood.corrections:
        expressions = group_expressions(neighbourhood.claims, links=[], persons={})
        return [Work(neighbourhood.claims, reasons={}, expressions=expressions, lost_numbers={})]

    persons = identify_persons(headings)
    last_splits = _last_splits(neighbourhood.corrections)
    lost = lost_numbers(neighbourhood.claims, headings)
    undisputed = [without_numbers(claim, lost.get(claim.id, ())) for claim in neighbourhood.claims]
    claims = {claim.id: claim for claim in with_numbers_settled(undisputed, last_splits)}
    links = _links_by_claim(neighbourhood.links)
    keys = _all_keys(claims, links, neighbourhood.corrections, headings, persons)

    clusters = Clusters(
        claims,
        lambda id_: claim_discriminators(claims[id_], persons, last_splits.get(id_, 0)),
        disagree,
    )
    holders = shared_keys(keys)
    for key in sorted(holders, key=_joining_order):
        clusters.join(holders[key], partial(can_veto, key=key))

    works = []
    for ids in clusters.groups():
        members = [claims[id_] for id_ in ids]
        reasons = _strongest_reasons({id_: keys[id_] for id_ in ids})
        # A claim that was split off alone shares nothing, yet the split is why it is there.
        for id_ in last_splits.keys() & ids:
            reasons.setdefault(id_, Reason(Basis.CURATOR, f"split {last_splits[id_]}"))
        own_links: set[SameWorkLink] = set()
        for id_ in ids:
            own_links.update(links[id_])
        expressions = group_expressions(members, sorted(own_links), persons)
        works.append(Work(members, reasons, expressions, lost))
    return works


def _links_by_claim(links: Sequence[SameWorkLink]) -> defaultdict[str, list[SameWorkLink]]:
    """Return the links that lead from or to each claim."""
    by_claim = defaultdict(list)
    for link in links:
        by_claim[link.claim_id].append(link)
        by_claim[link.target_id].append(link)
    return by_claim


def _all_keys(
    claims: Mapping[str, Evidence],
    links: Mapping[str, Sequence[SameWorkLink]],
    all_corrections: Sequence[Correction],
    headings: Mapping[int, IdentifiedHeading],
    persons: Mapping[int, str],
) -> _KeysByClaim:
    """Return the keys of each claim: its own, those of its links, and those of its corrections."""
    corrections = defaultdict(list)
    for correction in all_corrections:
        corrections[correction.claim_id].append(correction)

    keys = {}
    for claim in claims.values():
        creator_ids = compared_creator_ids(claim)
        creators = [Creator(persons[id_], headings[id_].heading.label) for id_ in creator_ids]
        keys[claim.id] = claim_keys(claim, creators)
        keys[claim.id] |= _link_keys(links[claim.id], claims)
        keys[claim.id] |= _curator_keys(corrections[claim.id])
    return keys


def _last_splits(corrections: Sequence[Correction]) -> dict[str, int]:
    """Return the number of the last split of each claim that a curator has split."""
    last_splits = {}
    for correction in sorted(corrections, key=lambda correction: correction.number):
        if correction.action is Action.SPLIT:
            last_splits[correction.claim_id] = correction.number
    return last_splits


def _link_keys(links: Sequence[SameWorkLink], claims: Mapping[str, Evidence]) -> dict[Key, str]:
    """Return a key for the target of each link, which both ends hold. It is explained by a tag."""
    keys: dict[Key, str] = {}
    for link in sorted(links, key=lambda link: link.tag):
        target = claims[link.target_id]
        # The title comes first so that it decides the order of the keys: the ID of a stub depends
        # on what was published first.
        key = Key(Basis.LINK, target.title, qualifier=Qualifier(target_id=target.id))
        keys.setdefault(key, link.tag)
    return keys


def _curator_keys(corrections: Sequence[Correction]) -> dict[Key, str]:
    """Return a key for each correction of one claim. A split cancels the claim's earlier ones."""
    keys: dict[Key, str] = {}
    for correction in sorted(corrections, key=lambda correction: correction.number):
        if correction.action is Action.SPLIT:
            keys.clear()
        key = Key(Basis.CURATOR, str(correction.number), rank=correction.number)
        keys[key] = f"{correction.action} {correction.number}"
    return keys


def _strongest_first(key: Key) -> tuple[Any, ...]:
    """Return a sort key that leaves no tie, so that the order of the records decides nothing."""
    anonymous = not key.creator
    return _STRENGTH[key.basis], key.rank, anonymous, key.creator, key.value, key.qualifier


def _joining_order(key: Key) -> tuple[Any, ...]:
    """Return a sort key that is strongest first, but leaves the curators' keys to the end.

    Merged first, two works would have the discriminators of both. Records that either half alone
    had kept out would then fit the whole, though the curator said nothing of them.
    """
    return key.basis is Basis.CURATOR, _strongest_first(key)


def _strongest_reasons(keys: _KeysByClaim) -> dict[str, Reason]:
    """Return, for each claim of one work, the strongest key that it shares with another of them."""
    reasons: dict[str, Reason] = {}
    holders = shared_keys(keys)
    for key in sorted(holders, key=_strongest_first):
        for claim_id in holders[key]:
            reasons.setdefault(claim_id, Reason(key.basis, keys[claim_id][key]))
    return reasons
