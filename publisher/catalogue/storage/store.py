"""Reads and writes rows in batches, within the transaction of a load."""

from collections.abc import Collection, Iterator, Sequence
from operator import itemgetter
from typing import Any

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
    select,
)

from publisher.catalogue import schema
from publisher.catalogue.storage import planner
from publisher.catalogue.storage.bulk import bulk_statements
from publisher.catalogue.storage.postponed import PostponedIndexes
from publisher.catalogue.storage.row_types import Row, StoredRow

Query = Select[*tuple[Any, ...]]
Statement = Query | Update | Delete

BATCH = 2000


def temporary_table(name: str, *columns: Column[Any], clustered: bool = True) -> Table:
    """Declare a table that lasts for one load. `Store.create` makes it."""
    return Table(
        name,
        MetaData(),
        *columns,
        prefixes=["TEMPORARY"],
        postgresql_on_commit="DROP",
        sqlite_with_rowid=not clustered,
    )


def is_stored_as(stored: StoredRow, table: Table, row: Row) -> bool:
    """Tell whether writing the columns of this row would store just what is stored now."""
    return all(getattr(stored, name) == value for name, value in _with_nulls(table, row).items())


class Store:
    """The database as a load uses it. An `empty` one gets its indexes once it has been filled."""

    def __init__(self, connection: Connection, *, empty: bool) -> None:
        self.connection = connection
        self._bulk = bulk_statements(connection)
        self._postponed = PostponedIndexes(connection)
        if empty:
            self._postponed.drop()
        planner.apply(connection, planner.FOR_LOADS)

    def finish(self, *, analyse: bool) -> None:
        """Build what was postponed. `analyse` also renews the planner's statistics."""
        planner.reset(self.connection, planner.FOR_LOADS)
        self._postponed.restore()
        if analyse:
            planner.analyse(self.connection, schema.metadata.tables)

    def create(self, table: Table) -> None:
        """Make a temporary table, empty."""
        table.drop(self.connection, checkfirst=True)
        table.create(self.connection)

    def among(self, key: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
        """Return the condition `key IN values`, with one parameter however many they are."""
        return self._bulk.among(key, values)

    def rows(self, statement: Statement) -> Sequence[StoredRow]:
        return self._execute(statement).all()

    def values(self, statement: Statement) -> Sequence[Any]:
        """Return the value in each row of a statement that gives one column."""
        return self._execute(statement).scalars().all()

    def pages(
        self, query: Query, key: Column[Any], size: int = BATCH, *, after: Any = None
    ) -> Iterator[Sequence[StoredRow]]:
        """Yield the rows of a query in batches, in the order of a unique column that it selects.

        No cursor stays open, so the caller may write between batches. `after` skips the rows up to
        that key.
        """
        page = query.order_by(key).limit(size)
        rows = self.rows(page if after is None else page.where(key > after))
        while rows:
            last_key = getattr(rows[-1], key.name)
            yield rows
            rows = self.rows(page.where(key > last_key))

    def matching(
        self, statement: Statement, key: ColumnElement[Any], values: Collection[Any]
    ) -> Sequence[StoredRow]:
        """Run a statement on the rows whose key is one of the values, and return its rows."""
        if not values:
            return []
        return self._execute(statement.where(self.among(key, values)), key).all()

    def find(self, key: Column[Any], values: Collection[Any]) -> Sequence[StoredRow]:
        """Return the whole rows of the key's table whose key is one of the values."""
        return self.matching(select(key.table), key, values)

    def find_values(
        self, wanted: Column[Any], key: Column[Any], values: Collection[Any]
    ) -> set[Any]:
        """Return what one column holds, nulls aside, in the rows whose key is one of the values."""
        rows = self.matching(select(wanted), key, values)
        return {value for (value,) in rows if value is not None}

    def insert(self, table: Table, rows: Sequence[Row]) -> None:
        """Insert rows, each of which must name exactly the table's columns.

        An empty text is stored as null where the column may be null.
        """
        if not rows:
            return
        names = table.columns.keys()
        _check_columns(table, set(names), rows)
        values_of = itemgetter(*names)
        self._bulk.insert(table, names, [values_of(row) for row in rows])

    def insert_texts(self, column: Column[str], texts: Sequence[str], **shared: Any) -> None:
        """Insert a row for each text, unless it is there. The other columns are alike in all."""
        if texts:
            self._bulk.insert_texts(column.table, column.name, texts, shared)

    def update(self, table: Table, rows: Sequence[Row]) -> None:
        """Change rows by their `id`. Each gives that, and new values for the same other columns."""
        if not rows:
            return
        names = [name for name in rows[0] if name != "id"]
        _check_columns(table, {"id", *names}.intersection(table.columns.keys()), rows)
        self._postponed.build(table)
        self._bulk.update(table, names, [_with_nulls(table, row) for row in rows])

    def delete(
        self, key: Column[Any], values: Collection[Any], *conditions: ColumnElement[bool]
    ) -> None:
        """Delete the rows whose key is one of the values, and that meet the conditions."""
        if values:
            self._execute(delete(key.table).where(self.among(key, values), *conditions), key)

    def clear(self, table: Table) -> None:
        """Delete every row of a table."""
        self.connection.execute(delete(table))

    def _execute(
        self, statement: Statement, key: ColumnElement[Any] | None = None
    ) -> Result[*tuple[Any, ...]]:
        self._postponed.build_for(statement, key)
        return self.connection.execute(statement)


def _check_columns(table: Table, names: set[str], rows: Sequence[Row]) -> None:
    """Fail at once where the code and the schema disagree, rather than misplace a value."""
    for row in rows:
        if row.keys() != names:
            raise TypeError(
                f"A row does not fit the table {table.name}: it lacks "
                f"{sorted(names - row.keys())}, and there is no column for "
                f"{sorted(row.keys() - names)}."
            )


def _with_nulls(table: Table, row: Row) -> dict[str, Any]:
    stored = dict(row)
    for name, value in row.items():
        if value == "" and table.c[name].nullable:
            stored[name] = None
    return stored
