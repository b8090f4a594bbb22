"""Why records share a work, and the curators' corrections."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import Connection, delete, func, select

from publisher.catalogue import addresses
from publisher.catalogue.loading.store import Store, now
from publisher.catalogue.schema import (
    correction,
    identifier,
    manifestation,
    placement,
    record,
    work,
)
from publisher.errors import CatalogueError
from publisher.records.numbers import record_number
from publisher.records.text import clean

_ADDRESS = re.compile(r"(?:.*/)?(work|manifestation)/([\w-]+)(?:\.\w+)?", re.ASCII)


class Explanation(NamedTuple):
    """One record's place in a work."""

    work_id: str
    work: str
    id: str
    record: str
    """The 001. A stub has none."""
    title: str
    role: str
    """main, contained, authority, or part, whole or related for a work that an authority cites."""
    evidence: str
    """curator, number, link, uniform title or title; empty for a record that stands alone."""
    shared: str


class Correction(NamedTuple):
    number: int
    action: str
    made: str
    ids: list[str]


def explain(connection: Connection, name: str) -> list[Explanation]:
    """The records of the named work, or of each work that the named record holds."""
    kind, id_ = _find(connection, name)
    held = select(placement.c.work_id).where(placement.c.owner_id == id_)
    query = (
        select(
            *(work.c.id, work.c.label, placement.c.owner_id, record.c.number),
            func.coalesce(manifestation.c.label, work.c.label),
            *placement.c["role", "evidence", "shared"],
        )
        .join_from(placement, work, work.c.id == placement.c.work_id)
        .outerjoin(record, record.c.id == placement.c.owner_id)
        .outerjoin(manifestation, manifestation.c.id == placement.c.owner_id)
        .where(placement.c.work_id.in_([id_] if kind == "work" else held))
        .order_by(work.c.id, placement.c.claim_id)
    )
    return [Explanation._make(value or "" for value in row) for row in connection.execute(query)]


def merge(store: Store, names: Iterable[str]) -> int:
    works = {_work(store.connection, name) for name in names}
    if len(works) < 2:
        raise CatalogueError("These are already one work. Name records or works that are apart.")
    claims = store.find(placement.c.work_id, works, placement.c.claim_id)
    return _decide(store, "merge", {row[0] for row in claims})


def split(store: Store, names: Iterable[str]) -> int:
    """The records leave their work, and make one together."""
    found = {name: _find(store.connection, name) for name in names}
    for name, (kind, _) in found.items():
        if kind == "work":
            raise CatalogueError(f"{name} is a work. Name the records that are to leave it.")
    ids = {id_ for _, id_ in found.values()}
    works = {row.work_id for row in store.find(placement.c.claim_id, ids)}
    if len(works) != 1:
        raise CatalogueError("Name records of one work. To join different works, merge them.")
    if len(store.find(placement.c.work_id, works)) == len(ids):
        raise CatalogueError("The work has no other record, so there is nothing to split from.")
    return _decide(store, "split", ids)


def undo(store: Store, number: int) -> None:
    removal = delete(correction).where(correction.c.id == number).returning(correction.c.claim_id)
    if not (claims := store.values(removal) if 0 < number < 2**31 else []):
        raise CatalogueError(f"There is no correction {number}. `publisher works list` shows them.")
    store.unsettle("claim", claims)
    store.changed = True


def corrections(connection: Connection) -> list[Correction]:
    rows = connection.execute(select(correction).order_by(*correction.primary_key))
    return [
        Correction(*decision, [row.claim_id for row in members])
        for decision, members in groupby(rows, lambda row: (row.id, row.action, row.made))
    ]


def _decide(store: Store, action: str, claims: set[str]) -> int:
    # The load's number is never used again, so an undo that is repeated cannot hit another.
    number = store.load_id
    store.insert(correction, [(number, claim, action, now()) for claim in sorted(claims)])
    store.unsettle("claim", claims)
    store.changed = True
    return number


def _work(connection: Connection, name: str) -> str:
    kind, id_ = _find(connection, name)
    own = select(placement.c.work_id).where(placement.c.claim_id == id_)
    return id_ if kind == "work" else str(connection.scalar(own))


def _find(connection: Connection, name: str) -> tuple[str, str]:
    """A manifestation or a work, from its URI, its ID or its record's 001."""
    name = clean("".join(filter(str.isprintable, name)))
    address = _ADDRESS.fullmatch(name)
    for kind in [address[1]] if address else ["manifestation", "001", "work"]:
        if kind == "001":
            numbered = select(identifier.c.manifestation_id).where(
                identifier.c.normalised == record_number(name), identifier.c.scheme == "record"
            )
            ids = sorted(connection.scalars(numbered))
            if len(ids) > 1:
                raise CatalogueError(f"Several sources have a record {name}: {', '.join(ids)}.")
            if ids:
                return "manifestation", ids[0]
        elif current := addresses.fate(connection, kind, address[2] if address else name).current:
            return kind, current
    raise CatalogueError(f"No record or work is called {name}. Give a 001, an ID or a URI.")
