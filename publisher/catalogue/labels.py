"""What a list shows of each work, agent or concept."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Connection, select

from publisher.catalogue.schema import agent, concept, contribution, heading, placement, work

_MOST_CREATORS = 3


class Label(NamedTuple):
    text: str
    creators: list[tuple[str, str]]
    form: str | None = None
    year: int | None = None


def of(connection: Connection, keys: Collection[tuple[str, str]]) -> dict[tuple[str, str], Label]:
    """The label of each (kind, id), in a fixed number of queries."""
    found = {}
    for table in (agent, concept):
        ids = [id_ for kind, id_ in keys if kind == table.name]
        for row in connection.execute(select(*table.c["id", "label"]).where(table.c.id.in_(ids))):
            found[table.name, row.id] = Label(row.label, [])
    ids = [id_ for kind, id_ in keys if kind == "work"]
    creators = _creators(connection, ids)
    query = select(*work.c["id", "label", "form", "year"]).where(work.c.id.in_(ids))
    for id_, label, form, year in connection.execute(query):
        found["work", id_] = Label(label, list(creators[id_].items())[:_MOST_CREATORS], form, year)
    return found


def _creators(connection: Connection, ids: Collection[str]) -> defaultdict[str, dict[str, str]]:
    """Those of one record that names any, since a work may have thousands of records."""
    on_work = contribution.c.level == "Work"
    credited = select(contribution.c.role).where(
        on_work, contribution.c.claim_id == placement.c.claim_id
    )
    chosen = (
        select(placement.c.claim_id)
        .where(placement.c.work_id == work.c.id, credited.correlate(placement).exists())
        .order_by(placement.c.claim_id)
        .limit(1)
        .correlate(work)
    )
    claims = select(work.c.id, chosen.scalar_subquery()).where(work.c.id.in_(ids))
    work_of = {claim_id: id_ for id_, claim_id in connection.execute(claims) if claim_id}
    query = (
        select(contribution.c.claim_id, agent.c.id, agent.c.label)
        .select_from(contribution.join(heading).join(agent))
        .where(on_work, contribution.c.claim_id.in_(work_of))
        .order_by(contribution.c.claim_id, contribution.c.position)
    )
    found: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for claim_id, id_, label in connection.execute(query):
        found[work_of[claim_id]][id_] = label
    return found
