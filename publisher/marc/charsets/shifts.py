"""Text that shifts to other character sets by the escapes of ISO 2022, as MARC-8 does too."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from publisher.marc.charsets import accent_first, iso5426, known, utf8
from publisher.marc.raw_record import BadRecord

SIGN = re.compile(rb"\x1b(?:[$()*+,\-./]{1,2}!?[0-~]|[nos~}|])|\x0e[^\x0e\x1e]*[@-~]{2}")
"""Matches where a record shifts. A stray control character does not look like this."""
_PLACEHOLDER = "\x0e"

# A set is known by the last byte of the escape that designates it.
_ASCII, _ISO_5426, _ANSEL, _EAST_ASIAN = "B", "P", "E", "1"
_AS_THE_RECORD = ""
"""Stands for whatever the record has in its upper half when it does not shift."""
_SETS_BY_DECLARATION = {"02": "N", "03": _ISO_5426, "04": "Q", "05": "S", "08": "2"}
_SETS_BY_ENCODING = {known.ISO_5427: ("N", "Q"), known.ISO_5428: ("S",)}
_UNREADABLE = {"M": "ISO 6438 (African letters)"}

# An escape puts a set in one of the slots G0 to G3, and a shift calls a slot into use.
_SLOTS = {b"(": 0, b",": 0, b"": 0, b")": 1, b"-": 1, b"*": 2, b".": 2, b"+": 3, b"/": 3}
_LOWER_SHIFTS = {b"\x0f": 0, b"\x0e": 1, b"\x1bn": 2, b"\x1bo": 3}
_UPPER_SHIFTS = {b"\x1b~": 1, b"\x1b}": 2, b"\x1b|": 3}
_TOKEN = re.compile(
    rb"""(?P<shift>[\x0e\x0f]|\x1b[no~}|])
      | \x1b(?P<wide>\$?)(?P<slot>[(,)\-*.+/]?)!?(?P<set>[0-~])
      | (?P<end_of_field>[\x1e\n]|</|"\s*\})
      | (?P<code>\x1f[!-~]|\$[0-9a-z])
      | (?P<upper>[\xa1-\xfe]+)
      | (?P<lower>[!-~](?:(?!</|"\s*\}|\$[0-9a-z])[!-~])*)
      | .""",
    re.DOTALL | re.VERBOSE,
)


class Unshifted(NamedTuple):
    """A record whose shifted runs have been taken out and decoded."""

    rest: bytes
    """The record, with a placeholder for each run."""
    runs: list[str]

    def restore(self, decoded_rest: str) -> str:
        """Return the text of the record, given that of `rest`."""
        parts = decoded_rest.split(_PLACEHOLDER)
        return "".join(part + run for part, run in zip(parts, [*self.runs, ""], strict=True))


def unshift(data: bytes, declared: Sequence[str], encoding: str | None) -> Unshifted:
    """Decode the shifted runs of a record, or raise BadRecord if their set cannot be read.

    `declared` holds the codes of field 100, which tell the sets that no escape names.
    """
    initial = _initial_slots(declared, encoding)
    slots, lower, upper = list(initial), 0, 1
    is_utf8 = not utf8.count_stray_bytes(data)
    rest = bytearray()
    runs = []
    for token in _TOKEN.finditer(data):
        if token["shift"]:
            lower = _LOWER_SHIFTS.get(token[0], lower)
            upper = _UPPER_SHIFTS.get(token[0], upper)
        elif token["set"]:
            slots[_SLOTS[token["slot"]]] = _designated_set(token)
        elif token["lower"] and slots[lower] != _ASCII:
            runs.append(_decode_run(token[0], slots[lower]))
            rest += _PLACEHOLDER.encode()
        elif token["upper"] and slots[upper] != _AS_THE_RECORD and not is_utf8:
            runs.append(_decode_run(token[0], slots[upper]))
            rest += _PLACEHOLDER.encode()
        else:
            rest += token[0]
            if token["end_of_field"]:
                slots, lower, upper = list(initial), 0, 1
    return Unshifted(bytes(rest), runs)


def _initial_slots(declared: Sequence[str], encoding: str | None) -> list[str]:
    """Return the sets G0 to G3 that each field starts with."""
    sets = [_SETS_BY_DECLARATION.get(code, _AS_THE_RECORD) for code in declared[1:]]
    if sets and sets[0] == _ISO_5426:  # So many records declare it falsely.
        sets[0] = _AS_THE_RECORD
    sets = list(_SETS_BY_ENCODING.get(encoding or "", sets))
    return [_ASCII, *sets, _AS_THE_RECORD, _AS_THE_RECORD, _AS_THE_RECORD]


def _designated_set(escape: re.Match[bytes]) -> str:
    from pymarc.marc8_mapping import CODESETS

    name = escape["set"].decode()
    if bool(escape["wide"]) == (name == _EAST_ASIAN):
        if name in "s@":  # MARC-8's way back to ASCII, and the international ISO 646.
            return _ASCII
        if name == _ISO_5426 or ord(name) in CODESETS:
            return name
    spelt = " ".join(["ESC", *escape[0][1:].decode()])
    what = _UNREADABLE.get(name, "a character set")
    raise BadRecord(
        f"the ISO 2022 escape {spelt} shifts to {what}, which cannot be read; "
        "export the record in UTF-8"
    )


def _decode_run(run: bytes, charset: str) -> str:
    """Decode bytes in one set. Those of MARC-8 are the ISO sets, so pymarc's tables serve."""
    if charset == _AS_THE_RECORD:
        raise BadRecord(
            "the record shifts to a character set that field 100 does not name; "
            "try --encoding iso5427 for Cyrillic, or iso5428 for Greek"
        )
    lower_half = bytes(byte & 0x7F for byte in run)
    upper_half = bytes(byte | 0x80 for byte in run)
    try:
        if charset == _ISO_5426:
            return iso5426.decode(upper_half)
        if charset == _ANSEL:
            return accent_first.decode_marc8(upper_half)
        return _look_up(lower_half, charset)
    except (UnicodeError, KeyError):
        raise BadRecord(
            f"the bytes {run[:8].hex(' ').upper()} are not valid in the ISO 2022 set that the "
            "record shifts to; export it in UTF-8"
        ) from None


def _look_up(run: bytes, charset: str) -> str:
    from pymarc.marc8_mapping import CODESETS

    table = CODESETS[ord(charset)]
    width = 3 if charset == _EAST_ASIAN else 1
    text = accents = ""
    for start in range(0, len(run), width):
        code = int.from_bytes(run[start : start + width])
        # pymarc lists a set in the half where MARC-8 has it.
        code_point, is_accent = table.get(code) or table[code | 0x80]
        if is_accent:
            accents += chr(code_point)
        else:
            text += chr(code_point) + accents
            accents = ""
    return text + accents
