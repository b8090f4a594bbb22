"""What crawlers read: the changes, and every ID."""

from typing import NamedTuple

from sqlalchemy import Connection, func, select

from publisher.catalogue import schema
from publisher.catalogue.queries import Rows
from publisher.catalogue.schema import change, load

CHANGES = 100


class Changes(NamedTuple):
    rows: Rows
    previous: int | None
    next: int | None


def change_pages(connection: Connection) -> tuple[int | None, int | None]:
    """The first page and the last."""
    ends = (connection.scalar(select(end(change.c.id))) for end in (func.min, func.max))
    first, last = map(_page_of, ends)
    return first, last


def changes(connection: Connection, page: int) -> Changes:
    """A page is a range of numbers, so a full one never changes. A failed load may leave gaps."""
    low, high = (page - 1) * CHANGES + 1, page * CHANGES
    query = (
        select(change, load.c.finished)
        .outerjoin_from(change, load, load.c.id == change.c.load_id)
        .where(change.c.id.between(low, high))
        .order_by(change.c.id)
    )
    return Changes(
        connection.execute(query).all(),
        _page_of(connection.scalar(select(func.max(change.c.id)).where(change.c.id < low))),
        _page_of(connection.scalar(select(func.min(change.c.id)).where(change.c.id > high))),
    )


def token(connection: Connection) -> str:
    """Names the state of the catalogue."""
    return str(connection.scalar(select(load.c.token).order_by(load.c.id.desc()).limit(1)))


def ids(connection: Connection, kind: str, start: str, size: int) -> list[str]:
    id_ = schema.metadata.tables[kind].c.id
    return list(connection.scalars(select(id_).where(id_ >= start).order_by(id_).limit(size)))


def every_nth_id(connection: Connection, kind: str, size: int) -> list[str]:
    """Where each part of a list of all IDs starts. This steps through a whole index: keep it."""
    table = schema.metadata.tables[kind]
    starts = select(func.min(table.c.id).label("id")).cte(recursive=True)
    step = select(table.c.id).where(table.c.id >= starts.c.id).order_by(table.c.id)
    hop = step.limit(1).offset(size).correlate(starts).scalar_subquery()
    starts = starts.union_all(select(hop).where(starts.c.id.is_not(None)))
    return sorted(filter(None, connection.scalars(select(starts.c.id))))


def _page_of(id_: int | None) -> int | None:
    return None if id_ is None else (id_ - 1) // CHANGES + 1
