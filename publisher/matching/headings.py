"""Which headings name one agent or one concept.

Headings that share a key are joined, the strongest keys first, unless they contradict each other.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from functools import lru_cache, partial
from typing import Any, NamedTuple

from publisher.matching.clusters import Clusters, ScopedFacet, shared_keys
from publisher.matching.disputes import (
    NO_WITNESSES,
    Settlement,
    Witnesses,
    settle_disputes,
    take_away,
)
from publisher.matching.heading_keys import HeadingBasis, HeadingKey, heading_keys
from publisher.matching.subdivisions import owned_numbers
from publisher.records.agents import names
from publisher.records.dates import estimated_life_years
from publisher.records.kinds import AgentType, ConceptType
from publisher.records.model import Discriminator, Heading
from publisher.records.numbers import TRUSTED_FILES, Number, distinct_numbers, ranked, write_numbers
from publisher.records.text import digest

# The ID of a heading is hashed from these, in this order, and settles ties between URIs. A new
# field of `Heading` must be added, or headings that differ only in it would be stored as one.
_IDENTIFYING_FIELDS = (
    "kind",
    "type",
    "label",
    "sort_key",
    "name_key",
    "dates",
    "depth",
    "numbers",
    "authority_id",
)
# These count only where a heading has them, so that the IDs of all the others stay as they are.
_RARER_FIELDS = ("parallel_labels", "parts", "entry_numbers", "corrections", "last_split")


class _Facet(StrEnum):
    NATIONAL_NUMBER = "number in one national file"
    LOCAL_NUMBER = "number in one library's file"
    ANY_NUMBER = "number in any file"
    ENTRY_NUMBER = "number of the entry element"
    QUALIFIER = "qualifier"
    TYPE = "type"
    SPLIT = "split"


_ALWAYS_BINDING = {_Facet.SPLIT, _Facet.NATIONAL_NUMBER}
# For each basis, the facets on which a disagreement outweighs it. A library often has two records
# of its own for one person, so a shared number outweighs different local ones.
_BINDING_FACETS = {
    HeadingBasis.NUMBER: _ALWAYS_BINDING,
    HeadingBasis.DATED_NAME: _ALWAYS_BINDING | {_Facet.TYPE, _Facet.LOCAL_NUMBER, _Facet.QUALIFIER},
    HeadingBasis.HEADING: _ALWAYS_BINDING | {_Facet.TYPE, _Facet.ANY_NUMBER, _Facet.ENTRY_NUMBER},
    HeadingBasis.CURATOR: set(),
}
# Headings that lost one number together are joined as they would have been by it.
_LOST_NUMBER = HeadingKey(HeadingBasis.NUMBER, "", rank=len(TRUSTED_FILES) + 1)


class HeadingCluster(NamedTuple):
    """The headings that name one agent or one concept."""

    heading_ids: list[int]
    """The best heading first."""
    numbers: tuple[Number, ...]
    """Its authority numbers, the strongest first."""
    unnumbered_ids: list[int]
    """Those of its headings that have no number of their own."""
    type: AgentType | ConceptType
    lost_numbers: Mapping[int, tuple[Number, ...]]
    """For each of its headings that was party to a dispute, the numbers that it lost, if any."""


@lru_cache(maxsize=4096)
def heading_id(heading: Heading) -> int:
    """Return the ID of a heading, which is the same wherever the heading occurs."""
    values = heading._asdict() | {
        "kind": str(heading.kind),
        "type": str(heading.type),
        "numbers": write_numbers(heading.numbers),
        "parts": [heading_id(part) for part in heading.parts],
        "entry_numbers": write_numbers(heading.entry_numbers),
    }
    identity = [values[name] for name in _IDENTIFYING_FIELDS]
    identity += [(name, values[name]) for name in _RARER_FIELDS if values[name]]
    return digest(repr(tuple(identity)))


def group_headings(
    headings: Mapping[int, Heading], witnesses: Witnesses = NO_WITNESSES
) -> list[HeadingCluster]:
    """Return the clusters of these headings, which are all of one kind and keyed by their IDs."""
    borne = owned_numbers(headings)
    settlement = settle_disputes(headings, borne, witnesses)
    numbers = settlement.numbers
    clusters = Clusters(sorted(headings), lambda id_: _discriminators(headings[id_], numbers[id_]))

    holders = shared_keys({id_: heading_keys(headings[id_], numbers[id_]) for id_ in headings})
    turns = [*holders.items(), *[(_LOST_NUMBER, party) for party in settlement.losers]]
    for key, ids in sorted(turns, key=lambda pair: pair[0].turn):
        clusters.join(ids, partial(_can_veto, key=key))

    groups = clusters.groups()
    _leave_each_number_to_one(groups, headings, settlement)
    return [_cluster(ids, headings, borne, settlement) for ids in groups]


def _can_veto(facet: ScopedFacet, key: HeadingKey) -> bool:
    """Tell whether a disagreement on this facet keeps apart the headings that share this key."""
    return facet.facet in _BINDING_FACETS[key.basis]


def _discriminators(heading: Heading, numbers: Sequence[Number]) -> list[Discriminator]:
    discriminators = [Discriminator(_Facet.SPLIT, heading.last_split)]
    for number in numbers:
        discriminators.append(Discriminator(_Facet.ANY_NUMBER, number))
    for number in distinct_numbers(numbers):
        facet = _Facet.NATIONAL_NUMBER if number.file in TRUSTED_FILES else _Facet.LOCAL_NUMBER
        discriminators.append(Discriminator(facet, number, scope=number.file))
    for number in heading.entry_numbers:
        discriminators.append(Discriminator(_Facet.ENTRY_NUMBER, number, scope=number.file))
    # Catalogues often key a meeting as a corporate body.
    if heading.type is AgentType.MEETING:
        discriminators.append(Discriminator(_Facet.TYPE, AgentType.CORPORATE_BODY))
    elif heading.type is not AgentType.UNKNOWN:
        discriminators.append(Discriminator(_Facet.TYPE, heading.type))
    # Two of one name may be born in one year. That they also die in one is too rare to allow for.
    if heading.dates and not all(estimated_life_years(heading.dates)):
        qualifier = names.qualifier_besides_dates(heading)
        if qualifier:
            discriminators.append(Discriminator(_Facet.QUALIFIER, qualifier))
    return discriminators


def _leave_each_number_to_one(
    groups: Iterable[list[int]], headings: Mapping[int, Heading], settlement: Settlement
) -> None:
    """Take a number that several clusters still bear from all but that of its authority record.

    They came apart over a contradiction that only their other headings showed.
    """
    bearers: defaultdict[Number, list[list[int]]] = defaultdict(list)
    for ids in groups:
        for number in {number for id_ in ids for number in settlement.numbers[id_]}:
            bearers[number].append(ids)
    for number, own_groups in bearers.items():
        if len(own_groups) == 1:
            continue
        described = [ids for ids in own_groups if _has_authority(ids, headings, number)]
        for ids in own_groups:
            settlement.disputed_ids.update(ids)
            if described != [ids]:
                take_away(number, ids, settlement)


def _has_authority(ids: Iterable[int], headings: Mapping[int, Heading], number: Number) -> bool:
    return any(headings[id_].authority_id and number in headings[id_].numbers for id_ in ids)


def _cluster(
    ids: list[int],
    headings: Mapping[int, Heading],
    borne: Mapping[int, tuple[Number, ...]],
    settlement: Settlement,
) -> HeadingCluster:
    best_first = ids
    if len(ids) > 1:
        best_first = sorted(ids, key=lambda id_: (_preference(headings[id_]), id_))
    all_numbers: list[Number] = []
    known_types = []
    for id_ in best_first:
        all_numbers += settlement.numbers[id_]
        if headings[id_].type is not AgentType.UNKNOWN:
            known_types.append(headings[id_].type)
    lost_numbers = {}
    for id_ in settlement.disputed_ids.intersection(ids):
        lost_numbers[id_] = tuple(number for number in borne[id_] if number not in all_numbers)
    return HeadingCluster(
        heading_ids=best_first,
        numbers=ranked(all_numbers),
        unnumbered_ids=[id_ for id_ in best_first if not settlement.numbers[id_]],
        type=known_types[0] if known_types else AgentType.UNKNOWN,
        lost_numbers=lost_numbers,
    )


def _preference(heading: Heading) -> tuple[Any, ...]:
    """Return a key that sorts first the heading which a page should show."""
    digits_in_dates = sum(character.isdigit() for character in heading.dates)
    initials = sum(len(word) == 1 for word in heading.sort_key.split())
    accented_letters = sum(not character.isascii() for character in heading.label)
    return (
        not heading.authority_id,  # The authority's own form,
        not heading.sort_key,  # else one that has a name and not just a number,
        heading.depth,  # with the fewest subdivisions,
        -digits_in_dates,  # the fullest dates,
        not heading.sort_key.isascii(),  # in Latin script,
        initials,  # with its forenames in full, and Ier for 1,
        heading.label.isupper(),  # not in capitals,
        -accented_letters,  # with its accents,
        not heading.numbers,  # and as an authority file has it.
        # The rest only settles ties.
        heading.label,
        heading.sort_key,
        heading.type,
        write_numbers(heading.numbers),
        heading.dates,
        heading.authority_id,
    )
