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
WITH widest AS ({widest})
SELECT found.tier, entry.id, entry.kind, entry.entity_id, entry.see_from, entry.terms,
       placement.work_id
FROM ({tiers}) found
CROSS JOIN search_entry entry
LEFT JOIN placement ON placement.claim_id = entry.claim_id
WHERE entry.id = found.id
"""
_SQLITE = """
SELECT {n} AS tier, id FROM (
    SELECT rowid AS id FROM search_index WHERE search_index MATCH :q{n}
    ORDER BY rowid LIMIT {wanted}
)"""
# `+ 0` keeps the planner from walking the primary key in the hope of early matches.
_POSTGRESQL = """
(SELECT {n} AS tier, id FROM unnest(CAST(:shelves AS tsquery[])) shelf, LATERAL (
    SELECT id FROM search_entry WHERE CAST(terms AS tsvector) @@ shelf AND {matches}
    ORDER BY id + 0 LIMIT {limit}
) shelved LIMIT {wanted})"""
_IF_FULL = "(SELECT CASE count(*) WHEN {full} THEN {limit} ELSE 0 END FROM widest)"
# The planner cannot see that a search stops early: it would compile it, or read the whole table.
_PREPARE = """
SELECT max(id), set_config('jit', 'off', true), set_config('enable_seqscan', 'off', true)
FROM search_entry"""


def shelf(entry_id: int) -> str:
    """A GIN index cannot stop early. So it is read by shelves, each twice as long as the last."""
    return f"s{(entry_id >> 11).bit_length()}"


def find(connection: Connection, tiers: Sequence[Tier]) -> Sequence[Any]:
    """The first tier takes in the others, so they are read only if it reaches its limit."""
    selects, full = [], tiers[0].limit
    wanted = [full, *(_IF_FULL.format(full=full, limit=each.limit) for each in tiers[1:])]
    values: dict[str, Any] = {}
    if connection.dialect.name == "sqlite":
        for n, (condition, _) in enumerate(tiers):
            values[f"q{n}"] = _written(condition, '"{}"', " AND ", " OR ")
            selects.append(_SQLITE.format(n=n, wanted=wanted[n]))
    else:
        bits = (connection.scalar(text(_PREPARE)) or 1).bit_length()
        values["shelves"] = list(dict.fromkeys(shelf(1 << bit) for bit in range(bits)))
        for n, (condition, limit) in enumerate(tiers):
            # GIN skips ahead from one condition to another, but not within one.
            own = {f"q{n}_{m}": each for m, each in enumerate(_conjuncts(condition))}
            values |= {name: _written(each, "'{}'", " & ", " | ") for name, each in own.items()}
            matches = " AND ".join(f"CAST(terms AS tsvector) @@ CAST(:{q} AS tsquery)" for q in own)
            selects.append(_POSTGRESQL.format(n=n, limit=limit, wanted=wanted[n], matches=matches))
    union = " UNION ALL ".join(["SELECT * FROM widest", *selects[1:]])
    query = text(_ENTRIES.format(widest=selects[0], tiers=union))
    return connection.execute(query, values).all()


def _conjuncts(condition: Condition) -> list[Condition]:
    if isinstance(condition, str) or (isinstance(condition, Either) and len(condition) > 1):
        return [condition]
    return [each for part in condition for each in _conjuncts(part)]


def _written(condition: Condition, term: str, both: str, either: str) -> str:
    """A term holds only letters and digits, so none needs escaping."""
    if isinstance(condition, str):
        return term.format(condition)
    operator = both if isinstance(condition, Both) else either
    return f"({operator.join(_written(each, term, both, either) for each in condition)})"
