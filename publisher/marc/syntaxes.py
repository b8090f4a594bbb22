"""Tells the syntax of a stream from its first bytes, and hands it to the right reader."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from publisher.marc import iso2709, lines, marcjson
from publisher.marc.charsets import Decoder
from publisher.marc.drafts import Found, NotLoadable, Unusable, Withheld, warned

_HEAD = 1 << 18
_LEADING = b"\xef\xbb\xbf \t\r\n\x00"
_OTHER_FILES = {
    rb"%PDF-": "a PDF document",
    rb"\xd0\xcf\x11\xe0": "an Excel spreadsheet or another Office document",
    rb"\{\\rtf": "an RTF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\x00|MM\x00\*": "an image",
    rb"SQLite format 3": "a SQLite database",
    rb"7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "an archive other than zip or gzip",
    rb".{257}ustar": "a tar archive, which must be unpacked first",
    rb"(?i:(?:<\?xml[^>]*>)?\s*(?:<!--.{0,2000}?-->\s*)?<(?:!doctype )?html)": "an HTML page",
}
_SPREADSHEET = "is a spreadsheet (CSV), not a file of MARC records"
_TAGS_AS_COLUMNS = re.compile(rb'"?\d{3}(?: ?\$\w)?"?[;,\t]"?\d{3}(?: ?\$\w|"?[;,\t])')
_OTHER_XML = {"rdf": "RDF/XML", "workbook": "an Excel spreadsheet", "onixmessage": "ONIX"}


def read(chunks: Iterable[bytes], origin: str, encoding: str | None) -> Iterator[Found]:
    """Raises NotLoadable, saying what the stream is, if that is not MARC."""
    head, chunks = _peek(chunks)
    if wide := _wide_encoding(head):
        head, chunks = _peek(_transcoded(chunks, wide, origin))
        encoding = None
    start = head.lstrip(_LEADING)
    for signature, name in _OTHER_FILES.items():
        if re.match(signature, start, re.DOTALL):
            raise NotLoadable(origin, f"is {name}, not a file of MARC records")

    decoder = Decoder(encoding)
    is_xml = re.match(rb"<[?!A-Za-z_]", start)
    is_json = re.match(rb'\x1e?[\[\s]*\{\s*"', start)
    if (not (is_xml or is_json) and re.search(rb"\d{9}\x1e", head)) or iso2709.START.match(start):
        decoder.preview(head.split(iso2709.END_OF_RECORD)[:-1])
        return iso2709.read(chunks, decoder)
    decoder.preview(head.splitlines()[:-1])
    if is_xml:
        return _xml(chunks, decoder, origin)
    if start.startswith((b"[", b"{", b"\x1e")) and marcjson.START.search(head):
        return marcjson.read(chunks, decoder)
    if _TAGS_AS_COLUMNS.match(start):
        raise NotLoadable(origin, _SPREADSHEET)
    if lines.SIGN.search(head):
        return lines.read(chunks, decoder, lambda raw: _reread(raw, origin, encoding))
    # JSON or XML may come after a comment or a server's warning.
    if marcjson.START.search(head):
        return marcjson.read(chunks, decoder)
    if re.search(rb"<(?:\w+:)?(?:leader|controlfield|datafield)\b", head):
        return _xml(chunks, decoder, origin)
    raise NotLoadable(origin, _description(head))


def _peek(chunks: Iterable[bytes]) -> tuple[bytes, Iterator[bytes]]:
    rest = iter(chunks)
    head = bytearray()
    while len(head) < _HEAD and (chunk := next(rest, None)) is not None:
        head += chunk
    return bytes(head[:_HEAD]), chain([bytes(head)], rest)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, shown by a byte-order mark or by the zeros in ASCII characters."""
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        start = head[:32].decode(name, "replace")
        if start.startswith("\ufeff") or re.match(r"[\t\n\r -~]{8}", start):
            return name
    return None


def _transcoded(chunks: Iterable[bytes], encoding: str, origin: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)("surrogatepass")
    try:
        for chunk in chunks:
            # Half a surrogate pair becomes DEL, which is then dropped and reported.
            yield re.sub("[\ud800-\udfff]", "\x7f", decoder.decode(chunk)).encode()
    except UnicodeError:
        raise NotLoadable(origin, f"starts as {encoding.upper()} but does not go on so") from None
    if decoder.getstate()[0].strip(b"\r\n"):
        yield b"\x7f"


def _xml(chunks: Iterable[bytes], decoder: Decoder, origin: str) -> Iterator[Found]:
    from publisher.marc.xmlstream import Document

    document = Document(chunks, decoder, origin)
    faults: list[str] = []

    def present() -> Iterator[Found]:
        # A saved response has all that it will ever have: a gap in it leaves nothing to mend.
        for found in document:
            if not isinstance(found, Withheld):
                yield found
            elif len(faults) < 100:
                faults.append(found.reason)
        faults.extend(document.faults())

    found = None
    for found in warned(present(), faults):
        yield found
    if found is None and faults:
        raise NotLoadable(origin, f"holds a server's error and no record ({faults[0]})")
    if found is None:
        name = _OTHER_XML.get(document.root, f"XML (<{document.root[:40]}>)")
        raise NotLoadable(origin, f"is {name} with no MARC record in it")


def _reread(raw: bytes, origin: str, encoding: str | None) -> Iterator[Found]:
    """Try again the bytes that a rejects file kept, which may since have been mended."""
    try:
        if lines.RAW.encode() in raw:
            raise NotLoadable(origin, "")
        yield from read([raw], origin, encoding)
    except NotLoadable:
        yield Unusable("these bytes are not a MARC record", raw)


def _description(head: bytes) -> str:
    if re.search(rb"[\x00-\x08]", head):
        return "is a binary file, not a file of MARC records"
    if not (start := head.lstrip(_LEADING)):
        return "is empty"
    if start.startswith((b"[", b"{")):
        return "is JSON with no MARC-in-JSON record in it"
    rows = start.splitlines()[:5]
    if any(len({row.count(mark) for row in rows}) == 1 and mark in rows[0] for mark in b";,\t"):
        return _SPREADSHEET
    return "is text with no MARC record in it"
