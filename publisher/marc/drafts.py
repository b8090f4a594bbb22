"""What the reader of each syntax finds, before it is numbered and made canonical."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from publisher.errors import InputError
from publisher.marc import limits
from publisher.marc.incoming import Repair
from publisher.marc.stored import FIELD, SUBFIELD

TAG = re.compile(r"[0-9A-Za-z]{3}")
ODD_CODES = "?@%&*+=!"
"""Not allowed as subfield codes, but some systems use them."""
NO_CODE = "?"
"""Stands for a subfield code that is missing or cannot be one."""
TOO_MANY_PARTS = (
    f"the record has more fields and subfields than the limit of {limits.RECORD_PARTS:,}"
)


class Draft(NamedTuple):
    leader: str
    fields: str
    """As in the stored form, but not yet checked."""
    repairs: tuple[Repair, ...] = ()
    alias: str = ""


class Unusable(NamedTuple):
    reason: str
    content: bytes
    number: str = ""
    tag: str = ""


class Withheld(Unusable):
    """The diagnostic that an SRU server sends in place of a record."""

    __slots__ = ()


class Deletion(NamedTuple):
    alias: str


Found = Draft | Unusable | Deletion


class BadRecord(Exception):
    """This record cannot be read with certainty; the next may be."""

    def __init__(self, reason: str, tag: str = "") -> None:
        super().__init__(reason)
        self.tag = tag

    def unusable(self, content: bytes, number: str = "") -> Unusable:
        return Unusable(str(self), content, number, self.tag)


class NotLoadable(InputError):
    """A whole file is of no use, which fails a load only if the user named that file."""

    def __init__(self, origin: str, what: str) -> None:
        super().__init__(f"{origin} {what}.")
        self.origin = origin
        self.reason = f"the file {what}"


def too_large(start: bytes) -> Unusable:
    megabytes = limits.RECORD_BYTES // limits.MEGABYTE
    return Unusable(f"the record is larger than the limit of {megabytes} MB", start[:1000])


def breaks_off(content: bytes = b"") -> Unusable:
    return Unusable("the file breaks off here, so records may be missing", content)


def warned(found: Iterable[Found], faults: Iterable[str]) -> Iterator[Found]:
    """Attach to the last record what a server said went wrong; `faults` is read at the end."""
    last: Found | None = None
    for item in found:
        if last is not None:
            yield last
        last = item
    repairs = tuple(Repair("the server reported a fault", detail=fault) for fault in faults)
    if isinstance(last, Draft):
        yield last._replace(repairs=last.repairs + repairs)
    elif last is not None:
        yield last
        yield from (Unusable(f"{repair.kind}: {repair.detail}", b"") for repair in repairs)


class Builder:
    """Gathers a draft from a syntax that spells out each tag, indicator and code."""

    def __init__(self, repairs: Iterable[Repair] = ()) -> None:
        self.leader = ""
        self.fields: list[str] = []
        self.repairs = list(repairs)

    def control(self, tag: str, data: str) -> None:
        if tag in ("LDR", "000") and not self.leader and len(data) <= 24:
            self.set_leader(data)
        elif (tag := self._tag(tag)).startswith("00") and tag.isdigit():
            self.fields.append(tag + _inert(data))
        else:
            self.data(tag, " ", " ", [("a", data)])

    def data(self, tag: str, first: str, second: str, subfields: Iterable[tuple[str, str]]) -> None:
        tag = self._tag(tag)
        parts = [tag, self._indicator(first, tag), self._indicator(second, tag)]
        for code, value in subfields:
            if len(code) != 1:
                code = code.strip() if len(code.strip()) == 1 else NO_CODE
            parts.append(SUBFIELD + _inert(code + value))
        self.fields.append("".join(parts))

    def set_leader(self, leader: str) -> None:
        if self.leader:
            raise BadRecord("the record has two leaders")
        self.leader = leader

    def draft(self) -> Draft:
        return Draft(self.leader, FIELD.join(["", *self.fields]), tuple(self.repairs))

    def _tag(self, tag: str) -> str:
        if TAG.fullmatch(tag):
            return tag
        if re.fullmatch(r"[0-9]{1,3}", tag.strip()):
            self.repairs.append(Repair("malformed tag mended", tag.strip().zfill(3), repr(tag)))
            return tag.strip().zfill(3)
        raise BadRecord(f"a field has the tag {tag[:20]!r}, which is not three letters or digits")

    def _indicator(self, indicator: str, tag: str) -> str:
        indicator = indicator.strip() or " "
        if len(indicator) == 1 and " " <= indicator <= "~":
            return indicator
        self.repairs.append(Repair("malformed indicators mended", tag, repr(indicator[:20])))
        return " "


def _inert(value: str) -> str:
    """Keep a value from posing as structure; the NUL is later dropped and reported."""
    return value.replace(FIELD, "\0").replace(SUBFIELD, "\0")
