"""Chooses the character set of each record of a file that is not in UTF-8."""

from math import inf
from typing import NamedTuple

from publisher.marc.charsets import known, plausibility
from publisher.marc.charsets.evidence import Evidence
from publisher.marc.charsets.known import CHARSETS
from publisher.marc.charsets.plausibility import ABSURD

# All are in the units of `plausibility`.
_FILE_WEIGHT = 6.0
"""The most that the other records of a file count against a set, so that a file may mix sets."""
_RARITY_IN_A_MIX = 4
"""Files seldom mix in a rare set, so for one of those that limit grows by so many rarities."""
_MAX_PER_RECORD = 12.0
"""The most that one record counts against a set for the rest of its file."""
_DECLARATION_WEIGHT = 1.0
_DOUBT = 1.0
"""Two readings whose penalties are closer than this are both possible."""
_CERTAINTY = 2.5
"""By how much a reading must beat all others to need no warning."""
_MISFIT_PER_RECORD = 0.5
"""Below this, a few foreign names may be why a file seems not to be in the set it declares."""

_RECORDS_STUDIED = 40
"""How many records are read in every set. Later ones are read only in those that could win."""

# The codes of field 100. From 10 on they are those of the Chinese and the Russian formats.
_DECLARED = {
    "02": "KOI8-R",  # The basic Cyrillic set, in the upper half, has the same letters.
    "03": known.ISO_5426,
    "10": known.CHINESE,
    "20": known.CHINESE,
    "21": known.CHINESE,
    "79": "CP866",
    "89": "Windows-1251",
    "99": "KOI8-R",
}


class Guess(NamedTuple):
    """The likeliest reading of a record."""

    charset: str
    text: str
    rivals: list[str]
    """The sets that fit about as well and give another text."""
    is_certain: bool
    """Whether it is ISO 5426 or the set that field 100 names, and no other comes near."""


def penalty_in(charset: str, evidence: Evidence) -> float:
    """Return how unlike real text a record is in one set: infinitely, if it is not valid."""
    try:
        # The space shows up an accent that has no letter.
        words = [known.decode(word + b" ", charset).removesuffix(" ") for word in evidence.words]
    except UnicodeError:
        return inf
    return plausibility.penalty(words, evidence.languages)


class Guesser:
    """Weighs each record's words and declaration with what the file's other records showed."""

    def __init__(self) -> None:
        self._studied: set[tuple[bytes, ...]] = set()
        self._against = {name: charset.rarity for name, charset in CHARSETS.items()}

    @property
    def has_seen_enough(self) -> bool:
        """Whether to study more records would be a waste of time."""
        return len(self._studied) >= _RECORDS_STUDIED

    @property
    def usual_charset(self) -> str | None:
        """The set that fits the file best, or None if no record has been studied."""
        return min(self._against, key=self._against.__getitem__) if self._studied else None

    def contradicts(self, charset: str) -> bool:
        """Tell whether the records so far are clearly not in this set."""
        if charset not in CHARSETS or not self._studied:
            return False
        # Rarity is left out, since a set is not unlikely once a file declares it.
        misfit = self._against[charset] - CHARSETS[charset].rarity - min(self._against.values())
        return misfit >= max(_MISFIT_PER_RECORD * len(self._studied), _CERTAINTY)

    def study(self, evidence: Evidence) -> None:
        """Count a record as evidence for the rest of its file, unless it was counted before."""
        if evidence.words in self._studied or self.has_seen_enough:
            return
        penalties = {name: penalty_in(name, evidence) for name in CHARSETS}
        best = min(penalties.values())
        if _is_nonsense(best, evidence):
            return
        self._studied.add(evidence.words)
        for name, penalty in penalties.items():
            self._against[name] += min(penalty - best, _MAX_PER_RECORD)

    def guess(self, data: bytes, evidence: Evidence) -> Guess | None:
        """Return the likeliest reading of a record, or None if it is nonsense in every set."""
        self.study(evidence)
        declared = {_DECLARED.get(code) for code in evidence.declared}
        handicaps = self._handicaps(declared)
        totals: dict[str, float] = {}
        texts: dict[str, str] = {}
        best = inf
        for name in sorted(handicaps, key=handicaps.__getitem__):
            if handicaps[name] >= best + _CERTAINTY:
                break
            try:
                texts[name] = known.decode(data, name)
            except UnicodeError:
                continue
            totals[name] = handicaps[name] + penalty_in(name, evidence)
            best = min(best, totals[name])
        ranked = sorted(totals, key=totals.__getitem__)
        if not ranked:
            return None
        name = ranked[0]
        if name != self.usual_charset and _is_nonsense(best - handicaps[name], evidence):
            return None
        others = [other for other in ranked if texts[other] != texts[name]]
        rivals = [other for other in others if totals[other] < best + _DOUBT]
        is_clear = all(totals[other] >= best + _CERTAINTY for other in others)
        is_expected = name == known.ISO_5426 or name in declared
        return Guess(name, texts[name], rivals, is_certain=is_clear and is_expected)

    def _handicaps(self, declared: set[str | None]) -> dict[str, float]:
        """Return what counts against each set before the words of a record are looked at."""
        least = min(self._against.values())
        handicaps = {}
        for name, charset in CHARSETS.items():
            limit = _FILE_WEIGHT + _RARITY_IN_A_MIX * charset.rarity
            handicaps[name] = min(self._against[name] - least, limit)
            if name not in declared:
                handicaps[name] += _DECLARATION_WEIGHT
        return handicaps


def _is_nonsense(penalty: float, evidence: Evidence) -> bool:
    """Tell whether a reading has about one absurdity to a word, or to a few bytes of a long one."""
    size = max(len(evidence.words), sum(len(word) for word in evidence.words) / 12, 1)
    return penalty >= ABSURD * (size + 0.5)
