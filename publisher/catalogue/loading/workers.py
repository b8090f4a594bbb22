"""Describes batches of records in other processes, while this one writes the batch before."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from publisher.catalogue.loading.rows import Rows, Source, derive
from publisher.errors import PublisherError
from publisher.records.tables import Tables

T = TypeVar("T")
# Fewer records than this are described sooner than a process starts.
_WORTHWHILE = 1500
_tables: Tables


class Workers:
    def __init__(self, tables: Tables, jobs: int) -> None:
        self._tables, self._jobs = tables, jobs
        self._pool: ProcessPoolExecutor | None = None

    def start(self, records: int) -> None:
        if self._jobs > 1 and records >= _WORTHWHILE and not self._pool:
            # A fork would inherit the open transaction and the progress bar's thread.
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(self._jobs, context, _prepare, (self._tables,))
            for _ in range(self._jobs):
                self._pool.submit(_derive, [])

    def derive(self, batches: Iterable[tuple[T, list[Source]]]) -> Iterator[tuple[T, Rows]]:
        """The rows of each batch, in order, each with the value that came with the batch."""
        if not self._pool:
            yield from ((value, derive(records, self._tables)) for value, records in batches)
            return
        ahead: deque[tuple[T, Future[Rows]]] = deque()
        try:
            for value, records in batches:
                ahead.append((value, self._pool.submit(_derive, records)))
                if len(ahead) > 2 * self._jobs:
                    value, future = ahead.popleft()
                    yield value, future.result()
            yield from ((value, future.result()) for value, future in ahead)
        except BrokenProcessPool as error:
            raise PublisherError(
                "A worker process died, so nothing was changed. Try again with --jobs 1."
            ) from error

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def _prepare(tables: Tables) -> None:
    global _tables
    _tables = tables
    gc.set_threshold(200_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _derive(records: list[Source]) -> Rows:
    return derive(records, _tables)
