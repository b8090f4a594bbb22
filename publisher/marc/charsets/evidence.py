"""What a record shows of its character set before it is decoded, in any syntax."""

import re
from itertools import islice
from typing import NamedTuple

from publisher.marc.charsets.languages import known_languages

_MAX_WORDS = 200
_MAX_WORD_BYTES = 400

# Positions in 100 $a.
_CATALOGUING_LANGUAGE = slice(22, 25)
_CHARACTER_SETS = slice(26, 34)
_AUTHORITY_CATALOGUING_LANGUAGE = slice(9, 12)
_AUTHORITY_CHARACTER_SETS = slice(13, 21)
_AUTHORITY_CODED_DATA = re.compile(r".{8}[acx][a-z]{3}")


def _first_value_of(tag: bytes) -> re.Pattern[bytes]:
    """Return a pattern for the start of the first subfield of a field."""
    starts = (
        rb"\x1e%s..\x1fa",
        rb"""(?:tag|c)=["']%s["'][^>]{0,80}>\s*<[^>]{0,80}>""",
        rb'"%s"\s*:[^\[\]]{0,200}\[\s*\{\s*"a"\s*:\s*"',
        rb"(?:^|[\r\n])[ \t]{0,40}(?:=|\d{9} )?%s[^\r\n$|]{0,10}?(?:\$\$?|[|_\x87])a ?",
    )
    start = b"|".join(pattern % tag for pattern in starts)
    return re.compile(rb'(?:%s)([^\x1e\r\n<"]{0,60})' % start)


_CODED_DATA = _first_value_of(b"100")
_LANGUAGES = _first_value_of(b"101")
_SUBFIELD_CODE = re.compile(rb"\x1f[!-~]|\$[0-9a-z]|(?<![\x80-\xff])[|_][0-9a-z]")
# Only at the start of a value, since DOS and Chinese code pages have letters at these bytes.
_NON_SORTING = re.compile(rb"""(?<=[\x1f>"])[\x88\x98]([^\x1e\x1f\x88\x98]{0,8}?[ '])[\x89\x9c]""")
# The second byte of a Chinese character may be any from "@" on, or a digit.
_WORD = re.compile(rb"(?<![0-9@-~])[0-9@-~]*+[\x80-\xff][0-9@-~\x80-\xff]*+")


class Evidence(NamedTuple):
    """The words that each character set reads in its own way, and what the record says of them."""

    words: tuple[bytes, ...]
    languages: frozenset[str]
    """Those of fields 100 and 101, as keys of `languages.LANGUAGES`."""
    declared: tuple[str, ...]
    """The codes of the sets G0 to G3 in field 100, such as "01" and "03"."""


def gather(record: bytes) -> Evidence:
    """Return the evidence in the bytes of a record."""
    coded_data = _value(_CODED_DATA, record)
    if _AUTHORITY_CODED_DATA.match(coded_data):
        cataloguing_language = coded_data[_AUTHORITY_CATALOGUING_LANGUAGE]
        sets = coded_data[_AUTHORITY_CHARACTER_SETS]
    else:
        cataloguing_language = coded_data[_CATALOGUING_LANGUAGE]
        sets = coded_data[_CHARACTER_SETS]
    codes = set(re.findall(r"[a-z]{3}\b", _value(_LANGUAGES, record).lower()))
    languages = known_languages(codes | {cataloguing_language})
    return Evidence(_words(record), languages, tuple(re.findall("..", sets)))


def _value(pattern: re.Pattern[bytes], record: bytes) -> str:
    match = pattern.search(record)
    return match[1].decode("latin-1") if match else ""


def _words(record: bytes) -> tuple[bytes, ...]:
    """Return the words that are not ASCII, each once."""
    text = _NON_SORTING.sub(rb" \1 ", _SUBFIELD_CODE.sub(b"\x1f", record))
    words = (match[0] for match in islice(_WORD.finditer(text), _MAX_WORDS))
    return tuple(dict.fromkeys(_shorten(word) for word in words))


def _shorten(word: bytes) -> bytes:
    """Cut a long run of bytes where a Chinese character would end."""
    start = word[:_MAX_WORD_BYTES]
    if start == word:
        return word
    whole_characters = re.match(rb"(?:[\x00-\x7f]|[\x80-\xff].)*", start, re.DOTALL)
    return whole_characters[0] if whole_characters else start
