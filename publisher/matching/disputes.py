"""Who keeps a number that is given to different agents, or to different concepts.

A mistyped or miscopied number must not join strangers, nor cost the right one its number.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, TypeVar

from publisher.matching.clusters import shared_keys
from publisher.matching.contradictions import (
    Verdict,
    compare_other_names,
    compare_personal_names,
    compare_years,
)
from publisher.records.kinds import AgentType, ConceptType
from publisher.records.model import Heading
from publisher.records.numbers import TRUSTED_FILES, Number, strongest_first
from publisher.records.text import fold

# Past these, a heading is compared only with the first. So many are a default value, not a number.
MOST_PARTIES_COMPARED = 20
_MOST_NAMES_COMPARED = 200

Party = TypeVar("Party")


class Witnesses(NamedTuple):
    """What is known of some headings besides themselves."""

    other_names: Mapping[int, Sequence[str]]
    """The rejected and parallel forms that an authority record gives with its heading."""
    count_records: Callable[[Collection[int]], Mapping[int, int]]
    """Returns how many records give each of these headings. It is called only in a dispute."""


NO_WITNESSES = Witnesses(other_names={}, count_records=lambda ids: dict.fromkeys(ids, 1))


class Settlement(NamedTuple):
    numbers: dict[int, tuple[Number, ...]]
    """The numbers that each heading keeps."""
    disputed_ids: set[int]
    """The headings that were party to a dispute, whether they won or lost."""
    losers: list[list[int]]
    """Headings that lost the same number, and agree with each other."""


class _Right(NamedTuple):
    """The right of some headings to a number. Compared field by field, the greater is better."""

    is_own_number_of_authority: bool
    has_authority: bool
    is_not_split_off: bool
    records: int
    shortness: int


class _Party:
    """Headings that bear one number, and that do not contradict each other."""

    def __init__(self, first: Heading) -> None:
        self.ids: list[int] = []
        self.records = 0
        self._first = first
        self._labels: dict[str, None] = {}
        self._names: dict[str, None] = {}
        self._national: defaultdict[str, set[Number]] = defaultdict(set)

    def add(self, id_: int, names: Sequence[str], numbers: Sequence[Number]) -> None:
        self.ids.append(id_)
        if len(self._names) < _MOST_NAMES_COMPARED:
            self._labels |= dict.fromkeys(names[:1])
            self._names |= dict.fromkeys(names[:_MOST_NAMES_COMPARED])
        for number in numbers:
            self._national[number.file].add(number)

    def admits(self, heading: Heading, names: Sequence[str], numbers: Sequence[Number]) -> bool:
        """Tell whether a heading fits in. Of its names, the label comes first."""
        if (heading.last_split, heading.depth) != (self._first.last_split, self._first.depth):
            return False
        # An undated form that fits both the Dumas does not make them one.
        if any(compare_years(heading.label, label) is Verdict.DIFFERENT for label in self._labels):
            return False
        for file in TRUSTED_FILES:
            own = {number for number in numbers if number.file == file}
            if own and self._national[file] and own.isdisjoint(self._national[file]):
                return False
        if any(name in self._names for name in names):
            return True
        are_persons = _is_personal(heading) and _is_personal(self._first)
        compare = compare_personal_names if are_persons else compare_other_names
        verdicts = {
            compare(name, other) for name in names[:_MOST_NAMES_COMPARED] for other in self._names
        }
        return Verdict.ALIKE in verdicts or Verdict.DIFFERENT not in verdicts


def settle_disputes(
    headings: Mapping[int, Heading], numbers: Mapping[int, tuple[Number, ...]], witnesses: Witnesses
) -> Settlement:
    """Leave each number to one party: that of its authority record, else that of most records.

    If two have an equal right, neither keeps it. `numbers` are those that each heading bears.
    """
    settlement = Settlement(numbers=dict(numbers), disputed_ids=set(), losers=[])
    bearers = shared_keys(numbers)
    for number in strongest_first(bearers):
        ids = sorted(bearers[number])
        if len(_parties(ids, headings, settlement, witnesses, counts={})) == 1:
            continue
        counts = witnesses.count_records(ids)
        ids.sort(key=lambda id_: _right(number, [id_], headings, counts), reverse=True)
        parties = _parties(ids, headings, settlement, witnesses, counts)
        rights = [_right(number, party, headings, counts) for party in parties]
        settlement.disputed_ids.update(ids)
        for party in losing_parties(parties, rights):
            take_away(number, party, settlement)
            settlement.losers.append(party)
    return settlement


def losing_parties(parties: Sequence[Party], rights: Sequence[tuple[int, ...]]) -> list[Party]:
    """Return all the parties but the one with the best right. If that is shared, they all lose."""
    best = max(rights)
    if rights.count(best) > 1:
        return list(parties)
    return [party for party, right in zip(parties, rights, strict=True) if right != best]


def take_away(number: Number, ids: Collection[int], settlement: Settlement) -> None:
    """Deny some headings a number."""
    for id_ in ids:
        settlement.numbers[id_] = tuple(own for own in settlement.numbers[id_] if own != number)


def _parties(
    ids: Sequence[int],
    headings: Mapping[int, Heading],
    settlement: Settlement,
    witnesses: Witnesses,
    counts: Mapping[int, int],
) -> list[list[int]]:
    """Put each heading, in turn, in the largest party that it does not contradict.

    The vaguest come last, or Littérature would admit both the English and the French.
    """

    def vagueness(id_: int) -> tuple[bool, int]:
        return not headings[id_].authority_id, -len(fold(headings[id_].label).split())

    parties: list[_Party] = []
    for id_ in sorted(ids, key=vagueness):
        heading, numbers = headings[id_], settlement.numbers[id_]
        # A heading that is only a number has no sort key.
        names = [heading.label, *heading.parallel_labels] if heading.sort_key else []
        names += witnesses.other_names.get(id_, ())
        compared = sorted(parties[:MOST_PARTIES_COMPARED], key=lambda party: -party.records)
        party = next((one for one in compared if one.admits(heading, names, numbers)), None)
        if party is None:
            party = _Party(heading)
            parties.append(party)
        party.add(id_, names, numbers)
        party.records += counts.get(id_, 0)
    return [party.ids for party in parties]


def _is_personal(heading: Heading) -> bool:
    """Tell whether a heading names a person. Of a subject, only an inverted name shows that."""
    if heading.type is ConceptType.NAME:
        return heading.depth == 1 and "," in heading.label.partition(" (")[0]
    return heading.type in (AgentType.PERSON, AgentType.UNKNOWN)


def _right(
    number: Number, ids: Sequence[int], headings: Mapping[int, Heading], counts: Mapping[int, int]
) -> _Right:
    authorities = [headings[id_] for id_ in ids if headings[id_].authority_id]
    first = headings[ids[0]]
    return _Right(
        is_own_number_of_authority=any(heading.numbers[0] == number for heading in authorities),
        has_authority=bool(authorities),
        is_not_split_off=not first.last_split,
        records=sum(counts.get(id_, 0) for id_ in ids),
        shortness=-first.depth,
    )
