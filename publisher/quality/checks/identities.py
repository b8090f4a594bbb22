"""Checks for what the identifying of agents, subjects and works could not settle."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from sqlalchemy import Connection, select

from publisher.catalogue.heading_uses import USES
from publisher.catalogue.loading.describing.mentions import read_heading
from publisher.catalogue.schema import heading, placement, record, work
from publisher.matching.look_alikes import look_alikes
from publisher.matching.works.keys import Basis
from publisher.quality import rules
from publisher.quality.checks.base import (
    MAX_RECORDS_LISTED,
    Fault,
    RecordFault,
    quoted,
    stream_rows,
)
from publisher.records.kinds import HeadingKind
from publisher.records.numbers import Number, distinct_numbers, read_numbers
from publisher.records.text import SUBDIVISION_SEPARATOR

_HEADING_OF_AUTHORITY = "2XX"
_UNIFORM_TITLE = "5XX"


def check_disputed_numbers(connection: Connection) -> Iterator[RecordFault]:
    """Find the records that give an agent or a subject a number which they could not keep."""
    rows = connection.execute(
        select(heading).where(heading.c.disputed).order_by(heading.c.id)
    ).all()
    bearers: dict[tuple[str, Number], list[Any]] = {}
    for row in rows:
        for number in read_numbers(row.numbers):
            bearers.setdefault((row.kind, number), []).append(row)
    for row in rows:
        for number in distinct_numbers(read_numbers(row.lost_numbers or "")):
            rivals = [
                other for other in bearers[row.kind, number] if _entity(other) != _entity(row)
            ]
            if not rivals or any(other.last_split != row.last_split for other in rivals):
                continue  # A curator has dealt with it.
            if all(row.label.startswith(other.label + SUBDIVISION_SEPARATOR) for other in rivals):
                continue  # Many systems give a heading the number of its entry.
            cause = (
                f"{_described(row)} has the number {number.in_words}, which is also given to "
                f"{_listed([_described(other) for other in rivals])}. They were kept apart."
            )
            fix = "Link the wrong one to its own authority record."
            if row.kind == HeadingKind.AGENT:
                fix += " If they are one, use `publisher agents merge`."
            for record_id, tag in _records_giving(connection, row):
                yield RecordFault(
                    record_id, Fault(rules.AUTHORITY_NUMBER_CONFLICT, tag, cause, fix)
                )


def check_disputed_work_numbers(connection: Connection) -> Iterator[RecordFault]:
    """Find the records whose uniform title has the number of another work."""
    query = select(placement.c.owner_id, placement.c.lost_numbers, work.c.label).where(
        placement.c.lost_numbers.is_not(None),
        placement.c.evidence.is_distinct_from(Basis.CURATOR),
        placement.c.owner_id == record.c.id,
        placement.c.work_id == work.c.id,
    )
    for row in connection.execute(query.order_by(placement.c.claim_id)).all():
        for number in distinct_numbers(read_numbers(row.lost_numbers)):
            cause = (
                f"{quoted(row.label)} has the number {number.in_words}, which is also given to "
                "another title by someone else. They were kept apart."
            )
            fix = "Link the wrong one to its own authority record."
            fix += " If they are one, use `publisher works merge`."
            fault = Fault(rules.AUTHORITY_NUMBER_CONFLICT, _UNIFORM_TITLE, cause, fix)
            yield RecordFault(row.owner_id, fault)


def check_look_alikes(connection: Connection) -> Iterator[RecordFault]:
    """Find the agents that have one name, and that nothing shows to be different."""
    named = select(heading).where(heading.c.agent_id.is_not(None), heading.c.name_key != "")
    rows = stream_rows(connection, named.order_by(heading.c.name_key, heading.c.agent_id))
    doubts = []
    for _, group in groupby(rows, key=lambda row: row.name_key):
        namesakes = {row.id: row for row in group}
        agents = {id_: (row.agent_id, read_heading(row)) for id_, row in namesakes.items()}
        for id_, other_ids in look_alikes(agents).items():
            doubts.append((namesakes[id_], [namesakes[other_id] for other_id in other_ids]))
    for row, others in doubts:
        described = [f"{_described(other)} (agent/{other.agent_id})" for other in others]
        cause = f"{_described(row)} (agent/{row.agent_id}) may be {_listed(described, 'or')}."
        fix = (
            "If so, give them one authority number, or use `publisher agents merge`; "
            "if not, add dates that tell them apart."
        )
        for record_id, tag in _records_giving(connection, row)[:1]:
            yield RecordFault(record_id, Fault(rules.AGENT_LOOK_ALIKE, tag, cause, fix))


def _entity(row: Any) -> str:
    return str(row.agent_id or row.concept_id)


def _described(row: Any) -> str:
    """Return a heading with its numbers, since those may be all that tells it from another."""
    numbers = [number.in_words for number in distinct_numbers(read_numbers(row.numbers))]
    return f"{quoted(row.label)} [{', '.join(numbers)}]" if numbers else quoted(row.label)


def _listed(texts: list[str], conjunction: str = "and") -> str:
    distinct = list(dict.fromkeys(texts))
    more = ["others"] if len(distinct) > MAX_RECORDS_LISTED else []
    return f" {conjunction} ".join(distinct[:MAX_RECORDS_LISTED] + more)


def _records_giving(connection: Connection, row: Any) -> list[tuple[str, str]]:
    """Return the ID of each record that gives a heading, with the tag. Stubs are left out."""
    if row.authority_id:
        return [(row.authority_id, _HEADING_OF_AUTHORITY)]
    tags: dict[str, str] = {}
    for use in USES[HeadingKind(row.kind)]:
        query = select(use.owner_id, use.tag).where(*use.joins, use.heading_id == row.id)
        for record_id, tag in connection.execute(query.where(record.c.id == use.owner_id)):
            tags[record_id] = min(tag, tags.get(record_id, tag))
    return sorted(tags.items())
