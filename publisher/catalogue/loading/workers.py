"""Describes batches of records in other processes, while this one writes the batch before."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from functools import partial
from typing import TypeVar

from publisher import processes
from publisher.catalogue.loading.rows import Rows, Source, derive
from publisher.records.tables import Tables

T = TypeVar("T")
# Fewer records than this are described sooner than a process starts.
_WORTHWHILE = 1500


class Workers(ExitStack):
    def __init__(self, tables: Tables, jobs: int) -> None:
        super().__init__()
        self._derive, self._jobs = partial(derive, tables=tables), jobs
        self._pool: Executor | None = None

    def start(self, records: int) -> None:
        if self._jobs > 1 and records >= _WORTHWHILE and not self._pool:
            self._pool = self.enter_context(processes.pool(self._jobs, self._derive))

    def derive(self, batches: Iterable[tuple[T, list[Source]]]) -> Iterator[tuple[T, Rows]]:
        """The rows of each batch, in order, each with the value that came with the batch."""
        if not self._pool:
            yield from ((value, self._derive(records)) for value, records in batches)
            return
        ahead: deque[tuple[T, Future[Rows]]] = deque()
        for value, records in batches:
            ahead.append((value, self._pool.submit(processes.perform, records)))
            if len(ahead) > 2 * self._jobs:
                value, future = ahead.popleft()
                yield value, future.result()
        yield from ((value, future.result()) for value, future in ahead)
