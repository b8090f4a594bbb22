"""Cursor paging: long lists, at a cost that does not depend on their length.

A cursor holds the index key at which reading stopped, and `seek` reads on from that key. The A-Z
lists are shown in the order of their indexes, so they seek once for each page. Other lists, such as
an author's works by title, are shown in an order that no index has. They seek a `Batch` of rows,
sort it and cut it into pages. Nearly every list is a single batch, and so is in order throughout.

The lists that one record states, such as its copies, are read whole, and cut by a `Window`.
"""

import json
import math
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, TypeVar
from urllib.parse import quote, unquote

from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    Select,
    Subquery,
    select,
    tuple_,
    union_all,
)

PAGE_SIZE = 50
BATCH_SIZE = 200
_MOST_SCANS = 12

Entry = TypeVar("Entry")
Name = TypeVar("Name")
Query = Select[*tuple[Any, ...]]
Key = tuple[str, ...]
"""The values of a row in the columns of an index, as text."""


@dataclass(frozen=True)
class Cursor:
    """A place in a list. URLs spell it in two ways, and links to both must go on working."""

    key: Key = ()
    """The key of the last row that was read. It is empty at the start of the list."""
    page: int = 1
    """The number of a page within the batch that follows the key."""

    @classmethod
    def from_text(cls, text: str) -> Self:
        """Read the page and the key, as in `2,410,V200`. Anything else is the start of the list."""
        page, *key = [unquote(part) for part in text.split(",")]
        if re.fullmatch(r"[1-9][0-9]?", page) and _is_storable(key):
            return cls(tuple(key), int(page))
        return cls()

    @classmethod
    def from_token(cls, token: str) -> Self:
        """Read a key alone, as JSON in base 64. Anything else is the start of the list."""
        try:
            key = tuple(json.loads(urlsafe_b64decode(f"{token}===")))
        except (ValueError, TypeError, RecursionError):
            return cls()
        return cls(key) if _is_storable(key) else cls()

    def text(self) -> str:
        """Spell the cursor as `from_text` reads it."""
        return ",".join([str(self.page), *(quote(value) for value in self.key)])

    def token(self) -> str:
        """Spell the cursor as `from_token` reads it."""
        key = json.dumps(self.key, ensure_ascii=False)
        return urlsafe_b64encode(key.encode()).decode().rstrip("=")


@dataclass(frozen=True)
class Page:
    """Some entries of a list, with the cursors of the pages around them as a URL spells them."""

    entries: Sequence[Any] = ()
    total: int = 0
    """How many entries were read to make this page."""
    capped: bool = False
    """The list has more entries than `total`."""
    first: str | None = None
    previous: str | None = None
    next: str | None = None


class Window:
    """The part that a page shows of each list that has no cursor: the first 200, the next 200...

    A page has a dozen such lists, and hardly ever is one of them long. So they all turn together,
    and one pager serves them all.
    """

    def __init__(self, number: int = 1) -> None:
        self.number = max(number, 1)
        self.last_number = 1
        """How many parts the longest of the lists that were cut has."""

    def cut(self, entries: Sequence[Entry]) -> list[Entry]:
        """Return this part of a list. One that fits in a part is shown whole in every part."""
        if len(entries) <= BATCH_SIZE:
            return list(entries)
        self.last_number = max(self.last_number, math.ceil(len(entries) / BATCH_SIZE))
        return list(entries[(self.number - 1) * BATCH_SIZE : self.number * BATCH_SIZE])

    def cut_each(self, lists: Mapping[Name, Sequence[Entry]]) -> dict[Name, list[Entry]]:
        """Return this part of each of several named lists, without those that have none."""
        parts = {name: self.cut(entries) for name, entries in lists.items()}
        return {name: entries for name, entries in parts.items() if entries}

    @property
    def page(self) -> Page:
        """The ways to the other parts, once every list has been cut."""
        return Page(
            first="1" if self.number > 2 else None,
            previous=str(self.number - 1) if self.number > 1 else None,
            next=str(self.number + 1) if self.number < self.last_number else None,
        )


class Scan(NamedTuple):
    """Rows that an index holds in order."""

    query: Query
    columns: Sequence[ColumnElement[Any]]
    """The columns of the index that put them in order."""
    start: Key = ()
    """Only the rows beyond these values of the columns are read."""


def seek(
    scans: Sequence[Scan], order: Sequence[str], limit: int, *, backwards: bool = False
) -> Subquery:
    """Select the nearest `limit` rows of all the scans together, merged by the columns in `order`.

    No scan reads more than `limit` rows of its index.
    """
    parts = [_nearest(scan, limit, backwards) for scan in scans]
    if len(parts) == 1:
        return parts[0]
    merged = union_all(*(select(part) for part in parts)).subquery()
    return _nearest(Scan(select(merged), [merged.c[name] for name in order]), limit, backwards)


class Batch:
    """The next rows of a table, in the order of an index whose first column is one of `groups`.

    For an agent, the index is (heading_id, role, claim_id) and the groups are its headings. The
    caller joins what it wants to show to the subquery `rows`, gives that query to `read`, sorts the
    result and gives it to `page`.
    """

    def __init__(
        self,
        index: Sequence[Column[Any]],
        groups: Sequence[Any],
        cursor: Cursor,
        *conditions: ColumnElement[bool],
    ) -> None:
        if cursor.key and not _belongs_to_list(cursor.key, index, groups):
            cursor = Cursor()
        self._cursor = cursor
        self._key_names = [column.name for column in index]
        self._end: Key = ()
        query = select(index[0].table).where(*conditions)
        scans = _scans_of_groups(query, index, sorted(groups), cursor.key)
        # The extra row tells whether another batch follows.
        self.rows = seek(scans, self._key_names, BATCH_SIZE + 1)

    def read(self, connection: Connection, query: Query) -> list[Any]:
        """Run a query that has one row for each of `rows`, and note where the batch ends."""
        key_columns = [self.rows.c[name].label(f"key_{name}") for name in self._key_names]

        def key_of(row: Any) -> list[Any]:
            return [getattr(row, column.name) for column in key_columns]

        rows = sorted(connection.execute(query.add_columns(*key_columns)), key=key_of)
        if len(rows) > BATCH_SIZE:
            self._end = tuple(str(value) for value in key_of(rows[BATCH_SIZE - 1]))
        return rows[:BATCH_SIZE]

    def page(self, entries: Sequence[Any]) -> Page:
        """Return the cursor's page of the entries that the caller has made of the batch."""
        start = self._cursor.key
        last_number = max(1, math.ceil(len(entries) / PAGE_SIZE))
        number = min(self._cursor.page, last_number)
        following = None
        if number < last_number:
            following = Cursor(start, number + 1).text()
        elif self._end:
            following = Cursor(self._end).text()
        return Page(
            entries=entries[(number - 1) * PAGE_SIZE : number * PAGE_SIZE],
            total=len(entries),
            capped=bool(start or self._end),
            first=Cursor().text() if start else None,
            previous=Cursor(start, number - 1).text() if number > 1 else None,
            next=following,
        )


def _nearest(scan: Scan, limit: int, backwards: bool) -> Subquery:
    query = scan.query
    if scan.start:
        key = tuple_(*scan.columns)
        query = query.where(key < scan.start if backwards else key > scan.start)
    order = [column.desc() if backwards else column for column in scan.columns]
    return query.order_by(*order).limit(limit).subquery()


def _scans_of_groups(
    query: Query, index: Sequence[Column[Any]], groups: list[Any], start: Key
) -> list[Scan]:
    """Return a scan for the rest of the group that `start` is in, and one for each later group.

    Neither database can seek by both a list and a row of values, and PostgreSQL keeps the order of
    an index for a list only in its first column. So groups share a scan only if they are many.
    """
    group_column, *other_columns = index
    scans = []
    if start:
        start_group, *start_in_group = start
        position = [str(group) for group in groups].index(start_group)
        in_group = query.where(group_column == groups[position])
        scans.append(Scan(in_group, other_columns, tuple(start_in_group)))
        groups = groups[position + 1 :]
    if len(groups) <= _MOST_SCANS:
        scans += [Scan(query.where(group_column == group), index) for group in groups]
    # With no group at all, an empty scan still gives the caller columns to join.
    if len(groups) > _MOST_SCANS or not scans:
        scans.append(Scan(query.where(group_column.in_(groups)), index))
    return scans


def _belongs_to_list(key: Key, index: Sequence[Column[Any]], groups: Sequence[Any]) -> bool:
    """Tell whether a key from a URL has the shape of this index, and names one of these groups."""
    key_group, *_ = key
    return len(key) == len(index) and any(str(group) == key_group for group in groups)


def _is_storable(key: Sequence[object]) -> bool:
    """Tell whether each value is text that both databases take: no NUL and no lone surrogate."""
    return all(
        isinstance(value, str) and not re.search("[\0\ud800-\udfff]", value) for value in key
    )
