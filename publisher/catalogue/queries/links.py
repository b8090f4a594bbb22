"""The 4XX links of manifestations: those that they state, and those that lead to them."""

from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import Connection, FromClause, Select, literal, select, union_all

from publisher.catalogue.queries import Rows
from publisher.catalogue.queries.paging import RUN, Cursor, Page, Run, natural
from publisher.catalogue.schema import link, link_tag, link_type, manifestation, placement, work
from publisher.records.links import phrase

_Query = Select[*tuple[Any, ...]]


class Stated(NamedTuple):
    """A record's own links. Each is in one of the two."""

    noted: list[Rows]
    """The links of each note."""
    plain: Rows


def outgoing(connection: Connection, ids: Collection[str], limit: int | None = None) -> Rows:
    links = select(link).where(link.c.manifestation_id.in_(ids)).limit(limit).subquery()
    query = _described(links, links.c.target_id, links.c.tag)
    return sorted(connection.execute(query), key=lambda row: (row.manifestation_id, row.position))


def incoming(connection: Connection, ids: Collection[str]) -> Rows:
    """Some of the links that lead to any of these, other than from their members."""
    if not (types := _types(connection, ids, members=False)):
        return []
    some = select(link).where(link.c.target_id.in_(ids)).limit(RUN)
    links = union_all(*(select(some.where(link.c.type == each).subquery()) for each in types))
    return sorted(connection.execute(_from_the_target(links.subquery())), key=_order)


def citing(
    connection: Connection, id_: str, cursor: Cursor, *, members: bool, own: Rows = ()
) -> Page:
    """The members of a series or a set, in order; or else all other records that link to it.

    Those that only answer one of its `own` links are left out.
    """
    if not (types := _types(connection, [id_], members)):
        return Page()
    index = list(link.c["type", "volume_key", "manifestation_id"])
    run = Run(index, types, cursor, link.c.target_id == id_)
    answered = {(tag, row.id) for row in own for tag in row.answers.split()}
    rows = run.read(connection, _from_the_target(run.keys))
    found = {
        (row.type, row.id, row.volume): row for row in rows if (row.tag, row.id) not in answered
    }
    return run.page(sorted(found.values(), key=_volume_order if members else _order))


def stated(links: Rows, members: Rows) -> Stated:
    """Several fields of some tags make one note. A volume that is listed needs no second link."""
    groups: dict[str | int, list[Any]] = {}
    for row in sorted(links, key=lambda row: (row.tag, "" if row.last_fr else row.volume_key)):
        groups.setdefault(row.tag if row.last_fr else row.position, []).append(row)
    noted: list[Rows] = [group for group in groups.values() if any(row.noted for row in group)]
    shown = {row.position for group in noted for row in group}
    listed = {row.id for row in members}
    plain = [
        row
        for group in groups.values()
        for row in group
        if row.position not in shown and not (row.direction == "below" and row.id in listed)
    ]
    return Stated(noted, plain)


def note(links: Rows, language: str) -> list[Any]:
    """The words of a note, with a link in the place of each title."""
    words = links[0]._mapping
    return phrase(words[f"note_{language}"], words[f"last_{language}"], links)


def _types(connection: Connection, ids: Collection[str], members: bool) -> list[str]:
    """The types of the links that lead to these."""
    one = (
        select(literal(1)).where(link.c.target_id.in_(ids), link.c.type == link_type.c.id).limit(1)
    )
    rows = connection.execute(
        select(*link_type.c["id", "direction"]).where(one.scalar_subquery() == 1)
    )
    return [id_ for id_, direction in rows if (direction == "above") == members]


def _from_the_target(links: FromClause) -> _Query:
    """Each with the words of its reciprocal, which are null if it has none."""
    back = link_type.alias()
    tag = select(back.c.tag).where(back.c.id == link_type.c.reciprocal).correlate(link_type)
    return _described(links, links.c.manifestation_id, tag.scalar_subquery())


def _described(links: FromClause, other: Any, tag: Any) -> _Query:
    """Links, with the manifestation at their other end and the words of a tag."""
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
        .outerjoin(link_tag, link_tag.c.tag == tag)
        .outerjoin(manifestation, manifestation.c.id == other)
        .outerjoin(placement, placement.c.claim_id == other)
        .outerjoin(work, work.c.id == placement.c.work_id)
    )


def _volume_order(row: Any) -> tuple[str, ...]:
    return row.volume_key, natural(row.sort_key), row.id


def _order(row: Any) -> tuple[str, ...]:
    return row.shown_tag or "", *_volume_order(row)
