"""Whether a name or a title, as it is now, is a correction of what it was, or is something else.

These rules never join two things in the graph. They only decide where a published URI may go.
"""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from rapidfuzz.distance import OSA, Hamming

from publisher.records.comparison import fold_with_signs, significant_words
from publisher.records.text import SUBDIVISION_SEPARATOR
from publisher.records.wording.linking_words import without_opening_link

_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_PARENTHESES = re.compile(r"\([^()]*\)")
# 2, XIV, or the ordinals 2e and XVIIIe.
_NUMERAL = re.compile(r"(?P<value>.*\d|[ivx]+)(e|er|eme|re|st|nd|rd|th)?|.*\d.*")
_SMALL_WORDS = {"de", "du", "des", "d", "la", "le", "les", "l", "of", "the"}
# A word of so many letters is still known with one slip, and with two.
_LETTERS_FOR_ONE_SLIP = 4
_LETTERS_FOR_TWO_SLIPS = 9
# In a shorter word, a replaced letter often gives another word: Irak and Iran.
_LETTERS_FOR_A_REPLACEMENT = 6
# The share of its letters that a name keeps in another transliteration: Tchekhov and Čehov.
_KEPT_IN_TRANSLITERATION = 0.5


class Likeness(IntEnum):
    """How surely two descriptions are of one thing."""

    DIFFERENT = 0
    UNKNOWN = 1
    """One of them has no name."""
    SIMILAR = 2
    """One could be a correction of the other: Hugo, Victr and Hugo, Victor."""
    SAME = 3
    """They have one name, or one number in a national file."""
    SAME_AND_NUMBERED = 4
    """They have both a name and an authority number in common."""


class _HeadingParts(NamedTuple):
    """`Dumas, Alexandre (1802-1870 ; père)` as it is compared."""

    words: list[str]
    years: set[int]
    qualifiers: set[str]


def compare_titles(one: str, other: str) -> Likeness:
    """Compare two titles. A correction mends slips, or adds or drops words, but replaces none."""
    words = significant_words(without_opening_link(one)).split()
    other_words = significant_words(without_opening_link(other)).split()
    if one == other or (words and "".join(words) == "".join(other_words)):
        return Likeness.SAME
    shorter, longer = sorted((words, other_words), key=len)
    # "Ondine" may become "Ondine et autres contes", but "Paris" is not "Histoire de Paris".
    must_be_among = longer if len(shorter) * 2 >= len(longer) else longer[: len(shorter)]
    # "Dune" may turn out to be the first volume, but not the second.
    added_numbers = {word for word in longer if word.isdigit()} - {*shorter, "1"}
    if shorter and not added_numbers and _all_found(shorter, must_be_among):
        return Likeness.SIMILAR
    return Likeness.DIFFERENT


def compare_persons(one: str, other: str) -> Likeness:
    """Compare the headings of two persons. A name may gain a forename, and its dates may close."""
    first, second = _take_apart(one), _take_apart(other)
    shorter, longer = sorted((first.words, second.words), key=len)
    have_same_two_years = len(first.years) > 1 and first.years == second.years
    # Dumas (père) is not Dumas (fils), but one catalogue's écrivain is another's romancier.
    if not (_one_within(first.qualifiers, second.qualifiers) or first.years & second.years):
        return Likeness.DIFFERENT
    if not _one_within(first.years, second.years):
        # A date may be put right, but not together with the name.
        is_mended = sorted(shorter) == sorted(longer) and _are_one_life(first.years, second.years)
        return Likeness.SIMILAR if is_mended else Likeness.DIFFERENT
    if _same_words(sorted(shorter), sorted(longer)):
        return Likeness.SAME
    if _is_more_than_initials(shorter) and _all_found(shorter, longer, initials=True):
        return Likeness.SIMILAR
    # Tchekhov, Anton (1860-1904) is Čehov, Anton Pavlovič (1860-1904).
    if (
        have_same_two_years
        and shorter
        and all(_is_transliterated(word, longer) for word in shorter)
    ):
        return Likeness.SIMILAR
    return Likeness.DIFFERENT


def compare_headings(one: str, other: str) -> Likeness:
    """Compare the headings of two bodies or subjects. One more word names something narrower."""
    first, second = _take_apart(one), _take_apart(other)
    are_compatible = (
        one.count(SUBDIVISION_SEPARATOR) == other.count(SUBDIVISION_SEPARATOR)
        and _one_within(first.years, second.years)
        and _one_within(first.qualifiers, second.qualifiers)
    )
    if not are_compatible:
        return Likeness.DIFFERENT
    if "".join(first.words) == "".join(second.words):
        return Likeness.SAME
    words, other_words = _main_words(first.words), _main_words(second.words)
    if len(words) != len(other_words) or any(map(_could_be_another_word, words, other_words)):
        return Likeness.DIFFERENT
    if words and _all_found(words, other_words, initials=_is_more_than_initials(words)):
        return Likeness.SIMILAR
    return Likeness.DIFFERENT


def _take_apart(heading: str) -> _HeadingParts:
    undated = _YEAR.sub(" ", heading)
    return _HeadingParts(
        words=fold_with_signs(_PARENTHESES.sub(" ", undated)).split(),
        years={int(year) for year in _YEAR.findall(heading)},
        qualifiers=set(fold_with_signs(" ".join(_PARENTHESES.findall(undated))).split()),
    )


def _one_within(one: set[str] | set[int], other: set[str] | set[int]) -> bool:
    return one <= other or other <= one


def _are_one_life(years: set[int], others: set[int]) -> bool:
    """Tell whether the years of death agree, or those of birth do but for a slip."""
    birth, other_birth = min(years), min(others)
    is_one_year_out = abs(birth - other_birth) <= 1
    # 1992 for 1929.
    have_same_century = birth // 100 == other_birth // 100
    is_transposed = have_same_century and sorted(str(birth)[2:]) == sorted(str(other_birth)[2:])
    have_same_death = len(years) == len(others) and max(years) == max(others)
    return is_one_year_out or is_transposed or have_same_death


def _is_transliterated(word: str, others: Sequence[str]) -> bool:
    """Tell whether one of some words could be this one in another transliteration."""
    if _NUMERAL.fullmatch(word):
        return word in others
    return any(OSA.normalized_similarity(word, one) >= _KEPT_IN_TRANSLITERATION for one in others)


def _main_words(words: Sequence[str]) -> list[str]:
    """Return the words of a heading but for the small ones, with chevaux as cheval."""
    # A last letter is no small word: Vitamine D.
    kept = [word for word in words[:-1] if word not in _SMALL_WORDS] + list(words[-1:])
    return [re.sub(r"(?<=[^e])aux$", "al", word) for word in kept]


def _could_be_another_word(word: str, other: str) -> bool:
    """Tell whether a letter is replaced in a short word, or at the start: Islande and Irlande."""
    is_replaced = len(word) == len(other) and Hamming.distance(word, other) == 1
    return is_replaced and (len(word) < _LETTERS_FOR_A_REPLACEMENT or word[:2] != other[:2])


def _is_more_than_initials(words: Sequence[str]) -> bool:
    # One Chinese character is a whole name.
    return any(len(word) > 1 or not word.isascii() for word in words)


def _same_words(words: Sequence[str], others: Sequence[str]) -> bool:
    """Tell whether two names have the same words, though one may give some only by an initial."""
    if len(words) != len(others):
        return False
    rest, other_rest = sorted(set(words) - set(others)), sorted(set(others) - set(words))
    if len(rest) != len(other_rest) or (rest and len(rest) == len(words)):
        return False
    return all(_is_initial_of(word, other) for word, other in zip(rest, other_rest, strict=True))


def _all_found(words: Sequence[str], others: Sequence[str], *, initials: bool = False) -> bool:
    """Tell whether each word has one of its own among the others, spelt alike or nearly."""
    unmatched = list(others)
    inexact = []
    for word in words:
        if word in unmatched:
            unmatched.remove(word)
        else:
            inexact.append(word)
    for word in inexact:
        for other in unmatched:
            if _is_slip(word, other) or (initials and _is_initial_of(word, other)):
                unmatched.remove(other)
                break
        else:
            return False
    return True


def _is_initial_of(word: str, other: str) -> bool:
    """Tell whether either word is the other's initial. Louis X is not short for Louis XIV."""
    if _NUMERAL.fullmatch(word) and _NUMERAL.fullmatch(other):
        return False
    return min(len(word), len(other)) == 1 and word[0] == other[0] and word[0].isalpha()


def _is_slip(word: str, other: str) -> bool:
    """Tell whether two words differ by a letter or so. Another number is never a slip."""
    numeral, other_numeral = _NUMERAL.fullmatch(word), _NUMERAL.fullmatch(other)
    if numeral and other_numeral:
        return bool(numeral["value"]) and numeral["value"] == other_numeral["value"]
    letters = max(len(word), len(other))
    if letters < _LETTERS_FOR_ONE_SLIP:
        return False
    slips = 2 if letters >= _LETTERS_FOR_TWO_SLIPS else 1
    return OSA.distance(word, other, score_cutoff=slips) <= slips
