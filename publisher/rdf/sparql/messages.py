"""What the site and a SPARQL worker say to each other.

The site sends a `Job`. The worker answers `STARTED` once its store is open, and then a `Reply`.
If the store cannot be opened, the reply comes alone.
"""

from enum import StrEnum
from typing import NamedTuple

STARTED = "started"
# Formats that are not the extension of a file: the rows of the editor's page, and a safe CSV.
TABLE = "table"
SPREADSHEET = "spreadsheet"


class Form(StrEnum):
    """The keyword that says what a query returns."""

    SELECT = "SELECT"
    ASK = "ASK"
    CONSTRUCT = "CONSTRUCT"
    DESCRIBE = "DESCRIBE"

    @property
    def gives_triples(self) -> bool:
        return self in (Form.CONSTRUCT, Form.DESCRIBE)


class Job(NamedTuple):
    """A query, where to run it, and its limits."""

    query: str
    form: Form
    format: str
    """The extension of a file, TABLE or SPREADSHEET."""
    base_uri: str
    max_seconds: int
    max_memory: int
    """In bytes, as is the size of the result."""
    max_size: int
    store: str = ""
    """The embedded store's folder, or the outside store's address."""
    outside: bool = False
    prologue: str = ""
    """The base and the prefixes, of which an outside store must be told."""


class Outcome(StrEnum):
    """How a query ended."""

    OK = "ok"
    BAD_SYNTAX = "syntax"
    CANNOT_RUN = "failed"
    TOO_SLOW = "time"
    OUT_OF_MEMORY = "memory"
    TOO_LARGE = "size"
    BUSY = "busy"
    WORKER_DIED = "died"
    STORE_DAMAGED = "damaged"
    OUTSIDE_STORE_FAILED = "outside"
    OUTSIDE_STORE_CUT_SHORT = "partial"


class Reply(NamedTuple):
    outcome: Outcome
    result: bytes = b""
    detail: str = ""
    """What more is known of a failure."""


class QueryFailed(Exception):
    """Ends a query in the worker, with the reply that the site should get."""

    def __init__(self, outcome: Outcome, detail: str = "") -> None:
        super().__init__(outcome, detail)
        self.reply = Reply(outcome, detail=detail)
