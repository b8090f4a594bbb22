"""The commands that change the records: load, harvest, upgrade and rebuild."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from os.path import samefile
from typing import TYPE_CHECKING, Any

import click

from publisher.cli.command import Command, get_catalogue, jobs_option
from publisher.cli.exit import ExitStatus, uninterruptible_commit
from publisher.cli.terminal import (
    ProgressBar,
    print_message,
    print_outcome,
    records_and_copies,
)
from publisher.plurals import count_of

if TYPE_CHECKING:
    from publisher.catalogue.loading.intake.questions import Question
    from publisher.catalogue.loading.summary import Summary

_MAX_REJECTIONS_SHOWN = 20

_source_option = click.option(
    "--source",
    default="",
    metavar="NAME",
    help="Keep these record numbers apart from those of other sources.",
)
_yes_option = click.option(
    "-y",
    "--yes",
    is_flag=True,
    help="Ask nothing: let --replace delete most records, and a record replace an unrelated one.",
)
_rejects_option = click.option(
    "--rejects",
    type=click.Path(dir_okay=False, readable=False),
    help="Where to write the records that cannot be loaded.  [default: rejects.txt]",
)


@click.command(cls=Command)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@_source_option
@click.option("--encoding", metavar="NAME", help="The character set, if the bytes do not show it.")
@click.option("--replace", is_flag=True, help="The files are the whole source: delete the rest.")
@_yes_option
@_rejects_option
@jobs_option
def load(files: tuple[str, ...], yes: bool, **options: Any) -> ExitStatus:
    """Add, update and delete records from files.

    A FILE is ISO 2709, XML, JSON or text, perhaps in zip, tar, gzip, bzip2 or xz; or a folder of
    such files; or - for standard input. The first load creates the catalogue.

    \b
    Try: publisher load export.mrc authorities.xml
    """
    if options["rejects"]:
        _refuse_to_overwrite(files, options["rejects"])
    run = partial(get_catalogue().load, files, **options)
    return _run_load(run, yes=yes, cause_of_absence="no file held them")


@click.command(cls=Command)
@click.argument("url")
@_source_option
@click.option("--query", metavar="CQL", help="Search an SRU server, in place of OAI-PMH.")
@click.option("--set", "set_spec", metavar="SET", help="Take only this OAI-PMH set.")
@click.option(
    "--prefix",
    metavar="NAME",
    help="The metadata prefix or SRU schema, if the wrong one is chosen.",
)
@click.option("--full", is_flag=True, help="Take every record, changed or not.")
@click.option("--replace", is_flag=True, help="With --full: delete what the server no longer has.")
@_yes_option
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
@_rejects_option
@jobs_option
def harvest(url: str, yes: bool, **options: Any) -> ExitStatus:
    """Load records from an OAI-PMH or SRU server.

    From OAI-PMH it takes only what has changed since the last complete harvest, so it can run from
    cron.

    \b
    Try: publisher harvest https://opac.example.org/cgi-bin/koha/oai.pl
    """
    if options["query"] and options["set_spec"]:
        raise click.UsageError("--set is for OAI-PMH and --query for SRU. Give only one of them.")
    run = partial(get_catalogue().harvest, url, **options)
    return _run_load(run, yes=yes, cause_of_absence="the server did not give them")


@click.command(cls=Command)
@jobs_option
def upgrade(jobs: int) -> None:
    """Migrate a catalogue made by an older release.

    It is then rebuilt, with its URIs and corrections kept. A SQLite file is copied first.

    \b
    Try: publisher upgrade --db catalogue.db
    """
    with uninterruptible_commit(), ProgressBar() as bar:
        needed, backup = get_catalogue().upgrade(
            jobs=jobs,
            progress=bar,
            report=lambda sentence: bar.print_message(f"Warning: {sentence}"),
        )
    print_outcome("Upgraded the catalogue." if needed else "The catalogue is up to date.")
    if backup:
        print_outcome(f"Its previous state is in {backup}.")


@click.command(cls=Command)
@jobs_option
def rebuild(jobs: int) -> None:
    """Derive everything again from the stored records.

    URIs and curators' corrections are kept.

    \b
    Try: publisher rebuild --mappings my-mappings
    """
    with uninterruptible_commit(), ProgressBar() as bar:
        get_catalogue().rebuild(jobs=jobs, progress=bar)
    print_outcome("Rebuilt the catalogue.")


def _refuse_to_overwrite(files: Iterable[str], rejects: str) -> None:
    """Fail if the rejects file is one of the files to load."""
    for file in files:
        with suppress(OSError):  # One of the two does not exist, so they are not the same.
            if samefile(file, rejects):
                raise click.UsageError(f"--rejects would overwrite {file}. Name another file.")


def _run_load(
    load_or_harvest: Callable[..., "Summary"], *, yes: bool, cause_of_absence: str
) -> ExitStatus:
    """Run a load or a harvest, showing its progress, its first rejections and its summary."""
    bar = ProgressBar()
    rejections = 0

    def report(sentence: str) -> None:
        nonlocal rejections
        rejections += 1
        if rejections <= _MAX_REJECTIONS_SHOWN:
            bar.print_message(f"Rejected: {sentence}")

    def ask(question: "Question") -> bool:
        return yes or bar.ask(question)

    with uninterruptible_commit(), bar:
        summary = load_or_harvest(progress=bar, report=report, ask=ask)
    _print_summary(summary, cause_of_absence)
    return ExitStatus.NEEDS_MENDING if summary.rejected else ExitStatus.DONE


def _print_summary(summary: "Summary", cause_of_absence: str) -> None:
    if summary.rejected > _MAX_REJECTIONS_SHOWN:
        print_message(f"Rejected: {summary.rejected - _MAX_REJECTIONS_SHOWN:,} more.")
    _print_warnings(summary)
    print_outcome(
        f"{summary.read:,} read, {summary.added:,} added, {summary.updated:,} updated, "
        f"{summary.unchanged:,} unchanged, {summary.deleted:,} deleted, "
        f"{summary.rejected:,} rejected, {count_of(sum(summary.warnings.values()), 'warning')}."
    )
    if summary.absent:
        print_outcome(f"Of the deleted, {summary.absent:,} went because {cause_of_absence}.")
    if summary.spared:
        records = count_of(summary.spared, "record")
        print_outcome(f"Spared: {records} of another harvest, or of a kind that this never gives.")
    if summary.withheld or summary.withheld_copies:
        withheld = records_and_copies(summary.withheld, summary.withheld_copies)
        print_outcome(f"Withheld: {withheld}, which the library's system hides.")
    if summary.rejects:
        print_message(
            f"The rejected records are in {summary.rejects}, with reasons. Mend it, then load it."
        )


def _print_warnings(summary: "Summary") -> None:
    """Print each kind of warning with its examples, the commonest first."""
    counts = summary.warnings
    for kind in sorted(counts, key=lambda kind: (-counts[kind], kind)):
        examples = [f"    {example}" for example in summary.examples.get(kind, [])]
        print_message(f"Warning ({count_of(counts[kind], 'time')}): {kind}", *examples)
