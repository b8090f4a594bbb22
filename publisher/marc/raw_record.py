"""What the reader of each syntax yields, before it is numbered and made canonical."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pymarc import Subfield

from publisher.errors import InputError
from publisher.marc import limits
from publisher.marc.incoming import Repair
from publisher.marc.stored import FIELD, LEADER_LENGTH, SUBFIELD, TAG_LENGTH, is_control_tag

ODD_CODES = "?@%&*+=!"
"""Not allowed as subfield codes, but some systems use them."""
NO_CODE = "?"
"""Stands for a subfield code that is missing or cannot be one."""
BREAKS_OFF = "the file breaks off here, so records may be missing"
TOO_MANY_PARTS = (
    f"the record has more fields and subfields than the limit of {limits.RECORD_PARTS:,}"
)

_TAG = re.compile(r"[0-9A-Za-z]{3}")
_LEADER_TAGS = ("LDR", "000")


class RawRecord(NamedTuple):
    """A record as its syntax gave it: decoded, but not yet checked or normalised."""

    leader: str
    fields: str
    """All the fields, laid out as in the stored form."""
    repairs: tuple[Repair, ...] = ()
    oai_identifier: str = ""


class Unusable(NamedTuple):
    """Bytes that stand where a record should, and cannot be read as one."""

    reason: str
    content: bytes
    number: str = ""
    """The 001, if it could be made out."""
    tag: str = ""
    """The field at fault, if it is known."""


class Withheld(Unusable):
    """The diagnostic that an SRU server sends in place of a record."""

    __slots__ = ()


class Deletion(NamedTuple):
    """An OAI-PMH header that says a record is deleted."""

    oai_identifier: str


RawItem = RawRecord | Unusable | Deletion


class BadRecord(Exception):
    """This record cannot be read with certainty; the next may be."""

    def __init__(self, reason: str, tag: str = "") -> None:
        super().__init__(reason)
        self.tag = tag

    def unusable(self, content: bytes, number: str = "") -> Unusable:
        """Return the item that stands for the record, whose bytes are `content`."""
        return Unusable(str(self), content, number=number, tag=self.tag)


class NotLoadable(InputError):
    """A whole file is of no use, which fails a load only if the user named that file."""

    def __init__(self, origin: str, what: str) -> None:
        super().__init__(f"{origin} {what}.")
        self.origin = origin
        self.reason = f"the file {what}"


def too_large(start: bytes) -> Unusable:
    """Return the item that stands for a record past the size limit, given its first bytes."""
    megabytes = limits.RECORD_BYTES // limits.MEGABYTE
    reason = f"the record is larger than the limit of {megabytes} MB"
    return Unusable(reason, start[: limits.QUOTED_BYTES])


def breaks_off(content: bytes = b"") -> Unusable:
    """Return the item that stands for whatever is missing from a truncated file."""
    return Unusable(BREAKS_OFF, content)


def with_server_faults(items: Iterable[RawItem], faults: Iterable[str]) -> Iterator[RawItem]:
    """Yield the items, with what a server said went wrong as warnings on the last one.

    If the last item is not a record, each fault follows it as a rejection. `faults` is read only
    after the items, so it may grow while they are read.
    """
    last: RawItem | None = None
    for item in items:
        if last is not None:
            yield last
        last = item
    repairs = tuple(Repair("the server reported a fault", detail=fault) for fault in faults)
    if isinstance(last, RawRecord):
        yield last._replace(repairs=last.repairs + repairs)
    elif last is not None:
        yield last
        for repair in repairs:
            yield Unusable(f"{repair.kind}: {repair.detail}", b"")


class RecordBuilder:
    """Gathers a raw record from a syntax that spells out each tag, indicator and code."""

    def __init__(self, repairs: Iterable[Repair] = ()) -> None:
        self.leader = ""
        self.fields: list[str] = []
        self.repairs = list(repairs)

    def set_leader(self, leader: str) -> None:
        """Set the leader. A second one shows that two records have run together."""
        if self.leader:
            raise BadRecord("the record has two leaders")
        self.leader = leader

    def add_control_field(self, tag: str, data: str) -> None:
        """Add a field that has no subfields. Under the tag of a data field, `data` becomes $a."""
        if tag in _LEADER_TAGS and not self.leader and len(data) <= LEADER_LENGTH:
            self.set_leader(data)
            return
        tag = self._mend_tag(tag)
        if is_control_tag(tag):
            self.fields.append(tag + _without_separators(data))
        else:
            self.add_data_field(tag, (" ", " "), [Subfield("a", data)])

    def add_data_field(
        self, tag: str, indicators: Iterable[str], subfields: Iterable[Subfield]
    ) -> None:
        """Add a field with its two indicators and its subfields."""
        tag = self._mend_tag(tag)
        parts = [tag]
        for indicator in indicators:
            parts.append(self._mend_indicator(indicator, tag))
        for code, value in subfields:
            if len(code) != 1:
                code = code.strip() if len(code.strip()) == 1 else NO_CODE
            parts.append(SUBFIELD + _without_separators(code + value))
        self.fields.append("".join(parts))

    def build(self) -> RawRecord:
        """Return the record that was gathered."""
        fields = "".join(FIELD + field for field in self.fields)
        return RawRecord(self.leader, fields, tuple(self.repairs))

    def _mend_tag(self, tag: str) -> str:
        """Return the tag, with any leading zeros that it lost: "1" is 001."""
        if _TAG.fullmatch(tag):
            return tag
        if not re.fullmatch(r"[0-9]{1,3}", tag.strip()):
            raise BadRecord(
                f"a field has the tag {tag[:20]!r}, which is not three letters or digits"
            )
        mended = tag.strip().zfill(TAG_LENGTH)
        self.repairs.append(Repair("malformed tag mended", mended, repr(tag)))
        return mended

    def _mend_indicator(self, indicator: str, tag: str) -> str:
        """Return the indicator if it is one printable ASCII character, and otherwise a blank."""
        indicator = indicator.strip() or " "
        if len(indicator) == 1 and " " <= indicator <= "~":
            return indicator
        self.repairs.append(Repair("malformed indicators mended", tag, repr(indicator[:20])))
        return " "


def _without_separators(value: str) -> str:
    """Replace separators in a value by NUL, which is later dropped and reported.

    A value could otherwise pose as further fields or subfields.
    """
    return value.replace(FIELD, "\0").replace(SUBFIELD, "\0")
