"""The pages of agents and concepts: the works that they take part in, or that are about them."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, and_, select, text

from publisher.catalogue.paging import BATCH_SIZE, Batch, Cursor, Page, Query, Window
from publisher.catalogue.queries import Rows, subjects
from publisher.catalogue.queries.authorities import Authority, authority_of
from publisher.catalogue.queries.credits import Credit, creators_by_claim, explains
from publisher.catalogue.queries.ordering import natural_order
from publisher.catalogue.schema import (
    Kind,
    agent,
    concept,
    contribution,
    credit,
    heading,
    manifestation,
    placement,
    subject,
    work,
)
from publisher.records.agents.roles import AUTHOR, COMPOSER
from publisher.records.kinds import AgentType, Level
from publisher.records.tables import UNSPECIFIED_ROLE

_MOST_HEADINGS = 2 * BATCH_SIZE
_MOST_CREDITS = 25 * BATCH_SIZE

# Steps through the index from one role to the next, and so reads none of the records between.
_ROLES_OF_AGENT = text("""
WITH RECURSIVE held (heading_id, code) AS (
    SELECT id, (SELECT MIN(role) FROM contribution WHERE heading_id = heading.id)
    FROM heading WHERE agent_id = :id
    UNION ALL
    SELECT heading_id, (
        SELECT MIN(role) FROM contribution WHERE heading_id = held.heading_id AND role > held.code
    )
    FROM held WHERE code IS NOT NULL
)
SELECT * FROM role WHERE code IN (SELECT code FROM held)""")


@dataclass(frozen=True)
class NamePage:
    """What the pages of an agent and of a concept both show."""

    own: Any
    """The row of the agent or the concept."""
    authority: Authority
    works: Page
    creators: dict[str, list[Credit]]
    """Those of the works on this page, by the ID of the claim."""
    counterparts: Rows
    """The subjects that name an agent, or the agents that a subject names."""


@dataclass(frozen=True)
class AgentPage(NamePage):
    roles: Rows
    """Every role that it has, on this page of works or on another; or a part of very many."""

    @property
    def has_life_dates(self) -> bool:
        """Tell whether its dates are those of a birth or a death, and not a period of activity."""
        return self.own.type == AgentType.PERSON and bool(self.own.birth or self.own.death)


@dataclass(frozen=True)
class ConceptPage(NamePage):
    named_works: Rows
    """The works that it names, if it is a title."""
    parts: Rows
    """Its entry element and its subdivisions, if it is subdivided."""
    wholes: Rows
    """The first of the headings that it is a part of."""

    @property
    def is_genre(self) -> bool:
        """Tell whether its works are all of this genre, and none about it."""
        return bool(self.works.entries) and all(row.genre for row in self.works.entries)


def agent_page(
    connection: Connection, id_: str, cursor: Cursor, window: Window, role_code: str = ""
) -> AgentPage:
    """Return what the page of an agent shows: its works by role, or those of one role."""
    agent_row = connection.execute(select(agent).where(agent.c.id == id_)).one()
    role_rows = connection.execute(_ROLES_OF_AGENT, {"id": id_})
    all_roles = sorted(role_rows, key=lambda role: _role_order(role.code))
    roles = _without_needless_role(connection, id_, all_roles)
    has_role = any(role.code == role_code for role in roles)
    works = _works_of_agent(connection, id_, cursor, role_code if has_role else None)
    # The works are listed under their roles, so those are needed whichever part is shown.
    shown_codes = {role.code for role in window.cut(roles)} | {row.role for row in works.entries}
    return AgentPage(
        own=agent_row,
        authority=authority_of(connection, Kind.AGENT, id_, window),
        works=works,
        creators=creators_by_claim(connection, [row.claim_id for row in works.entries]),
        counterparts=subjects.naming_agent(connection, id_),
        roles=[role for role in roles if role.code in shown_codes],
    )


def concept_page(connection: Connection, id_: str, cursor: Cursor, window: Window) -> ConceptPage:
    """Return what the page of a concept shows: the works that are about it, or are of its genre."""
    concept_row = connection.execute(select(concept).where(concept.c.id == id_)).one()
    heading_ids = _heading_ids(connection, heading.c.concept_id, id_, cursor)
    batch = Batch([subject.c.heading_id, subject.c.manifestation_id], heading_ids, cursor)
    query = _select_works(batch, batch.rows.c.manifestation_id).add_columns(batch.rows.c.genre)
    rows = batch.read(connection, query)
    works = batch.page(_sorted_distinct(rows, _title_order))
    return ConceptPage(
        own=concept_row,
        authority=authority_of(connection, Kind.CONCEPT, id_, window),
        works=works,
        creators=creators_by_claim(connection, [row.claim_id for row in works.entries]),
        counterparts=subjects.agents_named(connection, heading_ids),
        named_works=subjects.works_named(connection, heading_ids),
        parts=subjects.parts(connection, id_, heading_ids),
        wholes=subjects.wholes(connection, heading_ids),
    )


def _works_of_agent(
    connection: Connection, id_: str, cursor: Cursor, role_code: str | None
) -> Page:
    heading_ids = _heading_ids(connection, heading.c.agent_id, id_, cursor)
    if role_code is None:
        index = [contribution.c.heading_id, contribution.c.role, contribution.c.claim_id]
        batch = Batch(index, heading_ids, cursor)
    else:
        index = [contribution.c.heading_id, contribution.c.claim_id]
        batch = Batch(index, heading_ids, cursor, contribution.c.role == role_code)
    # A translator or a printer is looked for under the title of the edition, not of the work.
    under_edition = and_(batch.rows.c.level != Level.WORK, manifestation.c.id.is_not(None))
    query = _select_works(batch, batch.rows.c.claim_id).add_columns(
        *batch.rows.c["role", "level"], under_edition.label("under_edition")
    )
    rows = batch.read(connection, query)
    uncoded_ids = [row.id for row in rows if row.role == UNSPECIFIED_ROLE]
    coded_ids = _coded(connection, id_, uncoded_ids)
    rows = [row for row in rows if row.role != UNSPECIFIED_ROLE or row.id not in coded_ids]
    return batch.page(
        _sorted_distinct(rows, lambda row: (_role_order(row.role), _title_order(row)))
    )


def _without_needless_role(connection: Connection, id_: str, roles: Rows) -> Rows:
    """Leave out the unstated role, if other records say what the agent did in each such work."""
    if len(roles) < 2 or roles[-1].code != UNSPECIFIED_ROLE:
        return roles
    uncoded = select(credit.c.work_id).where(credit.c.role == UNSPECIFIED_ROLE)
    work_ids = connection.scalars(uncoded.where(credit.c.agent_id == id_).limit(BATCH_SIZE)).all()
    is_needless = len(work_ids) < BATCH_SIZE and _coded(connection, id_, work_ids) == set(work_ids)
    return roles[:-1] if is_needless else roles


def _coded(connection: Connection, agent_id: str, work_ids: Collection[str]) -> set[str]:
    """Return those of these works in which an agent has a stated role, by their first records."""
    if not work_ids:
        return set()
    query = (
        select(credit.c.work_id, credit.c.agent_id, credit.c.role, credit.c.level)
        .where(credit.c.work_id.in_(set(work_ids)))
        .limit(_MOST_CREDITS)
    )
    own = [row for row in connection.execute(query) if row.agent_id == agent_id]
    created_ids = {
        row.work_id for row in own if row.role == UNSPECIFIED_ROLE and row.level == Level.WORK
    }
    return {
        row.work_id
        for row in own
        if row.role != UNSPECIFIED_ROLE
        and (row.work_id not in created_ids or explains(row.level, uncoded_level=Level.WORK))
    }


def _heading_ids(
    connection: Connection, column: Column[str], id_: str, cursor: Cursor
) -> list[int]:
    """Return the headings by which the records name a resource, from that of the cursor on."""
    query = select(heading.c.id).where(column == id_)
    if cursor.key:
        first_id, *_ = cursor.key
        if _is_bigint(first_id):
            query = query.where(heading.c.id >= int(first_id))
    # The + keeps PostgreSQL from walking the primary key in search of them.
    return list(connection.scalars(query.order_by(heading.c.id + 0).limit(_MOST_HEADINGS)))


def _is_bigint(digits: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9]{1,19}", digits)) and abs(int(digits)) < 2**63


def _select_works(batch: Batch, claim_id: ColumnElement[str]) -> Query:
    """Select the work of each claim in the batch, with the edition that makes the claim."""
    return (
        select(
            placement.c.claim_id,
            *work.c["id", "label", "sort_key", "form", "year", "stub"],
            manifestation.c.id.label("edition_id"),
            manifestation.c.label.label("edition"),
        )
        .outerjoin_from(batch.rows, placement, placement.c.claim_id == claim_id)
        .outerjoin(work, work.c.id == placement.c.work_id)
        .outerjoin(manifestation, manifestation.c.id == placement.c.owner_id)
    )


def _sorted_distinct(rows: Rows, sort_key: Callable[[Any], Any]) -> Rows:
    """Sort the rows and keep the first with each key, so that a work's editions make one entry."""
    first_rows: dict[Any, Any] = {}
    for row in rows:
        first_rows.setdefault(sort_key(row), row)
    return sorted(first_rows.values(), key=sort_key)


def _title_order(row: Any) -> tuple[str, str]:
    return natural_order(row.sort_key), row.id


def _role_order(code: str) -> tuple[bool, bool, str]:
    """Return a key that sorts author and composer first, and the unstated role last."""
    return code not in (AUTHOR, COMPOSER), code == UNSPECIFIED_ROLE, code
