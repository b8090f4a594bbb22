"""What a load leaves on record: its own row, its entries in the change feed, and the counts."""

from collections import Counter
from collections.abc import Collection, Container, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from uuid import uuid4

from sqlalchemy import delete, exists, func, select

from publisher.catalogue import schema
from publisher.catalogue.schema import Activity, Kind, change, tally
from publisher.catalogue.storage.store import Store

STUBS = "stub"
"""The row of `tally` that counts those manifestations which are stubs."""


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class Journal:
    def __init__(self, store: Store, load_id: int) -> None:
        self._store = store
        self._load_id = load_id
        self._last_earlier_change = store.values(select(func.max(change.c.id)))[0] or 0
        self._totals = Counter({row.kind: row.total for row in store.rows(select(tally))})
        self._entries = 0
        self.has_changes = False
        """Whether the load has changed anything. One that has not leaves no trace."""

    def log(self, activity: Activity, kind: Kind, ids: Sequence[str], successor: str = "") -> None:
        """Add an entry to the change feed for each of these resources."""
        if not ids:
            return
        self._store.insert_texts(
            change.c.entity_id,
            ids,
            load_id=self._load_id,
            activity=activity.value,
            kind=kind.value,
            successor=successor or None,
        )
        self._entries += len(ids)
        self.has_changes = True

    def log_written(self, kind: Kind, ids: Collection[str], existing_ids: Container[str]) -> None:
        """Log resources as updated if they existed. Log and count the others as created."""
        created = [id_ for id_ in ids if id_ not in existing_ids]
        self.log(Activity.CREATE, kind, created)
        self.log(Activity.UPDATE, kind, [id_ for id_ in ids if id_ in existing_ids])
        self.add_to_total(kind, len(created))

    def drop_entries_of_renamed(self, kind: Kind) -> None:
        """Take out of the feed what this load wrote under an ID that it then replaced."""
        table = schema.metadata.tables[kind]
        removal = delete(change).where(
            change.c.id > self._last_earlier_change,
            change.c.kind == kind,
            change.c.activity.in_([Activity.CREATE, Activity.UPDATE]),
            ~exists().where(table.c.id == change.c.entity_id),
        )
        self._store.connection.execute(removal)

    def logged_ids(self, kind: Kind, activity: Activity | None = None) -> Iterator[set[str]]:
        """Yield, in batches, the IDs of the resources of a kind that this load has logged."""
        query = select(change.c.id, change.c.entity_id).where(change.c.kind == kind)
        if activity:
            query = query.where(change.c.activity == activity)
        for rows in self._store.pages(query, change.c.id, after=self._last_earlier_change):
            yield {row.entity_id for row in rows}

    def add_to_total(self, counted: str, difference: int) -> None:
        """Change the count of a kind of resource, or of `STUBS`."""
        self._totals[counted] += difference

    def replace_totals(self, totals: Mapping[str, int]) -> None:
        """Put new counts in place of the stored ones.

        A kind that the catalogue has never had gets no row, and so no part in the dataset.
        """
        kinds = [kind for kind in totals if totals[kind] or kind in self._totals]
        self._totals = Counter({kind: totals[kind] for kind in kinds})

    def is_large(self) -> bool:
        """Tell whether the load has touched more than a tenth of the catalogue."""
        return self._entries * 10 > self._totals.total()

    def write(self, tables_digest: str) -> None:
        """Write the counts and the row of the load, which gives the catalogue a new state."""
        totals = [{"kind": kind, "total": total} for kind, total in sorted(self._totals.items())]
        self._store.clear(tally)
        self._store.insert(tally, totals)
        row = {
            "id": self._load_id,
            "finished": now(),
            "token": uuid4().hex,
            "tables": tables_digest,
        }
        self._store.insert(schema.load, [row])
