"""Keeps each record that was rejected because another OAI identifier has its 001.

The server will not send it again. So when the other is deleted or renumbered, it is read from here.
"""

from sqlalchemy import ColumnElement, delete, exists, select

from publisher.catalogue.loading.intake.arrivals import Arrival, arrival, oai_item
from publisher.catalogue.loading.load import Load
from publisher.catalogue.schema import record, rival
from publisher.records.text import digest


def remember(load: Load, loser: Arrival) -> None:
    """Keep a rejected record until its 001 is free."""
    load.store.delete(rival.c.record_id, [loser.id], rival.c.alias == loser.oai_identifier)
    row = {"record_id": loser.id, "alias": loser.oai_identifier, "marc": loser.marc}
    load.store.insert(rival, [row])


def release(load: Load, source: str, expected: ColumnElement[bool]) -> list[Arrival]:
    """Return, and count as read, the rivals whose 001 is given up in this load.

    They are forgotten, as are those of which the server has news, or which it no longer lists.
    """
    # Most catalogues have none, and the statements below may read the whole source.
    if not load.store.values(select(rival.c.record_id).limit(1)):
        return []
    of_its_record = exists().where(record.c.id == rival.c.record_id, record.c.source == source)
    has_news = exists().where(oai_item.c.oai_identifier == rival.c.alias)
    load.store.connection.execute(delete(rival).where(of_its_record, has_news))
    load.store.connection.execute(delete(rival).where(of_its_record.where(expected)))

    is_given_up = exists().where(
        oai_item.c.oai_identifier == record.c.alias,
        oai_item.c.is_deletion | (oai_item.c.id != record.c.id),
    )
    query = (
        select(rival, record.c.number, record.c.flavour)
        .join_from(rival, record)
        .where(record.c.source == source, is_given_up)
    )
    released = []
    for row in load.store.rows(query):
        load.store.delete(rival.c.record_id, [row.record_id])
        released.append(
            Arrival(
                id=row.record_id,
                origin=row.alias,
                position=0,
                is_deletion=False,
                oai_identifier=row.alias,
                number=row.number or "",
                flavour=row.flavour,
                digest=digest(row.marc),
                marc=row.marc,
            )
        )
    load.summary.read += len(released)
    return released


def forget_those_of_deletions(load: Load) -> None:
    """Forget the rivals for each 001 that a file deletes, which may never have been stored."""
    is_deleted = exists().where(arrival.c.id == rival.c.record_id, arrival.c.is_deletion)
    load.store.connection.execute(delete(rival).where(is_deleted))
