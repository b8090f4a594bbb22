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
    rf"\s*+(?:=?(?:LDR|LEADER)(?:[\s:]|$)|(?:(?:[A-Za-z]{{3,8}}:?|000)\s++)?{_BARE_LEADER})"
)
"""Matches a line that holds a leader, up to where the leader itself starts."""

_NUMBER_LABEL = re.compile(r"\s*=?001\s")
_ALEPH_LINE = re.compile(rb"(?P<record>\d{9}) (?P<tag>\w{3})(?P<indicators>..) L (?P<data>.*)")
_FIELD_START = re.compile(
    rb"\s*+=?(?!RAW)(?P<tag>\d{3}(?![^\s$]{3})|\w{1,4}(?=\s++[#\d\\_ ]{0,3}\$))"
)
_SUBFIELD_START = re.compile(rb"\s*+(?:[$|_]|\xe2\x80\xa1|\xc7\x82)\w")
_OTHER_SIGN = re.compile(rb"\s*+\d{3}\s[^|_]{0,8}[|_]\w")
# Any 2XX but a title may be the heading of an authority, and all that its record has.
_HEADING = re.compile(rb"\s*+=?2(?!00\s{0,2}[01][^\d])\d\d")
_TITLE_TAG = b"200"
_WIDEST_GAP = 3
"""More blank lines in a row than this count as this many."""
_START_BYTES = 200
"""How much of a line is looked at to tell its kind."""


class _LineKind(Enum):
    BLANK = auto()
    COMMENT = auto()
    LEADER = auto()
    NUMBER = auto()
    FIELD = auto()
    TEXT = auto()


_ONCE_IN_A_RECORD = frozenset({_LineKind.LEADER, _LineKind.NUMBER})


@dataclass
class _Block:
    """The lines of the record that is being gathered. Past the size limit, no more are kept."""

    lines: list[bytes] = field(default_factory=list)
    kinds: set[_LineKind] = field(default_factory=set)
    size: int = 0
    gap: int = 0
    """How many blank lines came before it."""
    aleph_record: bytes = b""
    tags: list[bytes] = field(default_factory=list)
    """The tags of the first two fields of each paragraph, with LDR for the leader."""

    @property
    def is_anchored(self) -> bool:
        """Whether it has a leader or a 001, so that the next record will show by its own."""
        return not self.kinds.isdisjoint(_ONCE_IN_A_RECORD)

    def add(self, line: bytes, kind: _LineKind) -> None:
        self.size += len(line) + 1
        self.kinds.add(kind)
        if self.size <= limits.RECORD_BYTES or not self.lines:
            self.lines.append(line)
        if len(self.tags) < 2:  # A second field shows that the fields do not stand alone.
            if kind is _LineKind.LEADER:
                self.tags.append(b"LDR")
            elif start := _FIELD_START.match(line):
                self.tags.append(start["tag"])

    def extend(self, other: "_Block") -> None:
        self.size += other.size
        self.kinds |= other.kinds
        if self.size <= limits.RECORD_BYTES:
            self.lines += other.lines
            self.tags += other.tags

    def add_oversized(self, start: bytes) -> None:
        """Add the start of a line that is itself past the limit, so that the record is rejected."""
        self.size += limits.RECORD_BYTES + 1
        self.lines.append(start)

    def ends_before(self, kind: _LineKind, *, is_aleph: bool) -> bool:
        """Tell whether a line of this kind cannot belong to the same record."""
        if kind in _ONCE_IN_A_RECORD and kind in self.kinds:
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
    format it also ends where the number that starts each line changes. But fields that each stand
    alone between blank lines are one record.
    """
    record = _Block()
    spacing: int | None = None
    for paragraph in _split_paragraphs(chunks):
        if _continues(record, paragraph, spacing):
            record.extend(paragraph)
            spacing = spacing or paragraph.gap
        else:
            yield from record.finish()
            record, spacing = paragraph, None
    yield from record.finish()


def _continues(record: _Block, paragraph: _Block, spacing: int | None) -> bool:
    """Tell whether a paragraph is more of a record that has a blank line after every field.

    `spacing` is the gap between the fields of the record, or None if it is one paragraph so far.
    """
    if not record.lines or not paragraph.gap:
        return False
    if record.aleph_record or paragraph.aleph_record:
        return record.aleph_record == paragraph.aleph_record
    if spacing is None and (len(record.tags) != 1 or _HEADING.match(record.lines[0])):
        return False
    if paragraph.gap > (spacing or _WIDEST_GAP) or len(paragraph.tags) > 1:
        return False
    if any(record.ends_before(kind, is_aleph=False) for kind in paragraph.kinds):
        return False
    if not paragraph.tags:
        return bool(_SUBFIELD_START.match(paragraph.lines[0]))
    if record.is_anchored:
        return True
    # With nothing else to go by, the next record starts where the tags start again.
    tag = paragraph.tags[0]
    return tag > _TITLE_TAG or tag > record.tags[-1] or _TITLE_TAG > tag == record.tags[-1]


def _split_paragraphs(chunks: Iterable[bytes]) -> Iterator[_Block]:
    """Yield the runs of lines that no blank line, second leader or second 001 divides."""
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
        if block.lines and (is_next_aleph_record or block.ends_before(kind, is_aleph=bool(aleph))):
            yield block
            block = _Block()
        if kind is _LineKind.BLANK:
            block.gap = min(block.gap + 1, _WIDEST_GAP)
        else:
            block.add(line, kind)
            block.aleph_record = aleph_record if aleph else block.aleph_record
    if block.lines:
        yield block


def _split_lines(data: bytes) -> list[bytes]:
    """Split at LF, CR, CRLF or CRCRLF, keeping only the first few empty lines in a row."""
    # A final CR waits, since its LF may be in the next chunk.
    settled = data.rstrip(b"\r")
    waiting = data[len(settled) :][:3]
    settled = re.sub(rb"\r{1,2}\n|\r", b"\n", settled)
    *lines, rest = re.sub(rb"\n{5,}", b"\n" * (_WIDEST_GAP + 1), settled).split(b"\n")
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
    return _LineKind.FIELD if b"$" in line or _OTHER_SIGN.match(line) else _LineKind.TEXT


def _from_aleph(tag: bytes, indicators: bytes, data: bytes) -> bytes:
    """Return a field of Aleph's sequential format as a line in the manual's format."""
    if data.startswith(b"$$"):
        return b"%s %s %s" % (tag, indicators, data)
    if tag == b"LDR" or tag.startswith(b"00"):
        return b"%s %s" % (tag, data.replace(b"^", b" "))
    return b"%s ## $$a%s" % (tag, data)
