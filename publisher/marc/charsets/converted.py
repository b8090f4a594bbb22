"""Mends ISO 5426 that was taken for Latin-1 and converted to Unicode: "financiÁere"."""

import re
from contextlib import suppress

from publisher.marc import stored
from publisher.marc.charsets import evidence, iso5426, plausibility
from publisher.marc.charsets.characters import VALUE, as_latin_1
from publisher.marc.incoming import Repair
from publisher.marc.stored import FIELD

# An accent of ISO 5426 looks like a capital. That is a sign of it within a word, before a letter
# that takes the accent, and anywhere before a letter that the capital itself seldom comes before.
_ACCENTED = r"[Á-ÅÈ][aeiou]|Â[cnsyz]|Än|Æ[ag]|Ç[ez]|É[aou]|Ê[au ]|Í[ou]|Ï[cenrsz]|Ð[cst]|Ó[aeiu]"
_NUMBER_SIGN = re.compile(r"(?<=[nN])Ê +\d")  # For "N° 1".
_SIGN = re.compile(rf"(?<=[a-z])(?:{_ACCENTED})|[ÁÂ][aeAE]|Ã[eiI]|Ï[csCSZ]|{_NUMBER_SIGN.pattern}")
_POSSIBLE_SIGN = re.compile(r"[Á-ÊÍÏÐÓ][a-zACEISZ ]")
"""Far quicker to search for, in the many records that have no sign."""
_COMMON_IN_LATIN_1 = re.compile("[à-ï]")  # ISO 5426 has only rare capitals there.
_CLEAR_GAIN = plausibility.ABSURD / 2
_RECORDS_TO_SET_A_HABIT = 3
_MAX_CHARACTERS_JUDGED = 2000


class Mender:
    """Mends the records of one file. After a converted record, the next needs no plain sign."""

    def __init__(self) -> None:
        self._converted_in_a_row = 0

    def mend(self, fields: str, repairs: list[Repair]) -> str:
        """Return the fields with each value that was converted decoded as ISO 5426."""
        if fields.isascii() or not (self._converted_in_a_row or _has_sign(fields)):
            return fields
        converted = self._converted_values(fields)
        self._converted_in_a_row = self._converted_in_a_row + 1 if converted else 0
        mended = {value: _decode(value) for value in converted if _decode(value) != value}
        if not mended:
            return fields
        first_value = next(iter(mended))
        tag = next(stored.tag_of(field) for field in fields.split(FIELD) if first_value in field)
        repairs.append(Repair("ISO 5426 that was converted as Latin-1 decoded", tag))
        return VALUE.sub(lambda match: mended.get(match[0], match[0]), fields)

    def _converted_values(self, fields: str) -> list[str]:
        languages = evidence.gather(fields.encode(errors="replace")).languages
        values = [value for value in VALUE.findall(fields) if not value.isascii()]
        gains = {value: _gain(value, languages) for value in values}
        clear = [value for value in gains if _is_clear(value, gains[value])]
        # A record that was edited after its conversion has sound values too.
        if any(_is_sound(value, gain) for value, gain in gains.items()):
            return [value for value in gains if clear and gains[value] > 0 and _has_sign(value)]
        is_habit = self._converted_in_a_row >= _RECORDS_TO_SET_A_HABIT
        follows = is_habit or (self._converted_in_a_row and sum(gains.values()) >= 0)
        return list(gains) if clear or follows else []


def _has_sign(text: str) -> bool:
    return any(_SIGN.match(text, match.start()) for match in _POSSIBLE_SIGN.finditer(text))


def _is_clear(value: str, gain: float) -> bool:
    """Tell whether a value shows by itself that it was converted."""
    if _NUMBER_SIGN.search(value):
        return gain >= 0
    return gain > _CLEAR_GAIN and _has_sign(value)


def _is_sound(value: str, gain: float) -> bool:
    """Tell whether a value shows by itself that it was not converted."""
    return gain < -_CLEAR_GAIN or (gain <= 0 and bool(_COMMON_IN_LATIN_1.search(value)))


def _gain(value: str, languages: frozenset[str]) -> float:
    """Return how much more like real text a value is once decoded as ISO 5426."""
    value = _NUMBER_SIGN.sub("", value)  # The detector takes so short a word for disorder.
    with suppress(UnicodeError):
        return _penalty(value, languages) - _penalty(_decode(value), languages)
    return -plausibility.ABSURD


def _decode(value: str) -> str:
    return iso5426.decode(as_latin_1(value))


def _penalty(value: str, languages: frozenset[str]) -> float:
    start = value[:_MAX_CHARACTERS_JUDGED]
    words = [word for word in re.split(r"[ -/:-?]", start) if not word.isascii()]
    return plausibility.penalty(words, languages)
