"""The character sets that are told without being named, and the names that --encoding takes."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from publisher.errors import UsageError
from publisher.marc.charsets import accent_first, iso5426

ISO_5426 = "ISO 5426"
ISO_5427 = "ISO 5427"
ISO_5428 = "ISO 5428"
WESTERN = "Windows-1252"
CHINESE = "GB18030"

# How much better a set must fit than the usual ones, in the units of `plausibility`.
_USUAL = 0.0
_REGIONAL = 1.0
_DATED = 1.5
_RARE = 2.5

_ASCII = bytes(range(0x1D, 0x7F)).decode()
_NON_SORTING = re.compile(rb"[\x88\x98]([^\x1e\x1f\x88\x98]{0,30}?)[\x89\x9c]")


class Charset(NamedTuple):
    """A character set that a file may be in."""

    decode: Callable[[bytes], str]
    rarity: float
    codec: str = ""
    """Python's name for it, if it has one."""


def _plain(codec: str, rarity: float) -> Charset:
    """Return a code page that has letters at the bytes of the non-sorting marks."""
    return Charset(lambda data: data.decode(codec), rarity, codec)


def _with_marks(codec: str, rarity: float) -> Charset:
    """Return a code page in which library systems keep the non-sorting marks of ISO 6630."""

    def decode(data: bytes) -> str:
        parts = []
        for index, part in enumerate(_NON_SORTING.split(data)):
            is_between_marks = index % 2 == 1
            text = part.decode(codec)
            parts.append(f"\x98{text}\x9c" if is_between_marks else text)
        return "".join(parts)

    return Charset(decode, rarity, codec)


def _undo_code_page_850(data: bytes) -> str:
    return data.decode("latin-1").encode("cp850").decode("cp1252")


# Of two that fit equally well, the first is taken.
CHARSETS = {
    ISO_5426: Charset(iso5426.decode, _USUAL),
    WESTERN: _with_marks("cp1252", _USUAL),
    "Windows-1251": _with_marks("cp1251", _USUAL),
    "Windows-1250": _with_marks("cp1250", _REGIONAL),
    "Windows-1253": _with_marks("cp1253", _REGIONAL),
    "Windows-1254": _with_marks("cp1254", _REGIONAL),
    "Windows-1255": _with_marks("cp1255", _REGIONAL),
    "Windows-1256": _with_marks("cp1256", _REGIONAL),
    "Windows-1257": _with_marks("cp1257", _REGIONAL),
    CHINESE: _plain("gb18030", _REGIONAL),
    "Big5": _plain("cp950", _DATED),
    "KOI8-R": _with_marks("koi8-r", _DATED),
    "KOI8-U": _with_marks("koi8-u", _DATED),
    "ISO 8859-2": _with_marks("iso8859-2", _DATED),
    "ISO 8859-5": _with_marks("iso8859-5", _DATED),
    "ISO 8859-6": _with_marks("iso8859-6", _DATED),
    "ISO 8859-7": _with_marks("iso8859-7", _DATED),
    "ISO 8859-15": _with_marks("iso8859-15", _DATED),
    "CP850": _plain("cp850", _DATED),
    "CP852": _plain("cp852", _DATED),
    "CP866": _plain("cp866", _DATED),
    "MARC-8": Charset(accent_first.decode_marc8, _DATED),
    "ISO 6937": Charset(accent_first.decode_iso6937, _DATED),
    "Latin-1 damaged by code page 850": Charset(_undo_code_page_850, _RARE),
    "ISO 8859-3": _with_marks("iso8859-3", _RARE),
    "ISO 8859-4": _with_marks("iso8859-4", _RARE),
    "ISO 8859-8": _with_marks("iso8859-8", _RARE),
    "ISO 8859-13": _with_marks("iso8859-13", _RARE),
    "ISO 8859-16": _with_marks("iso8859-16", _RARE),
    "CP437": _plain("cp437", _RARE),
    "CP720": _plain("cp720", _RARE),
    "CP737": _plain("cp737", _RARE),
    "CP775": _plain("cp775", _RARE),
    "CP855": _plain("cp855", _RARE),
    "CP857": _plain("cp857", _RARE),
    "CP860": _plain("cp860", _RARE),
    "CP862": _plain("cp862", _RARE),
    "CP869": _plain("cp869", _RARE),
    "CP1125": _plain("cp1125", _RARE),
}

_NAMES_BY_CODEC = {charset.codec: name for name, charset in CHARSETS.items() if charset.codec}
_NAMES_BY_CODEC["iso8859-1"] = WESTERN
_OTHER_NAMES = {"ansel": "MARC-8", "iso69372": "ISO 6937"}


def codec_name(name: str) -> str | None:
    """Return the standard name of an encoding, however it is spelt, or raise UsageError.

    Return None for UTF-16 and UTF-32, which are recognised without being named.
    """
    spelling = _letters_and_digits(name)
    for known in (*CHARSETS, ISO_5427, ISO_5428):
        if spelling == _letters_and_digits(known):
            return known
    if spelling in _OTHER_NAMES:
        return _OTHER_NAMES[spelling]
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(name).name
        if codec.startswith(("utf-16", "utf-32")):
            return None
        # Every syntax is cut up while still in bytes, which needs ASCII to be itself.
        if "escape" not in codec and _ASCII.encode().decode(codec) == _ASCII:
            return _NAMES_BY_CODEC.get(codec, codec)
    raise UsageError(
        f"--encoding {name!r} is not a character set that can be read. "
        "Try utf-8, iso5426, marc-8, windows-1252, iso-8859-2, cp850 or gbk."
    )


def decode(data: bytes, name: str) -> str:
    """Decode bytes in a set that `codec_name` gave, or raise UnicodeError."""
    if name in CHARSETS:
        return CHARSETS[name].decode(data)
    return data.decode(name)


def _letters_and_digits(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()
