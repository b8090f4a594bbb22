"""Load, harvest and rebuild, each from start to finish."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import delete, select

from publisher.catalogue import schema
from publisher.catalogue.database import Database
from publisher.catalogue.loading import session
from publisher.catalogue.loading.intake import Intake
from publisher.catalogue.loading.store import Store
from publisher.catalogue.loading.summary import Summary
from publisher.errors import UsageError
from publisher.marc.incoming import Reading, Rejected, where
from publisher.marc.rejects import Rejects
from publisher.records.tables import Tables
from publisher.settings import Settings, mappings_folder

if TYPE_CHECKING:
    from publisher.marc.harvest import Harvest

_SOURCE = re.compile(r"([A-Za-z0-9]+(-[A-Za-z0-9]+)*)?")


class Options(NamedTuple):
    source: str
    rejects: str | Path | None
    jobs: int
    progress: session.Progress | None
    report: Callable[[str], None] | None


def load(
    settings: Settings,
    readings: Iterator[Reading],
    options: Options,
    *,
    replace: bool,
    confirm: Callable[[int, int], bool] | None,
) -> Summary:
    summary = Summary()
    with _taking_in(settings, options, summary) as (_, intake):
        intake.receive(readings)
        if replace:
            intake.remove_absent(confirm)
    return summary


def harvest(
    settings: Settings,
    request: str,
    start: Callable[..., "Harvest"],
    options: Options,
    *,
    full: bool,
) -> Summary:
    summary, table = Summary(), schema.harvest
    ours = (table.c.source == options.source) & (table.c.request == request)
    with _taking_in(settings, options, summary) as (store, intake):
        since = store.connection.scalar(select(table.c.checkpoint).where(ours))
        server = start(since=None if full else since)
        intake.receive(_counted(server, options.progress))
        if server.checkpoint:
            store.connection.execute(delete(table).where(ours))
            store.insert(table, [(options.source, request, server.checkpoint)])
    return summary


def rebuild(settings: Settings, jobs: int, progress: session.Progress | None) -> None:
    with changing(settings, Summary(), rebuild=True, jobs=jobs, progress=progress):
        pass


@contextmanager
def changing(settings: Settings, summary: Summary, **options: Any) -> Iterator[Store]:
    tables = Tables(mappings_folder(settings))
    with (
        closing(Database(settings.db)) as database,
        session.changing(database, tables, summary, **options) as store,
    ):
        yield store


@contextmanager
def _taking_in(
    settings: Settings, options: Options, summary: Summary
) -> Iterator[tuple[Store, Intake]]:
    if not _SOURCE.fullmatch(options.source) or len(options.source) > 40:
        raise UsageError(
            f"The source {options.source!r} cannot go in a URI. "
            "Name it with up to 40 letters, digits and single hyphens, such as bnf or site-2."
        )
    path = Path(options.rejects) if options.rejects else _unused_name()
    Database(settings.db).protect(path)
    with changing(
        settings, summary, create=True, jobs=options.jobs, progress=options.progress
    ) as store:
        # The rejects are safe on disk before the catalogue changes.
        with Rejects(path) as rejects:

            def reject(each: Rejected) -> None:
                rejects.add(each)
                if options.report:
                    place = where(each.origin, each.position, each.number, each.tag)
                    options.report(f"{place}: {each.reason.rstrip('.')}.")

            intake = Intake(store, options.source, summary, reject)
            yield store, intake
        summary.rejects = path if summary.rejected else None
        intake.apply()


def _unused_name() -> Path:
    """Rejects that nobody has mended yet are never written over."""
    names = chain(["rejects.txt"], (f"rejects-{number}.txt" for number in count(2)))
    return next(path for path in map(Path, names) if not path.exists())


def _counted(readings: Iterable[Reading], progress: session.Progress | None) -> Iterator[Reading]:
    for number, reading in enumerate(readings, 1):
        if progress:
            progress("Harvesting", number, None)
        yield reading
