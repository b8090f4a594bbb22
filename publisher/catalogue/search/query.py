"""Turns what a reader typed into conditions on terms. No sign or word is an operator."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from publisher.catalogue.search.terms import (
    Letter,
    code_term,
    split_words,
    whole_title_term,
    year_term,
)
from publisher.catalogue.storage.full_text import AllOf, AnyOf, Condition
from publisher.records import numbers
from publisher.records.text import ARTICLES

_MAX_CHARACTERS = 500
_MAX_WORDS = 24
_LAST_YEAR = 9999
# An ISSN, the shortest of the standard numbers.
_MIN_STANDARD_NUMBER_LENGTH = 8
_MIN_INFLECTED_LENGTH = 3

_NUMBER_LABEL = re.compile(r"\b(?:IS[BSM]N(?:-1[03])?|ISNI|EAN|PPN)[\s:]*(?=[\dM])", re.IGNORECASE)
_SHORT_ISBN_OR_ISMN = re.compile(r"\d{9}[\dX]|M\d{9}", re.ASCII)
_WORD = re.compile(r"\w+")
_DOTTED_INITIALS = re.compile(r"\b(?:[^\W\d]\.){2,}(?:[^\W\d]\b)?")


@dataclass(frozen=True)
class Query:
    """What a reader typed, in the forms that finding and ranking need."""

    words: list[str]
    """The folded words that an entry must have."""
    spellings: dict[str, list[str]]
    """For each of those words, the indexed words that satisfy it, itself included."""
    containing_numbers: dict[str, list[str]]
    """For a word that is a piece of a number, as 07 is of 2-07-040922-8, that number's terms."""
    title_words: list[str]
    """The words that would be indexed if the query were a title."""
    whole_title_term: str
    number_terms: list[str]
    """The terms that would be indexed if the whole query were a number."""

    def condition(self, *letters: Letter) -> Condition:
        """Require each word to be indexed under one of these letters, or as part of a number."""
        required = []
        for word, spellings in self.spellings.items():
            terms = []
            for letter in letters:
                terms += [letter + spelling for spelling in spellings]
            required.append(AnyOf(terms + self.containing_numbers.get(word, [])))
        return AllOf(required)

    def count_words_in(self, indexed_words: Collection[str]) -> int:
        """Return how many of the query's words are among these, in any of their spellings."""
        indexed = set(indexed_words)
        return sum(1 for word in self.words if not indexed.isdisjoint(self.spellings[word]))


def parse_query(text: str, *, inflect: bool = False) -> Query:
    """Parse what a reader typed. With `inflect`, a singular and its plural stand for each other."""
    text = _NUMBER_LABEL.sub("", _start_of(text)).strip()
    words = _required_words(text)
    title_words = split_words(text)
    return Query(
        words=words,
        spellings=_spellings(text, words, inflect=inflect),
        containing_numbers=_containing_numbers(text),
        title_words=title_words,
        whole_title_term=whole_title_term(title_words),
        number_terms=_number_terms(text),
    )


def period_condition(year_from: int | None, year_to: int | None) -> Condition:
    """Require a year within a period, by the fewest centuries, decades and years that make it up.

    For 1889 to 2000 the terms are `y1889`, `y189`, `y19` and `y2000`.
    """
    year = max(year_from or 0, 0)
    last = _LAST_YEAR if year_to is None else min(year_to, _LAST_YEAR)
    if year > last:
        # No entry has the bare letter as a term.
        return Letter.YEAR.value
    terms = []
    while year <= last:
        span = max(span for span in (1, 10, 100) if year % span == 0 and year + span - 1 <= last)
        terms.append(year_term(year, span))
        year += span
    return AnyOf(terms)


def _start_of(text: str) -> str:
    """Return as much of a query as counts, less a last word that the limit may have cut in two."""
    if len(text) < _MAX_CHARACTERS:
        return text
    whole_words, _, _cut_word = text[:_MAX_CHARACTERS].rpartition(" ")
    return whole_words.strip() or text[:_MAX_CHARACTERS]


def _required_words(text: str) -> list[str]:
    """Return the words of a query without its opening article, which is passed over in filing."""
    words = split_words(text, for_query=True)[:_MAX_WORDS]
    # The word is tested with its accents: "Thé" is not an article.
    first_word = _WORD.search(text)
    if len(words) > 1 and first_word and first_word.group().casefold() in ARTICLES:
        return words[1:]
    return words


def _spellings(text: str, words: list[str], *, inflect: bool) -> dict[str, list[str]]:
    """Return the spellings of each word. Each letter of "H.A.Z.U." may also be spelt `hazu`."""
    spellings = {word: [word] for word in words}
    if inflect:
        for word in spellings:
            spellings[word] += _inflections(word)
    for initials in _DOTTED_INITIALS.findall(text):
        letters = split_words(initials)
        acronym = split_words("".join(letters))[:1]
        for letter in spellings.keys() & letters:
            spellings[letter] += acronym
    return spellings


def _inflections(word: str) -> list[str]:
    """Guess the singular of a word that ends in s or x, or else its plurals."""
    if len(word) < _MIN_INFLECTED_LENGTH or not word.isalpha():
        return []
    if word.endswith(("s", "x")):
        return [word[:-1]]
    return [f"{word}s", f"{word}x"]


def _containing_numbers(text: str) -> dict[str, list[str]]:
    """Find the standard numbers that stand among other words, as in "hugo 2-07-040922-8"."""
    terms_by_word = {}
    for token in text.split():
        if len(numbers.compact(token)) < _MIN_STANDARD_NUMBER_LENGTH:
            continue
        terms = _number_terms(token)
        if terms:
            for word in split_words(token, for_query=True):
                terms_by_word[word] = terms
    return terms_by_word


def _number_terms(text: str) -> list[str]:
    """Return the terms under which a text would be indexed as a standard or a record number."""
    if not any(character.isdigit() for character in text):
        return []
    compact = numbers.compact(text)
    spellings = [compact, numbers.record_number(text)]
    if _SHORT_ISBN_OR_ISMN.fullmatch(compact):
        spellings.append(numbers.thirteen_digits(compact))
    return sorted({code_term(Letter.NUMBER, spelling) for spelling in spellings})
