"""The calls that the commands make, for any Python program to make too."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Literal

from publisher.catalogue.loading.run_options import Progress, RunOptions
from publisher.catalogue.loading.summary import Summary
from publisher.settings import Settings

if TYPE_CHECKING:
    from pymarc import Record
    from rdflib import Graph
    from sqlalchemy import Connection

    from publisher.catalogue.curation.agents import AgentExplanation
    from publisher.catalogue.curation.corrections import Correction
    from publisher.catalogue.curation.works import Explanation
    from publisher.catalogue.erasure.purge import Erasure
    from publisher.catalogue.loading.intake.questions import Ask
    from publisher.catalogue.loading.load import Load
    from publisher.catalogue.status import Status
    from publisher.marc.inputs import Inputs
    from publisher.quality.report import Report


class Catalogue:
    """A catalogue's database, and all that can be done to it. It holds no open connection."""

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or Settings.read()

    def load(
        self,
        paths: "Inputs",
        *,
        source: str = "",
        encoding: str | None = None,
        replace: bool = False,
        confirm: Callable[[int, int], bool] | None = None,
        ask: "Ask | None" = None,
        rejects: str | Path | None = None,
        jobs: int = 1,
        progress: Progress | None = None,
        report: Callable[[str], None] | None = None,
    ) -> Summary:
        """Add, update and delete records, and create the database if need be.

        `paths` may also be, or hold, pymarc records and readers of them.
        `replace` says that these are the whole source. Before it deletes most of any kind of
        record, `confirm` is asked with how many would go and how many there are. `ask` is given
        that question in words instead, and another before records replace unrelated ones.
        `report` is given a sentence for each rejected record.
        """
        from publisher.catalogue.loading import operations
        from publisher.marc.inputs import read

        reading = partial(progress, "Reading") if progress else None
        readings = read(paths, encoding=encoding, progress=reading)
        options = operations.Options(
            source=source,
            rejects=rejects,
            report=report,
            run_options=RunOptions(jobs, progress),
            confirm=confirm,
            ask=ask,
        )
        return operations.load(self.settings, readings, options, replace=replace)

    def harvest(
        self,
        url: str,
        *,
        source: str = "",
        query: str | None = None,
        set_spec: str | None = None,
        prefix: str | None = None,
        full: bool = False,
        replace: bool = False,
        confirm: Callable[[int, int], bool] | None = None,
        ask: "Ask | None" = None,
        timeout: float = 60,
        retries: int = 5,
        rejects: str | Path | None = None,
        jobs: int = 1,
        progress: Progress | None = None,
        report: Callable[[str], None] | None = None,
    ) -> Summary:
        """Load from OAI-PMH what changed since the last complete harvest, or all of it if `full`.

        With a `query`, load from SRU what the query finds. `replace`, which needs `full`, deletes
        what the server no longer has. `confirm` and `ask` are as for `load`.
        """
        from publisher.catalogue.loading import operations
        from publisher.marc.harvest import Harvest

        server = Harvest(
            url, query=query, set_spec=set_spec, prefix=prefix, timeout=timeout, retries=retries
        )
        options = operations.Options(
            source=source,
            rejects=rejects,
            report=report,
            run_options=RunOptions(jobs, progress),
            confirm=confirm,
            ask=ask,
        )
        return operations.harvest(self.settings, server, options, full=full, replace=replace)

    def status(self) -> "Status":
        """Return what the catalogue holds, and whether an upgrade or a rebuild is due."""
        from publisher.catalogue.status import read_status

        return read_status(self.settings)

    def rebuild(self, *, jobs: int = 1, progress: Progress | None = None) -> None:
        """Derive everything again from the stored records. URIs and corrections are kept."""
        from publisher.catalogue.loading import operations

        operations.rebuild(self.settings, RunOptions(jobs, progress))

    def upgrade(
        self,
        *,
        jobs: int = 1,
        progress: Progress | None = None,
        report: Callable[[str], None] | None = None,
    ) -> tuple[bool, Path | None]:
        """Migrate and rebuild. Return whether that was needed, and where SQLite's backup is.

        `report` is given a sentence if the catalogue was built with other look-up tables.
        """
        from publisher.catalogue.loading import operations

        return operations.upgrade(self.settings, RunOptions(jobs, progress), report)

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

    def describe(self, name: str, *, vocabulary: Literal["lrm", "schema.org"] = "lrm") -> "Graph":
        """Return one resource's triples as an rdflib graph. A name is a URI, path, ID or 001."""
        from publisher.rdf.describe import describe

        with self._reading() as connection:
            return describe(connection, self.settings, name, vocabulary)

    def write_mappings(self, folder: str | Path, *, absolute: bool = False) -> None:
        """Write out the mappings and their tables, to edit or to give to another R2RML engine."""
        from publisher.rdf.export import write_mappings

        write_mappings(folder, self.settings, absolute=absolute)

    def check(self, *, disable: Collection[str] = (), source: str | None = None) -> "Report":
        """Return the quality report, without the rules named in `disable`."""
        from publisher.quality.report import check

        return check(self.settings, disable=disable, source=source)

    def record(self, name: str) -> "Record":
        """Return a copy of a stored record. A name is a 001, an ID or a URI."""
        from publisher.catalogue.lookup import find_record
        from publisher.marc import stored

        with self._reading() as connection:
            return stored.parse(find_record(connection, name).marc)

    def explain(self, name: str) -> "list[Explanation]":
        """Return the evidence that joined each record of a work, named by a 001, ID or URI."""
        from publisher.catalogue.curation import works

        with self._reading() as connection:
            return works.explain(connection, name)

    def merge(self, names: Iterable[str]) -> int:
        """Make one work of these works, or of those of these records. Return a number to undo."""
        from publisher.catalogue.curation import works

        with self._correcting() as load:
            return works.merge(load, names)

    def split(self, names: Iterable[str]) -> int:
        """Move these records out of their work into a new one. Return a number to undo."""
        from publisher.catalogue.curation import works

        with self._correcting() as load:
            return works.split(load, names)

    def corrections(self) -> "list[Correction]":
        """Return the merges and splits of works that are in force, oldest first."""
        from publisher.catalogue.curation import corrections

        with self._reading() as connection:
            return corrections.in_force(connection, corrections.OF_WORKS)

    def explain_agent(self, name: str) -> "list[AgentExplanation]":
        """Return the evidence that joined each heading of an agent, or of a record's agents."""
        from publisher.catalogue.curation import agents

        with self._reading() as connection:
            return agents.explain(connection, name)

    def merge_agents(self, names: Iterable[str]) -> int:
        """Make one agent of these agents. Return a number to undo."""
        from publisher.catalogue.curation import agents

        with self._correcting() as load:
            return agents.merge(load, names)

    def split_agent(self, names: Iterable[str]) -> int:
        """Part the named agent from the named records, which get a new one. Return a number."""
        from publisher.catalogue.curation import agents

        with self._correcting() as load:
            return agents.split(load, names)

    def agent_corrections(self) -> "list[Correction]":
        """Return the merges and splits of agents that are in force, oldest first."""
        from publisher.catalogue.curation import corrections

        with self._reading() as connection:
            return corrections.in_force(connection, corrections.OF_AGENTS)

    def undo(self, number: int) -> None:
        """Forget a merge or a split, of works or of agents."""
        from publisher.catalogue.curation import corrections

        with self._correcting() as load:
            corrections.undo(load, number)

    def purge(self, names: Iterable[str]) -> "Erasure":
        """Erase every trace of what is no longer published. A name is a URI, path, ID or 001.

        With no name, finish cleaning the files after a purge that was cut short.
        """
        from publisher.catalogue.erasure.purge import purge
        from publisher.catalogue.storage.database import Database
        from publisher.web.sparql.cache_folder import clear_caches

        if isinstance(names, str):
            names = [names]  # Each of its characters could be the 001 of another record.
        with closing(Database(self.settings.db)) as database:
            return purge(database, names, partial(clear_caches, self.settings, database))

    @contextmanager
    def _reading(self) -> "Iterator[Connection]":
        from publisher.catalogue.storage.database import Database

        with closing(Database(self.settings.db)) as database, database.read() as connection:
            yield connection

    def _correcting(self) -> "AbstractContextManager[Load]":
        from publisher.catalogue.loading import operations

        return operations.open_load(self.settings, RunOptions())
