"""One load in progress: all that its stages share."""

from dataclasses import dataclass

from publisher.catalogue.loading.journal import Journal
from publisher.catalogue.loading.run_options import RunOptions
from publisher.catalogue.loading.stale import StaleQueues
from publisher.catalogue.loading.summary import Summary
from publisher.catalogue.storage.store import Store
from publisher.records.tables import Tables


@dataclass(frozen=True)
class Load:
    """A load, a harvest, a rebuild or a correction."""

    id: int
    is_first: bool
    """Nothing was published before, so there is nothing to retract or to revive."""
    is_rebuild: bool
    """All that was derived before is distrusted, and is written again."""
    store: Store
    stale: StaleQueues
    journal: Journal
    tables: Tables
    summary: Summary
    run_options: RunOptions

    @property
    def has_changed_records(self) -> bool:
        """False for a rebuild or a correction, in which each mention means what it meant."""
        return bool(self.summary.added or self.summary.updated or self.summary.deleted)

    def show_progress(self, stage: str, done: int, total: int | None) -> None:
        if self.run_options.progress:
            self.run_options.progress(stage, done, total)
