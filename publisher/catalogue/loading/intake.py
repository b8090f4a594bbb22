"""Takes in what was read: one winner for each record number, then the changes to `record`."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from sqlalchemy import Boolean, Column, Integer, exists, func, select

from publisher.catalogue.loading import mergers
from publisher.catalogue.loading.store import BATCH, Store, temporary
from publisher.catalogue.loading.summary import Summary, warn
from publisher.catalogue.schema import record
from publisher.catalogue.schema.columns import Key, Number
from publisher.errors import InputError
from publisher.marc.incoming import Flavour, Incoming, Reading, Rejected, Withdrawn, where
from publisher.records import authorities, identity, numbers
from publisher.records.text import digest

arrival = temporary(
    "arrival",
    Column("id", Key, primary_key=True),
    Column("origin", Key, nullable=False),
    Column("position", Integer, nullable=False),
    Column("deletion", Boolean, nullable=False),
    Column("number", Key, nullable=False),
    Column("flavour", Key, nullable=False),
    Column("alias", Key, nullable=False),
    Column("digest", Number, nullable=False),
    Column("marc", Key, nullable=False),
    clustered=False,
)

_DATA_FIELD = re.compile(r"\x1e(?!00)(...)..(?:\x1f[^\x1e]*?)?\x1f[a-z]\s*[^\s\x1e\x1f]", re.DOTALL)


class Arrival(NamedTuple):
    id: str
    origin: str
    position: int
    deletion: bool
    number: str
    flavour: str
    alias: str
    digest: int
    marc: str


class Intake:
    def __init__(
        self, store: Store, source: str, summary: Summary, reject: Callable[[Rejected], None]
    ) -> None:
        self._store, self._source, self._summary, self._report = store, source, summary, reject

    def receive(self, readings: Iterable[Reading]) -> None:
        stream = iter(readings)
        batch: list[Arrival] = []
        while some := list(islice(stream, BATCH // 4)):
            self._summary.read += len(some)
            for reading in some:
                if isinstance(reading, Rejected):
                    self._reject(reading)
                elif isinstance(reading, Withdrawn):
                    batch += self._withdrawal(reading, batch)
                else:
                    batch += self._arrival(reading)
            self._stage(batch)
            batch = []

    def remove_absent(self, confirm: Callable[[int, int], bool] | None) -> None:
        """The files were the whole source, so what they lack is deleted."""
        if self._summary.rejected:
            warn(self._summary, "nothing was deleted by absence, because records were rejected")
            return
        ours = record.c.source == self._source
        absent = select(record.c.id).where(ours, ~exists().where(arrival.c.id == record.c.id))
        ids = self._store.values(absent)
        total = self._store.values(select(func.count()).where(ours))[0]
        if len(ids) * 2 > total and not (confirm and confirm(len(ids), total)):
            raise InputError(
                f"--replace would delete {len(ids):,} of the source's {total:,} records, so "
                "nothing was changed. If the files really are the whole source, add --yes."
            )
        for start in range(0, len(ids), BATCH):
            self._write([], ids[start : start + BATCH])
        self._summary.absent = len(ids)
        self._summary.deleted += len(ids)

    def apply(self) -> None:
        store, summary, last = self._store, self._summary, ""
        query = select(arrival).order_by(arrival.c.id).limit(BATCH)
        while rows := store.rows(query.where(arrival.c.id > last)):
            last = rows[-1].id
            found = store.find(record.c.id, [row[0] for row in rows], *_KEPT)
            kept = {id_: (old, alias or "") for id_, old, alias in found}
            former = self._renumbered([row.alias for row in rows if row.alias and row.marc])
            written, removed, renamed = [], [], []
            for each in map(Arrival._make, rows):
                old, alias = kept.get(each.id, (None, ""))
                if old is None and not each.deletion and (each.alias, each.flavour) in former:
                    removed.append(former.pop((each.alias, each.flavour)))
                    summary.updated += 1
                    written.append(each)
                elif each.deletion and old is not None:
                    summary.deleted += 1
                    removed.append(each.id)
                elif each.deletion or old == each.digest:
                    summary.unchanged += 1
                    renamed += [(each.alias, each.id)] * (each.alias not in ("", alias))
                else:
                    summary.added += old is None
                    summary.updated += old is not None
                    written.append(each._replace(alias=each.alias or alias))
            store.update(record, ["alias"], renamed)
            self._write(written, removed, kept)

    def _renumbered(self, aliases: list[str]) -> dict[tuple[str, str], str]:
        """Stored records that came again under their OAI identifier, but not under their ID."""
        query = select(record.c.alias, record.c.flavour, record.c.id, record.c.source)
        query = query.where(~exists().where(arrival.c.id == record.c.id))
        rows = self._store.matching(query, record.c.alias, aliases)
        return {(row.alias, row.flavour): row.id for row in rows if row.source == self._source}

    def _write(
        self, written: list[Arrival], removed: Iterable[str], kept: Iterable[str] = ()
    ) -> None:
        store = self._store
        ids = [*(each.id for each in written), *removed]
        mergers.forget(store, ids)
        store.delete(record.c.id, {*removed, *(set(kept) & set(ids))})
        rows = [
            (each.id, self._source, each.number, each.flavour, each.alias, each.digest, each.marc)
            for each in written
        ]
        store.insert(record, rows)
        mergers.note(store, self._source, [(e.id, e.flavour, e.marc) for e in written])
        store.unsettle("record", ids)
        store.changed |= bool(ids)

    def _arrival(self, incoming: Incoming) -> Iterator[Arrival]:
        origin, position, flavour, text, repairs, alias = incoming
        number = identity.control_field(text, "001")
        deletion = text[5] == "d"
        if fault := "" if deletion and number else _fault(flavour, text):
            self._reject(Rejected(origin, position, fault, text, number))
            return
        for kind, tag, detail in repairs:
            warn(self._summary, kind, where(origin, position, number, tag), detail)
        if not number:
            kind = "a record with no 001 was identified by its content"
            warn(self._summary, kind, where(origin, position))
        id_ = identity.record_id(self._source, flavour, number, text)
        yield Arrival(
            id_, origin, position, deletion, number, flavour.value, alias, digest(text), text
        )

    def _withdrawal(self, withdrawn: Withdrawn, batch: list[Arrival]) -> list[Arrival]:
        """A record loaded from a file has no alias, but its 001 ends its OAI identifier."""
        alias = withdrawn.alias
        number = re.split("[:/]", alias)[-1]
        # Koha's deleted book 12 is not its authority 12. Only a national number is unambiguous.
        national = numbers.Provenance(self._source).public(number)
        flavours = list(Flavour) if national else [Flavour.BIBLIOGRAPHIC]
        guesses = [identity.record_id(self._source, flavour, number) for flavour in flavours]
        staged = select(arrival.c.id).where(arrival.c.id.in_(guesses), arrival.c.alias == alias)
        known = select(record.c.id).where(record.c.source == self._source)
        unnamed = known.where(record.c.id.in_(guesses), record.c.alias.is_(None))
        ids = (
            [each.id for each in batch if each.alias == alias]
            or self._store.values(staged)
            or self._store.values(known.where(record.c.alias == alias))
            or sorted(self._store.values(unnamed), key=guesses.index)
        )
        id_ = ids[0] if ids else f"withdrawn/{digest(alias)}"
        return [Arrival(id_, withdrawn.origin, withdrawn.position, True, "", "", alias, 0, "")]

    def _stage(self, batch: list[Arrival]) -> None:
        earlier = self._store.find(arrival.c.id, [each.id for each in batch])
        winners = {row.id: Arrival._make(row) for row in earlier}
        self._store.delete(arrival.c.id, winners)
        for each in batch:
            rival = winners.get(each.id)
            winners[each.id] = self._contest(rival, each) if rival else each
        self._store.insert(arrival, list(winners.values()))

    def _contest(self, earlier: Arrival, later: Arrival) -> Arrival:
        """Of two records with one number, the later 005 wins, then the greater bytes."""
        if earlier.marc == later.marc or not (earlier.marc and later.marc):
            self._summary.unchanged += 1
            return later
        loser, winner = sorted(
            (earlier, later), key=lambda each: (identity.control_field(each.marc, "005"), each.marc)
        )
        shared = "the same number" if loser.number else "no 001 either and the same description"
        reason = (
            f"another record has {shared}, and was kept: {where(*winner[1:3])}. "
            "If they describe different things, give this one a 001 of its own"
        )
        self._reject(
            Rejected(loser.origin, loser.position, reason, loser.marc, loser.number, "001")
        )
        return winner

    def _reject(self, rejected: Rejected) -> None:
        self._summary.rejected += 1
        self._report(rejected)


_KEPT = (record.c.id, record.c.digest, record.c.alias)


def _fault(flavour: Flavour, text: str) -> str:
    tags = (match[1] for match in _DATA_FIELD.finditer(text))
    if flavour is Flavour.MUSICAL_TITLE and not any(tag in ("144", "444") for tag in tags):
        return "this musical title has no 144. Add its accepted form"
    if flavour is Flavour.AUTHORITY and not any(map(authorities.has_heading, tags)):
        return "this authority record has no heading (2XX). Add one"
    if flavour is Flavour.BIBLIOGRAPHIC and not any(tags):
        return "this record describes nothing: it has no data field. Add at least a 200"
    return ""
