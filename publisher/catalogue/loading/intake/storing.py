"""Compares the arrivals with the table `record`, and makes the changes that they ask for."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import exists, select

from publisher.catalogue.loading import mergers
from publisher.catalogue.loading.intake.arrivals import Arrival, arrival
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.loading.uris import memory
from publisher.catalogue.schema import Kind, harvested, record, rival
from publisher.catalogue.storage.row_types import Row

DID_NOT_ARRIVE = ~exists().where(arrival.c.id == record.c.id)


class _OaiName(NamedTuple):
    identifier: str
    flavour: str


def store_arrivals(load: Load, source: str) -> None:
    """Add, update and delete records as the arrivals say, and count each outcome."""
    for rows in load.store.pages(select(arrival), arrival.c.id):
        _store_batch(load, source, [Arrival(**row._asdict()) for row in rows])


def _store_batch(load: Load, source: str, arrivals: list[Arrival]) -> None:
    summary = load.summary
    query = select(record.c.id, record.c.digest, record.c.alias)
    stored_rows = load.store.matching(query, record.c.id, [new.id for new in arrivals])
    stored_by_id = {row.id: row for row in stored_rows}
    former_ids = _ids_before_renumbering(load, source, arrivals)

    old_ids, new_rows, new_aliases = [], [], []
    for new in arrivals:
        stored = stored_by_id.get(new.id)
        oai_name = _OaiName(new.oai_identifier, new.flavour)
        if stored is None and new.is_deletion:
            summary.unchanged += 1
        elif stored is None and oai_name in former_ids:
            summary.updated += 1
            old_ids.append(former_ids.pop(oai_name))
            new_rows.append(_record_row(new, source, new.oai_identifier))
        elif stored is None:
            summary.added += 1
            new_rows.append(_record_row(new, source, new.oai_identifier))
        elif new.is_deletion:
            summary.deleted += 1
            old_ids.append(new.id)
        elif new.digest != stored.digest:
            summary.updated += 1
            old_ids.append(new.id)
            new_rows.append(_record_row(new, source, new.oai_identifier or stored.alias))
        else:
            summary.unchanged += 1
            if new.oai_identifier and new.oai_identifier != stored.alias:
                new_aliases.append({"id": new.id, "alias": new.oai_identifier})
    load.store.update(record, new_aliases)
    replace_records(load, old_ids, new_rows)


def _ids_before_renumbering(
    load: Load, source: str, arrivals: list[Arrival]
) -> dict[_OaiName, str]:
    """Return the stored records that came again under their OAI identifier, with another 001."""
    identifiers = [new.oai_identifier for new in arrivals if new.oai_identifier and new.marc]
    query = select(record.c.id, record.c.source, record.c.alias, record.c.flavour)
    rows = load.store.matching(query.where(DID_NOT_ARRIVE), record.c.alias, identifiers)
    return {_OaiName(row.alias, row.flavour): row.id for row in rows if row.source == source}


def _record_row(new: Arrival, source: str, oai_identifier: str | None) -> Row:
    return {
        "id": new.id,
        "source": source,
        "number": new.number,
        "flavour": new.flavour,
        "alias": oai_identifier,
        "digest": new.digest,
        "marc": new.marc,
    }


def replace_records(load: Load, old_ids: Collection[str], new_rows: Sequence[Row]) -> None:
    """Delete some stored records, insert others, and mark them all stale."""
    if not old_ids and not new_rows:
        return
    # Its source and OAI-PMH identifier go with the row, and may show where a record has moved.
    memory.remember_portraits(load, Kind.MANIFESTATION, old_ids)
    deleted_ids = set(old_ids) - {row["id"] for row in new_rows}
    mergers.forget_mergers(load, old_ids)
    load.store.delete(harvested.c.record_id, deleted_ids)
    load.store.delete(rival.c.record_id, deleted_ids)
    load.store.delete(record.c.id, old_ids)
    load.store.insert(record, new_rows)
    mergers.note_mergers(load, new_rows)
    load.stale.mark_stale(Queue.RECORDS, [*old_ids, *[row["id"] for row in new_rows]])
    load.journal.has_changes = True
