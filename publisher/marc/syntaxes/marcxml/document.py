"""Reads one XML document: with the parser as far as it can go, and then with the scanner."""

from collections.abc import Iterable, Iterator

from publisher.marc.charsets.decoder import Decoder
from publisher.marc.raw_record import RawItem
from publisher.marc.syntaxes.marcxml.buffer import Buffer
from publisher.marc.syntaxes.marcxml.envelope import Envelope
from publisher.marc.syntaxes.marcxml.parser import NeedsRecovery, Parser
from publisher.marc.syntaxes.marcxml.recovery import Scanner


class Document:
    """Iterates over the records of a document. Afterwards, `envelope` tells what lay around."""

    def __init__(
        self, chunks: Iterable[bytes], decoder: Decoder, origin: str, *, is_packed: bool = False
    ) -> None:
        self._buffer = Buffer(chunks)
        self._decoder = decoder
        self._origin = origin
        # A packed document may not hold another, so that unpacking ends.
        self.envelope = Envelope(origin, unpack=None if is_packed else self._unpack)

    def __iter__(self) -> Iterator[RawItem]:
        try:
            yield from Parser(self._buffer, self.envelope, self._decoder).read()
        except NeedsRecovery:
            # The buffer and the envelope stand just after the last record that was yielded.
            pass
        else:
            return
        yield from Scanner(self._buffer, self.envelope, self._decoder, self._origin).read()

    def _unpack(self, content: bytes) -> "Document":
        return Document([content], self._decoder, self._origin, is_packed=True)
