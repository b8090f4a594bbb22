"""How a command ends: a sentence in place of a traceback, and the exit status."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

import click

from publisher.cli import terminal
from publisher.errors import PublisherError, UsageError

DONE, FAILED, WRONG_USAGE, NEEDS_MENDING = range(4)
_STOPS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


class Stopped(KeyboardInterrupt):
    """Ctrl-C or a signal. Database drivers know to cancel a query on a KeyboardInterrupt."""


def run(command: Callable[[], int | None]) -> NoReturn:
    """Run a command that returns its exit status."""
    terminal.prepare()
    _on_stop(_stop)
    try:
        status = _explained(command)
        _on_stop(signal.SIG_IGN)
    except Stopped:
        status = FAILED
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:  # Or Python would try again, and complain, on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)


def _explained(command: Callable[[], int | None]) -> int:
    try:
        return command() or DONE
    except click.exceptions.NoArgsIsHelpError as error:
        terminal.say(*error.format_message().splitlines())
        return WRONG_USAGE
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "publisher"
        terminal.say(f"Error: {' '.join(error.format_message().split())}", f"Try `{path} --help`.")
        return WRONG_USAGE
    except (Stopped, click.Abort) as error:
        if isinstance(error.__cause__, EOFError):  # Click takes any such fault for Ctrl-D.
            raise error.__cause__ from None
        terminal.say("Stopped. Nothing was changed.")
    except PublisherError as error:
        terminal.say(*f"Error: {error}".split("\n"))
        return WRONG_USAGE if isinstance(error, UsageError) else FAILED
    except UnicodeEncodeError as error:
        if "surrogates" not in error.reason:
            raise
        terminal.say("Error: An argument or a setting is not UTF-8. Check the terminal's encoding.")
        return WRONG_USAGE
    except MemoryError:
        terminal.say("Error: Memory ran out, so nothing was changed.")
    except BrokenPipeError:
        pass  # The reader, such as `head`, has all that it wants.
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        terminal.say(f"Error: {place}{error.strerror or error}.")
    return FAILED


def _stop(*_: object) -> NoReturn:
    """Each way of stopping unwinds like Ctrl-C, so that drafts and workers are cleared away."""
    # Should clearing away hang, a second signal ends the process at once.
    _on_stop(signal.SIG_DFL)
    raise Stopped


# Signals that `nohup`, or a shell's `&`, told this process to ignore.
_IGNORED = {number for number in _STOPS if signal.getsignal(number) == signal.SIG_IGN}


def _on_stop(handler: Callable[..., None] | signal.Handlers) -> None:
    for number in set(_STOPS) - _IGNORED:
        signal.signal(number, handler)


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """Once its commit has begun, a command runs to its end, so that its exit status is true."""
    from sqlalchemy import Engine, event

    def too_late(_: object) -> None:
        _on_stop(signal.SIG_IGN)

    event.listen(Engine, "commit", too_late)
    try:
        yield
    finally:
        event.remove(Engine, "commit", too_late)
