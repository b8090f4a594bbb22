"""The full-text index of the search entries, which gives the same answers on both databases.

On SQLite the index is an FTS5 table, which must be told of every entry that comes or goes. On
PostgreSQL it is a GIN index on `search_entry.terms`, which the database keeps up by itself.
"""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select, text

from publisher.catalogue.schema import search_entry
from publisher.catalogue.storage import planner


@dataclass(frozen=True)
class AllOf:
    parts: Sequence["Condition"]


@dataclass(frozen=True)
class AnyOf:
    parts: Sequence["Condition"]


Condition = str | AllOf | AnyOf
"""A term that an entry must have, or a combination of conditions."""


class Tier(NamedTuple):
    """A request for the oldest entries that meet a condition, up to a limit."""

    condition: Condition
    limit: int


class MatchedEntry(NamedTuple):
    """A row of `search_entry` that met the condition of a tier."""

    tier: int
    """The position of that tier, from 0."""
    id: int
    kind: str
    entity_id: str
    see_from: str | None
    terms: str
    work_id: str | None
    """For the entry of a manifestation, the work that it finds."""


class _Syntax(NamedTuple):
    """How a database spells a condition."""

    quote: str
    all_of: str
    any_of: str


class _TierQueries(NamedTuple):
    """A SELECT of `tier, id` for each tier, and the parameters of them all."""

    selects: list[str]
    parameters: dict[str, Any]


_FTS5 = _Syntax(quote='"', all_of=" AND ", any_of=" OR ")
_TSQUERY = _Syntax(quote="'", all_of=" & ", any_of=" | ")
_FIRST_SEGMENT_SIZE = 2048

_ADD_TO_FTS5 = """
INSERT INTO search_index (rowid, terms)
SELECT id, terms FROM search_entry WHERE id >= :first_id
"""
_DELETE_FROM_FTS5 = """
INSERT INTO search_index (search_index, rowid, terms)
SELECT 'delete', id, terms FROM search_entry
WHERE id IN (SELECT value FROM json_each(:ids)) ORDER BY id
"""
_CLEAR_FTS5 = "INSERT INTO search_index (search_index) VALUES ('delete-all')"
_REBUILD_FTS5 = "INSERT INTO search_index (search_index) VALUES ('rebuild')"
_REBUILD_GIN = "REINDEX INDEX search_index"
_FLUSH_GIN = """
SELECT gin_clean_pending_list(oid) FROM pg_class
WHERE oid = 'search_index'::regclass AND pg_has_role(relowner, 'USAGE')
"""
_MATCHED_ENTRIES = """
WITH first_tier AS ({first_tier})
SELECT matched.tier, entry.id, entry.kind, entry.entity_id, entry.see_from, entry.terms,
       placement.work_id
FROM ({all_tiers}) matched
CROSS JOIN search_entry entry
LEFT JOIN placement ON placement.claim_id = entry.claim_id
WHERE entry.id = matched.id
"""
_SQLITE_TIER = """
SELECT {position} AS tier, id FROM (
    SELECT rowid AS id FROM search_index WHERE search_index MATCH :{parameter}
    ORDER BY rowid LIMIT {limit}
)"""
# `+ 0` keeps the planner from walking the primary key in the hope of early matches.
_POSTGRESQL_TIER = """
(SELECT {position} AS tier, id FROM unnest(CAST(:segments AS tsquery[])) segment, LATERAL (
    SELECT id FROM search_entry WHERE CAST(terms AS tsvector) @@ segment AND {matches}
    ORDER BY id + 0 LIMIT {limit_per_segment}
) in_segment LIMIT {limit})"""


def terms_to_store(connection: Connection, entry_id: int, terms: str) -> str:
    """Return the value of `search_entry.terms` for an entry. PostgreSQL adds its segment."""
    if _is_sqlite(connection):
        return terms
    return f"{terms} {_segment_term(entry_id)}"


def index_entries(connection: Connection, first_id: int) -> None:
    """Add the entries from this id onwards to the index. Call it after inserting their rows."""
    if _is_sqlite(connection):
        connection.execute(text(_ADD_TO_FTS5), {"first_id": first_id})


def unindex_entries(connection: Connection, ids: Collection[int]) -> None:
    """Remove these entries from the index. Call it before deleting their rows, which it reads."""
    if ids and _is_sqlite(connection):
        connection.execute(text(_DELETE_FROM_FTS5), {"ids": json.dumps(list(ids))})


def clear_index(connection: Connection) -> None:
    """Empty the index without reading the entries. Call it when all their rows are deleted."""
    if _is_sqlite(connection):
        connection.exec_driver_sql(_CLEAR_FTS5)


def rebuild_index(connection: Connection) -> None:
    """Make the index anew from the entries. Until then it keeps the terms of deleted ones."""
    connection.exec_driver_sql(_REBUILD_FTS5 if _is_sqlite(connection) else _REBUILD_GIN)


def flush_index(connection: Connection) -> None:
    """Merge new entries into the index at the end of a load.

    PostgreSQL holds them in a pending list, and until it is merged every search reads all of it.
    """
    if not _is_sqlite(connection):
        connection.exec_driver_sql(_FLUSH_GIN)


def find_entries(connection: Connection, tiers: Sequence[Tier]) -> list[MatchedEntry]:
    """Return the entries of each tier, in one query. An entry comes once for each of its tiers.

    The condition of the first tier must take in those of the others. They can then add something
    only if the first reaches its limit, and otherwise are not read.
    """
    if _is_sqlite(connection):
        queries = _sqlite_queries(tiers)
    else:
        # The planner cannot see that a search stops early.
        planner.apply(connection, planner.FOR_SEARCH)
        last_id = connection.scalar(select(func.max(search_entry.c.id))) or 1
        queries = _postgresql_queries(tiers, last_id)
    first_tier, *other_tiers = queries.selects
    all_tiers = " UNION ALL ".join(["SELECT * FROM first_tier", *other_tiers])
    query = text(_MATCHED_ENTRIES.format(first_tier=first_tier, all_tiers=all_tiers))
    return [MatchedEntry(**row) for row in connection.execute(query, queries.parameters).mappings()]


def _is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def _segment_term(entry_id: int) -> str:
    """Return the term for the range of ids that an entry is in: `s0`, `s1` and so on.

    A GIN index cannot stop at the first matches. So it is read one segment at a time, until there
    are enough. The segments end at ids 2047, 4095, 8191 and so on, which keeps them few.
    """
    return f"s{(entry_id // _FIRST_SEGMENT_SIZE).bit_length()}"


def _sqlite_queries(tiers: Sequence[Tier]) -> _TierQueries:
    selects = []
    parameters = {}
    for position, tier in enumerate(tiers):
        parameter = f"tier_{position}"
        parameters[parameter] = _spell(tier.condition, _FTS5)
        limit = _limit_sql(tiers, position)
        selects.append(_SQLITE_TIER.format(position=position, parameter=parameter, limit=limit))
    return _TierQueries(selects, parameters)


def _postgresql_queries(tiers: Sequence[Tier], last_id: int) -> _TierQueries:
    # Each segment holds a power of two.
    segments = [_segment_term(2**power) for power in range(last_id.bit_length())]
    parameters: dict[str, Any] = {"segments": list(dict.fromkeys(segments))}
    selects = []
    for position, tier in enumerate(tiers):
        # GIN skips ahead from one `@@` to another, but not within one.
        matches = []
        for number, part in enumerate(_required_parts(tier.condition)):
            parameter = f"tier_{position}_part_{number}"
            parameters[parameter] = _spell(part, _TSQUERY)
            matches.append(f"CAST(terms AS tsvector) @@ CAST(:{parameter} AS tsquery)")
        selects.append(
            _POSTGRESQL_TIER.format(
                position=position,
                matches=" AND ".join(matches),
                limit_per_segment=tier.limit,
                limit=_limit_sql(tiers, position),
            )
        )
    return _TierQueries(selects, parameters)


def _limit_sql(tiers: Sequence[Tier], position: int) -> str:
    """Return the LIMIT of a tier. After the first, it is 0 unless the first tier is full."""
    limit = tiers[position].limit
    if position == 0:
        return str(limit)
    return f"(SELECT CASE count(*) WHEN {tiers[0].limit} THEN {limit} ELSE 0 END FROM first_tier)"


def _required_parts(condition: Condition) -> list[Condition]:
    """Split a condition at each AND that is not inside an OR."""
    is_choice = isinstance(condition, AnyOf) and len(condition.parts) > 1
    if isinstance(condition, str) or is_choice:
        return [condition]
    required = []
    for part in condition.parts:
        required += _required_parts(part)
    return required


def _spell(condition: Condition, syntax: _Syntax) -> str:
    """Write a condition in a database's syntax. Terms are letters and digits: none is escaped."""
    if isinstance(condition, str):
        return f"{syntax.quote}{condition}{syntax.quote}"
    operator = syntax.all_of if isinstance(condition, AllOf) else syntax.any_of
    return f"({operator.join(_spell(part, syntax) for part in condition.parts)})"
