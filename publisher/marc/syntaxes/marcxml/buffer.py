"""The unread bytes of an XML document, which the parser leaves to the scanner if it must stop."""

import re
from collections.abc import Iterable

COMMENT_OR_CDATA = rb"!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)"
"""Matches, after a "<", the markup in which what looks like a tag is not one."""


class Buffer:
    """A window on a stream of chunks. All of `data` before `position` has been dealt with."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self.data = b""
        self.position = 0
        self._chunks = iter(chunks)

    def unread(self) -> bytes:
        """Return the bytes in the window that have not been dealt with."""
        return self.data[self.position :]

    def unread_size(self) -> int:
        """Return how many bytes in the window have not been dealt with."""
        return len(self.data) - self.position

    def read_more(self) -> bool:
        """Move the window on by a chunk. Return False at the end of the stream."""
        chunk = next(self._chunks, None)
        self.data = self.unread() + (chunk or b"")
        self.position = 0
        return chunk is not None

    def find_tag(self, pattern: re.Pattern[bytes], skip: int = 0) -> re.Match[bytes] | None:
        """Return the first unread match that has a `name` group, after `skip` bytes.

        The pattern's other matches are the comments and CDATA sections to pass over.
        """
        for match in pattern.finditer(self.data, self.position + skip):
            if match["name"]:
                return match
        return None
