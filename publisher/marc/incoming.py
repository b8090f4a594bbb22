"""What reading a file or harvesting a server yields, one value for each record met."""

from enum import StrEnum
from typing import NamedTuple


class Flavour(StrEnum):
    """The kinds of record that can be loaded."""

    BIBLIOGRAPHIC = "bibliographic"
    AUTHORITY = "authority"
    MUSICAL_TITLE = "musical title"


class Repair(NamedTuple):
    """A fault that was mended or worked round."""

    kind: str
    """A short phrase that is the same for every fault of its kind: summaries group by it."""
    tag: str = ""
    detail: str = ""


class Incoming(NamedTuple):
    """A usable record."""

    origin: str
    """The file or the address, as the user would name it."""
    position: int
    """Counted from 1 within the origin."""
    flavour: Flavour
    text: str
    """The whole record in its stored form, in NFC and free of stray control characters."""
    repairs: tuple[Repair, ...] = ()
    oai_identifier: str = ""
    """The OAI-PMH identifier, by which a later `Withdrawn` will name the record."""


class Withdrawn(NamedTuple):
    """A record that an OAI-PMH header says is deleted."""

    origin: str
    position: int
    oai_identifier: str


class Rejected(NamedTuple):
    """Something that cannot be used as a record."""

    origin: str
    position: int
    reason: str
    content: str | bytes
    """The stored form where the record was understood, else the bytes as they came."""
    number: str = ""
    """The 001, if it could be made out."""
    tag: str = ""
    """The field at fault, if it is known."""


Reading = Incoming | Withdrawn | Rejected


def where(origin: str, position: int, number: str = "", tag: str = "") -> str:
    """Name a place for a message: "export.mrc, record 212 (001 X), field 200"."""
    place = f"{origin}, record {position}" if position else origin
    if number:
        place += f" (001 {number})"
    return f"{place}, field {tag}" if tag else place
