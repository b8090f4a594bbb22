"""The A-Z lists of titles, agents and subjects, with their see-references."""

from typing import Literal, NamedTuple

from sqlalchemy import Connection, false, literal, select

from publisher.catalogue.paging import PAGE_SIZE, Cursor, Page, Scan, seek
from publisher.catalogue.schema import Kind, metadata, search_entry
from publisher.catalogue.search.labels import Entity, Label, fetch_labels
from publisher.records.text import LONGEST_KEY, bounded_key, sort_key

IndexName = Literal["titles", "agents", "subjects"]

_KINDS = {"titles": Kind.WORK, "agents": Kind.AGENT, "subjects": Kind.CONCEPT}
_LONGEST_START = 500


class Entry(NamedTuple):
    """A line of a list."""

    kind: Kind
    id: str
    label: str
    detail: str
    """The creators and the year of a work."""
    see_from: str | None
    """The other form under which it files here."""


class _FilingKey(NamedTuple):
    """Where an entry files. The fields are in the order by which entries are sorted."""

    sort_key: str
    id: str = ""
    see_from: str = ""


def browse(
    connection: Connection,
    index: IndexName,
    start: str = "",
    *,
    after: str | None = None,
    before: str | None = None,
    size: int = PAGE_SIZE,
) -> Page:
    """Return the page after or before a cursor, or else from where `start` would file.

    A page's `next` is a cursor for `after`, and its `previous` one for `before`. A bad cursor is
    ignored.
    """
    kind = _KINDS[index]
    size = max(size, 1)
    after_key, before_key = _read_cursor(connection, after), _read_cursor(connection, before)
    backwards = after_key is None and before_key is not None
    origin = after_key or before_key or _FilingKey(sort_key(start[:_LONGEST_START]))

    nearest = _keys_beyond(connection, kind, origin, size + 1, backwards=backwards)
    keys = sorted(nearest[:size])
    # Past the end of the list, the way back starts from the place that was asked for.
    first, last = min(keys, default=origin), max(keys, default=origin)
    if backwards:
        has_previous = len(nearest) > size
        has_next = bool(_keys_beyond(connection, kind, last, 1, backwards=False))
    else:
        has_previous = bool(_keys_beyond(connection, kind, first, 1, backwards=True))
        has_next = len(nearest) > size
    return Page(
        entries=_entries(connection, kind, keys),
        total=len(keys),
        capped=has_previous or has_next,
        previous=_cursor(first) if has_previous else None,
        next=_cursor(last) if has_next else None,
    )


def _cursor(key: _FilingKey) -> str:
    """Return the cursor of an entry. A form of any length must leave it short enough for a URL."""
    return Cursor(key._replace(see_from=bounded_key(key.see_from))).token()


def _read_cursor(connection: Connection, token: str | None) -> _FilingKey | None:
    """Return the key that a cursor stands for, or None if it is not a cursor of an A-Z list."""
    values = Cursor.from_token(token or "").key
    if not 0 < len(values) <= len(_FilingKey._fields):
        return None
    key = _FilingKey(*values)
    if len(key.see_from) == LONGEST_KEY:
        return key._replace(see_from=_whole_form(connection, key))
    return key


def _whole_form(connection: Connection, key: _FilingKey) -> str:
    """Return the form that a cursor shortened. If that is gone, its start files near enough."""
    query = select(search_entry.c.see_from).where(
        search_entry.c.entity_id == key.id, search_entry.c.sort_key == key.sort_key
    )
    for form in connection.scalars(query):
        if bounded_key(form) == key.see_from:
            return str(form)
    return key.see_from


def _keys_beyond(
    connection: Connection, kind: Kind, origin: _FilingKey, limit: int, *, backwards: bool
) -> list[_FilingKey]:
    """Return the keys on one side of the origin, nearest first, of accepted and rejected forms."""
    table = metadata.tables[kind]
    accepted = select(table.c.sort_key, table.c.id, literal("").label("see_from"))
    if kind is Kind.WORK:
        accepted = accepted.where(table.c.stub == false())
    references = select(
        search_entry.c.sort_key, search_entry.c.entity_id.label("id"), search_entry.c.see_from
    ).where(search_entry.c.kind == kind, search_entry.c.sort_key.is_not(None))
    scans = [Scan(query, list(query.selected_columns), origin) for query in (accepted, references)]
    rows = connection.execute(select(seek(scans, _FilingKey._fields, limit, backwards=backwards)))
    keys = [_FilingKey(sort_key=row.sort_key, id=row.id, see_from=row.see_from) for row in rows]
    return sorted(keys, reverse=backwards)


def _entries(connection: Connection, kind: Kind, keys: list[_FilingKey]) -> list[Entry]:
    labels = fetch_labels(connection, {Entity(kind, key.id) for key in keys})
    return [_entry(kind, key, labels[Entity(kind, key.id)]) for key in keys]


def _entry(kind: Kind, key: _FilingKey, label: Label) -> Entry:
    creators = " ; ".join(creator.label for creator in label.creators)
    detail = " · ".join(str(part) for part in (creators, label.year) if part)
    # A title that is keyed both with and without non-sorting marks files twice, as itself.
    is_reference = key.see_from.casefold() not in ("", label.text.casefold())
    return Entry(
        kind=kind,
        id=key.id,
        label=label.text,
        detail=detail,
        see_from=key.see_from if is_reference else None,
    )
