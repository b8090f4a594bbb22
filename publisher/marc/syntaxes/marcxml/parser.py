"""Reads well-formed XML with lxml, in bounded memory.

lxml does not tell which bytes an element came from. Yet a record is decoded and rejected by its
bytes, and after an error the scanner must go on from the right one. So lxml is fed a section at a
time, each ending with the start or end tag of a record:

    <collection><record> | <leader>...</record> | <record> | <leader>...</record> | </collection>

A section is taken from the buffer, and told to the envelope, only once it has been parsed whole.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple, cast

from lxml import etree

from publisher.marc import limits
from publisher.marc.charsets.decoder import Decoder
from publisher.marc.raw_record import BadRecord, RawItem
from publisher.marc.syntaxes.marcxml import elements
from publisher.marc.syntaxes.marcxml.buffer import COMMENT_OR_CDATA, Buffer
from publisher.marc.syntaxes.marcxml.envelope import RECORD_NAMES, Envelope

DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["'](?P<name>[\w.-]+)""")

_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?P<declaration><\?xml\s[^<>]*\?>)")
_RECORD_TAG = re.compile(
    rb"<(?:/?(?:[\w.-]++:)?(?P<name>(?i:record|notice))(?:\s[^<>]*|/)?>|%s)" % COMMENT_OR_CDATA,
    re.DOTALL,
)


class NeedsRecovery(Exception):
    """The parser cannot take the next section, which is left in the buffer."""


class _Section(NamedTuple):
    source: bytes
    record_tag: bytes
    """The start or end tag with which the source ends. Empty at the end of the document."""


class _Event(NamedTuple):
    """The start or the end of an element."""

    is_start: bool
    element: etree._Element


class _Parsed(NamedTuple):
    envelope_events: list[_Event]
    """All the events of a section, or those before the first field if it has fields."""
    record: etree._Element | None
    """The element that holds the section's fields."""


class Parser:
    """Yields the items of a document until it ends, or until `read` raises NeedsRecovery."""

    def __init__(self, buffer: Buffer, envelope: Envelope, decoder: Decoder) -> None:
        self._buffer = buffer
        self._envelope = envelope
        self._decoder = decoder
        self._is_at_start = True
        self._record_just_opened: etree._Element | None = None
        self._lxml = etree.XMLPullParser(
            events=("start", "end"),
            encoding="utf-8",
            resolve_entities=False,
            load_dtd=False,
            no_network=True,
            remove_comments=True,
            remove_pis=True,
        )

    def read(self) -> Iterator[RawItem]:
        """Yield the items of each section in turn."""
        while True:
            section = self._next_section()
            parsed = self._parse(section)
            self._buffer.position += len(section.source)
            self._envelope.add_source(section.source)
            yield from self._tell_envelope(parsed.envelope_events, section)
            if parsed.record is not None:
                node = self._envelope.open_nodes.pop()
                source = b"<%s>%s" % (node.tag, section.source)
                yield from self._envelope.deliver(elements.read_record(parsed.record, source))
                _discard(parsed.record)
            if not section.record_tag:
                return

    def _next_section(self) -> _Section:
        """Return the bytes up to the end of the next record tag, leaving them in the buffer."""
        buffer = self._buffer
        while True:
            tag = buffer.find_tag(_RECORD_TAG)
            if tag:
                return _Section(buffer.data[buffer.position : tag.end()], tag[0])
            if buffer.unread_size() > limits.RECORD_BYTES:
                raise NeedsRecovery("the section is too large")
            if not buffer.read_more():
                return _Section(buffer.unread(), b"")

    def _parse(self, section: _Section) -> _Parsed:
        """Parse a section, or raise NeedsRecovery. Neither the buffer nor the envelope changes."""
        source = section.source
        if len(source) > limits.RECORD_BYTES or source.count(b"<") >= limits.XML_TAGS:
            raise NeedsRecovery("the section is too large")
        if self._is_at_start:
            source = self._take_declaration(source)
            self._is_at_start = False
        utf8 = self._to_utf8(source)
        if b"<!ENTITY" in utf8 or b"<!ATTLIST" in utf8:
            # lxml would put such entities and default values into attributes.
            raise NeedsRecovery("the document has a DTD of its own")
        events = self._feed(utf8, is_last=not section.record_tag)
        parsed = self._find_record(events, section)
        texts = (_text_before(event) for event in parsed.envelope_events)
        if utf8 != source and not all(text.isascii() for text in texts):
            # This may be a packed record, which must be decoded alone from its own bytes.
            raise NeedsRecovery("text outside the fields is not in UTF-8")
        return parsed

    def _take_declaration(self, source: bytes) -> bytes:
        """Tell the decoder of the XML declaration, and return the source without it."""
        start = _DECLARATION.match(source)
        if not start:
            return source
        encoding = DECLARED_ENCODING.match(start["declaration"])
        if encoding:
            self._decoder.declare(encoding["name"].decode())
        return source[start.end() :]

    def _to_utf8(self, source: bytes) -> bytes:
        """Convert from the declared or named encoding. A guess is left to the scanner to report."""
        if self._decoder.expects_utf8:
            return source
        try:
            decoded = self._decoder.decode(source)
            if decoded.repairs:
                raise NeedsRecovery("the character set was guessed")
            return decoded.text.encode()
        except (BadRecord, UnicodeError) as error:
            raise NeedsRecovery(str(error)) from None

    def _feed(self, data: bytes, *, is_last: bool) -> list[_Event]:
        try:
            self._lxml.feed(data)
            if is_last:
                self._lxml.close()
        except etree.XMLSyntaxError as error:
            raise NeedsRecovery(str(error)) from None
        # An unknown entity or prefix is only logged.
        if self._lxml.feed_error_log:
            raise NeedsRecovery("lxml has a complaint")
        events = cast("Iterator[tuple[str, etree._Element]]", self._lxml.read_events())
        return [_Event(action == "start", element) for action, element in events]

    def _find_record(self, events: list[_Event], section: _Section) -> _Parsed:
        """Tell a section that is the content of a record from one that is only envelope."""
        opened = self._record_just_opened
        last = events[-1] if events else None
        if section.record_tag and (not last or elements.name_of(last.element) not in RECORD_NAMES):
            raise NeedsRecovery("what looked like the tag of a record is not one")
        self._record_just_opened = last.element if last and last.is_start else None

        for index, event in enumerate(events):
            if elements.name_of(event.element) in elements.FIELD_NAMES:
                ends_record = last is not None and last.element is opened
                if not ends_record or event.element.getparent() is not opened:
                    raise NeedsRecovery("fields lie outside a record, or a record within another")
                return _Parsed(events[:index], opened)
        return _Parsed(events, None)

    def _tell_envelope(self, events: list[_Event], section: _Section) -> Iterator[RawItem]:
        for event in events:
            element = event.element
            tag = elements.written_name(element).encode()
            self._envelope.add_text(_text_before(event).encode())
            if event.is_start:
                is_record = elements.name_of(element) in RECORD_NAMES
                attributes = {str(name): str(value) for name, value in element.items()}
                self._envelope.start(tag, attributes, section.record_tag if is_record else b"")
            else:
                yield from self._envelope.end(tag)
                _discard(element)


def _text_before(event: _Event) -> str:
    """Return the text between the previous tag and the tag of this event."""
    element = event.element
    if event.is_start:
        parent, previous = element.getparent(), element.getprevious()
    else:
        parent, previous = element, next(element.iterchildren(reversed=True), None)
    if previous is not None:
        return previous.tail or ""
    if parent is not None:
        return parent.text or ""
    return ""


def _discard(element: etree._Element) -> None:
    """Free the content of an element that has ended, and the elements before it.

    The element itself stays in the tree, since the text that follows is attached to it.
    """
    del element[:]
    parent = element.getparent()
    while parent is not None and element.getprevious() is not None:
        del parent[0]
