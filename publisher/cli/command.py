"""What commands share: a flag for each setting, the catalogue, `--jobs` and `--output`."""

import os
from dataclasses import Field, fields
from typing import TYPE_CHECKING, Any

import click

from publisher.settings import SETTINGS_FILE, Settings

if TYPE_CHECKING:
    from publisher.api import Catalogue

STANDARD_OUTPUT = "-"

# One process writes to the database, and it cannot keep up with more workers than this.
_MAX_DEFAULT_JOBS = 8
# The most that a process pool takes on every system.
_MAX_JOBS = 61
_SETTINGS_HEADING = f"Settings (also PUBLISHER_DB and so on, or {SETTINGS_FILE})"


class _SettingOption(click.Option):
    """The flag for a field of Settings. Its value goes to `setting_flags`, not to the command."""

    def __init__(self, setting: Field[str]) -> None:
        help_text = setting.metadata["help"]
        if setting.default:
            help_text += f"  [default: {setting.default}]"
        flag = f"--{setting.name.replace('_', '-')}"
        super().__init__([flag], help=help_text, expose_value=False, callback=_keep_setting_flag)


class Command(click.Command):
    """A command that takes every setting as a flag, and lists those apart in its help."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.params += [_SettingOption(setting) for setting in fields(Settings)]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if isinstance(self, click.Group):
            self.format_commands(ctx, formatter)
        sections: dict[str, list[tuple[str, str]]] = {"Options": [], _SETTINGS_HEADING: []}
        for parameter in self.get_params(ctx):
            help_record = parameter.get_help_record(ctx)
            if isinstance(parameter, click.Option) and help_record:
                heading = _SETTINGS_HEADING if isinstance(parameter, _SettingOption) else "Options"
                sections[heading].append(help_record)
        for heading, help_records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(help_records)


class Group(Command, click.Group):
    """A group that takes the settings too, so that they may come before a command's name."""

    command_class = Command

    def list_commands(self, ctx: click.Context) -> list[str]:
        """List the commands in the order in which they were added, not alphabetically."""
        return list(self.commands)


def setting_flags() -> dict[str, str]:
    """Return the settings given on the command line, which a group and its commands share."""
    flags: dict[str, str] = click.get_current_context().meta.setdefault("publisher.flags", {})
    return flags


def _keep_setting_flag(_context: click.Context, option: click.Parameter, value: str | None) -> None:
    if value is not None:
        setting_flags()[str(option.name)] = value


def get_catalogue(**overrides: str) -> "Catalogue":
    """Return the catalogue that the flags, the environment and publisher.toml describe."""
    settings = Settings.read(**(setting_flags() | overrides))
    from publisher.api import Catalogue

    return Catalogue(settings)


def _default_jobs() -> int:
    """Return how many cores this process may use, up to the most that are of any help."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MAX_DEFAULT_JOBS)


jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, _MAX_JOBS),
    default=_default_jobs,
    metavar="N",
    help=f"How many cores to use.  [default: all, up to {_MAX_DEFAULT_JOBS}]",
)
output_option = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, readable=False, allow_dash=True),
    default=STANDARD_OUTPUT,
    help="The file to write.  [default: standard output]",
)
