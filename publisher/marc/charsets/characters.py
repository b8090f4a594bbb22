"""Makes the characters of a record safe and comparable: encoded once, no controls, NFC."""

import re
from contextlib import suppress
from unicodedata import combining, normalize

from publisher.marc import limits, stored
from publisher.marc.incoming import Repair
from publisher.marc.raw_record import NO_CODE, BadRecord
from publisher.marc.stored import FIELD, INDICATOR_COUNT, TAG_LENGTH

_PLAIN_ASCII = bytes(range(0x1E, 0x7F)) + b"\t\n"
_CONTROLS = r"\x00-\x08\x0b-\x1d\x7f-\x87\x8a-\x97\x99-\x9b\x9d-\x9f\ud800-\udfff\ufffe\uffff"
_CONTROL = re.compile(f"[{_CONTROLS}]")
VALUE = re.compile(r"(?<=\x1f.)[^\x1e\x1f]+|(?<=\x1e00\d)[^\x1e\x1f]+")
"""Matches the text of a subfield or of a control field, in the stored form."""
# The specifications print a mark between two ≠, which their PDFs hold as Symbol's U+F0B9.
_SYMBOL_FONT_MARKS = {"\uf0b9NSB\uf0b9": "\x98", "\uf0b9NSE\uf0b9": "\x9c"}

# The characters that Windows-1252 has at 0x80 to 0x9F, where Latin-1 has controls.
_WINDOWS_CHARACTERS = bytes(range(0x80, 0xA0)).decode("cp1252", "ignore")
_WINDOWS_TO_LATIN_1 = str.maketrans(
    _WINDOWS_CHARACTERS, _WINDOWS_CHARACTERS.encode("cp1252").decode("latin-1")
)
# A continuation byte of UTF-8 that was read as Latin-1 or as Windows-1252.
_TRAIL = f"[\x80-\xbf{_WINDOWS_CHARACTERS}]"
_TWICE_ENCODED = re.compile(
    # A word in capitals may truly end in Ã, Ä or Å before punctuation.
    rf"[ÂÃÄÅÌ](?!(?<=[A-Z]{{2}}.)[\xa0»”’…\x89\x9c](?!\w)){_TRAIL}|È[\x98-\x9b˜™š›]"
    rf"|â[\x80-\x84€‚„]{_TRAIL}|(?:[ÎÏÐÑ×ØÙ]{_TRAIL}){{2}}|(?:[à-ï]{_TRAIL}{{2}}){{2}}"
)


def clean(fields: str, repairs: list[Repair]) -> str:
    """Decode text that was encoded twice, as "Ã©" for "é", and drop control characters."""
    unusual = _beyond_plain_ascii(fields)
    if "\uf0b9" in unusual:
        for spelling, mark in _SYMBOL_FONT_MARKS.items():
            fields = fields.replace(spelling, mark)
    if _TWICE_ENCODED.search(unusual):
        fields = _decode_twice_encoded(fields, repairs)
        unusual = _beyond_plain_ascii(fields)
    if _CONTROL.search(unusual):
        fields = re.sub(r"\r+\n?", "\n", fields)
        fields = FIELD.join(_drop_controls(field, repairs) for field in fields.split(FIELD))
    return fields


def compose(fields: str) -> str:
    """Return the fields in NFC. Raise BadRecord if a letter has more accents than the limit."""
    if _has_too_many_accents(fields):
        raise BadRecord(f"a letter has more accents than the limit of {limits.ACCENTS:,}")
    composed = normalize("NFC", fields)
    if composed != fields and re.search(r"\x1f[^!-~]", composed):
        # A value that starts with an accent must not lend it to its subfield code.
        return VALUE.sub(lambda match: normalize("NFC", match[0]), fields)
    return composed


def as_latin_1(text: str) -> bytes:
    """Return the bytes that were read as Latin-1 or Windows-1252, or raise UnicodeError."""
    return text.translate(_WINDOWS_TO_LATIN_1).encode("latin-1")


def _beyond_plain_ascii(fields: str) -> str:
    """Return the few characters that can need any work, which are quick to search."""
    unusual = fields.encode("utf-8", "surrogatepass").translate(None, _PLAIN_ASCII)
    return unusual.decode("utf-8", "surrogatepass")


def _has_too_many_accents(fields: str) -> bool:
    """Tell whether one letter has so many accents that composing, which is quadratic, is slow."""
    if len(fields) <= limits.ACCENTS or len(_beyond_plain_ascii(fields)) <= limits.ACCENTS:
        return False
    # Three Tibetan vowels count as letters but decompose into accents.
    fields = re.sub("[\u0f73\u0f75\u0f81]", "\u0301", fields)
    combining_classes = bytes(combining(char) for char in fields)
    return any(len(accents) > limits.ACCENTS for accents in combining_classes.split(b"\0"))


def _decode_twice_encoded(fields: str, repairs: list[Repair]) -> str:
    first_sign = _TWICE_ENCODED.search(fields)
    if not first_sign:
        return fields
    mended = VALUE.sub(lambda match: _decode_again(match[0]), fields)
    if mended != fields:
        field_start = fields.rfind(FIELD, 0, first_sign.start()) + 1
        repairs.append(Repair("twice-encoded UTF-8 decoded", stored.tag_of(fields[field_start:])))
    return mended


def _decode_again(value: str) -> str:
    """Decode a value as UTF-8 as many times as it was encoded too often, which may be none."""
    with suppress(UnicodeError):
        while not value.isascii():
            value = as_latin_1(value).decode()
            if not _TWICE_ENCODED.search(value):
                break
    return value


def _drop_controls(field: str, repairs: list[Repair]) -> str:
    if not _CONTROL.search(field):
        return field
    repairs.append(Repair("control character dropped", stored.tag_of(field)))
    # An indicator or a code is replaced, so that what follows keeps its position.
    data_start = TAG_LENGTH if field.startswith("00") else TAG_LENGTH + INDICATOR_COUNT
    field = re.sub(f"(?<=\x1f)[{_CONTROLS}]", NO_CODE, field)
    return _CONTROL.sub(" ", field[:data_start]) + _CONTROL.sub("", field[data_start:])
