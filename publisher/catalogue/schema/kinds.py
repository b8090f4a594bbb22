"""The values that the catalogue's own columns may hold. Those of records are in records/kinds."""

from enum import StrEnum


class Kind(StrEnum):
    """A kind of resource: the name of its table, and the first segment of its URIs."""

    WORK = "work"
    EXPRESSION = "expression"
    MANIFESTATION = "manifestation"
    ITEM = "item"
    AGENT = "agent"
    CONCEPT = "concept"


NAMED_KINDS = (Kind.AGENT, Kind.CONCEPT)
"""The kinds that a heading names, and whose IDs may spell that name."""


class Activity(StrEnum):
    """What the change feed says happened to a resource, in the words of Activity Streams."""

    CREATE = "Create"
    UPDATE = "Update"
    MOVE = "Move"
    DELETE = "Delete"


class Outcome(StrEnum):
    """What came of the search for the record that a citation means."""

    FOUND = "found"
    AMBIGUOUS = "ambiguous"
    ABSENT = "absent"
    UNNUMBERED = "unnumbered"
