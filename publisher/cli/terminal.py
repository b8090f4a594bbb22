"""Results on standard output; messages, questions and progress on standard error."""

import io
import os
import re
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

import click

if TYPE_CHECKING:
    from rich.progress import Progress

# Controls, which can drive a terminal, and the marks that reorder the rest of a line.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def prepare() -> None:
    """Neither a stream that the caller closed nor a narrow encoding is a reason to fail."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def plain(text: str) -> str:
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def show(*lines: str) -> None:
    """What was asked for. If it cannot be written, the command has failed."""
    _write(sys.stdout, lines)


def announce(*lines: str) -> None:
    """What was done. It stays done, whether or not anyone is reading."""
    with suppress(OSError):
        _write(sys.stdout, lines)


def say(*lines: str) -> None:
    with suppress(OSError):
        _write(sys.stderr, lines)


def _write(stream: TextIO, lines: tuple[str, ...]) -> None:
    stream.write("".join(plain(line) + "\n" for line in lines))
    stream.flush()


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


class ProgressBar:
    """Shows the stage in hand, on a terminal only, and leaves no trace."""

    def __init__(self) -> None:
        self._bar: Progress | None = None
        self._stage = ""
        self._wanted = sys.stderr.isatty()

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        self._clear()

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if not self._wanted:
            return
        if not self._bar:
            self._bar, self._stage = _start_bar(), ""
        if stage != self._stage:
            for task in self._bar.task_ids:
                self._bar.remove_task(task)
            self._bar.add_task(stage, total=total, count="")
            self._stage = stage
        count = "" if total or not done else f"{done:,}"
        self._bar.update(self._bar.task_ids[0], completed=done, total=total, count=count)

    def say(self, *lines: str) -> None:
        self._clear()
        say(*lines)

    def ask(self, question: str) -> bool:
        """Where nobody can answer, as under cron, the answer is no."""
        self._clear()
        return self._wanted and sys.stdin.isatty() and click.confirm(question, err=True)

    def _clear(self) -> None:
        if self._bar:
            with suppress(OSError):
                self._bar.stop()
            self._bar = None


def _start_bar() -> "Progress":
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description:<20}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(text_format_no_percentage="{task.fields[count]}"),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        refresh_per_second=4,
    )
    bar.start()
    return bar
