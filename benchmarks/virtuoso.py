"""A throw-away Virtuoso on loopback that holds a dump, to try the setting sparql_endpoint on.

It needs Debian's virtuoso-opensource-7-bin, which holds the programs and starts no service.

    python benchmarks/virtuoso.py catalogue.ttl.gz
"""

import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlencode

GRAPH = "urn:x-publisher:catalogue"
_SETTINGS = """\
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase

[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx

[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
DirsAllowed = dumps
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty}
CheckpointInterval = 0

[HTTPServer]
ServerPort = 127.0.0.1:{http}
ServerThreads = 10

[SPARQL]
MaxQueryExecutionTime = {seconds}
"""


def installed() -> bool:
    return bool(shutil.which("virtuoso-t") and shutil.which("isql-vt"))


@contextmanager
def virtuoso(*dumps: Path, megabytes: int = 1000, seconds: int = 60) -> Iterator[str]:
    """Loads a dump, or its shards, and yields the value for sparql_endpoint."""
    with tempfile.TemporaryDirectory(prefix="publisher-virtuoso-") as name:
        folder, (sql, http) = Path(name), _free_ports(2)
        buffers = megabytes * 100  # Each holds a page of 8 kB, and what describes it.
        settings = _SETTINGS.format(
            sql=sql, http=http, buffers=buffers, dirty=buffers * 3 // 4, seconds=seconds
        )
        (folder / "virtuoso.ini").write_text(settings)
        (folder / "dumps").mkdir()
        for number, dump in enumerate(dumps):
            (folder / "dumps" / f"{number}-{dump.name}").symlink_to(dump.resolve())
        command = ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]
        with (folder / "output").open("w") as log:
            server = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        try:
            _await(server, folder / "output")
            password = secrets.token_hex(8)
            _sql(sql, "dba", f"USER_SET_PASSWORD('dba', '{password}');")
            _load(sql, password)
            # Without this, the default graph takes in Virtuoso's own graphs too.
            yield f"http://127.0.0.1:{http}/sparql?{urlencode({'default-graph-uri': GRAPH})}"
        finally:
            server.kill()
            server.wait()


def _free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [probe.getsockname()[1] for probe in probes]


def _await(server: subprocess.Popen[bytes], log: Path) -> None:
    deadline = time.monotonic() + 180
    while "Server online" not in (said := log.read_text().replace("HTTP server online", "")):
        if server.poll() is not None or time.monotonic() > deadline:
            raise RuntimeError(f"Virtuoso did not start:\n{said}")
        time.sleep(0.1)


def _load(port: int, password: str) -> None:
    _sql(port, password, f"ld_dir('dumps', '*', '{GRAPH}'); rdf_loader_run(); checkpoint;")
    # The loader succeeds whatever it met, and leaves its errors in this table.
    failures = (
        "SELECT 'FAILED', ll_file, ll_error FROM DB.DBA.load_list WHERE ll_error IS NOT NULL;"
    )
    if "FAILED" in (said := _sql(port, password, failures)):
        raise RuntimeError(f"Virtuoso could not load the dump:\n{said}")


def _sql(port: int, password: str, statements: str) -> str:
    """isql exits with 0 after an error too."""
    command = ["isql-vt", f"127.0.0.1:{port}", "dba", password, "BANNER=OFF", f"EXEC={statements}"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=True)
    if "*** Error" in (said := done.stdout + done.stderr):
        raise RuntimeError(f"Virtuoso refused a statement:\n{said}")
    return said


if __name__ == "__main__":
    with suppress(KeyboardInterrupt), virtuoso(*map(Path, sys.argv[1:])) as endpoint:
        print(endpoint, flush=True)
        while True:
            time.sleep(3600)
