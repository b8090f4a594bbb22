"""Who did what, and what the authority files say of a name or a title."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import Connection, and_, select

from publisher.catalogue.queries import Rows
from publisher.catalogue.queries.paging import RUN
from publisher.catalogue.schema import (
    agent,
    alignment,
    authority,
    contribution,
    heading,
    name,
    role,
    term,
)


class Credit(NamedTuple):
    id: str
    label: str
    roles: Rows


class Authority(NamedTuple):
    records: Rows
    names: Rows
    alignments: Rows


def contributions(connection: Connection, claims: Collection[str]) -> Rows:
    query = (
        select(
            *contribution.c["claim_id", "position", "level", "item_id"],
            *agent.c["id", "label"],
            *role.c["code", "label_fr", "label_en"],
        )
        .outerjoin_from(contribution, heading, heading.c.id == contribution.c.heading_id)
        .outerjoin(agent, agent.c.id == heading.c.agent_id)
        .outerjoin(role, role.c.code == contribution.c.role)
        .where(contribution.c.claim_id.in_(claims))
    )
    return sorted(connection.execute(query), key=lambda row: (row.position, row.claim_id))


def credited(rows: Rows, level: str) -> list[Credit]:
    """Each agent of a level once, with its roles. An unstated role yields to a stated one."""
    agents: defaultdict[tuple[str, str], dict[str, Any]] = defaultdict(dict)
    for row in rows:
        if row.level == level:
            agents[row.id, row.label][row.code] = row
    return [
        Credit(*named, [row for row in roles.values() if row.code != "000"])
        for named, roles in agents.items()
    ]


def creators(connection: Connection, claims: Collection[str]) -> dict[str, list[Credit]]:
    by_claim = defaultdict(list)
    for row in contributions(connection, claims):
        by_claim[row.claim_id].append(row)
    return {claim: credited(rows, "Work") for claim, rows in by_claim.items()}


def authority_of(connection: Connection, kind: str, id_: str) -> Authority:
    described = select(authority).where(authority.c.entity_id == id_, authority.c.kind == kind)
    records = sorted(connection.execute(described.limit(RUN)), key=lambda row: row.id)
    names = (
        select(name, term.c.label_fr, term.c.label_en)
        .outerjoin(term, and_(term.c.vocabulary == "language", term.c.code == name.c.language))
        .where(name.c.authority_id.in_([record.id for record in records]))
    )
    forms = {row.fragment: row for row in connection.execute(names)}
    aligned = select(alignment).where(alignment.c.kind == kind, alignment.c.entity_id == id_)
    return Authority(
        records,
        sorted(forms.values(), key=lambda row: (row.sort_key, row.fragment)),
        sorted(connection.execute(aligned.limit(RUN)), key=lambda row: (row.scheme, row.number)),
    )
