"""Reads on where the XML parser had to stop, so that a damaged record costs only itself.

The scanner follows the envelope tag by tag, and passes over what is not a tag. Each record is cut
out whole, mended where that is safe, and parsed alone.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from publisher.marc import limits
from publisher.marc.charsets.decoder import Decoder
from publisher.marc.incoming import Repair
from publisher.marc.raw_record import (
    BadRecord,
    NotLoadable,
    RawItem,
    Unusable,
    breaks_off,
    too_large,
)
from publisher.marc.syntaxes.marcxml import elements
from publisher.marc.syntaxes.marcxml.buffer import COMMENT_OR_CDATA, Buffer
from publisher.marc.syntaxes.marcxml.envelope import (
    MAX_START_TAG_BYTES,
    RECORD_NAMES,
    Envelope,
    local_name,
)
from publisher.marc.syntaxes.marcxml.parser import DECLARED_ENCODING

# Text, and then a tag, a comment, a CDATA section, a declaration, or a "<" that starts nothing.
# Only an end tag may start beyond ASCII: it closes an element that the parser opened.
_TOKEN = re.compile(
    rb"""(?P<text>[^<]*+)(?P<markup>
        <(?P<end>/)?(?P<name>(?:[A-Za-z_]|(?<=/)[\x80-\xff])[^\s<>/]{0,200}+)
        (?:[^<>"']++|"[^"<]*+"|'[^'<]*+'){0,500}>
      | <!--.*?--> | <!\[CDATA\[(?P<data>.*?)\]\]> | <\?[^<>]*+> | <![A-Z][^<>\[]*+[>\[]
      | <(?!!--|!\[CDATA\[)[^<]*+(?=<) )""",
    re.DOTALL | re.VERBOSE,
)
_ATTRIBUTE = re.compile(rb"""(?P<name>[\w:-]+)\s*=\s*(["'])(?P<value>.*?)\2""", re.DOTALL)
_REFERENCE = re.compile(rb"&(?:(lt|gt|amp|quot|apos)|#0*(\d{1,6})|#x0*([0-9A-Fa-f]{1,5}));")
_PREDEFINED = {b"lt": b"<", b"gt": b">", b"amp": b"&", b"quot": b'"', b"apos": b"'"}
# A character that XML forbids, written as itself or as a reference.
_ILLEGAL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
    r"|&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01]|6553[45])|x0*(?i:1?[0-8bcef]|1[9ad]|fff[ef]));"
)
_BARE_AMPERSAND = re.compile(r"(?P<cdata><!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#?\w+;)", re.DOTALL)
_OVERLAP = 1000
"""How much is kept while a large record is skipped, since its end tag may straddle two chunks."""


class Scanner:
    """Yields the items in the rest of a document, however damaged it is."""

    def __init__(self, buffer: Buffer, envelope: Envelope, decoder: Decoder, origin: str) -> None:
        self._buffer = buffer
        self._envelope = envelope
        self._decoder = decoder
        self._origin = origin

    def read(self) -> Iterator[RawItem]:
        """Yield the items, and last a rejection if the document breaks off."""
        envelope = self._envelope
        while token := self._next_token():
            is_field = local_name(token["name"] or b"") in elements.FIELD_NAMES
            if is_field and envelope.open_nodes and not token["end"]:
                yield from envelope.deliver(self._cut_record(len(token[0])))
            else:
                self._buffer.position = token.end()
                yield from self._tell_envelope(token)
        rest = self._buffer.unread()
        if not envelope.breaks_off and (envelope.open_nodes or b"<" in rest):
            envelope.breaks_off = True
            yield breaks_off(rest)

    def _next_token(self) -> re.Match[bytes] | None:
        """Return the next token, leaving it in the buffer, or None if no whole one is left."""
        while True:
            token = _TOKEN.match(self._buffer.data, self._buffer.position)
            if token:
                return token
            if self._buffer.unread_size() > limits.RECORD_BYTES:
                raise NotLoadable(self._origin, "has XML text larger than the limit for a record")
            if not self._buffer.read_more():
                return None

    def _tell_envelope(self, token: re.Match[bytes]) -> Iterator[RawItem]:
        markup, tag = token["markup"], token["name"]
        if markup.startswith(b"<!ENTITY"):
            raise NotLoadable(self._origin, "declares XML entities, which are never expanded")
        encoding = DECLARED_ENCODING.match(markup)
        if encoding:
            self._decoder.declare(encoding["name"].decode())
        self._envelope.add_text(_unescape(token["text"]) + (token["data"] or b""))
        self._envelope.add_source(token[0])
        if tag and not token["end"]:
            self._envelope.start(tag, _attributes(markup), markup)
        if tag and (token["end"] or markup.endswith(b"/>")):
            yield from self._envelope.end(tag)

    def _cut_record(self, skip: int) -> RawItem:
        """Read up to the end of the innermost open element, whose first field comes next.

        The start or end of any other record ends it too. The first `skip` bytes, which are the
        start tag of that field, are always taken, so that reading moves on.
        """
        buffer, node = self._buffer, self._envelope.open_nodes[-1]
        boundary = _boundary(node.tag)
        opening = b"<%s>%s" % (node.tag, node.source)
        oversized: Unusable | None = None
        while not (end := buffer.find_tag(boundary, skip)):
            if buffer.unread_size() > limits.RECORD_BYTES:
                oversized = oversized or too_large(buffer.unread())
                buffer.position, skip = len(buffer.data) - _OVERLAP, 0
            if not buffer.read_more():
                self._envelope.breaks_off = True
                buffer.position = len(buffer.data)
                return oversized or breaks_off(opening + buffer.data)

        fields = buffer.data[buffer.position : end.start()]
        is_closed = bool(end["end"]) and end["name"] == node.tag
        buffer.position = end.end() if is_closed else end.start()
        if is_closed or node.name in RECORD_NAMES:
            self._envelope.open_nodes.pop()
        if oversized or len(fields) > limits.RECORD_BYTES:
            return oversized or too_large(fields)
        if not is_closed:
            return Unusable("the start or end tag of the record is missing", opening + fields)
        return _read_record(opening + fields + end[0], self._decoder)


def _boundary(tag: bytes) -> re.Pattern[bytes]:
    """Return a pattern for the start and end tags of this element and of any record."""
    names = re.escape(tag) + rb"|(?:[\w.-]+:)?record"
    pattern = rb"<(?:(?P<end>/)?(?P<name>%s)(?:\s[^<>]*)?>|%s)" % (names, COMMENT_OR_CDATA)
    return re.compile(pattern, re.DOTALL)


def _attributes(start_tag: bytes) -> dict[str, str]:
    attributes: dict[str, str] = {}
    for match in _ATTRIBUTE.finditer(start_tag[:MAX_START_TAG_BYTES]):
        value = _unescape(match["value"]).decode(errors="replace")
        attributes.setdefault(match["name"].decode(), value)
    return attributes


def _unescape(text: bytes) -> bytes:
    """Replace character references and the five predefined entities, and leave any other."""

    def character(match: re.Match[bytes]) -> bytes:
        name, decimal, hexadecimal = match.groups()
        if name:
            return _PREDEFINED[name]
        code_point = int(decimal) if decimal else int(hexadecimal, 16)
        is_surrogate = 0xD800 <= code_point <= 0xDFFF
        return ("\ufffd" if is_surrogate else chr(code_point)).encode()

    return _REFERENCE.sub(character, text)


def _read_record(source: bytes, decoder: Decoder) -> RawItem:
    """Decode, mend and parse the XML of one record."""
    try:
        if source.count(b"<") > limits.XML_TAGS:
            raise BadRecord(f"the record has more XML tags than the limit of {limits.XML_TAGS:,}")
        decoded = decoder.decode(source)
        repairs = list(decoded.repairs)
        element = _parse_mending(decoded.text, repairs)
    except BadRecord as error:
        return elements.reject(error, source)
    return elements.read_record(element, source, repairs)


def _parse_mending(text: str, repairs: list[Repair]) -> Element:
    """Parse a record, if need be after mending forbidden characters and bare ampersands."""
    with suppress(expat.ExpatError, UnicodeError):
        return _parse(text)
    # DEL is the one control character that XML lets through, to be dropped and reported.
    text = _ILLEGAL.sub("\x7f", text)
    escaped = _BARE_AMPERSAND.sub(lambda match: match["cdata"] or "&amp;", text)
    if escaped != text:
        repairs.append(Repair("unescaped & in XML kept"))
    try:
        return _parse(escaped)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if "entity" in cause:
            raise BadRecord("the record uses an XML entity, and those are never expanded") from None
        reason = f"the XML is not well-formed ({cause}, on its line {error.lineno})"
        raise BadRecord(reason) from None


def _parse(text: str) -> Element:
    """Parse a record with expat, which unlike lxml takes prefixes that were bound outside it.

    It never sees a DTD, so it has no entity to fetch or expand.
    """
    builder = TreeBuilder()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(text, True)
    return builder.close()
