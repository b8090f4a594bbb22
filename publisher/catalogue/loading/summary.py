"""What a load did."""

from dataclasses import dataclass, field
from pathlib import Path

EXAMPLES = 3


@dataclass
class Summary:
    """read + absent = added + updated + unchanged + deleted + rejected."""

    read: int = 0
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    deleted: int = 0
    rejected: int = 0
    absent: int = 0
    """Of the deleted, those that `replace` removed because no file or server held them."""
    warnings: dict[str, int] = field(default_factory=dict)
    """How many of each kind."""
    examples: dict[str, list[str]] = field(default_factory=dict)
    """Where the first few of each kind are."""
    rejects: Path | None = None
    """The file that holds the rejected records, if there are any."""
    withheld: int = 0
    """Of the records read, those that the library's system hides. They are stored, not shown."""
    withheld_copies: int = 0
    """The hidden copies of the other records that were read."""
    spared: int = 0
    """The records that a harvest did not give and `replace` left: those of other harvests, and
    those of a kind that the server has never given."""


def warn(summary: Summary, kind: str, place: str = "", detail: str = "") -> None:
    """Count a warning, and keep its place as an example if its kind has too few."""
    summary.warnings[kind] = summary.warnings.get(kind, 0) + 1
    examples = summary.examples.setdefault(kind, [])
    if place and len(examples) < EXAMPLES:
        examples.append(f"{place}: {detail[:100]}" if detail else place)
