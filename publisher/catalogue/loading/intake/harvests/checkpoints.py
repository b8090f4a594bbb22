"""The point that each OAI-PMH harvest reached, kept under a name that holds no secret."""

from pathlib import Path
from typing import NamedTuple

from sqlalchemy import URL, Connection, NullPool, create_engine, delete, insert, select

from publisher.catalogue.schema import harvest
from publisher.marc.harvest import address
from publisher.marc.harvest.address import Target
from publisher.records.text import bounded_key


class _Request(NamedTuple):
    """The parts of `harvest.request`, which are joined by spaces."""

    url: str
    set_spec: str
    prefix: str
    query: str


def read(connection: Connection, source: str, request: str) -> str | None:
    """Return the checkpoint of a harvest, if it has ever been completed."""
    query = select(harvest.c.checkpoint).filter_by(source=source, request=_key(request))
    checkpoint: str | None = connection.scalar(query)
    return checkpoint


def write(connection: Connection, source: str, request: str, checkpoint: str) -> None:
    """Keep the checkpoint of a harvest, in place of any earlier one."""
    request = _key(request)
    connection.execute(delete(harvest).filter_by(source=source, request=request))
    connection.execute(
        insert(harvest).values(source=source, request=request, checkpoint=checkpoint)
    )


def target_of(request: str) -> Target:
    """Return what a stored request asks for, without any secret that format 0001 kept in it."""
    parts = _split(request)
    return address.target(parts.url, parts.set_spec, parts.query)


def remove_secrets(connection: Connection) -> bool:
    """Store the checkpoints again without passwords. Return whether any had to change."""
    rows = connection.execute(select(harvest).order_by(harvest.c.checkpoint.desc())).all()
    if all(row.request == _without_secrets(row.request) for row in rows):
        return False
    _erase_all(connection)
    # Requests that differed only by a password become one. The earliest checkpoint is written
    # last, since it misses nothing.
    for row in rows:
        write(connection, row.source, _without_secrets(row.request), row.checkpoint)
    return True


def remove_secrets_from_backup(backup: Path) -> None:
    """Do the same in the copy that an upgrade makes of a SQLite file."""
    engine = create_engine(URL.create("sqlite", database=str(backup)), poolclass=NullPool)
    with engine.begin() as connection:
        remove_secrets(connection)


def _erase_all(connection: Connection) -> None:
    """Empty the table so that its old bytes do not stay in the database's files."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("PRAGMA secure_delete = ON").all()
        connection.execute(delete(harvest))
    else:
        connection.exec_driver_sql(f"TRUNCATE {harvest.name}")


def _key(request: str) -> str:
    """Return a request with each part short enough for an index."""
    return " ".join(bounded_key(part) for part in _split(request))


def _without_secrets(request: str) -> str:
    parts = _split(request)
    return " ".join(parts._replace(url=address.without_secrets(parts.url)))


def _split(request: str) -> _Request:
    # From the right, since only the address can hold a space: SRU has no checkpoint.
    return _Request(*request.rsplit(" ", len(_Request._fields) - 1))
