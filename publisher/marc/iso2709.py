"""ISO 2709. Terminators are trusted before lengths, which every change of encoding spoils."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter
from struct import Struct

from publisher.marc.charsets import Decoder
from publisher.marc.chunks import pieces
from publisher.marc.drafts import BadRecord, Draft, Found, Unusable, breaks_off
from publisher.marc.incoming import Repair

END_OF_RECORD = b"\x1d"
END_OF_FIELD = b"\x1e"
START = re.compile(rb"[\d ]{5}[ -~]{5}22[\d ]{5}[ -~]{3}45[ -~]{2}\d{12}")

_PADDING = b"\r\n\t \x00\x1a\xef\xbb\xbf"
_LENGTHS = [b"%04d" % (size + 1) for size in range(9999)]
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}[ -~]{9})+")


def read(chunks: Iterable[bytes], decoder: Decoder) -> Iterator[Found]:
    # A piece waits for the next, which shows that a terminator closed it.
    waiting: bytes | None = None
    for piece in pieces(chunks, _split):
        if waiting:
            if (sound := _sound(waiting)) is not None:
                yield _draft(waiting[:24], sound, decoder, (), waiting)
            else:
                yield from _damaged(waiting, decoder, closed=True)
        if isinstance(piece, Unusable):
            waiting = None
            yield piece
        else:
            waiting = piece if piece[:1].isdigit() else _unpadded(piece)
    if waiting:
        yield from _damaged(waiting, decoder, closed=False)


def _split(data: bytes) -> list[bytes]:
    *whole, rest = data.split(END_OF_RECORD)
    # The first is kept even if empty, as it may be the end of a record that is being skipped.
    return [*whole[:1], *filter(None, whole[1:]), rest]


def _unpadded(piece: bytes) -> bytes:
    bare = piece.lstrip(_PADDING)
    blank_length = bare[:1].isalpha() and piece.endswith(b"     " + bare)
    return b"     " + bare if blank_length else bare


@lru_cache(maxsize=256)
def _entries(count: int) -> Struct:
    return Struct("3s4s5s" * count)


def _sound(record: bytes) -> bytes | None:
    """The tagged fields, if the leader, the directory and the terminators all agree."""
    head, *fields = record.split(END_OF_FIELD)
    count = len(fields) - 1
    if not 1 < count < 8400 or len(head) != 24 + 12 * count or fields.pop():
        return None
    entries = _entries(count).unpack_from(head, 24)
    offsets = list(entries[2::3])
    try:
        lengths = itemgetter(*map(len, fields))(_LENGTHS)
    except IndexError:
        return None
    if (
        lengths != entries[1::3]
        or offsets != sorted(offsets)
        or head[:5] != b"%05d" % (len(record) + 1)
        or not head[24:].isdigit()
    ):
        return None
    return _tagged(entries[::3], fields)


def _tagged(tags: Sequence[bytes], fields: list[bytes]) -> bytes:
    parts = [END_OF_FIELD] * (3 * len(fields))
    parts[1::3] = tags
    parts[2::3] = fields
    return b"".join(parts)


def _draft(
    leader: bytes, fields: bytes, decoder: Decoder, repairs: tuple[Repair, ...], record: bytes
) -> Found:
    try:
        text, guesses = decoder.decode(fields)
    except BadRecord as error:
        return error.unusable(record + END_OF_RECORD, _number(record))
    return Draft(leader.decode("latin-1"), text, repairs + guesses)


def _damaged(piece: bytes, decoder: Decoder, *, closed: bool) -> Iterator[Found]:
    """A piece holds several records where terminators were lost."""
    starts = [0, *(match.start() for match in START.finditer(piece, 1)), len(piece)]
    for start, end in pairwise(starts):
        record = piece[start:end]
        ended = closed and end == len(piece)
        try:
            leader, fields, repairs = _recovered(record, ended)
        except BadRecord as error:
            fault = error.unusable(record + END_OF_RECORD * ended, _number(record))
            cut = not closed and end == len(piece) and record[:5].isdigit()
            yield fault._replace(reason=breaks_off().reason) if cut else fault
        else:
            yield _draft(leader, fields, decoder, repairs, record)


def _recovered(record: bytes, ended: bool) -> tuple[bytes, bytes, tuple[Repair, ...]]:
    unwrapped = record.translate(None, b"\r\n")
    if unwrapped != record and ended and (sound := _sound(unwrapped)):
        return unwrapped[:24], sound, (Repair("line breaks within a record dropped"),)

    repairs = [] if ended else [Repair("missing terminator supplied")]
    head, _, data = record.partition(END_OF_FIELD)
    if data.rstrip(_PADDING).endswith(END_OF_FIELD):
        data = data.rstrip(_PADDING)
    elif ended and data:
        repairs.append(Repair("missing terminator supplied"))
        data += END_OF_FIELD
    else:
        raise BadRecord("this is not a whole ISO 2709 record")

    # Counting back from the end finds the directory even after a leader of the wrong length.
    count = data.count(END_OF_FIELD)
    size = len(head) - 12 * count
    if not 12 < size < 36:
        size = 24
    if not _DIRECTORY.fullmatch(head, size):
        raise BadRecord("the directory of the record is damaged")
    entries = [head[start : start + 12] for start in range(size, len(head), 12)]
    fields = _by_directory(entries, data)
    if fields is None:
        fields = _by_terminators(entries, data)
        repairs.append(Repair("wrong lengths in the directory mended"))
    elif head[:5] != b"%05d" % (len(record) + 1) and size == 24 and not repairs:
        repairs.append(Repair("wrong record length mended"))
    return head[:size], _tagged([entry[:3] for entry in entries], fields), tuple(repairs)


def _by_directory(entries: list[bytes], data: bytes) -> list[bytes] | None:
    """The fields, in whatever order they lie, if the entries cover the data exactly."""
    if not all(entry[3:].isdigit() for entry in entries):
        return None
    spans = [(int(entry[7:]), int(entry[7:]) + int(entry[3:7])) for entry in entries]
    reached = 0
    for start, end in sorted(spans):
        if start != reached or end == start or data[end - 1 : end] != END_OF_FIELD:
            return None
        reached = end
    if reached != len(data):
        return None
    return [data[start : end - 1].replace(END_OF_FIELD, b"\0") for start, end in spans]


def _by_terminators(entries: list[bytes], data: bytes) -> list[bytes]:
    fields = data.split(END_OF_FIELD)[:-1]
    if len(fields) != len(entries):
        raise BadRecord(f"the directory lists {len(entries)} fields but there are {len(fields)}")

    def agreeing(order: list[bytes]) -> int:
        pairs = zip(order, fields, strict=True)
        return sum(entry[3:7] == b"%04d" % (len(field) + 1) for entry, field in pairs)

    if agreeing(sorted(entries, key=lambda entry: entry[7:])) > agreeing(entries):
        raise BadRecord("the directory is both wrong and out of order, so tags are uncertain")
    return fields


def _number(record: bytes) -> str:
    head, *fields = record.split(END_OF_FIELD, 2)
    known = head[24:27] == b"001" and len(fields) == 2 and fields[0].isascii()
    number = fields[0].decode().strip()[:80] if known else ""
    return number if number.isprintable() else ""
