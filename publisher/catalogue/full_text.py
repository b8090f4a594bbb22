"""AND and OR over the search entries, with the same answers from SQLite and PostgreSQL."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, text


class Both(tuple["Condition", ...]):
    """All of these."""


class Either(tuple["Condition", ...]):
    """Any of these."""


Condition = str | Both | Either


class Tier(NamedTuple):
    """The oldest entries that meet a condition."""

    condition: Condition
    limit: int


_ENTRIES = """
SELECT found.tier, entry.id, entry.kind, entry.entity_id, entry.see_from, entry.terms,
       placement.work_id
FROM ({tiers}) found
CROSS JOIN search_entry entry
LEFT JOIN placement ON placement.claim_id = entry.claim_id
WHERE entry.id = found.id
"""
_SQLITE = """
SELECT {n} AS tier, id FROM (
    SELECT rowid AS id FROM search_index WHERE search_index MATCH :q{n} ORDER BY rowid LIMIT {limit}
)"""
# `+ 0` keeps the planner from walking the primary key in the hope of early matches.
_POSTGRESQL = """
(SELECT {n} AS tier, id FROM unnest(CAST(:q{n} AS tsquery[])) shelf, LATERAL (
    SELECT id FROM search_entry WHERE CAST(terms AS tsvector) @@ shelf ORDER BY id + 0 LIMIT {limit}
) shelved LIMIT {limit})"""


def shelf(entry_id: int) -> str:
    """A GIN index cannot stop early. So it is read by shelves, each twice as long as the last."""
    return f"s{(entry_id >> 11).bit_length()}"


def find(connection: Connection, tiers: Sequence[Tier]) -> Sequence[Any]:
    values: list[Any]
    if connection.dialect.name == "sqlite":
        select = _SQLITE
        values = [_written(tier.condition, '"{}"', " AND ", " OR ") for tier in tiers]
    else:
        select = _POSTGRESQL
        # The planner cannot see that a search stops early, and would take long to compile it.
        last = connection.scalar(
            text(
                "SELECT max(id), set_config('jit', 'off', true), "
                "set_config('enable_seqscan', 'off', true) FROM search_entry"
            )
        )
        shelves = dict.fromkeys(shelf(1 << bit) for bit in range((last or 1).bit_length()))
        written = [_written(tier.condition, "'{}'", " & ", " | ") for tier in tiers]
        values = [[f"{condition} & {each}" for each in shelves] for condition in written]
    union = " UNION ALL ".join(select.format(n=n, limit=t.limit) for n, t in enumerate(tiers))
    parameters = {f"q{n}": value for n, value in enumerate(values)}
    return connection.execute(text(_ENTRIES.format(tiers=union)), parameters).all()


def _written(condition: Condition, term: str, both: str, either: str) -> str:
    """A term holds only letters and digits, so none needs escaping."""
    if isinstance(condition, str):
        return term.format(condition)
    operator = both if isinstance(condition, Both) else either
    return f"({operator.join(_written(each, term, both, either) for each in condition)})"
