"""What each page of the site shows, in a fixed number of queries that each follow an index.

No query reads more as the catalogue grows: it is bounded by one record, or by a limit. No list
that a page shows is longer than a batch: it has a cursor, or else is cut by the page's `Window`.

Templates read these results, and a library may have its own copy of any template. So a field or a
selected column may be added, but never renamed or removed, and a named tuple keeps its order.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection

from publisher.catalogue.storage import planner
from publisher.catalogue.storage.database import Database

Rows = Sequence[Any]
"""Rows of a query, whose columns are read by name."""


@contextmanager
def reading(database: Database) -> Iterator[Connection]:
    """Open a snapshot in which PostgreSQL keeps to the indexes, however stale its statistics."""
    with database.read() as connection:
        planner.apply(connection, planner.FOR_PAGES)
        yield connection
