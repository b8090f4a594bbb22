"""Tells the syntax of a stream from its first bytes, and hands it to the right reader."""

import codecs
import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import chain
from typing import NamedTuple

from publisher.marc import limits
from publisher.marc.charsets.decoder import Decoder
from publisher.marc.raw_record import NotLoadable, RawItem, Unusable, Withheld, with_server_faults
from publisher.marc.syntaxes import iso2709, lines, marcjson

_HEAD = 1 << 18
"""How many bytes are looked at to tell the syntax."""
_BEYOND_ASCII = bytes(range(0x80, 0x100))
_LEADING = b"\xef\xbb\xbf \t\r\n\x00"
_OTHER_FILES = {
    rb"%PDF-": "a PDF document",
    rb"\xd0\xcf\x11\xe0": "an Excel spreadsheet or another Office document",
    rb"\{\\rtf": "an RTF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\x00|MM\x00\*": "an image",
    rb"SQLite format 3": "a SQLite database",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "an archive other than zip, tar, gzip, bzip2 or xz",
    rb"(?i:(?:<\?xml[^>]*>)?\s*(?:<!--.{0,2000}?-->\s*)?<(?:!doctype )?html)": "an HTML page",
}
_SPREADSHEET = "is a spreadsheet (CSV), not a file of MARC records"
_TAGS_AS_COLUMNS = re.compile(rb'"?\d{3}(?: ?\$\w)?"?[;,\t]"?\d{3}(?: ?\$\w|"?[;,\t])')
_OTHER_XML = {"rdf": "RDF/XML", "workbook": "an Excel spreadsheet", "onixmessage": "ONIX"}
_XML_START = re.compile(rb"<[?!A-Za-z_]")
_XML_FIELD = re.compile(rb"<(?:\w+:)?(?:leader|controlfield|datafield)\b")
_JSON_START = re.compile(rb'\x1e?[\[\s]*\{\s*"')
_END_OF_DIRECTORY = re.compile(rb"\d{9}\x1e")
# Near enough to where one record ends and the next starts, in XML, JSON or lines.
_BETWEEN_RECORDS = re.compile(
    rb'</(?:\w+:)?(?:record|notice)>|"leader"|\n=?(?:LDR|001)\s|\n\r?\n(?=[^\r\n]+\r?\n[^\r\n])'
)


class _Syntax(Enum):
    ISO_2709 = auto()
    XML = auto()
    JSON = auto()
    LINES = auto()


class _Stream(NamedTuple):
    head: bytes
    chunks: Iterator[bytes]
    """All the bytes, those of the head included."""


def read(chunks: Iterable[bytes], origin: str, encoding: str | None) -> Iterator[RawItem]:
    """Return the items of a stream in any syntax, or raise NotLoadable, saying what it is."""
    stream = _peek(chunks)
    wide_encoding = _wide_encoding(stream.head)
    if wide_encoding:
        stream = _peek(_to_utf8(stream.chunks, wide_encoding, origin))
        encoding = None
    syntax = _detect_syntax(stream.head, origin)
    decoder = Decoder(encoding)
    # A full head may end within a character, which is no evidence against UTF-8.
    sample = stream.head.rstrip(_BEYOND_ASCII) if len(stream.head) == _HEAD else stream.head
    if syntax is _Syntax.ISO_2709:
        decoder.preview(sample, iso2709.undecoded_records)
        return iso2709.read(stream.chunks, decoder)
    decoder.preview(sample, _BETWEEN_RECORDS.split)
    if syntax is _Syntax.XML:
        return _read_xml(stream.chunks, decoder, origin)
    if syntax is _Syntax.JSON:
        return marcjson.read(stream.chunks, decoder)
    return lines.read(stream.chunks, decoder, lambda raw: _read_raw(raw, origin, encoding))


def _detect_syntax(head: bytes, origin: str) -> _Syntax:
    start = head.lstrip(_LEADING)
    _refuse_other_file(start, origin)
    if iso2709.starts_with_record(start):
        return _Syntax.ISO_2709
    if _XML_START.match(start):
        return _Syntax.XML
    if _END_OF_DIRECTORY.search(head) and not _JSON_START.match(start):
        return _Syntax.ISO_2709
    if start.startswith((b"[", b"{", b"\x1e")) and marcjson.START.search(head):
        return _Syntax.JSON
    if _TAGS_AS_COLUMNS.match(start):
        raise NotLoadable(origin, _SPREADSHEET)
    if lines.SIGN.search(head):
        return _Syntax.LINES
    # JSON or XML may come after a comment or a server's warning.
    if marcjson.START.search(head):
        return _Syntax.JSON
    if _XML_FIELD.search(head):
        return _Syntax.XML
    raise NotLoadable(origin, _describe_unknown(head))


def _refuse_other_file(start: bytes, origin: str) -> None:
    """Raise NotLoadable if a stream starts with the signature of another kind of file."""
    for signature, name in _OTHER_FILES.items():
        if re.match(signature, start, re.DOTALL):
            raise NotLoadable(origin, f"is {name}, not a file of MARC records")


def _describe_unknown(head: bytes) -> str:
    """Say what a stream with no sign of MARC seems to be, as the end of a sentence."""
    if re.search(rb"[\x00-\x08]", head):
        return "is a binary file, not a file of MARC records"
    start = head.lstrip(_LEADING)
    if not start:
        return "is empty"
    if start.startswith((b"[", b"{")):
        return "is JSON with no MARC-in-JSON record in it"
    rows = start.splitlines()[:5]
    for separator in (b";", b",", b"\t"):
        counts = {row.count(separator) for row in rows}
        if len(counts) == 1 and 0 not in counts:
            return _SPREADSHEET
    return "is text with no MARC record in it"


def _peek(chunks: Iterable[bytes]) -> _Stream:
    """Read the head of a stream without consuming it."""
    rest = iter(chunks)
    head = bytearray()
    for chunk in rest:
        head += chunk
        if len(head) >= _HEAD:
            break
    return _Stream(bytes(head[:_HEAD]), chain([bytes(head)], rest))


def _wide_encoding(head: bytes) -> str | None:
    """Return UTF-16 or UTF-32 if a byte-order mark, or the zeros in ASCII characters, show it."""
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        start = head[:32].decode(name, "replace")
        if start.startswith("\ufeff") or re.match(r"[\t\n\r -~]{8}", start):
            return name
    return None


def _to_utf8(chunks: Iterable[bytes], encoding: str, origin: str) -> Iterator[bytes]:
    """Convert UTF-16 or UTF-32. Half a character becomes DEL, to be dropped and reported."""
    decoder = codecs.getincrementaldecoder(encoding)("surrogatepass")
    try:
        for chunk in chunks:
            yield re.sub("[\ud800-\udfff]", "\x7f", decoder.decode(chunk)).encode()
    except UnicodeError:
        raise NotLoadable(origin, f"starts as {encoding.upper()} but does not go on so") from None
    left_over, _ = decoder.getstate()
    if left_over.strip(b"\r\n"):
        yield b"\x7f"


def _read_xml(chunks: Iterable[bytes], decoder: Decoder, origin: str) -> Iterator[RawItem]:
    """Yield the items of an XML file. If it is a saved response, its faults become warnings."""
    from publisher.marc.syntaxes.marcxml.document import Document

    document = Document(chunks, decoder, origin)
    faults: list[str] = []

    def items_not_withheld() -> Iterator[RawItem]:
        # A record that the server withheld is no rejection, as the file holds nothing to mend.
        for item in document:
            if not isinstance(item, Withheld):
                yield item
            elif len(faults) < limits.SERVER_NOTES:
                faults.append(item.reason)
        faults.extend(document.envelope.faults())

    is_empty = True
    for item in with_server_faults(items_not_withheld(), faults):
        is_empty = False
        yield item
    if is_empty and faults:
        raise NotLoadable(origin, f"holds a server's error and no record ({faults[0]})")
    if is_empty:
        root = document.envelope.root
        name = _OTHER_XML.get(root, f"XML (<{root[:40]}>)")
        raise NotLoadable(origin, f"is {name} with no MARC record in it")


def _read_raw(raw: bytes, origin: str, encoding: str | None) -> Iterator[RawItem]:
    """Read again the bytes that a rejects file kept, which may since have been mended."""
    not_marc = Unusable("these bytes are not a MARC record", raw)
    if lines.RAW.encode() in raw:  # =RAW lines within =RAW lines could nest without end.
        yield not_marc
        return
    try:
        yield from read([raw], origin, encoding)
    except NotLoadable:
        yield not_marc
