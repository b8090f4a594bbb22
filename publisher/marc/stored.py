"""The form in which a record is kept: ISO 2709 without the directory and its size limits.

The text is the 24-character leader, then each field: 0x1E, the tag, and either the control
data or two indicators followed by the subfields, each 0x1F, a code and a value.
"""

import re
from functools import cache, lru_cache
from itertools import repeat

from pymarc import Field, Indicators, Leader, Record, Subfield

FIELD = "\x1e"
SUBFIELD = "\x1f"

_subfields = re.compile(r"\x1f(.)([^\x1f]*)", re.DOTALL).findall
# Coded data, notes, subjects, names and agencies recur from one record to the next.
_RECURRING = frozenset("13678")


def parse(text: str) -> Record:
    """Records may share a field that they have in common, so none is to be changed."""
    leader, *parts = text.split(FIELD)
    fields = [
        _shared(part) if part[0] in _RECURRING and len(part) < 200 else _field(part)
        for part in parts
    ]
    record = Record(fields=fields, force_utf8=True)
    record.leader = Leader(leader)
    return record


def _field(text: str) -> Field:
    """Filled without the checks of the constructor, which the stored form has passed."""
    field = Field.__new__(Field)
    field.tag = tag = text[:3]
    if tag < "010" and tag.isdigit():
        field.control_field, field.data = True, text[3:]
        field._indicators, field.subfields = None, []
    else:
        field.control_field, field.data = False, None
        field._indicators = _indicators(text[3:5])
        field.subfields = [*map(tuple.__new__, repeat(Subfield), _subfields(text))]
    return field


_shared = lru_cache(maxsize=4096)(_field)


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
