"""Whether two headings that bear one number could name the same thing.

One number is strong evidence, so a pseudonym with the same dates, another transliteration or a
shorter form all pass. Only what is plainly someone or something else does not.
"""

import re
from collections.abc import Sequence
from enum import Enum, auto

from rapidfuzz.distance import Indel

from publisher.records.comparison import part_key
from publisher.records.dates import estimated_life_years
from publisher.records.parallels import script_of
from publisher.records.text import ARTICLES, LONGEST_KEY, fold

_IN_PARENTHESES = re.compile(r"\(([^()]*)\)")
_RANGE = re.compile(r"[\d.]+-[\d.]*")
_NUMERAL = re.compile(r"(?P<value>\d+|[ivx]+)(?:e|er|eme|re|st|nd|rd|th)?")
_SMALL_WORDS = ARTICLES | {
    "d",
    "et",
    "and",
    "of",
    "pour",
    "for",
    "en",
    "a",
    "au",
    "aux",
    "von",
    "van",
}
# The share of their letters that two spellings of a word have in common: Tchekhov and Čehov.
_KEPT_IN_ANOTHER_SPELLING = 0.6
_MOST_WORDS_COMPARED = 20
_LONGEST_ACRONYM = 10
# Authorities differ by so much on the dates of one person.
_SLIP_IN_YEARS = 2


class Verdict(Enum):
    ALIKE = auto()
    UNKNOWN = auto()
    """They are in different scripts, say, or one is an acronym."""
    DIFFERENT = auto()


def compare_personal_names(one: str, other: str) -> Verdict:
    """Compare the labels of two persons."""
    return _by_years(one, other) or _by_personal_words(one, other)


def compare_other_names(one: str, other: str) -> Verdict:
    """Compare the labels of two bodies or concepts."""
    return _by_years(one, other) or _by_words(one, other)


def _by_years(one: str, other: str) -> Verdict | None:
    """Judge by the years of birth and death, if both labels give both and those decide.

    Molière (1622-1673) is Poquelin (1622-1673), and the two Dumas are told by their dates alone.
    """
    years, other_years = (estimated_life_years(_dates(label)) for label in (one, other))
    pairs = zip(years, other_years, strict=True)
    gaps = [abs(year - other_year) for year, other_year in pairs if year and other_year]
    if gaps == [0, 0]:
        return Verdict.ALIKE
    return Verdict.DIFFERENT if len(gaps) == 2 and min(gaps) > _SLIP_IN_YEARS else None


def _by_words(one: str, other: str) -> Verdict:
    """Judge by whether most words of the shorter name are in the longer."""
    name, other_name = _without_qualifiers(one), _without_qualifiers(other)
    shorter, longer = sorted((_words(name), _words(other_name)), key=len)
    # A thesaurus renames its periods: 2000-.... became 21e siècle.
    is_one_a_range = bool(_RANGE.fullmatch(name)) != bool(_RANGE.fullmatch(other_name))
    are_periods = is_one_a_range and name[:1].isdigit() and other_name[:1].isdigit()
    if not shorter or are_periods or script_of(name) != script_of(other_name):
        return Verdict.UNKNOWN
    shared = [word for word in shorter if _is_among(word, longer)]
    if len(shared) * 2 > len(shorter) or "".join(shorter) == "".join(longer):
        return Verdict.ALIKE
    has_acronym = any(_is_acronym(*pair) for pair in ((name, other_name), (other_name, name)))
    return Verdict.UNKNOWN if has_acronym else Verdict.DIFFERENT


def _dates(label: str) -> str:
    qualifiers = _IN_PARENTHESES.search(label[:LONGEST_KEY])
    return qualifiers[1] if qualifiers else ""


def _by_personal_words(one: str, other: str) -> Verdict:
    name, other_name = _without_qualifiers(one), _without_qualifiers(other)
    surname, _, forenames = name.partition(",")
    other_surname, _, other_forenames = other_name.partition(",")
    words, other_words = _words(name), _words(other_name)
    are_names = all(len(fold(one)) > 1 for one in (name, other_name))  # An initial is none.
    if not are_names or script_of(name) != script_of(other_name):
        return Verdict.UNKNOWN
    if "".join(words) == "".join(other_words):
        return Verdict.ALIKE
    if not (
        _share_a_word(_words(surname), other_words) or _share_a_word(_words(other_surname), words)
    ):
        return Verdict.DIFFERENT
    # Curie, Marie is not Curie, Pierre. But Tolstoï, Léon is Tolstoj, Lev.
    given, other_given = fold(forenames).split(), fold(other_forenames).split()
    share_an_initial = {word[0] for word in given} & {word[0] for word in other_given}
    are_other_forenames = given and other_given and not share_an_initial
    if are_other_forenames and not _share_a_word(given, other_words):
        return Verdict.DIFFERENT
    return Verdict.ALIKE


def _without_qualifiers(label: str) -> str:
    return _IN_PARENTHESES.sub(" ", label[:LONGEST_KEY]).strip()


def _words(name: str) -> list[str]:
    """Return the main words of a name, with Ier and 1er as 1."""
    words = []
    for word in fold(name).split()[:_MOST_WORDS_COMPARED]:
        numeral = _NUMERAL.fullmatch(word)
        words.append(part_key(numeral["value"]) if numeral else word)
    return [word for word in words if word not in _SMALL_WORDS] or words


def _share_a_word(words: Sequence[str], others: Sequence[str]) -> bool:
    return any(_is_among(word, others) for word in words)


def _is_among(word: str, others: Sequence[str]) -> bool:
    """Tell whether one of some words is this one, perhaps in another spelling. 17e is not 18e."""
    if word in others or not word.isalpha():
        return word in others
    likenesses = [Indel.normalized_similarity(word, other) for other in others]
    return max(likenesses, default=0) >= _KEPT_IN_ANOTHER_SPELLING


def _is_acronym(name: str, other_name: str) -> bool:
    """Tell whether a name could be short for another, perhaps from another language."""
    letters, other_words = fold(name).replace(" ", ""), _words(other_name)
    is_one_short_word = " " not in name and len(letters) <= _LONGEST_ACRONYM
    initials = "".join(word[0] for word in other_words)
    return is_one_short_word and len(other_words) > 1 and (name.isupper() or letters == initials)
