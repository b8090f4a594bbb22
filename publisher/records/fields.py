"""Quick access to the fields and subfields of a record."""

from collections import defaultdict
from collections.abc import Container

from pymarc import Field, Record

from publisher.marc.incoming import Repair
from publisher.records.text import clean


class Fields:
    """A record indexed by tag, with the faults met while reading it."""

    def __init__(self, record: Record) -> None:
        self.leader = str(record.leader)
        self.repairs: list[Repair] = []
        self.by_tag: defaultdict[str, list[Field]] = defaultdict(list)
        self.blocks: defaultdict[str, list[Field]] = defaultdict(list)
        for field in record.fields:
            self.by_tag[field.tag].append(field)
            self.blocks[field.tag[0]].append(field)

    def __getitem__(self, tag: str) -> list[Field]:
        return self.by_tag.get(tag) or []

    def __contains__(self, tag: str) -> bool:
        return tag in self.by_tag

    def control(self, tag: str) -> str:
        found = self.by_tag.get(tag)
        return clean(found[0].data or "") if found else ""

    def values(self, tag: str, codes: Container[str]) -> list[str]:
        found = self.by_tag.get(tag)
        if not found:
            return []
        return [t for f in found for code, v in f.subfields if code in codes and (t := clean(v))]

    def coded(self, tag: str) -> str:
        """A fixed-length $a, with its blanks in place."""
        found = self.by_tag.get(tag)
        return (found[0].get("a") or "") if found else ""

    def warn(self, kind: str, tag: str, detail: str = "") -> None:
        self.repairs.append(Repair(kind, tag, detail))


def values(field: Field, codes: Container[str]) -> list[str]:
    return [text for code, value in field.subfields if code in codes and (text := clean(value))]


def first(field: Field, wanted: str) -> str:
    for code, value in field.subfields:
        if code == wanted and (text := clean(value)):
            return text
    return ""
