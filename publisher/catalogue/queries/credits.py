"""Who did what: the agents that claims name, with their roles."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from publisher.catalogue.queries import Rows
from publisher.catalogue.schema import agent, contribution, heading, role
from publisher.records.kinds import Level
from publisher.records.tables import UNSPECIFIED_ROLE


class Credit(NamedTuple):
    """An agent, with the roles that it has at one level."""

    id: str
    label: str
    roles: Rows


def contributions(connection: Connection, claim_ids: Collection[str]) -> Rows:
    """Return a row for each role of each agent of these claims, in the order of the fields."""
    query = (
        select(
            *contribution.c["claim_id", "position", "level", "item_id"],
            *agent.c["id", "label"],
            *role.c["code", "label_fr", "label_en"],
        )
        .outerjoin_from(contribution, heading, heading.c.id == contribution.c.heading_id)
        .outerjoin(agent, agent.c.id == heading.c.agent_id)
        .outerjoin(role, role.c.code == contribution.c.role)
        .where(contribution.c.claim_id.in_(claim_ids))
    )
    return sorted(connection.execute(query), key=lambda row: (row.position, row.claim_id))


def contributions_by_claim(
    connection: Connection, claim_ids: Collection[str]
) -> defaultdict[str, list[Any]]:
    """Return the rows of `contributions` under the ID of their claim."""
    by_claim = defaultdict(list)
    for row in contributions(connection, claim_ids):
        by_claim[row.claim_id].append(row)
    return by_claim


def explains(coded_level: str, uncoded_level: str) -> bool:
    """Tell whether a stated role makes an unstated one needless. An author may also own a copy."""
    return uncoded_level != Level.WORK or coded_level in (Level.WORK, Level.EXPRESSION)


def credits_at(level: Level, contribution_rows: Rows) -> list[Credit]:
    """Return each agent that contributes at this level once, with its stated roles.

    One that has a stated role at another level is not listed for having none.
    """
    coded_ids = {
        row.id
        for row in contribution_rows
        if row.code != UNSPECIFIED_ROLE and explains(row.level, uncoded_level=level)
    }
    agent_labels = {}
    roles_by_agent: defaultdict[str, dict[str, Any]] = defaultdict(dict)
    for row in contribution_rows:
        if row.level != level or (row.code == UNSPECIFIED_ROLE and row.id in coded_ids):
            continue
        agent_labels[row.id] = row.label
        if row.code != UNSPECIFIED_ROLE:
            roles_by_agent[row.id][row.code] = row
    return [
        Credit(id=agent_id, label=label, roles=list(roles_by_agent[agent_id].values()))
        for agent_id, label in agent_labels.items()
    ]


def creators_by_claim(
    connection: Connection, claim_ids: Collection[str]
) -> dict[str, list[Credit]]:
    """Return the creators of the work of each claim. A claim that names no agent is left out."""
    by_claim = contributions_by_claim(connection, claim_ids)
    return {claim_id: credits_at(Level.WORK, rows) for claim_id, rows in by_claim.items()}
