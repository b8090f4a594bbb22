"""The process in which queries run, one at a time, so that any of them can be stopped.

It runs as a script, and imports nothing of the site, so as to start in a moment.
"""

import os
import pickle
import queue
import re
import signal
import sys
import threading
from typing import Any, TypedDict

import pyoxigraph as ox

from publisher.rdf.notation import prefixes
from publisher.rdf.results import Bounded, TooLarge, written

GRAPH_FORMS = ("CONSTRUCT", "DESCRIBE")


class Order(TypedDict):
    query: str
    prologue: str  # What an outside store must be told of the prefixes.
    format: str
    form: str
    base_uri: str
    store: str  # The embedded store's folder, or the outside store's address.
    outside: bool
    seconds: int
    memory: int  # In bytes, as is the size.
    size: int


class Stopped(Exception):
    """Its arguments are the reason, as a word that the site knows, and any detail."""


# The store, or the HTTP client of an outside one, by its place.
_opened: dict[str, Any] = {}


def answer(order: Order) -> tuple[str, bytes]:
    """Either "ok" and the result, or why there is none and any detail."""
    try:
        store = _open(order)
        _reply(None)  # The query's time starts here.
        _end_in(order["seconds"] + 2)  # The site stops it sooner, unless the site has died.
        if order["outside"] or re.search("service", order["query"], re.IGNORECASE):
            _rehearse(order)
        if order["outside"]:
            return "ok", _relay(store, order)
        return "ok", _written(_run(store, order), order)
    except Stopped as stopped:
        return stopped.args[0], stopped.args[1].encode()
    except TooLarge:
        return "size", b""
    except MemoryError:
        return "memory", b""
    except SyntaxError as error:
        return "syntax", str(error).encode()
    except (OSError, RuntimeError, ValueError) as error:
        damaged = isinstance(error, OSError) or "Corruption" in str(error)
        return "damaged" if damaged else "failed", str(error).encode()


def _open(order: Order) -> Any:
    place = order["store"]
    if place not in _opened:
        _opened.clear()
        _allow(None)
        if order["outside"]:
            import httpx

            _opened[place] = httpx.Client(timeout=None)
        else:
            try:
                _opened[place] = ox.Store.read_only(place)
            except (OSError, RuntimeError) as error:
                raise Stopped("damaged", str(error)) from error
        _allow(order["memory"])
    return _opened[place]


def _allow(memory: int | None) -> None:
    """On top of what is in use, which grows with the store's size and the machine's cores."""
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        limit = most = resource.getrlimit(resource.RLIMIT_DATA)[1]
        if memory:
            with open("/proc/self/statm") as pages:
                limit = memory + int(pages.read().split()[5]) * resource.getpagesize()
        if most == resource.RLIM_INFINITY or limit <= most:
            resource.setrlimit(resource.RLIMIT_DATA, (limit, most))


def _run(store: ox.Store, order: Order) -> Any:
    base = order["base_uri"]
    return store.query(order["query"], base_iri=base, prefixes=prefixes(base))


def _rehearse(order: Order) -> None:
    """Misspelt, the word breaks a query only where the parser would take it as the keyword."""
    misspelt = order.copy()
    misspelt["query"] = re.sub("(?i)(?<=ser)v(?=ice)", "q", order["query"])
    _run(ox.Store(), misspelt)


def _relay(client: Any, order: Order) -> bytes:
    """Asks in one format and writes the answer anew, so that every store offers the same."""
    import httpx

    graph, body = order["form"] in GRAPH_FORMS, Bounded(order["size"])
    headers = {"Accept": "text/turtle" if graph else "application/sparql-results+json"}
    data = {"query": order["prologue"] + order["query"]}
    try:
        with client.stream("POST", order["store"], data=data, headers=headers) as response:
            for chunk in response.iter_bytes():
                body.write(chunk)
        said = body.getvalue()
        # Virtuoso answers 200 with part of a result, and says so only in these headers.
        partial = "X-SQL-State" in response.headers or "X-SPARQL-MaxRows" in response.headers
        if partial or said.startswith(b"Virtuoso S1T"):
            raise Stopped("partial", "")
        if response.status_code != 200:
            first = said[:500].decode(errors="replace").partition("\n")[0]
            if response.status_code == 400:
                raise Stopped("failed", first)
            raise Stopped("outside", f"status {response.status_code}: {first}")
        if graph:
            quads = ox.parse(said, ox.RdfFormat.TURTLE, base_iri=order["base_uri"])
            return _written((quad.triple for quad in quads), order)
        result: Any = ox.parse_query_results(said, ox.QueryResultsFormat.JSON)
        if order["form"] == "ASK" and isinstance(result, ox.QuerySolutions):
            # Virtuoso says yes with a row, and no with none.
            result = ox.Store().query(f"ASK {{ FILTER({len(list(result))}) }}")
        return _written(result, order)
    except (httpx.HTTPError, httpx.InvalidURL, SyntaxError) as error:
        raise Stopped("outside", str(error)) from error


def _written(result: Any, order: Order) -> bytes:
    return written(result, order["format"], order["base_uri"], order["size"])


def _reply(reply: tuple[str, bytes] | None) -> None:
    pickle.dump(reply, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _listen(orders: queue.SimpleQueue[Order]) -> None:
    try:
        while True:
            orders.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _end_in(seconds: int) -> None:
    if sys.platform != "win32":
        signal.alarm(seconds)


def _work() -> None:
    orders: queue.SimpleQueue[Order] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[orders], daemon=True).start()
    if sys.platform != "win32":
        os.nice(5)
    while True:
        try:
            order = orders.get(timeout=10)
        except queue.Empty:
            if not all(map(os.path.exists, _opened)):
                _opened.clear()  # A removed store takes up room for as long as it is open.
            continue
        _reply(answer(order))
        _end_in(0)


if __name__ == "__main__":
    try:
        _work()
    finally:
        os._exit(1)
