"""The settings that keep PostgreSQL to its indexes. SQLite needs none.

Its statistics may be stale, and it has none on rows that the transaction itself wrote. Left to
itself, it would take a batch of keys for most of a table, and read the whole table for each.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from sqlalchemy import Connection, func, select

PlannerSettings = Mapping[str, str]

# A GIN index can only be read by a bitmap scan, so a search must keep those.
FOR_SEARCH: PlannerSettings = {"enable_seqscan": "off", "jit": "off"}
FOR_DUMPS: PlannerSettings = {**FOR_SEARCH, "enable_hashjoin": "off", "enable_mergejoin": "off"}
FOR_PAGES: PlannerSettings = {**FOR_DUMPS, "enable_bitmapscan": "off"}
# With no price on a page and no workers to share a scan, the plan that touches the fewest rows
# wins, whatever size the tables grow to during the load.
FOR_LOADS: PlannerSettings = {
    **FOR_PAGES,
    "seq_page_cost": "0",
    "random_page_cost": "0",
    "max_parallel_workers_per_gather": "0",
    "plan_cache_mode": "force_generic_plan",
}


def apply(connection: Connection, settings: Mapping[str, str | None]) -> None:
    """Change these settings until the transaction ends. None stands for the default."""
    if connection.dialect.name == "postgresql":
        changes = [func.set_config(name, value, True) for name, value in settings.items()]
        connection.execute(select(*changes))


def reset(connection: Connection, settings: PlannerSettings) -> None:
    """Give these settings their defaults again."""
    apply(connection, dict.fromkeys(settings))


@contextmanager
def applied(connection: Connection, settings: PlannerSettings) -> Iterator[None]:
    """Change these settings for the block alone."""
    apply(connection, settings)
    yield
    reset(connection, settings)


def analyse(connection: Connection, table_names: Iterable[str]) -> None:
    """Renew the statistics now. Pages are slow without, and autovacuum may be minutes away."""
    if connection.dialect.name == "postgresql":
        names = ", ".join(f'"{name}"' for name in table_names)
        connection.exec_driver_sql(f"ANALYZE {names}")
