"""Cuts a stream of bytes into pieces without ever holding more than one record's worth."""

from collections.abc import Callable, Iterable, Iterator

from publisher.marc import limits
from publisher.marc.drafts import Unusable, too_large

_OVERLAP = 4096


def pieces(
    chunks: Iterable[bytes], split: Callable[[bytes], list[bytes]]
) -> Iterator[bytes | Unusable]:
    """What `split` would make of the whole stream; the last piece is whatever was left."""
    rest = b""
    skipping = False
    for chunk in chunks:
        *whole, rest = split(rest + chunk)
        if skipping and whole:
            del whole[0]
            skipping = False
        for piece in whole:
            yield piece if len(piece) <= limits.RECORD_BYTES else too_large(piece)
        if not skipping and len(rest) > limits.RECORD_BYTES:
            yield too_large(rest)
            skipping = True
        if skipping:
            rest = rest[-_OVERLAP:]
    yield b"" if skipping else rest
