"""Which headings name one agent or one concept: by authority number, else by the whole heading."""

from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from functools import lru_cache, partial
from typing import Any, NamedTuple

from publisher.matching.clusters import Clusters, ScopedFacet, shared_keys
from publisher.matching.subdivisions import owned_numbers
from publisher.records.comparison import fold_with_signs
from publisher.records.kinds import AgentType, ConceptType, HeadingKind
from publisher.records.model import Discriminator, Heading
from publisher.records.numbers import (
    TRUSTED_FILES,
    Number,
    ranked,
    strength,
    strongest_first,
    write_numbers,
)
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


class _Facet(StrEnum):
    NUMBER_IN_FILE = "number in one authority file"
    ANY_NUMBER = "number in any file"
    TYPE = "type"


class HeadingCluster(NamedTuple):
    """The headings that name one agent or one concept."""

    heading_ids: list[int]
    """The best heading first."""
    numbers: tuple[Number, ...]
    """Its authority numbers, the strongest first."""
    unnumbered_ids: list[int]
    """Those of its headings that have no number of their own."""
    type: AgentType | ConceptType


def heading_values(heading: Heading) -> dict[str, Any]:
    """Return the fields of a heading as the plain texts and numbers that are stored."""
    return heading._asdict() | {
        "kind": str(heading.kind),
        "type": str(heading.type),
        "numbers": write_numbers(heading.numbers),
    }


@lru_cache(maxsize=4096)
def heading_id(heading: Heading) -> int:
    """Return the ID of a heading, which is the same wherever the heading occurs."""
    values = heading_values(heading)
    return digest(repr(tuple(values[name] for name in _IDENTIFYING_FIELDS)))


def whole_heading(heading: Heading) -> str:
    """Return a label as it is compared. Names lose their accents, but pêche is not péché."""
    if heading.kind is HeadingKind.AGENT:
        folded = fold_with_signs(heading.label)
        if folded:
            return folded
    return heading.label.casefold().replace("’", "'")


def heading_match_keys(kind: str, numbers: Iterable[Number], whole: str) -> set[int]:
    """Return the keys under which a heading meets every other that it could join."""
    return {digest(f"{kind} {name}") for name in (*numbers, whole)}


def group_headings(headings: Mapping[int, Heading]) -> list[HeadingCluster]:
    """Return the clusters of these headings, which are all of one kind and keyed by their IDs."""
    numbers = owned_numbers(headings)
    clusters = Clusters(sorted(headings), lambda id_: _discriminators(headings[id_], numbers[id_]))

    by_number = shared_keys(numbers)
    for number in strongest_first(by_number):
        clusters.join(by_number[number], partial(_can_veto_number, number=number))

    by_whole = shared_keys({id_: [whole_heading(heading)] for id_, heading in headings.items()})
    for whole in sorted(by_whole):
        clusters.join(by_whole[whole], _can_veto_same_words)

    return [_cluster(ids, headings, numbers) for ids in clusters.groups()]


def _can_veto_number(facet: ScopedFacet, number: Number) -> bool:
    """Tell whether this is a stronger file's facet: two IdRef numbers veto one local number."""
    stronger_files = TRUSTED_FILES[: strength(number)]
    return facet.facet is _Facet.NUMBER_IN_FILE and facet.scope in stronger_files


def _can_veto_same_words(facet: ScopedFacet) -> bool:
    """Tell whether this facet parts namesakes: numbers of which they share none, or their types."""
    return facet.facet in (_Facet.ANY_NUMBER, _Facet.TYPE)


def _discriminators(heading: Heading, numbers: Sequence[Number]) -> list[Discriminator]:
    discriminators = []
    for number in numbers:
        discriminators.append(Discriminator(_Facet.NUMBER_IN_FILE, number, scope=number.file))
        discriminators.append(Discriminator(_Facet.ANY_NUMBER, number))
    # Catalogues often key a meeting as a corporate body.
    if heading.type is AgentType.MEETING:
        discriminators.append(Discriminator(_Facet.TYPE, AgentType.CORPORATE_BODY))
    elif heading.type is not AgentType.UNKNOWN:
        discriminators.append(Discriminator(_Facet.TYPE, heading.type))
    return discriminators


def _cluster(
    ids: list[int], headings: Mapping[int, Heading], numbers: Mapping[int, tuple[Number, ...]]
) -> HeadingCluster:
    best_first = sorted(ids, key=lambda id_: _preference(headings[id_])) if len(ids) > 1 else ids
    all_numbers: list[Number] = []
    known_types = []
    for id_ in best_first:
        all_numbers += numbers[id_]
        if headings[id_].type is not AgentType.UNKNOWN:
            known_types.append(headings[id_].type)
    return HeadingCluster(
        heading_ids=best_first,
        numbers=ranked(all_numbers),
        unnumbered_ids=[id_ for id_ in best_first if not numbers[id_]],
        type=known_types[0] if known_types else AgentType.UNKNOWN,
    )


def _preference(heading: Heading) -> tuple[Any, ...]:
    """Return a key that sorts first the heading which a page should show."""
    digits_in_dates = sum(character.isdigit() for character in heading.dates)
    accented_letters = sum(not character.isascii() for character in heading.label)
    return (
        not heading.authority_id,  # The authority's own form,
        not heading.sort_key,  # else one that has a name and not just a number,
        heading.depth,  # with the fewest subdivisions,
        -digits_in_dates,  # the fullest dates,
        not heading.sort_key.isascii(),  # in Latin script,
        heading.label.isupper(),  # not in capitals,
        -accented_letters,  # and with its accents.
        # The rest only settles ties.
        heading.label,
        heading.sort_key,
        heading.type,
        write_numbers(heading.numbers),
        heading.dates,
        heading.authority_id,
    )
