"""Reads files, folders, pipes and archives as one stream of records."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from publisher.errors import InputError
from publisher.marc import archives, canonical, charsets, screening, syntaxes
from publisher.marc.drafts import Found, NotLoadable, breaks_off
from publisher.marc.incoming import Reading, Rejected


def read(
    paths: Iterable[str | Path],
    *,
    encoding: str | None = None,
    progress: Callable[[int, int | None], None] | None = None,
) -> Iterator[Reading]:
    """A reading for each record of the files and folders; "-" is standard input.

    `progress` is told the bytes done and the bytes in all, which is None if a pipe is read.
    Raises InputError for a path that is missing or holds nothing that can be loaded.
    """
    encoding = charsets.codec(encoding) if encoding else None
    named = [(name, _listing(name)) for name in map(str, paths)]
    sizes = [_size(file) for name, files in named for file in files or [name]]
    meter = archives.Meter(None if None in sizes else sum(filter(None, sizes)), progress)
    return chain.from_iterable(
        _file(name, encoding, meter)
        if files is None
        else _members(_shown(name), (_file(file, encoding, meter) for file in files))
        for name, files in named
    )


def _listing(name: str) -> list[str] | None:
    """The files under a folder, or None if this is not one."""
    if name == "-":
        return None
    try:
        if not stat.S_ISDIR(os.stat(name).st_mode):
            return None
        return list(_walk(name, set()))
    except FileNotFoundError:
        raise InputError(f"{_shown(name)} does not exist.") from None
    except OSError as error:
        raise InputError(f"{_shown(error.filename)} cannot be read: {error.strerror}.") from None


def _walk(folder: str, visited: set[str]) -> Iterator[str]:
    visited.add(os.path.realpath(folder))
    for name in sorted(os.listdir(folder)):
        path = os.path.join(folder, name)
        if archives.is_litter(name):
            continue
        if os.path.isdir(path):
            if os.path.realpath(path) not in visited:
                yield from _walk(path, visited)
        elif os.path.isfile(path) or not os.path.exists(path):  # A dead link is worth a report.
            yield path


def _size(name: str) -> int | None:
    if name == "-":
        return None
    if os.path.isfile(name):
        return os.path.getsize(name)
    return None if os.path.exists(name) and not os.path.isdir(name) else 0


def _shown(name: str) -> str:
    """A file name need not be UTF-8, but whatever is stored or printed must be."""
    return "standard input" if name == "-" else os.fsencode(name).decode(errors="replace")


def _file(name: str, encoding: str | None, meter: archives.Meter) -> Iterator[Reading]:
    origin = _shown(name)
    try:
        stream: BinaryIO = sys.stdin.buffer if name == "-" else open(name, "rb")  # noqa: SIM115
    except OSError as error:
        raise NotLoadable(origin, f"cannot be read: {error.strerror}") from None
    with nullcontext() if name == "-" else stream, meter.file(_size(name)):
        yield from _content(archives.Source.of_file(stream, origin, meter), encoding)


def _content(source: archives.Source, encoding: str | None) -> Iterator[Reading]:
    source = source.unpacked()
    if source.is_zip:
        yield from _members(source.origin, (_content(m, encoding) for m in source.members()))
    else:
        found = _found(source, encoding)
        yield from screening.of_file(source.origin, canonical.readings(found, source.origin))


def _found(source: archives.Source, encoding: str | None) -> Iterator[Found]:
    last = None
    for last in syntaxes.read(source.chunks(), source.origin, encoding):
        yield last
    if source.broke_off and getattr(last, "reason", "") != breaks_off().reason:
        yield breaks_off()


def _members(origin: str, members: Iterable[Iterator[Reading]]) -> Iterator[Reading]:
    """Within a folder or a zip, a file of no use is one rejection."""

    def readings() -> Iterator[Reading]:
        for member in members:
            try:
                yield from member
            except NotLoadable as error:
                yield Rejected(error.origin, 0, error.reason, b"")

    return screening.of_folder(origin, readings())
