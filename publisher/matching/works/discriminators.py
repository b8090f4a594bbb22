"""What keeps apart two claims that share a key, and how strong a key must be to overrule it."""

from collections.abc import Mapping, Set
from enum import StrEnum
from itertools import product
from typing import Any, NamedTuple

from publisher.matching.clusters import ScopedFacet
from publisher.matching.works.evidence import Evidence
from publisher.matching.works.keys import Basis, Key, number_key
from publisher.records.kinds import Facet, WorkKind
from publisher.records.model import Discriminator
from publisher.records.numbers import TRUSTED_FILES

_BINDS_A_NUMBER = {Facet.SPLIT, Facet.KIND, Facet.PART, Facet.VOLUME, Facet.ADAPTERS}
_BINDS_A_LINK = _BINDS_A_NUMBER | {
    Facet.AUTHORITY_NUMBER,
    Facet.SERIAL_NUMBER,
    Facet.OPUS,
    Facet.CATALOGUE_NUMBER,
    Facet.MUSICAL_KEY,
}
_BINDS_ANY_TITLE = _BINDS_A_LINK | {Facet.CREATORS, Facet.CONTENTS}

# For each basis, the facets on which a disagreement outweighs it.
BINDING_FACETS: dict[Basis, set[Facet]] = {
    Basis.CURATOR: set(),
    Basis.NUMBER: _BINDS_A_NUMBER,
    Basis.LINK: _BINDS_A_LINK,
    Basis.UNIFORM_TITLE: _BINDS_ANY_TITLE | {Facet.ALTERNATIVE_TITLE},
    Basis.TITLE: _BINDS_ANY_TITLE | {Facet.UNIFORM_TITLE, Facet.SUBTITLE},
}


class _Kind(NamedTuple):
    """A collection of texts is not of the same kind as a text."""

    kind: WorkKind
    aggregate: bool


class _Team(NamedTuple):
    """The creators of a claim, as persons."""

    first: str
    members: frozenset[str]


def claim_discriminators(
    claim: Evidence, persons: Mapping[int, str], last_split: int
) -> list[Discriminator]:
    """Return all that can tell a claim's work from another.

    A facet that a claim leaves out never keeps it apart from anything. `persons` gives the person
    that each heading names. `last_split` is the number of the last split of this claim, or 0.
    """
    discriminators = list(claim.discriminators)
    # A stub was never split, but may follow the record that cites it.
    if last_split or not claim.stub:
        discriminators.append(Discriminator(Facet.SPLIT, last_split))
    if claim.kind:
        discriminators.append(Discriminator(Facet.KIND, _Kind(claim.kind, claim.aggregate)))
    # A record that cites its expression shows no kind, but still shows whether it is a collection.
    if claim.is_embodied and not claim.stub:
        discriminators.append(Discriminator(Facet.KIND, claim.aggregate, scope="aggregate"))
    # A record that names no part is the whole. A stub or an authority just does not say.
    if claim.is_embodied and (claim.part or not claim.stub):
        discriminators.append(Discriminator(Facet.PART, claim.part))
    if claim.creator_ids:
        members = [persons[heading_id] for heading_id in claim.creator_ids]
        team = _Team(first=members[0], members=frozenset(members))
        discriminators.append(Discriminator(Facet.CREATORS, team))
        # Two films of one novel may both cite its number.
        if claim.kind in (WorkKind.FILM, WorkKind.ADAPTATION) and not claim.aggregate:
            discriminators.append(Discriminator(Facet.ADAPTERS, team))
    for work_number in claim.numbers:
        key, file = number_key(claim, work_number), work_number.number.file
        discriminators.append(Discriminator(Facet.AUTHORITY_NUMBER, key, scope=file))
    for title in claim.uniform_title_keys:
        discriminators.append(Discriminator(Facet.UNIFORM_TITLE, title))
    return discriminators


def can_veto(facet: ScopedFacet, key: Key) -> bool:
    """Tell whether a disagreement on this facet keeps apart the claims that share this key."""
    if key.basis is Basis.NUMBER and facet.facet is Facet.AUTHORITY_NUMBER:
        # Different IdRef numbers outweigh a shared local number, but not the other way round.
        return facet.scope in TRUSTED_FILES[: key.rank]
    return facet.facet in BINDING_FACETS[key.basis]


def disagree(facet: StrEnum, values: Set[Any], others: Set[Any]) -> bool:
    """Tell whether two clusters disagree, given all the values that each has for a facet."""
    if facet in (Facet.CREATORS, Facet.ADAPTERS):
        return not any(_same_team(one, other) for one, other in product(values, others))
    return values.isdisjoint(others)


def _same_team(one: _Team, other: _Team) -> bool:
    """Tell whether two teams could be those of one work.

    An edition may leave out a co-author, but not the first, and does not swap one for another.
    """
    smaller, larger = sorted((one, other), key=lambda team: len(team.members))
    return smaller.members <= larger.members and larger.first in smaller.members
