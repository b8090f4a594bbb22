"""Turns an input that gives nothing but rejections into one sentence that says what it holds."""

from collections.abc import Callable, Iterator
from itertools import chain

from publisher.marc import limits
from publisher.marc.drafts import NotLoadable
from publisher.marc.flavours import Foreign
from publisher.marc.incoming import Reading, Rejected, where

_PATIENCE = 1000
"""How many rejections are held back while the input may yet prove to be of no use at all."""
_FOREIGN = {kind.reason: kind for kind in Foreign}


def of_file(origin: str, readings: Iterator[Reading]) -> Iterator[Reading]:
    return _screened(origin, readings, _records, "holds no record")


def of_folder(origin: str, readings: Iterator[Reading]) -> Iterator[Reading]:
    return _screened(origin, readings, _files, "holds no file to load")


def of_server(origin: str, readings: Iterator[Reading]) -> Iterator[Reading]:
    return _screened(origin, readings, _records, None)


def _screened(
    origin: str,
    readings: Iterator[Reading],
    describe: Callable[[Rejected], str],
    if_empty: str | None,
) -> Iterator[Reading]:
    held: list[Rejected] = []
    telling: Rejected | None = None
    size = foreign = 0
    for count, reading in enumerate(readings, 1):
        if not isinstance(reading, Rejected):
            yield from chain(held, [reading], readings)
            return
        foreign += reading.reason in _FOREIGN
        if telling is None or (foreign == 1 and reading.reason in _FOREIGN):
            telling = reading
        if foreign == count == _PATIENCE and describe is _records:
            break  # No need to read a million records of MARC 21 to the end.
        held.append(reading)
        size += len(reading.content)
        if len(held) >= _PATIENCE or size > limits.RECORD_BYTES:
            yield from held
            held, size = [], 0
    if what := describe(telling) if telling else if_empty:
        raise NotLoadable(origin, what)


def _records(first: Rejected) -> str:
    if kind := _FOREIGN.get(first.reason):
        other = " other than musical titles" if kind is Foreign.INTERMARC_AUTHORITY else ""
        return f"holds {kind} records{other}, not UNIMARC"
    place = where("", first.position, first.number, first.tag).removeprefix(", ")
    return f"holds no usable record ({place}: {first.reason})"


def _files(first: Rejected) -> str:
    place = where(first.origin, first.position)
    return f"holds nothing that can be loaded ({place}: {first.reason})"
