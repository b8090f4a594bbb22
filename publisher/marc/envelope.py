"""The XML around records, where OAI-PMH and SRU say their part."""

import re
from dataclasses import dataclass, field

_ATTRIBUTE = re.compile(r"""([\w:-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_REFERENCE = re.compile(r"&(?:(lt|gt|amp|quot|apos)|#0*(\d{1,6})|#x0*([0-9A-Fa-f]{1,5}));")
_PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


@dataclass
class Node:
    """An element outside any record."""

    tag: bytes
    name: str
    opening: bytes
    content: bytearray = field(default_factory=bytearray)
    source: bytearray = field(default_factory=bytearray)
    """For a record, what came before its first field."""
    children: dict[str, str] = field(default_factory=dict)
    found_before: int = 0

    @property
    def text(self) -> str:
        return unescaped(self.content.decode(errors="replace")).strip()

    def attribute(self, name: str) -> str:
        pairs = _ATTRIBUTE.findall(self.opening.decode(errors="replace"))
        return next((unescaped(value) for key, _, value in pairs if key == name), "")


def unescaped(text: str) -> str:
    def character(match: re.Match[str]) -> str:
        name, decimal, hexadecimal = match.groups()
        if name:
            return _PREDEFINED[name]
        point = int(decimal) if decimal else int(hexadecimal, 16)
        return "\ufffd" if 0xD800 <= point <= 0xDFFF else chr(point)

    return _REFERENCE.sub(character, text)


def diagnostic(node: Node) -> str:
    parts = (node.children.get(name) for name in ("message", "details", "uri"))
    return " ".join((", ".join(filter(None, parts)) or node.text).split())[:300]
