"""The process in which queries run, one at a time, so that any of them can be stopped.

It runs as a script, and imports nothing of the site, so as to start in a moment.
"""

import csv
import io
import json
import os
import pickle
import queue
import re
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypedDict

import pyoxigraph as ox

from publisher.rdf.notation import prefixes
from publisher.rdf.syntaxes import serialise

ROWS = 1000
"""How many rows the page shows."""


class Order(TypedDict):
    query: str
    prologue: str  # What an outside store must be told of the prefixes.
    format: str
    graph: bool  # Whether the result is triples.
    base_uri: str
    store: str  # The embedded store's folder, or the outside store's address.
    outside: bool
    seconds: int
    memory: int
    size: int


class Stopped(Exception):
    """Its arguments are the reason, as a word that the site knows, and any detail."""


class _Bounded(io.BytesIO):
    def __init__(self, size: int) -> None:
        super().__init__()
        self._size = size

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._size:
            raise Stopped("size", "")
        return super().write(data)


_opened: dict[str, ox.Store] = {}


def answer(order: Order) -> tuple[str, bytes]:
    """Either "ok" and the result, or why there is none and any detail."""
    try:
        store = None if order["outside"] else _open(order["store"])
        _confine(order)
        if store is None or re.search("service", order["query"], re.IGNORECASE):
            _rehearse(order)
        return "ok", _written(_ask_outside(order) if store is None else _run(store, order), order)
    except Stopped as stopped:
        return stopped.args[0], stopped.args[1].encode()
    except MemoryError:
        return "memory", b""
    except SyntaxError as error:
        return "syntax", str(error).encode()
    except (OSError, RuntimeError, ValueError) as error:
        damaged = isinstance(error, OSError) or "Corruption" in str(error)
        return "damaged" if damaged else "failed", str(error).encode()


def _open(path: str) -> ox.Store:
    if path not in _opened:
        _opened.clear()
        try:
            _opened[path] = ox.Store.read_only(path)
        except (OSError, RuntimeError) as error:
            raise Stopped("damaged", str(error)) from error
    return _opened[path]


def _confine(order: Order) -> None:
    if sys.platform != "win32":
        import resource

        signal.alarm(order["seconds"] + 2)  # The site stops it sooner, unless the site has died.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        _, most = resource.getrlimit(resource.RLIMIT_DATA)
        if most == resource.RLIM_INFINITY or order["memory"] < most:
            resource.setrlimit(resource.RLIMIT_DATA, (order["memory"], most))


def _run(store: ox.Store, order: Order) -> Any:
    base = order["base_uri"]
    return store.query(order["query"], base_iri=base, prefixes=prefixes(base))


def _rehearse(order: Order) -> None:
    """Misspelt, the word breaks a query only where the parser would take it as the keyword."""
    misspelt = order.copy()
    misspelt["query"] = re.sub("(?i)(?<=ser)v(?=ice)", "q", order["query"])
    _run(ox.Store(), misspelt)


def _ask_outside(order: Order) -> Any:
    import httpx

    wanted = ox.RdfFormat.TURTLE if order["graph"] else ox.QueryResultsFormat.JSON
    body = _Bounded(order["size"])
    try:
        with httpx.stream(
            "POST",
            order["store"],
            data={"query": order["prologue"] + order["query"]},
            headers={"Accept": wanted.media_type},
            timeout=None,
        ) as response:
            for chunk in response.iter_bytes():
                body.write(chunk)
        if response.status_code != 200:
            said = body.getvalue()[:500].decode(errors="replace")
            raise Stopped("outside", f"status {response.status_code}: {said}")
        # Virtuoso answers 200 with part of a result, and says so only in these headers.
        if "X-SQL-State" in response.headers or "X-SPARQL-MaxRows" in response.headers:
            raise Stopped("partial", "")
        if order["graph"]:
            quads = ox.parse(body.getvalue(), ox.RdfFormat.TURTLE, base_iri=order["base_uri"])
            return [quad.triple for quad in quads]
        return ox.parse_query_results(body.getvalue(), ox.QueryResultsFormat.JSON)
    except (httpx.HTTPError, httpx.InvalidURL, SyntaxError) as error:
        raise Stopped("outside", str(error)) from error


def _written(result: Any, order: Order) -> bytes:
    out, format = _Bounded(order["size"]), order["format"]
    if format == "table":
        out.write(json.dumps(_table(result)).encode())
    elif format == "spreadsheet":
        _spreadsheet(result, out)
    elif not order["graph"]:
        result.serialize(out, ox.QueryResultsFormat.from_extension(format))
    elif format == "rdf":
        triples = list(_counted(result, order["size"]))
        out.write(serialise(triples, format, order["base_uri"]))
    else:
        known = prefixes(order["base_uri"]) if format == "ttl" else None
        ox.serialize(result, out, ox.RdfFormat.from_extension(format), prefixes=known)
    return out.getvalue()


def _counted(triples: Iterable[ox.Triple], size: int) -> Iterator[ox.Triple]:
    """RDF/XML is made in memory, so stop once the objects alone are too long."""
    for triple in triples:
        if (size := size - len(str(triple.object))) < 0:
            raise Stopped("size", "")
        yield triple


def _columns(result: Any) -> list[str]:
    if isinstance(result, ox.QuerySolutions):
        return [variable.value for variable in result.variables]
    return ["subject", "predicate", "object"]


def _text(term: Any) -> str:
    return term.value if isinstance(term, ox.NamedNode | ox.Literal) else str(term or "")


def _table(result: Any) -> dict[str, Any]:
    if isinstance(result, ox.QueryBoolean):
        return {"boolean": bool(result)}
    columns = _columns(result)
    rows = [
        [(_text(t), isinstance(t, ox.NamedNode), getattr(t, "language", None)) for t in row]
        for row in islice(result, ROWS + 1)
    ]
    return {"columns": columns, "rows": rows[:ROWS], "more": len(rows) > ROWS}


def _spreadsheet(result: Any, out: _Bounded) -> None:
    """CSV that a spreadsheet opens as UTF-8, and in which it takes no text for a formula."""
    formula = re.compile(r"(?!-[\d.]+\Z)\s*[=+@-]|[\t\r]")
    text = io.TextIOWrapper(out, "utf-8-sig", newline="")
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(_columns(result))
    for row in result:
        writer.writerow(f"'{cell}" if formula.match(cell) else cell for cell in map(_text, row))
    text.detach()


def _listen(orders: queue.SimpleQueue[Order]) -> None:
    try:
        while True:
            orders.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _work() -> None:
    orders: queue.SimpleQueue[Order] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[orders], daemon=True).start()
    if sys.platform != "win32":
        os.nice(5)
    while True:
        try:
            reply = answer(orders.get(timeout=10))
        except queue.Empty:
            if not all(map(os.path.exists, _opened)):
                _opened.clear()  # A removed store takes up room for as long as it is open.
            continue
        if sys.platform != "win32":
            signal.alarm(0)
        pickle.dump(reply, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    try:
        _work()
    finally:
        os._exit(1)
