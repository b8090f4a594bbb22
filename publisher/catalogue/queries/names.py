"""The pages of agents and concepts: the works that they take part in, or that are about them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Column, Connection, select, text

from publisher.catalogue.queries import Rows
from publisher.catalogue.queries.credits import Authority, Credit, authority_of, creators
from publisher.catalogue.queries.paging import RUN, Cursor, Page, Run, natural
from publisher.catalogue.schema import (
    agent,
    concept,
    contribution,
    heading,
    manifestation,
    placement,
    subject,
    work,
)

_WORK = (
    placement.c.claim_id,
    *work.c["id", "label", "sort_key", "form", "year", "stub"],
    manifestation.c.id.label("edition_id"),
    manifestation.c.label.label("edition"),
)

# Steps through the index from one role to the next, and so reads none of the records between.
_ROLES = text("""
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
class Named:
    own: Any
    authority: Authority
    works: Page
    creators: dict[str, list[Credit]]
    """Of the works on this page, by claim."""
    counterparts: Rows
    """The subjects under the name of an agent, or the agents that a subject names."""
    roles: Rows = ()


def agent_page(connection: Connection, id_: str, cursor: Cursor, code: str = "") -> Named:
    """Its works by role, or those of the role with this code."""
    roles = sorted(connection.execute(_ROLES, {"id": id_}), key=lambda row: _role_order(row.code))
    headings = _headings(connection, heading.c.agent_id, id_, cursor)
    if code in (each.code for each in roles):
        index = contribution.c["heading_id", "claim_id"]
        run = Run(list(index), headings, cursor, contribution.c.role == code)
    else:
        run = Run(list(contribution.c["heading_id", "role", "claim_id"]), headings, cursor)
    rows = _works(connection, run, run.keys.c.claim_id, *run.keys.c["role", "level"])
    page = run.page(_once(rows, lambda row: (_role_order(row.role), _title_order(row))))
    own = connection.execute(select(agent).where(agent.c.id == id_)).one()
    return Named(
        own,
        authority_of(connection, "agent", id_),
        page,
        creators(connection, [row.claim_id for row in page.entries]),
        _as_subject(connection, own),
        roles,
    )


def concept_page(connection: Connection, id_: str, cursor: Cursor) -> Named:
    headings = _headings(connection, heading.c.concept_id, id_, cursor)
    run = Run(list(subject.c["heading_id", "manifestation_id"]), headings, cursor)
    page = run.page(_once(_works(connection, run, run.keys.c.manifestation_id), _title_order))
    own = connection.execute(select(concept).where(concept.c.id == id_)).one()
    named = select(agent).where(agent.c.sort_key == own.sort_key, agent.c.label == own.label)
    return Named(
        own,
        authority_of(connection, "concept", id_),
        page,
        creators(connection, [row.claim_id for row in page.entries]),
        connection.execute(named.order_by(agent.c.id).limit(RUN)).all()
        if own.type == "name"
        else (),
    )


def _as_subject(connection: Connection, own: Any) -> Rows:
    """The subjects whose heading is the agent's, alone or subdivided."""
    key = concept.c.sort_key
    near = select(concept).where(key >= own.sort_key, key < f"{own.sort_key}!").order_by(key)
    return [
        row
        for row in connection.execute(near.limit(RUN))
        if row.type == "name" and f"{row.label} -- ".startswith(f"{own.label} -- ")
    ]


def _headings(connection: Connection, column: Column[str], id_: str, cursor: Cursor) -> list[int]:
    """The ways in which the records write it, from that of the cursor on."""
    query = select(heading.c.id).where(column == id_)
    start = next(iter(cursor.after), "")
    if re.fullmatch(r"-?[0-9]{1,19}", start) and abs(int(start)) < 2**63:
        query = query.where(heading.c.id >= int(start))
    # The + keeps PostgreSQL from walking the primary key in search of them.
    return list(connection.scalars(query.order_by(heading.c.id + 0).limit(2 * RUN)))


def _works(connection: Connection, run: Run, claim: Any, *columns: Any) -> Rows:
    query = (
        select(*_WORK, *columns)
        .outerjoin_from(run.keys, placement, placement.c.claim_id == claim)
        .outerjoin(work, work.c.id == placement.c.work_id)
        .outerjoin(manifestation, manifestation.c.id == placement.c.owner_id)
    )
    return run.read(connection, query)


def _once(rows: Rows, order: Callable[[Any], Any]) -> Rows:
    """In order, with one row for all the editions that have the same place in it."""
    places = {order(row): row for row in reversed(rows)}
    return [places[place] for place in sorted(places)]


def _title_order(row: Any) -> tuple[str, str]:
    return natural(row.sort_key), row.id


def _role_order(code: str) -> tuple[bool, bool, str]:
    """Author and composer come first, and the unstated role last."""
    return code not in ("070", "230"), code == "000", code
