"""Runs the site on waitress."""

import errno
import logging
import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from urllib.parse import urlsplit

from waitress.server import create_server

from publisher.catalogue.storage.database import Database
from publisher.errors import PublisherError, UsageError
from publisher.settings import LOCAL_BASE, Settings
from publisher.web.app import create_app

# More than the SPARQL queries that may run at once, so that pages always find one.
_THREADS = 16
_MOST_CONNECTIONS = 400
_LARGEST_REQUEST = 4 * 1024 * 1024
# A server that listens on every interface is reached from its own machine by the loopback address.
_LOOPBACK_OF = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


def serve(settings: Settings, host: str, port: int, ready: Callable[[str], None]) -> None:
    """Answer requests until Ctrl-C or SIGTERM.

    `ready` is called with the address of the site once it listens. Port 0 picks a free port.
    """
    with closing(Database(settings.db)) as database, database.read():
        pass  # With no catalogue, say so now rather than on each page.
    with _listen(host, port) as listener:
        _bound_host, port, *_ = listener.getsockname()
        has_default_base = settings.base_uri == LOCAL_BASE
        if has_default_base:
            settings = replace(settings, base_uri=f"http://localhost:{port}/")
        origin = _origin(host, port, prefer_localhost=has_default_base)
        app = create_app(settings)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A short queue is no fault.
        server = create_server(
            app,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_MOST_CONNECTIONS,
            asyncore_use_poll=True,
            max_request_body_size=_LARGEST_REQUEST,
            ident="publisher",
        )

        def stop_children() -> None:
            app.extensions["sparql"].close()
            app.extensions["cache"].close()

        database = app.extensions["publisher"].database
        with closing(database), closing(server), _until_signalled(stop_children):
            app.extensions["cache"].start()
            ready(origin + urlsplit(settings.base_uri).path)
            server.run()


def _origin(host: str, port: int, *, prefer_localhost: bool) -> str:
    """Return the scheme, host and port at which a browser on this machine finds the server."""
    name = _LOOPBACK_OF.get(host, host)
    if prefer_localhost and name in _LOOPBACK_OF.values():
        name = "localhost"
    elif ":" in name:
        name = f"[{name}]"
    return f"http://{name}:{port}"


def _listen(host: str, port: int) -> socket.socket:
    """Open the server's socket, or raise an error that says what to change."""
    if not 0 <= port <= 65535:
        raise UsageError(f"There is no port {port}. Name one from 0 to 65535.")
    try:
        addresses = socket.getaddrinfo(host or "0.0.0.0", port, type=socket.SOCK_STREAM)
        family, *_, address = min(addresses)  # IPv4, where a name has both.
        return socket.create_server(address, family=family, backlog=1024)
    except (socket.gaierror, UnicodeError) as error:
        raise UsageError(f"The host {host} is not known. Name another with --host.") from error
    except OSError as error:
        raise PublisherError(_listening_failure(host, port, error.errno or 0)) from error


def _listening_failure(host: str, port: int, error_number: int) -> str:
    match error_number:
        case errno.EADDRINUSE:
            return f"Port {port} is already in use. Name another with --port."
        case errno.EACCES:
            return f"This user may not open port {port}. Name another with --port."
        case errno.EADDRNOTAVAIL:
            return f"{host} is not this machine. Name another with --host."
        case _:
            return f"{host}, port {port}: {os.strerror(error_number)}."


@contextmanager
def _until_signalled(stop: Callable[[], None]) -> Iterator[None]:
    """End the block quietly on Ctrl-C or SIGTERM, and call `stop` however it ends.

    On a signal, `stop` is called first, since waitress waits for the requests that it has begun.
    """

    def interrupt(*_: object) -> None:
        for number in previous_handlers:
            signal.signal(number, signal.SIG_IGN)
        stop()
        raise KeyboardInterrupt

    # Only the main thread may set signal handlers.
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    previous_handlers = {number: signal.signal(number, interrupt) for number in numbers}
    try:
        with suppress(KeyboardInterrupt):
            yield
    finally:
        stop()
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)
