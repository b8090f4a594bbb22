"""What a load asks before it does something that looks like a mistake."""

from collections.abc import Callable
from typing import NamedTuple


class Question(NamedTuple):
    """A question for the librarian, to be answered yes or no."""

    text: str
    details: tuple[str, ...]
    """Lines to show before it."""
    default: bool
    """The answer where nobody can give one, as under cron."""


Ask = Callable[[Question], bool]
"""Asked whether to go on."""

Confirm = Callable[[int, int], bool]
"""Asked whether to delete so many records, of so many. It serves where there is no `Ask`."""
