"""Streams of bytes, unpacked from gzip and zip within limits, and counted for progress."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, TYPE_CHECKING

from publisher.errors import InputError
from publisher.marc import limits
from publisher.marc.drafts import NotLoadable

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

_CHUNK = 1 << 18
_GZIP = b"\x1f\x8b"
_LITTER = frozenset({"__macosx", "thumbs.db", "desktop.ini", "$recycle.bin", "icon\r", "@eadir"})
_OFFICE = {
    "xl/workbook.xml": "an Excel spreadsheet",
    "xl/workbook.bin": "an Excel spreadsheet",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "content.xml": "an OpenDocument spreadsheet or text",
}


def is_litter(name: str) -> bool:
    """Hidden files, and what systems and editors leave beside a user's own."""
    hidden = name.startswith((".", "~$")) and name not in (".", "..")
    return hidden or name.endswith("~") or name.lower() in _LITTER


class Meter:
    """Counts the bytes read, for progress, and those unpacked from them, for the limit."""

    def __init__(self, total: int | None, report: Callable[[int, int | None], None] | None):
        self._total, self._report = total, report
        self._before = self._read = self._unpacked = 0
        self._size: int | None = None

    @contextmanager
    def file(self, size: int | None) -> Iterator[None]:
        self._before += self._size or self._read
        self._size, self._read, self._unpacked = size, 0, 0
        yield
        self.read(size or 0)

    def read(self, size: int) -> None:
        # The members of a zip may overlap, and so add up to more than the file.
        self._read = min(self._read + size, self._size) if self._size else self._read + size
        if self._report:
            self._report(self._before + self._read, self._total)

    def unpacked(self, size: int, origin: str) -> None:
        self._unpacked += size
        if self._unpacked > limits.EXPANSION_ALLOWANCE + limits.EXPANSION * self._read:
            raise InputError(
                f"{origin} unpacks to more than the limit of {limits.EXPANSION} times its size; "
                "if it is genuine, unpack it first."
            )


class Source:
    """The bytes of a file, or of something packed in one."""

    def __init__(self, chunks: Iterable[bytes], origin: str, meter: Meter, depth: int = 0):
        self.origin = origin
        self.broke_off = False
        self._chunks, self._meter, self._depth = iter(chunks), meter, depth
        self._file: IO[bytes] | None = None

    @classmethod
    def of_file(cls, file: IO[bytes], origin: str, meter: Meter) -> "Source":
        def chunks() -> Iterator[bytes]:
            try:
                while chunk := file.read(_CHUNK):
                    meter.read(len(chunk))
                    yield chunk
            except OSError as error:
                raise InputError(f"{origin} cannot be read: {error.strerror}.") from None

        source = cls(chunks(), origin, meter)
        source._file = file if file.seekable() else None
        return source

    def chunks(self) -> Iterator[bytes]:
        return self._chunks

    @property
    def is_zip(self) -> bool:
        return self._starts_with(b"PK\x03\x04", b"PK\x05\x06")

    def unpacked(self) -> "Source":
        while self._starts_with(_GZIP):
            self._depth = self._deeper()
            self._chunks, self._file = self._inflated(self._chunks), None
        return self

    def members(self) -> Iterator["Source"]:
        import tempfile
        import zipfile

        depth = self._deeper()
        with ExitStack() as stack:
            try:
                file = self._file
                if file is None:  # The directory of a zip is at its end.
                    file = stack.enter_context(tempfile.TemporaryFile())
                    file.writelines(self._chunks)
                archive = stack.enter_context(zipfile.ZipFile(file))
            except (zipfile.BadZipFile, NotImplementedError, ValueError):
                raise NotLoadable(self.origin, "is a damaged or incomplete zip archive") from None
            except OSError as error:
                raise InputError(f"{self.origin} cannot be unpacked: {error}.") from None
            names = set(archive.namelist())
            for name in _OFFICE.keys() & names:
                if name != "content.xml" or "mimetype" in names:
                    raise NotLoadable(
                        self.origin, f"is {_OFFICE[name]}, not a file of MARC records"
                    )
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
                parts = entry.filename.split("/")
                if parts[-1] and not any(map(is_litter, parts)):
                    origin = f"{self.origin}/{entry.filename}"
                    yield Source(self._member(archive, entry, origin), origin, self._meter, depth)

    def _starts_with(self, *signatures: bytes) -> bool:
        start = b""
        while len(start) < 4 and (chunk := next(self._chunks, None)) is not None:
            start += chunk
        self._chunks = chain([start], self._chunks)
        return start.startswith(signatures)

    def _deeper(self) -> int:
        if self._depth >= limits.ARCHIVE_DEPTH:
            what = f"nests archives deeper than the limit of {limits.ARCHIVE_DEPTH}"
            raise NotLoadable(self.origin, what)
        return self._depth + 1

    def _inflated(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Unlike the gzip module, this gives all that a truncated file still holds."""
        inflater = zlib.decompressobj(wbits=31)
        for data in chunks:
            while data:
                if inflater.eof:  # Another gzip file may follow.
                    if not (data := data.lstrip(b"\0\r\n")):
                        break
                    inflater = zlib.decompressobj(wbits=31)
                try:
                    chunk = inflater.decompress(data, _CHUNK)
                except zlib.error:
                    # What was already read cannot be trusted, so the whole load must fail.
                    raise InputError(f"{self.origin} is a damaged gzip file.") from None
                self._meter.unpacked(len(chunk), self.origin)
                yield chunk
                data = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
        yield inflater.flush()
        self.broke_off = self.broke_off or not inflater.eof

    def _member(self, archive: "ZipFile", entry: "ZipInfo", origin: str) -> Iterator[bytes]:
        import zipfile

        if entry.flag_bits & 1:
            raise NotLoadable(origin, "is protected by a password, so it must be unpacked first")
        # Python unpacks the other methods with no bound on memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NotLoadable(origin, "is not packed with Deflate, so it must be unpacked first")
        ratio = entry.compress_size / max(entry.file_size, 1)
        try:
            with archive.open(entry) as member:
                while chunk := member.read(_CHUNK):
                    if self._file:
                        self._meter.read(round(len(chunk) * min(ratio, 1)))
                    self._meter.unpacked(len(chunk), origin)
                    yield chunk
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
            raise InputError(f"{origin} is damaged within its zip archive.") from None
