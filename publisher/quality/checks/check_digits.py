"""Checks standard numbers and authority numbers. Those that $z calls wrong are left alone."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from stdnum import ean, isbn, ismn, isni, issn

from publisher.quality import rules
from publisher.quality.checks.base import CheckedRecord, Fault, quoted
from publisher.records import numbers
from publisher.records.fields import values
from publisher.records.provenance import Provenance


class _Scheme(NamedTuple):
    """A kind of standard number."""

    name: str
    find: Callable[[str], str]
    """Returns the number within a subfield, or nothing if no number there has the right form."""
    is_valid: Callable[[str], bool]
    form_in_words: str


def _finder(form: str) -> Callable[[str], str]:
    """Return a function that finds a number of this form in a text, and returns it compacted.

    The form is a regular expression in which # stands for a digit, and X for a digit or an X.
    Either may come after a hyphen or a space.
    """
    gap = "[-‐‑– ]?"
    number = form.replace("#", rf"(?:{gap}\d)").replace("X", rf"{gap}[\dX]")
    pattern = re.compile(rf"(?<![\d-])(?:{number})(?!-?\d)", re.ASCII | re.IGNORECASE)

    def find(text: str) -> str:
        match = pattern.search(text)
        return numbers.compact(match.group()) if match else ""

    return find


_ISBN = _Scheme(
    name="ISBN",
    find=_finder(r"97[89]#{10}|\d#{8}X"),
    is_valid=isbn.is_valid,
    form_in_words="10 digits, or 13 from 978 or 979",
)
_ISSN = _Scheme(
    name="ISSN",
    find=numbers.issn,
    is_valid=issn.is_valid,
    form_in_words="8 digits, as in 0199-4797",
)
_ISMN = _Scheme(
    name="ISMN",
    find=_finder("979[- ]?0#{9}|M#{9}"),
    is_valid=ismn.is_valid,
    form_in_words="M or 979-0, and 9 digits",
)
_EAN = _Scheme(
    name="EAN",
    find=_finder(r"\d#{11,13}|\d#{7}"),
    is_valid=ean.is_valid,
    form_in_words="13 digits",
)
_ISNI = _Scheme(
    name="ISNI",
    find=_finder(r"\d#{14}X"),
    is_valid=isni.is_valid,
    form_in_words="16 digits",
)
_SCHEME_BY_TAG = {"010": _ISBN, "011": _ISSN, "013": _ISMN, "073": _EAN}

_PPN = re.compile(r"(?P<digits>[\dX]{8})(?P<check>[\dX])(?![\dX])", re.ASCII)
_FRBNF = re.compile(r"FRBNF(?P<digits>\d{8})(?P<check>[\dX])", re.ASCII)


def check_resource_numbers(record: CheckedRecord) -> Iterator[Fault]:
    """Check the standard numbers of the resource and of its series."""
    fields = record.fields
    fix = "Correct it from the item, or move it to $z if it is printed so."
    for tag, scheme in _SCHEME_BY_TAG.items():
        yield from _check_standard(scheme, fields.texts(tag, "a"), tag, "in $a", fix)
    yield from _check_standard(_ISSN, fields.texts("011", "f"), "011", "in $f")
    of_series = [text for text in fields.texts("225", "x") if "[sic]" not in text]
    yield from _check_standard(_ISSN, of_series, "225", "in $x")


def check_agent_numbers(record: CheckedRecord) -> Iterator[Fault]:
    """Check the ISNI and the authority number of each agent."""
    for field in record.agent_fields:
        isnis = [text for text in values(field, "o") if text.upper().startswith("ISNI")]
        yield from _check_standard(_ISNI, isnis, field.tag, "in $o")
        yield from _check_record_numbers(values(field, "3"), record.provenance, field.tag, "in $3")


def check_link_numbers(record: CheckedRecord) -> Iterator[Fault]:
    """Check the numbers by which each link names its target."""
    place = "of the linked resource"
    for field, target in record.links:
        yield from _check_standard(_ISSN, target.texts("x"), field.tag, place)
        yield from _check_standard(_ISMN, target.texts("m"), field.tag, place)
        # Before $m was defined, $y held an ISBN or an ISMN.
        for text in target.texts("y"):
            scheme = _ISMN if text.startswith("M") else _ISBN
            yield from _check_standard(scheme, [text], field.tag, place)
        yield from _check_record_numbers(target.texts("0"), record.provenance, field.tag, "in $0")


def check_authority_isni(record: CheckedRecord) -> Iterator[Fault]:
    """Check 010 of an authority record, which holds an ISNI and not an ISBN."""
    yield from _check_standard(_ISNI, record.fields.texts("010", "a"), "010", "in $a")


def _check_standard(
    scheme: _Scheme,
    texts: Iterable[str],
    tag: str,
    place: str,
    fix: str = "Copy the number again from its source.",
) -> Iterator[Fault]:
    """Check the form and the check digit of each text. `place` says where in the field it is."""
    for text in texts:
        number = scheme.find(text)
        if not number:
            cause = (
                f"The {scheme.name} {place}, {quoted(text)}, should have {scheme.form_in_words}."
            )
            yield Fault(rules.NUMBER_MALFORMED, tag, cause, fix)
        elif not scheme.is_valid(number):
            cause = f"The {scheme.name} {place}, {quoted(text)}, fails its check digit."
            yield Fault(rules.CHECK_DIGIT, tag, cause, fix)


def _check_record_numbers(
    texts: Iterable[str], provenance: Provenance, tag: str, place: str
) -> Iterator[Fault]:
    """Check the numbers of BnF and Sudoc records.

    Nine digits are taken for a PPN only in a record from the Sudoc, since they may be local.
    """
    fix = "Link the field to its record again."
    for text in texts:
        frbnf = _FRBNF.fullmatch(text)
        ppn = _PPN.match(text) if provenance.sudoc else None
        if frbnf and frbnf["check"] != numbers.frbnf_check(frbnf["digits"]):
            cause = f"The BnF number {place}, {quoted(frbnf.group())}, fails its check digit."
            yield Fault(rules.CHECK_DIGIT, tag, cause, fix)
        elif ppn and not _is_valid_ppn(ppn["digits"], ppn["check"], provenance):
            cause = f"The PPN {place}, {quoted(ppn.group())}, fails its check digit."
            yield Fault(rules.CHECK_DIGIT, tag, cause, fix)


def _is_valid_ppn(digits: str, check: str, provenance: Provenance) -> bool:
    """Test a PPN. In a record that has also been through the BnF, it may be a BnF number."""
    if not digits.isdigit():
        return False
    if provenance.bnf and check == numbers.frbnf_check(digits):
        return True
    return check == numbers.ppn_check(digits)
