"""What became of a URI that may no longer be published."""

from typing import NamedTuple

from sqlalchemy import Connection, select

from publisher.catalogue import schema
from publisher.catalogue.schema import Kind, retired

KINDS = tuple(Kind)


class Destination(NamedTuple):
    known: bool
    """False if the URI was never published."""
    current: str | None
    """The ID that the resource has now, which may be the same one; None if it is gone."""


def follow_redirects(connection: Connection, kind: str, id_: str) -> Destination:
    """Follow the redirects from this ID to the resource that answers for it today, if any."""
    table = schema.metadata.tables[kind]
    retired_ids: list[str] = []
    current: str | None = id_
    while current and current not in retired_ids:
        if connection.scalar(select(table.c.id).where(table.c.id == current)):
            return Destination(known=True, current=current)
        query = select(retired.c.successor).where(retired.c.kind == kind, retired.c.id == current)
        retirement = connection.execute(query).first()
        if retirement is None:
            break
        retired_ids.append(current)
        current = retirement.successor
    return Destination(known=bool(retired_ids), current=None)
