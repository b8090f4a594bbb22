"""What a PostgreSQL database needs: its URL, its driver, its snapshots and its writer's lock."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import URL, Connection, Engine, create_engine, text

from publisher.catalogue.storage import formats
from publisher.catalogue.storage.failures import busy
from publisher.errors import CatalogueError, UsageError
from publisher.settings import MASK, SECRET_OPTION

# "UNIM" in ASCII. Every release takes the same lock.
_WRITER_LOCK = 0x554E494D
# The starts of connection strings that are not URLs, and of URLs that have lost a character.
_NOT_A_PATH = re.compile(
    r"""[\s"']* (
        (host|hostaddr|port|dbname|user|service|passfile|sslmode|options|server|database) \s* =
        | jdbc: | pgsql: | postgres(ql)? (\+\w+)? (: | //)
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_PLAINLY_A_PATH = re.compile(r"/(?!/)|\.\.?[/\\]|[A-Za-z]:[/\\]")
_USER_AND_PASSWORD = re.compile(r":.*@", re.DOTALL)
# An @ in the value of an option, as in ?application_name=a@b, cannot be part of the password.
_SECOND_AT_SIGN = re.compile(r"@[^?]*(\?[^=]*)?@")
_UNCLEAR_PASSWORD = (
    "The setting db has a password whose end is unclear, or an option that is unknown or out of "
    "place. Options follow one ? and are joined by &. In a password, write @ as %40 and & as %26."
)


def is_meant_for_a_server(location: str) -> bool:
    """Tell whether a setting that is no URL, such as `host=db password=X`, is no path either."""
    if _PLAINLY_A_PATH.match(location):
        return False
    has_password = SECRET_OPTION.search(location) or _USER_AND_PASSWORD.search(location)
    return bool(has_password or _NOT_A_PATH.match(location))


def require_plain_password(location: str, url: URL) -> None:
    """Refuse a URL in which some of a password would pass for a host, a database or an option.

    The driver's messages quote those.
    """
    public_parts = [url.username, url.host, url.database]
    for name, values in url.normalized_query.items():
        if not _is_secret(name):
            public_parts += [f"{name}={value}" for value in values]
    is_misplaced = any(SECRET_OPTION.search(part or "") for part in public_parts)
    # In //host:5432/catalogue?password=a@b, all from the port to the @ passes for a password.
    has_swallowed_options = re.search(rf"[?&]{SECRET_OPTION.pattern}", url.password or "")
    has_bare_at_sign = url.password and _SECOND_AT_SIGN.search(location)
    if is_misplaced or has_swallowed_options or has_bare_at_sign:
        raise UsageError(_UNCLEAR_PASSWORD)


def masked_name(url: URL) -> str:
    """Return the URL as it may be shown."""
    secret_names = list(_secret_options(url))
    public_url = url.difference_update_query(secret_names)
    name = public_url.render_as_string(hide_password=True)
    if not secret_names:
        return name
    masked_options = "&".join(f"{secret_name}={MASK}" for secret_name in secret_names)
    return f"{name}{'&' if public_url.query else '?'}{masked_options}"


def open_engine(url: URL) -> Engine:
    """Return an engine whose own URL has no secret option, since its repr would show that."""
    try:
        from psycopg import pq
    except ImportError as error:
        raise CatalogueError(
            'PostgreSQL needs its driver. Install it with: pip install "psycopg[binary]"'
        ) from error
    secret_options = _secret_options(url)
    known_names = {option.keyword.decode() for option in pq.Conninfo.get_defaults()}
    if secret_options and not known_names.issuperset(url.query):
        raise UsageError(_UNCLEAR_PASSWORD)  # What is unknown may be the rest of the password.
    return create_engine(
        url.difference_update_query(secret_options),
        pool_size=8,
        pool_pre_ping=True,
        connect_args={"client_encoding": "utf8", **secret_options},
    )


@contextmanager
def reading(engine: Engine, name: str, *, older: bool = False) -> Iterator[Connection]:
    """Yield a connection that sees one state of the catalogue, and cannot write."""
    with engine.connect() as connection:
        connection.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
        formats.require_current_once(connection, name, older=older)
        yield connection


@contextmanager
def writing(engine: Engine, name: str) -> Iterator[Connection]:
    """Yield a connection that holds the writer's lock, and commit if the block ends well."""
    with engine.connect() as connection:
        if not connection.scalar(text(f"SELECT pg_try_advisory_xact_lock({_WRITER_LOCK})")):
            raise busy(name)
        yield connection
        connection.commit()


def _secret_options(url: URL) -> dict[str, str]:
    """Return the options that hold a password or a key. Of two with one name, the last counts."""
    options = url.normalized_query.items()
    return {name: values[-1] for name, values in options if _is_secret(name)}


def _is_secret(option_name: str) -> bool:
    return bool(SECRET_OPTION.fullmatch(f"{option_name}="))
