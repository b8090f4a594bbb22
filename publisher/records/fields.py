"""Quick access to the fields and subfields of a record.

A record is asked some fifty questions, so these use plain loops, which cost the least.
"""

from collections import defaultdict
from collections.abc import Container, Iterable
from typing import Self

from pymarc import Field, Record

from publisher.marc.incoming import Repair
from publisher.records.text import clean


class Fields(dict[str, list[Field]]):
    """A record's fields by tag, with the faults met while reading them."""

    def __init__(self, leader: object, fields: Iterable[Field]) -> None:
        self.leader = str(leader)
        self.repairs: list[Repair] = []
        self.blocks: defaultdict[str, list[Field]] = defaultdict(list)
        blocks, tagged = self.blocks, self.setdefault
        for field in fields:
            tag = field.tag
            tagged(tag, []).append(field)
            blocks[tag[0]].append(field)

    @classmethod
    def of(cls, record: Record) -> Self:
        return cls(record.leader, record.fields)

    def __missing__(self, tag: str) -> list[Field]:
        return []

    def control(self, tag: str) -> str:
        return clean(self[tag][0].data or "") if tag in self else ""

    def texts(self, tag: str, codes: Container[str]) -> list[str]:
        found = []
        for field in self.get(tag, ()):
            for code, value in field.subfields:
                if code in codes and (text := clean(value)):
                    found.append(text)
        return found

    def first(self, tag: str, code: str) -> str:
        for field in self.get(tag, ()):
            if text := first(field, code):
                return text
        return ""

    def coded(self, tag: str) -> str:
        """A fixed-length $a, with its blanks in place."""
        return (self[tag][0].get("a") or "") if tag in self else ""

    def warn(self, kind: str, tag: str, detail: str = "") -> None:
        self.repairs.append(Repair(kind, tag, detail))


def values(field: Field, codes: Container[str]) -> list[str]:
    found = []
    for code, value in field.subfields:
        if code in codes and (text := clean(value)):
            found.append(text)
    return found


def first(field: Field, wanted: str) -> str:
    for code, value in field.subfields:
        if code == wanted and (text := clean(value)):
            return text
    return ""
