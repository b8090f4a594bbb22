"""A load's hold on the database: bulk reads and writes, what awaits settling, and the journal."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any
from uuid import uuid4

from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    Executable,
    MetaData,
    Table,
    any_,
    bindparam,
    column,
    delete,
    func,
    select,
)
from sqlalchemy.dialects.postgresql import ARRAY

from publisher.catalogue import schema
from publisher.catalogue.schema.columns import Key

Row = tuple[Any, ...]
BATCH = 2000


def temporary(name: str, *columns: Column[Any], clustered: bool = True) -> Table:
    return Table(
        name,
        MetaData(),
        *columns,
        prefixes=["TEMPORARY"],
        postgresql_on_commit="DROP",
        sqlite_with_rowid=not clustered,
    )


_pending = temporary(
    "pending", Column("kind", Key, primary_key=True), Column("id", Key, primary_key=True)
)


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class Store:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.sqlite = connection.dialect.name == "sqlite"
        self._cursor: Any = connection.connection.cursor()
        last = connection.execute(select(schema.load).order_by(schema.load.c.id.desc())).first()
        self.load_id: int = last.id + 1 if last else 1
        self.last_tables: str | None = last.tables if last else None
        self.changed = last is None
        self._tally: Counter[str] = Counter()
        self._logged = 0
        if not self.sqlite:
            # The planner has no statistics on rows that this transaction wrote.
            for setting in ("enable_seqscan", "enable_mergejoin", "enable_hashjoin", "jit"):
                connection.exec_driver_sql(f"SET LOCAL {setting} = off")
        self.create(_pending)

    def create(self, table: Table) -> None:
        table.drop(self.connection, checkfirst=True)
        table.create(self.connection)

    def among(self, key: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
        """`key IN values`, as one parameter however many they are."""
        if self.sqlite:
            listed = func.json_each(json.dumps(list(values)))
            return key.in_(select(column("value")).select_from(listed))
        return key == any_(bindparam(None, list(values), ARRAY(type(key.type)())))

    def rows(self, query: Executable) -> Sequence[Any]:
        return self.connection.execute(query).all()

    def values(self, query: Executable) -> Sequence[Any]:
        return self.connection.execute(query).scalars().all()

    def find(self, key: Column[Any], values: Collection[Any], *columns: Any) -> Sequence[Any]:
        """The rows, or these columns of them, whose key is one of the values."""
        query = select(*(columns or [key.table])).where(self.among(key, values))
        return self.rows(query) if values else []

    def insert(self, table: Table, rows: Sequence[Row], columns: Sequence[str] = ()) -> None:
        """Rows in the order of the table's columns. An empty text is null where it may be."""
        if not rows:
            return
        names = columns or table.columns.keys()
        nullable = [table.c[name].nullable for name in names]
        quoted = ", ".join(f'"{name}"' for name in names)
        target = f'"{table.name}" ({quoted})'
        if self.sqlite:
            slots = ", ".join("NULLIF(?, '')" if null else "?" for null in nullable)
            self._cursor.executemany(f"INSERT INTO {target} VALUES ({slots})", rows)
            return
        with self._cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(
                    [None if null and v == "" else v for v, null in zip(row, nullable, strict=True)]
                )

    def insert_new(self, table: Table, rows: Iterable[Row]) -> list[Row]:
        """Insert the rows whose key, the first column, is not there yet; and return them."""
        key = table.columns[0]
        by_key = {row[0]: row for row in rows}
        for (found,) in self.find(key, by_key, key):
            del by_key[found]
        new = [by_key[each] for each in sorted(by_key)]
        self.insert(table, new)
        return new

    def delete(self, key: Column[Any], values: Collection[Any], *conditions: Any) -> None:
        if values:
            self.connection.execute(delete(key.table).where(self.among(key, values), *conditions))

    def update(self, table: Table, columns: Sequence[str], keys: Sequence[str], rows: Any) -> None:
        """Each row holds the new values, then the values of the keys."""
        slot = "?" if self.sqlite else "%s"
        assignments = ", ".join(f'"{name}" = {slot}' for name in columns)
        condition = " AND ".join(f'"{name}" = {slot}' for name in keys)
        self._cursor.executemany(f'UPDATE "{table.name}" SET {assignments} WHERE {condition}', rows)

    def unsettle(self, kind: str, ids: Iterable[str | int]) -> None:
        """Note that these records, headings, citations or claims must be looked at again."""
        wanted = sorted(set(map(str, ids)))
        if self.sqlite:
            rows = [(kind, each) for each in wanted]
            self._cursor.executemany("INSERT OR IGNORE INTO pending VALUES (?, ?)", rows)
        elif wanted:
            self._cursor.execute(
                "INSERT INTO pending SELECT %s, unnest(%s::text[]) ON CONFLICT DO NOTHING",
                (kind, wanted),
            )

    def unsettled(self, kind: str, size: int = BATCH) -> Iterator[Sequence[str]]:
        last = ""
        query = select(_pending.c.id).where(_pending.c.kind == kind).order_by(_pending.c.id)
        while ids := self.values(query.where(_pending.c.id > last).limit(size)):
            last = ids[-1]
            yield ids

    def count_unsettled(self, kind: str) -> int:
        return int(self.values(select(func.count()).where(_pending.c.kind == kind))[0])

    def settle(self, kind: str, ids: Iterable[str | int]) -> set[str]:
        """Take these off the list, and say which of them were on it."""
        listed = self.among(_pending.c.id, list(map(str, ids)))
        removal = delete(_pending).where(_pending.c.kind == kind, listed)
        return set(self.values(removal.returning(_pending.c.id)))

    def log(self, activity: str, kind: str, ids: Iterable[str], successor: str = "") -> None:
        rows = [(self.load_id, activity, kind, each, successor) for each in ids]
        self.insert(schema.change, rows, schema.change.columns.keys()[1:])
        self.changed |= bool(rows)
        self._logged += len(rows)

    def count(self, kind: str, difference: int) -> None:
        self._tally[kind] += difference

    def finish(self, tables_digest: str) -> None:
        if not self.changed:
            return
        self._tally.update(dict(map(tuple, self.rows(select(schema.tally)))))
        self.connection.execute(delete(schema.tally))
        self.insert(schema.tally, sorted(self._tally.items()))
        self.insert(schema.load, [(self.load_id, now(), uuid4().hex, tables_digest)])
        # Pages are slow on stale statistics, and autovacuum may be minutes away.
        if not self.sqlite and (self.load_id == 1 or self._logged * 10 > self._tally.total()):
            names = ", ".join(f'"{name}"' for name in schema.metadata.tables)
            self.connection.exec_driver_sql(f"ANALYZE {names}")
