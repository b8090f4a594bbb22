"""The graph that the mappings make of a catalogue: all of it as a stream, or one resource."""

import hashlib
from contextlib import closing, suppress
from typing import BinaryIO, Literal
from urllib.parse import unquote

from pyoxigraph import RdfFormat, Triple, parse
from sqlalchemy import Connection

from publisher import processes
from publisher.catalogue.storage.database import Database
from publisher.errors import CatalogueError, UsageError
from publisher.rdf import mappings, r2rml
from publisher.rdf.dump import Dump
from publisher.rdf.notation import Notation, NTriples, Turtle
from publisher.rdf.query import ID_COLUMNS, Query, run_all
from publisher.settings import Settings

Vocabulary = Literal["lrm", "schema.org"]
Format = Literal["turtle", "ntriples"]


class Publication:
    """The mappings of one vocabulary, ready to run. Nothing changes, so threads may share it."""

    def __init__(
        self, settings: Settings, vocabulary: Vocabulary = "lrm", *, check_sql: bool = True
    ) -> None:
        """Read the mappings. Without `check_sql`, a mistake in a query shows only when it runs."""
        base_uri = settings.base_uri
        files = mappings.files(settings, vocabulary)
        self.digest = hashlib.sha256(b"\0".join(files.values())).hexdigest()[:16]
        """Changes whenever the mappings do, or a setting that the graph depends on."""
        self._db = settings.db
        self._notations: dict[Format, Notation] = {
            "turtle": Turtle(base_uri),
            "ntriples": NTriples(base_uri),
        }
        self._queries: dict[str | None, list[Query]] = {}
        for path, turtle in files.items():
            for triples_map in r2rml.read(str(path), turtle, base_uri):
                query = Query(triples_map, base_uri)
                self._queries.setdefault(query.kind, []).append(query)
        if check_sql:
            self._check_sql()

    def dump(
        self,
        connection: Connection,
        out: BinaryIO,
        *,
        format: Format = "turtle",
        shard: tuple[int, int] | None = None,
        jobs: int = 1,
    ) -> int:
        """Write the graph, or with `shard` its part K of N, and return the number of triples."""
        if format not in self._notations:
            raise UsageError(f"The format must be turtle or ntriples, not {format}.")
        part, part_count = shard or (1, 1)
        if not 1 <= part <= part_count:
            raise UsageError(f"There is no shard {part}/{part_count}: K/N needs K from 1 to N.")
        dump = Dump(db=self._db, queries=self._queries, notation=self._notations[format])
        out.write(dump.notation.header.encode())
        batches = dump.batches(connection, part, part_count)
        triple_count = 0
        with (
            processes.fewer_collections(),
            closing(dump.write_all(connection, batches, jobs)) as written_batches,
        ):
            for written in written_batches:
                out.write(written.text)
                triple_count += written.triple_count
        return triple_count

    def describe(self, connection: Connection, path: str) -> list[Triple]:
        """Return the triples of the dump whose subject is this resource, or a fragment of it.

        The path is what follows the base URI, such as work/B1, role/730 or dataset.
        """
        kind, _, id_ = path.partition("/")
        if kind in ID_COLUMNS:
            queries = self._queries.get(kind, [])
            id_ = unquote(id_)
        else:
            queries = [query for query in self._queries.get(None, []) if query.may_describe(path)]
        if not id_.isprintable():
            return []
        notation = self._notations["ntriples"]
        statements = run_all(connection, queries, id_, notation)
        iri = notation.base_uri + path
        blocks = []
        for subject in statements.subjects():
            if subject.startswith((f"<{iri}>", f"<{iri}#")):
                blocks.append(notation.block(subject, statements.about(subject)))
        return [quad.triple for quad in parse("".join(blocks), RdfFormat.N_TRIPLES)]

    def _check_sql(self) -> None:
        """Try every query on the database, unless there is no catalogue to try it on yet."""
        with (
            suppress(CatalogueError),
            closing(Database(self._db)) as database,
            database.read() as connection,
        ):
            for queries in self._queries.values():
                for query in queries:
                    query.check(connection)
