"""Writes the batches of a dump in other processes, each with a connection of its own."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import cache
from itertools import islice

from sqlalchemy import Connection

from publisher.catalogue.database import Database
from publisher.errors import PublisherError
from publisher.rdf.query import Batch

Written = tuple[bytes, int]
Write = Callable[[Connection, Batch], Written]

# Fewer batches than this are written sooner than processes start.
_WORTHWHILE = 40
_write: Write


def written(
    connection: Connection, db: str, write: Write, batches: list[Batch], jobs: int
) -> Generator[Written, None, None]:
    """Each batch in order, as it is in the state of the catalogue that `connection` sees."""
    done = 0
    if jobs > 1 and len(batches) >= _WORTHWHILE:
        state = _state(connection)
        with _pool(jobs, write) as pool:
            tasks = (pool.submit(_write_batch, db, state, batch) for batch in batches)
            ahead = deque(islice(tasks, 2 * jobs))
            while ahead and (result := ahead.popleft().result()):
                ahead.extend(islice(tasks, 1))
                done += 1
                yield result
    # After a load, only this connection still sees the catalogue that the dump began with.
    for batch in batches[done:]:
        yield write(connection, batch)


@contextmanager
def _pool(jobs: int, write: Write) -> Iterator[ProcessPoolExecutor]:
    # A fork would inherit the open transaction.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _prepare, (write,))
    try:
        yield pool
    except BrokenProcessPool as error:
        raise PublisherError("A worker process died. Try again with --jobs 1.") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare(write: Write) -> None:
    global _write
    _write = write
    gc.set_threshold(200_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _write_batch(db: str, state: str | None, batch: Batch) -> Written | None:
    with _database(db).read() as connection:
        return _write(connection, batch) if _state(connection) == state else None


_database = cache(Database)


def _state(connection: Connection) -> str | None:
    return connection.exec_driver_sql("SELECT token FROM load ORDER BY id DESC LIMIT 1").scalar()
