"""Holds what comes under OAI identifiers until all of it is known, and then admits it.

A server lists its records in any order. Only at the end can a record that has moved to another
identifier be told from a second record with the same 001.
"""

from collections.abc import Iterator, Sequence

from sqlalchemy import ColumnElement, select

from publisher.catalogue.loading.intake import storing
from publisher.catalogue.loading.intake.admission import Admission
from publisher.catalogue.loading.intake.arrivals import Arrival, arrival, oai_item
from publisher.catalogue.loading.intake.oai import rivals
from publisher.catalogue.loading.intake.oai.deletions import Deletions
from publisher.catalogue.loading.summary import warn
from publisher.catalogue.schema import record
from publisher.marc.incoming import where


class OaiItems:
    """The records and deletions of one source that came with an OAI identifier."""

    def __init__(self, admission: Admission, source: str) -> None:
        self._admission = admission
        self._load = admission.load
        self._store = admission.load.store
        self._source = source
        self._store.create(oai_item)

    def hold(self, items: Sequence[Arrival]) -> None:
        """Write items to their table, each in place of any earlier one with its identifier."""
        key = oai_item.c.oai_identifier
        earlier_rows = self._store.find(key, [item.oai_identifier for item in items])
        latest = {row.oai_identifier: Arrival(**row._asdict()) for row in earlier_rows}
        self._store.delete(key, latest)
        for item in items:
            earlier = latest.get(item.oai_identifier)
            latest[item.oai_identifier] = self._succeed(earlier, item) if earlier else item
        self._store.insert(oai_item, [item._asdict() for item in latest.values()])

    def admit(self, expected: ColumnElement[bool]) -> None:
        """Admit the live records, and then the deletions that still have a record to delete."""
        self.hold(rivals.release(self._load, self._source, expected))
        for items in self._batches(~oai_item.c.is_deletion):
            self._admit_records(items, expected)
        self._remove_renumbered()
        deletions = Deletions(self._load, self._source)
        for items in self._batches(oai_item.c.is_deletion):
            self._admission.admit(deletions.resolve(items))
        rivals.forget_those_of_deletions(self._load)

    def _batches(self, condition: ColumnElement[bool]) -> Iterator[list[Arrival]]:
        query = select(oai_item).where(condition)
        for rows in self._store.pages(query, oai_item.c.oai_identifier):
            yield [Arrival(**row._asdict()) for row in rows]

    def _succeed(self, earlier: Arrival, later: Arrival) -> Arrival:
        """Return what stands for an identifier that came twice, and account for the other."""
        if earlier.origin == later.origin or not (earlier.marc and later.marc):
            # A server lists a record again if it changes while the list is being read.
            self._load.summary.unchanged += 1
            return later._replace(id=later.id or earlier.id)
        # Two files may be given in either order, and may even come from two servers.
        if earlier.id == later.id:
            return self._admission.choose(earlier, later)
        self._admission.admit([earlier])
        return later

    def _admit_records(self, items: list[Arrival], expected: ColumnElement[bool]) -> None:
        """Admit live records, but for those whose 001 another identifier still has."""
        query = select(record.c.id, record.c.alias, expected.label("is_expected"))
        stored_rows = self._store.matching(query, record.c.id, [item.id for item in items])
        holders = {row.id: row for row in stored_rows if row.alias}
        news_query = select(oai_item.c.oai_identifier, oai_item.c.id, oai_item.c.is_deletion)
        aliases = [holder.alias for holder in holders.values()]
        news_rows = self._store.matching(news_query, oai_item.c.oai_identifier, aliases)
        news_by_alias = {row.oai_identifier: row for row in news_rows}

        admitted = []
        for item in items:
            holder = holders.get(item.id)
            if holder is None or holder.alias == item.oai_identifier:
                admitted.append(item)
                continue
            news = news_by_alias.get(holder.alias)
            if news and (news.is_deletion or news.id != item.id):
                admitted.append(item)
            elif news is None and holder.is_expected:
                self._warn_of_move(item, holder.alias)
                admitted.append(item)
            else:
                self._admission.reject_rival(item, holder.alias)
        self._admission.admit(admitted)

    def _warn_of_move(self, item: Arrival, former_identifier: str) -> None:
        kind = "a 001 passed to a new OAI identifier, since the old one is no longer listed"
        place = where(item.origin, item.position, item.number)
        warn(self._load.summary, kind, f"{place}: {former_identifier} is now {item.oai_identifier}")

    def _remove_renumbered(self) -> None:
        """Delete each record whose identifier now carries the 001 of another stored record.

        That other is about to be updated. Where the 001 is new, storing replaces the old record.
        """
        query = select(arrival.c.id, arrival.c.oai_identifier, arrival.c.flavour)
        former = select(record.c.id, record.c.source, record.c.alias, record.c.flavour)
        former = former.where(storing.DID_NOT_ARRIVE)
        for rows in self._store.pages(query.where(arrival.c.oai_identifier != ""), arrival.c.id):
            stored_ids = self._store.find_values(record.c.id, record.c.id, [row.id for row in rows])
            flavours = {row.oai_identifier: row.flavour for row in rows if row.id in stored_ids}
            former_ids = []
            for row in self._store.matching(former, record.c.alias, flavours):
                if row.source == self._source and row.flavour == flavours[row.alias]:
                    former_ids.append(row.id)
            storing.replace_records(self._load, former_ids, [])
