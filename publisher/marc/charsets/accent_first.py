"""ISO 6937 and the Latin half of MARC-8, which like ISO 5426 put an accent before its letter."""

import codecs
from functools import cache

from publisher.marc.charsets.iso5426 import put_accents_after

_UNASSIGNED = "\ufffe"
_ASCII = bytes(range(128)).decode()
_ISO_6937_UPPER_HALF = (
    "________\u0098\u009c______"  # 80
    "________________"  # 90
    "\xa0¡¢£$¥#§¤‘“«←↑→↓"  # A0
    "°±²³×µ¶·÷’”»¼½¾¿"  # B0
    "_\u0300\u0301\u0302\u0303\u0304\u0306\u0307"  # C0
    "\u0308\u0308\u030a\u0327\u0332\u030b\u0328\u030c"
    "—¹®©™♪¬¦____⅛⅜⅝⅞"  # D0
    "ΩÆĐªĦ_ĲĿŁØŒºÞŦŊŉ"  # E0
    "ĸæđðħıĳŀłøœßþŧŋ\xad"  # F0
)
_ISO_6937 = _ASCII + _ISO_6937_UPPER_HALF.replace("_", _UNASSIGNED)
_ANSEL = ord("E")
# MARC-8 writes a double accent in two halves, and Unicode once.
_DOUBLE_ACCENTS = str.maketrans("\ufe20\ufe22", "\u0361\u0360", "\ufe21\ufe23")


def decode_iso6937(data: bytes) -> str:
    """Return the text, or raise UnicodeDecodeError for a byte that is unassigned."""
    text, _ = codecs.charmap_decode(data, "strict", _ISO_6937)
    # The cedilla of a Latvian g is drawn above it, so the set spells it with an acute.
    return put_accents_after(text.replace("\u0301g", "\u0327g"))


def decode_marc8(data: bytes) -> str:
    """Return the text, or raise UnicodeDecodeError for a byte that is unassigned."""
    text, _ = codecs.charmap_decode(data, "strict", _marc8_table())
    return put_accents_after(text.translate(_DOUBLE_ACCENTS))


@cache
def _marc8_table() -> str:
    """Return pymarc's table. Its own converter would drop separators and unknown bytes."""
    from pymarc.marc8_mapping import CODESETS

    table = list(_ASCII + _UNASSIGNED * 128)
    for byte, (code_point, _is_accent) in CODESETS[_ANSEL].items():
        table[byte] = chr(code_point)
    return "".join(table)
