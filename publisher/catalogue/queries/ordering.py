"""Sort keys that several lists share."""

import re

_UNDATED = 9999


def natural_order(text: str) -> str:
    """Return a key that sorts "No 2" before "No 10"."""
    return re.sub(r"[0-9]+", lambda number: number.group().zfill(9), text)


def year_order(year: int | None) -> int:
    """Return a key that sorts what has no date last."""
    return year or _UNDATED
