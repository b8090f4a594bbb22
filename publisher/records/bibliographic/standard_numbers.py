"""ISBNs and other standard numbers: their forms, and their check characters."""

import re
from collections.abc import Callable
from typing import NamedTuple

from stdnum import ean, isbn, ismn, isni, issn

from publisher.records import numbers

# Cataloguers who key in Cyrillic end an ISBN with their own letter.
_LOOK_ALIKES = str.maketrans("хХ", "XX")
_CODEN_VALUES = " ABCDEFGHIJKLMNOPQRSTUVWXYZ1234567890"
_CODEN_WEIGHTS = (11, 7, 5, 3, 1)
_CODEN_CHECKS = "9ABCDEFGHIJKLMNOPQRSTUVWXYZ2345678"

# Keyed where a system requires a number: one digit over and over, or the digits in order. Many
# such numbers pass the check.
_PLACEHOLDER = re.compile(
    r"(?P<only>\d)(?P=only)+|(?:97[89]|M)(?P<digit>\d)(?P=digit){7,}\d"
    r"|(?:978)?(?:012345678|123456789)[\dX]"
)


class Found(NamedTuple):
    """A number of the right form."""

    number: str
    """Only its letters and digits."""
    is_valid: bool
    transcription: str
    """With what follows it, up to the next number: `2-07-051842-6 (br.)`."""


class Standard(NamedTuple):
    """A kind of standard number."""

    name: str
    form: re.Pattern[str]
    is_valid: Callable[[str], bool]
    form_in_words: str

    def find(self, text: str) -> list[Found]:
        """Return the numbers of this form in a subfield. There may be several, or none."""
        matches = list(self.form.finditer(text.translate(_LOOK_ALIKES)))
        starts = [0, *[match.start() for match in matches[1:]]]
        ends = [*starts[1:], len(text)]
        found = []
        for match, start, end in zip(matches, starts, ends, strict=False):
            number = numbers.compact(match.group())
            found.append(Found(number, self.is_valid(number), text[start:end].rstrip(" ,;/")))
        return found


def is_placeholder(number: str) -> bool:
    """Tell whether a number is one such as 0000000000, which identifies nothing."""
    return bool(_PLACEHOLDER.fullmatch(number))


def _form(form: str) -> re.Pattern[str]:
    """Compile a regular expression in which # stands for a digit, and X for a digit or an X.

    Either may come after a hyphen or a space.
    """
    gap = "[-‐‑– ]?"
    number = form.replace("#", rf"(?:{gap}\d)").replace("X", rf"{gap}[\dX]")
    return re.compile(rf"(?<![\d-])(?:{number})(?!-?\d)", re.ASCII | re.IGNORECASE)


def _is_isbn(number: str) -> bool:
    """Test an ISBN. The numbers from 979-0 are those of printed music."""
    return isbn.is_valid(number) and not ismn.is_valid(number)


def _is_coden(number: str) -> bool:
    values = [_CODEN_VALUES.index(character) for character in number]
    total = sum(value * weight for value, weight in zip(values, _CODEN_WEIGHTS, strict=False))
    return number[len(_CODEN_WEIGHTS) :] == _CODEN_CHECKS[total % len(_CODEN_CHECKS)]


ISBN = Standard("ISBN", _form(r"97[89]#{10}|\d#{8}X"), _is_isbn, "10 digits, or 13 from 978 or 979")
ISSN = Standard("ISSN", numbers.ISSN, issn.is_valid, "8 digits, as in 0035-5666")
ISMN = Standard("ISMN", _form("979[- ]?0#{9}|M#{9}"), ismn.is_valid, "M or 979-0, and 9 digits")
EAN = Standard("EAN", _form(r"\d#{11,13}|\d#{7}"), ean.is_valid, "13 digits")
ISNI = Standard("ISNI", _form(r"\d#{14}X"), isni.is_valid, "16 digits")
CODEN = Standard("CODEN", re.compile(r"(?ai)^[A-Z\d]{5}-?[A-Z\d]?\b"), _is_coden, "6 characters")
