"""The catalogue as a whole: its counts, some examples, and its vocabularies."""

from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select, union_all

from publisher.catalogue.queries import Rows
from publisher.catalogue.queries.credits import Credit, creators
from publisher.catalogue.schema import (
    agent,
    concept,
    expression,
    item,
    link_tag,
    link_type,
    load,
    manifestation,
    placement,
    role,
    tally,
    term,
    work,
)


class State(NamedTuple):
    counts: dict[str, int]
    loaded: str | None
    """When the catalogue last changed, in UTC."""


def state(connection: Connection) -> State:
    counts = {row.kind: row.total for row in connection.execute(select(tally))}
    last = select(load.c.finished).order_by(load.c.id.desc()).limit(1)
    return State(counts, connection.scalar(last))


def glimpse(connection: Connection, starts: Collection[str]) -> list[tuple[Any, list[Credit]]]:
    """The work that files first from each of these places in the alphabet, with its creators."""
    claim = select(placement.c.claim_id).where(placement.c.work_id == work.c.id).limit(1)
    first = (
        select(*work.c["id", "label", "form", "year"], claim.scalar_subquery().label("claim_id"))
        .order_by(work.c.stub, work.c.sort_key)
        .limit(1)
    )
    each = (first.where(~work.c.stub, work.c.sort_key >= start).subquery() for start in starts)
    rows = {row.id: row for row in connection.execute(union_all(*map(select, each)))}.values()
    found = creators(connection, [row.claim_id for row in rows])
    return [(row, found.get(row.claim_id, [])) for row in rows]


def example(connection: Connection) -> Any:
    """A manifestation with its expression and work: a translation, if there is one."""
    translations = (
        select(expression.c.id)
        .where(expression.c.original_id.is_not(None))
        .order_by(expression.c.original_id)
    )
    edition = select(placement.c.claim_id).where(
        placement.c.expression_id == translations.limit(1).scalar_subquery()
    )
    any_record = (
        select(manifestation.c.id)
        .where(~manifestation.c.stub)
        .order_by(manifestation.c.stub, manifestation.c.sort_key)
    )
    claims = [connection.scalar(query.limit(1)) for query in (edition, any_record)]
    query = (
        select(placement, manifestation.c.label)
        .outerjoin_from(placement, manifestation, manifestation.c.id == placement.c.owner_id)
        .where(placement.c.claim_id.in_([claim for claim in claims if claim]))
    )
    rows = [row for row in connection.execute(query) if row.role == "main"]
    return min(rows, key=lambda row: claims.index(row.claim_id), default=None)


def specimens(connection: Connection) -> dict[str, str]:
    """The ID of an item, of an agent and of a concept, where there are any."""
    firsts = (
        select(func.min(table.c.id)).scalar_subquery().label(table.name)
        for table in (item, agent, concept)
    )
    return {k: id_ for k, id_ in connection.execute(select(*firsts)).one()._asdict().items() if id_}


def terms(connection: Connection, **codes: Collection[str]) -> dict[tuple[str, str], Any]:
    """The terms with these codes in each vocabulary."""
    wanted = (
        select(term).where(term.c.vocabulary == name, term.c.code.in_(codes[name]))
        for name in codes
    )
    return {(row.vocabulary, row.code): row for row in connection.execute(union_all(*wanted))}


def roles(connection: Connection, code: str | None = None) -> Rows:
    """The role with this code, or all that the table of function codes lists."""
    query = select(role).where(role.c.listed if code is None else role.c.code == code)
    return connection.execute(query.order_by(role.c.code)).all()


def link_tags(connection: Connection, tag: str | None = None) -> Rows:
    query = select(link_tag).order_by(link_tag.c.tag)
    return connection.execute(query if tag is None else query.where(link_tag.c.tag == tag)).all()


def link_senses(connection: Connection, tag: str) -> Rows:
    back = link_type.alias()
    query = (
        select(*link_type.c["level", "rda", "lrm"], back.c.tag.label("reciprocal"))
        .outerjoin_from(link_type, back, back.c.id == link_type.c.reciprocal)
        .where(link_type.c.tag == tag)
        .order_by(link_type.c.id)
    )
    return list(dict.fromkeys(connection.execute(query)))
