"""Streams of bytes, unpacked from gzip and zip within limits, and counted for progress."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, TYPE_CHECKING

from publisher.errors import InputError
from publisher.marc import limits
from publisher.marc.raw_record import NotLoadable

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

_CHUNK = 1 << 18
_GZIP = b"\x1f\x8b"
_GZIP_WINDOW_BITS = 16 + zlib.MAX_WBITS
_ZIP_PASSWORD_FLAG = 1
_SYSTEM_FILES = {"__macosx", "thumbs.db", "desktop.ini", "$recycle.bin", "icon\r", "@eadir"}
_OFFICE_DOCUMENTS = {
    "xl/workbook.xml": "an Excel spreadsheet",
    "xl/workbook.bin": "an Excel spreadsheet",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "content.xml": "an OpenDocument spreadsheet or text",
}


def is_system_file(name: str) -> bool:
    """Tell whether a file is hidden, or was left by a system or an editor."""
    hidden = name.startswith((".", "~$")) and name not in (".", "..")
    return hidden or name.endswith("~") or name.lower() in _SYSTEM_FILES


class Meter:
    """Counts the bytes read, for progress, and those unpacked from them, for the limit."""

    def __init__(self, total: int | None, report: Callable[[int, int | None], None] | None):
        self._total, self._report = total, report
        self._earlier_files = self._read = self._unpacked = 0
        self._size: int | None = None

    @contextmanager
    def file(self, size: int | None) -> Iterator[None]:
        """Count the block as the reading of one file, whose size is None if it is a pipe."""
        self._earlier_files += self._size or self._read
        self._size, self._read, self._unpacked = size, 0, 0
        yield
        self.count_read(size or 0)

    def count_read(self, size: int) -> None:
        """Count bytes that were read from the file, and report the progress."""
        self._read += size
        if self._size:
            # The members of a zip may overlap, and so add up to more than the file.
            self._read = min(self._read, self._size)
        if self._report:
            self._report(self._earlier_files + self._read, self._total)

    def count_unpacked(self, size: int, origin: str) -> None:
        """Count bytes that were unpacked, and raise InputError if they pass the limit."""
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
        """Return the source that reads an open file."""

        def chunks() -> Iterator[bytes]:
            try:
                while chunk := file.read(_CHUNK):
                    meter.count_read(len(chunk))
                    yield chunk
            except OSError as error:
                raise InputError(f"{origin} cannot be read: {error.strerror}.") from None

        source = cls(chunks(), origin, meter)
        source._file = file if file.seekable() else None
        return source

    def chunks(self) -> Iterator[bytes]:
        """Return the bytes, which can be read only once."""
        return self._chunks

    def is_zip(self) -> bool:
        """Tell whether the bytes are a zip archive, to be read with `members`."""
        return self._starts_with(b"PK\x03\x04", b"PK\x05\x06")

    def unpack_gzip(self) -> None:
        """Unpack the bytes as they are read, if they are gzip, however many times over."""
        while self._starts_with(_GZIP):
            self._depth = self._deeper()
            self._chunks, self._file = self._inflate(self._chunks), None

    def members(self) -> Iterator["Source"]:
        """Yield the files of a zip archive in order of name, without system files."""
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
            _refuse_office_document(set(archive.namelist()), self.origin)
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
                *folders, name = entry.filename.split("/")
                if name and not any(is_system_file(part) for part in [*folders, name]):
                    origin = f"{self.origin}/{entry.filename}"
                    chunks = self._read_member(archive, entry, origin)
                    yield Source(chunks, origin, self._meter, depth)

    def _starts_with(self, *signatures: bytes) -> bool:
        """Tell whether the bytes start with a signature of up to four bytes, consuming none."""
        start = b""
        for chunk in self._chunks:
            start += chunk
            if len(start) >= 4:
                break
        self._chunks = chain([start], self._chunks)
        return start.startswith(signatures)

    def _deeper(self) -> int:
        """Return the depth of what this archive holds, unless that is past the limit."""
        if self._depth >= limits.ARCHIVE_DEPTH:
            what = f"nests archives deeper than the limit of {limits.ARCHIVE_DEPTH}"
            raise NotLoadable(self.origin, what)
        return self._depth + 1

    def _inflate(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Unpack gzip. Unlike the gzip module, yield all that a truncated file still holds."""
        inflater = zlib.decompressobj(_GZIP_WINDOW_BITS)
        for data in chunks:
            while data:
                if inflater.eof:  # Another gzip file may follow.
                    data = data.lstrip(b"\0\r\n")
                    if not data:
                        break
                    inflater = zlib.decompressobj(_GZIP_WINDOW_BITS)
                try:
                    chunk = inflater.decompress(data, _CHUNK)
                except zlib.error:
                    # What was already read cannot be trusted, so the whole load must fail.
                    raise InputError(f"{self.origin} is a damaged gzip file.") from None
                self._meter.count_unpacked(len(chunk), self.origin)
                yield chunk
                data = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
        yield inflater.flush()
        if not inflater.eof:
            self.broke_off = True

    def _read_member(self, archive: "ZipFile", entry: "ZipInfo", origin: str) -> Iterator[bytes]:
        import zipfile

        if entry.flag_bits & _ZIP_PASSWORD_FLAG:
            raise NotLoadable(origin, "is protected by a password, so it must be unpacked first")
        # Python unpacks the other methods with no bound on memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NotLoadable(origin, "is not packed with Deflate, so it must be unpacked first")
        ratio = entry.compress_size / max(entry.file_size, 1)
        try:
            with archive.open(entry) as member:
                while chunk := member.read(_CHUNK):
                    if self._file:
                        self._meter.count_read(round(len(chunk) * min(ratio, 1)))
                    self._meter.count_unpacked(len(chunk), origin)
                    yield chunk
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
            raise InputError(f"{origin} is damaged within its zip archive.") from None


def _refuse_office_document(names: set[str], origin: str) -> None:
    """Raise NotLoadable if a zip with these members is a spreadsheet or the like."""
    for name, description in _OFFICE_DOCUMENTS.items():
        # Anyone may call a file content.xml, but OpenDocument has a mimetype beside it.
        if name in names and (name != "content.xml" or "mimetype" in names):
            raise NotLoadable(origin, f"is {description}, not a file of MARC records")
