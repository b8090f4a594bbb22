"""Clears the places where a database keeps what was deleted from its tables."""

import time
from collections.abc import Callable
from typing import Any

from sqlalchemy import Connection, Table, delete, insert
from sqlalchemy.exc import DBAPIError

from publisher.catalogue import schema
from publisher.catalogue.storage import full_text, planner, sqlite
from publisher.catalogue.storage.database import Database
from publisher.errors import CatalogueError

_WAIT_SECONDS = 5.0
_PAUSE_MILLISECONDS = 50
_TRIES_TO_EMPTY_LOG = 6
# SQLite has these only if someone has run ANALYZE. They hold sample keys of each index.
_SQLITE_SAMPLE_TABLES = """
SELECT name FROM sqlite_master WHERE name IN ('sqlite_stat3', 'sqlite_stat4')
"""
_OWNS_TABLES = "SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = 'change'::regclass"
# What a placeholder needs, where a check refuses an empty value.
_CHECKED_VALUES = {schema.contribution: {"level": "Work"}}


def renew_indexes_and_statistics(connection: Connection) -> bool:
    """Make the search index and the planner's samples anew, from the rows that there are now.

    Return False, having done nothing, if the role may not.
    """
    if connection.dialect.name == "sqlite":
        for table_name in connection.exec_driver_sql(_SQLITE_SAMPLE_TABLES).scalars().all():
            connection.exec_driver_sql(f"DELETE FROM {table_name}")
    elif connection.exec_driver_sql(_OWNS_TABLES).scalar():
        _analyse_even_if_empty(connection)
    else:
        return False
    full_text.rebuild_index(connection)
    return True


def rewrite_file(database: Database, stop_readers: Callable[[], object]) -> None:
    """Write a SQLite file anew with no free space in it, and empty its write-ahead log.

    The old pages stay for as long as anyone reads them. `stop_readers` is called if someone does.
    """
    remain = f"{database.name}: deleted text may remain in this file or its log"
    try:
        with database.engine.connect() as connection:
            connection.exec_driver_sql("VACUUM")
            for _ in range(_TRIES_TO_EMPTY_LOG):
                if _empty_log(connection):
                    return
                stop_readers()
    except DBAPIError as error:
        raise CatalogueError(f"{remain}, since it cannot be rewritten: {error.orig}.") from error
    raise CatalogueError(f"{remain}, since another program is still using it.")


def _empty_log(connection: Connection) -> bool:
    """Copy the log into the file and cut it to nothing. Return False if readers prevent that."""
    # Many short waits succeed where one long one may not: a busy site always has some reader.
    deadline = time.monotonic() + _WAIT_SECONDS
    while True:
        if sqlite.checkpoint(connection, _PAUSE_MILLISECONDS):
            return True
        if time.monotonic() >= deadline:
            return False
        time.sleep(_PAUSE_MILLISECONDS / 1000)


def _analyse_even_if_empty(connection: Connection) -> None:
    """Renew PostgreSQL's statistics.

    It keeps the old ones of a table that has no row, so each table is lent one meanwhile.
    """
    tables = schema.metadata.sorted_tables
    for table in tables:
        connection.execute(insert(table).values(_placeholder(table)))
    planner.analyse(connection, schema.metadata.tables)
    for table in reversed(tables):
        placeholder = _placeholder(table)
        is_placeholder = [column == placeholder[column.name] for column in table.primary_key]
        connection.execute(delete(table).where(*is_placeholder))
    # An index cannot be rebuilt while checks of its table's foreign keys are pending.
    connection.exec_driver_sql("SET CONSTRAINTS ALL IMMEDIATE")


def _placeholder(table: Table) -> dict[str, Any]:
    """Return a row of empty texts and zeros. No real row has such a key."""
    required = [column for column in table.columns if not column.nullable]
    row = {column.name: column.type.python_type() for column in required}
    return row | _CHECKED_VALUES.get(table, {})
