"""`publisher check`: the quality report."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, TextIO

import click

from publisher.cli.command import STANDARD_OUTPUT, Command, get_catalogue, output_option
from publisher.cli.exit import ExitStatus
from publisher.cli.terminal import print_message
from publisher.cli.warnings import warn_of_changed_tables
from publisher.plurals import count_of
from publisher.settings import Settings

_FORMAT_BY_SUFFIX = {".csv": "csv", ".json": "json", ".html": "html", ".htm": "html"}
_RULE_ID = re.compile(r"[^\s,]+")


@click.command(cls=Command)
@output_option
@click.option(
    "--format",
    type=click.Choice(["text", "csv", "json", "html"]),
    help="The form of the report.  [default: by the file's name, else text]",
)
@click.option("--disable", multiple=True, metavar="RULE", help="Leave out a rule. Repeatable.")
@click.option("--source", metavar="NAME", help="Report only on this source.")
def check(output: str, format: Any, disable: tuple[str, ...], source: str | None) -> ExitStatus:
    """Report what cataloguers should mend.

    The exit status is 3 if there are errors, and 0 if there are only warnings.

    \b
    Try: publisher check -o report.html
    """
    catalogue = get_catalogue()
    warn_of_changed_tables(catalogue.settings)
    disabled_rules = _RULE_ID.findall(",".join(disable))
    format = format or _FORMAT_BY_SUFFIX.get(Path(output).suffix.lower(), "text")
    # Text on the screen is in the terminal's encoding. Anything else is for a file or a program.
    on_screen = output == STANDARD_OUTPUT and format == "text"
    with nullcontext(sys.stdout) if on_screen else _open_utf8(output, catalogue.settings) as out:
        report = catalogue.check(disable=disabled_rules, source=source)
        report.write(out, format)
        out.flush()
    if output != STANDARD_OUTPUT:
        print_message(f"Wrote the report to {output}: {count_of(report.errors, 'error')}.")
    return ExitStatus.NEEDS_MENDING if report.errors else ExitStatus.DONE


@contextmanager
def _open_utf8(output: str, settings: Settings) -> Iterator[TextIO]:
    """Open standard output, or a file that appears only when complete, to write UTF-8."""
    from publisher.catalogue.storage.database import Database
    from publisher.rdf.export import replacing

    Database(settings.db).protect(Path(output))
    target = (
        nullcontext(sys.stdout.buffer) if output == STANDARD_OUTPUT else replacing(Path(output))
    )
    with target as stream:
        text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
        try:
            yield text
        finally:
            text.detach()  # Or closing the wrapper would close the stream.
