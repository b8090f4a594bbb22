"""Subjects and genres, with the parts of their headings and the agents and works that they name."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Connection, Table, select

from publisher.catalogue.paging import BATCH_SIZE, Query
from publisher.catalogue.queries import Rows
from publisher.catalogue.queries.ordering import natural_order
from publisher.catalogue.schema import (
    agent,
    concept,
    heading,
    heading_part,
    placement,
    subject,
    work,
)


def of_manifestations(connection: Connection, ids: Collection[str]) -> Rows:
    """Return each subject and each genre once: whole headings, and then entry elements."""
    query = (
        select(*concept.c["id", "label"], *subject.c["whole", "position", "genre"])
        .outerjoin_from(subject, heading, heading.c.id == subject.c.heading_id)
        .outerjoin(concept, concept.c.id == heading.c.concept_id)
        .where(subject.c.manifestation_id.in_(ids))
    )
    rows = sorted(connection.execute(query), key=lambda row: (not row.whole, row.position, row.id))
    return list({(row.id, row.genre): row for row in rows}.values())


def parts(connection: Connection, concept_id: str, heading_ids: Collection[int]) -> Rows:
    """Return the parts of a concept's headings, each once, in their order."""
    query = (
        select(*concept.c["id", "label"], heading_part.c.position)
        .outerjoin_from(heading_part, heading, heading.c.id == heading_part.c.part_id)
        .outerjoin(concept, concept.c.id == heading.c.concept_id)
        .where(heading_part.c.heading_id.in_(heading_ids))
        .limit(BATCH_SIZE)
    )
    rows = sorted(connection.execute(query), key=lambda row: (row.position, row.id))
    return list({row.id: row for row in rows if row.id != concept_id}.values())


def wholes(connection: Connection, part_ids: Collection[int]) -> Rows:
    """Return the first concepts that have one of these headings as a part."""
    query = select(heading_part.c.heading_id).where(heading_part.c.part_id.in_(part_ids))
    return _concepts(connection, _first(connection, query))


def naming_agent(connection: Connection, agent_id: str) -> Rows:
    """Return the concepts that name an agent, alone or with subdivisions."""
    query = select(subject.c.heading_id).join(heading, heading.c.id == subject.c.agent_heading_id)
    return _with_wholes(connection, _first(connection, query.where(heading.c.agent_id == agent_id)))


def naming_work(connection: Connection, claim_ids: Collection[str]) -> Rows:
    """Return the concepts that name the work of these claims, alone or with subdivisions."""
    query = select(subject.c.heading_id).where(subject.c.claim_id.in_(claim_ids))
    return _with_wholes(connection, _first(connection, query)) if claim_ids else ()


def agents_named(connection: Connection, heading_ids: Collection[int]) -> Rows:
    """Return the agents that these subject headings name."""
    names = select(subject.c.agent_heading_id).where(subject.c.heading_id.in_(heading_ids))
    query = select(heading.c.agent_id).where(heading.c.id.in_(_first(connection, names)))
    return _labelled(connection, agent, _first(connection, query))


def works_named(connection: Connection, heading_ids: Collection[int]) -> Rows:
    """Return the works that these subject headings name."""
    claims = select(subject.c.claim_id).where(subject.c.heading_id.in_(heading_ids))
    query = select(placement.c.work_id).where(placement.c.claim_id.in_(_first(connection, claims)))
    return _labelled(connection, work, _first(connection, query))


def _first(connection: Connection, query: Query) -> set[Any]:
    """Return the values in a batch of a query's rows. There may be a row for each of a million."""
    return set(connection.scalars(query.limit(BATCH_SIZE))) - {None}


def _with_wholes(connection: Connection, heading_ids: Collection[int]) -> Rows:
    if not heading_ids:
        return ()
    rows = [*_concepts(connection, heading_ids), *wholes(connection, heading_ids)]
    return list({row.id: row for row in rows}.values())


def _concepts(connection: Connection, heading_ids: Collection[int]) -> Rows:
    query = select(heading.c.concept_id).where(heading.c.id.in_(heading_ids))
    return _labelled(connection, concept, _first(connection, query)) if heading_ids else ()


def _labelled(connection: Connection, table: Table, ids: Collection[str]) -> Rows:
    rows = connection.execute(select(table).where(table.c.id.in_(ids))).all() if ids else ()
    return sorted(rows, key=lambda row: (natural_order(row.sort_key), row.id))
