"""Marks the headings of a record with the curators' corrections that cover them.

A correction of agents covers names in records, as one of works covers claims. So it can part two
records that give the very same heading: marked, they give different ones.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from publisher.matching.works.evidence import Action
from publisher.records.agents import names
from publisher.records.dates import estimated_life_years
from publisher.records.model import Claim, Heading
from publisher.records.text import digest


class NameCorrection(NamedTuple):
    number: int
    action: Action


NameCorrections = Mapping[int, Sequence[NameCorrection]]
"""Those of one record, by `name_digest`."""


def name_digest(agent: Heading) -> int:
    """Return what tells an agent from the others of one record. It is stored, so it must stay.

    It stays the same when the heading gains a number, or a year of death.
    """
    birth, _death = estimated_life_years(agent.dates)
    return digest(
        f"{agent.name_key or agent.label}|{birth or names.qualifier_besides_dates(agent)}"
    )


def corrected(agent: Heading, corrections: NameCorrections) -> Heading:
    """Return a heading with its corrections. A split cancels the earlier ones."""
    if not corrections:
        return agent
    numbers: list[int] = []
    last_split = 0
    for correction in sorted(corrections.get(name_digest(agent), ())):
        if correction.action is Action.SPLIT:
            numbers, last_split = [], correction.number
        numbers.append(correction.number)
    return agent._replace(corrections=tuple(numbers), last_split=last_split)


def uncorrected(agent: Heading) -> Heading:
    """Return a heading as its record gives it."""
    return agent._replace(corrections=(), last_split=0)


def corrected_claim(claim: Claim, corrections: NameCorrections) -> Claim:
    """Return a claim with the corrections of all its agents."""
    if not corrections:
        return claim
    creators = tuple(corrected(creator, corrections) for creator in claim.name.creators)
    return claim._replace(
        name=claim.name._replace(creators=creators),
        performers=tuple(corrected(performer, corrections) for performer in claim.performers),
        contributions=tuple(
            credit._replace(agent=corrected(credit.agent, corrections))
            for credit in claim.contributions
        ),
    )
