"""Which record this is: its ID in the catalogue, and the records that were merged into it."""

from typing import NamedTuple

from publisher.marc import stored
from publisher.marc.incoming import Flavour
from publisher.records import ids, numbers
from publisher.records.fields import Fields, first, values
from publisher.records.text import clean

# Koha numbers its authorities and its bibliographic records separately.
AUTHORITY_PREFIX = "authority/"
# What identifies a record that has no 001: not its notes, subjects or holdings, which change.
_IDENTIFYING_TAGS = ("00", "01", "02", "03", "07", "090", "144", "2", "70", "71", "72")


class IdParts(NamedTuple):
    source: str
    local_id: str


def control_field(marc: str, tag: str) -> str:
    """Return a control field of a record in the stored form, which is not parsed for it."""
    _before, _opening, rest = marc.partition(stored.FIELD + tag)
    data, _, _other_fields = rest.partition(stored.FIELD)
    return clean(data)


def record_id(source: str, flavour: Flavour, number: str, marc: str = "") -> str:
    """Return the ID of the record with this 001. Without one, its stored form is hashed."""
    local_id = ids.plain(number) if number else ids.hashed("record", _identifying_fields(marc))
    prefix = "" if flavour is Flavour.BIBLIOGRAPHIC else AUTHORITY_PREFIX
    return prefix + ids.scoped(source, local_id)


def split_id(record_id: str) -> IdParts:
    """Return the parts that `record_id` joined. The record itself may be deleted."""
    source, _, local_id = record_id.removeprefix(AUTHORITY_PREFIX).rpartition("_")
    return IdParts(source, local_id)


def merged_numbers(marc: str) -> list[str]:
    """Return the numbers of the records that this one says were merged into it.

    They are those in 035 that are of its own agency. From the others it was only copied.
    """
    own_number = control_field(marc, "001")
    is_of_bnf = own_number.startswith("FRBNF")
    cites_sudoc = f"{stored.SUBFIELD}9sudoc" in marc.lower()
    # Most records cannot say so, and are not worth parsing.
    if not stored.has_field(marc, "035") or not (is_of_bnf or cites_sudoc):
        return []
    merged = []
    for field in Fields(stored.parse(marc))["035"]:
        for number in values(field, "az"):
            if first(field, "9").lower() == "sudoc":
                merged.append(numbers.record_number(number))
            elif is_of_bnf and number.startswith("FRBNF"):
                merged.append(number)
    return [number for number in dict.fromkeys(merged) if number != own_number]


def _identifying_fields(marc: str) -> str:
    _leader, *fields = marc.split(stored.FIELD)
    identifying = []
    for field in fields:
        if field.startswith(_IDENTIFYING_TAGS) and not field.startswith("005"):
            identifying.append(field)
    return stored.FIELD.join(identifying or fields)
