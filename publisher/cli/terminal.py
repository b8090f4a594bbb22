"""Results on standard output; messages, questions and progress on standard error."""

import io
import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

import click

from publisher.plurals import count_of

if TYPE_CHECKING:
    from rich.progress import Progress

    from publisher.catalogue.loading.intake.questions import Question

# Controls, which can drive a terminal, and the marks that reorder the rest of a line.
_UNSAFE_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def prepare_streams() -> None:
    """Make the standard streams usable even if the caller closed one or its encoding is narrow."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def print_result(*lines: str) -> None:
    """Print what was asked for on standard output. If that fails, so does the command."""
    _write_lines(sys.stdout, lines)


def print_outcome(*lines: str) -> None:
    """Print what was done on standard output. If that fails, the command has still succeeded."""
    with suppress(OSError):
        _write_lines(sys.stdout, lines)


def print_message(*lines: str) -> None:
    """Print a warning, an error or a hint on standard error, if it can be written to."""
    with suppress(OSError):
        _write_lines(sys.stderr, lines)


def _write_lines(stream: TextIO, lines: Iterable[str]) -> None:
    stream.write("".join(_escape_unsafe(line) + "\n" for line in lines))
    stream.flush()


def _escape_unsafe(text: str) -> str:
    r"""Spell out control characters, as `\x1b`, since the text may come from a record."""
    return _UNSAFE_CHARACTER.sub(
        lambda match: match.group().encode("unicode_escape").decode(), text
    )


class ProgressBar:
    """A `progress` callback that shows the current stage, on a terminal only, and then vanishes."""

    def __init__(self) -> None:
        self._bar: Progress | None = None
        self._stage = ""
        self._on_terminal = sys.stderr.isatty()

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        self._clear()

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if not self._on_terminal:
            return
        if not self._bar:
            self._bar = _start_bar()
            self._stage = ""
        if stage != self._stage:
            for task in self._bar.task_ids:
                self._bar.remove_task(task)
            self._bar.add_task(stage, total=total, count="")
            self._stage = stage
        # With no total there is no percentage, so the count takes its place.
        count = f"{done:,}" if done and not total else ""
        [task] = self._bar.task_ids
        self._bar.update(task, completed=done, total=total, count=count)

    def print_message(self, *lines: str) -> None:
        """Print a message in place of the bar, which comes back at the next step."""
        self._clear()
        print_message(*lines)

    def ask(self, question: "Question") -> bool:
        """Ask for a yes or a no. Where nobody can answer, as under cron, return the default."""
        self._clear()
        if not (self._on_terminal and sys.stdin.isatty()):
            return question.default
        print_message(*question.details)
        return click.confirm(question.text, err=True)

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


def records_and_copies(records: int, copies: int) -> str:
    """Return words such as "1 record and 2 copies"."""
    return f"{count_of(records, 'record')} and {count_of(copies, 'copy', 'copies')}"
