"""A first load builds each index after its rows are in: one sort, not a million insertions."""

from sqlalchemy import ClauseElement, Connection, Table, Update
from sqlalchemy.sql import visitors

from publisher.catalogue import schema

# Intake searches `record` and `merger` while it fills them.
_TABLES = [name for name in schema.metadata.tables if name not in ("record", "merger")]
_INDEXES = {
    "sqlite": "SELECT tbl_name, name, sql FROM sqlite_master WHERE type = 'index' AND sql NOTNULL",
    "postgresql": """
        SELECT relname, indexrelid::regclass::text, pg_get_indexdef(indexrelid)
        FROM pg_index JOIN pg_class ON pg_class.oid = indrelid
        WHERE NOT indisprimary AND pg_table_is_visible(indrelid)""",
}
# SQLite is not asked to enforce them. PostgreSQL would check each row alone, and remember it.
_FOREIGN_KEYS = """
    SELECT relname, conname, pg_get_constraintdef(pg_constraint.oid)
    FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid
    WHERE contype = 'f' AND pg_table_is_visible(conrelid)"""


class Postponed:
    """All within the load's transaction, so nobody else sees the schema without them."""

    def __init__(self, connection: Connection) -> None:
        self._run = connection.exec_driver_sql
        self._dialect = connection.dialect.name
        self._indexes: list[tuple[str, str]] = []
        self._foreign_keys: list[str] = []

    def drop(self) -> None:
        for table, name, definition in self._ours(_INDEXES[self._dialect]):
            self._run(f"DROP INDEX {name}")
            self._indexes.append((table, definition))
        if self._dialect == "sqlite":
            return
        for table, name, definition in self._ours(_FOREIGN_KEYS):
            self._run(f'ALTER TABLE "{table}" DROP CONSTRAINT {name}')
            self._foreign_keys.append(f'ALTER TABLE "{table}" ADD CONSTRAINT {name} {definition}')

    def _ours(self, listing: str) -> list[tuple[str, ...]]:
        return [tuple(row) for row in self._run(listing) if row[0] in _TABLES]

    def index(self, statement: ClauseElement, key: object = None) -> None:
        """Build the indexes of the tables that this names, before it searches or updates them.

        A table that is searched by its primary `key` can wait, unless it is updated: PostgreSQL
        denies a transaction any index that it built on rows that it had updated.
        """
        if not self._indexes:
            return
        parts = (getattr(part, "table", part) for part in visitors.iterate(statement))
        tables = {part for part in parts if isinstance(part, Table)}
        updated = isinstance(statement, Update)
        names = {each.name for each in tables if updated or each.primary_key.columns[0] is not key}
        for table, definition in self._indexes:
            if table in names:
                self._run(definition)
        self._indexes = [each for each in self._indexes if each[0] not in names]

    def restore(self) -> None:
        """Build the other indexes, and check every foreign key."""
        for definition in (*(definition for _, definition in self._indexes), *self._foreign_keys):
            self._run(definition)
