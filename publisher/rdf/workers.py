"""Writes the batches of a dump in other processes, each with a connection of its own."""

from collections import deque
from collections.abc import Callable, Generator
from functools import cache, partial
from itertools import islice

from sqlalchemy import Connection

from publisher import processes
from publisher.catalogue.database import Database
from publisher.rdf.query import Batch

Written = tuple[bytes, int]
Write = Callable[[Connection, Batch], Written]

# Fewer batches than this are written sooner than processes start.
_WORTHWHILE = 40


def written(
    connection: Connection, db: str, write: Write, batches: list[Batch], jobs: int
) -> Generator[Written, None, None]:
    """Each batch in order, as it is in the state of the catalogue that `connection` sees."""
    done = 0
    if jobs > 1 and len(batches) >= _WORTHWHILE:
        state = _state(connection)
        with processes.pool(jobs, partial(_write_batch, write, db, state)) as pool:
            tasks = (pool.submit(processes.perform, batch) for batch in batches)
            ahead = deque(islice(tasks, 2 * jobs))
            while ahead and (result := ahead.popleft().result()):
                ahead.extend(islice(tasks, 1))
                done += 1
                yield result
    # After a load, only this connection still sees the catalogue that the dump began with.
    for batch in batches[done:]:
        yield write(connection, batch)


def _write_batch(write: Write, db: str, state: str | None, batch: Batch) -> Written | None:
    with _database(db).read() as connection:
        return write(connection, batch) if _state(connection) == state else None


_database = cache(Database)


def _state(connection: Connection) -> str | None:
    return connection.exec_driver_sql("SELECT token FROM load ORDER BY id DESC LIMIT 1").scalar()
