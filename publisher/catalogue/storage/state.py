"""The state that a catalogue is in, which each load changes."""

from typing import NamedTuple

from sqlalchemy import Connection, select

from publisher.catalogue.schema import load


class State(NamedTuple):
    """What the last load left. All is empty before the first."""

    load_id: int = 0
    token: str = ""
    """Names this state of this catalogue, to caches and to workers."""
    tables_digest: str = ""
    """Names the look-up tables with which the records were described."""
    finished: str | None = None
    """When the catalogue last changed, in UTC."""


def current_state(connection: Connection) -> State:
    """Return the state that this connection sees."""
    last = connection.execute(select(load).order_by(load.c.id.desc()).limit(1)).first()
    if last is None:
        return State()
    return State(
        load_id=last.id, token=last.token, tables_digest=last.tables, finished=last.finished
    )
