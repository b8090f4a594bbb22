"""Checks standard numbers and authority numbers. Those that $z calls wrong are left alone."""

import re
from collections.abc import Iterable, Iterator

from publisher.quality import rules
from publisher.quality.checks.base import CheckedRecord, Fault, quoted
from publisher.records import numbers
from publisher.records.bibliographic.standard_numbers import EAN, ISBN, ISMN, ISNI, ISSN, Standard
from publisher.records.fields import values
from publisher.records.provenance import Provenance

_STANDARD_BY_TAG = {"010": ISBN, "011": ISSN, "013": ISMN, "073": EAN}

_PPN = re.compile(r"(?P<digits>[\dX]{8})(?P<check>[\dX])(?![\dX])", re.ASCII)
_FRBNF = re.compile(r"FRBNF(?P<digits>\d{8})(?P<check>[\dX])", re.ASCII)


def check_resource_numbers(record: CheckedRecord) -> Iterator[Fault]:
    """Check the standard numbers of the resource and of its series."""
    fields = record.fields
    fix = "Correct it from the item, or move it to $z if it is printed so."
    for tag, standard in _STANDARD_BY_TAG.items():
        yield from _check_standard(standard, fields.texts(tag, "a"), tag, "in $a", fix)
    yield from _check_standard(ISSN, fields.texts("011", "f"), "011", "in $f")
    of_series = [text for text in fields.texts("225", "x") if "[sic]" not in text]
    yield from _check_standard(ISSN, of_series, "225", "in $x")


def check_agent_numbers(record: CheckedRecord) -> Iterator[Fault]:
    """Check the ISNI and the authority number of each agent."""
    for field in record.agent_fields:
        isnis = [text for text in values(field, "o") if text.upper().startswith("ISNI")]
        yield from _check_standard(ISNI, isnis, field.tag, "in $o")
        yield from _check_record_numbers(values(field, "3"), record.provenance, field.tag, "in $3")


def check_link_numbers(record: CheckedRecord) -> Iterator[Fault]:
    """Check the numbers by which each link names its target."""
    place = "of the linked resource"
    for field, target in record.links:
        yield from _check_standard(ISSN, target.texts("x"), field.tag, place)
        yield from _check_standard(ISMN, target.texts("m"), field.tag, place)
        # Before $m was defined, $y held an ISBN or an ISMN.
        for text in target.texts("y"):
            standard = ISMN if text.startswith("M") else ISBN
            yield from _check_standard(standard, [text], field.tag, place)
        yield from _check_record_numbers(target.texts("0"), record.provenance, field.tag, "in $0")


def check_authority_isni(record: CheckedRecord) -> Iterator[Fault]:
    """Check 010 of an authority record, which holds an ISNI and not an ISBN."""
    yield from _check_standard(ISNI, record.fields.texts("010", "a"), "010", "in $a")


def _check_standard(
    standard: Standard,
    texts: Iterable[str],
    tag: str,
    place: str,
    fix: str = "Copy the number again from its source.",
) -> Iterator[Fault]:
    """Check the form and the check digit of each text. `place` says where in the field it is."""
    for text in texts:
        found = standard.find(text)
        if not found:
            form = standard.form_in_words
            cause = f"The {standard.name} {place}, {quoted(text)}, should have {form}."
            yield Fault(rules.NUMBER_MALFORMED, tag, cause, fix)
        elif not all(number.is_valid for number in found):
            cause = f"The {standard.name} {place}, {quoted(text)}, fails its check digit."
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
