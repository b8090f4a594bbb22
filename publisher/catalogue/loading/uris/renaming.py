"""Gives a resource that this load has just made the URI of the one that it succeeds."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import Column, bindparam, update

from publisher.catalogue import schema
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.uris import retirement
from publisher.catalogue.schema import Kind, alignment, authority
from publisher.catalogue.storage.row_types import StoredRow

# The ID of a record is its number, and those of a stub's claims and items are made from its own.
RENAMED_KINDS = (Kind.AGENT, Kind.CONCEPT, Kind.WORK, Kind.EXPRESSION)


def rename(load: Load, kind: Kind, predecessors: Mapping[str, StoredRow]) -> None:
    """Replace each of these IDs, which nobody has seen yet, with that of a row of `retired`."""
    if not predecessors:
        return
    table = schema.metadata.tables[kind]
    load.store.update(table, [{"id": id_, "since": row.since} for id_, row in predecessors.items()])
    pairs = [{"unseen_id": id_, "kept_id": row.id} for id_, row in predecessors.items()]
    for column in _columns_with_ids(kind):
        renaming = update(column.table).where(column == bindparam("unseen_id"))
        if column.name == "entity_id":
            renaming = renaming.where(column.table.c.kind == kind)
        load.store.connection.execute(renaming.values({column: bindparam("kept_id")}), pairs)

    kept_ids = [row.id for row in predecessors.values()]
    never_away = retirement.revive(load, kind, kept_ids)
    load.journal.add_to_total(kind, -len(predecessors))
    load.journal.log_written(kind, kept_ids, never_away)


def _columns_with_ids(kind: Kind) -> list[Column[Any]]:
    """Return every column that holds the IDs of a kind. The search index is written later."""
    table = schema.metadata.tables[kind]
    columns = [table.c.id, alignment.c.entity_id, authority.c.entity_id]
    for other in schema.metadata.tables.values():
        columns += [key.parent for key in other.foreign_keys if key.references(table)]
    return columns
