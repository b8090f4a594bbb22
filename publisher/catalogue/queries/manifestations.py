"""The pages of manifestations and their items."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, and_, case, select

from publisher.catalogue import schema
from publisher.catalogue.queries import Rows, links
from publisher.catalogue.queries.credits import Credit, contributions, credited
from publisher.catalogue.queries.families import Family, family
from publisher.catalogue.queries.paging import RUN, Cursor, Page, natural
from publisher.catalogue.schema import (
    coded_value,
    concept,
    expression,
    heading,
    item,
    manifestation,
    placement,
    subject,
    term,
    work,
)

_ELEMENTS = (
    *("identifier", "title", "responsibility", "publication", "series", "note"),
    *("classification", "online_access"),
)


@dataclass(frozen=True)
class Manifestation:
    own: Any
    elements: dict[str, Rows]
    """The repeatable elements, by the name of their table."""
    credits: dict[str, list[Credit]]
    """By LRM level."""
    subjects: Rows
    items: Rows
    contents: list[tuple[Any, list[Credit]]]
    """The other works that it embodies, with their creators."""
    links: links.Stated
    members: Page
    citing: Page
    family: Family


@dataclass(frozen=True)
class Item:
    own: Any
    manifestation: Any
    credits: list[Credit]
    links: Rows
    """Those of its manifestation that concern it, and those that bind another copy with it."""


def manifestation_page(
    connection: Connection, id_: str, members: Cursor, citing: Cursor
) -> Manifestation:
    elements = {}
    for name in _ELEMENTS:
        table = schema.metadata.tables[name]
        query = select(table).where(table.c.manifestation_id == id_).order_by(table.c.position)
        elements[name] = connection.execute(query).all()
    contained = connection.execute(
        select(placement.c.claim_id, *work.c["id", "label", "sort_key", "form"])
        .outerjoin_from(placement, work, work.c.id == placement.c.work_id)
        .where(placement.c.owner_id == id_, placement.c.role == "contained")
    )
    contents = sorted(
        {row.id: row for row in contained}.values(), key=lambda r: natural(r.sort_key)
    )
    roles: dict[str, list[Any]] = {claim: [] for claim in (id_, *(r.claim_id for r in contents))}
    for row in contributions(connection, list(roles)):
        roles[row.claim_id].append(row)
    levels = ("Work", "Expression", "Manifestation", "Item")
    items = connection.execute(select(item).where(item.c.manifestation_id == id_))
    own_links = links.outgoing(connection, [id_])
    volumes = links.citing(connection, id_, members, members=True)
    return Manifestation(
        _placed(connection, id_),
        elements | {"coded_value": _coded_values(connection, id_)},
        {level: found for level in levels if (found := credited(roles[id_], level))},
        subjects(connection, [id_]),
        sorted(items, key=lambda row: (row.label, row.id)),
        [(row, credited(roles[row.claim_id], "Work")) for row in contents],
        links.stated(own_links, volumes.entries),
        volumes,
        links.citing(connection, id_, citing, members=False, own=own_links),
        family(connection, id_),
    )


def item_page(connection: Connection, id_: str) -> Item:
    own = connection.execute(select(item).where(item.c.id == id_)).one()
    ids = [own.manifestation_id]
    roles = [row for row in contributions(connection, ids) if row.item_id == id_]
    stated = [row for row in links.outgoing(connection, ids) if row.item_id == id_]
    targets = {row.id for row in stated}
    bound = [
        row
        for row in links.incoming(connection, ids)
        if row.tag in ("481", "482") and row.id not in targets
    ]
    return Item(own, _placed(connection, ids[0]), credited(roles, "Item"), stated + bound)


def subjects(connection: Connection, ids: Collection[str]) -> Rows:
    query = (
        select(*concept.c["id", "label"], *subject.c["whole", "position"])
        .outerjoin_from(subject, heading, heading.c.id == subject.c.heading_id)
        .outerjoin(concept, concept.c.id == heading.c.concept_id)
        .where(subject.c.manifestation_id.in_(ids))
        .limit(RUN)
    )
    rows = sorted(connection.execute(query), key=lambda row: (not row.whole, row.position, row.id))
    return list({row.id: row for row in rows}.values())


def _placed(connection: Connection, id_: str) -> Any:
    """A manifestation with the path up to its work."""
    language = and_(term.c.vocabulary == "language", term.c.code == expression.c.language)
    query = (
        select(
            manifestation,
            *placement.c["work_id", "expression_id", "evidence"],
            work.c.label.label("work"),
            expression.c.label.label("expression"),
            *term.c["label_fr", "label_en"],
        )
        .outerjoin_from(manifestation, placement, placement.c.claim_id == manifestation.c.id)
        .outerjoin(work, work.c.id == placement.c.work_id)
        .outerjoin(expression, expression.c.id == placement.c.expression_id)
        .outerjoin(term, language)
        .where(manifestation.c.id == id_)
    )
    return connection.execute(query).one()


def _coded_values(connection: Connection, id_: str) -> Rows:
    kind = coded_value.c.kind
    vocabulary = case((kind == "original language", "language"), else_=kind)
    coded = and_(term.c.vocabulary == vocabulary, term.c.code == coded_value.c.code)
    query = (
        select(coded_value, *term.c["label_fr", "label_en"])
        .outerjoin(term, coded)
        .where(coded_value.c.manifestation_id == id_)
        .order_by(coded_value.c.position)
    )
    return connection.execute(query).all()
