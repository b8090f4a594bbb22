"""The form in which a record is kept: ISO 2709 without the directory and its size limits.

The text is the 24-character leader, then each field: 0x1E, the tag, and either the control
data or two indicators followed by the subfields, each 0x1F, a code and a value.
"""

from pymarc import Field, Indicators, Leader, Record, Subfield

FIELD = "\x1e"
SUBFIELD = "\x1f"


def parse(text: str) -> Record:
    leader, *fields = text.split(FIELD)
    record = Record(force_utf8=True)
    record.leader = Leader(leader)
    for field in fields:
        tag = field[:3]
        if tag < "010" and tag.isdigit():
            record.fields.append(Field(tag, data=field[3:]))
        else:
            subfields = [Subfield(part[0], part[1:]) for part in field.split(SUBFIELD)[1:]]
            record.fields.append(Field(tag, Indicators(field[3], field[4]), subfields))
    return record


def serialise(record: Record) -> str:
    parts = [str(record.leader)]
    for field in record.fields:
        if field.control_field:
            parts.append(field.tag + (field.data or ""))
        else:
            subfields = "".join(SUBFIELD + code + value for code, value in field.subfields)
            parts.append(field.tag + field.indicator1 + field.indicator2 + subfields)
    return FIELD.join(parts)
