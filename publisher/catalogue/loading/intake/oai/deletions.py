"""Finds the record that an OAI-PMH deletion names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Column, func, select

from publisher.catalogue.loading.intake.arrivals import Arrival, arrival, oai_item
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.summary import warn
from publisher.catalogue.schema import record
from publisher.catalogue.storage.store import Query
from publisher.marc.incoming import Flavour, where
from publisher.records import identity

_NOT_APPLIED = (
    "a deletion was not applied, since no live record shows that this server's identifiers end in "
    "the 001. Run `publisher harvest --full --replace` to remove what the server no longer has"
)


class _Numbering(NamedTuple):
    """What the live records show of the identifiers that start in one way."""

    flavours: set[str]
    """The kinds of record that have such identifiers."""
    ends_in_001: bool
    """Every one of them ends in its record's 001."""


class Deletions:
    """Resolves the deletions of one load, once its live records have been admitted."""

    def __init__(self, load: Load, source: str) -> None:
        self._load = load
        self._store = load.store
        self._source = source
        self._numberings: dict[str, _Numbering] = {}

    def resolve(self, items: Sequence[Arrival]) -> list[Arrival]:
        """Return the deletions that have a record, with its ID. The rest count as unchanged."""
        query = select(record.c.id, record.c.source, record.c.alias).order_by(record.c.id)
        rows = self._store.matching(query, record.c.alias, [item.oai_identifier for item in items])
        harvested_ids = {row.alias: row.id for row in rows if row.source == self._source}
        possible_ids = [id_ for item in items for id_ in self._possible_ids(item)]
        unharvested = self._flavours_of_unharvested(possible_ids)

        named = []
        for item in items:
            id_ = harvested_ids.get(item.oai_identifier) or self._by_number(item, unharvested)
            if id_:
                named.append(item._replace(id=id_))
        # A record that has just come under another identifier has moved, and stays.
        live = select(arrival.c.id).where(arrival.c.oai_identifier != "", ~arrival.c.is_deletion)
        moved = self._store.matching(live, arrival.c.id, [item.id for item in named])
        moved_ids = {row.id for row in moved}
        deletions = [item for item in named if item.id not in moved_ids]
        self._load.summary.unchanged += len(items) - len(deletions)
        return deletions

    def _possible_ids(self, item: Arrival) -> list[str]:
        """Return the ID of a deletion that gave its 001, or else those that its ending suggests."""
        if item.id:
            return [item.id]
        _start, ending = _split(item.oai_identifier)
        flavours = (Flavour.BIBLIOGRAPHIC, Flavour.AUTHORITY)
        return [identity.record_id(self._source, flavour, ending) for flavour in flavours]

    def _flavours_of_unharvested(self, ids: list[str]) -> dict[str, str]:
        """Return the kind of each of these records that came from a file, with no identifier."""
        stored = select(record.c.id, record.c.flavour).where(record.c.alias.is_(None))
        arrived = select(arrival.c.id, arrival.c.flavour).where(arrival.c.oai_identifier == "")
        rows = [
            *self._store.matching(stored, record.c.id, ids),
            *self._store.matching(arrived, arrival.c.id, ids),
        ]
        return {row.id: row.flavour for row in rows}

    def _by_number(self, item: Arrival, unharvested: dict[str, str]) -> str | None:
        """Return the record from a file that a deletion surely names, if there is one."""
        ids = [id_ for id_ in self._possible_ids(item) if id_ in unharvested]
        if not ids:
            return None
        if item.id:
            return item.id
        # Koha's identifiers end in its own number for the record, which the 001 need not be.
        start, _ending = _split(item.oai_identifier)
        if start not in self._numberings:
            self._numberings[start] = self._numbering(start)
        numbering = self._numberings[start]
        if not numbering.flavours:
            place = where(item.origin, item.position)
            warn(self._load.summary, _NOT_APPLIED, place, item.oai_identifier)
        for id_ in ids:
            # Nor is its deleted book 12 its authority 12.
            if numbering.ends_in_001 and unharvested[id_] in numbering.flavours:
                return id_
        return None

    def _numbering(self, start: str) -> _Numbering:
        """Compare identifier and 001 in the live records, whether just read or stored."""
        read = select(oai_item.c.flavour).where(~oai_item.c.is_deletion)
        stored = select(record.c.flavour).where(record.c.source == self._source)
        rows = [
            *self._store.rows(_compared(read, oai_item.c.oai_identifier, oai_item.c.number, start)),
            *self._store.rows(_compared(stored, record.c.alias, record.c.number, start)),
        ]
        return _Numbering({row.flavour for row in rows}, all(row.agrees for row in rows))


def _compared(query: Query, identifier: Column[str], number: Column[str], start: str) -> Query:
    """Narrow a query to identifiers with this start, and add whether the rest is the 001."""
    agrees = func.substr(identifier, len(start) + 1) == number
    has_start = func.substr(identifier, 1, len(start)) == start
    return query.add_columns(agrees.label("agrees")).where(has_start, number != "").distinct()


def _split(oai_identifier: str) -> tuple[str, str]:
    """Cut an identifier after its last colon or slash: "KOHA:" and "12"."""
    ending = re.split("[:/]", oai_identifier)[-1]
    return oai_identifier.removesuffix(ending), ending
