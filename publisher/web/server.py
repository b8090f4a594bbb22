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

from publisher.catalogue.database import Database
from publisher.errors import PublisherError, UsageError
from publisher.settings import LOCAL_BASE, Settings
from publisher.web.app import create_app

# More than the SPARQL queries that may run at once, so that pages always find one.
_THREADS = 16
_LOCAL = ("", "0.0.0.0", "::", "127.0.0.1", "::1")


def serve(settings: Settings, host: str, port: int, ready: Callable[[str], None]) -> None:
    """Answers until Ctrl-C or SIGTERM. `ready` is given the address; port 0 picks a free one."""
    with closing(Database(settings.db)) as database, database.read():
        pass  # With no catalogue, say so now rather than on each page.
    with _listen(host, port) as listener:
        port = listener.getsockname()[1]
        name = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        origin = f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"
        if settings.base_uri == LOCAL_BASE:
            settings = replace(settings, base_uri=f"http://localhost:{port}/")
            origin = f"http://localhost:{port}" if host in _LOCAL else origin
        app = create_app(settings)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A short queue is no fault.
        server = create_server(
            app,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=400,
            asyncore_use_poll=True,
            max_request_body_size=1 << 22,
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


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise UsageError(f"There is no port {port}. Name one from 0 to 65535.")
    try:
        found = socket.getaddrinfo(host or "0.0.0.0", port, type=socket.SOCK_STREAM)
        family, *_, address = min(found)  # IPv4, where a name has both.
        return socket.create_server(address, family=family, backlog=1024)
    except (socket.gaierror, UnicodeError) as error:
        raise UsageError(f"The host {host} is not known. Name another with --host.") from error
    except OSError as error:
        message = {
            errno.EADDRINUSE: f"Port {port} is already in use. Name another with --port.",
            errno.EACCES: f"This user may not open port {port}. Name another with --port.",
            errno.EADDRNOTAVAIL: f"{host} is not this machine. Name another with --host.",
        }.get(error.errno or 0, f"{host}, port {port}: {os.strerror(error.errno or 0)}.")
        raise PublisherError(message) from error


@contextmanager
def _until_signalled(stop: Callable[[], None]) -> Iterator[None]:
    """Stops the queries first, since waitress waits for the requests that it has begun."""

    def interrupt(*_: object) -> None:
        for number in previous:
            signal.signal(number, signal.SIG_IGN)
        stop()
        raise KeyboardInterrupt

    in_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main else ()
    previous = {number: signal.signal(number, interrupt) for number in numbers}
    try:
        with suppress(KeyboardInterrupt):
            yield
    finally:
        stop()
        for number, handler in previous.items():
            signal.signal(number, handler)
