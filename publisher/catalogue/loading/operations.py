"""Load, harvest, rebuild and upgrade, each from start to finish."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import false

from publisher.catalogue import schema
from publisher.catalogue.loading.intake import absence, overwrites, storing
from publisher.catalogue.loading.intake.absence import Guard
from publisher.catalogue.loading.intake.harvests import checkpoints, history
from publisher.catalogue.loading.intake.harvests.scope import Scope
from publisher.catalogue.loading.intake.questions import Ask, Confirm
from publisher.catalogue.loading.intake.receiving import Receiver
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.run_options import RunOptions
from publisher.catalogue.loading.summary import Summary, warn
from publisher.catalogue.loading.transaction import load_transaction
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.state import current_state
from publisher.errors import UsageError
from publisher.marc.harvest import Harvest
from publisher.marc.incoming import Reading, Rejected, where
from publisher.marc.rejects import Rejects
from publisher.records.tables import Tables
from publisher.settings import Settings, mappings_folder

Reporter = Callable[[str], None]
"""Told a sentence for the librarian."""

_SOURCE = re.compile(r"([A-Za-z0-9]+(-[A-Za-z0-9]+)*)?")
_LONGEST_SOURCE = 40
_SOME_REJECTED = "nothing was deleted by absence, because records were rejected"
_HIDDEN_DELETIONS = (
    "the server says that it does not report every deletion, so a record that it drops stays "
    "public. Run `publisher harvest --full --replace` regularly"
)


class Options(NamedTuple):
    """What a load and a harvest have in common. docs/python.md describes them."""

    source: str
    rejects: str | Path | None
    report: Reporter | None
    run_options: RunOptions
    confirm: Confirm | None
    ask: Ask | None


def load(
    settings: Settings, readings: Iterable[Reading], options: Options, *, replace: bool
) -> Summary:
    """Add, update and delete records. With `replace`, they are the whole source."""
    expected = schema.record.c.source == options.source if replace else false()
    with _open_intake(settings, options) as (load, rejects_path):
        with _receiving(load, rejects_path, options) as receiver:
            receiver.receive(readings)
            receiver.finish(expected)
        # To name a source and replace it is to say whose records these are.
        if not (replace and options.source):
            overwrites.check_overwrites(load, options.source, options.ask)
        if replace and not receiver.knows_what_came:
            warn(load.summary, _SOME_REJECTED)
        elif replace:
            advice = "If the files really are the whole source, add --yes."
            absence.delete_absent(load, expected, Guard(options.ask, options.confirm, advice))
        storing.store_arrivals(load, options.source)
    return load.summary


def harvest(
    settings: Settings, server: Harvest, options: Options, *, full: bool, replace: bool
) -> Summary:
    """Load what a server gives. Unless `full`, ask it only for what changed since last time.

    With `replace`, delete the records that it should have given, and did not.
    """
    if replace:
        _check_asks_for_all(server, full=full)
    with _open_intake(settings, options) as (load, rejects_path):
        checkpoint = checkpoints.read(load.store.connection, options.source, server.request)
        if checkpoint and not full:
            server.resume(checkpoint)
        with _receiving(load, rejects_path, options) as receiver:
            receiver.receive(_counted(server, load))
            scope = Scope(load, options.source, server.target) if server.is_whole else None
            receiver.finish(scope.expected if scope else false())
        is_known = checkpoint is not None
        overwrites.check_overwrites(load, options.source, options.ask, is_known_server=is_known)
        if replace and scope and not receiver.knows_what_came:
            warn(load.summary, _SOME_REJECTED)
        elif replace and scope:
            advice = "If the server really has no more than it gave, add --yes."
            scope.delete_absent(Guard(options.ask, options.confirm, advice))
        elif replace:
            warn(load.summary, "nothing was deleted by absence, because the server had a fault")
        elif server.may_hide_deletions:
            warn(load.summary, _HIDDEN_DELETIONS, server.target.address)
        storing.store_arrivals(load, options.source)
        history.note_harvest(load, options.source, server)
    return load.summary


def rebuild(settings: Settings, run_options: RunOptions) -> None:
    """Derive everything again from the stored records."""
    with open_load(settings, run_options, rebuild=True):
        pass


def upgrade(
    settings: Settings, run_options: RunOptions, report: Reporter | None
) -> tuple[bool, Path | None]:
    """Migrate and rebuild, in one transaction. Return whether that was needed, and the backup."""
    with closing(Database(settings.db)) as database, database.migrate() as migrated:
        if migrated is None:
            return False, None
        had_secrets = checkpoints.remove_secrets(migrated.connection)
        if had_secrets and migrated.backup:
            checkpoints.remove_secrets_from_backup(migrated.backup)
        tables = Tables(mappings_folder(settings))
        if report and not tables.match_digest(current_state(migrated.connection).tables_digest):
            report(
                "The catalogue was built with other look-up tables than those in "
                f"{settings.mappings or 'the default mappings'}, which apply from now on. "
                "If you keep edited ones, run `publisher rebuild --mappings` with their folder."
            )
        with load_transaction(migrated.connection, tables, run_options, rebuild=True):
            pass
    return True, migrated.backup


@contextmanager
def open_load(
    settings: Settings, run_options: RunOptions, *, create: bool = False, rebuild: bool = False
) -> Iterator[Load]:
    """Yield a load on the catalogue of these settings, and commit it if the block ends well."""
    tables = Tables(mappings_folder(settings))
    with (
        closing(Database(settings.db)) as database,
        database.write(create=create) as connection,
        load_transaction(connection, tables, run_options, rebuild=rebuild) as load,
    ):
        yield load


@contextmanager
def _open_intake(settings: Settings, options: Options) -> Iterator[tuple[Load, Path]]:
    """Check the options, and yield a load that may create the catalogue, and its rejects file."""
    _check_source(options.source)
    rejects_path = Path(options.rejects) if options.rejects else _unused_rejects_path()
    Database(settings.db).protect(rejects_path)
    with open_load(settings, options.run_options, create=True) as load:
        yield load, rejects_path


@contextmanager
def _receiving(load: Load, rejects_path: Path, options: Options) -> Iterator[Receiver]:
    """Yield a receiver for records. When the block ends, its rejects are safe on disk."""
    with Rejects(rejects_path) as rejects:

        def reject(rejected: Rejected) -> None:
            rejects.add(rejected)
            if options.report:
                place = where(rejected.origin, rejected.position, rejected.number, rejected.tag)
                options.report(f"{place}: {rejected.reason.rstrip('.')}.")

        yield Receiver(load, options.source, reject)
    if load.summary.rejected:
        load.summary.rejects = rejects_path


def _check_asks_for_all(server: Harvest, *, full: bool) -> None:
    if not full:
        raise UsageError("--replace deletes what the server does not give, so it needs --full.")
    if server.since:
        raise UsageError(
            "--replace deletes what the server does not give, so it needs every record. "
            "Remove from= from the address."
        )


def _check_source(source: str) -> None:
    if not _SOURCE.fullmatch(source) or len(source) > _LONGEST_SOURCE:
        raise UsageError(
            f"The source {source!r} cannot go in a URI. Name it with up to {_LONGEST_SOURCE} "
            "letters, digits and single hyphens, such as bnf or site-2."
        )


def _unused_rejects_path() -> Path:
    """Return rejects.txt, or rejects-2.txt and so on: unmended rejects are never written over."""
    path, number = Path("rejects.txt"), 1
    while path.exists():
        number += 1
        path = Path(f"rejects-{number}.txt")
    return path


def _counted(readings: Iterable[Reading], load: Load) -> Iterator[Reading]:
    for count, reading in enumerate(readings, 1):
        load.show_progress("Harvesting", count, None)
        yield reading
