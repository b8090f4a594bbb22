"""Checks zone 444 of an INTERMARC authority record: a rejected form of a musical uniform title."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pymarc import Field

from publisher.marc import leaders
from publisher.marc.incoming import Flavour
from publisher.quality import rules
from publisher.quality.checks.base import CheckedRecord, Fault, count_repeated, quoted
from publisher.records.authorities import musical_titles
from publisher.records.fields import Fields, first

_TAG = "444"
_NON_REPEATABLE = "abefjknpqtw"
_REPEATABLE = "cghi"
_CODED_DATA_LENGTH = 10
# INTERMARC has "u". It may be left blank, and converters write "a", for Unicode, over it.
_TYPES_OF_MUSICAL_TITLE = "u a"
# The values of the first indicator.
_ANONYMOUS, _ONE_PERSON, _TWO_OR_THREE_PERSONS, _GROUP = "0", "1", "2", "3"


class _Authors(NamedTuple):
    """How many authors a record names."""

    persons: int
    bodies: int


def check_rejected_titles(record: CheckedRecord) -> Iterator[Fault]:
    """Check that each 444 is in a musical uniform title, then its subfields and its indicators."""
    if _TAG not in record.fields:
        return
    authors = _Authors(
        persons=_count_authors(record.fields["100"]), bodies=_count_authors(record.fields["110"])
    )
    for field in record.fields[_TAG]:
        heading = musical_titles.title(field)
        name = f"The rejected title {quoted(heading)}" if heading else "A rejected title"
        if _is_musical_title(record):
            yield from _check_subfields(field, name)
            yield from _check_indicators(field, name, record.fields, authors)
        else:
            yield Fault(
                rules.REJECTED_TITLE_MISPLACED,
                _TAG,
                cause=f"{name} is in an authority record that is not a musical uniform title.",
                fix="If it is one, give it its type and its 144; "
                "else use the 4XX that goes with its heading.",
            )


def _is_musical_title(record: CheckedRecord) -> bool:
    return (
        record.flavour is Flavour.MUSICAL_TITLE
        and "144" in record.fields
        and record.fields.leader[leaders.ENTITY_TYPE] in _TYPES_OF_MUSICAL_TITLE
    )


def _check_subfields(field: Field, name: str) -> Iterator[Fault]:
    """Check the subfields of a 444. `name` opens each message."""
    if not first(field, "a"):
        yield Fault(
            rules.REJECTED_TITLE_NO_TITLE,
            _TAG,
            cause=f"{name} has no $a.",
            fix="Give the title in $a.",
        )
    length = len(field.get("w") or "")
    if length != _CODED_DATA_LENGTH:
        yield Fault(
            rules.REJECTED_TITLE_CODED_DATA,
            _TAG,
            cause=f"{name} has a $w of {length} characters." if length else f"{name} has no $w.",
            fix="Give $w 10 characters, with a dot for each that is blank.",
        )
    codes = [subfield.code for subfield in field.subfields]
    for code, count in count_repeated(codes, _NON_REPEATABLE).items():
        yield Fault(
            rules.REJECTED_TITLE_REPEATED_SUBFIELD,
            _TAG,
            cause=f"{name} has {count} ${code}, which is not repeatable.",
            fix=f"Keep one ${code}, and give each form a 444 of its own.",
        )
    for code in sorted(set(codes).difference(_NON_REPEATABLE, _REPEATABLE)):
        yield Fault(
            rules.REJECTED_TITLE_UNKNOWN_SUBFIELD,
            _TAG,
            cause=f"{name} has a ${code}, which the zone does not define.",
            fix="Correct the subfield code, or remove the subfield.",
        )


def _check_indicators(
    field: Field, name: str, fields: Fields, authors: _Authors
) -> Iterator[Fault]:
    """Check the indicators of a 444. The first must agree with the authors in 100 and 110."""
    indicator = field.indicator1
    persons, bodies = authors
    expected = _expected_indicator(persons, bodies)
    # A collective pseudonym is entered as a person: only the accepted title can tell.
    accepted_title = fields["144"][0]
    is_pseudonym = persons == 1 and indicator == _GROUP and accepted_title.indicator1 == _GROUP
    if indicator not in musical_titles.AUTHORSHIP:
        yield Fault(
            rules.REJECTED_TITLE_INDICATOR,
            _TAG,
            cause=f"{name} has a first indicator other than 0, 1, 2 or 3.",
            fix=f"Set it to {expected}.",
        )
    elif indicator != expected and not is_pseudonym:
        meaning = musical_titles.AUTHORSHIP[indicator]
        yield Fault(
            rules.REJECTED_TITLE_AUTHORS,
            _TAG,
            cause=f"{name} has the first indicator {indicator} ({meaning}), "
            f"but the record names {persons} in 100 and {bodies} in 110.",
            fix=f"Set the first indicator to {expected}, or correct the authors.",
        )
    if field.indicator2 != " ":
        yield Fault(
            rules.REJECTED_TITLE_INDICATOR,
            _TAG,
            cause=f"{name} has a second indicator, which is undefined.",
            fix="Leave it blank.",
        )


def _count_authors(headings: Sequence[Field]) -> int:
    """Count the distinct authors. One's heading is repeated for each script, with the same $3."""
    return len({first(heading, "3") or str(heading) for heading in headings})


def _expected_indicator(persons: int, bodies: int) -> str:
    """Return the first indicator for these authors. More than three persons count as none."""
    if bodies:
        return _GROUP
    if persons == 1:
        return _ONE_PERSON
    if persons in (2, 3):
        return _TWO_OR_THREE_PERSONS
    return _ANONYMOUS
