"""How a load is run. Nothing here changes what it gives."""

from collections.abc import Callable
from typing import NamedTuple

Progress = Callable[[str, int, int | None], None]
"""Told the name of a stage, how much of it is done, and how much there is."""


class RunOptions(NamedTuple):
    jobs: int = 1
    """How many processes may describe records."""
    progress: Progress | None = None
