"""What became of a URI that is no longer published."""

from typing import NamedTuple

from sqlalchemy import Connection, select

from publisher.catalogue import schema

KINDS = ("work", "expression", "manifestation", "item", "agent", "concept")


class Fate(NamedTuple):
    known: bool
    """False if the URI was never published."""
    current: str | None
    """The ID that the thing has now, which may be the same one; None if it is gone."""


def fate(connection: Connection, kind: str, id_: str) -> Fate:
    table, retired = schema.metadata.tables[kind], schema.retired
    seen: list[str] = []
    current: str | None = id_
    while current and current not in seen:
        if connection.scalar(select(table.c.id).where(table.c.id == current)):
            return Fate(True, current)
        query = select(retired.c.successor).where(retired.c.kind == kind, retired.c.id == current)
        if (row := connection.execute(query).first()) is None:
            break
        seen.append(current)
        current = row.successor
    return Fate(bool(seen), None)
