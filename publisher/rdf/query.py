"""Runs a triples map as a SQL query, for one resource or for a range of them."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Column, Connection
from sqlalchemy.exc import DBAPIError

from publisher.catalogue import schema
from publisher.catalogue.storage.failures import error_code
from publisher.errors import MappingError
from publisher.rdf.notation import Notation, Statements
from publisher.rdf.terms import generate
from publisher.rdf.triples_maps import TriplesMap

# The first segment of a resource's path, with the column that lists the second. A dump follows
# this order.
ID_COLUMNS: dict[str, Column[Any]] = {
    "role": schema.role.c.code,
    "link": schema.link_tag.c.tag,
    **{kind.value: schema.metadata.tables[kind].c.id for kind in schema.Kind},
}
# How the codes begin that blame the SQL rather than the database. Those of PostgreSQL stand for:
# not supported, too many rows, bad data, a write while reading, and bad syntax or names.
_SQL_MISTAKES = ("SQLITE_ERROR", "0A", "21", "22", "25", "42")


class IdRange(NamedTuple):
    """The IDs from `start` up to `stop`, which is not among them. By default, every ID."""

    start: str = ""
    stop: str = "\U0010ffff"


class Query:
    """A triples map, made ready to run."""

    def __init__(self, triples_map: TriplesMap, base_uri: str) -> None:
        self._map = triples_map
        self._terms = list(dict.fromkeys(triples_map.terms))
        self._columns: list[str] = []
        for term in self._terms:
            self._columns += [name for name in term.columns if name not in self._columns]
        self._subject_prefix = triples_map.subject.prefix.removeprefix(base_uri)
        self.kind = self._subject_kind()
        """The key in ID_COLUMNS of what it describes, or None for any other subject."""

    def may_describe(self, path: str) -> bool:
        """Return whether a subject of this query could be this path, or a fragment of it."""
        without_fragment, _, _ = self._subject_prefix.partition("#")
        return path.startswith(without_fragment)

    def sql(self, dialect: str, one: bool = False) -> str:
        """Return the SQL. Its parameters are an ID if `one`, or else the two ends of a range.

        A query of no kind has no parameters, and always gives all its rows.
        """
        source, parameter = self._map.sql, "?"
        if dialect == "postgresql":
            source, parameter = source.replace("%", "%%"), "%s"
        subject_columns = [_qualified(name) for name in self._map.subject.columns]
        conditions = []
        if self.kind:
            id_column = subject_columns.pop(0)
            if one:
                conditions += [f"{id_column} = {parameter}"]
            else:
                conditions += [f"{id_column} >= {parameter}", f"{id_column} < {parameter}"]
        conditions += [f"{column} IS NOT NULL" for column in subject_columns]
        where = f" WHERE {' AND '.join(conditions)}" if conditions else ""
        selected = ", ".join(_qualified(name) for name in self._columns) or "1"
        return f"SELECT {selected} FROM (\n{source}\n) AS logical{where}"

    def check(self, connection: Connection) -> None:
        """Have the database find any mistake in the SQL, without reading a row."""
        self._fetch(connection, self.sql(connection.dialect.name, one=True) + " LIMIT 0", ("",))

    def run(
        self, connection: Connection, ids: str | IdRange, notation: Notation, into: Statements
    ) -> None:
        """Add to `into` the triples of the resource with this ID, or of those in this range."""
        sql = self.sql(connection.dialect.name, one=isinstance(ids, str))
        parameters = (ids,) if isinstance(ids, str) else (ids.start, ids.stop)
        rows = self._fetch(connection, sql, parameters)
        if not rows:
            return
        # Not strict: a map that has only constants names no column, but its SQL selects 1.
        columns = dict(zip(self._columns, zip(*rows, strict=True), strict=False))
        try:
            terms = {term: generate(term, columns, len(rows), notation) for term in self._terms}
        except ValueError as error:
            raise self._mistake(str(error)) from error
        subjects = terms[self._map.subject]
        if not self.kind:
            self._refuse_resources(subjects, notation)
        for predicate, object_ in self._map.properties:
            into.add(subjects, terms[predicate], terms[object_])

    def _subject_kind(self) -> str | None:
        """Return "work" for the subject "work/{id}" or "work/{id}#part", and so on."""
        kind, slash, before_id = self._subject_prefix.partition("/")
        if not slash or kind not in ID_COLUMNS:
            return None
        subject = self._map.subject
        path_ends_at_id = subject.ends_at_first_column or subject.has_fragment_after_first_column
        if before_id or not path_ends_at_id:
            raise self._mistake(
                f'its subject must be the template "{kind}/{{COLUMN}}", or a fragment of that.'
            )
        return kind

    def _refuse_resources(self, subjects: Iterable[str | None], notation: Notation) -> None:
        """Refuse a subject that is one of the site's resources, in a query of no kind.

        The resource's own documents would lack these triples, and so would differ from the dump.
        """
        starts = (*(f"<{notation.root}{kind}/" for kind in ID_COLUMNS), "role:", "link:")
        for subject in subjects:
            if subject and subject.startswith(starts):
                raise self._mistake(
                    f'the subject {subject} needs a template such as "work/{{COLUMN}}".'
                )

    def _fetch(self, connection: Connection, sql: str, ids: tuple[str, ...]) -> Sequence[Any]:
        try:
            with connection.exec_driver_sql(sql, ids if self.kind else ()) as result:
                assert result.cursor
                return result.cursor.fetchall()  # The driver's tuples cost less than Rows.
        except (DBAPIError, connection.dialect.loaded_dbapi.Error) as error:
            cause = getattr(error, "orig", error)
            if not _is_mistake_in_sql(cause):
                raise
            first_line = str(cause).splitlines()[0].replace("logical.", "").rstrip(".")
            raise self._mistake(f"its SQL fails: {first_line}.") from error

    def _mistake(self, cause: str) -> MappingError:
        return MappingError(f"{self._map.where}: {cause}")


def run_all(
    connection: Connection, queries: Iterable[Query], ids: str | IdRange, notation: Notation
) -> Statements:
    """Return the triples that these queries give for an ID, or for a range of IDs."""
    statements = Statements()
    for query in queries:
        query.run(connection, ids, notation, into=statements)
    return statements


def _is_mistake_in_sql(error: BaseException) -> bool:
    """Return whether a driver's error is the fault of the mapping, and not of the database."""
    return error_code(error).startswith(_SQL_MISTAKES) or type(error).__name__ == "ProgrammingError"


def _qualified(column: str) -> str:
    escaped = column.replace('"', '""')
    return f'logical."{escaped}"'
