"""The family of a serial: every title that it is joined to by changes of title."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select, text

from publisher.catalogue.queries import Rows
from publisher.catalogue.queries.ordering import year_order
from publisher.catalogue.schema import identifier, link, link_type, manifestation
from publisher.records.kinds import Direction
from publisher.records.numbers import Scheme

LARGEST = 80
"""How many titles of a family are shown."""


class ChangeKind(StrEnum):
    """What became of the earlier title. Where two records differ, the first of these is kept."""

    MERGED = "merged"
    SPLIT = "split"
    SEPARATED = "separated"
    ABSORBED = "absorbed"
    ABSORBED_IN_PART = "absorbed in part"
    SUPERSEDED = "superseded"
    SUPERSEDED_IN_PART = "superseded in part"
    CONTINUED_IN_PART = "continued in part"
    CHANGED_BACK = "changed back"
    CONTINUED = "continued"

    @property
    def is_partial(self) -> bool:
        """Tell whether only a part of the earlier title went into the later one."""
        return self in (self.ABSORBED_IN_PART, self.SUPERSEDED_IN_PART, self.CONTINUED_IN_PART)


# The last 447 of a record names the title that a merger formed, and the others its partners.
_MERGED_TO_FORM = "447"
_MERGED_WITH = "447-partner"
_CHANGE_OF_LINK_TYPE = {
    "430": ChangeKind.CONTINUED,
    "431": ChangeKind.CONTINUED_IN_PART,
    "432": ChangeKind.SUPERSEDED,
    "433": ChangeKind.SUPERSEDED_IN_PART,
    "434": ChangeKind.ABSORBED,
    "435": ChangeKind.ABSORBED_IN_PART,
    "436": ChangeKind.MERGED,
    "437": ChangeKind.SEPARATED,
    "440": ChangeKind.CONTINUED,
    "441": ChangeKind.CONTINUED_IN_PART,
    "441-separated": ChangeKind.SEPARATED,
    "442": ChangeKind.SUPERSEDED,
    "443": ChangeKind.SUPERSEDED_IN_PART,
    "444": ChangeKind.ABSORBED,
    "445": ChangeKind.ABSORBED_IN_PART,
    "446": ChangeKind.SPLIT,
    _MERGED_TO_FORM: ChangeKind.MERGED,
    "448": ChangeKind.CHANGED_BACK,
}

# UNION drops a title that was met before, so a cycle ends. Each database takes the two
# directions in its own way, and reads no more of the family than the limit asks for.
_FAMILY_QUERIES = {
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


class Change(NamedTuple):
    """A change of title, between the IDs of two manifestations."""

    earlier: str
    later: str
    kind: ChangeKind


class Family(NamedTuple):
    titles: Rows
    """In order of date."""
    changes: list[Change]
    capped: bool
    """The family has more titles than these."""


NO_FAMILY = Family(titles=(), changes=[], capped=False)


def family_of(connection: Connection, manifestation_id: str) -> Family:
    """Return the nearest titles that changes of title join to this one, and those changes."""
    query = text(_FAMILY_QUERIES[connection.dialect.name])
    query = query.bindparams(bindparam("types", expanding=True))
    link_types = [*_CHANGE_OF_LINK_TYPE, _MERGED_WITH]
    parameters = {"id": manifestation_id, "types": link_types, "most": LARGEST + 1}
    reached_ids = list(connection.scalars(query, parameters))
    if len(reached_ids) == 1:
        return NO_FAMILY
    ids = reached_ids[:LARGEST]
    return Family(
        titles=_titles(connection, ids),
        changes=_changes(_links_among(connection, ids)),
        capped=len(reached_ids) > LARGEST,
    )


def _titles(connection: Connection, ids: list[str]) -> Rows:
    first_issn = (
        select(identifier.c.value)
        .where(
            identifier.c.manifestation_id == manifestation.c.id, identifier.c.scheme == Scheme.ISSN
        )
        .order_by(identifier.c.position)
        .limit(1)
    )
    query = select(
        *manifestation.c["id", "label", "year", "end_year", "stub"],
        first_issn.scalar_subquery().label("issn"),
    ).where(manifestation.c.id.in_(ids))
    rows = connection.execute(query)
    return sorted(rows, key=lambda row: (year_order(row.year), row.label, row.id))


def _links_among(connection: Connection, ids: list[str]) -> Rows:
    query = (
        select(*link.c["manifestation_id", "target_id", "type"], link_type.c.direction)
        .outerjoin_from(link, link_type, link_type.c.id == link.c.type)
        .where(link.c.manifestation_id.in_(ids))
    )
    return [row for row in connection.execute(query) if row.target_id in ids]


def _changes(links: Rows) -> list[Change]:
    """Return one change for each earlier and later title, though both records may state it."""
    precedence = list(ChangeKind)
    by_titles: dict[tuple[str, str], Change] = {}
    for change in sorted(_stated_changes(links), key=lambda change: precedence.index(change.kind)):
        if change.earlier != change.later:
            by_titles.setdefault((change.earlier, change.later), change)
    return sorted(by_titles.values())


def _stated_changes(links: Rows) -> Iterator[Change]:
    """Yield the change that each link states.

    If A says "merged with B to form C", then B too was merged into C.
    """
    formed_by = {
        row.manifestation_id: row.target_id for row in links if row.type == _MERGED_TO_FORM
    }
    for row in links:
        source, target = row.manifestation_id, row.target_id
        if row.type == _MERGED_WITH and source in formed_by:
            yield Change(earlier=target, later=formed_by[source], kind=ChangeKind.MERGED)
        elif row.type in _CHANGE_OF_LINK_TYPE:
            kind = _CHANGE_OF_LINK_TYPE[row.type]
            if row.direction == Direction.EARLIER:
                yield Change(earlier=target, later=source, kind=kind)
            else:
                yield Change(earlier=source, later=target, kind=kind)
