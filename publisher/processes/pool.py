"""Runs one task on many items in worker processes, and gives the results in order."""

import gc
import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from publisher.errors import PublisherError
from publisher.processes.lifetime import end_with_parent

Item = TypeVar("Item")
Result = TypeVar("Result")

# How many new objects there may be before Python looks for cycles. Its default is 700.
_COLLECTION_THRESHOLD = 200_000
_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}
# Set in each worker as it starts.
_task: Callable[[Any], Any]


def map_in_order(
    task: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Generator[Result, None, None]:
    """Yield `task(item)` for each item, in order.

    With `jobs` above 1, that many worker processes do the work, so the task, the items and the
    results must be picklable. Each worker is sent `task` once. Items are taken in the caller's
    thread, at most `2 * jobs` ahead of the result that is yielded.

    Closing the generator ends the workers:

        with closing(map_in_order(describe, batches, jobs)) as results:
            for rows in results:
                write(rows)
    """
    if jobs <= 1:
        for item in items:
            yield task(item)
        return
    with _workers(task, jobs) as workers:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(workers.submit(_run_task, item))
            if len(pending) > 2 * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


@contextmanager
def fewer_collections() -> Iterator[None]:
    """Run Python's garbage collector less often within this block, as workers always do.

    A load or a dump makes millions of objects and no cycles, so looking for cycles is time lost.
    """
    thresholds = gc.get_threshold()
    gc.set_threshold(_COLLECTION_THRESHOLD)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@contextmanager
def _workers(task: Callable[[Any], Any], jobs: int) -> Iterator[ProcessPoolExecutor]:
    """Start `jobs` workers, and end them with the block."""
    workers = ProcessPoolExecutor(
        max_workers=jobs,
        # A fork would inherit the open transaction and the progress bar's thread.
        mp_context=multiprocessing.get_context("spawn"),
        initializer=_prepare_worker,
        initargs=(task,),
    )
    try:
        # A worker inherits the blocked signals, so none finds it half started.
        _block_stop_signals()
        try:
            for _ in range(jobs):
                workers.submit(_do_nothing)  # The pool starts a worker only when it is given work.
        finally:
            _unblock_stop_signals()
        yield workers
    except BrokenProcessPool as error:
        raise PublisherError(
            "A worker process died, so nothing was changed. Try again with --jobs 1."
        ) from error
    finally:
        workers.shutdown(cancel_futures=True)


def _prepare_worker(task: Callable[[Any], Any]) -> None:
    """Keep the task, leave Ctrl-C to the parent, and arrange to end when the parent does."""
    global _task
    _task = task
    gc.set_threshold(_COLLECTION_THRESHOLD)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _unblock_stop_signals()
    parent = multiprocessing.parent_process()
    if parent:
        end_with_parent(parent.join)


def _run_task(item: Any) -> Any:
    return _task(item)


def _do_nothing() -> None:
    pass


def _block_stop_signals() -> None:
    if hasattr(signal, "pthread_sigmask"):  # Windows has none.
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)


def _unblock_stop_signals() -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
