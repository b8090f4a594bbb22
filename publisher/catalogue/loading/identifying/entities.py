"""Writes the agents, concepts, works and expressions of a batch, where they have changed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sqlalchemy import select

from publisher.catalogue import schema
from publisher.catalogue.loading.identifying.loop import GivenIds
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.uris import retirement
from publisher.catalogue.schema import Kind, alignment
from publisher.catalogue.storage.row_types import Row
from publisher.catalogue.storage.store import is_stored_as
from publisher.records.numbers import Number, Scheme, authority_uri


class Entity(NamedTuple):
    """An agent, a concept, a work or an expression, as it is to be published."""

    id: str
    values: Row
    """Its columns, but for `id` and `since`."""
    numbers: Sequence[Number]
    has_other_changes: bool
    """Something changed that its page shows, though neither its row nor its numbers do."""


def save_entities(load: Load, kind: Kind, entities: Iterable[Entity], given: GivenIds) -> None:
    """Write the entities that are new or different, and delete those that lost their IDs."""
    store, table = load.store, schema.metadata.tables[kind]
    is_of_kind = alignment.c.kind == kind
    former_numbers = defaultdict(set)
    alignments_of_kind = select(alignment).where(is_of_kind)
    for row in store.matching(alignments_of_kind, alignment.c.entity_id, given.former_rows):
        former_numbers[row.entity_id].add(Number(row.scheme, row.number))

    rows, alignments, unchanged_ids = [], [], set()
    for entity in sorted(entities, key=lambda entity: entity.id):
        row = {"id": entity.id, "since": given.since[entity.id], **entity.values}
        numbers = {number for number in entity.numbers if number.scheme != Scheme.LOCAL}
        former_row = given.former_rows.get(entity.id)
        if (
            former_row is not None
            and not (load.is_rebuild or entity.has_other_changes)
            and is_stored_as(former_row, table, row)
            and numbers == former_numbers[entity.id]
        ):
            unchanged_ids.add(entity.id)
        else:
            rows.append(row)
            alignments += [_alignment(kind, entity.id, number) for number in sorted(numbers)]

    outdated_ids = given.former_rows.keys() - unchanged_ids
    store.delete(table.c.id, outdated_ids)
    store.delete(alignment.c.entity_id, outdated_ids, is_of_kind)
    store.insert(table, rows)
    store.insert(alignment, alignments)
    written_ids = [row["id"] for row in rows]
    new_ids = [id_ for id_ in written_ids if id_ not in given.former_rows]
    never_away = retirement.revive(load, kind, new_ids)
    load.journal.log_written(kind, written_ids, given.former_rows.keys() | never_away)


def _alignment(kind: Kind, entity_id: str, number: Number) -> Row:
    return {
        "entity_id": entity_id,
        "kind": kind,
        "scheme": number.scheme,
        "number": number.value,
        "uri": authority_uri(number, is_concept=kind is Kind.CONCEPT),
    }
