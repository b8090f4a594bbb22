"""Keeps workers ready, shares them fairly, and kills any whose query goes on too long."""

import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from pathlib import Path

from publisher.web.children import Child
from publisher.web.sparql.worker import Order

# In each site process. As only some may be slow, a quick query soon finds a place.
RUNNING, SLOW = 8, 4
# In seconds.
_QUICK, _QUEUE, _START = 1.0, 5.0, 30.0


class Pool:
    def __init__(self) -> None:
        self._places = ThreadPoolExecutor(RUNNING)  # Unlike a semaphore, it serves in turn.
        self._slow = threading.Semaphore(SLOW)
        self._idle: list[Child] = []
        self._workers: set[Child] = set()
        self._lock = threading.RLock()
        self._closed = False

    def run(self, order: Order) -> tuple[str, bytes]:
        """Either "ok" and the result, or why there is none and any detail."""
        turn = self._places.submit(self._run, order)
        wait([turn], _QUEUE)
        return ("busy", b"") if turn.cancel() else turn.result()

    def _run(self, order: Order) -> tuple[str, bytes]:
        with ExitStack() as held:
            worker, was_idle = self._take()
            if not worker:
                return "busy", b""
            exchange = _Exchange(worker, order)
            exchange.start()
            exchange.begun.wait(_START)
            exchange.join(_QUICK)
            if exchange.reply and exchange.reply[0] in ("ok", "syntax"):
                self._idle.append(worker)
                return exchange.reply
            # Even if it ends well, a worker that has worked hard keeps hold of its memory.
            held.callback(self._retire, worker, exchange)
            if exchange.is_alive():
                if not self._slow.acquire(blocking=False):
                    return "busy", b""
                held.callback(self._slow.release)
                exchange.join(order["seconds"] - _QUICK)
            if exchange.is_alive():
                return "time", b""
            if exchange.reply:
                return exchange.reply
            worker.kill()
            if self._closed:
                return "busy", b""
            if was_idle and not exchange.accepted:  # It had died before this query came.
                return self._run(order)
            # Oxigraph aborts when it is refused memory, and overflows its stack on deep nesting.
            crashed = worker.status in (-signal.SIGABRT, -signal.SIGSEGV)
            return "memory" if crashed else "died", f"status {worker.status}".encode()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.kill()
            while self._idle:
                self._idle.pop().close()

    def _take(self) -> tuple[Child | None, bool]:
        with self._lock:
            if self._closed:
                return None, False
            if self._idle:
                return self._idle.pop(), True
            worker = Child(Path(__file__).with_name("worker.py"))
            self._workers.add(worker)
            return worker, False

    def _retire(self, worker: Child, exchange: threading.Thread) -> None:
        worker.kill()
        exchange.join()
        with self._lock:
            self._workers.discard(worker)
        worker.close()


class _Exchange(threading.Thread):
    """Not every system can wait on a pipe for a limited time, but each can on a thread."""

    def __init__(self, worker: Child, order: Order) -> None:
        super().__init__(daemon=True)
        self._worker, self._order = worker, order
        self.begun = threading.Event()
        self.accepted = False
        self.reply: tuple[str, bytes] | None = None

    def run(self) -> None:
        self._worker.send(self._order)
        with suppress(EOFError, pickle.UnpicklingError):
            while not self.reply:
                self.reply = pickle.load(self._worker.output)
                self.accepted = True
                self.begun.set()
        self.begun.set()
