"""The two sorts of row. They are apart from `Store` so that a worker need not import SQLAlchemy."""

from collections.abc import Mapping
from typing import Any

Row = Mapping[str, Any]
"""A row to write: a value under the name of each column."""
StoredRow = Any
"""A row that was read: an attribute for each column."""
