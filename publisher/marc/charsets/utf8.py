"""Bytes that are UTF-8 but for a few: telling them, and mending those few."""

import re

# A lone byte that is a Latin-1 letter, and not the start of a common character in UTF-8.
_LATIN_1_LETTER = re.compile("(?<![\udc80-\udcff])[\udcc7-\udccf\udcd2-\udcfc](?![\udc80-\udcbf])")


def is_mostly_valid(data: bytes) -> bool:
    """Tell whether there are at least as many characters beyond ASCII as stray bytes."""
    return count_characters(data) >= count_stray_bytes(data)


def count_stray_bytes(data: bytes) -> int:
    """Count the bytes that are not valid UTF-8."""
    return len(data) - len(data.decode(errors="ignore").encode())


def count_characters(data: bytes) -> int:
    """Count the valid UTF-8 characters beyond ASCII."""
    text = data.decode(errors="replace").replace("\ufffd", "")
    return len(text) - len(text.encode("ascii", "ignore"))


def is_cut_short(value: bytes) -> bool:
    """Tell whether a value is ASCII but for the first half of an accented letter at its end."""
    return value[:-1].isascii() and 0xC2 <= value[-1] <= 0xC5


def mend_latin_1_letters(value: bytes) -> bytes:
    """Encode in UTF-8 the lone Latin-1 letters of a value, and leave other stray bytes."""
    text = value.decode(errors="surrogateescape")  # The stray byte 0xE9 becomes U+DCE9.
    text = _LATIN_1_LETTER.sub(lambda letter: chr(ord(letter[0]) - 0xDC00), text)
    return text.encode(errors="surrogateescape")
