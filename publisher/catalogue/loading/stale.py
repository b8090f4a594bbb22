"""The queues of what is stale: new, changed or gone, or near something that is.

A stage looks at nothing else, which is why a small load is quick.
"""

from collections.abc import Collection, Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import Column, delete, func, select

from publisher.catalogue.schema import Kind
from publisher.catalogue.schema.columns import ByteOrderedText
from publisher.catalogue.storage.store import BATCH, Store, temporary_table


class Queue(StrEnum):
    """What a queue holds the IDs of, in the order of the stages that empty them."""

    MERGED_RECORDS = "merged record"
    """Those that another record has begun, or ceased, to say that it absorbed."""
    RECORDS = "record"
    UNPUBLISHED_RECORDS = "unpublished record"
    """Stale records that turned out to be deleted, absorbed or withheld."""
    RECORRECTED = "recorrected"
    """Records whose corrections of agents have moved to or from them, with a 001."""
    CITATIONS = "citation"
    STUBS = "stub"
    AGENT_HEADINGS = "agent"
    CONCEPT_HEADINGS = "concept"
    CLAIMS = "claim"
    ROLES = "role"
    """Function codes that may have lost their last use."""
    OWNERS = "owner"
    """Records and stubs whose statements were replaced, or that have a new successor."""


class UriQueue(StrEnum):
    """The queues by which a load follows URIs. There is one of each for each kind of resource."""

    REMEMBERED = "remembered"
    """Those whose portraits are stored, in case they are retired."""
    VANISHED = "vanished"
    """Those that this load has retired with no successor so far. The feed has yet to be told."""
    DIVERTED = "diverted"
    """Those that redirected to a record whose 001 this load has given to another."""
    SOUGHT = "sought"
    """Those that are gone, and that may now have a successor."""

    def of(self, kind: Kind) -> "QueueOfKind":
        return QueueOfKind(f"{self} {kind}")


class QueueOfKind(NamedTuple):
    value: str


AnyQueue = Queue | QueueOfKind


_stale = temporary_table(
    "stale",
    Column("queue", ByteOrderedText, primary_key=True),
    Column("id", ByteOrderedText, primary_key=True),
)


class StaleQueues:
    """All the queues of one load. They are in the database, since one may hold a million IDs."""

    def __init__(self, store: Store) -> None:
        self._store = store
        store.create(_stale)

    def mark_stale(self, queue: AnyQueue, ids: Iterable[str | int]) -> None:
        """Add IDs to a queue, as text, unless they are in it."""
        texts = sorted({str(id_) for id_ in ids})
        self._store.insert_texts(_stale.c.id, texts, queue=queue.value)

    def take_stale(self, queue: AnyQueue, ids: Collection[str]) -> set[str]:
        """Remove these IDs from a queue, and return those that were in it."""
        removal = delete(_stale).where(_stale.c.queue == queue.value).returning(_stale.c.id)
        return {row.id for row in self._store.matching(removal, _stale.c.id, ids)}

    def among(self, queue: AnyQueue, ids: Collection[str]) -> set[str]:
        """Return those of these IDs that are in a queue, and leave them there."""
        query = select(_stale.c.id).where(_stale.c.queue == queue.value)
        return {row.id for row in self._store.matching(query, _stale.c.id, ids)}

    def batches(self, queue: AnyQueue, size: int = BATCH) -> Iterator[list[str]]:
        """Yield the IDs in a queue, in order. Any that are taken meanwhile are left out."""
        query = select(_stale.c.id).where(_stale.c.queue == queue.value)
        for rows in self._store.pages(query, _stale.c.id, size):
            yield [row.id for row in rows]

    def count(self, queue: AnyQueue) -> int:
        (total,) = self._store.values(select(func.count()).where(_stale.c.queue == queue.value))
        return int(total)
