"""Which records and copies a library's own system hides, by the rows of withholding.tsv."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from pymarc import Field, Record

from publisher.records.fields import values
from publisher.records.table_files import TableFile, TableRow
from publisher.records.text import clean

_ANY_VALUE = "*"
_ANY_NUMBER_BUT_NOUGHT = ">0"


class Hidden(StrEnum):
    """What a rule hides."""

    RECORD = "record"
    COPY = "copy"


class Rule(NamedTuple):
    """A value by which a system marks what the public must not see, such as Koha's 942 $n1."""

    tag: str
    subfield: str
    """Empty for a control field."""
    value: str
    hides: Hidden
    unless: str
    """The code of a subfield whose presence shows that the field means something else."""


def read_rules(file: TableFile) -> list[Rule]:
    """Return the rules of withholding.tsv. A row that could never apply is an error."""
    return [_rule(row) for row in file.rows]


def hides_record(record: Record, rules: Iterable[Rule]) -> bool:
    """Tell whether a record says that it is hidden."""
    record_rules = [rule for rule in rules if rule.hides is Hidden.RECORD]
    tags = {rule.tag for rule in record_rules}
    fields = [field for field in record.fields if field.tag.upper() in tags]
    return any(applies(rule, field) for field in fields for rule in record_rules)


def applies(rule: Rule, field: Field) -> bool:
    """Tell whether a field has the tag and the value of a rule."""
    if field.tag.upper() != rule.tag or (rule.unless and values(field, rule.unless)):
        return False
    texts = [clean(field.data or "")] if field.control_field else values(field, rule.subfield)
    return any(_is_value(text, rule.value) for text in texts if text)


def _is_value(text: str, value: str) -> bool:
    if value == _ANY_NUMBER_BUT_NOUGHT:
        return text.isdecimal() and bool(text.strip("0"))
    return value == _ANY_VALUE or text.casefold() == value.casefold()


def _rule(row: TableRow) -> Rule:
    tag = row.matching("tag", "[0-9A-Za-z]{3}", "a tag such as 942 or STA").upper()
    if tag.startswith("00"):
        subfield = row.matching("subfield", "", "empty for a control field")
    else:
        subfield = row.matching("subfield", r"\$?[0-9A-Za-z]", "one subfield code, such as n")
    unless = row.matching("unless", r"(\$?[0-9A-Za-z])?", "one subfield code, or empty")
    return Rule(
        tag=tag,
        subfield=subfield.removeprefix("$"),
        value=row.matching("value", ".+", f"a text, {_ANY_VALUE} or {_ANY_NUMBER_BUT_NOUGHT}"),
        hides=Hidden(row.among("hides", tuple(Hidden), "record or copy")),
        unless=unless.removeprefix("$"),
    )
