"""What a reader typed, as conditions on terms. No sign or word is an operator."""

import re
from collections.abc import Callable, Iterator
from itertools import product

from publisher.catalogue.full_text import Both, Condition, Either
from publisher.catalogue.search_terms import NUMBER, YEAR, coded, whole, words
from publisher.records import numbers
from publisher.records.text import ARTICLES

_LONGEST, _MOST_WORDS = 500, 24
_LABEL = re.compile(r"\b(?:IS[BSM]N(?:-1[03])?|ISNI|EAN|PPN)[\s:]*(?=[\dM])", re.IGNORECASE)
_BOOK_NUMBER = re.compile(r"\d{9}[\dX]|M\d{9}", re.ASCII)
_FIRST_WORD = re.compile(r"\w+")
_INITIALS = re.compile(r"\b(?:[^\W\d]\.){2,}(?:[^\W\d]\b)?")


class Query:
    def __init__(self, typed: str, *, loose: bool = False) -> None:
        """If it is `loose`, a singular also stands for its plural, and the other way round."""
        typed = _LABEL.sub("", typed[:_LONGEST]).strip()
        self.words = words(typed, query=True)[:_MOST_WORDS]
        self.title = words(typed)
        """The words as they would be indexed."""
        self.whole = whole(self.title)
        self.numbers = _numbers(typed)
        first = _FIRST_WORD.search(typed)
        # As in filing, an opening article is passed over. `Thé` is none.
        if len(self.words) > 1 and first and first[0].casefold() in ARTICLES:
            del self.words[0]
        self.spellings = {word: [word, *(_inflected(word) if loose else ())] for word in self.words}
        for letters in map(words, _INITIALS.findall(typed)):
            for letter in self.spellings.keys() & letters:
                self.spellings[letter] += words("".join(letters))[:1]
        self._or_number = {
            word: spellings
            for chunk in typed.split()
            if len(numbers.compact(chunk)) >= 8 and (spellings := _numbers(chunk))
            for word in words(chunk, query=True)
        }

    def within(self, *letters: str) -> Condition:
        """Each word is in one of these parts of an entry, or belongs to one of its numbers."""
        return Both(
            Either([*map("".join, product(letters, spellings)), *self._or_number.get(word, ())])
            for word, spellings in self.spellings.items()
        )

    def counter(self, letter: str) -> Callable[[str], int]:
        """Tells how many of the words are in this part of an entry."""
        sought = [
            (place, f" {letter}{each} ")
            for place, word in enumerate(self.words)
            for each in self.spellings[word]
        ]
        return lambda terms: len({place for place, term in sought if term in terms})


def _inflected(word: str) -> list[str]:
    if len(word) < 3 or not word.isalpha():
        return []
    return [word[:-1]] if word.endswith(("s", "x")) else [f"{word}s", f"{word}x"]


def _numbers(typed: str) -> list[str]:
    if not any(map(str.isdigit, typed)):
        return []
    compact = numbers.compact(typed)
    spellings = [compact, numbers.record_number(typed)]
    if _BOOK_NUMBER.fullmatch(compact):
        spellings.append(numbers.thirteen_digits(compact))
    return sorted({coded(NUMBER, each) for each in spellings})


def period(first: int | None, last: int | None) -> Condition:
    """The fewest centuries, decades and years that make up a period."""
    years = _spans(max(first or 0, 0), min(9999 if last is None else last, 9999))
    return Either(list(years) or [YEAR])


def _spans(year: int, last: int) -> Iterator[str]:
    while year <= last:
        digits = next(n for n in (2, 1, 0) if year % 10**n == 0 and year + 10**n - 1 <= last)
        yield YEAR + f"{year:04}"[: 4 - digits]
        year += 10**digits
