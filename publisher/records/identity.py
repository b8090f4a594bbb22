"""Which record this is: its ID in the catalogue, its numbers, and those merged into it."""

import re

from publisher.marc.incoming import Flavour
from publisher.marc.stored import FIELD
from publisher.records import identifiers, numbers
from publisher.records.fields import Fields, first, values
from publisher.records.model import Identifier
from publisher.records.text import clean

# What identifies a record that has no 001: not its notes, subjects or holdings, which change.
_IDENTIFYING = ("00", "01", "02", "03", "07", "090", "144", "2", "70", "71", "72")
_ARK = re.compile(r"ark:/?\d{5}/[\w./=~*+@$-]+", re.ASCII)
_ISSN_PORTAL = "https://portal.issn.org/resource/ISSN/"


def control_field(text: str, tag: str) -> str:
    """Read from the stored form, since every record is identified before any is parsed."""
    start = text.find(FIELD + tag)
    if start < 0:
        return ""
    end = text.find(FIELD, start + 1)
    return clean(text[start + 4 : end if end > 0 else None])


def record_id(source: str, flavour: str, number: str, text: str = "") -> str:
    if number:
        local = identifiers.plain(number)
    else:
        fields = text.split(FIELD)[1:]
        identity = [f for f in fields if f.startswith(_IDENTIFYING) and not f.startswith("005")]
        local = identifiers.hashed("record", FIELD.join(identity or fields))
    # Koha numbers its authorities and its bibliographic records separately.
    prefix = "" if flavour == Flavour.BIBLIOGRAPHIC else "authority/"
    return prefix + identifiers.scoped(source, local)


def may_record_merger(text: str) -> bool:
    """A quick look at the stored form, which spares most records from being parsed for this."""
    return f"{FIELD}035" in text and (f"{FIELD}001FRBNF" in text or "\x1f9sudoc" in text.lower())


def merged_numbers(fields: Fields) -> list[str]:
    """Numbers in 035 of records of the same agency. The others were copied, not merged."""
    own = fields.control("001")
    merged = []
    for field in fields["035"]:
        for number in values(field, "az"):
            if first(field, "9").lower() == "sudoc":
                merged.append(numbers.record_number(number))
            elif own.startswith("FRBNF") and number.startswith("FRBNF"):
                merged.append(number)
    return [number for number in dict.fromkeys(merged) if number != own]


def manifestation_identifiers(fields: Fields, provenance: numbers.Provenance) -> list[Identifier]:
    found = [*_standard_numbers(fields), *_record_numbers(fields, provenance)]
    return list({(each.scheme, each.normalised): each for each in reversed(found)}.values())[::-1]


def _standard_numbers(fields: Fields) -> list[Identifier]:
    found = []
    for tag, scheme in (("010", "isbn"), ("013", "ismn"), ("073", "ean")):
        for value in fields.texts(tag, "a"):
            normalised = numbers.thirteen_digits(value) or numbers.compact(value)
            found.append(Identifier(scheme, value, normalised))
    for value in fields.texts("011", "a"):
        if not (issn := numbers.issn(value)):
            fields.warn("an ISSN that is not one was left out", "011", value)
        elif not _belongs_to_series(issn, fields):
            found.append(Identifier("issn", issn, numbers.compact(issn), _ISSN_PORTAL + issn))
    for tag, scheme in (("040", "coden"), ("071", "publisher")):
        for value in fields.texts(tag, "a"):
            found.append(Identifier(scheme, value, numbers.compact(value)))
    for field in fields["017"]:
        if (scheme := first(field, "2").lower()) in ("istc", "iswc", "isan"):
            found += [Identifier(scheme, v, numbers.compact(v)) for v in values(field, "a")]
    return found


def _belongs_to_series(issn: str, fields: Fields) -> bool:
    """Books and articles often carry in 011 the ISSN of their series or their journal."""
    if fields.leader[7] in "sci":
        return False
    stated = [numbers.issn(x) for tag in ("225", "410", "461") for x in fields.texts(tag, "x")]
    return issn in stated or fields.leader[7] == "a" or ("010" in fields and "225" in fields)


def _record_numbers(fields: Fields, provenance: numbers.Provenance) -> list[Identifier]:
    own = fields.control("001")
    controls = filter(None, [fields.control("003"), fields.control("009")])
    addresses = [*controls, *fields.texts("033", "a")]
    former = fields.texts("035", "az")
    found = [Identifier("record", own, numbers.record_number(own))] if own else []
    for address in addresses:
        if ark := _ARK.search(address):
            found.append(Identifier("ark", ark[0], numbers.compact(ark[0])))
    for value in (own, *addresses, *former):
        # Nine digits are a PPN only by chance, unless the record says that it is the Sudoc's.
        public = provenance.public(value) if provenance.sudoc or not value.isdigit() else ""
        scheme, _, number = public.partition(":")
        if scheme == "bnf" and not value.isdigit():
            uri = f"http://catalogue.bnf.fr/{numbers.bnf_ark(number)}"
            found.append(Identifier("bnf", f"FRBNF{number}", number, uri))
        elif scheme == "idref" and (provenance.sudoc or value == own):
            found.append(Identifier("ppn", number, number, f"http://www.sudoc.fr/{number}"))
        elif value in former:
            found.append(Identifier("former", value, numbers.record_number(value)))
    return found
