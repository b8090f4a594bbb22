"""Makes the quality report of a catalogue."""

from collections.abc import Collection
from contextlib import closing
from typing import Literal, TextIO

from publisher.catalogue.storage.database import Database
from publisher.errors import UsageError
from publisher.quality import formats
from publisher.quality.checker import Checker
from publisher.quality.findings import Findings
from publisher.quality.rules import RULES, Severity
from publisher.records.tables import Tables
from publisher.settings import Settings, mappings_folder


class Report:
    """What `Catalogue.check` returns."""

    def __init__(self, findings: Findings, checked: int, title: str) -> None:
        self._summary = formats.Summary(title=title, checked=checked, counts=findings.counts)
        self.findings = findings
        self.counts = findings.counts
        """How many findings each rule has, if it has any."""
        self.errors = self._summary.severities[Severity.ERROR]
        self.checked = checked
        """How many records were read."""

    def write(self, out: TextIO, format: Literal["text", "csv", "json", "html"] = "text") -> None:
        """Write the report to a text stream."""
        if format not in formats.WRITERS:
            raise UsageError(f"There is no format {format}. Use {', '.join(formats.WRITERS)}.")
        formats.WRITERS[format](out, self._summary, self.findings)


def check(
    settings: Settings, *, disable: Collection[str] = (), source: str | None = None
) -> Report:
    """Check every published record, or those of one source, by all rules but the disabled."""
    disabled = {disable} if isinstance(disable, str) else set(disable)
    unknown = disabled - RULES.keys()
    if unknown:
        raise UsageError(
            f"There is no rule {min(unknown)}. The rules are {', '.join(sorted(RULES))}."
        )
    tables = Tables(mappings_folder(settings))
    with closing(Database(settings.db)) as database, database.read() as connection:
        checker = Checker(connection, tables, source)
        findings = Findings(
            finding for finding in checker.findings() if finding.rule not in disabled
        )
    return Report(findings, checked=checker.records_checked, title=settings.title)
