"""The numbers of a manifestation: its standard numbers, and those of its record."""

import re

from publisher.marc.incoming import Repair
from publisher.records import numbers
from publisher.records.fields import Fields, first, values
from publisher.records.model import Identifier, WithRepairs
from publisher.records.numbers import WORK_SCHEMES, Scheme
from publisher.records.provenance import Provenance

_ARK = re.compile(r"ark:/?\d{5}/[\w./=~*+@$-]+", re.ASCII)
_ISSN_PORTAL = "https://portal.issn.org/resource/ISSN/"
_THIRTEEN_DIGIT_SCHEMES = {"010": Scheme.ISBN, "013": Scheme.ISMN, "073": Scheme.EAN}
_OTHER_SCHEMES = {"040": Scheme.CODEN, "071": Scheme.PUBLISHER}


def read_identifiers(fields: Fields, provenance: Provenance) -> WithRepairs[Identifier]:
    """Return each number once, as it was first keyed."""
    issns = _issns(fields)
    stated = [
        *_thirteen_digit_numbers(fields),
        *issns.values,
        *_other_standard_numbers(fields),
        *_record_numbers(fields, provenance),
    ]
    distinct: dict[tuple[Scheme, str], Identifier] = {}
    for identifier in stated:
        # A repeated number moves to its last place.
        key = identifier.scheme, identifier.normalised
        distinct[key] = distinct.pop(key, identifier)
    return WithRepairs(tuple(distinct.values()), issns.repairs)


def _thirteen_digit_numbers(fields: Fields) -> list[Identifier]:
    identifiers = []
    for tag, scheme in _THIRTEEN_DIGIT_SCHEMES.items():
        for value in fields.texts(tag, "a"):
            normalised = numbers.thirteen_digits(value) or numbers.compact(value)
            identifiers.append(Identifier(scheme, value, normalised))
    return identifiers


def _issns(fields: Fields) -> WithRepairs[Identifier]:
    identifiers, repairs = [], []
    of_series = _issns_of_series(fields)
    for value in fields.texts("011", "a"):
        issn = numbers.issn(value)
        if not issn:
            repairs.append(Repair("an ISSN that is not one was left out", "011", value))
        elif issn not in of_series:
            uri = _ISSN_PORTAL + issn
            identifiers.append(Identifier(Scheme.ISSN, issn, numbers.compact(issn), uri))
    return WithRepairs(tuple(identifiers), tuple(repairs))


def _issns_of_series(fields: Fields) -> set[str]:
    """Return the ISSNs that a book or an article may carry in 011 for its series or its journal."""
    if "011" not in fields or fields.bibliographic_level in "sci":
        return set()
    if fields.bibliographic_level == "a" or ("010" in fields and "225" in fields):
        texts = fields.texts("011", "a")
    else:
        texts = fields.texts("225", "x") + fields.texts("410", "x") + fields.texts("461", "x")
    return {numbers.issn(text) for text in texts}


def _other_standard_numbers(fields: Fields) -> list[Identifier]:
    identifiers = []
    for tag, scheme in _OTHER_SCHEMES.items():
        for value in fields.texts(tag, "a"):
            identifiers.append(Identifier(scheme, value, numbers.compact(value)))
    for field in fields["017"]:
        named = first(field, "2").lower()
        if named in WORK_SCHEMES:
            for value in values(field, "a"):
                identifiers.append(Identifier(Scheme(named), value, numbers.compact(value)))
    return identifiers


def _record_numbers(fields: Fields, provenance: Provenance) -> list[Identifier]:
    """Return its 001, its ARKs, its numbers at the BnF and the Sudoc, and its former numbers."""
    own = fields.control("001")
    addresses = [fields.control("003"), fields.control("009"), *fields.texts("033", "a")]
    former = fields.texts("035", "az")

    identifiers = []
    if own:
        identifiers.append(Identifier(Scheme.RECORD, own, numbers.record_number(own)))
    for address in addresses:
        ark = _ARK.search(address)
        if ark:
            identifiers.append(Identifier(Scheme.ARK, ark[0], numbers.compact(ark[0])))
    distinct_former = set(former)
    for value in (own, *addresses, *former):
        national = _national_identifier(value, provenance, is_own=value == own)
        if national:
            identifiers.append(national)
        elif value in distinct_former:
            identifiers.append(Identifier(Scheme.FORMER, value, numbers.record_number(value)))
    return identifiers


def _national_identifier(value: str, provenance: Provenance, *, is_own: bool) -> Identifier | None:
    # Nine digits are a PPN only by chance, unless the record says that it is the Sudoc's.
    if value.isdigit() and not provenance.sudoc:
        return None
    number = provenance.national_number(value)
    if number is None:
        return None
    if number.scheme == Scheme.BNF and not value.isdigit():
        uri = f"http://catalogue.bnf.fr/{numbers.bnf_ark(number.value)}"
        return Identifier(Scheme.BNF, f"FRBNF{number.value}", number.value, uri)
    if number.scheme == Scheme.IDREF and (provenance.sudoc or is_own):
        uri = f"http://www.sudoc.fr/{number.value}"
        return Identifier(Scheme.PPN, number.value, number.value, uri)
    return None
