"""The last harvest of each address, and the records that each has given."""

from typing import NamedTuple

from sqlalchemy import Connection, exists, func, insert, literal, select, update

from publisher.catalogue.loading.intake.arrivals import arrival
from publisher.catalogue.loading.intake.harvests import checkpoints
from publisher.catalogue.loading.journal import now
from publisher.catalogue.loading.load import Load
from publisher.catalogue.schema import harvest, harvested, last_harvest
from publisher.marc.harvest import Harvest
from publisher.marc.harvest.address import Target


class PastHarvest(NamedTuple):
    """A harvest into a source that has been completed at least once."""

    target: Target
    id: int | None
    """Its row in `last_harvest`. It has none if it last ran under format 0001."""
    is_listed: bool
    """The table `harvested` has every record that it has given."""


def past_harvests(connection: Connection, source: str) -> dict[Target, PastHarvest]:
    """Return the harvests into a source, by what they ask for."""
    past = {}
    for request in connection.scalars(select(harvest.c.request).filter_by(source=source)):
        target = checkpoints.target_of(request)
        past[target] = PastHarvest(target, id=None, is_listed=False)
    for row in connection.execute(select(last_harvest).filter_by(source=source)):
        target = Target(row.address, row.set_spec, row.query)
        past[target] = PastHarvest(target, id=row.id, is_listed=row.listed)
    return past


def note_harvest(load: Load, source: str, server: Harvest) -> None:
    """Keep the time, counts, records and checkpoint of a harvest whose arrivals are stored."""
    store, summary = load.store, load.summary
    previous = past_harvests(store.connection, source).get(server.target)
    harvest_id = previous.id if previous else None
    if harvest_id is None:
        harvest_id = (store.values(select(func.max(last_harvest.c.id)))[0] or 0) + 1
    row = {
        "id": harvest_id,
        "source": source,
        **server.target._asdict(),
        "finished": now(),
        "read": summary.read,
        "changed": summary.added + summary.updated + summary.deleted,
        "rejected": summary.rejected,
        "listed": previous is None or previous.is_listed or server.is_whole,
    }
    if previous and previous.id:
        store.connection.execute(update(last_harvest).filter_by(id=harvest_id).values(row))
    else:
        store.connection.execute(insert(last_harvest).values(row))

    is_noted = exists().where(
        harvested.c.record_id == arrival.c.id, harvested.c.harvest_id == harvest_id
    )
    new = select(arrival.c.id, literal(harvest_id)).where(~arrival.c.is_deletion, ~is_noted)
    store.connection.execute(insert(harvested).from_select(["record_id", "harvest_id"], new))
    if server.checkpoint:
        checkpoints.write(store.connection, source, server.request, server.checkpoint)
