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

_NON_SORTING = re.compile(rb"[\x88\x98]([^\x1e\x1f\x88\x98]{0,30}?)[\x89\x9c]")


def _code_page(name: str) -> Callable[[bytes], str]:
    """Library systems keep the non-sorting marks of ISO 6630, whatever the code page puts there."""

    def decode(data: bytes) -> str:
        parts = [part.decode(name) for part in _NON_SORTING.split(data)]
        parts[1::2] = [f"\x98{part}\x9c" for part in parts[1::2]]
        return "".join(parts)

    return decode


CANDIDATES: dict[str, Callable[[bytes], str]] = {
    ISO_5426: iso5426.decode,
    WESTERN: _code_page("cp1252"),
    CYRILLIC: _code_page("cp1251"),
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
# What the commonest accented letters of ISO 5426 look like in Windows-1252.
_ACCENTS_FIRST = frozenset({"Âe", "ÂE", "Áa", "ÁA", "Áe", "Ãa", "Ãe", "Ãi", "ÃI", "Ão"})
_NEVER_IN_WORDS = frozenset("¶¬¦¨¯¸±×÷¤¢¼½¾µ‰ˆ˜ƒ")
_WITHIN_WORDS = frozenset("°’‘–—…·′\xa0\xad\x98\x9c")


def oddness(data: bytes) -> tuple[dict[str, int], int]:
    """Each candidate's penalty, lower for likelier text, and how many words were judged."""
    words = _WORD.findall(_NON_SORTING.sub(rb" \1 ", _CODE.sub(b" ", data)))[:500]
    rows = [_penalties(word[:60]) for word in words]
    penalties = {name: sum(row[i] for row in rows) for i, name in enumerate(CANDIDATES)}
    if not words:
        del penalties[THROUGH_DOS]
    return penalties, len(words)


@lru_cache(maxsize=20_000)
def _penalties(word: bytes) -> tuple[int, ...]:
    penalties = []
    for name, decode in CANDIDATES.items():
        try:
            text = unicodedata.normalize("NFC", decode(word + b" ").rstrip(" "))
        except UnicodeError:
            penalties.append(_IMPOSSIBLE)
        else:
            # Damage is the less likely story, so it has to explain the bytes better.
            penalty = _penalty(text) + UNUSUAL * (name == THROUGH_DOS)
            penalties.append(penalty + ABSURD * text.isascii())  # A letter that vanishes.
    return tuple(penalties)


def _penalty(word: str) -> int:
    strange = [char for char in word if char > "\x7f" and char not in _USUAL]
    penalty = UNUSUAL * min(len(strange), 2)
    penalty += ABSURD * any(map(unicodedata.combining, strange))
    if len(word) > 3:
        penalty += ABSURD * any(char in _NEVER_IN_WORDS for char in strange)
    for left, right in pairwise(word):
        if left.isalpha() and right.isalpha() and not (left + right).isascii():
            penalty += ABSURD * (left.islower() and right.isupper())
            penalty += ABSURD * (left + right in _ACCENTS_FIRST)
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
