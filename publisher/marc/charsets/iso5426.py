"""ISO 5426, the extended Latin character set of older UNIMARC exports."""

import codecs
import re

_SECOND_HALF = "\u200d"  # Of a double diacritic, which Unicode writes once.
_UPPER_HALF = (
    "________\u0098\u009c______"  # 80
    "________________"  # 90
    "_¡„£$¥†§′‘“«♭©℗®"  # A0
    "ʻʼ‚___‡·″’”»♯ʹʺ¿"  # B0
    "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307"  # C0
    "\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c"
    "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324"  # D0
    "\u0332\u0333\u0329\u032d_\u0360\u200d\u200d"
    "_ÆĐ___Ĳ_ŁØŒ_Þ___"  # E0
    "_æđð_ıĳ_łøœßþ___"  # F0
)
_TABLE = bytes(range(128)).decode() + _UPPER_HALF.replace("_", "\ufffe")
_ACCENTED = re.compile(r"(?P<accents>[\u0300-\u036f]++)(?P<letter>[^\x00-\x1f]?)")


def decode(data: bytes) -> str:
    """Return the text, or raise UnicodeDecodeError for a byte that is unassigned."""
    text, _ = codecs.charmap_decode(data, "strict", _TABLE)
    text = text.replace(_SECOND_HALF, "")
    # The set has no degree sign, so a ring over a space stands for one.
    return put_accents_after(text.replace("\u030a ", "°"))


def put_accents_after(text: str) -> str:
    """Move each accent from before its letter to after it, where Unicode has it."""
    return _ACCENTED.sub(lambda match: (match["letter"] or " ") + match["accents"], text)
