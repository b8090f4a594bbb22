"""Long lists, at a cost that does not depend on their length.

A list is read in runs, in the order of an index. Each run is then put in the order that a reader
wants and cut into pages. Nearly every list is a single run, and so is in order from end to end.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self
from urllib.parse import quote, unquote

from sqlalchemy import Column, ColumnElement, Connection, Select, select, tuple_, union_all

from publisher.catalogue.queries import Rows

RUN = 200
PAGE = 50
_FEW = 12


class Cursor(NamedTuple):
    page: int = 1
    """Within the run."""
    after: tuple[str, ...] = ()
    """The index key that ends the run before."""

    @classmethod
    def read(cls, text: str) -> Self:
        """Anything but a cursor is the start of the list."""
        page, *after = map(unquote, text.split(","))
        sound = re.fullmatch(r"[1-9][0-9]?", page) and "\0" not in "".join(after)
        return cls(int(page), tuple(after)) if sound else cls()

    def __str__(self) -> str:
        return ",".join([str(self.page), *map(quote, self.after)])


@dataclass(frozen=True)
class Page:
    entries: Rows = ()
    total: int = 0
    capped: bool = False
    """The list has several runs, so `total` is a lower bound."""
    first: Cursor | None = None
    previous: Cursor | None = None
    next: Cursor | None = None


class Run:
    """The rows after a cursor whose first index column is one of the `groups`.

    `keys` is the subquery to which the caller joins what it wants to show.
    """

    def __init__(
        self,
        index: Sequence[Column[Any]],
        groups: Sequence[Any],
        cursor: Cursor,
        *conditions: ColumnElement[bool],
    ) -> None:
        lead, *rest = index
        groups = sorted(groups)
        names = [str(group) for group in groups]
        if cursor.after and not (len(cursor.after) == len(index) and cursor.after[0] in names):
            cursor = Cursor()
        # Neither database can seek by both a list and a row of values, and PostgreSQL keeps the
        # order of an index for a list only in its first column. So each group has its own search.
        searches = []
        if cursor.after:
            begun, *groups = groups[names.index(cursor.after[0]) :]
            searches.append((lead == begun) & (tuple_(*rest) > cursor.after[1:]))
        apart = (groups or searches) and len(groups) <= _FEW
        searches += [lead == group for group in groups] if apart else [lead.in_(groups)]
        rows = select(lead.table).where(*conditions).order_by(*index).limit(RUN + 1)
        self.keys, *others = (rows.where(search).subquery() for search in searches)
        if others:
            found = union_all(*map(select, (self.keys, *others))).subquery()
            order = (found.c[column.name] for column in index)
            self.keys = select(found).order_by(*order).limit(RUN + 1).subquery()
        self._names = [column.name for column in index]
        self._cursor = cursor
        self._end: tuple[str, ...] = ()

    def read(self, connection: Connection, query: Select[*tuple[Any, ...]]) -> Rows:
        """The query has a row for each of `keys`."""
        width = len(self._names)
        keyed = query.add_columns(*(self.keys.c[n].label(f"key_{n}") for n in self._names))
        rows = sorted(connection.execute(keyed), key=lambda row: row[-width:])
        if len(rows) > RUN:
            self._end = tuple(map(str, rows[RUN - 1][-width:]))
        return rows[:RUN]

    def page(self, entries: Rows) -> Page:
        """The cursor's page of what the caller has made of the run."""
        after, last = self._cursor.after, max(1, -(-len(entries) // PAGE))
        number = min(self._cursor.page, last)
        next_run = Cursor(1, self._end) if self._end else None
        return Page(
            entries[(number - 1) * PAGE : number * PAGE],
            len(entries),
            capped=bool(after or self._end),
            first=Cursor() if after else None,
            previous=Cursor(number - 1, after) if number > 1 else None,
            next=Cursor(number + 1, after) if number < last else next_run,
        )


def natural(text: str) -> str:
    """Sorts No 2 before No 10."""
    return re.sub(r"[0-9]+", lambda number: number[0].zfill(9), text)
