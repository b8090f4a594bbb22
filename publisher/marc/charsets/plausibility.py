"""How much like real words some bytes look in each of the usual 8-bit character sets."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from publisher.marc.charsets import iso5426

ISO_5426 = "ISO 5426"
WESTERN = "Windows-1252"
CYRILLIC = "Windows-1251"
THROUGH_DOS = "Latin-1 damaged by code page 850"

_NON_SORTING = re.compile(rb"[\x88\x98]([^\x1e\x1f\x88\x98]{0,30}?)[\x89\x9c]")


def _code_page(name: str) -> Callable[[bytes], str]:
    """Return a function that decodes a code page, and non-sorting marks within it.

    Library systems keep the marks of ISO 6630, whatever the code page puts at their bytes.
    """

    def decode(data: bytes) -> str:
        parts = []
        for index, part in enumerate(_NON_SORTING.split(data)):
            is_between_marks = index % 2 == 1
            text = part.decode(name)
            parts.append(f"\x98{text}\x9c" if is_between_marks else text)
        return "".join(parts)

    return decode


CANDIDATES: dict[str, Callable[[bytes], str]] = {
    ISO_5426: iso5426.decode,
    WESTERN: _code_page("cp1252"),
    CYRILLIC: _code_page("cp1251"),
    THROUGH_DOS: lambda data: data.decode("latin-1").encode("cp850").decode("cp1252"),
}

# Penalties for what a word looks like once decoded.
UNUSUAL = 1
ABSURD = 4
_IMPOSSIBLE = 10_000

_MAX_WORDS = 500
_MAX_WORD_BYTES = 60

_SUBFIELD_CODE = re.compile(rb"[\x1f$][0-9a-z]")
_NON_ASCII_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+")
_USUAL = frozenset(
    "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœÀÉăąćčďęěğıłńňőřśşšţťůűýźżžāēīōūșț"
    "«»°’‘“”„–—…€£©§№ºª\xa0\x98\x9c"
    "абвгдежзийклмнопрстуфхцчшщъыьэюяёіїєАБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЭЮЯІ"
)
# What the commonest accented letters of ISO 5426 look like in Windows-1252.
_ACCENTS_FIRST = frozenset({"Âe", "ÂE", "Áa", "ÁA", "Áe", "Ãa", "Ãe", "Ãi", "ÃI", "Ão"})
_NEVER_IN_WORDS = frozenset("¶¬¦¨¯¸±×÷¤¢¼½¾µ‰ˆ˜ƒ")
_WITHIN_WORDS = frozenset("°’‘–—…·′\xa0\xad\x98\x9c")


class Scores(NamedTuple):
    """How badly each candidate character set fits some bytes."""

    penalties: dict[str, int]
    """By the name of the candidate. Lower is likelier."""
    word_count: int
    """How many words were judged."""


def score(data: bytes) -> Scores:
    """Judge the words that are not ASCII in each candidate character set."""
    text = _NON_SORTING.sub(rb" \1 ", _SUBFIELD_CODE.sub(b" ", data))
    words = [word[:_MAX_WORD_BYTES] for word in _NON_ASCII_WORD.findall(text)[:_MAX_WORDS]]
    penalties = {}
    for candidate in CANDIDATES:
        penalties[candidate] = sum(_penalty(word, candidate) for word in words)
    if not words:
        del penalties[THROUGH_DOS]
    return Scores(penalties, len(words))


@lru_cache(maxsize=80_000)
def _penalty(word: bytes, candidate: str) -> int:
    """Return how unlike a real word these bytes are in one character set."""
    decode = CANDIDATES[candidate]
    try:
        text = unicodedata.normalize("NFC", decode(word + b" ").rstrip(" "))
    except UnicodeError:
        return _IMPOSSIBLE
    penalty = _character_penalty(text)
    for left, right in pairwise(text):
        penalty += _pair_penalty(left, right)
    for left, middle, right in zip(text, text[1:], text[2:], strict=False):
        penalty += _triple_penalty(left, middle, right)
    if candidate == THROUGH_DOS:  # Damage is less likely, so it has to explain the bytes better.
        penalty += UNUSUAL
    if text.isascii():  # A letter has vanished.
        penalty += ABSURD
    return penalty


def _character_penalty(word: str) -> int:
    """Penalise rare characters, accents that fit no letter, and signs that no word holds."""
    rare = [char for char in word if not char.isascii() and char not in _USUAL]
    penalty = UNUSUAL * min(len(rare), 2)
    if any(unicodedata.combining(char) for char in rare):
        penalty += ABSURD
    if len(word) > 3 and any(char in _NEVER_IN_WORDS for char in rare):
        penalty += ABSURD
    return penalty


def _pair_penalty(left: str, right: str) -> int:
    """Penalise two letters that do not follow each other in real words, such as "tÉ"."""
    pair = left + right
    if not pair.isalpha() or pair.isascii():
        return 0
    penalty = 0
    if left.islower() and right.isupper():
        penalty += ABSURD
    if pair in _ACCENTS_FIRST:
        penalty += ABSURD
    if _is_cyrillic(left) != _is_cyrillic(right):
        penalty += ABSURD
    return penalty


def _triple_penalty(left: str, middle: str, right: str) -> int:
    """Penalise a character that does not belong between two letters, as in "a©b"."""
    triple = left + middle + right
    if not (left.isalpha() and right.isalpha()) or triple.isascii():
        return 0
    if not middle.isalpha():
        return 0 if middle in _WITHIN_WORDS or unicodedata.combining(middle) else ABSURD
    if all("\x7f" < char < "\u0250" for char in triple):
        return ABSURD  # Latin letters are seldom accented three in a row.
    if left.isupper() and middle.isupper() and right.islower():
        return UNUSUAL
    return 0


def _is_cyrillic(letter: str) -> bool:
    return "\u0400" <= letter <= "\u04ff"
