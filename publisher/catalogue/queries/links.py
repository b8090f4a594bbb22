"""The 4XX links of manifestations: those that they state, and those that lead to them.

In each row, `id`, `label` and the like describe the manifestation at the other end. `tag` is the
tag that was keyed, and `shown_tag` the one whose words the page shows: a 430 that leads to a
serial is shown on that serial's page as a 440.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, FromClause, literal, select, union_all

from publisher.catalogue.paging import BATCH_SIZE, Batch, Cursor, Page, Query
from publisher.catalogue.queries import Rows
from publisher.catalogue.queries.ordering import natural_order
from publisher.catalogue.schema import link, link_tag, link_type, manifestation, placement, work
from publisher.records.kinds import Direction
from publisher.records.links.notes import phrase


class StatedLinks(NamedTuple):
    """The links that a record states, by how its page shows them."""

    noted: list[Rows]
    """The links of each note."""
    plain: list[Any]
    """The links that are in no note."""


class IncomingTypes(NamedTuple):
    """The types of the links that lead to some manifestations."""

    from_members: list[str]
    """Those by which a volume names its series or its set."""
    from_others: list[str]


def outgoing(connection: Connection, ids: Collection[str]) -> Rows:
    """Return the links that these manifestations state, in the order of their fields."""
    links = select(link).where(link.c.manifestation_id.in_(ids)).subquery()
    query = _describe(links, other_end=links.c.target_id, shown_tag=links.c.tag)
    return sorted(connection.execute(query), key=lambda row: (row.manifestation_id, row.position))


def incoming_types(connection: Connection, ids: Collection[str]) -> IncomingTypes:
    """Return the types of the links that lead to these. One answer serves all of a page's lists."""
    first_link = (
        select(literal(1)).where(link.c.target_id.in_(ids), link.c.type == link_type.c.id).limit(1)
    )
    in_use = select(*link_type.c["id", "direction"]).where(first_link.scalar_subquery() == 1)
    rows = connection.execute(in_use).all()
    return IncomingTypes(
        from_members=[row.id for row in rows if row.direction == Direction.ABOVE],
        from_others=[row.id for row in rows if row.direction != Direction.ABOVE],
    )


def incoming(connection: Connection, ids: Collection[str], types: IncomingTypes) -> Rows:
    """Return a batch of each type of link that leads to these, other than from their members."""
    if not types.from_others:
        return []
    leading_here = select(link).where(link.c.target_id.in_(ids)).limit(BATCH_SIZE)
    batches = [leading_here.where(link.c.type == type_).subquery() for type_ in types.from_others]
    links = union_all(*(select(batch) for batch in batches)).subquery()
    return sorted(connection.execute(_describe_from_target(links)), key=_tag_order)


def members_page(connection: Connection, id_: str, types: IncomingTypes, cursor: Cursor) -> Page:
    """Return a page of the members of a series or a set, in the order of their volumes."""
    if not types.from_members:
        return Page()
    batch = _incoming_batch(id_, types.from_members, cursor)
    rows = batch.read(connection, _describe_from_target(batch.rows))
    return batch.page(sorted(_without_repeats(rows), key=_volume_order))


def citing_page(
    connection: Connection, id_: str, types: IncomingTypes, cursor: Cursor, stated: Rows
) -> Page:
    """Return a page of the records that link to this one, other than its members.

    A link that only answers one of the record's `stated` links is left out: if A has a 430 to B,
    the page of A does not also show B's 440 to A.
    """
    if not types.from_others:
        return Page()
    answering_tags: defaultdict[str, list[str]] = defaultdict(list)
    for row in stated:
        answering_tags[row.id] += row.answers.split()
    batch = _incoming_batch(id_, types.from_others, cursor)
    rows = batch.read(connection, _describe_from_target(batch.rows))
    unanswered = [row for row in rows if row.tag not in answering_tags[row.id]]
    return batch.page(sorted(_without_repeats(unanswered), key=_tag_order))


def arrange(stated: Rows, members: Rows) -> StatedLinks:
    """Sort a record's links into notes and plain links.

    A plain link to a volume is dropped if that volume is among the `members` that the page lists.
    """
    member_ids = {member.id for member in members}
    arranged = StatedLinks(noted=[], plain=[])
    for group in _note_groups(stated):
        if any(row.noted for row in group):
            arranged.noted.append(group)
            continue
        for row in group:
            if not (row.direction == Direction.BELOW and row.id in member_ids):
                arranged.plain.append(row)
    return arranged


def note(links: Rows, language: str) -> list[Any]:
    """Return the words of a note, with the row of a link in the place of each title."""
    opening = getattr(links[0], f"note_{language}")
    before_last = getattr(links[0], f"last_{language}")
    return phrase(opening, before_last, links)


def _note_groups(links: Rows) -> list[list[Any]]:
    """Group the links that would make one note, in order of tag.

    All the fields of some tags make one note, in the order in which they were keyed: "Split into A
    and into B". Any other link is alone, and is sorted by its volume.
    """
    by_tag = defaultdict(list)
    for row in links:
        by_tag[row.tag].append(row)
    groups = []
    for tag in sorted(by_tag):
        rows = by_tag[tag]
        has_words_before_last_title = bool(rows[0].last_fr)
        if has_words_before_last_title:
            groups.append(rows)
        else:
            groups += [[row] for row in sorted(rows, key=lambda row: row.volume_key)]
    return groups


def _incoming_batch(id_: str, types: list[str], cursor: Cursor) -> Batch:
    index = [link.c.type, link.c.volume_key, link.c.manifestation_id]
    return Batch(index, types, cursor, link.c.target_id == id_)


def _without_repeats(links: Rows) -> Rows:
    """Keep one row where a record states the same link twice."""
    return list({(row.type, row.id, row.volume): row for row in links}.values())


def _describe_from_target(links: FromClause) -> Query:
    """Select links with their source, and the words of their reciprocal if they have one."""
    reciprocal = link_type.alias()
    reciprocal_tag = (
        select(reciprocal.c.tag)
        .where(reciprocal.c.id == link_type.c.reciprocal)
        .correlate(link_type)
        .scalar_subquery()
    )
    return _describe(links, other_end=links.c.manifestation_id, shown_tag=reciprocal_tag)


def _describe(
    links: FromClause, *, other_end: ColumnElement[Any], shown_tag: ColumnElement[Any]
) -> Query:
    """Select links with the manifestation at their other end, and the words of a tag."""
    return (
        select(
            *links.c["manifestation_id", "position", "tag", "type", "text", "noted"],
            *links.c["volume", "volume_key", "item_id"],
            *link_type.c["direction", "answers"],
            link_tag.c.tag.label("shown_tag"),
            *link_tag.c["label_fr", "label_en", "note_fr", "note_en", "last_fr", "last_en"],
            *manifestation.c["id", "label", "sort_key", "stub", "form", "imprint"],
            *placement.c["work_id", "expression_id"],
            work.c.label.label("work"),
        )
        .outerjoin_from(links, link_type, link_type.c.id == links.c.type)
        .outerjoin(link_tag, link_tag.c.tag == shown_tag)
        .outerjoin(manifestation, manifestation.c.id == other_end)
        .outerjoin(placement, placement.c.claim_id == other_end)
        .outerjoin(work, work.c.id == placement.c.work_id)
    )


def _volume_order(row: Any) -> tuple[str, ...]:
    return row.volume_key, natural_order(row.sort_key), row.id


def _tag_order(row: Any) -> tuple[str, ...]:
    return row.shown_tag or "", *_volume_order(row)
