"""Fetches what a list of results or an A-Z list shows of each work, agent or concept."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Connection, select

from publisher.catalogue.schema import Kind, agent, concept, contribution, heading, placement, work
from publisher.records.kinds import Level

_MAX_CREATORS = 3


class Entity(NamedTuple):
    """A work, an agent or a concept."""

    kind: str
    id: str


class Creator(NamedTuple):
    id: str
    label: str


class Label(NamedTuple):
    """How an entity is shown in a list. Only a work has more than a text."""

    text: str
    creators: list[Creator]
    form: str | None = None
    year: int | None = None


def fetch_labels(connection: Connection, entities: Collection[Entity]) -> dict[Entity, Label]:
    """Return the label of each entity, in a fixed number of queries."""
    labels = {}
    for table in (agent, concept):
        ids = [entity.id for entity in entities if entity.kind == table.name]
        query = select(table.c.id, table.c.label).where(table.c.id.in_(ids))
        for id_, text in connection.execute(query):
            labels[Entity(table.name, id_)] = Label(text=text, creators=[])

    work_ids = [entity.id for entity in entities if entity.kind == Kind.WORK]
    creators = _fetch_creators(connection, work_ids)
    works = select(work.c.id, work.c.label, work.c.form, work.c.year).where(work.c.id.in_(work_ids))
    for row in connection.execute(works):
        labels[Entity(Kind.WORK, row.id)] = Label(
            text=row.label, creators=creators[row.id], form=row.form, year=row.year
        )
    return labels


def _fetch_creators(
    connection: Connection, work_ids: Collection[str]
) -> defaultdict[str, list[Creator]]:
    """Return the first few creators of each work.

    They are taken from just one of its claims, since a work may have thousands.
    """
    work_id_by_claim = _first_claims_with_creators(connection, work_ids)
    query = (
        select(contribution.c.claim_id, agent.c.id, agent.c.label)
        .select_from(contribution.join(heading).join(agent))
        .where(contribution.c.level == Level.WORK, contribution.c.claim_id.in_(work_id_by_claim))
        .order_by(contribution.c.claim_id, contribution.c.position)
    )
    creators_by_work: defaultdict[str, list[Creator]] = defaultdict(list)
    for row in connection.execute(query):
        creators = creators_by_work[work_id_by_claim[row.claim_id]]
        creator = Creator(id=row.id, label=row.label)
        if len(creators) < _MAX_CREATORS and creator not in creators:
            creators.append(creator)
    return creators_by_work


def _first_claims_with_creators(
    connection: Connection, work_ids: Collection[str]
) -> dict[str, str]:
    """Find each work's first claim that names a creator. Return the ids of the works by claim."""
    names_a_creator = (
        select(contribution.c.role)
        .where(contribution.c.level == Level.WORK, contribution.c.claim_id == placement.c.claim_id)
        .correlate(placement)
        .exists()
    )
    first_claim = (
        select(placement.c.claim_id)
        .where(placement.c.work_id == work.c.id, names_a_creator)
        .order_by(placement.c.claim_id)
        .limit(1)
        .correlate(work)
        .scalar_subquery()
    )
    query = select(work.c.id, first_claim.label("claim_id")).where(work.c.id.in_(work_ids))
    return {row.claim_id: row.id for row in connection.execute(query) if row.claim_id}
