"""Runs every check over one state of the catalogue. A new check must be listed here."""

from collections.abc import Callable, Iterator
from typing import Any

from sqlalchemy import Connection, exists, select

from publisher.catalogue.schema import authority, manifestation, merger, record
from publisher.errors import UsageError
from publisher.marc import stored
from publisher.marc.incoming import Flavour
from publisher.quality.checks import (
    check_digits,
    function_codes,
    identities,
    link_cycles,
    link_fields,
    link_targets,
    rejected_titles,
)
from publisher.quality.checks.base import CheckedRecord, Fault, RecordFault, quoted
from publisher.quality.findings import Finding
from publisher.records.fields import Fields
from publisher.records.tables import Tables

RECORD_CHECKS: dict[Flavour, list[Callable[[CheckedRecord], Iterator[Fault]]]] = {
    Flavour.BIBLIOGRAPHIC: [
        check_digits.check_resource_numbers,
        check_digits.check_agent_numbers,
        check_digits.check_link_numbers,
        function_codes.check_function_codes,
        link_fields.check_titles,
        link_fields.check_repeated_subfields,
        link_fields.check_embedded_fields,
        link_fields.check_changed_back,
        link_fields.check_former_title,
        link_fields.check_notes,
    ],
    Flavour.AUTHORITY: [
        check_digits.check_authority_isni,
        rejected_titles.check_rejected_titles,
    ],
    Flavour.MUSICAL_TITLE: [
        rejected_titles.check_rejected_titles,
    ],
}
"""The checks that read one record at a time, for each flavour of record."""

CATALOGUE_CHECKS: list[Callable[[Connection], Iterator[RecordFault]]] = [
    link_targets.check_targets,
    link_targets.check_reciprocals,
    link_cycles.check_links_to_self,
    link_cycles.check_hierarchy_cycles,
    identities.check_disputed_numbers,
    identities.check_disputed_work_numbers,
    identities.check_look_alikes,
]
"""The checks that compare records, by querying the catalogue."""

# What a finding says of its record. An authority record has no label here.
_RECORDS = select(
    record.c.id, record.c.source, record.c.number, record.c.flavour, manifestation.c.label
).select_from(record.outerjoin(manifestation, manifestation.c.id == record.c.id))


class Checker:
    """Checks the records of one source, or all of them if `source` is None."""

    def __init__(self, connection: Connection, tables: Tables, source: str | None) -> None:
        if source is not None:
            _require_source(connection, source)
        self._connection = connection
        self._tables = tables
        self._source = source
        self.records_checked = 0

    def findings(self) -> Iterator[Finding]:
        """Yield the findings of every check, counting the records as they are read."""
        yield from self._check_records()
        yield from self._check_catalogue()

    def _check_records(self) -> Iterator[Finding]:
        """Check each record, except one that is no longer published since it was merged."""
        is_described = manifestation.c.id.is_not(None)
        is_authority = exists().where(authority.c.id == record.c.id)
        was_merged = exists().where(merger.c.merged_id == record.c.id)
        query = _RECORDS.add_columns(record.c.marc).where(is_described | is_authority | ~was_merged)
        if self._source is not None:
            query = query.where(record.c.source == self._source)
        for row in self._connection.execute(query.execution_options(yield_per=200)):
            self.records_checked += 1
            checked = CheckedRecord(
                fields=Fields(stored.parse(row.marc)),
                flavour=Flavour(row.flavour),
                source=row.source,
                tables=self._tables,
            )
            for check in RECORD_CHECKS[checked.flavour]:
                for fault in check(checked):
                    yield _finding(row, fault)

    def _check_catalogue(self) -> Iterator[Finding]:
        row = None
        for check in CATALOGUE_CHECKS:
            for record_id, fault in check(self._connection):
                # The faults of one record mostly come together.
                if row is None or row.id != record_id:
                    row = self._connection.execute(_RECORDS.where(record.c.id == record_id)).one()
                if self._source is None or row.source == self._source:
                    yield _finding(row, fault)


def _require_source(connection: Connection, source: str) -> None:
    """Fail if no record has this source, which is then likely to be misspelt."""
    sources = connection.scalars(select(record.c.source).distinct()).all()
    if source not in sources:
        named = ", ".join(sorted(name for name in sources if name)) or "none"
        raise UsageError(f"No record has the source {source!r}. Named sources: {named}.")


def _finding(row: Any, fault: Fault) -> Finding:
    """Make a finding of a fault, given the row of `_RECORDS` for the record that has it."""
    sentences = [fault.cause, fault.fix]
    if not row.number and row.label:
        sentences.append(f"The record has no 001; its title is {quoted(row.label)}.")
    # Koha numbers its authorities and its bibliographic records separately.
    if row.flavour == Flavour.AUTHORITY:
        sentences.append("This is an authority record.")
    return Finding(
        rule=fault.rule.id,
        severity=fault.rule.severity.value,
        source=row.source,
        record=row.number or row.id,
        tag=fault.tag,
        message=" ".join(sentences),
    )
