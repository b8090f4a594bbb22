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


def check(holds):
    """Unlike a missed time, a wrong result fails the run."""
    return "met" if holds else "FAILED"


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


class Ratio(NamedTuple):
    value: float
    one: float
    other: float
    spread: str

    def __str__(self):
        return f"{self.value:.1f} times{self.spread}"


def ratio(repeat, one, other):
    """The median ratio of two times, and each median. They take turns, to share any slow spell."""
    pairs = [(one(), other()) for _ in range(repeat)]
    ratios = [first / second for first, second in pairs]
    spread = f" ({min(ratios):.1f} to {max(ratios):.1f})" if repeat > 1 else ""
    return Ratio(*map(statistics.median, (ratios, *zip(*pairs, strict=True))), spread)
