"""Likenesses: the keys by which links that name one target in words meet each other.

A likeness is the title, the author and the edition that a link gives, with whatever else it takes
to name the target clearly. A link may have several, such as one for each script in which it was
keyed. The IDs of stubs are hashed from them, so their spelling must stay as it is.
"""

from collections.abc import Iterable

from publisher.marc import stored

_PART_SEPARATOR = "|"
# No text of a record can hold this.
_LIKENESS_SEPARATOR = stored.FIELD


def likeness_of(title_key: str, *other_parts: str) -> str:
    """Return the likeness of a title with these other parts."""
    return _PART_SEPARATOR.join([title_key, *other_parts])


def title_key_of(likeness: str) -> str:
    """Return the title with which a likeness opens."""
    title_key, _, _other_parts = likeness.partition(_PART_SEPARATOR)
    return title_key


def write_likenesses(likenesses: Iterable[str]) -> str:
    """Spell the likenesses of a link as `Citation.likeness` has them, the main one first."""
    return _LIKENESS_SEPARATOR.join(dict.fromkeys(likeness for likeness in likenesses if likeness))


def read_likenesses(text: str) -> list[str]:
    """Return the likenesses that `write_likenesses` spelt."""
    return text.split(_LIKENESS_SEPARATOR) if text else []
