"""A triples map as a SQL query, for a range of the resources that it describes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from publisher.errors import MappingError
from publisher.rdf.notation import NTriples, Statements
from publisher.rdf.r2rml import TriplesMap
from publisher.rdf.terms import generate

# The first segment of a resource's path, with the table and column that list the second.
KINDS = {
    "role": ("role", "code"),
    "link": ("link_tag", "tag"),
    **{
        kind: (kind, "id")
        for kind in ("work", "expression", "manifestation", "item", "agent", "concept")
    },
}
_LAST = "\U0010ffff"
_BATCH = 1000


class Batch(NamedTuple):
    """The resources of a kind from one ID up to another. Kind None is all other subjects."""

    kind: str | None
    start: str = ""
    stop: str = _LAST


class Query:
    def __init__(self, triples_map: TriplesMap, base_uri: str) -> None:
        self.map = triples_map
        self.terms = list(dict.fromkeys(triples_map.terms))
        self.columns = list(dict.fromkeys(name for term in self.terms for name in term.columns))
        subject = triples_map.subject
        self.head = subject.texts[0].removeprefix(base_uri)
        kind, slash, rest = self.head.partition("/")
        self.kind = kind if slash and kind in KINDS else None
        keyed = subject.texts[1:] == ("",) or "".join(subject.texts[1:2]).startswith("#")
        if self.kind and (rest or not keyed):
            raise self.mistake(
                f'its subject must be the template "{kind}/{{COLUMN}}", or a fragment of that.'
            )

    def sql(self, dialect: str, one: bool = False) -> str:
        """Takes an ID if it is for one resource, else the two ends of a batch."""
        source, mark = self.map.sql, "?"
        if dialect == "postgresql":
            source, mark = source.replace("%", "%%"), "%s"
        names = [_quoted(name) for name in self.map.subject.columns]
        conditions = [f"{name} IS NOT NULL" for name in names]
        if self.kind:
            key = names[0]
            conditions[0] = f"{key} = {mark}" if one else f"{key} >= {mark} AND {key} < {mark}"
        where = f" WHERE {' AND '.join(conditions)}" if conditions else ""
        selected = ", ".join(map(_quoted, self.columns)) or "1"
        return f"SELECT {selected} FROM (\n{source}\n) AS logical{where}"

    def check(self, connection: Connection) -> None:
        """Have the database find any mistake in the SQL, without reading a row."""
        self._fetch(connection, self.sql(connection.dialect.name, one=True) + " LIMIT 0", ("",))

    def run(
        self, connection: Connection, ids: tuple[str, ...], notation: NTriples, into: Statements
    ) -> None:
        rows = self._fetch(connection, self.sql(connection.dialect.name, one=len(ids) == 1), ids)
        if not rows:
            return
        columns = dict(zip(self.columns, zip(*rows, strict=True), strict=False))
        try:
            terms = {term: generate(term, columns, len(rows), notation) for term in self.terms}
        except ValueError as error:
            raise self.mistake(str(error)) from error
        subjects = terms[self.map.subject]
        if not self.kind:
            self._refuse_resources(subjects, notation)
        for predicate, value in self.map.properties:
            predicates, values = terms[predicate], terms[value]
            pairs = zip(subjects, values, strict=True)
            if predicate.columns:
                for name, pair in compress(zip(predicates, pairs, strict=True), values):
                    if name:
                        into[name].append(pair)
            else:
                into[predicates[0]] += compress(pairs, values)

    def mistake(self, cause: str) -> MappingError:
        return MappingError(f"{self.map.where}: {cause}")

    def _refuse_resources(self, subjects: Iterable[str], notation: NTriples) -> None:
        """A resource's page would not find these triples, and so would differ from the dump."""
        starts = (*(f"<{notation.root}{kind}/" for kind in KINDS), "role:", "link:")
        if stray := next((subject for subject in subjects if subject.startswith(starts)), None):
            raise self.mistake(f'the subject {stray} needs a template such as "work/{{COLUMN}}".')

    def _fetch(self, connection: Connection, sql: str, ids: tuple[str, ...]) -> Sequence[Any]:
        try:
            with connection.exec_driver_sql(sql, ids if self.kind else ()) as result:
                assert result.cursor
                return result.cursor.fetchall()  # The driver's tuples cost less than Rows.
        except (DBAPIError, connection.dialect.loaded_dbapi.Error) as error:
            cause = getattr(error, "orig", error)
            code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None)
            # These are faults of the SQL; the others are faults of the database.
            mistaken = (code or "").startswith(("SQLITE_ERROR", "0A", "21", "22", "25", "42"))
            if not mistaken and type(cause).__name__ != "ProgrammingError":
                raise
            words = str(cause).splitlines()[0].replace("logical.", "").rstrip(".")
            raise self.mistake(f"its SQL fails: {words}.") from error


def statements(
    connection: Connection, queries: Iterable[Query], ids: tuple[str, ...], notation: NTriples
) -> Statements:
    found: Statements = defaultdict(list)
    for query in queries:
        query.run(connection, ids, notation, found)
    return found


def batches(connection: Connection, kind: str, at_least: int) -> Iterator[Batch]:
    """Ranges that cover every ID, each with a bounded number of resources."""
    table, key = KINDS[kind]
    total = connection.exec_driver_sql(f"SELECT COUNT(*) FROM {table}").scalar_one()
    size = max(1, min(_BATCH, total // at_least))
    mark = "%s" if connection.dialect.name == "postgresql" else "?"
    step = f"SELECT {key} FROM {table} WHERE {key} >= {mark} ORDER BY {key} LIMIT 1 OFFSET {size}"
    start = ""
    while stop := connection.exec_driver_sql(step, (start,)).scalar():
        yield Batch(kind, start, stop)
        start = stop
    yield Batch(kind, start)


def _quoted(column: str) -> str:
    return 'logical."{}"'.format(column.replace('"', '""'))
