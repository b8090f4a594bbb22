"""A load's hold on the database: bulk reads and writes, what awaits settling, and the journal."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any
from uuid import uuid4

from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    Delete,
    MetaData,
    Result,
    Select,
    Table,
    Update,
    delete,
    func,
    select,
)

from publisher.catalogue import schema
from publisher.catalogue.loading import bulk
from publisher.catalogue.loading.bulk import Row
from publisher.catalogue.loading.postponed import Postponed
from publisher.catalogue.schema.columns import Key

Statement = Select[*tuple[Any, ...]] | Update | Delete

BATCH = 2000
# PostgreSQL has no statistics on rows that this transaction wrote. Left to itself, it would take
# a batch for most of a table, and read the whole table for each. With no price on a page and
# no workers to share a scan, the plan that touches the fewest rows wins at any size.
_BY_INDEX = {
    **{f"enable_{way}": "off" for way in ("seqscan", "bitmapscan", "mergejoin", "hashjoin")},
    **{f"{way}_page_cost": "0" for way in ("seq", "random")},
    "max_parallel_workers_per_gather": "0",
    "plan_cache_mode": "force_generic_plan",
    "jit": "off",
}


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
        self._bulk = bulk.Sqlite(connection) if self.sqlite else bulk.Postgresql(connection)
        self._finders: dict[tuple[Any, ...], Statement] = {}
        last = connection.execute(select(schema.load).order_by(schema.load.c.id.desc())).first()
        self.first = last is None
        """Nothing was published before, so there is nothing to retract or to revive."""
        self.load_id: int = last.id + 1 if last else 1
        self.last_tables: str | None = last.tables if last else None
        self.changed = self.first
        self._tally: Counter[str] = Counter()
        self._logged = 0
        self._postponed = Postponed(connection)
        if self.first:
            self._postponed.drop()
        self._set(_BY_INDEX)
        self.create(_pending)

    def create(self, table: Table) -> None:
        table.drop(self.connection, checkfirst=True)
        table.create(self.connection)

    def among(self, key: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
        """`key IN values`, as one parameter however many they are."""
        return self._bulk.among(key, None, self._bulk.listed(values))

    def rows(self, query: Statement) -> Sequence[Any]:
        return self._execute(query).all()

    def values(self, query: Statement) -> Sequence[Any]:
        return self._execute(query).scalars().all()

    def matching(
        self, query: Statement, key: ColumnElement[Any], values: Collection[Any]
    ) -> Sequence[Any]:
        """The rows of the query whose key is one of the values."""
        return self._execute(query.where(self.among(key, values)), key).all() if values else []

    def find(self, key: Column[Any], values: Collection[Any], *columns: Any) -> Sequence[Any]:
        """The rows, or these columns of them, whose key is one of the values."""
        if not values:
            return []
        if (query := self._finders.get((key, *columns))) is None:
            self._postponed.index(key.table, key)
            query = select(*(columns or [key.table])).where(self._bulk.among(key, "keys", None))
            self._finders[key, *columns] = query
        return self.connection.execute(query, {"keys": self._bulk.listed(values)}).all()

    def insert(self, table: Table, rows: Sequence[Row], columns: Sequence[str] = ()) -> None:
        """Rows in the order of the table's columns, or of those named."""
        if rows:
            self._bulk.insert(table, columns or table.columns.keys(), rows)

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
            self._execute(delete(key.table).where(self.among(key, values), *conditions), key)

    def update(self, table: Table, columns: Sequence[str], rows: Sequence[Row]) -> None:
        """Each row holds the new values, then the id."""
        if rows:
            self._postponed.index(table)
            self._bulk.update(table, columns, rows)

    def unsettle(self, kind: str, ids: Iterable[str | int]) -> None:
        """Note that these records, headings, citations or claims must be looked at again."""
        if wanted := sorted(set(map(str, ids))):
            self._bulk.list_(_pending, "id", wanted, kind=kind)

    def unsettled(self, kind: str, size: int = BATCH) -> Iterator[Sequence[str]]:
        last = ""
        query = select(_pending.c.id).where(_pending.c.kind == kind).order_by(_pending.c.id)
        while ids := self.values(query.where(_pending.c.id > last).limit(size)):
            last = ids[-1]
            yield ids

    def count_unsettled(self, kind: str) -> int:
        return int(self.values(select(func.count()).where(_pending.c.kind == kind))[0])

    def settle(self, kind: str, seeds: Sequence[str], reached: Iterable[str | int]) -> set[str]:
        """Returns the seeds and the unsettled ids that they reached, which no later batch gets."""
        ahead = [id_ for id_ in map(str, reached) if id_ > seeds[-1]]
        removal = delete(_pending).where(_pending.c.kind == kind).returning(_pending.c.id)
        return {*seeds, *(row[0] for row in self.matching(removal, _pending.c.id, ahead))}

    def log(self, activity: str, kind: str, ids: Sequence[str], successor: str = "") -> None:
        if ids:
            shared = {"load_id": self.load_id, "activity": activity, "kind": kind}
            self._bulk.list_(schema.change, "entity_id", ids, **shared, successor=successor or None)
            self.changed = True
            self._logged += len(ids)

    def count(self, kind: str, difference: int) -> None:
        self._tally[kind] += difference

    def finish(self, tables_digest: str) -> None:
        if not self.changed:
            return
        self._tally.update(dict(map(tuple, self.rows(select(schema.tally)))))
        self.connection.execute(delete(schema.tally))
        self.insert(schema.tally, sorted(self._tally.items()))
        self.insert(schema.load, [(self.load_id, now(), uuid4().hex, tables_digest)])
        self._set(dict.fromkeys(_BY_INDEX, "DEFAULT"))
        self._postponed.restore()
        # Pages are slow on stale statistics, and autovacuum may be minutes away.
        if not self.sqlite and (self.first or self._logged * 10 > self._tally.total()):
            names = ", ".join(f'"{name}"' for name in schema.metadata.tables)
            self.connection.exec_driver_sql(f"ANALYZE {names}")

    def _execute(self, statement: Statement, key: object = None) -> Result[*tuple[Any, ...]]:
        self._postponed.index(statement, key)
        return self.connection.execute(statement)

    def _set(self, settings: dict[str, str]) -> None:
        for setting, value in () if self.sqlite else settings.items():
            self.connection.exec_driver_sql(f"SET LOCAL {setting} = {value}")
