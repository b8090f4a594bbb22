"""Whether a number names a subdivided heading as a whole, or only its start."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from publisher.matching.contradictions import Verdict, compare_other_names
from publisher.records.kinds import ConceptType
from publisher.records.model import Heading
from publisher.records.numbers import TRUSTED_FILES, Number, distinct_numbers


def owned_numbers(headings: Mapping[int, Heading]) -> dict[int, tuple[Number, ...]]:
    """Return the numbers that may name each heading as a whole.

    "France -- Histoire" often carries the number of "France". It adds a subdivision to what that
    number names, so the number is not its own. Nor is that of "Hugo, Victor" the number of
    "Hugo, Victor. Hernani". An agent has no subdivisions, and owns them all.
    """
    bearers = defaultdict(list)
    for heading in headings.values():
        for number in heading.numbers:
            bearers[number].append(heading)
    deepest = {number: _deepest_named(own) for number, own in bearers.items()}
    of_names = {number for number, own in bearers.items() if _has_name(own)}

    owned = {}
    for id_, heading in headings.items():
        subdivides = any(heading.depth > deepest[number] for number in heading.numbers)
        is_keyed_title = heading.type is ConceptType.TITLE and not heading.authority_id
        adds_title = is_keyed_title and not of_names.isdisjoint(heading.numbers)
        owned[id_] = () if subdivides or adds_title else heading.numbers
    return owned


def _deepest_named(bearers: Sequence[Heading]) -> int:
    """Return how many elements a number may name, judging by the headings that bear it."""
    authorities = [heading for heading in bearers if heading.authority_id]
    if authorities:
        return min(heading.depth for heading in authorities)
    depth = min(heading.depth for heading in bearers)
    # It comes only with subdivisions, and they vary: it names none of these headings.
    if depth > 1 and not _are_one([heading for heading in bearers if heading.depth == depth]):
        return 0
    # A national file numbers whole headings. With only one longer heading, the shorter may be a
    # copy that was cut short, and it is for the count of their records to settle which is right.
    longer = [heading for heading in bearers if heading.depth > depth]
    if longer and _is_only_national(longer) and _are_one(longer):
        return longer[0].depth
    return depth


def _is_only_national(headings: Sequence[Heading]) -> bool:
    """Tell whether no local system has numbered these. Koha copies the numbers of the entry."""
    numbers = {number for heading in headings for number in heading.numbers}
    return all(number.file in TRUSTED_FILES for number in distinct_numbers(numbers))


def _are_one(headings: Sequence[Heading]) -> bool:
    """Tell whether these are forms of one heading, of which some may only be fuller."""
    fullest = max(headings, key=lambda heading: (len(heading.label), heading.label))
    return all(
        heading.depth == fullest.depth
        and compare_other_names(heading.label, fullest.label) is not Verdict.DIFFERENT
        for heading in headings
    )


def _has_name(bearers: Sequence[Heading]) -> bool:
    """Tell whether one of these headings is a name that another begins with."""
    titles = [heading.label for heading in bearers if heading.type is ConceptType.TITLE]
    names = [heading.label for heading in bearers if heading.type is ConceptType.NAME]
    openings = tuple(name.partition(" (")[0] for name in names)
    return any(title.startswith(openings) for title in titles)
