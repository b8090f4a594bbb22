"""The process in which queries run, one at a time, so that any of them can be stopped.

It runs as a script, and imports nothing of the site, so as to start in a moment.
"""

import os
import queue
import re
import signal
import sys
from typing import Protocol

import pyoxigraph as ox

from publisher.processes.child import listen_to_parent, lower_priority, send_to_parent
from publisher.rdf.notation import prefixes
from publisher.rdf.sparql.messages import STARTED, Job, Outcome, QueryFailed, Reply
from publisher.rdf.sparql.results import Result, write_result

_NICENESS = 5
_IDLE_SECONDS = 10
# The site stops a query at its limit. If the site has died, the worker ends this much later.
_GRACE_SECONDS = 2


class _Store(Protocol):
    def answer(self, job: Job) -> bytes: ...


class _EmbeddedStore:
    def __init__(self, folder: str) -> None:
        try:
            self._store = ox.Store.read_only(folder)
        except (OSError, RuntimeError) as error:
            raise QueryFailed(Outcome.STORE_DAMAGED, str(error)) from error

    def answer(self, job: Job) -> bytes:
        return write_result(_query(self._store, job.query, job.base_uri), job)


class _Worker:
    """Answers the site's jobs, and keeps the last store open for the next one."""

    def __init__(self) -> None:
        self._store: _Store | None = None
        self._location = ""

    def work(self) -> None:
        """Answer each job that comes, until the site ends."""
        jobs = listen_to_parent()
        lower_priority(_NICENESS)
        while True:
            try:
                job = jobs.get(timeout=_IDLE_SECONDS)
            except queue.Empty:
                if not os.path.exists(self._location):
                    self._store = None  # A removed store takes up room for as long as it is open.
                continue
            send_to_parent(self._reply(job))
            _set_alarm(0)

    def _reply(self, job: Job) -> Reply:
        try:
            store = self._open(job)
            send_to_parent(STARTED)  # The query's time starts here.
            _set_alarm(job.max_seconds + _GRACE_SECONDS)
            if job.outside or re.search("service", job.query, re.IGNORECASE):
                _check_syntax_without_service(job)
            return Reply(Outcome.OK, result=store.answer(job))
        except QueryFailed as failure:
            return failure.reply
        except MemoryError:
            return Reply(Outcome.OUT_OF_MEMORY)
        except SyntaxError as error:
            return Reply(Outcome.BAD_SYNTAX, detail=str(error))
        except (OSError, RuntimeError, ValueError) as error:
            if isinstance(error, OSError) or "Corruption" in str(error):
                return Reply(Outcome.STORE_DAMAGED, detail=str(error))
            return Reply(Outcome.CANNOT_RUN, detail=str(error))

    def _open(self, job: Job) -> _Store:
        """Return the job's store. What opening it takes does not count against the memory limit."""
        if self._store is None or self._location != job.store:
            self._store = None
            _limit_memory(None)
            if job.outside:
                from publisher.rdf.sparql.outside import OutsideStore  # httpx is slow to import.

                self._store = OutsideStore(job.store)
            else:
                self._store = _EmbeddedStore(job.store)
            self._location = job.store
            _limit_memory(job.max_memory)
        return self._store


def _query(store: ox.Store, query: str, base_uri: str) -> Result:
    return store.query(query, base_iri=base_uri, prefixes=prefixes(base_uri))


def _check_syntax_without_service(job: Job) -> None:
    """Raise SyntaxError if the query is not valid, or if Oxigraph finds a SERVICE clause in it.

    The query is tried on an empty store with each "service" spelt "serqice". That does no harm in
    a literal, an IRI or a name, and breaks the query only where the word is the keyword.
    """
    misspelt = re.sub("(?<=ser)v(?=ice)", "q", job.query, flags=re.IGNORECASE)
    _query(ox.Store(), misspelt, job.base_uri)


def _limit_memory(extra_bytes: int | None) -> None:
    """On Linux, let this process take only so much more memory. None lifts the limit.

    What is already in use is not counted: it grows with the store's size and the machine's cores.
    """
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # Oxigraph aborts when it is refused.
        _, hard_limit = resource.getrlimit(resource.RLIMIT_DATA)
        limit = hard_limit
        if extra_bytes:
            with open("/proc/self/statm") as statm:
                _size, _resident, _shared, _text, _library, data_pages, *_ = statm.read().split()
            limit = int(data_pages) * resource.getpagesize() + extra_bytes
        if hard_limit == resource.RLIM_INFINITY or limit <= hard_limit:
            resource.setrlimit(resource.RLIMIT_DATA, (limit, hard_limit))


def _set_alarm(seconds: int) -> None:
    """Have the system end this process after so many seconds. Zero cancels that."""
    if sys.platform != "win32":
        signal.alarm(seconds)


if __name__ == "__main__":
    try:
        _Worker().work()
    finally:
        os._exit(1)
