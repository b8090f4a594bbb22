"""The report as text, CSV, JSON and HTML. Each is written a finding at a time."""

import csv
import json
import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple, TextIO

from publisher import assets
from publisher.quality.rules import RULES, SEVERITIES, Finding, Rule

# A French spreadsheet also starts a cell after a semicolon.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-+=@＝＋－＠])""")


class Summary(NamedTuple):
    title: str
    checked: int
    counts: dict[str, int]

    @property
    def rules(self) -> list[tuple[Rule, int]]:
        return [(RULES[id_], count) for id_, count in self.counts.items()]

    @property
    def severities(self) -> dict[str, int]:
        return {s: sum(n for rule, n in self.rules if rule.severity == s) for s in SEVERITIES}


def _by_rule(findings: Iterable[Finding]) -> Iterator[tuple[Rule, Iterator[Finding]]]:
    return groupby(findings, lambda each: RULES[each.rule])


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 or noun == 'info' else 's'}"


def _text(out: TextIO, summary: Summary, findings: Iterable[Finding]) -> None:
    totals = ", ".join(_counted(n, severity) for severity, n in summary.severities.items() if n)
    out.write(f"{_counted(summary.checked, 'record')} checked: {totals or 'no findings'}.\n")
    if summary.counts:
        out.write("\n")
    width = max(map(len, summary.counts), default=0)
    for rule, count in summary.rules:
        out.write(f"{count:>9,}  {rule.severity:<7}  {rule.id:<{width}}  {rule.title}\n")
    for rule, own in _by_rule(findings):
        out.write(f"\n{rule.id} ({rule.severity}): {rule.title}\n")
        for each in own:
            source = f"{each.source}, " if each.source else ""
            line = f"{source}record {each.record}, field {each.tag}: {each.message}"
            out.write(f"  {' '.join(line.split())}\n")


def _csv(out: TextIO, summary: Summary, findings: Iterable[Finding]) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(Finding._fields)
    writer.writerows([_FORMULA.sub(r"\1'", cell) for cell in each] for each in findings)


def _json(out: TextIO, summary: Summary, findings: Iterable[Finding]) -> None:
    out.write("[")
    for number, each in enumerate(findings):
        out.write(f"{',' if number else ''}\n{json.dumps(each._asdict(), ensure_ascii=False)}")
    out.write("\n]\n")


def _html(out: TextIO, summary: Summary, findings: Iterable[Finding]) -> None:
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
    out.writelines(page.generate(summary=summary, sections=_by_rule(findings), counted=_counted))


WRITERS = {"text": _text, "csv": _csv, "json": _json, "html": _html}
