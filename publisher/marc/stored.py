"""The form in which a record is kept: ISO 2709 without the directory and its size limits.

The text is the 24-character leader, then each field: 0x1E, the tag, and either the control
data or two indicators followed by the subfields, each 0x1F, a code and a value.
"""

import re
from functools import cache, partial

from pymarc import Field, Indicators, Leader, Record, Subfield

FIELD = "\x1e"
SUBFIELD = "\x1f"

_subfields = re.compile(r"\x1f(.)([^\x1f]*)", re.DOTALL).findall
_subfield = partial(tuple.__new__, Subfield)


def parse(text: str) -> Record:
    """Every record passes here, so fields are filled without the checks of their constructor."""
    leader, *parts = text.split(FIELD)
    record = Record(force_utf8=True)
    record.leader = Leader(leader)
    for part in parts:
        tag = part[:3]
        if tag < "010" and tag.isdigit():
            field = Field(tag, data=part[3:])
        else:
            field = Field.__new__(Field)
            field.tag, field.data, field.control_field = tag, None, False
            field._indicators = _indicators(part[3:5])
            field.subfields = [*map(_subfield, _subfields(part))]
        record.fields.append(field)
    return record


@cache
def _indicators(pair: str) -> Indicators:
    return Indicators(*pair)


def serialise(record: Record) -> str:
    parts = [str(record.leader)]
    for field in record.fields:
        if field.control_field:
            parts.append(field.tag + (field.data or ""))
        else:
            subfields = "".join(SUBFIELD + code + value for code, value in field.subfields)
            parts.append(field.tag + field.indicator1 + field.indicator2 + subfields)
    return FIELD.join(parts)
