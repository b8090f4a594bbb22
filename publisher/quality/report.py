"""Runs the rules over one state of the catalogue, and keeps what they find on disk."""

import sqlite3
import weakref
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing
from functools import lru_cache
from itertools import chain
from typing import Any, Literal, TextIO

from sqlalchemy import Connection, exists, select

from publisher.catalogue.database import Database
from publisher.catalogue.schema import authority, manifestation, merger, record
from publisher.errors import PublisherError, UsageError
from publisher.marc import stored
from publisher.marc.incoming import Flavour
from publisher.quality import (
    check_digits,
    formats,
    function_codes,
    link_fields,
    link_targets,
    rejected_titles,
)
from publisher.quality.rules import RULES, Fault, Finding, quoted
from publisher.records.fields import Fields
from publisher.records.numbers import Provenance
from publisher.records.tables import Tables
from publisher.settings import Settings, mappings_folder

_NAMED = (*record.c["id", "source", "number", "flavour"], manifestation.c.label)
_RECORDS = record.outerjoin(manifestation, manifestation.c.id == record.c.id)


class Findings:
    """By rule, from the gravest, then by record. They can be read any number of times."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        # With no name, SQLite spills to a file that it removes itself.
        self._spool = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._spool.close)
        self._spool.execute(f"CREATE TABLE finding ({', '.join(Finding._fields)})")
        self._spool.execute("CREATE INDEX ordered ON finding (rule, source, record)")
        for finding in findings:
            self._keep(finding)
        counts = dict(self._spool.execute("SELECT rule, count(*) FROM finding GROUP BY rule"))
        self.counts: dict[str, int] = {rule: counts[rule] for rule in RULES if rule in counts}

    def _keep(self, finding: Finding) -> None:
        try:
            self._spool.execute("INSERT INTO finding VALUES (?, ?, ?, ?, ?, ?)", finding)
        except sqlite3.OperationalError as error:
            raise PublisherError(
                f"The findings cannot be kept in a temporary file ({error}). "
                "Make room, or name another folder in TMPDIR."
            ) from error

    def __iter__(self) -> Iterator[Finding]:
        query = "SELECT * FROM finding WHERE rule = ? ORDER BY source, record, rowid"
        for rule in self.counts:
            yield from map(Finding._make, self._spool.execute(query, [rule]))

    def __len__(self) -> int:
        return sum(self.counts.values())


class Report:
    def __init__(self, findings: Findings, checked: int, title: str) -> None:
        self.findings = findings
        self.counts = findings.counts
        """How many findings each rule has, if it has any."""
        self.errors = sum(n for rule, n in self.counts.items() if RULES[rule].severity == "error")
        self.checked = checked
        """How many records were read."""
        self._title = title

    def write(self, out: TextIO, format: Literal["text", "csv", "json", "html"] = "text") -> None:
        if format not in formats.WRITERS:
            raise UsageError(f"There is no format {format}. Use {', '.join(formats.WRITERS)}.")
        summary = formats.Summary(self._title, self.checked, self.counts)
        formats.WRITERS[format](out, summary, self.findings)


def check(
    settings: Settings, *, disable: Collection[str] = (), source: str | None = None
) -> Report:
    """Check every published record, or those of one source, by all rules but the disabled."""
    disabled = {disable} if isinstance(disable, str) else set(disable)
    if unknown := sorted(disabled - RULES.keys()):
        raise UsageError(
            f"There is no rule {unknown[0]}. The rules are {', '.join(sorted(RULES))}."
        )
    tables = Tables(mappings_folder(settings))
    with closing(Database(settings.db)) as database, database.read() as connection:
        run = _Run(connection, source)
        faults = chain(run.within_records(tables), run.between_records())
        findings = Findings(_finding(*each) for each in faults if each[1].rule not in disabled)
    return Report(findings, run.checked, settings.title)


class _Run:
    def __init__(self, connection: Connection, source: str | None) -> None:
        self.connection, self.source, self.checked = connection, source, 0
        if source is not None:
            sources = connection.scalars(select(record.c.source).distinct()).all()
            if source not in sources:
                named = ", ".join(sorted(filter(None, sources))) or "none"
                raise UsageError(f"No record has the source {source!r}. Named sources: {named}.")

    def within_records(self, tables: Tables) -> Iterator[tuple[Any, Fault]]:
        published = manifestation.c.id.is_not(None) | exists().where(authority.c.id == record.c.id)
        query = select(*_NAMED, record.c.marc).select_from(_RECORDS)
        query = query.where(published | ~exists().where(merger.c.merged_id == record.c.id))
        if self.source is not None:
            query = query.where(record.c.source == self.source)
        for row in self.connection.execute(query.execution_options(yield_per=200)):
            self.checked += 1
            for fault in _faults(
                Fields.of(stored.parse(row.marc)), row.flavour, row.source, tables
            ):
                yield row, fault

    def between_records(self) -> Iterator[tuple[Any, Fault]]:
        query = select(*_NAMED).select_from(_RECORDS)

        @lru_cache(maxsize=1)
        def named(id_: str) -> Any:
            return self.connection.execute(query.where(record.c.id == id_)).one()

        for rule in (link_targets.unresolved, link_targets.reciprocals, link_targets.circles):
            for id_, fault in rule(self.connection):
                if self.source in (None, named(id_).source):
                    yield named(id_), fault


def _faults(fields: Fields, flavour: str, source: str, tables: Tables) -> Iterator[Fault]:
    if flavour == Flavour.BIBLIOGRAPHIC:
        provenance = Provenance.of(fields, source)
        yield from check_digits.of_description(fields, provenance)
        yield from link_fields.faults(fields, provenance, tables)
        yield from function_codes.faults(fields, provenance, tables)
        return
    if flavour == Flavour.AUTHORITY:
        yield from check_digits.of_authority(fields)
    yield from rejected_titles.faults(fields, intermarc=flavour == Flavour.MUSICAL_TITLE)


def _finding(row: Any, fault: Fault) -> Finding:
    sentences = [fault.cause, fault.fix]
    if not row.number and row.label:
        sentences.append(f"The record has no 001; its title is {quoted(row.label)}.")
    # Koha numbers its authorities and its bibliographic records separately.
    if row.flavour == Flavour.AUTHORITY:
        sentences.append("This is an authority record.")
    severity, number = RULES[fault.rule].severity, row.number or row.id
    return Finding(fault.rule, severity, row.source, number, fault.tag, " ".join(sentences))
