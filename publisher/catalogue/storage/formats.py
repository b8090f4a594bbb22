"""The format of a catalogue: which migrations it has had, and how it gets the others."""

from sqlalchemy import Connection, inspect, text

from publisher import assets
from publisher.errors import CatalogueError

# Every format, oldest first: the revisions in migrations/versions. The last is today's.
FORMATS = ["0001", "0002"]
_TABLES_OF_EVERY_FORMAT = {"alembic_version", "record", "manifestation"}
_HAS_CURRENT_FORMAT = "publisher.has_current_format"


def read_format(connection: Connection, name: str) -> str | None:
    """Return the format of the database called `name`, or None if it has no tables yet."""
    tables = set(inspect(connection).get_table_names())
    if not tables:
        return None
    if not tables >= _TABLES_OF_EVERY_FORMAT:
        raise not_a_catalogue(name)
    return str(connection.scalar(text("SELECT version_num FROM alembic_version")))


def is_outdated(format: str | None) -> bool:
    return format in FORMATS[:-1]


def require_current(format: str | None, name: str) -> None:
    """Refuse a database that has any format but today's, and say what to do."""
    if format is None:
        raise no_catalogue(name)
    if is_outdated(format):
        raise CatalogueError(
            f"{name}: this catalogue has the older format {format}. Run `publisher upgrade`."
        )
    if format not in FORMATS:
        raise CatalogueError(
            f"{name}: this catalogue has format {format}, written by a newer release. "
            "Upgrade the publisher package to open it."
        )


def require_current_once(connection: Connection, name: str, *, older: bool = False) -> None:
    """Check the format, unless this connection has. A new one may lead to another database.

    With `older`, a catalogue that awaits an upgrade passes too.
    """
    if older and is_outdated(read_format(connection, name)):
        return
    if not connection.info.get(_HAS_CURRENT_FORMAT):
        require_current(read_format(connection, name), name)
        connection.info[_HAS_CURRENT_FORMAT] = True


def migrate(connection: Connection) -> None:
    """Run the migrations that the database has not had, in the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(assets.MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")


def no_catalogue(name: str) -> CatalogueError:
    return CatalogueError(
        f"{name}: there is no catalogue here. "
        "Create it with `publisher load FILE`, or name another with --db."
    )


def not_a_catalogue(name: str) -> CatalogueError:
    return CatalogueError(
        f"{name}: this is not a catalogue made by publisher. Name another with --db."
    )
