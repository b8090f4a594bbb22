"""Writes the report as text, CSV, JSON or HTML, one finding at a time."""

import csv
import json
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple, TextIO

from publisher import assets
from publisher.plurals import count_of
from publisher.quality.findings import Finding
from publisher.quality.rules import RULES, Rule, Severity
from publisher.spreadsheets import escape_formulas


class RuleTotal(NamedTuple):
    rule: Rule
    total: int


class Summary(NamedTuple):
    """What a report says before its findings."""

    title: str
    checked: int
    """How many records were read."""
    counts: dict[str, int]
    """How many findings there are, by the id of their rule."""

    @property
    def rules(self) -> list[RuleTotal]:
        """The rules that have findings."""
        return [RuleTotal(RULES[id_], total) for id_, total in self.counts.items()]

    @property
    def severities(self) -> dict[Severity, int]:
        """How many findings there are of each severity, even if there are none."""
        totals = dict.fromkeys(Severity, 0)
        for rule, total in self.rules:
            totals[rule.severity] += total
        return totals


def _write_text(out: TextIO, summary: Summary, findings: Iterable[Finding]) -> None:
    totals = [_count_of(total, severity) for severity, total in summary.severities.items() if total]
    outcome = ", ".join(totals) or "no findings"
    out.write(f"{_count_of(summary.checked, 'record')} checked: {outcome}.\n")
    if not summary.counts:
        return
    out.write("\n")
    width = max(len(id_) for id_ in summary.counts)
    for rule, total in summary.rules:
        out.write(f"{total:>9,}  {rule.severity:<7}  {rule.id:<{width}}  {rule.title}\n")
    for rule, findings_of_rule in _group_by_rule(findings):
        out.write(f"\n{rule.id} ({rule.severity}): {rule.title}\n")
        for finding in findings_of_rule:
            source = f"{finding.source}, " if finding.source else ""
            line = f"{source}record {finding.record}, field {finding.tag}: {finding.message}"
            out.write(f"  {' '.join(line.split())}\n")


def _write_csv(out: TextIO, summary: Summary, findings: Iterable[Finding]) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(Finding._fields)
    for finding in findings:
        writer.writerow([escape_formulas(cell) for cell in finding])


def _write_json(out: TextIO, summary: Summary, findings: Iterable[Finding]) -> None:
    out.write("[")
    separator = "\n"
    for finding in findings:
        out.write(separator + json.dumps(finding._asdict(), ensure_ascii=False))
        separator = ",\n"
    out.write("\n]\n")


def _write_html(out: TextIO, summary: Summary, findings: Iterable[Finding]) -> None:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(assets.TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    page = environment.get_template("report.html")
    sections = _group_by_rule(findings)
    out.writelines(page.generate(summary=summary, sections=sections, counted=_count_of))


def _group_by_rule(findings: Iterable[Finding]) -> Iterator[tuple[Rule, Iterator[Finding]]]:
    return groupby(findings, key=lambda finding: RULES[finding.rule])


def _count_of(number: int, noun: str) -> str:
    """Return a number with its noun, such as "2 errors". The word "info" has no plural."""
    return count_of(number, noun, plural=noun if noun == Severity.INFO else "")


WRITERS = {"text": _write_text, "csv": _write_csv, "json": _write_json, "html": _write_html}
