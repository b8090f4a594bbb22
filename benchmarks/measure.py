"""The time and memory that a command takes, and a line of the table."""

import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

PUBLISHER = Path(sys.executable).with_name("publisher")


class Failed(Exception):
    """Something that was to be measured did not work."""


class Line(NamedTuple):
    work: str
    target: str
    measured: str
    verdict: str


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the resident memory of the process and all its descendants, added up."""


def verdict(met):
    return "met" if met else "**missed**"


def note(text):
    print(f"[{time.strftime('%H:%M:%S')}] {text}", file=sys.stderr, flush=True)


def run(*command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, success=(0,)):
    arguments, peak, ended = list(map(str, command)), 0, threading.Event()

    def watch(pid):
        nonlocal peak
        while not ended.wait(0.2):
            with suppress(psutil.Error):
                tree = [root := psutil.Process(pid), *root.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in tree))

    with tempfile.TemporaryFile("w+", errors="replace") as said:
        start = time.perf_counter()
        with subprocess.Popen(arguments, stdin=stdin, stdout=stdout, stderr=said) as process:
            threading.Thread(target=watch, args=(process.pid,), daemon=True).start()
            try:
                status = process.wait()
                seconds = time.perf_counter() - start
            finally:
                ended.set()
                process.terminate()
        if status not in success:
            said.seek(0)
            raise Failed(f"{Path(command[0]).name} ended with {status}: {said.read()[-400:]}")
    return Cost(seconds, peak / 1e6)


def median(repeat, measure):
    costs = [measure() for _ in range(repeat)]
    return Cost(*map(statistics.median, zip(*costs, strict=True)))
