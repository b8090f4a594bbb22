"""Lists of records and resources, short enough to go in a sentence."""

from collections.abc import Collection, Sequence

from publisher.catalogue.schema import record
from publisher.catalogue.storage.store import Store

_MOST_LISTED = 10


def list_records(store: Store, ids: Collection[str]) -> str:
    """Return words such as "record north_12 (001 12, source north)" for some stored records."""
    rows = store.find(record.c.id, sorted(ids)[:_MOST_LISTED])
    descriptions = []
    for row in sorted(rows, key=lambda row: row.id):
        number = f"001 {row.number}" if row.number else "no 001"
        source = f"source {row.source}" if row.source else "default source"
        descriptions.append(f"{row.id} ({number}, {source})")
    noun = "record" if len(ids) == 1 else "records"
    return f"{noun} {_joined(descriptions, total=len(ids))}"


def list_names(names: Collection[str]) -> str:
    """Return the first few of some paths or IDs, and say how many more there are."""
    return _joined(sorted(names)[:_MOST_LISTED], total=len(names))


def _joined(listed: Sequence[str], total: int) -> str:
    others = f" and {total - len(listed):,} more" if total > len(listed) else ""
    return ", ".join(listed) + others
