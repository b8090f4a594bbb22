"""Standard numbers and authority numbers. Those that $z already calls wrong are left alone."""

import re
from collections.abc import Callable, Iterable, Iterator

from stdnum import ean, isbn, ismn, isni, issn

from publisher.quality.rules import Fault, quoted
from publisher.records import numbers
from publisher.records.citations import Cited
from publisher.records.fields import Fields, values
from publisher.records.numbers import Provenance
from publisher.records.roles import AGENT_TAGS


def _digits(pattern: str) -> Callable[[str], str]:
    """Finds a number of this form, in which each # is a digit after a hyphen, a space or none."""
    gap = "[-‐‑– ]?"
    spelt = pattern.replace("#", rf"(?:{gap}\d)").replace("X", rf"{gap}[\dX]")
    search = re.compile(rf"(?<![\d-])(?:{spelt})(?!-?\d)", re.ASCII | re.IGNORECASE).search
    return lambda value: numbers.compact(match[0]) if (match := search(value)) else ""


# How to find each in a subfield, how to test it, and its form in words.
_SCHEMES: dict[str, tuple[Callable[[str], str], Callable[[str], bool], str]] = {
    "ISBN": (_digits(r"97[89]#{10}|\d#{8}X"), isbn.is_valid, "10 digits, or 13 from 978 or 979"),
    "ISSN": (numbers.issn, issn.is_valid, "8 digits, as in 0199-4797"),
    "ISMN": (_digits("979[- ]?0#{9}|M#{9}"), ismn.is_valid, "M or 979-0, and 9 digits"),
    "EAN": (_digits(r"\d#{11,13}|\d#{7}"), ean.is_valid, "13 digits"),
    "ISNI": (_digits(r"\d#{14}X"), isni.is_valid, "16 digits"),
}
_OWN = {"010": "ISBN", "011": "ISSN", "013": "ISMN", "073": "EAN"}
_PPN = re.compile(r"[\dX]{9}(?![\dX])", re.ASCII)
_FRBNF = re.compile(r"FRBNF(\d{8})([\dX])", re.ASCII)


def of_description(fields: Fields, provenance: Provenance) -> Iterator[Fault]:
    fix = "Correct it from the item, or move it to $z if it is printed so."
    for tag, scheme in _OWN.items():
        yield from _standard(tag, "a", scheme, fields.texts(tag, "a"), fix)
    yield from _standard("011", "f", "ISSN", fields.texts("011", "f"))
    transcribed = [value for value in fields.texts("225", "x") if "[sic]" not in value]
    yield from _standard("225", "x", "ISSN", transcribed)
    for field in fields.blocks["7"]:
        if field.tag in AGENT_TAGS:
            isnis = [value for value in values(field, "o") if value[:4].upper() == "ISNI"]
            yield from _standard(field.tag, "o", "ISNI", isnis)
            yield from _authority(field.tag, "3", values(field, "3"), provenance)


def of_authority(fields: Fields) -> Iterator[Fault]:
    yield from _standard("010", "a", "ISNI", fields.texts("010", "a"))


def of_link(tag: str, target: Cited, provenance: Provenance) -> Iterator[Fault]:
    yield from _standard(tag, "", "ISSN", target.all("x"))
    yield from _standard(tag, "", "ISMN", target.all("m"))
    # Before $m was defined, $y held either.
    for value in target.all("y"):
        yield from _standard(tag, "", "ISMN" if value[0] == "M" else "ISBN", [value])
    yield from _authority(tag, "0", list(target.all("0")), provenance)


def _standard(
    tag: str, code: str, scheme: str, keyed: Iterable[str], fix: str = ""
) -> Iterator[Fault]:
    find, is_valid, form = _SCHEMES[scheme]
    fix = fix or "Copy the number again from its source."
    place = f"in ${code}" if code else "of the linked resource"
    for value in keyed:
        if not (number := find(value)):
            cause = f"The {scheme} {place}, {quoted(value)}, should have {form}."
            yield Fault("number-malformed", tag, cause, fix)
        elif not is_valid(number):
            cause = f"The {scheme} {place}, {quoted(value)}, fails its check digit."
            yield Fault("check-digit", tag, cause, fix)


def _authority(tag: str, code: str, keyed: list[str], provenance: Provenance) -> Iterator[Fault]:
    """Nine digits may be a local number, unless the record comes from the Sudoc."""
    for value in keyed:
        if match := _FRBNF.fullmatch(value):
            scheme, right = "BnF number", match[2] == numbers.frbnf_check(match[1])
        elif provenance.sudoc and (match := _PPN.match(value)):
            scheme, digits = "PPN", match[0][:8]
            checks = [numbers.ppn_check, *[numbers.frbnf_check] * provenance.bnf]
            right = digits.isdigit() and any(check(digits) == match[0][8] for check in checks)
        else:
            continue
        if not right:
            cause = f"The {scheme} in ${code}, {quoted(match[0])}, fails its check digit."
            yield Fault("check-digit", tag, cause, "Link the field to its record again.")
