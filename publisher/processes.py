"""Worker processes that start cleanly, and never outlive the process that started them."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any

from publisher.errors import PublisherError

# The work makes millions of tuples and no cycles, so looking for cycles is time lost.
RARE_COLLECTIONS = 200_000
_STOPS = {signal.SIGINT, signal.SIGTERM}
_task: Callable[..., Any]


@contextmanager
def pool(jobs: int, task: Callable[..., Any]) -> Iterator[ProcessPoolExecutor]:
    """Each worker is sent `task` once. Submit `perform`, with the arguments to call it with."""
    # A fork would inherit the open transaction and the progress bar's thread.
    workers = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _prepare, (task,))
    try:
        # A worker inherits the mask, so no signal finds it half started.
        _mask("SIG_BLOCK")
        try:
            for _ in range(jobs):
                workers.submit(int)
        finally:
            _mask("SIG_UNBLOCK")
        yield workers
    except BrokenProcessPool as error:
        raise PublisherError(
            "A worker process died, so nothing was changed. Try again with --jobs 1."
        ) from error
    finally:
        workers.shutdown(cancel_futures=True)


def perform(*arguments: Any) -> Any:
    return _task(*arguments)


def _mask(how: str) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(getattr(signal, how), _STOPS)


def _prepare(task: Callable[..., Any]) -> None:
    global _task
    _task = task
    gc.set_threshold(RARE_COLLECTIONS)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _mask("SIG_UNBLOCK")
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
