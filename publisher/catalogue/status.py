"""What a catalogue holds, when it last changed, and what it needs."""

from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import dataclass, replace

from sqlalchemy import Connection, func, inspect, select

from publisher.catalogue.loading.intake.harvests import checkpoints
from publisher.catalogue.schema import harvest, last_harvest, record, withheld
from publisher.catalogue.storage import formats
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.state import current_state
from publisher.marc.harvest.address import Target
from publisher.marc.incoming import Flavour
from publisher.records.tables import Tables
from publisher.settings import Settings, mappings_folder


@dataclass(frozen=True)
class SourceStatus:
    """How many records a source has stored, of each kind, and what of them is withheld."""

    name: str
    records: int
    bibliographic: int
    authority: int
    musical_title: int
    withheld: int
    withheld_copies: int


@dataclass(frozen=True)
class HarvestStatus:
    """The last complete harvest of an address. Format 0001 kept nothing but its checkpoint."""

    source: str
    address: str
    set_spec: str
    query: str
    checkpoint: str | None
    finished: str | None = None
    read: int | None = None
    changed: int | None = None
    rejected: int | None = None


@dataclass(frozen=True)
class Status:
    """The state of a catalogue. docs/commands.md describes each value."""

    format: str
    upgrade_due: bool
    rebuild_due: bool
    records: int
    withheld: int
    withheld_copies: int
    last_load: str | None
    sources: list[SourceStatus]
    harvests: list[HarvestStatus]


def read_status(settings: Settings) -> Status:
    """Return the status of a catalogue of this format or an older one, and change nothing."""
    with closing(Database(settings.db)) as database, database.read(older=True) as connection:
        format = str(formats.read_format(connection, database.name))
        sources = _sources(connection)
        harvests = _harvests(connection)
        state = current_state(connection)
    upgrade_due = formats.is_outdated(format)
    has_other_tables = state.tables_digest not in ("", Tables(mappings_folder(settings)).digest)
    return Status(
        format=format,
        upgrade_due=upgrade_due,
        rebuild_due=has_other_tables and not upgrade_due,  # An upgrade rebuilds.
        records=sum(source.records for source in sources),
        withheld=sum(source.withheld for source in sources),
        withheld_copies=sum(source.withheld_copies for source in sources),
        last_load=state.finished,
        sources=sources,
        harvests=harvests,
    )


def _sources(connection: Connection) -> list[SourceStatus]:
    kind = (record.c.source, record.c.flavour)
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for source, flavour, count in connection.execute(select(*kind, func.count()).group_by(*kind)):
        counts[source][flavour] = count

    hidden_records: Counter[str] = Counter()
    hidden_copies: Counter[str] = Counter()
    if inspect(connection).has_table(withheld.name):
        group = (record.c.source, withheld.c.whole)
        query = select(*group, func.count(), func.sum(withheld.c.copies)).group_by(*group)
        for source, whole, records, copies in connection.execute(query.join_from(withheld, record)):
            if whole:
                hidden_records[source] = records
            else:
                hidden_copies[source] = copies

    return [
        SourceStatus(
            name=source,
            records=by_flavour.total(),
            bibliographic=by_flavour[Flavour.BIBLIOGRAPHIC],
            authority=by_flavour[Flavour.AUTHORITY],
            musical_title=by_flavour[Flavour.MUSICAL_TITLE],
            withheld=hidden_records[source],
            withheld_copies=hidden_copies[source],
        )
        for source, by_flavour in sorted(counts.items())
    ]


def _harvests(connection: Connection) -> list[HarvestStatus]:
    statuses: dict[tuple[str, Target], HarvestStatus] = {}
    # One set may have been harvested in several formats. The latest checkpoint comes last.
    for row in connection.execute(select(harvest).order_by(harvest.c.checkpoint)):
        target = checkpoints.target_of(row.request)
        statuses[row.source, target] = HarvestStatus(row.source, *target, row.checkpoint)
    if inspect(connection).has_table(last_harvest.name):
        for row in connection.execute(select(last_harvest)):
            target = Target(row.address, row.set_spec, row.query)
            status = statuses.get((row.source, target)) or HarvestStatus(row.source, *target, None)
            statuses[row.source, target] = replace(
                status,
                finished=row.finished,
                read=row.read,
                changed=row.changed,
                rejected=row.rejected,
            )
    return [statuses[key] for key in sorted(statuses)]
