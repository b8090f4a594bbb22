"""What each page of the site shows, in a fixed number of queries that each follow an index.

No query reads more as the catalogue grows: it is bounded by one record, or by a limit.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection

from publisher.catalogue.database import Database

Rows = Sequence[Any]

_OFF = ("enable_seqscan", "enable_bitmapscan", "enable_hashjoin", "enable_mergejoin", "jit")
_BY_INDEX = "SELECT " + ", ".join(f"set_config('{name}', 'off', true)" for name in _OFF)


@contextmanager
def reading(database: Database) -> Iterator[Connection]:
    """A snapshot in which PostgreSQL keeps to the indexes, however stale its statistics are."""
    with database.read() as connection:
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql(_BY_INDEX)
        yield connection
