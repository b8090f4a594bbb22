"""How a command exits: its status, a sentence in place of a traceback, and stopping by signal."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import NoReturn

import click

from publisher.cli.terminal import prepare_streams, print_message
from publisher.errors import PublisherError, UsageError
from publisher.settings import mask_passwords


class ExitStatus(IntEnum):
    DONE = 0
    FAILED = 1
    WRONG_USAGE = 2
    NEEDS_MENDING = 3
    """Done, but records were rejected or the quality report has errors."""


class Stopped(KeyboardInterrupt):
    """Ctrl-C or a signal. Database drivers know to cancel a query on a KeyboardInterrupt."""


def _stop_signals() -> list[signal.Signals]:
    """Return the signals that stop a command, less any that `nohup` or `&` said to ignore."""
    names = ("SIGINT", "SIGTERM", "SIGHUP")
    available = [getattr(signal, name) for name in names if hasattr(signal, name)]
    return [number for number in available if signal.getsignal(number) != signal.SIG_IGN]


_STOP_SIGNALS = _stop_signals()


def run_and_exit(command: Callable[[], int | None]) -> NoReturn:
    """Run a command, and exit with the status that it returns or that its error calls for."""
    prepare_streams()
    _handle_stop_signals(_raise_stopped)
    try:
        status = _run_and_report_errors(command)
        _handle_stop_signals(signal.SIG_IGN)
    except Stopped:  # The signal came while an error was being reported.
        status = ExitStatus.FAILED
    _flush_streams()
    sys.exit(int(status))


@contextmanager
def uninterruptible_commit() -> Iterator[None]:
    """Ignore Ctrl-C and other stop signals from the moment that a commit begins in the block.

    The command then runs to its end, and never says "Nothing was changed" of a committed change.
    """
    from sqlalchemy import Engine, event

    def ignore_stop_signals(_connection: object) -> None:
        _handle_stop_signals(signal.SIG_IGN)

    event.listen(Engine, "commit", ignore_stop_signals)
    try:
        yield
    finally:
        event.remove(Engine, "commit", ignore_stop_signals)


def _run_and_report_errors(command: Callable[[], int | None]) -> int:
    """Run a command and return its status. Only a bug is left to end in a traceback."""
    try:
        return command() or ExitStatus.DONE
    except click.UsageError as error:
        print_message(*_usage_lines(error))
        return ExitStatus.WRONG_USAGE
    except (Stopped, click.Abort) as error:
        # Click takes any EOFError for Ctrl-D, even one that is a bug.
        if isinstance(error.__cause__, EOFError):
            raise error.__cause__ from None
        print_message("Stopped. Nothing was changed.")
    except PublisherError as error:
        print_message(*f"Error: {error}".split("\n"))
        return ExitStatus.WRONG_USAGE if isinstance(error, UsageError) else ExitStatus.FAILED
    except UnicodeEncodeError as error:
        # Python reads the bytes of an argument that are not UTF-8 as surrogates.
        if "surrogates" not in error.reason:
            raise
        print_message(
            "Error: An argument or a setting is not UTF-8. Check the terminal's encoding."
        )
        return ExitStatus.WRONG_USAGE
    except MemoryError:
        print_message("Error: Memory ran out, so nothing was changed.")
    except BrokenPipeError:
        pass  # The reader, such as `head`, has all that it wants.
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print_message(f"Error: {place}{error.strerror or error}.")
    return ExitStatus.FAILED


def _usage_lines(error: click.UsageError) -> list[str]:
    """Return the whole help if no command was named, and otherwise the mistake in one line."""
    if isinstance(error, click.exceptions.NoArgsIsHelpError):
        return error.format_message().splitlines()
    # Without its quotes, `--db host=h password=X` leaves an extra argument, which Click repeats.
    mistake = mask_passwords(" ".join(error.format_message().split()))
    command_path = error.ctx.command_path if error.ctx else "publisher"
    return [f"Error: {mistake}", f"Try `{command_path} --help`."]


def _flush_streams() -> None:
    """Flush the output. What cannot be written is discarded, or Python would complain on exit."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _raise_stopped(_signal_number: int, _frame: object) -> NoReturn:
    """Unwind on any stop signal as on Ctrl-C, so that temporary files and workers are removed."""
    # Should the unwinding hang, a second signal ends the process at once.
    _handle_stop_signals(signal.SIG_DFL)
    raise Stopped


def _handle_stop_signals(handler: Callable[..., None] | signal.Handlers) -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, handler)
