"""Makes the characters of a record safe and comparable: encoded once, no controls, NFC."""

import re
from functools import partial
from unicodedata import combining, normalize

from publisher.marc import limits
from publisher.marc.drafts import NO_CODE
from publisher.marc.incoming import Repair
from publisher.marc.stored import FIELD

_PLAIN = bytes(range(0x1E, 0x7F)) + b"\t\n"
_CONTROLS = r"\x00-\x08\x0b-\x1d\x7f-\x87\x8a-\x97\x99-\x9b\x9d-\x9f\ud800-\udfff\ufffe\uffff"
_CONTROL = re.compile(f"[{_CONTROLS}]")
_VALUE = re.compile(r"(?<=\x1f.)[^\x1e\x1f]+|(?<=\x1e00\d)[^\x1e\x1f]+")

_WINDOWS = {
    ord(char): byte
    for byte in range(0x80, 0xA0)
    for char in bytes([byte]).decode("cp1252", "ignore")
}
_TRAIL = "[\x80-\xbf" + "".join(map(chr, _WINDOWS)) + "]"
_TWICE_ENCODED = re.compile(
    # A word in capitals may truly end in Ã, Ä or Å before punctuation.
    rf"[ÂÃÄÅÌ](?!(?<=[A-Z]{{2}}.)[\xa0»”’…\x89\x9c](?!\w)){_TRAIL}|È[\x98-\x9b˜™š›]"
    rf"|â[\x80-\x84€‚„]{_TRAIL}|(?:[ÎÏÐÑ×ØÙ]{_TRAIL}){{2}}|(?:[à-ï]{_TRAIL}{{2}}){{2}}"
)


def beyond_ascii(fields: str) -> str:
    """The few characters that can need any work, which are quicker to search than the whole."""
    others = fields.encode("utf-8", "surrogatepass").translate(None, _PLAIN)
    return others.decode("utf-8", "surrogatepass")


def cleaned(fields: str, others: str, repairs: list[Repair]) -> str:
    if _TWICE_ENCODED.search(others) and (match := _TWICE_ENCODED.search(fields)):
        mended = _VALUE.sub(_decoded_again, fields)
        if mended != fields:
            tag = fields[fields.rfind(FIELD, 0, match.start()) + 1 :][:3]
            repairs.append(Repair("twice-encoded UTF-8 decoded", tag))
            fields = others = mended
    if _CONTROL.search(others):
        fields = re.sub(r"\r+\n?", "\n", fields)
        fields = FIELD.join(map(partial(_without_controls, repairs), fields.split(FIELD)))
    return fields


def piles_up_accents(fields: str) -> bool:
    """Composing takes quadratic time in the number of accents on one letter."""
    # Three Tibetan vowels count as letters but decompose into accents.
    classes = bytes(map(combining, re.sub("[\u0f73\u0f75\u0f81]", "\u0301", fields)))
    return max(map(len, classes.split(b"\0"))) > limits.ACCENTS


def composed(fields: str) -> str:
    whole = normalize("NFC", fields)
    if whole != fields and re.search(r"\x1f[^!-~]", whole):
        # A value that starts with an accent must not lend it to its subfield code.
        return _VALUE.sub(lambda match: normalize("NFC", match[0]), fields)
    return whole


def _decoded_again(match: re.Match[str]) -> str:
    value = match[0]
    try:
        while not value.isascii():
            value = value.translate(_WINDOWS).encode("latin-1").decode()
            if not _TWICE_ENCODED.search(value):
                break
    except UnicodeError:
        pass
    return value


def _without_controls(repairs: list[Repair], field: str) -> str:
    if not _CONTROL.search(field):
        return field
    repairs.append(Repair("control character dropped", field[:3]))
    # An indicator or a code is replaced, so that what follows keeps its position.
    start = 3 if field.startswith("00") else 5
    field = re.sub(f"(?<=\x1f)[{_CONTROLS}]", NO_CODE, field)
    return _CONTROL.sub(" ", field[:start]) + _CONTROL.sub("", field[start:])
