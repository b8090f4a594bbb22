"""Identifies each record that was read, and rejects those that say too little."""

import re
from collections.abc import Callable, Iterable
from itertools import islice

from sqlalchemy import ColumnElement

from publisher.catalogue.loading.intake.admission import Admission
from publisher.catalogue.loading.intake.arrivals import Arrival
from publisher.catalogue.loading.intake.oai.items import OaiItems
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.summary import warn
from publisher.marc import leaders, stored
from publisher.marc.incoming import Flavour, Incoming, Reading, Rejected, Withdrawn, where
from publisher.records import identity
from publisher.records.authorities.unimarc import is_heading_tag
from publisher.records.text import bounded_key, digest

_BATCH = 500
_DELETED = "d"
_ALEPH_STATUS_TAGS = ("DEL", "STA")
# In the stored form, a data field that has some text in a subfield whose code is a letter.
_FILLED_FIELD = re.compile(
    r"\x1e(?!00)(?P<tag>...)..(?:\x1f[^\x1e]*?)?\x1f[a-z]\s*[^\s\x1e\x1f]", re.DOTALL
)


class Receiver:
    """Takes the readings of one source. It hands to `reject` each that cannot be used."""

    def __init__(self, load: Load, source: str, reject: Callable[[Rejected], None]) -> None:
        self.load = load
        self._source = source
        self._admission = Admission(load, reject)
        self._oai_items = OaiItems(self._admission, source)

    def receive(self, readings: Iterable[Reading]) -> None:
        """Count each reading, and keep those that are usable. Call `finish` after the last."""
        stream = iter(readings)
        while batch := list(islice(stream, _BATCH)):
            self.load.summary.read += len(batch)
            arrivals = self._arrivals(batch)
            self._admission.admit([new for new in arrivals if not new.oai_identifier])
            self._oai_items.hold([new for new in arrivals if new.oai_identifier])

    def finish(self, expected: ColumnElement[bool]) -> None:
        """Complete the table `arrival` with what came under OAI identifiers.

        `expected` is true of the stored records that would have been read if they still existed.
        """
        self._oai_items.admit(expected)

    @property
    def knows_what_came(self) -> bool:
        """False if a rejected record could be one that is stored, and so only looks absent.

        One that lost its 001 to another OAI identifier could not: both of them are known.
        """
        return self.load.summary.rejected == self._admission.rivals_rejected

    def _arrivals(self, readings: list[Reading]) -> list[Arrival]:
        arrivals: list[Arrival] = []
        for reading in readings:
            if isinstance(reading, Withdrawn):
                arrivals.append(_deletion(reading))
                continue
            outcome = self._arrival(reading) if isinstance(reading, Incoming) else reading
            if isinstance(outcome, Rejected):
                self._admission.reject(outcome)
            else:
                arrivals.append(outcome)
        return arrivals

    def _arrival(self, incoming: Incoming) -> Arrival | Rejected:
        """Identify a record and count its warnings, or say why it cannot be used."""
        origin, position, marc = incoming.origin, incoming.position, incoming.text
        number = identity.control_field(marc, "001")
        is_deletion = marc[leaders.STATUS] == _DELETED
        # A deletion needs nothing but its number.
        lack = "" if is_deletion and number else _what_it_lacks(incoming.flavour, marc)
        # Aleph strips a record that it deletes. To reject that would leave the old one public.
        if lack and not any(stored.has_field(marc, tag) for tag in _ALEPH_STATUS_TAGS):
            return Rejected(origin, position, lack, marc, number)
        summary = self.load.summary
        for repair in incoming.repairs:
            warn(summary, repair.kind, where(origin, position, number, repair.tag), repair.detail)
        if not number:
            kind = "a record with no 001 was identified by its content"
            warn(summary, kind, where(origin, position))
        return Arrival(
            id=identity.record_id(self._source, incoming.flavour, number, marc),
            origin=origin,
            position=position,
            is_deletion=is_deletion,
            oai_identifier=bounded_key(incoming.oai_identifier),
            number=number,
            flavour=incoming.flavour,
            digest=digest(marc),
            marc=marc,
        )


def _deletion(withdrawn: Withdrawn) -> Arrival:
    return Arrival(
        id="",
        origin=withdrawn.origin,
        position=withdrawn.position,
        is_deletion=True,
        oai_identifier=bounded_key(withdrawn.oai_identifier),
    )


def _what_it_lacks(flavour: Flavour, marc: str) -> str:
    """Return why a record says too little to be published, or nothing if it says enough."""
    tags = (field["tag"] for field in _FILLED_FIELD.finditer(marc))
    if flavour is Flavour.MUSICAL_TITLE and not any(tag in ("144", "444") for tag in tags):
        return "this musical title has no 144. Add its accepted form"
    if flavour is Flavour.AUTHORITY and not any(is_heading_tag(tag) for tag in tags):
        return "this authority record has no heading (2XX). Add one"
    if flavour is Flavour.BIBLIOGRAPHIC and not any(tags):
        return "this record describes nothing: it has no data field. Add at least a 200"
    return ""
