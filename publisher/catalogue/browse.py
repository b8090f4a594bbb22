"""The A-Z lists of titles, agents and subjects, with their see-references."""

import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from typing import Literal, NamedTuple

from sqlalchemy import Connection, false, literal, select, tuple_

from publisher.catalogue import labels
from publisher.catalogue.schema import agent, concept, search_entry, work
from publisher.records.text import sort_key

_TABLES = {"titles": work, "agents": agent, "subjects": concept}


class Entry(NamedTuple):
    kind: str
    id: str
    label: str
    detail: str
    """The creators and the year of a work."""
    see_from: str | None
    """The other form under which it files here."""


class Page(NamedTuple):
    entries: list[Entry]
    next: str | None
    """A cursor for `after`."""
    previous: str | None
    """A cursor for `before`."""


class _Place(NamedTuple):
    sort_key: str
    id: str = ""
    see_from: str = ""


def browse(
    connection: Connection,
    index: Literal["titles", "agents", "subjects"],
    start: str = "",
    *,
    after: str | None = None,
    before: str | None = None,
    size: int = 50,
) -> Page:
    """The page at a cursor, else from where `start` would file. A bad cursor is ignored."""
    size, kind = max(size, 1), _TABLES[index].name
    forward = _place(after)
    backward = None if forward else _place(before)
    place = forward or backward or _Place(sort_key(start[:500]))
    found = _beyond(connection, index, place, size + 1, backwards=bool(backward))
    shown = sorted(found[:size])
    # Past the end of the list, the way back starts from the place that was asked for.
    first, last = (shown[0], shown[-1]) if shown else (place, place)
    behind = _beyond(connection, index, last if backward else first, 1, backwards=not backward)
    later, earlier = (behind, found[size:]) if backward else (found[size:], behind)
    things = labels.of(connection, {(kind, each.id) for each in shown})
    entries = [_entry(kind, each, things[kind, each.id]) for each in shown]
    return Page(entries, _cursor(last) if later else None, _cursor(first) if earlier else None)


def _beyond(
    connection: Connection, index: str, place: _Place, limit: int, *, backwards: bool
) -> list[_Place]:
    """The nearest places on one side, of accepted forms and references together."""
    table = _TABLES[index]
    accepted = select(table.c.sort_key, table.c.id, literal(""))
    if table is work:
        accepted = accepted.where(work.c.stub == false())
    references = select(*search_entry.c["sort_key", "entity_id", "see_from"]).where(
        search_entry.c.kind == table.name, search_entry.c.sort_key.is_not(None)
    )
    found: list[_Place] = []
    for query, width in ((accepted, 2), (references, 3)):
        columns = list(query.selected_columns)[:width]
        key, bound = tuple_(*columns), tuple_(*map(literal, place[:width]))
        query = query.where(key <= bound if backwards else key >= bound).limit(limit + 1)
        query = query.order_by(*(each.desc() if backwards else each for each in columns))
        found += map(_Place._make, connection.execute(query))
    beyond = [each for each in found if (each < place if backwards else each > place)]
    return sorted(beyond, reverse=backwards)[:limit]


def _entry(kind: str, place: _Place, label: labels.Label) -> Entry:
    """A title that is keyed both with and without non-sorting marks files twice, as itself."""
    names = " ; ".join(name for _, name in label.creators)
    detail = " · ".join(filter(None, [names, str(label.year or "")]))
    other = place.see_from.casefold() not in ("", label.text.casefold())
    return Entry(kind, place.id, label.text, detail, place.see_from if other else None)


def _cursor(place: _Place) -> str:
    return urlsafe_b64encode(json.dumps(place, ensure_ascii=False).encode()).decode().rstrip("=")


def _place(cursor: str | None) -> _Place | None:
    try:
        place = _Place(*json.loads(urlsafe_b64decode(f"{cursor or ''}===")))
        return None if b"\0" in "".join(place).encode() else place
    except (ValueError, TypeError, RecursionError):
        return None
