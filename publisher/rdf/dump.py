"""Cuts the graph into batches and writes them, in other processes if that is worthwhile."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from publisher import processes
from publisher.catalogue.storage import planner
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.state import State, current_state
from publisher.rdf.notation import Notation
from publisher.rdf.query import ID_COLUMNS, IdRange, Query, run_all

_MAX_RESOURCES_PER_BATCH = 1000
# Shards take batches in turn, and need several of each kind to come out even.
_BATCHES_PER_SHARD = 8
# Fewer batches than this are written sooner than processes start.
_MIN_BATCHES_FOR_WORKERS = 40


class Batch(NamedTuple):
    """The resources of one kind in a range of IDs. The kind None stands for all other subjects."""

    kind: str | None
    ids: IdRange


class WrittenBatch(NamedTuple):
    text: bytes
    triple_count: int


@dataclass(frozen=True)
class Dump:
    """All that is needed to write a batch. Each worker is sent a copy."""

    db: str = field(repr=False)  # It may hold a password.
    queries: Mapping[str | None, Sequence[Query]]
    """By the kind of resource that they describe."""
    notation: Notation

    def batches(self, connection: Connection, shard: int, shard_count: int) -> list[Batch]:
        """Return the batches of one shard, in order. The first shard is number 1."""
        at_least = 1 if shard_count == 1 else _BATCHES_PER_SHARD * shard_count
        batches = [Batch(kind=None, ids=IdRange())]
        for kind in ID_COLUMNS:
            if kind in self.queries:
                batches += [Batch(kind, ids) for ids in _id_ranges(connection, kind, at_least)]
        return batches[shard - 1 :: shard_count]

    def write(self, connection: Connection, batch: Batch) -> WrittenBatch:
        """Return the text of one batch."""
        queries = self.queries.get(batch.kind, [])
        with planner.applied(connection, planner.FOR_DUMPS):
            statements = run_all(connection, queries, batch.ids, self.notation)
        return WrittenBatch(self.notation.write(statements).encode(), len(statements))

    def write_all(
        self, connection: Connection, batches: Sequence[Batch], jobs: int
    ) -> Generator[WrittenBatch, None, None]:
        """Yield the text of each batch in order, from the catalogue as `connection` sees it."""
        done = 0
        if jobs > 1 and len(batches) >= _MIN_BATCHES_FOR_WORKERS:
            task = partial(self._write_in_worker, current_state(connection))
            with closing(processes.map_in_order(task, batches, jobs)) as results:
                for written in results:
                    if written is None:
                        break
                    done += 1
                    yield written
        # After a load, only this connection still sees the catalogue that the dump began with.
        for batch in batches[done:]:
            yield self.write(connection, batch)

    def _write_in_worker(self, state: State, batch: Batch) -> WrittenBatch | None:
        """Return the text of a batch, or None if a load has changed the catalogue's state."""
        with _worker_database(self.db).read() as connection:
            if current_state(connection) != state:
                return None
            return self.write(connection, batch)


@cache
def _worker_database(db: str) -> Database:
    """Open the database once for all the batches of a worker."""
    return Database(db)


def _id_ranges(connection: Connection, kind: str, at_least: int) -> Iterator[IdRange]:
    """Yield ranges that cover every ID of a kind: `at_least` of them, if there are enough IDs."""
    column = ID_COLUMNS[kind]
    total = connection.execute(select(func.count()).select_from(column.table)).scalar_one()
    size = max(1, min(_MAX_RESOURCES_PER_BATCH, total // at_least))
    first_of_next_range = select(column).order_by(column).offset(size).limit(1)
    start = ""
    while stop := connection.scalar(first_of_next_range.where(column >= start)):
        yield IdRange(start, stop)
        start = stop
    yield IdRange(start)
