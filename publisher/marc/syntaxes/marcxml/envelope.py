"""The XML around records, where OAI-PMH and SRU give identifiers, deletions, errors and paging."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from publisher.marc import limits
from publisher.marc.raw_record import Deletion, NotLoadable, RawItem, RawRecord, Unusable, Withheld

if TYPE_CHECKING:
    from publisher.marc.syntaxes.marcxml.document import Document

RECORD_NAMES = ("record", "notice")
"""The elements that hold the fields of a record, or that wrap one in OAI-PMH and SRU."""

_MAY_BE_PACKED = ("recorddata", "metadata")
"""The elements that may hold a record as an escaped string."""
_NOTE_NAMES = frozenset(
    {"responsedate", "resumptiontoken", "error", "granularity", "metadataformat", "listrecords"}
    | {"numberofrecords", "nextrecordposition", "deletedrecord"}
)
_NO_FAULT = "info:srw/diagnostic/1/0"
"""The diagnostic with which the Sudoc says that all went well."""
_MAX_TEXT_BYTES = 1 << 16
MAX_START_TAG_BYTES = 2000
_MAX_CHILDREN = 20


@dataclass
class Node:
    """An element of the envelope, or a record's element until its first field is met."""

    tag: bytes
    """As it was written, such as b"zs:recordData"."""
    attributes: dict[str, str]
    start_tag: bytes
    items_before: int
    """How many items the document had given when this element started."""
    content: bytearray = field(default_factory=bytearray)
    """The text directly within it."""
    source: bytearray = field(default_factory=bytearray)
    """For a record, the bytes after its start tag as they came, for the rejects file."""
    children: dict[str, str] = field(default_factory=dict)
    """The text of each child, by its name."""

    def __post_init__(self) -> None:
        self.name = local_name(self.tag)

    @property
    def text(self) -> str:
        """Return the text directly within the element, without the spaces around it."""
        return self.content.decode(errors="replace").strip()


def local_name(tag: bytes) -> str:
    """Return the name by which an element is recognised: "recorddata" for zs:recordData."""
    _, _, name = tag.rpartition(b":")
    return name.lower().decode(errors="replace")


class Envelope:
    """Follows the elements outside the fields of records, as the parser or scanner meets them."""

    def __init__(self, origin: str, unpack: "Callable[[bytes], Document] | None") -> None:
        self.root = ""
        """The local name of the document's first element."""
        self.notes: dict[str, list[Node]] = defaultdict(list)
        """The elements in which OAI-PMH and SRU speak of the whole response, by local name."""
        self.breaks_off = False
        self.open_nodes: list[Node] = []
        self._origin = origin
        self._unpack = unpack
        self._item_count = 0
        # What the wrapper of the current record has said about it.
        self._oai_identifier = ""
        self._is_deleted = False
        self._diagnostic = ""

    def note(self, name: str) -> str:
        """Return the text of the first note with this name, or "" if there is none."""
        return self.notes[name][0].text if self.notes[name] else ""

    def faults(self) -> list[str]:
        """Return the OAI-PMH errors and SRU diagnostics that concern the whole response."""
        faults = []
        for error in self.notes["error"]:
            faults.append(f"{error.attributes.get('code', '')} {error.text[:200]}".strip())
        return faults + [_describe_diagnostic(node) for node in self.notes["diagnostic"]]

    def start(self, tag: bytes, attributes: dict[str, str], start_tag: bytes) -> None:
        """Open an element."""
        if len(self.open_nodes) >= limits.XML_DEPTH:
            what = f"is XML nested deeper than the limit of {limits.XML_DEPTH}"
            raise NotLoadable(self._origin, what)
        node = Node(
            tag=tag,
            attributes=attributes,
            start_tag=start_tag[:MAX_START_TAG_BYTES],
            items_before=self._item_count,
        )
        self.root = self.root or node.name
        self.open_nodes.append(node)

    def add_text(self, text: bytes) -> None:
        """Add unescaped text to the innermost open element, as much as there is room for."""
        if self.open_nodes and text.strip():
            node = self.open_nodes[-1]
            may_be_packed = self._unpack is not None and node.name in _MAY_BE_PACKED
            limit = limits.RECORD_BYTES if may_be_packed else _MAX_TEXT_BYTES
            node.content += text[: limit - len(node.content)]

    def add_source(self, source: bytes) -> None:
        """Keep bytes as they came for the innermost open record, in case it is rejected."""
        record = self._innermost_record()
        if record:
            record.source += source[: _MAX_TEXT_BYTES - len(record.source)]

    def end(self, tag: bytes) -> Iterator[RawItem]:
        """Close an element and any left open within it, and yield what they amount to."""
        while any(node.tag == tag for node in self.open_nodes):
            node = self.open_nodes.pop()
            for item in self._close(node):
                yield from self.deliver(item)
            if node.tag == tag:
                return

    def deliver(self, item: RawItem) -> Iterator[RawItem]:
        """Yield an item. A record gets its OAI identifier, or is dropped if it is deleted."""
        self._item_count += 1
        if not isinstance(item, RawRecord):
            yield item
        elif not self._is_deleted:
            yield item._replace(oai_identifier=self._oai_identifier)

    def _innermost_record(self) -> Node | None:
        for node in reversed(self.open_nodes):
            if node.name in RECORD_NAMES:
                return node
        return None

    def _close(self, node: Node) -> Iterator[RawItem]:
        if node.name in ("recordposition", "recordidentifier") and self._diagnostic:
            self._diagnostic += f", {node.name.removeprefix('record')} {node.text[:100]}"
        if self.open_nodes and len(self.open_nodes[-1].children) < _MAX_CHILDREN:
            siblings = self.open_nodes[-1].children
            # Of several diagnostics in one element, "all went well" must not hide another.
            if not (node.name in siblings and node.text == _NO_FAULT):
                # Cut short, the identifier of one record could be taken for that of another.
                siblings[node.name] = node.text if node.name == "identifier" else node.text[:1000]

        if node.name == "header":
            yield from self._close_header(node)
        elif _is_diagnostic(node):
            self._close_diagnostic(node)
        elif node.name in _NOTE_NAMES:
            self._add_note(node.name, node)
        elif node.name in _MAY_BE_PACKED:
            yield from self._close_packed(node)
        elif node.name in RECORD_NAMES:
            yield from self._close_wrapper(node)

    def _add_note(self, name: str, node: Node) -> None:
        if len(self.notes[name]) < limits.SERVER_NOTES:
            self.notes[name].append(node)

    def _close_diagnostic(self, node: Node) -> None:
        """Keep a diagnostic for the record in whose place it stands, or else for the response."""
        if node.children.get("uri") == _NO_FAULT:
            return
        if self._innermost_record():
            self._diagnostic = _describe_diagnostic(node)
        else:
            self._add_note("diagnostic", node)

    def _close_header(self, header: Node) -> Iterator[Deletion]:
        """Take the identifier from an OAI-PMH header, and yield the deletion that it may tell."""
        identifier = header.children.get("identifier", "")
        is_deleted = header.attributes.get("status") == "deleted" and bool(identifier)
        if self._innermost_record():
            self._oai_identifier = identifier
            self._is_deleted = is_deleted
        if is_deleted:
            yield Deletion(identifier)

    def _close_packed(self, node: Node) -> Iterator[RawItem]:
        """Yield the record that an element holds as an escaped string, if it held no other."""
        if self._unpack and node.content and self._item_count == node.items_before:
            document = self._unpack(bytes(node.content))
            yield from document
            self._diagnostic = "; ".join(document.envelope.faults())

    def _close_wrapper(self, node: Node) -> Iterator[Unusable]:
        """Close a record element with no fields of its own, and reject it if it gave nothing."""
        if self._diagnostic:
            yield Withheld(f"the server withheld a record: {self._diagnostic}", b"")
        elif self._item_count == node.items_before:
            name = f"record {self._oai_identifier}" if self._oai_identifier else "record"
            yield Unusable(f"the {name} has no MARC fields", node.start_tag + node.source)
        self._oai_identifier = ""
        self._is_deleted = False
        self._diagnostic = ""


def _is_diagnostic(node: Node) -> bool:
    """Tell an SRU diagnostic. The Sudoc puts its parts straight in the list of diagnostics."""
    return node.name == "diagnostic" or (node.name == "diagnostics" and "uri" in node.children)


def _describe_diagnostic(node: Node) -> str:
    """Return an SRU diagnostic as one short line."""
    parts = [node.children.get(name) for name in ("message", "details", "uri")]
    description = ", ".join(part for part in parts if part) or node.text
    return " ".join(description.split())[:300]
