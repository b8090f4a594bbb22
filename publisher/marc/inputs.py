"""Sorts what a program gives to load into paths and pymarc records, and reads both."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from os import PathLike, fsdecode
from pathlib import Path

from pymarc import Record

from publisher.marc import canonical, diagnose, files, pymarc_records
from publisher.marc.charsets.decoder import Decoder
from publisher.marc.charsets.known import codec_name
from publisher.marc.incoming import Reading
from publisher.marc.raw_record import RawItem

Input = str | Path | Record | Iterable[Record | None]
Inputs = Input | Iterable[Input | None]
"""A path, a record or a reader, or any mixture. A reader gives None for a bad record."""

_ORIGIN = "pymarc input"
"""Stands in messages where the name of a file would."""

_Progress = Callable[[int, int | None], None]


def read(
    inputs: Inputs, *, encoding: str | None = None, progress: _Progress | None = None
) -> Iterator[Reading]:
    """Return an iterator over the pymarc records, taken one at a time, and then the files."""
    decoder = Decoder(codec_name(encoding) if encoding else None)
    paths: list[str] = []
    items = _set_paths_aside(inputs, paths, decoder)
    first_item = next(items, None)
    if first_item is None:
        # All are paths, so a missing one is reported before a database is made.
        return files.read(paths, encoding=encoding, progress=progress)

    def records_then_files() -> Iterator[Reading]:
        readings = canonical.check_all(chain([first_item], items), _ORIGIN)
        for count, reading in enumerate(diagnose.stream(_ORIGIN, readings), 1):
            if progress:
                progress(count, None)
            yield reading
        yield from files.read(paths, encoding=encoding, progress=progress)

    return records_then_files()


def _set_paths_aside(inputs: Inputs, paths: list[str], decoder: Decoder) -> Iterator[RawItem]:
    """Yield a raw item for each pymarc record, and add each path to `paths`."""
    for given in _one_by_one(inputs):
        if isinstance(given, str | PathLike):
            paths.append(fsdecode(given))
        elif isinstance(given, Iterable) and not isinstance(given, Record):
            yield from pymarc_records.read(given, decoder)
        else:
            yield from pymarc_records.read([given], decoder)


def _one_by_one(inputs: Inputs) -> Iterable[object]:
    """Return the inputs as an iterable, even if there is only one."""
    # A record is iterable too, and only the reader itself can tell what a None stands for.
    if isinstance(inputs, str | PathLike | Record) or pymarc_records.is_marc_reader(inputs):
        return [inputs]
    return inputs
