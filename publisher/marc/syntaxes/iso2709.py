"""ISO 2709. Terminators are trusted before lengths, which every change of encoding spoils."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from publisher.marc import limits
from publisher.marc.charsets.decoder import Decoder
from publisher.marc.incoming import Repair
from publisher.marc.leaders import RECORD_LENGTH
from publisher.marc.raw_record import BREAKS_OFF, BadRecord, RawItem, RawRecord, Unusable
from publisher.marc.stored import LEADER_LENGTH
from publisher.marc.syntaxes.chunks import split_stream

END_OF_RECORD = b"\x1d"
END_OF_FIELD = b"\x1e"
START = re.compile(rb"[\d ]{5}(?!\d{5})[ -~]{5}22[\d ]{5}[ -~]{3}45[ -~]{2}\d{12}")
"""Matches a leader and the first entry of a directory, but not digits within a directory."""

# An entry of the directory, and the positions within it.
_ENTRY_LENGTH = 12
_TAG = slice(0, 3)
_FIELD_LENGTH = slice(3, 7)
_FIELD_OFFSET = slice(7, 12)

_BASE_ADDRESS = slice(12, 17)
_LEADER_AND_DIRECTORY = re.compile(rb"[ -~]{24}(?:\d{12})++\x1e")
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}[ -~]{9})+")
_PADDING = b"\r\n\t \x00\x1a\xef\xbb\xbf"
_BLANK_LENGTH = b"     "
_MISSING_TERMINATOR = "missing terminator supplied"
_DAMAGED_DIRECTORY = "the directory of the record is damaged"


class _Parts(NamedTuple):
    """A record taken apart but not yet decoded."""

    leader: bytes
    fields: bytes
    """Laid out as in the stored form."""
    repairs: tuple[Repair, ...] = ()


class _Span(NamedTuple):
    """Where the directory says that a field lies in the data, its terminator included."""

    start: int
    end: int


def starts_with_record(data: bytes) -> bool:
    """Tell whether bytes start with a leader, or with a length that leads to a terminator."""
    length = _number(data[RECORD_LENGTH])
    is_terminated = length > LEADER_LENGTH and data[length - 1 : length] == END_OF_RECORD
    return is_terminated or bool(START.match(data))


def read(chunks: Iterable[bytes], decoder: Decoder) -> Iterator[RawItem]:
    """Yield the records of a stream."""
    # A piece waits for the next, which shows that a terminator closed it.
    waiting = b""
    for piece in split_stream(chunks, _split):
        if isinstance(piece, bytes) and _is_rest_of(waiting, piece):
            waiting += END_OF_RECORD + piece
            continue
        if waiting:
            parts = _parse_intact(waiting)
            if parts:
                yield _decode(parts, waiting, decoder)
            else:
                yield from _read_damaged(waiting, decoder, is_terminated=True)
        if isinstance(piece, Unusable):
            waiting = b""
            yield piece
        else:
            waiting = _strip_padding(piece)
    if waiting:
        yield from _read_damaged(waiting, decoder, is_terminated=False)


def undecoded_records(data: bytes) -> Iterator[bytes]:
    """Yield the fields of each whole record in some bytes, laid out as in the stored form."""
    for piece in _split(data)[:-1]:
        with suppress(BadRecord):
            yield _parse_somehow(_strip_padding(piece), has_terminator=True).fields


def _split(data: bytes) -> list[bytes]:
    """Split at record terminators, dropping the empty pieces between repeated ones."""
    *pieces, rest = data.split(END_OF_RECORD)
    # The first is kept even if empty, as it may be the end of a record that is being skipped.
    return pieces[:1] + [piece for piece in pieces[1:] if piece] + [rest]


def _is_rest_of(start: bytes, piece: bytes) -> bool:
    """Tell whether the terminator between two pieces is a stray one, within the record's length."""
    joined_length = len(start) + len(piece) + 2 * len(END_OF_RECORD)
    if joined_length > _number(start[RECORD_LENGTH]):
        return False
    rest = _strip_padding(piece)
    if not rest or START.match(rest):
        return False
    return len(start) < LEADER_LENGTH or not _LEADER_AND_DIRECTORY.match(rest)


def _number(digits: bytes) -> int:
    """Return the number in a leader or a directory, or -1 if there is none."""
    try:
        return int(digits)
    except ValueError:
        return -1


def _strip_padding(piece: bytes) -> bytes:
    """Remove what lies before a record, but keep the five blanks that stand for its length."""
    record = piece.lstrip(_PADDING)
    if record[:1].isalpha() and piece.endswith(_BLANK_LENGTH + record):
        return _BLANK_LENGTH + record
    return record


def _parse_intact(record: bytes) -> _Parts | None:
    """Take a record apart, or return None unless leader, directory and terminators all agree."""
    if not record.endswith(END_OF_FIELD) or not _has_right_length(record):
        return None
    head, *fields = record.removesuffix(END_OF_FIELD).split(END_OF_FIELD)
    directory = head[LEADER_LENGTH:]
    if len(fields) < 2 or len(directory) != _ENTRY_LENGTH * len(fields) or not directory.isdigit():
        return None
    entries = _split_directory(directory)
    offsets = [entry[_FIELD_OFFSET] for entry in entries]
    if offsets != sorted(offsets) or _count_right_lengths(entries, fields) != len(fields):
        return None
    return _Parts(head[:LEADER_LENGTH], _join_fields(entries, fields))


def _has_right_length(record: bytes) -> bool:
    """Tell whether the leader gives the length of a record, here without its terminator."""
    return _number(record[RECORD_LENGTH]) == len(record) + 1


def _split_directory(directory: bytes) -> list[bytes]:
    starts = range(0, len(directory), _ENTRY_LENGTH)
    return [directory[start : start + _ENTRY_LENGTH] for start in starts]


def _count_right_lengths(entries: list[bytes], fields: list[bytes]) -> int:
    """Count the entries that give the length of the field in the same place."""
    count = 0
    for entry, field in zip(entries, fields, strict=True):
        if entry[_FIELD_LENGTH] == b"%04d" % (len(field) + 1):
            count += 1
    return count


def _join_fields(entries: list[bytes], fields: list[bytes]) -> bytes:
    """Lay out the fields as in the stored form, each after its tag."""
    pairs = zip(entries, fields, strict=True)
    return b"".join([END_OF_FIELD + entry[_TAG] + field for entry, field in pairs])


def _decode(parts: _Parts, record: bytes, decoder: Decoder) -> RawItem:
    try:
        decoded = decoder.decode(parts.fields)
    except BadRecord as error:
        return error.unusable(record + END_OF_RECORD, _record_number(record))
    return RawRecord(parts.leader.decode("latin-1"), decoded.text, parts.repairs + decoded.repairs)


def _read_damaged(piece: bytes, decoder: Decoder, *, is_terminated: bool) -> Iterator[RawItem]:
    """Yield the records in a piece that is not intact: several, if terminators were lost."""
    if is_terminated and _has_right_length(piece):
        with suppress(BadRecord):
            yield _decode(_parse_by_lengths(piece, must_fit=True), piece, decoder)
            return
    later_starts = [match.start() for match in START.finditer(piece, 1)]
    for start, end in pairwise([0, *later_starts, len(piece)]):
        record = piece[start:end]
        is_last = end == len(piece)
        has_terminator = is_last and is_terminated
        try:
            parts = _parse_somehow(record, has_terminator)
        except BadRecord as error:
            content = record + END_OF_RECORD if has_terminator else record
            rejection = error.unusable(content, _record_number(record))
            if is_last and not is_terminated and record[RECORD_LENGTH].isdigit():
                rejection = rejection._replace(reason=BREAKS_OFF)
            yield rejection
        else:
            yield _decode(parts, record, decoder)


def _parse_somehow(record: bytes, has_terminator: bool) -> _Parts:
    """Take a record apart by its terminators, or failing that by its lengths alone."""
    try:
        return _parse_damaged(record, has_terminator)
    except BadRecord:
        # A right length shows that no change of encoding has spoilt the other lengths.
        if has_terminator and _has_right_length(record):
            with suppress(BadRecord):
                return _parse_by_lengths(record, must_fit=False)
        raise


def _parse_by_lengths(record: bytes, *, must_fit: bool) -> _Parts:
    """Take a record apart by its base address and directory, as pymarc does, or raise BadRecord.

    With `must_fit`, the fields must cover the data exactly.
    """
    base = _number(record[_BASE_ADDRESS])
    directory, data = record[LEADER_LENGTH : base - 1], record[base:]
    if not LEADER_LENGTH + 1 < base <= len(record) or len(directory) % _ENTRY_LENGTH:
        raise BadRecord(_DAMAGED_DIRECTORY)
    entries = _split_directory(directory)
    spans = _spans(entries)
    if spans is None or sum(end - start for start, end in spans) > limits.RECORD_BYTES:
        raise BadRecord(_DAMAGED_DIRECTORY)
    fits = _covers(spans, data)
    if must_fit and not fits:
        raise BadRecord(_DAMAGED_DIRECTORY)

    repairs = []
    if record[base - 1 : base] != END_OF_FIELD:
        repairs.append(Repair(_MISSING_TERMINATOR, detail="after the directory"))
    if not fits:
        repairs.append(Repair("directory followed, though it does not fit the data"))
    fields = bytearray()
    for entry, span in zip(entries, spans, strict=True):
        tag = entry[_TAG].decode("latin-1")
        if not entry[_TAG].isalnum():
            repairs.append(Repair("field with a malformed tag dropped", detail=repr(tag)))
            continue
        if data[span.end - 1 : span.end] != END_OF_FIELD:
            repairs.append(Repair(_MISSING_TERMINATOR, tag))
        fields += END_OF_FIELD + entry[_TAG] + _field_at(span, data)
    return _Parts(record[:LEADER_LENGTH], bytes(fields), tuple(repairs))


def _parse_damaged(record: bytes, has_terminator: bool) -> _Parts:
    """Take a record apart, mending what is certain, or raise BadRecord."""
    unwrapped = record.translate(None, b"\r\n")
    if unwrapped != record and has_terminator:
        parts = _parse_intact(unwrapped)
        if parts:
            return parts._replace(repairs=(Repair("line breaks within a record dropped"),))

    repairs = [] if has_terminator else [Repair(_MISSING_TERMINATOR)]
    head, _, data = record.partition(END_OF_FIELD)
    directory_end = _number(record[_BASE_ADDRESS]) - 1
    if _lost_its_terminator(head, directory_end, record.count(END_OF_FIELD)):
        repairs.append(Repair(_MISSING_TERMINATOR, detail="after the directory"))
        head, data = record[:directory_end], record[directory_end:]
    if data.rstrip(_PADDING).endswith(END_OF_FIELD):
        data = data.rstrip(_PADDING)
    elif has_terminator and data:
        repairs.append(Repair(_MISSING_TERMINATOR))
        data += END_OF_FIELD
    else:
        raise BadRecord("this is not a whole ISO 2709 record")

    leader_length = _leader_length(head, data.count(END_OF_FIELD))
    if not _DIRECTORY.fullmatch(head, leader_length):
        raise BadRecord(_DAMAGED_DIRECTORY)
    entries = _split_directory(head[leader_length:])
    fields = _fields_by_directory(entries, data)
    if fields is None:
        fields = _fields_by_terminators(entries, data)
        repairs.append(Repair("wrong lengths in the directory mended"))
    elif not _has_right_length(record) and leader_length == LEADER_LENGTH and not repairs:
        repairs.append(Repair("wrong record length mended"))
    return _Parts(head[:leader_length], _join_fields(entries, fields), tuple(repairs))


def _lost_its_terminator(head: bytes, directory_end: int, terminator_count: int) -> bool:
    """Tell whether the directory runs straight on into the first field, by that field's length."""
    if directory_end != LEADER_LENGTH + _ENTRY_LENGTH * terminator_count:
        return False
    first_length = _number(head[LEADER_LENGTH:][_FIELD_LENGTH])
    return len(head) > directory_end and len(head) + 1 == directory_end + first_length


def _leader_length(head: bytes, field_count: int) -> int:
    """Return where the directory starts, counting back from its end in case the leader is off."""
    length = len(head) - _ENTRY_LENGTH * field_count
    return length if abs(length - LEADER_LENGTH) < _ENTRY_LENGTH else LEADER_LENGTH


def _fields_by_directory(entries: list[bytes], data: bytes) -> list[bytes] | None:
    """Return the fields, in whatever order they lie, if the entries cover the data exactly."""
    spans = _spans(entries)
    if spans is None or not _covers(spans, data):
        return None
    if any(data[span.end - 1 : span.end] != END_OF_FIELD for span in spans):
        return None
    return [_field_at(span, data) for span in spans]


def _spans(entries: list[bytes]) -> list[_Span] | None:
    """Return where each field lies, or None if an offset or a length is not a number."""
    spans = []
    for entry in entries:
        offset, length = _number(entry[_FIELD_OFFSET]), _number(entry[_FIELD_LENGTH])
        if offset < 0 or length < 0:
            return None
        spans.append(_Span(offset, offset + length))
    return spans


def _covers(spans: list[_Span], data: bytes) -> bool:
    """Tell whether the spans cover the data, with no gap or overlap."""
    covered = 0
    for start, end in sorted(spans):
        if start != covered or end == start:
            return False
        covered = end
    return covered == len(data)


def _field_at(span: _Span, data: bytes) -> bytes:
    """Return a field. A terminator within it becomes NUL, which is later dropped and reported."""
    return data[span.start : span.end][:-1].replace(END_OF_FIELD, b"\0")


def _fields_by_terminators(entries: list[bytes], data: bytes) -> list[bytes]:
    """Return the fields as their terminators part them, if it is clear which tag each has."""
    fields = data.split(END_OF_FIELD)[:-1]
    if len(fields) != len(entries):
        raise BadRecord(f"the directory lists {len(entries)} fields but there are {len(fields)}")
    by_offset = sorted(entries, key=lambda entry: entry[_FIELD_OFFSET])
    if _count_right_lengths(by_offset, fields) > _count_right_lengths(entries, fields):
        raise BadRecord("the directory is both wrong and out of order, so tags are uncertain")
    return fields


def _record_number(record: bytes) -> str:
    """Return the 001 of a record that is being rejected, if it is the first field and legible."""
    if record.count(END_OF_FIELD) < 2:
        return ""
    head, first_field, _ = record.split(END_OF_FIELD, 2)
    if not head.startswith(b"001", LEADER_LENGTH) or not first_field.isascii():
        return ""
    number = first_field.decode().strip()[:80]
    return number if number.isprintable() else ""
