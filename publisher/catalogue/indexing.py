"""Keeps the search entries, and SQLite's full-text index of them, in step with a load."""

from collections.abc import Collection, Sequence

from sqlalchemy import column, insert, literal, select, table

from publisher.catalogue.loading.store import Row, Store
from publisher.catalogue.schema import search_entry

_TEXT = ("title", "names", "words", "facets")
_index = table("search_index", column("search_index"), column("rowid"), *map(column, _TEXT))


def add(store: Store, rows: Sequence[Row]) -> None:
    last = store.values(select(search_entry.c.id).order_by(search_entry.c.id.desc()).limit(1))
    store.insert(search_entry, rows, search_entry.columns.keys()[1:])
    if store.sqlite:
        new = select(*search_entry.c["id", *_TEXT]).where(search_entry.c.id > max(last, default=0))
        store.connection.execute(insert(_index).from_select(["rowid", *_TEXT], new))


def remove(store: Store, kind: str, ids: Collection[str]) -> None:
    ours = search_entry.c.kind == kind
    if store.sqlite:
        old = select(literal("delete"), *search_entry.c["id", *_TEXT])
        old = old.where(ours, store.among(search_entry.c.entity_id, ids))
        store.connection.execute(insert(_index).from_select(["search_index", "rowid", *_TEXT], old))
    store.delete(search_entry.c.entity_id, ids, ours)


def refresh(store: Store) -> None:
    """Index the agents, concepts and works that this load changed."""
