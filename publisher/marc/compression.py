"""Unpacks gzip, bzip2 and xz a bounded piece at a time, however far the bytes expand."""

import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Protocol

from publisher.marc import limits

_GZIP_WINDOW_BITS = 16 + zlib.MAX_WBITS
_PADDING = b"\0\r\n"


class Damaged(Exception):
    """The bytes are not what their compression requires."""


class CutShort(Exception):
    """The bytes end before their compression does."""


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    def decompress(self, data: bytes, max_length: int) -> bytes: ...


class _Gzip:
    """Keeps the input that it has not yet unpacked, as the other two decompressors do."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(_GZIP_WINDOW_BITS)

    @property
    def eof(self) -> bool:
        return self._zlib.eof

    @property
    def unused_data(self) -> bytes:
        return self._zlib.unused_data

    def decompress(self, data: bytes, max_length: int) -> bytes:
        return self._zlib.decompress(self._zlib.unconsumed_tail + data, max_length)


class _Unpacker(NamedTuple):
    decompressor: _Decompressor
    error: type[Exception]


def _gzip() -> _Unpacker:
    return _Unpacker(_Gzip(), zlib.error)


def _bzip2() -> _Unpacker:
    import bz2

    return _Unpacker(bz2.BZ2Decompressor(), OSError)


def _xz() -> _Unpacker:
    import lzma

    return _Unpacker(lzma.LZMADecompressor(memlimit=limits.XZ_MEMORY), lzma.LZMAError)


class Compression(NamedTuple):
    """A way of packing one stream of bytes."""

    name: str
    signature: bytes
    """A pattern for its first bytes."""
    start: Callable[[], _Unpacker]


_COMPRESSIONS = (
    Compression("gzip", rb"\x1f\x8b", _gzip),
    Compression("bzip2", rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)", _bzip2),
    Compression("xz", rb"\xfd7zXZ\x00", _xz),
)


def detect(start: bytes) -> Compression | None:
    """Return the compression that the first bytes of a stream show, if any."""
    for compression in _COMPRESSIONS:
        if re.match(compression.signature, start):
            return compression
    return None


def unpack(compression: Compression, chunks: Iterable[bytes], piece_size: int) -> Iterator[bytes]:
    """Yield all that the stream holds, and then raise CutShort if its end is missing."""
    decompressor, error = compression.start()
    for data in chunks:
        while True:
            if decompressor.eof:  # Another packed file may follow.
                data = data.lstrip(_PADDING)
                if not data:
                    break
                decompressor, error = compression.start()
            try:
                piece = decompressor.decompress(data, piece_size)
            except error:
                raise Damaged from None
            yield piece
            if not piece and not decompressor.eof:
                break
            data = decompressor.unused_data if decompressor.eof else b""
    if not decompressor.eof:
        raise CutShort
