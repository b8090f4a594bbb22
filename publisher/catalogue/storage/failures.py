"""Turns the errors of the two databases into sentences that say what to do."""

import errno

from sqlalchemy.exc import DBAPIError

from publisher.catalogue.storage.formats import not_a_catalogue
from publisher.errors import CatalogueError

_BUSY = "another load is writing to it. Try again when that has finished."
_FULL = "the disk is full, so nothing was changed. Make room and try again."
# By the start of SQLite's name for the error, or of PostgreSQL's SQLSTATE.
_ADVICE = {
    "SQLITE_BUSY": _BUSY,
    "SQLITE_FULL": _FULL,
    "53100": _FULL,
    "SQLITE_IOERR": "the disk is full or failing, so nothing was changed. Check it and try again.",
    "SQLITE_CANTOPEN": (
        "this file cannot be opened. Check that its folder exists, and the permissions of both."
    ),
    "SQLITE_READONLY_ROLLBACK": "a load was cut short here. Run it again.",
    "SQLITE_READONLY": "this file or its folder is read-only. Check their permissions.",
    "SQLITE_CORRUPT": "this file is damaged. Restore a backup, or load the records into a new one.",
}


class ChangedError(CatalogueError):
    """A SQLite file changed under a reader or a writer. The same work may succeed at once."""


def changed(name: str) -> ChangedError:
    return ChangedError(f"{name}: the file was replaced or changed while it was in use. Try again.")


def inaccessible(name: str, error: OSError) -> CatalogueError:
    """Return the error to show when the system refuses a SQLite file, or one that goes with it."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return CatalogueError(f"{name}: {_FULL}")
    return CatalogueError(f"{name}: {error.filename or 'it'} cannot be used: {error.strerror}.")


def log_unread(name: str) -> CatalogueError:
    return CatalogueError(
        f"{name}: its latest changes are in its -wal file, which cannot be read without the -shm "
        "file. Run `publisher upgrade` on it as a user who can write there."
    )


def busy(name: str) -> CatalogueError:
    return CatalogueError(f"{name}: {_BUSY}")


def error_code(error: BaseException) -> str:
    """Return SQLite's name for a driver's error, or PostgreSQL's SQLSTATE; or nothing."""
    return getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None) or ""


def explain(error: Exception, name: str) -> CatalogueError:
    """Return the error to show for one that the database called `name` gave.

    Bulk statements use the driver itself, so its errors come both wrapped and bare.
    """
    # After a full disk, Alembic fails to drop its temporary table too. The first error says why.
    if isinstance(error, DBAPIError) and error.orig:
        earlier = error.orig.__context__
        if isinstance(earlier, DBAPIError):
            return explain(earlier, name)
    cause = getattr(error, "orig", error)
    code = error_code(cause)
    if code == "SQLITE_NOTADB":
        return not_a_catalogue(name)
    for start, advice in _ADVICE.items():
        if code.startswith(start):
            return CatalogueError(f"{name}: {advice}")
    message = " ".join(str(cause).split()).rstrip(".")
    return CatalogueError(f"{name}: {message}.")
