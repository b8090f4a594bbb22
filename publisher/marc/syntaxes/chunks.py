"""Cuts a stream of bytes into pieces without ever holding more than one record's worth."""

from collections.abc import Callable, Iterable, Iterator

from publisher.marc import limits
from publisher.marc.raw_record import Unusable, too_large

_OVERLAP = 4096
"""How much is kept while a large piece is skipped, since its end may straddle two chunks."""


def split_stream(
    chunks: Iterable[bytes], split: Callable[[bytes], list[bytes]]
) -> Iterator[bytes | Unusable]:
    """Yield the pieces that `split` would make of the whole stream, the remainder last.

    A piece that is larger than a record may be is skipped, and a rejection takes its place.
    """
    rest = b""
    skipping = False
    for chunk in chunks:
        *pieces, rest = split(rest + chunk)
        if skipping and pieces:
            del pieces[0]
            skipping = False
        for piece in pieces:
            yield piece if len(piece) <= limits.RECORD_BYTES else too_large(piece)
        if not skipping and len(rest) > limits.RECORD_BYTES:
            yield too_large(rest)
            skipping = True
        if skipping:
            rest = rest[-_OVERLAP:]
    yield b"" if skipping else rest
