"""The records that one load has read, held apart until it is known which of them count."""

from typing import NamedTuple

from sqlalchemy import Boolean, Column, Integer, Table

from publisher.catalogue.schema.columns import ByteOrderedText, Integer64
from publisher.catalogue.storage.store import temporary_table


class Arrival(NamedTuple):
    """A record that was read. For an OAI-PMH deletion, only its header: no number and no text."""

    id: str
    """Empty while it is not known which record an OAI-PMH deletion names."""
    origin: str
    position: int
    is_deletion: bool
    oai_identifier: str
    number: str = ""
    flavour: str = ""
    digest: int = 0
    marc: str = ""


def _table_of_arrivals(name: str, key: str) -> Table:
    return temporary_table(
        name,
        Column("id", ByteOrderedText, nullable=False, primary_key=key == "id"),
        Column("origin", ByteOrderedText, nullable=False),
        Column("position", Integer, nullable=False),
        Column("is_deletion", Boolean, nullable=False),
        Column("oai_identifier", ByteOrderedText, nullable=False, primary_key=key != "id"),
        Column("number", ByteOrderedText, nullable=False),
        Column("flavour", ByteOrderedText, nullable=False),
        Column("digest", Integer64, nullable=False),
        Column("marc", ByteOrderedText, nullable=False),
        clustered=False,
    )


arrival = _table_of_arrivals("arrival", key="id")
"""What is to become of each record."""

oai_item = _table_of_arrivals("oai_item", key="oai_identifier")
"""The last that was read under each OAI identifier. These go on to `arrival` once all are known."""
