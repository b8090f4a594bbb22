"""Finds the MARC records in XML of any size, bare or wrapped by SRU or OAI-PMH.

An XML parser must stop at the first error. So the stream is only cut into records here, and
each is parsed alone: one damaged record does not cost those that follow.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from publisher.marc import limits, xmlrecords
from publisher.marc.charsets import Decoder
from publisher.marc.drafts import (
    Deletion,
    Draft,
    Found,
    NotLoadable,
    Unusable,
    Withheld,
    breaks_off,
    too_large,
)
from publisher.marc.envelope import Node, diagnostic, unescaped

_TOKEN = re.compile(
    rb"""(?P<text>[^<]*+)(?P<markup>
        <(?P<end>/)?(?P<name>[A-Za-z_][^\s<>/]{0,200}+)(?:[^<>"']++|"[^"<]*+"|'[^'<]*+'){0,500}>
      | <!--.*?--> | <!\[CDATA\[(?P<data>.*?)\]\]> | <\?[^<>]*+> | <![A-Z][^<>\[]*+[>\[]
      | <(?!!--|!\[CDATA\[)[^<]*+(?=<) )""",
    re.DOTALL | re.VERBOSE,
)
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_RECORD = ("record", "notice")
_MAY_BE_PACKED = ("recorddata", "metadata")
_KEPT = 1 << 16
"""How much text is kept of an element outside any record."""
# What OAI-PMH and SRU say around their records.
_NOTED = frozenset(
    {"responsedate", "resumptiontoken", "error", "granularity", "metadataformat", "listrecords"}
    | {"numberofrecords", "nextrecordposition", "diagnostic"}
)


class Document:
    """Iterates over records; afterwards `root` and `notes` tell what surrounded them."""

    def __init__(self, chunks: Iterable[bytes], decoder: Decoder, origin: str) -> None:
        self.root = ""
        self.notes: dict[str, list[Node]] = defaultdict(list)
        self.complete = True
        self._chunks, self._decoder, self._origin = iter(chunks), decoder, origin
        self._buffer, self._at = b"", 0
        self._open: list[Node] = []
        self._count = 0
        self._alias = ""
        self._fault = ""
        self._deleted = self._is_packed = False

    def __iter__(self) -> Iterator[Found]:
        while token := self._token():
            for found in self._take(token):
                self._count += 1
                if not isinstance(found, Draft):
                    yield found
                elif not self._deleted:
                    yield found._replace(alias=self._alias)
        rest = self._buffer[self._at :]
        if self.complete and (self._open or b"<" in rest):
            self.complete = False
            yield breaks_off(rest)

    def note(self, name: str) -> str:
        return self.notes[name][0].text if self.notes[name] else ""

    def faults(self) -> list[str]:
        """The OAI-PMH errors and SRU diagnostics that concern the whole response."""
        errors = [f"{node.attribute('code')} {node.text[:200]}" for node in self.notes["error"]]
        return [*map(str.strip, errors), *map(diagnostic, self.notes["diagnostic"])]

    def _more(self) -> bool:
        chunk = next(self._chunks, None)
        self._buffer, self._at = self._buffer[self._at :] + (chunk or b""), 0
        return chunk is not None

    def _token(self) -> re.Match[bytes] | None:
        while not (token := _TOKEN.match(self._buffer, self._at)):
            if len(self._buffer) - self._at > limits.RECORD_BYTES:
                raise NotLoadable(self._origin, "has XML text larger than the limit for a record")
            if not self._more():
                return None
        self._at = token.end()
        return token

    def _take(self, token: re.Match[bytes]) -> Iterator[Found]:
        markup, tag = token["markup"], token["name"] or b""
        name = tag.rpartition(b":")[2].lower().decode(errors="replace")
        if markup.startswith(b"<!ENTITY"):
            raise NotLoadable(self._origin, "declares XML entities, which are never expanded")
        if declared := _DECLARED.match(markup):
            self._decoder.declare(declared[1].decode())
        if name in xmlrecords.PARTS and self._open and not token["end"]:
            self._at = token.start()
            yield self._record(len(token[0]))
            return
        self._keep(token)
        if token["end"]:
            yield from self._close(tag)
        elif tag:
            self.root = self.root or name
            if len(self._open) >= limits.XML_DEPTH:
                what = f"is XML nested deeper than the limit of {limits.XML_DEPTH}"
                raise NotLoadable(self._origin, what)
            self._open.append(Node(tag, name, markup[:2000], found_before=self._count))
            if markup.endswith(b"/>"):
                yield from self._close(tag)

    def _keep(self, token: re.Match[bytes]) -> None:
        text = token["text"] + (token["data"] or b"").replace(b"&", b"&amp;")
        if self._open and text.strip():
            node = self._open[-1]
            packed = node.name in _MAY_BE_PACKED and not self._is_packed
            node.content += text[: (limits.RECORD_BYTES if packed else _KEPT) - len(node.content)]
        if record := self._innermost_record():
            record.source += token[0][: _KEPT - len(record.source)]

    def _innermost_record(self) -> Node | None:
        return next((node for node in reversed(self._open) if node.name in _RECORD), None)

    def _record(self, first_tag: int) -> Found:
        """Take all up to the end of the innermost open element, whose fields begin here.

        The first tag, of this length, is always taken, so that reading moves on.
        """
        node = self._open[-1]
        boundary = _boundary(node.tag)
        opening = b"<%s>%s" % (node.tag, node.source)
        start = b""
        while not (match := _first(boundary, self._buffer, self._at + first_tag)):
            if len(self._buffer) - self._at > limits.RECORD_BYTES:
                start = start or self._buffer[self._at :][:1000]
                self._at, first_tag = len(self._buffer) - 1000, 0
            if not self._more():
                self.complete = False
                rest, self._at = self._buffer, len(self._buffer)
                return too_large(start) if start else breaks_off(opening + rest)
        fields, self._at = self._buffer[self._at : match.start()], match.start()
        closed = match["end"] and match["name"] == node.tag
        if closed:
            self._at = match.end()
        if closed or node.name in _RECORD:
            self._open.pop()
        if start or len(fields) > limits.RECORD_BYTES:
            return too_large(start or fields)
        if not closed:
            return Unusable("the start or end tag of the record is missing", opening + fields)
        return xmlrecords.record(opening + fields + match[0], self._decoder)

    def _close(self, tag: bytes) -> Iterator[Found]:
        while any(node.tag == tag for node in self._open):
            node = self._open.pop()
            yield from self._closed(node)
            if node.tag == tag:
                return

    def _closed(self, node: Node) -> Iterator[Found]:
        if node.name in ("recordposition", "recordidentifier") and self._fault:
            self._fault += f", {node.name.removeprefix('record')} {node.text[:100]}"
        if self._open and len(self._open[-1].children) < 20:
            self._open[-1].children[node.name] = node.text[:1000]
        if node.name == "header":
            identifier = node.children.get("identifier", "")
            deleted = node.attribute("status") == "deleted" and bool(identifier)
            if self._innermost_record():
                self._alias, self._deleted = identifier, deleted
            if deleted:
                yield Deletion(identifier)
        elif node.name == "diagnostic" and self._innermost_record():
            self._fault = diagnostic(node)
        elif node.name in _NOTED and len(self.notes[node.name]) < 100:
            self.notes[node.name].append(node)
        elif node.name in _MAY_BE_PACKED and node.content and self._count == node.found_before:
            yield from self._packed(node)
        elif node.name in _RECORD:
            if self._fault:
                yield Withheld(f"the server withheld a record: {self._fault}", b"")
            elif self._count == node.found_before:
                name = f"record {self._alias}" if self._alias else "record"
                yield Unusable(f"the {name} has no MARC fields", node.opening + node.source)
            self._alias, self._fault, self._deleted = "", "", False

    def _packed(self, node: Node) -> Iterator[Found]:
        """SRU may send a record as an escaped string."""
        if not self._is_packed:
            text = unescaped(node.content.decode(errors="surrogateescape"))
            inner = Document([text.encode(errors="surrogateescape")], self._decoder, self._origin)
            inner._is_packed = True
            yield from inner
            self._fault = "; ".join(inner.faults())


@lru_cache(maxsize=16)
def _boundary(tag: bytes) -> re.Pattern[bytes]:
    names = re.escape(tag) + rb"|(?:[\w.-]+:)?record"
    hidden = rb"!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)"
    return re.compile(
        rb"<(?:(?P<end>/)?(?P<name>%s)(?:\s[^<>]*)?>|%s)" % (names, hidden), re.DOTALL
    )


def _first(boundary: re.Pattern[bytes], data: bytes, start: int) -> re.Match[bytes] | None:
    return next((match for match in boundary.finditer(data, start) if match["name"]), None)
