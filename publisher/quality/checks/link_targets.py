"""Checks the links between records: whether each finds its target, and what that says back."""

from collections.abc import Collection, Iterator
from typing import Any

from sqlalchemy import ColumnElement, Connection, exists, select

from publisher.catalogue.schema import Outcome, citation, identifier, link, link_type, record
from publisher.quality import rules
from publisher.quality.checks.base import (
    MAX_RECORDS_LISTED,
    Fault,
    RecordFault,
    list_records,
    quoted,
    stream_rows,
)
from publisher.records.kinds import Direction
from publisher.records.numbers import Scheme, read_numbers

_SCHEME_NAMES: dict[str, str] = {Scheme.ISSN: "ISSN", Scheme.ISBN: "ISBN", Scheme.ISMN: "ISMN"}
_OTHER_RELATED_WORK = "488"
_MERGED_WITH = "447"
# Another edition in the same medium, and in another medium.
_OTHER_EDITION_TAGS = {"451", "452"}


def check_targets(connection: Connection) -> Iterator[RecordFault]:
    """Find the links whose number no record has, or several records have."""
    query = (
        select(link.c.manifestation_id, link.c.tag, link.c.text)
        .add_columns(citation.c.outcome, citation.c.numbers)
        .join(citation)
        .where(citation.c.outcome.in_([Outcome.ABSENT, Outcome.AMBIGUOUS]))
        .order_by(*link.primary_key)
    )
    for row in stream_rows(connection, query):
        schemes = {number.value: number.scheme for number in read_numbers(row.numbers)}
        sought = " or ".join(_number_in_words(number, schemes[number]) for number in schemes)
        if row.outcome == Outcome.ABSENT:
            fault = Fault(
                rules.LINK_TARGET_ABSENT,
                row.tag,
                cause=f"No record has {sought}, so {quoted(row.text)} is published as only cited.",
                fix="If the library holds it, load its record or correct the number.",
            )
        else:
            records = list_records(_records_with(connection, schemes.keys()))
            fault = Fault(
                rules.LINK_TARGET_AMBIGUOUS,
                row.tag,
                cause=f"The link to {quoted(row.text)} gives {sought}, "
                f"which records {records} share.",
                fix="Give the 001 of the right one in $0, "
                "or merge the records if they are duplicates.",
            )
        yield RecordFault(row.manifestation_id, fault)


def _number_in_words(number: str, scheme: str) -> str:
    if scheme == Scheme.ISSN:
        number = f"{number[:4]}-{number[4:]}"
    return f"the {_SCHEME_NAMES.get(scheme, 'number')} {number}"


def _records_with(connection: Connection, numbers: Collection[str]) -> list[str]:
    """Return the 001, or else the ID, of the first few records that have one of these numbers."""
    query = (
        select(record.c.id, record.c.number)
        .distinct()
        .join(identifier, identifier.c.manifestation_id == record.c.id)
        .where(identifier.c.normalised.in_(numbers))
        .order_by(record.c.id)
        .limit(MAX_RECORDS_LISTED + 1)
    )
    return [row.number or row.id for row in connection.execute(query)]


def check_reciprocals(connection: Connection) -> Iterator[RecordFault]:
    """Find the links whose target does not link back, or does so with the wrong tag.

    A set or a series need not list its members, and 488 implies nothing of its target.
    """
    reciprocal = link_type.alias()
    query = (
        select(
            link.c.manifestation_id,
            link.c.tag,
            link.c.target_id,
            record.c.number.label("target_number"),
            reciprocal.c.tag.label("reciprocal_tag"),
        )
        .select_from(link.join(link_type, link_type.c.id == link.c.type))
        .join(reciprocal, reciprocal.c.id == link_type.c.reciprocal)
        .join(record, record.c.id == link.c.target_id)
        .where(link_type.c.direction.is_distinct_from(Direction.ABOVE))
        .where(link.c.tag != _OTHER_RELATED_WORK)
        .where(link.c.target_id != link.c.manifestation_id, _is_unanswered())
        .order_by(*link.primary_key)
    )
    for row in stream_rows(connection, query):
        tags_back = _unanswered_tags(connection, from_id=row.target_id, to_id=row.manifestation_id)
        yield RecordFault(row.manifestation_id, _reciprocal_fault(row, tags_back))


def _is_unanswered() -> ColumnElement[bool]:
    """Return the SQL condition that no link back has a tag that answers this link.

    It is for a query that joins `link` to its `link_type`.
    """
    back = link.alias()
    return ~exists().where(
        back.c.manifestation_id == link.c.target_id,
        back.c.target_id == link.c.manifestation_id,
        link_type.c.answers.contains(back.c.tag),
    )


def _unanswered_tags(connection: Connection, *, from_id: str, to_id: str) -> list[str]:
    """Return the tags of the links from one record to another that the other does not answer."""
    query = (
        select(link.c.tag)
        .join(link_type, link_type.c.id == link.c.type)
        .where(link.c.manifestation_id == from_id, link.c.target_id == to_id, _is_unanswered())
        .order_by(link.c.tag)
    )
    return list(connection.scalars(query))


def _reciprocal_fault(unanswered: Any, tags_back: list[str]) -> Fault:
    """Report a row of `check_reciprocals` as contradicted by a link back, or as lacking one."""
    tag, reciprocal_tag = unanswered.tag, unanswered.reciprocal_tag
    target = f"Record {unanswered.target_number or unanswered.target_id}"
    for tag_back in tags_back:
        if _contradicts(tag, reciprocal_tag, tag_back):
            cause = (
                f"{target} links back with {tag_back}, "
                f"but the reciprocal of {tag} is {reciprocal_tag}."
            )
            fix = "Decide which record is right, and correct the tag in the other."
            if _MERGED_WITH in (tag, tag_back):
                fix += " The last 447 of a record names the result of the merger."
            return Fault(rules.RECIPROCAL_CONTRADICTORY, tag, cause, fix)
    return Fault(
        rules.RECIPROCAL_MISSING,
        tag,
        cause=f"{target} has no {reciprocal_tag} that leads back to this record.",
        fix=f"Add a {reciprocal_tag} to it, or give its {reciprocal_tag} this record's 001 in $0.",
    )


def _contradicts(tag: str, reciprocal_tag: str, tag_back: str) -> bool:
    """Tell whether a link back is another account of the same relation, not a second relation.

    "Absorbed" (434) against "Continued by" (440) is one. So is "Translation of" both ways.
    """
    if _is_change_of_title(tag) and _is_change_of_title(tag_back):
        return True
    if {tag, tag_back} == _OTHER_EDITION_TAGS:
        return True
    return tag_back == tag and tag != reciprocal_tag


def _is_change_of_title(tag: str) -> bool:
    """Tell whether a tag links a serial to one that precedes or succeeds it."""
    return "430" <= tag <= "448"
