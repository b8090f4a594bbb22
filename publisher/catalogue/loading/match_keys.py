"""The index that finds the mentions worth comparing, so that a load never compares the others."""

from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

from publisher.catalogue.schema import match_key
from publisher.catalogue.storage.row_types import Row
from publisher.catalogue.storage.store import Store

MentionId = TypeVar("MentionId", str, int)


def add(store: Store, keys_by_mention: Mapping[MentionId, Iterable[int]]) -> None:
    """Index these mentions under their keys."""
    rows: list[Row] = []
    for mention_id, keys in keys_by_mention.items():
        rows += [{"digest": key, "mention_id": str(mention_id)} for key in keys]
    # In the order of the index, they touch the fewest pages.
    store.insert(match_key, sorted(rows, key=lambda row: row["digest"]))


def remove(store: Store, keys_by_mention: Mapping[MentionId, Iterable[int]]) -> None:
    """Remove these mentions from the index. It is searched by key, so their keys are needed."""
    all_keys: set[int] = set()
    for keys in keys_by_mention.values():
        all_keys.update(keys)
    # `+ ""` keeps the index to the digests. It would otherwise try every digest with every ID.
    is_theirs = store.among(match_key.c.mention_id + "", [str(id_) for id_ in keys_by_mention])
    store.delete(match_key.c.digest, all_keys, is_theirs)


def mentions_under(store: Store, keys: Collection[int]) -> set[str]:
    """Return the IDs of the mentions that have any of these keys."""
    return store.find_values(match_key.c.mention_id, match_key.c.digest, keys)
