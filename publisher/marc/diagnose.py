"""Turns an input that gives nothing but rejections into one sentence that says what it holds."""

from collections.abc import Callable, Iterator

from publisher.marc import limits
from publisher.marc.flavours import Foreign
from publisher.marc.incoming import Reading, Rejected, where
from publisher.marc.raw_record import NotLoadable

_MAX_HELD = 1000
"""How many rejections are held back while the input may yet prove to be of no use at all."""
_FOREIGN_BY_REASON = {kind.reason: kind for kind in Foreign}


def file(origin: str, readings: Iterator[Reading]) -> Iterator[Reading]:
    """Yield what a file holds, or raise NotLoadable if it is empty or all is rejected."""
    return _require_usable(origin, readings, _describe_records, if_empty="holds no record")


def folder(origin: str, readings: Iterator[Reading]) -> Iterator[Reading]:
    """Yield what a folder or an archive holds, or raise NotLoadable if none can be loaded."""
    return _require_usable(
        origin, readings, _describe_files, if_empty="holds no file to load", stop_early=False
    )


def stream(origin: str, readings: Iterator[Reading]) -> Iterator[Reading]:
    """Yield what a server or a program gives, or raise NotLoadable if all is rejected.

    Unlike a file, these may rightly give nothing at all.
    """
    return _require_usable(origin, readings, _describe_records, if_empty=None)


def _require_usable(
    origin: str,
    readings: Iterator[Reading],
    describe: Callable[[Rejected], str],
    *,
    if_empty: str | None,
    stop_early: bool = True,
) -> Iterator[Reading]:
    """Yield the readings, holding back rejections until something usable has come.

    If nothing does, the error describes the first record of another MARC, or else the first
    rejection. `stop_early` spares reading a million records of MARC 21 to the end.
    """
    held: list[Rejected] = []
    held_size = foreign_count = 0
    example: Rejected | None = None
    for count, reading in enumerate(readings, 1):
        if not isinstance(reading, Rejected):
            yield from held
            yield reading
            yield from readings
            return
        is_foreign = reading.reason in _FOREIGN_BY_REASON
        if is_foreign:
            foreign_count += 1
        if example is None or (is_foreign and foreign_count == 1):
            example = reading
        if stop_early and foreign_count == count == _MAX_HELD:
            break
        held.append(reading)
        held_size += len(reading.content)
        if len(held) >= _MAX_HELD or held_size > limits.RECORD_BYTES:
            yield from held
            held, held_size = [], 0
    if example:
        raise NotLoadable(origin, describe(example))
    if if_empty:
        raise NotLoadable(origin, if_empty)


def _describe_records(example: Rejected) -> str:
    kind = _FOREIGN_BY_REASON.get(example.reason)
    if kind is Foreign.INTERMARC_AUTHORITY:
        return f"holds {kind} records other than musical titles, not UNIMARC"
    if kind:
        return f"holds {kind} records, not UNIMARC"
    place = where("", example.position, example.number, example.tag).removeprefix(", ")
    return f"holds no usable record ({place}: {example.reason})"


def _describe_files(example: Rejected) -> str:
    place = where(example.origin, example.position)
    return f"holds nothing that can be loaded ({place}: {example.reason})"
