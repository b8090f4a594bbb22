"""The family of a serial: every title that it is joined to by changes of title."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, select, text

from publisher.catalogue.queries import Rows
from publisher.catalogue.schema import identifier, link, link_type, manifestation

LARGEST = 80
_PARTNER = "447-partner"

# UNION drops a title that was met before, so a cycle ends. Each database takes the two
# directions in its own way, and reads no more of the family than the limit asks for.
_FAMILY = {
    "sqlite": """
        WITH RECURSIVE family (id) AS (
            SELECT :id
            UNION SELECT target_id FROM family CROSS JOIN link ON manifestation_id = family.id
                  WHERE type IN :types AND target_id IS NOT NULL
            UNION SELECT manifestation_id FROM family CROSS JOIN link ON target_id = family.id
                  WHERE type IN :types
            LIMIT :most
        ) SELECT id FROM family""",
    "postgresql": """
        WITH RECURSIVE family (id) AS (
            SELECT CAST(:id AS TEXT) COLLATE "C"
            UNION SELECT near.id FROM family, LATERAL (
                SELECT target_id AS id FROM link WHERE manifestation_id = family.id
                       AND type IN :types AND target_id IS NOT NULL
                UNION ALL
                SELECT manifestation_id FROM link_type, LATERAL (
                    SELECT manifestation_id FROM link
                    WHERE target_id = family.id AND type = link_type.id LIMIT :most
                ) citing WHERE link_type.id IN :types
            ) near
        ) SELECT id FROM family LIMIT :most""",
}
# What became of the earlier title. Where the two records differ, the first of these is kept.
_CHANGES = {
    "merged": ("436", "447"),
    "split": ("446",),
    "separated": ("437", "441-separated"),
    "absorbed": ("434", "444"),
    "absorbed in part": ("435", "445"),
    "superseded": ("432", "442"),
    "superseded in part": ("433", "443"),
    "continued in part": ("431", "441"),
    "changed back": ("448",),
    "continued": ("430", "440"),
}
_CHANGE_OF = {type_: change for change, types in _CHANGES.items() for type_ in types}


class Change(NamedTuple):
    earlier: str
    later: str
    kind: str


class Family(NamedTuple):
    titles: Rows
    """In order of date."""
    changes: list[Change]
    capped: bool


def family(connection: Connection, id_: str) -> Family:
    types = [*_CHANGE_OF, _PARTNER]
    walk = text(_FAMILY[connection.dialect.name]).bindparams(bindparam("types", expanding=True))
    found = list(connection.scalars(walk, {"id": id_, "types": types, "most": LARGEST + 1}))
    if len(ids := found[:LARGEST]) == 1:
        return Family([], [], capped=False)
    issn = select(identifier.c.value).where(
        identifier.c.manifestation_id == manifestation.c.id, identifier.c.scheme == "issn"
    )
    titles = select(
        *manifestation.c["id", "label", "year", "end_year", "stub"],
        issn.order_by(identifier.c.position).limit(1).scalar_subquery().label("issn"),
    ).where(manifestation.c.id.in_(ids))
    links = (
        select(*link.c["manifestation_id", "target_id", "type"], link_type.c.direction)
        .outerjoin_from(link, link_type, link_type.c.id == link.c.type)
        .where(link.c.manifestation_id.in_(ids))
    )
    changes: dict[tuple[str, str], Change] = {}
    stated = _changes([row for row in connection.execute(links) if row.target_id in ids])
    for change in sorted(stated, key=lambda each: list(_CHANGES).index(each.kind)):
        if change.earlier != change.later:
            changes.setdefault((change.earlier, change.later), change)
    rows = sorted(connection.execute(titles), key=lambda row: (row.year or 9999, row.label, row.id))
    return Family(rows, sorted(changes.values()), len(found) > LARGEST)


def _changes(links: list[Any]) -> Iterator[Change]:
    formed = {row.manifestation_id: row.target_id for row in links if row.type == "447"}
    for own, target, type_, direction in links:
        if type_ == _PARTNER and own in formed:
            yield Change(target, formed[own], "merged")
        elif type_ in _CHANGE_OF:
            earlier, later = (target, own) if direction == "earlier" else (own, target)
            yield Change(earlier, later, _CHANGE_OF[type_])
