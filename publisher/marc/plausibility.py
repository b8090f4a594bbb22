"""How much like real words some bytes look in each of the usual 8-bit character sets."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

from publisher.marc import iso5426

ISO_5426 = "ISO 5426"
WESTERN = "Windows-1252"
CYRILLIC = "Windows-1251"
THROUGH_DOS = "Latin-1 damaged by code page 850"

CANDIDATES: dict[str, Callable[[bytes], str]] = {
    ISO_5426: iso5426.decode,
    WESTERN: lambda data: data.decode("cp1252"),
    CYRILLIC: lambda data: data.decode("cp1251"),
    THROUGH_DOS: lambda data: data.decode("latin-1").encode("cp850").decode("cp1252"),
}

UNUSUAL = 1
ABSURD = 4
_IMPOSSIBLE = 10_000

_CODE = re.compile(rb"[\x1f$][0-9a-z]")
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+")
_USUAL = frozenset(
    "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœÀÉăąćčďęěğıłńňőřśşšţťůűýźżžāēīōūșț"
    "«»°’‘“”„–—…€£©§№ºª\xa0\x98\x9c"
    "абвгдежзийклмнопрстуфхцчшщъыьэюяёіїєАБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЭЮЯІ"
)
_WITHIN_WORDS = frozenset("’‘–—…·′\xa0\xad\x98\x9c")


def oddness(data: bytes) -> tuple[dict[str, int], int]:
    """Each candidate's penalty, lower for likelier text, and how many words were judged."""
    words = _WORD.findall(_CODE.sub(b" ", data))[:500]
    totals = map(sum, zip(*(_penalties(word[:60]) for word in words), strict=True))
    return dict(zip(CANDIDATES, totals, strict=False)), len(words)


@lru_cache(maxsize=20_000)
def _penalties(word: bytes) -> tuple[int, ...]:
    penalties = []
    for name, decode in CANDIDATES.items():
        try:
            text = unicodedata.normalize("NFC", decode(word))
        except UnicodeError:
            penalties.append(_IMPOSSIBLE)
        else:
            # Damage is the less likely story, so it has to explain the bytes better.
            penalties.append(_penalty(text) + UNUSUAL * (name == THROUGH_DOS))
    return tuple(penalties)


def _penalty(word: str) -> int:
    strange = [char for char in word if char > "\x7f" and char not in _USUAL]
    penalty = UNUSUAL * min(len(strange), 2)
    penalty += ABSURD * any(map(unicodedata.combining, strange))
    for left, right in pairwise(word):
        if left.isalpha() and right.isalpha() and not (left + right).isascii():
            penalty += ABSURD * (left.islower() and right.isupper())
            penalty += ABSURD * (_cyrillic(left) != _cyrillic(right))
    for left, middle, right in zip(word, word[1:], word[2:], strict=False):
        if not (left.isalpha() and right.isalpha()) or (left + middle + right).isascii():
            continue
        if not middle.isalpha():
            penalty += ABSURD * (middle not in _WITHIN_WORDS and not unicodedata.combining(middle))
        elif all("\x7f" < char < "\u0250" for char in (left, middle, right)):
            penalty += ABSURD  # Latin letters are seldom accented three in a row.
        elif left.isupper() and middle.isupper() and right.islower():
            penalty += UNUSUAL
    return penalty


def _cyrillic(letter: str) -> bool:
    return "\u0400" <= letter <= "\u04ff"
