"""The form in which a record is kept: ISO 2709 without the directory and its size limits.

The text is the 24-character leader, then each field: 0x1E, the tag, and either the control
data or two indicators followed by the subfields, each 0x1F, a code and a value.
"""

import re

from pymarc import Field, Indicators, Leader, Record, Subfield

FIELD = "\x1e"
SUBFIELD = "\x1f"
LEADER_LENGTH = 24
TAG_LENGTH = 3
INDICATOR_COUNT = 2

_CODE_AND_VALUE = re.compile(r"\x1f(.)([^\x1f]*)", re.DOTALL)
_RECORD_NUMBER = re.compile(r"\x1e001([^\x1e]*)")


def parse(text: str) -> Record:
    """Return a new pymarc record from its stored form."""
    leader, *fields = text.split(FIELD)
    record = Record(fields=[_parse_field(field) for field in fields], force_utf8=True)
    # The constructor would write MARC 21's values over the end of the leader.
    record.leader = Leader(leader)
    return record


def serialise(record: Record) -> str:
    """Return the stored form of a pymarc record, without checking it."""
    parts = [str(record.leader)]
    for field in record.fields:
        if field.control_field:
            parts.append(field.tag + (field.data or ""))
        else:
            subfields = "".join(SUBFIELD + code + value for code, value in field.subfields)
            parts.append(field.tag + field.indicator1 + field.indicator2 + subfields)
    return FIELD.join(parts)


def is_control_tag(tag: str) -> bool:
    """Tell whether a tag is 000 to 009, whose fields have no indicators or subfields."""
    return tag.startswith("00") and tag.isdigit()


def tag_of(field: str) -> str:
    """Return the tag of one field in the stored form, given without its 0x1E."""
    return field[:TAG_LENGTH]


def content_of(field: str) -> str:
    """Return all that follows the tag of one field in the stored form."""
    return field[TAG_LENGTH:]


def has_field(text: str, tag: str) -> bool:
    """Tell whether the stored form has a field whose tag starts so: "200", or "2" for any 2XX."""
    return FIELD + tag in text


def number_of(text: str) -> str:
    """Return the 001 of a record in the stored form, or "" if it has none."""
    match = _RECORD_NUMBER.search(text)
    return match[1].strip() if match else ""


def _parse_field(field: str) -> Field:
    tag, content = field[:TAG_LENGTH], field[TAG_LENGTH:]
    if is_control_tag(tag):
        return Field(tag, data=content)
    indicators = Indicators(*content[:INDICATOR_COUNT])
    subfields = [Subfield(code, value) for code, value in _CODE_AND_VALUE.findall(content)]
    return Field(tag, indicators, subfields)
