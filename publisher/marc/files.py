"""Reads files, folders, pipes and archives as one stream of records."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import BinaryIO, NamedTuple

from publisher.errors import InputError
from publisher.marc import archives, canonical, diagnose
from publisher.marc.charsets.known import codec_name
from publisher.marc.incoming import Reading, Rejected
from publisher.marc.raw_record import BREAKS_OFF, NotLoadable, RawItem, Unusable, breaks_off
from publisher.marc.syntaxes import detection

_STANDARD_INPUT = "-"


class _Listing(NamedTuple):
    """A path that the user named, and the files that it stands for."""

    path: str
    is_folder: bool
    files: list[str]


def read(
    paths: Iterable[str | Path],
    *,
    encoding: str | None = None,
    progress: Callable[[int, int | None], None] | None = None,
) -> Iterator[Reading]:
    """Return an iterator over the records of the files and folders; "-" is standard input.

    `progress` is told the bytes done and the bytes in all, which is None if a pipe is read.
    A missing path raises InputError at once; one that holds nothing loadable, when it is reached.
    """
    encoding = codec_name(encoding) if encoding else None
    listings = [_list_files(str(path)) for path in paths]
    meter = archives.Meter(_total_size(listings), progress)
    return _read_listings(listings, encoding, meter)


def _list_files(path: str) -> _Listing:
    try:
        if path != _STANDARD_INPUT and stat.S_ISDIR(os.stat(path).st_mode):
            return _Listing(path, is_folder=True, files=list(_walk(path, set())))
    except FileNotFoundError:
        raise InputError(f"{_display_name(path)} does not exist.") from None
    except OSError as error:
        name = _display_name(error.filename)
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None
    return _Listing(path, is_folder=False, files=[path])


def _walk(folder: str, visited: set[str]) -> Iterator[str]:
    """Yield the files under a folder in order of name, entering no folder twice."""
    visited.add(os.path.realpath(folder))
    for name in sorted(os.listdir(folder)):
        path = os.path.join(folder, name)
        if archives.is_system_file(name):
            continue
        if os.path.isdir(path):
            if os.path.realpath(path) not in visited:
                yield from _walk(path, visited)
        elif os.path.isfile(path) or not os.path.exists(path):  # A dead link is worth a report.
            yield path


def _total_size(listings: list[_Listing]) -> int | None:
    """Return the size of all the files, or None if one of them is a pipe."""
    total = 0
    for listing in listings:
        for path in listing.files:
            size = _size(path)
            if size is None:
                return None
            total += size
    return total


def _size(path: str) -> int | None:
    """Return the size of a file: None for a pipe or a device, and 0 for a dead link."""
    if path == _STANDARD_INPUT:
        return None
    if os.path.isfile(path):
        return os.path.getsize(path)
    return None if os.path.exists(path) else 0


def _display_name(path: str) -> str:
    """Return a path as messages give it. A file name need not be UTF-8, but a message must be."""
    if path == _STANDARD_INPUT:
        return "standard input"
    return os.fsencode(path).decode(errors="replace")


def _read_listings(
    listings: list[_Listing], encoding: str | None, meter: archives.Meter
) -> Iterator[Reading]:
    for listing in listings:
        if listing.is_folder:
            members = (_read_file(path, encoding, meter) for path in listing.files)
            yield from diagnose.folder(_display_name(listing.path), _join_members(members))
        else:
            yield from _read_file(listing.path, encoding, meter)


def _read_file(path: str, encoding: str | None, meter: archives.Meter) -> Iterator[Reading]:
    with _open(path) as file, meter.file(_size(path)):
        yield from _read_source(archives.Source.of_file(file, _display_name(path), meter), encoding)


def _open(path: str) -> AbstractContextManager[BinaryIO]:
    if path == _STANDARD_INPUT:
        return nullcontext(sys.stdin.buffer)
    try:
        return open(path, "rb")
    except OSError as error:
        raise NotLoadable(_display_name(path), f"cannot be read: {error.strerror}") from None


def _read_source(source: archives.Source, encoding: str | None) -> Iterator[Reading]:
    """Yield the records of a file or of a member of an archive, which may itself be one."""
    source.decompress()
    if source.is_archive():
        members = (_read_source(member, encoding) for member in source.members())
        yield from diagnose.folder(source.origin, _join_members(members))
    else:
        readings = canonical.check_all(_raw_items(source, encoding), source.origin)
        yield from diagnose.file(source.origin, readings)


def _raw_items(source: archives.Source, encoding: str | None) -> Iterator[RawItem]:
    """Yield what the syntax gives, and say once that a truncated compressed file breaks off."""
    ends_broken = False
    for item in detection.read(source.chunks(), source.origin, encoding):
        ends_broken = isinstance(item, Unusable) and item.reason == BREAKS_OFF
        yield item
    if source.broke_off and not ends_broken:
        yield breaks_off()


def _join_members(members: Iterable[Iterator[Reading]]) -> Iterator[Reading]:
    """Yield the records of each file of a folder or an archive. One of no use is a rejection."""
    for member in members:
        try:
            yield from member
        except NotLoadable as error:
            yield Rejected(error.origin, position=0, reason=error.reason, content=b"")
