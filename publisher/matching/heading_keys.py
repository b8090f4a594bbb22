"""The keys of a heading: what it must share with another for the two to name one thing.

`heading_keys` is the only list of them. The index, the grouping and its explanation all use it.
"""

import re
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from publisher.records.comparison import fold_with_signs
from publisher.records.dates import estimated_life_years
from publisher.records.kinds import HeadingKind
from publisher.records.model import Heading
from publisher.records.numbers import Number, strength
from publisher.records.text import digest

_YEAR_IN_QUALIFIER = re.compile(r"\([^()]{0,200}?(?<!\d)(?:1\d|20)\d\d(?!\d)")


class HeadingBasis(StrEnum):
    """The kinds of evidence that two headings name one thing, in the order that they are weighed.

    The curators' keys come last, so that a merge takes in no heading that they did not name.
    """

    NUMBER = "number"
    DATED_NAME = "dated name"
    HEADING = "heading"
    CURATOR = "curator"


_TURN = {basis: turn for turn, basis in enumerate(HeadingBasis)}


class HeadingKey(NamedTuple):
    basis: HeadingBasis
    value: str
    rank: int = 0
    """Among the keys of one basis, those of the lowest rank are weighed first."""

    @property
    def turn(self) -> tuple[int, int, str]:
        """A sort key that leaves no tie, so that the order of the records decides nothing."""
        return _TURN[self.basis], self.rank, self.value


def heading_keys(heading: Heading, numbers: Iterable[Number]) -> set[HeadingKey]:
    """Return the keys of a heading, given those of its numbers that count."""
    keys = {HeadingKey(HeadingBasis.NUMBER, str(number), strength(number)) for number in numbers}
    keys.update(HeadingKey(HeadingBasis.HEADING, whole) for whole in whole_headings(heading))
    dated_name = _dated_name(heading)
    if dated_name:
        keys.add(HeadingKey(HeadingBasis.DATED_NAME, dated_name))
    keys.update(HeadingKey(HeadingBasis.CURATOR, str(one), one) for one in heading.corrections)
    return keys


def heading_match_keys(heading: Heading) -> set[int]:
    """Return the digests under which a heading meets every other that it could join."""
    keys = heading_keys(heading, heading.numbers)
    return {digest(f"{heading.kind} {key.basis} {key.value}") for key in keys}


def whole_headings(heading: Heading) -> list[str]:
    """Return a heading's label as it is compared, and then those in other scripts."""
    return [_whole(heading.kind, label) for label in (heading.label, *heading.parallel_labels)]


def _whole(kind: HeadingKind, label: str) -> str:
    """Names lose their accents, but pêche is not péché. IDs are hashed from this spelling."""
    if kind == HeadingKind.AGENT:
        folded = fold_with_signs(label)
        if folded:
            return folded
    return label.casefold().replace("’", "'").removesuffix(".") or label


def _dated_name(heading: Heading) -> str:
    """Return an agent's name with its years, however they were keyed; or nothing if undated."""
    if heading.kind != HeadingKind.AGENT or not heading.name_key:
        return ""
    birth, death = estimated_life_years(heading.dates)
    if birth and death:
        return f"{heading.name_key} {birth}-{death}"
    if birth or death:
        # With one year to go by, Martin, Paul is not taken for Paul, Martin.
        name, _, _qualifiers = heading.label.partition(" (")
        return f"{fold_with_signs(name)} {birth or ''}-{death or ''}"
    # A body, a meeting, or a person who is known only by a period of activity.
    return fold_with_signs(heading.label) if _YEAR_IN_QUALIFIER.search(heading.label) else ""
