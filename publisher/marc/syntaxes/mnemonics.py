"""Characters spelt out between braces, as MarcEdit does: {dollar}, {eacute}, {U+000A}."""

import re
from html.entities import name2codepoint

_NAMED = {name: chr(point) for name, point in name2codepoint.items() if 0xA0 <= point < 0x180} | {
    "dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}", "flat": "♭", "sharp": "♯",
}  # fmt: skip
_ACCENTS = {
    "grave": "\u0300", "acute": "\u0301", "circ": "\u0302", "tilde": "\u0303", "macr": "\u0304",
    "breve": "\u0306", "dot": "\u0307", "uml": "\u0308", "ring": "\u030a", "dblac": "\u030b",
    "caron": "\u030c", "dotb": "\u0323", "cedil": "\u0327", "ogon": "\u0328",
}  # fmt: skip
_MNEMONIC = re.compile(
    r"\{U\+((?:10|[0-9A-F])?[0-9A-F]{4})\}|\{(" + "|".join(_ACCENTS) + r")\}(\w)|\{(\w{2,8})\}"
)
_SPELLINGS = {_NAMED[name]: name for name in ("dollar", "bsol", "lcub", "rcub")}
# Some editors break lines at U+2028.
_FRAGILE = re.compile(r"[$\\{}≠\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
_BYTE = re.compile(rb"\{([0-9A-F]{2})\}")
_FRAGILE_BYTES = re.compile(r"[{\x00-\x1f\x7f-\x9f\u2028\u2029\udc80-\udcff\ufeff]|\s\Z")


def unescape(value: str) -> str:
    """Replace each mnemonic by its character, and leave any unknown one as it is."""

    def character(match: re.Match[str]) -> str:
        code_point, accent, letter, name = match.groups()
        if code_point:
            return chr(int(code_point, 16))
        if accent:
            return letter + _ACCENTS[accent]
        return _NAMED.get(name, match[0])

    return _MNEMONIC.sub(character, value)


def escape(value: str) -> str:
    """Replace by mnemonics the characters that an editor or the reader would not leave alone."""
    return _FRAGILE.sub(mnemonic_for, value)


def mnemonic_for(match: re.Match[str]) -> str:
    """Return the mnemonic for the one character that was matched."""
    character = match[0]
    return "{" + _SPELLINGS.get(character, f"U+{ord(character):04X}") + "}"


def unescape_bytes(line: bytes) -> bytes:
    """Return the bytes that `escape_bytes` wrote on a line."""
    return _BYTE.sub(lambda match: bytes.fromhex(match[1].decode()), line)


def escape_bytes(data: bytes) -> str:
    """Return bytes as text, with any that is not plain UTF-8 in hexadecimal: {1E}."""

    def hexadecimal(match: re.Match[str]) -> str:
        return "".join(f"{{{byte:02X}}}" for byte in match[0].encode(errors="surrogateescape"))

    return _FRAGILE_BYTES.sub(hexadecimal, data.decode(errors="surrogateescape"))
