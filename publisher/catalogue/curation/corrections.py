"""Records, lists and takes back the curators' merges and splits."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Column, Connection, delete, select

from publisher.catalogue.loading.journal import now
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.schema import agent_correction, correction, manifestation, record
from publisher.catalogue.storage.row_types import Row
from publisher.errors import CatalogueError
from publisher.matching.works.evidence import Action

_LARGEST_SQL_INTEGER = 2**31 - 1
# The column of each table of corrections that says what one covers: a claim, or a record.
OF_WORKS = correction.c.claim_id
OF_AGENTS = agent_correction.c.owner_id


class Correction(NamedTuple):
    number: int
    action: str
    made: str
    ids: list[str]


def add(load: Load, covered: Column[str], action: Action, rows: Collection[Row]) -> int:
    """Store a correction, given what tells its rows apart, and return its number.

    That is the load's, which is never used again, so an undo that is repeated cannot hit another.
    """
    shared = {"id": load.id, "action": action, "made": now()}
    load.store.insert(covered.table, [{**shared, **row} for row in rows])
    _reconsider(load, covered, {row[covered.name] for row in rows})
    return load.id


def undo(load: Load, number: int) -> None:
    """Forget the correction that has this number, whether of works or of agents."""
    if 0 < number <= _LARGEST_SQL_INTEGER:
        for covered in (OF_WORKS, OF_AGENTS):
            removal = delete(covered.table).where(covered.table.c.id == number).returning(covered)
            ids = load.store.values(removal)
            if ids:
                _reconsider(load, covered, set(ids))
                return
    raise CatalogueError(
        f"There is no correction {number}. "
        "`publisher works list` and `publisher agents list` show them."
    )


def in_force(connection: Connection, covered: Column[str]) -> list[Correction]:
    """Return the corrections of works, or of agents, oldest first."""
    table = covered.table
    query = select(table.c.id, table.c.action, table.c.made, covered).distinct()
    by_number: dict[int, Correction] = {}
    for number, action, made, id_ in connection.execute(query.order_by(table.c.id, covered)):
        by_number.setdefault(number, Correction(number, action, made, ids=[])).ids.append(id_)
    return list(by_number.values())


def _reconsider(load: Load, covered: Column[str], ids: Collection[str]) -> None:
    """Mark stale what a correction covers. One of agents changes the headings of its records."""
    load.journal.has_changes = True
    if covered is OF_WORKS:
        load.stale.mark_stale(Queue.CLAIMS, ids)
        return
    store = load.store
    load.stale.mark_stale(Queue.RECORDS, store.find_values(record.c.id, record.c.id, ids))
    stubs = select(manifestation.c.id).where(manifestation.c.stub)
    stub_rows = store.matching(stubs, manifestation.c.id, ids)
    load.stale.mark_stale(Queue.STUBS, [row.id for row in stub_rows])
