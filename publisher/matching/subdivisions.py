"""Whether a number names a subdivided heading as a whole, or only its start."""

from collections import defaultdict
from collections.abc import Mapping

from publisher.records.model import Heading
from publisher.records.numbers import Number


def owned_numbers(headings: Mapping[int, Heading]) -> dict[int, tuple[Number, ...]]:
    """Return the numbers that name each heading as a whole.

    "France -- Histoire" often carries the number of "France". It adds a subdivision to what that
    number names, so the number is not its own. An agent has no subdivisions, and owns them all.
    """
    bearers = defaultdict(list)
    for heading in headings.values():
        for number in heading.numbers:
            bearers[number].append(heading)
    named_depth = {number: _depth_named(own_bearers) for number, own_bearers in bearers.items()}

    owned = {}
    for id_, heading in headings.items():
        subdivides = any(heading.depth > named_depth[number] for number in heading.numbers)
        owned[id_] = () if subdivides else heading.numbers
    return owned


def _depth_named(bearers: list[Heading]) -> int:
    """Return how many elements a number names, judging by the headings that bear it."""
    authorities = [heading for heading in bearers if heading.authority_id]
    if authorities:
        return min(heading.depth for heading in authorities)
    depth = min(heading.depth for heading in bearers)
    texts = {heading.sort_key for heading in bearers if heading.depth == depth}
    # It comes only with subdivisions, and they vary: it names none of these headings.
    if depth > 1 and len(texts) > 1:
        return 0
    return depth
