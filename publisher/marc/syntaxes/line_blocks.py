"""Cuts a file in a line format into blocks of lines, one for each record."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from publisher.marc import limits
from publisher.marc.raw_record import Unusable, too_large
from publisher.marc.syntaxes.chunks import split_stream

_BARE_LEADER = r"(?=[\d #]{0,5}[a-z].{4}22.{8}45.{0,2}\s*$)"
LEADER_LABEL = re.compile(
    rf"\s*+(?:=?(?:LDR|LEADER)(?:[\s:]|$)|(?:[A-Za-z]{{3,8}}:?\s++)?{_BARE_LEADER})"
)
"""Matches a line that holds a leader, up to where the leader itself starts."""

_NUMBER_LABEL = re.compile(r"\s*=?001\s")
_ALEPH_LINE = re.compile(rb"(?P<record>\d{9}) (?P<tag>\w{3})(?P<indicators>..) L (?P<data>.*)")
_START_BYTES = 200
"""How much of a line is looked at to tell its kind."""


class _LineKind(Enum):
    BLANK = auto()
    COMMENT = auto()
    LEADER = auto()
    NUMBER = auto()
    FIELD = auto()
    TEXT = auto()


@dataclass
class _Block:
    """The lines of the record that is being gathered. Past the size limit, no more are kept."""

    lines: list[bytes] = field(default_factory=list)
    kinds: set[_LineKind] = field(default_factory=set)
    size: int = 0

    def add(self, line: bytes, kind: _LineKind) -> None:
        self.size += len(line) + 1
        self.kinds.add(kind)
        if self.size <= limits.RECORD_BYTES or not self.lines:
            self.lines.append(line)

    def add_oversized(self, start: bytes) -> None:
        """Add the start of a line that is itself past the limit, so that the record is rejected."""
        self.size += limits.RECORD_BYTES + 1
        self.lines.append(start)

    def ends_before(self, kind: _LineKind, *, is_aleph: bool) -> bool:
        """Tell whether a line of this kind cannot belong to the same record."""
        if kind in (_LineKind.LEADER, _LineKind.NUMBER) and kind in self.kinds:
            return True
        if kind is _LineKind.LEADER:  # Only Aleph puts fields before the leader.
            return _LineKind.FIELD in self.kinds and not is_aleph
        return kind is _LineKind.BLANK

    def finish(self) -> Iterator[list[bytes] | Unusable]:
        """Yield the lines, or a rejection if they are too large, or nothing if there are none."""
        if self.lines:
            yield self.lines if self.size <= limits.RECORD_BYTES else too_large(self.lines[0])


def split_blocks(chunks: Iterable[bytes]) -> Iterator[list[bytes] | Unusable]:
    """Yield the lines of each record, without comments.

    A record ends at a blank line, or where a second leader or 001 begins the next. In Aleph's
    format it also ends where the number that starts each line changes.
    """
    block = _Block()
    aleph_record = b""
    for line in split_stream(chunks, _split_lines):
        if isinstance(line, Unusable):
            block.add_oversized(line.content)
            continue
        line = line.removeprefix(b"\xef\xbb\xbf").rstrip(b"\r\x1a")
        aleph = _ALEPH_LINE.match(line)
        is_next_aleph_record = False
        if aleph:
            is_next_aleph_record = aleph["record"] != aleph_record
            aleph_record = aleph["record"]
            line = _from_aleph(aleph["tag"], aleph["indicators"], aleph["data"])
        kind = _kind_of(line)
        if kind is _LineKind.COMMENT:
            continue
        if is_next_aleph_record or block.ends_before(kind, is_aleph=bool(aleph)):
            yield from block.finish()
            block = _Block()
        if kind is not _LineKind.BLANK:
            block.add(line, kind)
    yield from block.finish()


def _split_lines(data: bytes) -> list[bytes]:
    """Split at LF, CR, CRLF or CRCRLF, keeping only one of several empty lines in a row."""
    # A final CR waits, since its LF may be in the next chunk.
    settled = data.rstrip(b"\r")
    waiting = data[len(settled) :][:3]
    settled = re.sub(rb"\r{1,2}\n|\r", b"\n", settled)
    *lines, rest = re.sub(rb"\n{3,}", b"\n\n", settled).split(b"\n")
    return [*lines, rest + waiting]


def _kind_of(line: bytes) -> _LineKind:
    start = line[:_START_BYTES].decode(errors="replace")
    if LEADER_LABEL.match(start):
        return _LineKind.LEADER
    if start.lstrip().startswith("#"):
        return _LineKind.COMMENT
    if not start.strip() and not line[_START_BYTES:].strip():
        return _LineKind.BLANK
    if _NUMBER_LABEL.match(start):
        return _LineKind.NUMBER
    return _LineKind.FIELD if b"$" in line else _LineKind.TEXT


def _from_aleph(tag: bytes, indicators: bytes, data: bytes) -> bytes:
    """Return a field of Aleph's sequential format as a line in the manual's format."""
    if data.startswith(b"$$"):
        return b"%s %s %s" % (tag, indicators, data)
    if tag == b"LDR" or tag.startswith(b"00"):
        return b"%s %s" % (tag, data.replace(b"^", b" "))
    return b"%s ## $$a%s" % (tag, data)
