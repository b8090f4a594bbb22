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
    """Of the deleted, those that `replace` removed because no file held them."""
    warnings: dict[str, int] = field(default_factory=dict)
    """How many of each kind."""
    examples: dict[str, list[str]] = field(default_factory=dict)
    """Where the first few of each kind are."""
    rejects: Path | None = None
    """The file that holds the rejected records, if there are any."""


def warn(summary: Summary, kind: str, place: str = "", detail: str = "") -> None:
    summary.warnings[kind] = summary.warnings.get(kind, 0) + 1
    examples = summary.examples.setdefault(kind, [])
    if place and len(examples) < EXAMPLES:
        examples.append(f"{place}: {detail[:100]}" if detail else place)
