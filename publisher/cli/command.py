"""What every command has: the setting flags, before or after its name, and the catalogue."""

import os
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import click

from publisher.settings import FILE, Settings

if TYPE_CHECKING:
    from publisher.api import Catalogue

# One process writes to the database, and it cannot keep up with more workers than this.
_MOST_JOBS = 8
_SETTINGS = f"Settings (also PUBLISHER_DB and so on, or {FILE})"


class _Setting(click.Option):
    """A flag for a field of Settings."""


class Command(click.Command):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.params += [
            _Setting(
                [f"--{field.name.replace('_', '-')}"],
                help=field.metadata["help"] + f"  [default: {field.default}]" * bool(field.default),
                expose_value=False,
                callback=_remember,
            )
            for field in fields(Settings)
        ]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if isinstance(self, click.Group):
            self.format_commands(ctx, formatter)
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        for heading, chosen in (
            ("Options", [each for each in options if not isinstance(each, _Setting)]),
            (_SETTINGS, [each for each in options if isinstance(each, _Setting)]),
        ):
            with formatter.section(heading):
                formatter.write_dl([row for each in chosen if (row := each.get_help_record(ctx))])


class Group(Command, click.Group):
    command_class = Command

    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order in which a newcomer needs them."""
        return list(self.commands)


def _remember(context: click.Context, option: click.Parameter, value: str | None) -> None:
    if value is not None:
        flags()[str(option.name)] = value


def flags() -> dict[str, str]:
    """The settings given on the command line."""
    given: dict[str, str] = click.get_current_context().meta.setdefault("publisher.flags", {})
    return given


def catalogue(**overrides: str) -> "Catalogue":
    settings = Settings.read(**flags() | overrides)
    from publisher.api import Catalogue

    return Catalogue(settings)


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_JOBS)


jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 61),  # The most that a process pool takes on every system.
    default=usable_cores,
    metavar="N",
    help=f"How many cores to use.  [default: all, up to {_MOST_JOBS}]",
)
