"""Which claims keep a number that is given to plainly different works.

The rule is that of agents and concepts: the authority record, else most records, else none.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product

from publisher.matching.clusters import shared_keys
from publisher.matching.contradictions import Verdict, compare_other_names, compare_personal_names
from publisher.matching.disputes import MOST_PARTIES_COMPARED, losing_parties
from publisher.matching.works.evidence import Evidence, IdentifiedHeading
from publisher.matching.works.keys import CREATORS_INDEXED
from publisher.records.kinds import ClaimRole, TitleSource
from publisher.records.numbers import Number


def lost_numbers(
    claims: Sequence[Evidence], headings: Mapping[int, IdentifiedHeading]
) -> dict[str, list[Number]]:
    """Return the numbers that claims are denied, by the ID of each claim."""
    by_id = {claim.id: claim for claim in sorted(claims, key=_surest_first)}
    bearers = shared_keys({id_: [one.number for one in by_id[id_].numbers] for id_ in by_id})
    lost = defaultdict(list)
    for number in sorted(bearers):
        parties = _parties([by_id[id_] for id_ in bearers[number]], headings)
        rights = [_right(party) for party in parties]
        for party in losing_parties(parties, rights):
            for claim in party:
                lost[claim.id].append(number)
    return dict(lost)


def without_numbers(claim: Evidence, lost: Sequence[Number]) -> Evidence:
    return claim._replace(numbers=[one for one in claim.numbers if one.number not in lost])


def _surest_first(claim: Evidence) -> tuple[bool, bool, bool, str]:
    """Put first the claims that say most, since the first of a party speaks for it."""
    is_authority = claim.role is ClaimRole.AUTHORITY
    return not is_authority, not _names_work(claim), not claim.creator_ids, claim.id


def _parties(
    claims: Sequence[Evidence], headings: Mapping[int, IdentifiedHeading]
) -> list[list[Evidence]]:
    """Put each claim, in turn, in the first party that it does not contradict."""
    parties: list[list[Evidence]] = []
    for claim in claims:
        compared = parties[:MOST_PARTIES_COMPARED]
        party = next((one for one in compared if not _contradict(claim, one[0], headings)), None)
        if party is None:
            parties.append([claim])
        else:
            party.append(claim)
    return parties


def _right(party: Sequence[Evidence]) -> tuple[bool, int]:
    """Return the right of some claims to a number. The greater is the better."""
    return party[0].role is ClaimRole.AUTHORITY, len(party)


def _contradict(one: Evidence, other: Evidence, headings: Mapping[int, IdentifiedHeading]) -> bool:
    """Tell whether two claims give other titles and other creators.

    One author's book may be keyed under the title of its translation. A subject is not, and may
    bear the number of its author, so there the title is enough.
    """
    share_a_title = not set(one.uniform_title_keys).isdisjoint(other.uniform_title_keys)
    if share_a_title or not (_names_work(one) and _names_work(other)):
        return False
    if compare_other_names(one.work_title, other.work_title) is not Verdict.DIFFERENT:
        return False
    if ClaimRole.SUBJECT in (one.role, other.role):
        return True
    pairs = list(product(one.creator_ids[:CREATORS_INDEXED], other.creator_ids[:CREATORS_INDEXED]))
    return bool(pairs) and all(_are_strangers(headings[a], headings[b]) for a, b in pairs)


def _names_work(claim: Evidence) -> bool:
    """Tell whether a claim has the title that goes with its number, and not just its edition's."""
    return claim.title_source in (TitleSource.AUTHORITY, TitleSource.UNIFORM)


def _are_strangers(one: IdentifiedHeading, other: IdentifiedHeading) -> bool:
    verdict = compare_personal_names(one.heading.label, other.heading.label)
    return one.agent_id != other.agent_id and verdict is Verdict.DIFFERENT
