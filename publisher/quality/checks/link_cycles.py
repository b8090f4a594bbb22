"""Checks for links that lead back to where they started."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection, case, select

from publisher.catalogue.schema import link, link_type, record
from publisher.quality import rules
from publisher.quality.checks.base import (
    MAX_RECORDS_LISTED,
    Fault,
    RecordFault,
    list_records,
    stream_rows,
)
from publisher.quality.graphs import strongly_connected_components
from publisher.records.kinds import Direction

_HIERARCHICAL_DIRECTIONS = (Direction.ABOVE, Direction.BELOW)
_TYPED_LINKS = link.join(link_type, link_type.c.id == link.c.type)


class _PartOf(NamedTuple):
    """A link that makes one resource a part of another. Either of the two may hold the link."""

    part_id: str
    whole_id: str
    record_id: str
    tag: str


def check_links_to_self(connection: Connection) -> Iterator[RecordFault]:
    """Find the links that lead to their own record."""
    query = (
        select(link.c.manifestation_id, link.c.tag, link_type.c.direction)
        .select_from(_TYPED_LINKS)
        .where(link.c.target_id == link.c.manifestation_id)
        .order_by(*link.primary_key)
    )
    for row in stream_rows(connection, query):
        is_hierarchical = row.direction in _HIERARCHICAL_DIRECTIONS
        fault = Fault(
            rules.HIERARCHY_CYCLE if is_hierarchical else rules.LINK_TO_ITSELF,
            row.tag,
            cause="The link leads to this very record.",
            fix="Give the number of the other resource, or remove the link.",
        )
        yield RecordFault(row.manifestation_id, fault)


def check_hierarchy_cycles(connection: Connection) -> Iterator[RecordFault]:
    """Find each link of a chain that makes a resource a part of itself."""
    part_links = _links_that_may_be_in_cycles(connection)
    wholes = defaultdict(list)
    for part_link in part_links:
        wholes[part_link.part_id].append(part_link.whole_id)
    component_of = {}
    for component in strongly_connected_components(wholes):
        component_of.update(dict.fromkeys(component, component))

    for part_link in part_links:
        component = component_of[part_link.part_id]
        if component is component_of[part_link.whole_id]:
            records = list_records(_record_numbers(connection, component))
            fault = Fault(
                rules.HIERARCHY_CYCLE,
                part_link.tag,
                cause=f"Through their links, each of the records {records} is a part of itself.",
                fix="Remove or reverse the link that points the wrong way.",
            )
            yield RecordFault(part_link.record_id, fault)


def _links_that_may_be_in_cycles(connection: Connection) -> list[_PartOf]:
    """Return the hierarchical links whose two ends are each both a part and a whole.

    No other link can be in a cycle, and these are few enough to hold in memory.
    """
    is_upward = link_type.c.direction == Direction.ABOVE
    holder, target = link.c.manifestation_id, link.c.target_id
    part_of = (
        select(
            case((is_upward, holder), else_=target).label("part_id"),
            case((is_upward, target), else_=holder).label("whole_id"),
            holder.label("record_id"),
            link.c.tag,
        )
        .select_from(_TYPED_LINKS)
        .where(link_type.c.direction.in_(_HIERARCHICAL_DIRECTIONS), holder != target)
        .cte()
    )
    query = select(part_of).where(
        part_of.c.part_id.in_(select(part_of.c.whole_id)),
        part_of.c.whole_id.in_(select(part_of.c.part_id)),
    )
    return sorted({_PartOf(**row) for row in connection.execute(query).mappings()})


def _record_numbers(connection: Connection, ids: list[str]) -> list[str]:
    """Return the 001, or else the ID, of the first few of these records."""
    first_ids = ids[: MAX_RECORDS_LISTED + 1]
    query = select(record.c.id, record.c.number).where(record.c.id.in_(first_ids))
    return sorted(row.number or row.id for row in connection.execute(query))
