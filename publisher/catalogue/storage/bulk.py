"""Many rows in one statement, in the way that each database takes them fastest.

These go to the driver itself, for SQLAlchemy would spend longer on each row than the database does.
"""

import csv
import io
import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, Protocol

from sqlalchemy import ColumnElement, Connection, Table, any_, bindparam, column, func, select
from sqlalchemy.dialects.postgresql import ARRAY

Values = tuple[Any, ...]
"""The values of one row, in the order of the column names that come with it."""


class BulkStatements(Protocol):
    """What each database provides. `Store` is the only caller, and documents the calls."""

    def among(self, key: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]: ...

    def insert(self, table: Table, names: Sequence[str], rows: Sequence[Values]) -> None: ...

    def update(
        self, table: Table, names: Sequence[str], rows: Sequence[Mapping[str, Any]]
    ) -> None: ...

    def insert_texts(
        self, table: Table, name: str, texts: Sequence[str], shared: Mapping[str, Any]
    ) -> None: ...


def bulk_statements(connection: Connection) -> BulkStatements:
    """Return the bulk statements of this connection's database."""
    if connection.dialect.name == "sqlite":
        return _Sqlite(connection)
    return _Postgresql(connection)


class _Sqlite:
    # Enough to spread the cost of a call, and few enough for any build's limit on parameters.
    _ROWS_PER_STATEMENT = 50

    def __init__(self, connection: Connection) -> None:
        self._cursor: Any = connection.connection.cursor()

    def among(self, key: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
        listed = func.json_each(json.dumps(list(values)))
        return key.in_(select(column("value")).select_from(listed))

    def insert(self, table: Table, names: Sequence[str], rows: Sequence[Values]) -> None:
        # OR FAIL: any failure ends the whole load, so no statement needs a journal to undo itself.
        opening = f'INSERT OR FAIL INTO "{table.name}" ({_quoted(names)}) VALUES '
        one_row = f"({', '.join(_placeholder(table, name) for name in names)})"
        size = self._ROWS_PER_STATEMENT
        leftovers_start = len(rows) - len(rows) % size
        full_statements = []
        for start in range(0, leftovers_start, size):
            full_statements.append(list(chain.from_iterable(rows[start : start + size])))
        if full_statements:
            self._cursor.executemany(opening + ", ".join([one_row] * size), full_statements)
        self._cursor.executemany(opening + one_row, rows[leftovers_start:])

    def update(self, table: Table, names: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> None:
        assignments = ", ".join(f'"{name}" = :{name}' for name in names)
        self._cursor.executemany(f'UPDATE "{table.name}" SET {assignments} WHERE id = :id', rows)

    def insert_texts(
        self, table: Table, name: str, texts: Sequence[str], shared: Mapping[str, Any]
    ) -> None:
        # Without a WHERE, SQLite would take ON CONFLICT for the condition of a join.
        self._cursor.execute(
            f'INSERT OR FAIL INTO "{table.name}" ({_quoted([*shared, name])}) '
            f"SELECT {'?, ' * len(shared)} value FROM json_each(?) WHERE 1 ON CONFLICT DO NOTHING",
            (*shared.values(), json.dumps(texts)),
        )


class _Postgresql:
    def __init__(self, connection: Connection) -> None:
        self._cursor: Any = connection.connection.cursor()
        self._dialect = connection.dialect
        # A plan that was made while a table was empty would be kept as the table grew.
        self._cursor.connection.prepare_threshold = None

    def among(self, key: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
        return key == any_(bindparam(None, list(values), ARRAY(_without_collation(key))))

    def insert(self, table: Table, names: Sequence[str], rows: Sequence[Values]) -> None:
        text = io.StringIO()
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
        options = "FORMAT csv"
        nullable = [name for name in names if table.c[name].nullable]
        if nullable:
            options += f", FORCE_NULL ({_quoted(nullable)})"
        statement = f'COPY "{table.name}" ({_quoted(names)}) FROM STDIN ({options})'
        with self._cursor.copy(statement) as copy:
            copy.write(text.getvalue())

    def update(self, table: Table, names: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> None:
        given = ["id", *names]
        casts, arrays = [], []
        for name in given:
            casts.append(f"%s::{_without_collation(table.c[name]).compile(self._dialect)}[]")
            arrays.append([row[name] for row in rows])
        assignments = ", ".join(f'"{name}" = given."{name}"' for name in names)
        self._cursor.execute(
            f'UPDATE "{table.name}" SET {assignments} FROM unnest({", ".join(casts)}) '
            f'AS given ({_quoted(given)}) WHERE "{table.name}".id = given.id',
            arrays,
        )

    def insert_texts(
        self, table: Table, name: str, texts: Sequence[str], shared: Mapping[str, Any]
    ) -> None:
        self._cursor.execute(
            f'INSERT INTO "{table.name}" ({_quoted([*shared, name])}) '
            f"SELECT {'%s, ' * len(shared)} unnest(%s::text[]) ON CONFLICT DO NOTHING",
            (*shared.values(), list(texts)),
        )


def _placeholder(table: Table, name: str) -> str:
    return "NULLIF(?, '')" if table.c[name].nullable else "?"


def _without_collation(key: ColumnElement[Any]) -> Any:
    """Return the bare type of a column, as the elements of an array must have it."""
    return type(key.type)()


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
