"""The calls that the commands make, for any Python program to make too."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Literal

from publisher.catalogue.loading.summary import Summary
from publisher.settings import Settings

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from publisher.catalogue.curation import Correction, Explanation
    from publisher.catalogue.loading.session import Progress
    from publisher.catalogue.loading.store import Store
    from publisher.quality.report import Report


class Catalogue:
    """A catalogue's database, and all that can be done to it. It holds no open connection."""

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or Settings.read()

    def load(
        self,
        paths: Iterable[str | Path],
        *,
        source: str = "",
        encoding: str | None = None,
        replace: bool = False,
        confirm: Callable[[int, int], bool] | None = None,
        rejects: str | Path | None = None,
        jobs: int = 1,
        progress: "Progress | None" = None,
        report: Callable[[str], None] | None = None,
    ) -> Summary:
        """Add, update and delete records, and create the database if need be.

        `replace` says that the files are the whole source. Before it deletes most of a source,
        `confirm` is asked with how many would go and how many there are. `report` is given a
        sentence for each rejected record.
        """
        from publisher.catalogue.loading import operations
        from publisher.marc.files import read

        listed = [paths] if isinstance(paths, str | Path) else paths
        reading = partial(progress, "Reading") if progress else None
        readings = read(listed, encoding=encoding, progress=reading)
        options = operations.Options(source, rejects, jobs, progress, report)
        return operations.load(self.settings, readings, options, replace=replace, confirm=confirm)

    def harvest(
        self,
        url: str,
        *,
        source: str = "",
        query: str | None = None,
        set_spec: str | None = None,
        prefix: str | None = None,
        full: bool = False,
        timeout: float = 60,
        retries: int = 5,
        rejects: str | Path | None = None,
        jobs: int = 1,
        progress: "Progress | None" = None,
        report: Callable[[str], None] | None = None,
    ) -> Summary:
        """Load from OAI-PMH what changed since the last complete harvest, or all of it if `full`.

        With a `query`, load from SRU what the query finds.
        """
        from publisher.catalogue.loading import operations
        from publisher.marc.harvest import Harvest

        start = partial(
            Harvest,
            url,
            query=query,
            set_spec=set_spec,
            prefix=prefix,
            timeout=timeout,
            retries=retries,
        )
        request = " ".join([url, set_spec or "", prefix or "", query or ""])
        options = operations.Options(source, rejects, jobs, progress, report)
        return operations.harvest(self.settings, request, start, options, full=full)

    def rebuild(self, *, jobs: int = 1, progress: "Progress | None" = None) -> None:
        """Derive everything again from the stored records. URIs and corrections are kept."""
        from publisher.catalogue.loading import operations

        operations.rebuild(self.settings, jobs, progress)

    def upgrade(self) -> tuple[bool, Path | None]:
        """Migrate the database. Says whether that was needed, and where SQLite's backup is."""
        from publisher.catalogue.database import Database

        with closing(Database(self.settings.db)) as database:
            return database.upgrade()

    def export(
        self,
        target: str | Path | BinaryIO,
        *,
        format: Literal["turtle", "ntriples"] | None = None,
        vocabulary: Literal["lrm", "schema.org"] = "lrm",
        shard: tuple[int, int] | None = None,
        jobs: int = 1,
    ) -> int:
        """Stream the graph, and return the number of triples. The format follows the name."""
        from publisher.rdf.export import export

        return export(
            self.settings, target, format=format, vocabulary=vocabulary, shard=shard, jobs=jobs
        )

    def write_mappings(self, folder: str | Path, *, absolute: bool = False) -> None:
        """Write out the mappings and their tables, to edit or to give to another R2RML engine."""
        from publisher.rdf.export import write_mappings

        write_mappings(folder, self.settings, absolute=absolute)

    def check(self, *, disable: Collection[str] = (), source: str | None = None) -> "Report":
        """The quality report, without the rules named in `disable`."""
        from publisher.quality.report import check

        return check(self.settings, disable=disable, source=source)

    def explain(self, name: str) -> "list[Explanation]":
        """The evidence that joined each record of a work. A name is a 001, an ID or a URI."""
        from publisher.catalogue import curation

        with self._reading() as connection:
            return curation.explain(connection, name)

    def merge(self, names: Iterable[str]) -> int:
        """Make one work of these works, or of those of these records. Returns a number to undo."""
        from publisher.catalogue import curation

        with self._changing() as store:
            return curation.merge(store, names)

    def split(self, names: Iterable[str]) -> int:
        """Move these records out of their work into a new one. Returns a number to undo."""
        from publisher.catalogue import curation

        with self._changing() as store:
            return curation.split(store, names)

    def undo(self, number: int) -> None:
        """Forget a merge or a split."""
        from publisher.catalogue import curation

        with self._changing() as store:
            curation.undo(store, number)

    def corrections(self) -> "list[Correction]":
        """The merges and splits in force, oldest first."""
        from publisher.catalogue import curation

        with self._reading() as connection:
            return curation.corrections(connection)

    @contextmanager
    def _reading(self) -> "Iterator[Connection]":
        from publisher.catalogue.database import Database

        with closing(Database(self.settings.db)) as database, database.read() as connection:
            yield connection

    def _changing(self) -> "AbstractContextManager[Store]":
        from publisher.catalogue.loading import operations

        return operations.changing(self.settings, Summary())
