"""Whether two headings that bear one number could name the same thing.

One number is strong evidence, so a pseudonym with the same dates, another transliteration or a
shorter form all pass. Only what is plainly someone or something else does not.
"""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import product

from anyascii import anyascii
from rapidfuzz.distance import Indel

from publisher.records.comparison import part_key
from publisher.records.dates import estimated_life_years
from publisher.records.parallels import script_of
from publisher.records.text import ARTICLES, LONGEST_KEY, fold

_IN_PARENTHESES = re.compile(r"\(([^()]*)\)")
_RANGE = re.compile(r"[\d.]+-[\d.]*")
_NUMERAL = re.compile(r"(?P<value>\d+|[ivx]+)(?:e|er|eme|re|st|nd|rd|th)?")
_SMALL_WORDS = ARTICLES | set("d et and of pour for en a au aux von van".split())  # noqa: SIM905
# Scripts that write their vowels, so that a name can be sounded out in Latin letters.
_ALPHABETS = {"Latn", "Cyrl", "Grek", "Armn", "Geor"}

# The share of their letters that two forms have in common:
_KEPT_IN_A_WORD = 0.8  # Policier and policiers, but not Autriche and Australie.
_KEPT_IN_A_NAME = 0.6  # Tchekhov and Čehov.
_KEPT_IN_ANOTHER_ALPHABET = 0.5  # Hugo and Гюго.

_LETTERS_THAT_OPEN_A_FORENAME = 2  # Léon and Lev.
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
    return compare_years(one, other) or _by_personal_words(one, other)


def compare_other_names(one: str, other: str) -> Verdict:
    """Compare the labels of two bodies, concepts or works."""
    # Vienne (Autriche) is not Vienne (Isère).
    if _by_words(_qualifiers(one), _qualifiers(other)) is Verdict.DIFFERENT:
        return Verdict.DIFFERENT
    return _by_words(_without_qualifiers(one), _without_qualifiers(other))


def compare_years(one: str, other: str) -> Verdict | None:
    """Judge by the years of birth and death, if both labels give both and those decide.

    Molière (1622-1673) is Poquelin (1622-1673), and the two Dumas are told by their dates alone.
    """
    years, other_years = (estimated_life_years(_qualifiers(label)) for label in (one, other))
    pairs = zip(years, other_years, strict=True)
    gaps = [abs(year - other_year) for year, other_year in pairs if year and other_year]
    if gaps == [0, 0]:
        return Verdict.ALIKE
    return Verdict.DIFFERENT if len(gaps) == 2 and min(gaps) > _SLIP_IN_YEARS else None


def _by_words(name: str, other_name: str) -> Verdict:
    """Judge by whether the words of one name are all in the other.

    A revised heading gains or loses words. One that has a word in place of another, as
    Littérature anglaise has, names something else.
    """
    words, other_words = _words(name), _words(other_name)
    # A thesaurus renames its periods: 2000-.... became 21e siècle.
    is_one_a_range = bool(_RANGE.fullmatch(name)) != bool(_RANGE.fullmatch(other_name))
    are_periods = is_one_a_range and name[:1].isdigit() and other_name[:1].isdigit()
    if not (words and other_words) or are_periods or script_of(name) != script_of(other_name):
        return Verdict.UNKNOWN
    for some, others in ((words, other_words), (other_words, words)):
        if all(_is_among(word, others, _KEPT_IN_A_WORD) for word in some):
            return Verdict.ALIKE
    if "".join(words) == "".join(other_words):
        return Verdict.ALIKE
    has_acronym = _is_acronym(name, other_name) or _is_acronym(other_name, name)
    return Verdict.UNKNOWN if has_acronym else Verdict.DIFFERENT


def _by_personal_words(one: str, other: str) -> Verdict:
    name, other_name = _without_qualifiers(one), _without_qualifiers(other)
    if len(fold(name)) < 2 or len(fold(other_name)) < 2:  # An initial is no name.
        return Verdict.UNKNOWN
    if script_of(name) != script_of(other_name):
        return _across_scripts(name, other_name)
    words, other_words = _words(name), _words(other_name)
    if "".join(words) == "".join(other_words):
        return Verdict.ALIKE

    surname, _, forenames = name.partition(",")
    other_surname, _, other_forenames = other_name.partition(",")
    share_a_surname = _share_a_word(_words(surname), other_words) or _share_a_word(
        _words(other_surname), words
    )
    given, other_given = fold(forenames).split(), fold(other_forenames).split()
    # A name that was keyed the wrong way round has its forename among the other's words.
    could_share_a_forename = (
        not (given and other_given)
        or any(_open_alike(*pair) for pair in product(given, other_given))
        or _share_a_word(given, other_words)
    )
    numerals, other_numerals = _numerals(surname), _numerals(other_surname)
    are_numbered_apart = numerals and other_numerals and numerals.isdisjoint(other_numerals)
    is_alike = share_a_surname and could_share_a_forename and not are_numbered_apart
    return Verdict.ALIKE if is_alike else Verdict.DIFFERENT


def _across_scripts(name: str, other_name: str) -> Verdict:
    """Judge by sound, which is too rough to show more than that two names have nothing alike."""
    if not {script_of(name), script_of(other_name)} <= _ALPHABETS:
        return Verdict.UNKNOWN
    words, other_words = _words(anyascii(name)), _words(anyascii(other_name))
    is_any_alike = _share_a_word(words, other_words, _KEPT_IN_ANOTHER_ALPHABET)
    return Verdict.UNKNOWN if is_any_alike else Verdict.DIFFERENT


def _qualifiers(label: str) -> str:
    qualifiers = _IN_PARENTHESES.search(label[:LONGEST_KEY])
    return qualifiers[1] if qualifiers else ""


def _without_qualifiers(label: str) -> str:
    return _IN_PARENTHESES.sub(" ", label[:LONGEST_KEY]).strip()


def _words(name: str) -> list[str]:
    """Return the main words of a name, with Ier and 1er as 1."""
    words = []
    for word in fold(name).split()[:_MOST_WORDS_COMPARED]:
        numeral = _NUMERAL.fullmatch(word)
        words.append(part_key(numeral["value"]) if numeral else word)
    return [word for word in words if word not in _SMALL_WORDS] or words


def _numerals(name: str) -> set[str]:
    return {word for word in _words(name) if word.isdigit()}


def _open_alike(forename: str, other: str) -> bool:
    """Tell whether one forename could be the initial of another, or its form in another tongue."""
    length = min(len(forename), len(other), _LETTERS_THAT_OPEN_A_FORENAME)
    return forename[:length] == other[:length]


def _share_a_word(
    words: Sequence[str], others: Sequence[str], share_kept: float = _KEPT_IN_A_NAME
) -> bool:
    return any(_is_among(word, others, share_kept) for word in words)


def _is_among(word: str, others: Sequence[str], share_kept: float) -> bool:
    """Tell whether one of some words is this one, perhaps in another spelling. 17e is not 18e."""
    if word in others or not word.isalpha():
        return word in others
    return any(Indel.normalized_similarity(word, other) >= share_kept for other in others)


def _is_acronym(name: str, other_name: str) -> bool:
    """Tell whether a name could be short for another, perhaps from another language."""
    letters, other_words = fold(name).replace(" ", ""), _words(other_name)
    is_one_short_word = " " not in name and len(letters) <= _LONGEST_ACRONYM
    initials = "".join(word[0] for word in other_words)
    return is_one_short_word and len(other_words) > 1 and (name.isupper() or letters == initials)
