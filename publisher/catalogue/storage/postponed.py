"""A first load builds each index after its rows are in: one sort, not a million insertions."""

from collections import defaultdict
from typing import Any

from sqlalchemy import ClauseElement, ColumnElement, Connection, Table, Update
from sqlalchemy.sql import visitors

from publisher.catalogue import schema

# Intake searches `record` and `merger` while it fills them.
_TABLE_NAMES = schema.metadata.tables.keys() - {"record", "merger"}
_INDEXES = {
    "sqlite": """
        SELECT tbl_name AS table_name, name, sql AS definition
        FROM sqlite_master WHERE type = 'index' AND sql NOTNULL""",
    "postgresql": """
        SELECT relname AS table_name, indexrelid::regclass::text AS name,
               pg_get_indexdef(indexrelid) AS definition
        FROM pg_index JOIN pg_class ON pg_class.oid = indrelid
        WHERE NOT indisprimary AND pg_table_is_visible(indrelid)""",
}
# SQLite is not asked to enforce them. PostgreSQL would check each row alone, and remember it.
_POSTGRESQL_FOREIGN_KEYS = """
    SELECT relname AS table_name, conname AS name,
           pg_get_constraintdef(pg_constraint.oid) AS definition
    FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid
    WHERE contype = 'f' AND pg_table_is_visible(conrelid)"""


class PostponedIndexes:
    """Drops indexes and foreign keys, and restores them, where no other transaction can see it."""

    def __init__(self, connection: Connection) -> None:
        self._run = connection.exec_driver_sql
        self._dialect = connection.dialect.name
        # The statements that restore them; those of indexes by the name of their table.
        self._indexes: defaultdict[str, list[str]] = defaultdict(list)
        self._foreign_keys: list[str] = []

    def drop(self) -> None:
        """Drop the secondary indexes and PostgreSQL's foreign keys, and remember them."""
        for index in self._listed(_INDEXES[self._dialect]):
            self._run(f"DROP INDEX {index.name}")
            self._indexes[index.table_name].append(index.definition)
        if self._dialect == "postgresql":
            for key in self._listed(_POSTGRESQL_FOREIGN_KEYS):
                alter = f'ALTER TABLE "{key.table_name}"'
                self._run(f"{alter} DROP CONSTRAINT {key.name}")
                self._foreign_keys.append(f"{alter} ADD CONSTRAINT {key.name} {key.definition}")

    def build(self, table: Table) -> None:
        """Build a table's indexes now, if they are still missing."""
        for statement in self._indexes.pop(table.name, []):
            self._run(statement)

    def build_for(self, statement: ClauseElement, key: ColumnElement[Any] | None) -> None:
        """Build the indexes of the tables that a statement is about to search or update.

        A table that is searched by its primary `key` can wait, unless it is updated: PostgreSQL
        denies a transaction any index that it built on rows that it had updated.
        """
        if not self._indexes:
            return
        for table in _tables_in(statement):
            by_primary_key = key is next(iter(table.primary_key), None)
            if isinstance(statement, Update) or not by_primary_key:
                self.build(table)

    def restore(self) -> None:
        """Build the indexes that are still missing, and check every foreign key."""
        for table_name in list(self._indexes):
            self.build(schema.metadata.tables[table_name])
        for statement in self._foreign_keys:
            self._run(statement)

    def _listed(self, listing: str) -> list[Any]:
        """Return the rows of a listing that concern our tables: the schema may hold others."""
        return [row for row in self._run(listing) if row.table_name in _TABLE_NAMES]


def _tables_in(statement: ClauseElement) -> set[Table]:
    tables = set()
    for part in visitors.iterate(statement):
        table = getattr(part, "table", part)  # A column stands for its table.
        if isinstance(table, Table):
            tables.add(table)
    return tables
