"""Many rows in one statement, in the way that each database takes them fastest."""

import csv
import io
import json
from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, any_, bindparam, column, func, select
from sqlalchemy.dialects.postgresql import ARRAY

Row = tuple[Any, ...]
"""Where a column may be null, an empty text stands for it: SQLite's driver is slow to take None.

Give None to no other column, for COPY would store an empty text.
"""


def as_given(stored: Iterable[Any]) -> Row:
    return tuple(["" if value is None else value for value in stored])


class Sqlite:
    # Enough to spread the cost of a call, and few enough for any build's limit on parameters.
    _ROWS = 50

    def __init__(self, connection: Connection) -> None:
        self._cursor: Any = connection.connection.cursor()

    def among(self, key: ColumnElement[Any], name: str | None, listed: Any) -> ColumnElement[bool]:
        return key.in_(select(column("value")).select_from(func.json_each(bindparam(name, listed))))

    def listed(self, values: Collection[Any]) -> Any:
        return json.dumps(list(values))

    def insert(self, table: Table, names: Sequence[str], rows: Sequence[Row]) -> None:
        # Any failure ends the whole load, so no statement needs a journal to undo itself.
        head = f"INSERT OR FAIL INTO {_target(table, names)} VALUES "
        slots = ", ".join("NULLIF(?, '')" if table.c[name].nullable else "?" for name in names)
        size, whole = self._ROWS, len(rows) - len(rows) % self._ROWS
        if whole:
            runs = ([*chain.from_iterable(rows[at : at + size])] for at in range(0, whole, size))
            self._cursor.executemany(head + ", ".join([f"({slots})"] * size), runs)
        self._cursor.executemany(f"{head}({slots})", rows[whole:])

    def update(self, table: Table, names: Sequence[str], rows: Sequence[Row]) -> None:
        assignments = ", ".join(f'"{name}" = ?' for name in names)
        self._cursor.executemany(f'UPDATE "{table.name}" SET {assignments} WHERE id = ?', rows)

    def list_(self, table: Table, name: str, texts: Sequence[str], **shared: Any) -> None:
        """A row for each text, unless it is there. The other columns are the same in all."""
        self._cursor.execute(
            f"INSERT OR FAIL INTO {_target(table, [*shared, name])} "
            f"SELECT {'?, ' * len(shared)} value FROM json_each(?) WHERE 1 ON CONFLICT DO NOTHING",
            (*shared.values(), self.listed(texts)),
        )


class Postgresql:
    def __init__(self, connection: Connection) -> None:
        self._cursor: Any = connection.connection.cursor()
        self._dialect = connection.dialect
        # A plan that was made while a table was empty would be kept as the table grew.
        self._cursor.connection.prepare_threshold = None

    def among(self, key: ColumnElement[Any], name: str | None, listed: Any) -> ColumnElement[bool]:
        return key == any_(bindparam(name, listed, ARRAY(type(key.type)())))

    def listed(self, values: Collection[Any]) -> Any:
        return list(values)

    def insert(self, table: Table, names: Sequence[str], rows: Sequence[Row]) -> None:
        text = io.StringIO()
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
        nullable = ", ".join(f'"{name}"' for name in names if table.c[name].nullable)
        options = f"FORMAT csv, FORCE_NULL ({nullable})" if nullable else "FORMAT csv"
        with self._cursor.copy(f"COPY {_target(table, names)} FROM STDIN ({options})") as copy:
            copy.write(text.getvalue())

    def update(self, table: Table, names: Sequence[str], rows: Sequence[Row]) -> None:
        columns = [table.c[name] for name in (*names, "id")]
        arrays = ", ".join(f"%s::{type(c.type)().compile(self._dialect)}[]" for c in columns)
        assignments = ", ".join(f'"{name}" = given."{name}"' for name in names)
        self._cursor.execute(
            f'UPDATE "{table.name}" SET {assignments} FROM unnest({arrays}) '
            f'AS given ({", ".join(c.name for c in columns)}) WHERE "{table.name}".id = given.id',
            [list(values) for values in zip(*rows, strict=True)],
        )

    def list_(self, table: Table, name: str, texts: Sequence[str], **shared: Any) -> None:
        self._cursor.execute(
            f"INSERT INTO {_target(table, [*shared, name])} "
            f"SELECT {'%s, ' * len(shared)} unnest(%s::text[]) ON CONFLICT DO NOTHING",
            (*shared.values(), self.listed(texts)),
        )


def _target(table: Table, names: Sequence[str]) -> str:
    return '"{}" ("{}")'.format(table.name, '", "'.join(names))
