"""What `publisher works` and `publisher agents` share: making, undoing and listing corrections."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from publisher.cli.command import get_catalogue
from publisher.cli.exit import uninterruptible_commit
from publisher.cli.terminal import print_message, print_outcome, print_result

if TYPE_CHECKING:
    from publisher.catalogue.curation.corrections import Correction


def correct(make: Callable[[], int], done: str, group: str) -> None:
    """Make a correction, and say how to undo it. `done` is Merged or Split."""
    with uninterruptible_commit():
        number = make()
    print_outcome(f"{done}, as correction {number}. To go back: publisher {group} undo {number}")


def take_back(number: int) -> None:
    with uninterruptible_commit():
        get_catalogue().undo(number)
    print_outcome(f"Undid correction {number}.")


def print_corrections(corrections: "Sequence[Correction]") -> None:
    for correction in corrections:
        ids = " ".join(correction.ids)
        print_result(f"{correction.number}  {correction.action}  {correction.made}  {ids}")
    if not corrections:
        print_message("No correction is in force.")
