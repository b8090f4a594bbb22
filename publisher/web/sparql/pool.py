"""Keeps workers ready, shares them fairly, and kills any whose query goes on too long."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from pathlib import Path

from publisher.processes.child import Child
from publisher.rdf.sparql.messages import STARTED, Job, Outcome, Reply

# How many queries may run at once in each site process, and how many of those may be slow. As only
# some may be slow, a quick query soon has its turn.
RUNNING = 8
SLOW = 4
_SLOW_AFTER_SECONDS = 1.0
_MAX_QUEUE_SECONDS = 5.0
_MAX_START_SECONDS = 30.0
_WORKER_SCRIPT = Path(__file__).with_name("worker.py")
_BUSY = Reply(Outcome.BUSY)


class Pool:
    """The SPARQL workers of one site process. They are started as they are needed."""

    def __init__(self) -> None:
        self._running = ThreadPoolExecutor(RUNNING)  # Unlike a semaphore, it serves in turn.
        self._slow = threading.Semaphore(SLOW)
        self._idle: list[Child] = []
        self._workers: set[Child] = set()
        self._lock = threading.RLock()
        self._closed = False

    def run(self, job: Job) -> Reply:
        """Wait for a turn, have a worker run the query, and return how it ended."""
        turn = self._running.submit(self._run, job)
        wait([turn], _MAX_QUEUE_SECONDS)
        was_still_queued = turn.cancel()
        return _BUSY if was_still_queued else turn.result()

    def close(self) -> None:
        """Kill every worker. The queries that they were running are answered as busy."""
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.kill()
            while self._idle:
                self._idle.pop().close()

    def _run(self, job: Job) -> Reply:
        with self._lock:
            if self._closed:
                return _BUSY
            was_idle = bool(self._idle)
            worker = self._idle.pop() if was_idle else Child(_WORKER_SCRIPT)
            self._workers.add(worker)
        exchange = _Exchange(worker, job)
        exchange.start()
        exchange.began.wait(_MAX_START_SECONDS)
        exchange.join(_SLOW_AFTER_SECONDS)
        if exchange.reply and exchange.reply.outcome in (Outcome.OK, Outcome.BAD_SYNTAX):
            self._idle.append(worker)
            return exchange.reply

        # Even if it ends well, a worker that has worked hard keeps hold of its memory.
        with ExitStack() as cleanup:
            cleanup.callback(self._retire, worker, exchange)
            if exchange.is_alive():
                if not self._slow.acquire(blocking=False):
                    return _BUSY
                cleanup.callback(self._slow.release)
                exchange.join(job.max_seconds - _SLOW_AFTER_SECONDS)
            if exchange.is_alive():
                return Reply(Outcome.TOO_SLOW)
            if exchange.reply:
                return exchange.reply
        # The worker has died without a reply.
        if self._closed:
            return _BUSY
        if was_idle and not exchange.accepted:  # It had died before this query came.
            return self._run(job)
        return _cause_of_death(worker)

    def _retire(self, worker: Child, exchange: threading.Thread) -> None:
        worker.kill()
        exchange.join()
        with self._lock:
            self._workers.discard(worker)
        worker.close()


def _cause_of_death(worker: Child) -> Reply:
    # Oxigraph aborts when it is refused memory, and overflows its stack on deep nesting.
    crashed = worker.status in (-signal.SIGABRT, -signal.SIGSEGV)
    outcome = Outcome.OUT_OF_MEMORY if crashed else Outcome.WORKER_DIED
    return Reply(outcome, detail=f"status {worker.status}")


class _Exchange(threading.Thread):
    """Sends a worker one job, and waits for its reply.

    Not every system can wait on a pipe for a limited time, but each can wait on a thread.
    """

    def __init__(self, worker: Child, job: Job) -> None:
        super().__init__(daemon=True)
        self._worker = worker
        self._job = job
        self.began = threading.Event()
        """Set once the query has started, or it is known that it will not."""
        self.accepted = False
        """Whether the worker was alive to receive the job."""
        self.reply: Reply | None = None

    def run(self) -> None:
        self._worker.send(self._job)
        message = self._worker.receive()
        self.accepted = message is not None
        self.began.set()
        self.reply = self._worker.receive() if message == STARTED else message
