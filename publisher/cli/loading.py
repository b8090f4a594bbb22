"""The commands that change the records: load, harvest, upgrade and rebuild."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from os.path import samefile
from typing import TYPE_CHECKING, Any

import click

from publisher.cli.command import Command, catalogue, jobs_option
from publisher.cli.ending import DONE, NEEDS_MENDING, all_or_nothing
from publisher.cli.terminal import ProgressBar, announce, counted, say

if TYPE_CHECKING:
    from publisher.catalogue.loading.summary import Summary

_REJECTIONS_SHOWN = 20
_COUNTS = ("read", "added", "updated", "unchanged", "deleted", "rejected")

_source = click.option(
    "--source",
    default="",
    metavar="NAME",
    help="Keep these record numbers apart from those of other sources.",
)
_rejects = click.option(
    "--rejects",
    type=click.Path(dir_okay=False, readable=False),
    help="Where to write the records that cannot be loaded.  [default: rejects.txt]",
)


@click.command(cls=Command)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@_source
@click.option("--encoding", metavar="NAME", help="The character set, if the bytes do not show it.")
@click.option("--replace", is_flag=True, help="The files are the whole source: delete the rest.")
@click.option("-y", "--yes", is_flag=True, help="Let --replace delete most of a source unasked.")
@_rejects
@jobs_option
def load(files: tuple[str, ...], yes: bool, **options: Any) -> int:
    """Add, update and delete records from files.

    A FILE is ISO 2709, XML, JSON or text, perhaps in a gzip or a zip; or a folder of such files; or
    - for standard input. The first load creates the catalogue.

    \b
    Try: publisher load export.mrc authorities.xml
    """
    for file in files if options["rejects"] else ():
        with suppress(OSError):
            if samefile(file, options["rejects"]):
                raise click.UsageError(f"--rejects would overwrite {file}. Name another file.")
    bar = ProgressBar()

    def confirm(absent: int, total: int) -> bool:
        return yes or bar.ask(f"Delete {absent:,} of the source's {counted(total, 'record')}?")

    return _take_in(partial(catalogue().load, files, confirm=confirm, **options), bar)


@click.command(cls=Command)
@click.argument("url")
@_source
@click.option("--query", metavar="CQL", help="Search an SRU server, in place of OAI-PMH.")
@click.option("--set", "set_spec", metavar="SET", help="Take only this OAI-PMH set.")
@click.option(
    "--prefix",
    metavar="NAME",
    help="The metadata prefix or SRU schema, if the wrong one is chosen.",
)
@click.option("--full", is_flag=True, help="Take every record, changed or not.")
@click.option(
    "--timeout",
    type=click.IntRange(1, 86400),
    default=60,
    metavar="SECONDS",
    help="How long to wait for each answer.  [default: 60]",
)
@click.option(
    "--retries",
    type=click.IntRange(0),
    default=5,
    metavar="N",
    help="How often to repeat a failed request.  [default: 5]",
)
@_rejects
@jobs_option
def harvest(url: str, **options: Any) -> int:
    """Load records from an OAI-PMH or SRU server.

    From OAI-PMH it takes only what has changed since the last complete harvest, so it can run from
    cron.

    \b
    Try: publisher harvest https://opac.example.org/cgi-bin/koha/oai.pl
    """
    if options["query"] and options["set_spec"]:
        raise click.UsageError("--set is for OAI-PMH and --query for SRU. Give only one of them.")
    return _take_in(partial(catalogue().harvest, url, **options), ProgressBar())


@click.command(cls=Command)
def upgrade() -> None:
    """Migrate a catalogue made by an older release.

    A SQLite file is copied first.

    \b
    Try: publisher upgrade --db catalogue.db
    """
    with all_or_nothing():
        needed, backup = catalogue().upgrade()
    announce("Upgraded the catalogue." if needed else "The catalogue is up to date.")
    if backup:
        announce(f"Its previous state is in {backup}.")


@click.command(cls=Command)
@jobs_option
def rebuild(jobs: int) -> None:
    """Derive everything again from the stored records.

    URIs and curators' corrections are kept.

    \b
    Try: publisher rebuild --mappings my-mappings
    """
    with all_or_nothing(), ProgressBar() as bar:
        catalogue().rebuild(jobs=jobs, progress=bar)
    announce("Rebuilt the catalogue.")


def _take_in(call: Callable[..., "Summary"], bar: ProgressBar) -> int:
    rejections = count(1)

    def report(sentence: str) -> None:
        if next(rejections) <= _REJECTIONS_SHOWN:
            bar.say(f"Rejected: {sentence}")

    with all_or_nothing(), bar:
        summary = call(progress=bar, report=report)
    _summarise(summary)
    return NEEDS_MENDING if summary.rejected else DONE


def _summarise(summary: "Summary") -> None:
    if summary.rejected > _REJECTIONS_SHOWN:
        say(f"Rejected: {summary.rejected - _REJECTIONS_SHOWN:,} more.")
    for kind, number in sorted(summary.warnings.items(), key=lambda item: (-item[1], item[0])):
        examples = summary.examples.get(kind, [])
        say(f"Warning ({counted(number, 'time')}): {kind}", *(f"    {e}" for e in examples))
    counts = [f"{getattr(summary, name):,} {name}" for name in _COUNTS]
    announce(", ".join([*counts, counted(sum(summary.warnings.values()), "warning")]) + ".")
    if summary.absent:
        announce(f"Of the deleted, {summary.absent:,} went because no file held them.")
    if summary.rejects:
        say(f"The rejected records are in {summary.rejects}, with reasons. Mend it, then load it.")
