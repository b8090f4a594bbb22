"""The graph that the mappings make of a catalogue: all of it as a stream, or one resource."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from itertools import islice
from typing import BinaryIO, Literal
from urllib.parse import unquote

from pyoxigraph import RdfFormat, Triple, parse
from sqlalchemy import Connection

from publisher.catalogue.database import Database
from publisher.errors import CatalogueError, UsageError
from publisher.rdf import mappings, r2rml, workers
from publisher.rdf.notation import NTriples, Turtle
from publisher.rdf.query import KINDS, Batch, Query, batches, statements
from publisher.settings import Settings

Vocabulary = Literal["lrm", "schema.org"]
Format = Literal["turtle", "ntriples"]


class Publication:
    """Compiled mappings. Nothing in it changes, so threads may share it."""

    def __init__(self, settings: Settings, vocabulary: Vocabulary = "lrm") -> None:
        base_uri, self._db = settings.base_uri, settings.db
        files = mappings.files(settings, vocabulary)
        self.digest = hashlib.sha256(b"\0".join(files.values())).hexdigest()[:16]
        self._notations = {"turtle": Turtle(base_uri), "ntriples": NTriples(base_uri)}
        self._queries: dict[str | None, list[Query]] = defaultdict(list)
        for path, turtle in files.items():
            for triples_map in r2rml.read(str(path), turtle, base_uri):
                query = Query(triples_map, base_uri)
                self._queries[query.kind].append(query)
        # With no catalogue to try the SQL on yet, a mistake in it is reported when it is run.
        with (
            suppress(CatalogueError),
            closing(Database(settings.db)) as database,
            database.read() as connection,
        ):
            for queries in self._queries.values():
                for query in queries:
                    query.check(connection)

    def dump(
        self,
        connection: Connection,
        out: BinaryIO,
        *,
        format: Format = "turtle",
        shard: tuple[int, int] | None = None,
        jobs: int = 1,
    ) -> int:
        """Write the graph, or part K of N of it. Returns the number of triples."""
        if format not in self._notations:
            raise UsageError(f"The format must be turtle or ntriples, not {format}.")
        part, parts = shard or (1, 1)
        if not 1 <= part <= parts:
            raise UsageError(f"There is no shard {part}/{parts}: K/N needs K from 1 to N.")
        out.write(self._notations[format].header.encode())
        total = 0
        chosen = list(islice(self._batches(connection, parts), part - 1, None, parts))
        write = partial(self._write, format)
        with closing(workers.written(connection, self._db, write, chosen, jobs)) as written:
            for text, count in written:
                out.write(text)
                total += count
        return total

    def describe(self, connection: Connection, path: str) -> list[Triple]:
        """The triples of the dump whose subject is this resource or a fragment of it."""
        notation = self._notations["ntriples"]
        kind, _, name = path.partition("/")
        if kind in KINDS:
            queries, name = self._queries.get(kind, []), unquote(name)
        else:
            others = self._queries.get(None, [])
            queries = [query for query in others if path.startswith(query.head.split("#")[0])]
        if not name.isprintable():
            return []
        text, _ = notation.write(statements(connection, queries, (name,), notation))
        starts = tuple(f"<{notation.base_uri}{path}{end}" for end in ">#")
        lines = "\n".join([line for line in text.split("\n") if line.startswith(starts)])
        return [quad.triple for quad in parse(lines, RdfFormat.N_TRIPLES)]

    def _batches(self, connection: Connection, parts: int) -> Iterator[Batch]:
        yield Batch(None)
        for kind in KINDS:
            if kind in self._queries:
                # Shards take batches in turn, and need several each to come out even.
                yield from batches(connection, kind, 1 if parts == 1 else 8 * parts)

    def _write(self, format: str, connection: Connection, batch: Batch) -> tuple[bytes, int]:
        notation, queries = self._notations[format], self._queries.get(batch.kind, [])
        with _by_index(connection):
            found = statements(connection, queries, batch[1:], notation)
        text, count = notation.write(found)
        return text.encode(), count


@contextmanager
def _by_index(connection: Connection) -> Iterator[None]:
    """Keeps PostgreSQL from reading a whole table to join it to each batch."""
    if connection.dialect.name != "postgresql":
        yield
        return
    savepoint = connection.begin_nested()
    for setting in ("enable_hashjoin", "enable_mergejoin", "enable_seqscan", "jit"):
        connection.exec_driver_sql(f"SET LOCAL {setting} = off")
    yield
    savepoint.rollback()
