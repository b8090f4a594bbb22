"""Streams of bytes, unpacked from archives within limits, and counted for progress."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, TYPE_CHECKING

from publisher.errors import InputError
from publisher.marc import compression, limits
from publisher.marc.raw_record import NotLoadable

if TYPE_CHECKING:
    from tarfile import TarFile, TarInfo
    from zipfile import ZipFile, ZipInfo

_CHUNK = 1 << 18
_TAR_BLOCK = 512
_TAR_CHECKSUM = slice(148, 156)
_TAR_MAGIC_OFFSET = 257
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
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
        self._was_compressed = False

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

    def is_archive(self) -> bool:
        """Tell whether the bytes are a zip or a tar archive, to be read with `members`."""
        start = self._start()
        return start.startswith(_ZIP) or _is_tar(start)

    def decompress(self) -> None:
        """Unpack the bytes as they are read, if they are compressed, however many times over."""
        while method := compression.detect(self._start()):
            self._depth = self._deeper()
            self._chunks, self._file = self._unpack(method, self._chunks), None
            self._was_compressed = True

    def members(self) -> Iterator["Source"]:
        """Yield the files of an archive in order of name, without system files."""
        import tempfile

        is_zip = self._start().startswith(_ZIP)
        with ExitStack() as stack:
            try:
                file = self._file
                if file is None:  # Only at its end are all the names of an archive known.
                    file = stack.enter_context(tempfile.TemporaryFile())
                    file.writelines(self._chunks)
            except OSError as error:
                raise InputError(f"{self.origin} cannot be unpacked: {error}.") from None
            yield from self._zip_members(file) if is_zip else self._tar_members(file)

    def _zip_members(self, file: IO[bytes]) -> Iterator["Source"]:
        import zipfile

        depth = self._deeper()
        try:
            archive = zipfile.ZipFile(file)
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            raise NotLoadable(self.origin, "is a damaged or incomplete zip archive") from None
        except OSError as error:
            raise InputError(f"{self.origin} cannot be unpacked: {error}.") from None
        with archive:
            _refuse_office_document(set(archive.namelist()), self.origin)
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
                if _is_wanted(entry.filename):
                    origin = f"{self.origin}/{entry.filename}"
                    chunks = self._read_zip_member(archive, entry, origin)
                    yield Source(chunks, origin, self._meter, depth)

    def _tar_members(self, file: IO[bytes]) -> Iterator["Source"]:
        import tarfile

        # A tar.gz is one archive, as a zip is.
        depth = self._depth if self._was_compressed else self._deeper()
        damaged = NotLoadable(self.origin, "is a damaged or incomplete tar archive")
        try:
            file.seek(0)
            archive = tarfile.TarFile(fileobj=file, encoding="utf-8", errors="surrogateescape")
            entries = archive.getmembers()
            # tarfile takes a damaged or missing header for the end of the archive.
            if self.broke_off or not _has_only_zeros(file, archive.offset):
                raise damaged
        except (tarfile.TarError, ValueError, OverflowError, OSError, RecursionError, MemoryError):
            raise damaged from None
        # A file that was added again replaces its earlier version.
        by_name = {entry.name.removeprefix("./"): entry for entry in entries}
        for name, entry in sorted(by_name.items()):
            if not entry.isdir() and _is_wanted(name):
                shown_name = name.encode(errors="surrogateescape").decode(errors="replace")
                origin = f"{self.origin}/{shown_name}"
                chunks = self._read_tar_member(archive, entry, origin)
                yield Source(chunks, origin, self._meter, depth)

    def _start(self) -> bytes:
        """Return enough of the first bytes to tell an archive by, consuming none."""
        start = b""
        for chunk in self._chunks:
            start += chunk
            if len(start) >= _TAR_BLOCK:
                break
        self._chunks = chain([start], self._chunks)
        return start

    def _deeper(self) -> int:
        """Return the depth of what this archive holds, unless that is past the limit."""
        if self._depth >= limits.ARCHIVE_DEPTH:
            what = f"nests archives deeper than the limit of {limits.ARCHIVE_DEPTH}"
            raise NotLoadable(self.origin, what)
        return self._depth + 1

    def _unpack(self, method: compression.Compression, chunks: Iterator[bytes]) -> Iterator[bytes]:
        try:
            for piece in compression.unpack(method, chunks, _CHUNK):
                self._meter.count_unpacked(len(piece), self.origin)
                yield piece
        except compression.CutShort:
            self.broke_off = True
        except compression.Damaged:
            # What was already read cannot be trusted, so the whole load must fail.
            raise InputError(f"{self.origin} is a damaged {method.name} file.") from None

    def _read_tar_member(
        self, archive: "TarFile", entry: "TarInfo", origin: str
    ) -> Iterator[bytes]:
        import tarfile

        member = archive.extractfile(entry) if entry.isreg() else None
        if member is None:
            raise NotLoadable(origin, "is a link or a device, which is not followed in an archive")
        try:
            while chunk := member.read(_CHUNK):
                if entry.issparse():  # No other member is larger than its bytes in the archive.
                    self._meter.count_unpacked(len(chunk), origin)
                elif self._file:
                    self._meter.count_read(len(chunk))
                yield chunk
        except (tarfile.TarError, OSError, ValueError):
            raise InputError(f"{origin} is damaged within its tar archive.") from None

    def _read_zip_member(
        self, archive: "ZipFile", entry: "ZipInfo", origin: str
    ) -> Iterator[bytes]:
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


def _is_wanted(path: str) -> bool:
    """Tell whether a path in an archive names a file that no system left there."""
    return not path.endswith("/") and not any(is_system_file(part) for part in path.split("/"))


def _is_tar(start: bytes) -> bool:
    """Tell a tar by its magic word, or by the checksum of its first header if it is too old."""
    if start.startswith((b"ustar\0", b"ustar  \0"), _TAR_MAGIC_OFFSET):
        return True
    written = start[_TAR_CHECKSUM]
    checksum = sum(start[:_TAR_BLOCK]) - sum(written) + sum(b" " * len(written))
    return written.startswith(b"%06o\0" % checksum)


def _has_only_zeros(file: IO[bytes], offset: int) -> bool:
    """Tell whether a file goes on from an offset to its end with zeros, and with at least one."""
    file.seek(offset)
    has_any = False
    while chunk := file.read(_CHUNK):
        if chunk.strip(b"\0"):
            return False
        has_any = True
    return has_any


def _refuse_office_document(names: set[str], origin: str) -> None:
    """Raise NotLoadable if a zip with these members is a spreadsheet or the like."""
    for name, description in _OFFICE_DOCUMENTS.items():
        # Anyone may call a file content.xml, but OpenDocument has a mimetype beside it.
        if name in names and (name != "content.xml" or "mimetype" in names):
            raise NotLoadable(origin, f"is {description}, not a file of MARC records")
