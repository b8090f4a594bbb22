"""The numbers of a manifestation: its standard numbers, and those of its record."""

import re

from publisher.marc.incoming import Repair
from publisher.records import numbers
from publisher.records.bibliographic import standard_numbers
from publisher.records.fields import Fields, first, values
from publisher.records.model import Identifier, WithRepairs
from publisher.records.numbers import WORK_SCHEMES, Scheme
from publisher.records.provenance import Provenance

_ARK = re.compile(r"ark:/?\d{5}/[\w./=~*+@$-]+", re.ASCII)
_ISSN_PORTAL = "https://portal.issn.org/resource/ISSN/"
_STANDARDS = {
    "010": (Scheme.ISBN, standard_numbers.ISBN),
    "013": (Scheme.ISMN, standard_numbers.ISMN),
    "073": (Scheme.EAN, standard_numbers.EAN),
    "011": (Scheme.ISSN, standard_numbers.ISSN),
    "040": (Scheme.CODEN, standard_numbers.CODEN),
}
_EAN_DIGITS = 13
_UPC_DIGITS = 12


def read_identifiers(fields: Fields, provenance: Provenance) -> WithRepairs[Identifier]:
    """Return each number once, as it was first keyed. An ISBN may be there short and long."""
    standard = _standard_numbers(fields)
    stated = [*standard.values, *_other_numbers(fields), *_record_numbers(fields, provenance)]
    distinct: dict[tuple[Scheme, str, bool], Identifier] = {}
    for identifier in stated:
        # A repeated number moves to its last place.
        key = identifier.scheme, identifier.normalised, _is_short_form(identifier)
        distinct[key] = distinct.pop(key, identifier)
    return WithRepairs(tuple(distinct.values()), standard.repairs)


def _is_short_form(identifier: Identifier) -> bool:
    """Tell whether an ISBN or an ISMN was keyed in ten characters, and has been made long."""
    has_two_forms = identifier.scheme in (Scheme.ISBN, Scheme.ISMN)
    return has_two_forms and identifier.normalised not in numbers.compact(identifier.value)


def _standard_numbers(fields: Fields) -> WithRepairs[Identifier]:
    """Return the numbers that have a check character. One that is not valid is only transcribed."""
    identifiers, repairs = [], []
    of_series = _issns_of_series(fields)
    for tag, (scheme, standard) in _STANDARDS.items():
        for text in fields.texts(tag, "a"):
            found = standard.find(text)
            if found:
                identifiers += [_identifier(scheme, number) for number in found]
            elif any(character.isdigit() for character in text):
                identifiers.append(Identifier(scheme, text, numbers.compact(text), valid=False))
            else:
                repairs.append(Repair(f"a text that is no {standard.name} was left out", tag, text))
    own = [one for one in identifiers if one.scheme != Scheme.ISSN or one.value not in of_series]
    return WithRepairs(tuple(own), tuple(repairs))


def _identifier(scheme: Scheme, found: standard_numbers.Found) -> Identifier:
    number, text, is_valid = found.number, found.transcription, found.is_valid
    if standard_numbers.is_placeholder(number):
        return Identifier(scheme, text, number, valid=False)
    if scheme is Scheme.ISSN:
        issn = numbers.issn(number)
        portal = _ISSN_PORTAL + issn if is_valid else ""
        return Identifier(scheme, issn, number, uri=portal, page=portal, valid=is_valid)
    if scheme in (Scheme.ISBN, Scheme.ISMN):
        number = numbers.thirteen_digits(number)
    elif scheme is Scheme.EAN:
        # An American UPC is the EAN that starts with 0.
        number = number.zfill(_EAN_DIGITS) if is_valid and len(number) == _UPC_DIGITS else number
        is_valid = is_valid and len(number) == _EAN_DIGITS
    return Identifier(scheme, text, number, valid=is_valid)


def _issns_of_series(fields: Fields) -> set[str]:
    """Return the ISSNs that a book or an article may carry in 011 for its series or its journal."""
    if "011" not in fields or fields.bibliographic_level in "sci":
        return set()
    if fields.bibliographic_level == "a" or ("010" in fields and "225" in fields):
        texts = fields.texts("011", "a")
    else:
        texts = fields.texts("225", "x") + fields.texts("410", "x") + fields.texts("461", "x")
    return {numbers.issn(text) for text in texts}


def _other_numbers(fields: Fields) -> list[Identifier]:
    """Return the publisher's numbers, and the standard numbers of the work."""
    identifiers = []
    for value in fields.texts("071", "a"):
        identifiers.append(Identifier(Scheme.PUBLISHER, value, numbers.compact(value)))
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
    files: dict[Scheme, str] = {}
    for value in (own, *addresses, *former):
        national = _national_identifier(value, provenance, is_own=value == own)
        if national:
            # A further number of one file may be that of a record from which this was derived.
            is_further = national.scheme in files and national.normalised != files[national.scheme]
            files.setdefault(national.scheme, national.normalised)
            identifiers.append(national._replace(uri="", page="") if is_further else national)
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
        uri = numbers.authority_uri(number)
        page = f"http://catalogue.bnf.fr/{numbers.bnf_ark(number.value)}"
        return Identifier(Scheme.BNF, f"FRBNF{number.value}", number.value, uri, page)
    if number.scheme == Scheme.IDREF and (provenance.sudoc or is_own):
        page = f"http://www.sudoc.fr/{number.value}"
        return Identifier(Scheme.PPN, number.value, number.value, f"{page}/id", page)
    return None
