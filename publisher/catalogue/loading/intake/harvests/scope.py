"""Which records of a source a harvest speaks for, and so may delete when it does not give them.

A source may also hold authority records from a file, other sets, and other servers' records.
"""

from urllib.parse import urlsplit

from sqlalchemy import ColumnElement, exists, false, func, select

from publisher.catalogue.loading.intake import absence
from publisher.catalogue.loading.intake.arrivals import arrival, oai_item
from publisher.catalogue.loading.intake.harvests.history import PastHarvest, past_harvests
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.summary import warn
from publisher.catalogue.schema import harvested, record
from publisher.marc.harvest.address import Target

_STILL_ELSEWHERE = "a record that this harvest no longer gives was kept, since another has given it"
_NOT_LISTED = (
    "records were kept that another harvest into this source may have given before the upgrade. "
    "Run that harvest once with --full"
)
_CAME_UNCHANGED = exists().where(
    arrival.c.id == record.c.id, arrival.c.digest == record.c.digest
) | exists().where(
    oai_item.c.oai_identifier == record.c.alias, oai_item.c.digest == record.c.digest
)


class Scope:
    """The scope of a harvest that has just read every record that its server has for it."""

    def __init__(self, load: Load, source: str, target: Target) -> None:
        self._load = load
        self._store = load.store
        self._target = target
        self._in_source = record.c.source == source
        past = past_harvests(load.store.connection, source)
        self._previous = past.get(target)
        self._covered = [harvest for harvest in past.values() if self._covers(harvest)]
        self._others = [harvest for harvest in past.values() if harvest not in self._covered]

        self.expected = self._in_source & ~self._is_of_others()
        """True of the stored records that no other harvest accounts for."""

    def delete_absent(self, guard: absence.Guard) -> None:
        """Delete what did not arrive, of the kinds of record that this server has ever given."""
        expected = self.expected & record.c.flavour.in_(self._flavours_given())
        absence.delete_absent(self._load, expected, guard)
        spared = select(func.count()).select_from(record).where(self._in_source, absence.IS_ABSENT)
        (self._load.summary.spared,) = self._store.values(spared)
        self._warn_of_unlisted()
        self._give_up_spared()

    def _covers(self, other: PastHarvest) -> bool:
        """Tell whether this harvest asks for all that another does, as it does for itself."""
        ours, theirs = self._target, other.target
        selects_alike = (ours.set_spec, ours.query) == (theirs.set_spec, theirs.query)
        our_parts, their_parts = urlsplit(ours.address), urlsplit(theirs.address)
        if our_parts._replace(scheme="") == their_parts._replace(scheme=""):
            is_whole_repository = not ours.set_spec and not ours.query
            return selects_alike or (is_whole_repository and not theirs.query)
        # A server that has moved is known by its records. Its own arguments are like a set.
        if not selects_alike or our_parts.query != their_parts.query:
            return False
        their_count = select(func.count()).select_from(record).where(_given_by([other]))
        came_again = their_count.where(_CAME_UNCHANGED)
        return bool(self._store.values(came_again)[0] * 2 > self._store.values(their_count)[0])

    def _is_of_others(self) -> ColumnElement[bool]:
        if all(other.is_listed for other in self._others):
            return _given_by(self._others)
        return _given_by(self._others) | self._has_unknown_harvest()

    def _has_unknown_harvest(self) -> ColumnElement[bool]:
        """Return the condition that a record came by OAI-PMH, and not surely by this harvest."""
        return record.c.alias.is_not(None) & ~_given_by(self._covered)

    def _flavours_given(self) -> list[str]:
        """Return the kinds of record that the server gives now, or gave before."""
        was_given = _given_by(self._covered)
        if not all(harvest.is_listed for harvest in self._covered):
            was_given |= record.c.alias.is_not(None)
        before = select(record.c.flavour).where(self.expected, was_given).distinct()
        now = select(arrival.c.flavour).where(~arrival.c.is_deletion).distinct()
        return sorted({*self._store.values(before), *self._store.values(now)})

    def _warn_of_unlisted(self) -> None:
        unlisted = [other.target for other in self._others if not other.is_listed]
        doubtful = select(record.c.id).where(
            self._in_source, self._has_unknown_harvest(), absence.IS_ABSENT
        )
        if unlisted and self._store.values(doubtful.limit(1)):
            for target in unlisted:
                warn(self._load.summary, _NOT_LISTED, target.address, target.set_spec)

    def _give_up_spared(self) -> None:
        """Leave each record that this harvest no longer gives to the others that have given it."""
        if not (self._previous and self._previous.id):
            return
        left = select(record.c.id).where(
            self._in_source, _given_by([self._previous]), absence.IS_ABSENT
        )
        ids = self._store.values(left)
        for id_ in ids:
            warn(self._load.summary, _STILL_ELSEWHERE, id_)
        self._store.delete(harvested.c.record_id, ids, harvested.c.harvest_id == self._previous.id)


def _given_by(harvests: list[PastHarvest]) -> ColumnElement[bool]:
    """Return the condition that any of these harvests is known to have given a stored record."""
    ids = [harvest.id for harvest in harvests if harvest.id]
    if not ids:
        return false()
    return exists().where(harvested.c.record_id == record.c.id, harvested.c.harvest_id.in_(ids))
