"""`publisher purge`: erasing what is no longer published."""

import click

from publisher.cli.command import Command, get_catalogue
from publisher.cli.exit import ExitStatus, uninterruptible_commit
from publisher.cli.terminal import ProgressBar, print_message, print_outcome
from publisher.plurals import count_of


@click.command(cls=Command)
@click.argument("names", nargs=-1, metavar="NAME...")
@click.option("--finish", is_flag=True, help="With no NAME: finish a purge that was cut short.")
def purge(names: tuple[str, ...], finish: bool) -> ExitStatus:
    """Erase every trace of what is no longer published.

    A NAME is a URI, an ID or a 001. A record takes with it what only it mentioned. This cannot be
    undone. The exit status is 3 if some trace could not be removed.

    \b
    Try: publisher purge manifestation/B1
    """
    if not names and not finish:
        raise click.UsageError("Name what to purge: a URI, an ID or a 001.")
    with uninterruptible_commit(), ProgressBar() as bar:
        bar("Purging", 0, None)
        erasure = get_catalogue().purge(names)
    print_outcome(*[f"Purged {path}" for path in erasure.paths])
    print_outcome(*[f"Erased the stored record {id_}" for id_ in erasure.records])
    uris = count_of(len(erasure.paths), "URI")
    records = count_of(len(erasure.records), "stored record")
    entries = count_of(erasure.feed_entries, "entry", "entries")
    print_outcome(f"Removed {uris}, {records} and {entries} of the change feed.")
    if erasure.records:
        print_message("A record comes back with the next export, unless it is removed at source.")
    print_message(*erasure.notes)
    print_message(*[f"Warning: {sentence}" for sentence in erasure.unfinished])
    return ExitStatus.NEEDS_MENDING if erasure.unfinished else ExitStatus.DONE
