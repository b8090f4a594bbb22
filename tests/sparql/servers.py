"""Real servers on loopback: the site in a process of its own, and a store for it to call."""

import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from dataclasses import asdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from publisher.settings import environment_variable
from tests.library import application

SERVE = """
from publisher import Settings
from publisher.web.server import serve
serve(Settings.read(), "127.0.0.1", 0, lambda address: print(address, flush=True))
"""


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


def environment(settings):
    return os.environ | {
        environment_variable(name): value for name, value in asdict(settings).items()
    }


@contextmanager
def site(settings):
    """The site in this process, as a client of it."""
    with application(settings) as app:
        yield app.test_client()


@contextmanager
def started(command, settings, **options):
    options |= {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *command], env=environment(settings), **options) as p:
        try:
            yield p
        finally:
            p.terminate()


@contextmanager
def serving(settings):
    with started(["-c", SERVE], settings) as process:
        process.address = process.stdout.readline().strip()
        assert process.address, process.stderr.read()
        yield process


def children(pid):
    """The living children of a process, on Linux."""
    folders = Path("/proc").glob("[0-9]*")
    return [int(f.name) for f in folders if alive(f.name) and _status(f.name)[1:2] == [str(pid)]]


def alive(pid):
    return _status(pid)[:1] not in ([], ["Z"])


def running(pid):
    return _status(pid)[:1] == ["R"]


def _status(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return []


class Recorder(ThreadingHTTPServer):
    """Notes each request, and answers with `reply`: a status, headers and a body, or silence."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/sparql"
        self.requests = []
        self.reply = 200, {}, b'{"head": {"vars": []}, "results": {"bindings": []}}'
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append((self.path, body.decode()))
        if not self.server.reply:
            self.rfile.read()
            return
        status, headers, body = self.server.reply
        self.send_response(status)
        for name, value in ({"Content-Type": "application/sparql-results+json"} | headers).items():
            self.send_header(name, value)
        self.send_header("Content-Length", len(body))
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST

    def log_message(self, *_):
        pass
