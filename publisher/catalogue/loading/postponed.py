"""A first load builds each index after its rows are in: one sort, not a million insertions."""

from sqlalchemy import Connection, Table, text

# Intake searches these while it fills them.
_KEPT = ("record", "merger")
_INDEXES = {
    "sqlite": "SELECT tbl_name, name, sql FROM sqlite_master WHERE type = 'index' AND sql NOTNULL",
    "postgresql": """
        SELECT relname, indexrelid::regclass::text, pg_get_indexdef(indexrelid)
        FROM pg_index JOIN pg_class ON pg_class.oid = indrelid
        WHERE NOT indisprimary AND relnamespace = current_schema()::text::regnamespace""",
}
# SQLite is not asked to enforce them. PostgreSQL would check each row alone, and remember it.
_FOREIGN_KEYS = """
    SELECT conrelid::regclass::text, conname, pg_get_constraintdef(oid) FROM pg_constraint
    WHERE contype = 'f' AND connamespace = current_schema()::text::regnamespace"""


class Postponed:
    """All within the load's transaction, so nobody else sees the schema without them."""

    def __init__(self, connection: Connection) -> None:
        self._run = connection.exec_driver_sql
        self._connection = connection
        self._indexes: list[tuple[str, str]] = []
        self._foreign_keys: list[str] = []

    def drop(self) -> None:
        dialect = self._connection.dialect.name
        for table, name, definition in self._connection.execute(text(_INDEXES[dialect])).all():
            if table not in _KEPT:
                self._run(f"DROP INDEX {name}")
                self._indexes.append((table, definition))
        if dialect == "postgresql":
            for table, name, definition in self._connection.execute(text(_FOREIGN_KEYS)).all():
                self._run(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
                self._foreign_keys.append(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}")

    def index(self, *tables: Table) -> None:
        """Build the indexes of these tables, before a stage searches them or updates them.

        PostgreSQL denies a transaction any index that it built on rows that it had updated.
        """
        names = {table.name for table in tables}
        for table, definition in self._indexes:
            if table in names:
                self._run(definition)
        self._indexes = [each for each in self._indexes if each[0] not in names]

    def restore(self) -> None:
        """Build the other indexes, and check every foreign key."""
        for definition in (*(definition for _, definition in self._indexes), *self._foreign_keys):
            self._run(definition)
