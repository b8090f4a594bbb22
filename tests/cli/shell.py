"""The real command, in a process of its own."""

import os
import pty
import resource
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

COMMAND = [sys.executable, "-m", "publisher"]
PATIENCE = 120


class Result(NamedTuple):
    status: int
    out: str
    err: str


def book(number, title="Ondine", author="Fouqué"):
    return f"LDR 00000nam  2200000   450\n001 {number}\n200 1# $a{title}\n700 #1 $a{author}$4070"


def books(count):
    return [book(f"N{n}", f"Title {n}", f"Author {n % 97}") for n in range(count)]


def state(library):
    """Enough of a catalogue to tell whether a load left any mark on it."""
    tables = ("record", "manifestation", "work", "agent", "load", "harvest")
    return [sorted(library.rows(f"SELECT * FROM {table}"), key=str) for table in tables]


@contextmanager
def started(*arguments, command=COMMAND, env=(), **options):
    """A running command. Its standard input is open and silent, so a question would hang it."""
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    # Tests that run in the background would hand down their deafness to Ctrl-C.
    options.setdefault("preexec_fn", lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    with subprocess.Popen(
        [*command, *map(str, arguments)],
        env={**os.environ, "TERM": "xterm", **dict(env)},
        encoding="utf-8",
        start_new_session=True,
        **streams | options,
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def ended(process, input=None):
    out, err = process.communicate(input, timeout=PATIENCE)
    assert "Traceback" not in (err or ""), err
    assert "Exception ignored" not in (err or ""), err
    return Result(process.returncode, out or "", err or "")


def run(*arguments, input=None, **options):
    with started(*arguments, **options) as process:
        return ended(process, input)


def room_for(size):
    """Options for `run` under which no file can grow past this size, as on a full disk."""
    return {
        "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        # Python would leave truncated bytecode, and every later import would fail on it.
        "env": {"PYTHONDONTWRITEBYTECODE": "1"},
    }


def on_a_terminal(*arguments, answer):
    """The exit status, and all that the screen was sent."""
    ours, theirs = pty.openpty()
    screen = b""
    with started(*arguments, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        os.write(ours, f"{answer}\n".encode())
        with suppress(OSError):  # How Linux says that the other end has gone.
            while select.select([ours], [], [], PATIENCE)[0] and (more := os.read(ours, 4096)):
                screen += more
        os.close(ours)
        return process.wait(PATIENCE), screen.decode()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


def hold_the_lock(process):
    """Feed `load -` more than a pipe holds. It reads only once it has the writer's lock."""
    process.stdin.write("\n\n".join([book("Z")] * 3000) + "\n\n")
    process.stdin.flush()


def children(process):
    found = set()
    for path in Path(f"/proc/{process.pid}/task").glob("*/children"):
        with suppress(OSError):
            found.update(path.read_text().split())
    return found


def ignores_ctrl_c(pid):
    mask = Path(f"/proc/{pid}/status").read_text().partition("SigIgn:")[2].split()[0]
    return bool(int(mask, 16) & 1 << signal.SIGINT - 1)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False
