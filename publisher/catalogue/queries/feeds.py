"""What crawlers read: the changes, and every ID."""

from typing import NamedTuple

from sqlalchemy import Connection, exists, func, select

from publisher.catalogue.queries import Rows
from publisher.catalogue.schema import Activity, Kind, change, load, metadata, withheld
from publisher.records.identity import AUTHORITY_PREFIX

_CHANGES_PER_PAGE = 100
PURGE_MARK = "Purge"
"""The activity of the row, which names nothing, that each purge adds to the table `change`.

The feed does not show it. It tells a site to drop its cache, and it holds the highest ID, so that
SQLite never gives out again those of the entries that were purged.
"""


class FeedEnds(NamedTuple):
    """The numbers of the first and last pages of the change feed, or None if it is empty."""

    first: int | None
    last: int | None


class FeedPage(NamedTuple):
    """Some changes, with the numbers of the nearest pages that have others."""

    changes: Rows
    previous: int | None
    next: int | None


def feed_ends(connection: Connection) -> FeedEnds:
    """Return where the change feed starts and ends."""
    first_id = connection.scalar(select(func.min(change.c.id)))
    last_id = connection.scalar(select(func.max(change.c.id)))
    return FeedEnds(first=_page_number(first_id), last=_page_number(last_id))


def feed_page(connection: Connection, number: int) -> FeedPage:
    """Return a page of the change feed.

    A page is a range of IDs, so no entry ever changes page. A purge or a failed load leaves gaps.
    """
    first_id = (number - 1) * _CHANGES_PER_PAGE + 1
    last_id = number * _CHANGES_PER_PAGE
    query = (
        select(change, load.c.finished)
        .outerjoin_from(change, load, load.c.id == change.c.load_id)
        .where(change.c.id.between(first_id, last_id), change.c.activity != PURGE_MARK)
        .order_by(change.c.id)
    )
    id_before = select(func.max(change.c.id)).where(change.c.id < first_id)
    id_after = select(func.min(change.c.id)).where(change.c.id > last_id)
    return FeedPage(
        changes=connection.execute(query).all(),
        previous=_page_number(connection.scalar(id_before)),
        next=_page_number(connection.scalar(id_after)),
    )


def last_change_id(connection: Connection) -> int:
    """Return the ID of the latest change, or 0 if there is none."""
    return connection.scalar(select(func.max(change.c.id))) or 0


def token_of_load(connection: Connection, load_id: int) -> str:
    """Return the token of the state that a load left, or nothing if there was no such load."""
    return connection.scalar(select(load.c.token).where(load.c.id == load_id)) or ""


def has_hidden_since(connection: Connection, change_id: int) -> bool:
    """Tell whether something that was published may have been withheld or purged after a change.

    The feed does not say why a thing went. So it is taken to be withheld if a record has also
    changed that is now withheld or has a withheld copy.
    """
    is_later = change.c.id > change_id
    purged = exists().where(is_later, change.c.activity == PURGE_MARK)
    something_went = exists().where(
        is_later, change.c.activity.in_([Activity.DELETE, Activity.MOVE])
    )
    withheld_ids = select(withheld.c.record_id)
    withheld_record_changed = exists().where(
        is_later,
        change.c.kind == Kind.MANIFESTATION,
        change.c.activity != Activity.CREATE,
        change.c.entity_id.in_(withheld_ids) | change.c.successor.in_(withheld_ids),
    )
    return bool(connection.scalar(select(purged | (something_went & withheld_record_changed))))


def withheld_authority_ids(connection: Connection) -> list[str]:
    """Return the authority records that are withheld, of which the feed says nothing."""
    record_id = withheld.c.record_id
    query = select(record_id).where(record_id.startswith(AUTHORITY_PREFIX)).order_by(record_id)
    return list(connection.scalars(query))


def ids_from(connection: Connection, kind: Kind, start: str, size: int) -> list[str]:
    """Return up to `size` IDs of a kind, in order, from `start` on."""
    id_ = metadata.tables[kind].c.id
    return list(connection.scalars(select(id_).where(id_ >= start).order_by(id_).limit(size)))


def every_nth_id(connection: Connection, kind: Kind, size: int) -> list[str]:
    """Return the first ID of each part, when all the IDs of a kind are cut into parts of `size`.

    This steps through a whole index, so the caller should cache the result.
    """
    table = metadata.tables[kind]
    starts = select(func.min(table.c.id).label("id")).cte(recursive=True)
    next_start = (
        select(table.c.id)
        .where(table.c.id >= starts.c.id)
        .order_by(table.c.id)
        .limit(1)
        .offset(size)
        .correlate(starts)
        .scalar_subquery()
    )
    starts = starts.union_all(select(next_start).where(starts.c.id.is_not(None)))
    return sorted(id_ for id_ in connection.scalars(select(starts.c.id)) if id_)


def _page_number(change_id: int | None) -> int | None:
    return None if change_id is None else (change_id - 1) // _CHANGES_PER_PAGE + 1
