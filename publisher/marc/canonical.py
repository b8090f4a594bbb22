"""Checks and normalises raw records, so that the text is the same from any syntax or encoding."""

import re
from collections.abc import Iterable, Iterator

from publisher.marc import leaders, limits, stored
from publisher.marc.charsets import characters
from publisher.marc.charsets.converted import Mender
from publisher.marc.flavours import Foreign, detect_flavour
from publisher.marc.incoming import Incoming, Reading, Rejected, Repair, Withdrawn
from publisher.marc.raw_record import (
    NO_CODE,
    ODD_CODES,
    TOO_MANY_PARTS,
    BadRecord,
    Deletion,
    RawItem,
    RawRecord,
    Unusable,
)
from publisher.marc.stored import FIELD, INDICATOR_COUNT, SUBFIELD

# A field that is neither a plain control field nor two usual indicators and a subfield.
_ODD_FIELD = re.compile(r"\x1e(?!(?!00)...[ 0-9a-z|][ 0-9a-z|]\x1f|00\d[^\x1e\x1f]*+(?!\x1f))")
# A subfield with no valid code, or a $1, which may hold the indicators of an embedded field.
_ODD_SUBFIELD = re.compile(r"\x1f(?![02-9a-zA-Z])")
_BAD_CODE = re.compile(r"\x1f(?![0-9a-zA-Z])(?P<code>[^\x1f]?)")
_EMBEDDED_INDICATORS = re.compile(r"(?<=\x1f1(?!00)\d{3})[\d#| ]{2}")


def check_all(items: Iterable[RawItem], origin: str) -> Iterator[Reading]:
    """Number the items of a file or a server from 1, and yield each one checked."""
    mender = Mender()
    for position, item in enumerate(items, 1):
        yield _check(item, origin, position, mender)


def _check(item: RawItem, origin: str, position: int, mender: Mender) -> Reading:
    """Return a raw item as a record to load, a deletion or a rejection."""
    if isinstance(item, Unusable):
        return Rejected(
            origin, position, item.reason, item.content, number=item.number, tag=item.tag
        )
    if isinstance(item, Deletion):
        return Withdrawn(origin, position, oai_identifier=item.oai_identifier)
    return _check_record(item, origin, position, mender)


def _check_record(
    record: RawRecord, origin: str, position: int, mender: Mender
) -> Incoming | Rejected:
    repairs = list(record.repairs)
    fields = record.fields
    try:
        if fields.count(FIELD) + fields.count(SUBFIELD) > limits.RECORD_PARTS:
            raise BadRecord(TOO_MANY_PARTS)
        fields = characters.clean(fields, repairs)
        fields = mender.mend(fields, repairs)
        fields = _mend_structure(fields, repairs)
        fields = characters.compose(fields)
    except BadRecord as error:
        start = fields[: limits.QUOTED_BYTES].encode(errors="replace")
        return Rejected(origin, position, str(error), start)

    leader = leaders.restore(record.leader, repairs)
    if not fields:
        return Rejected(origin, position, "the record has no fields", leader)
    flavour = detect_flavour(leader, fields)
    if isinstance(flavour, Foreign):
        number = stored.number_of(fields)
        return Rejected(origin, position, flavour.reason, leader + fields, number=number)
    leader = leaders.normalise(leader, flavour, fields, repairs)
    return Incoming(
        origin=origin,
        position=position,
        flavour=flavour,
        text=leader + fields,
        repairs=_printable_once_each(repairs),
        oai_identifier=record.oai_identifier,
    )


def _printable_once_each(repairs: list[Repair]) -> tuple[Repair, ...]:
    """Remove repeated repairs, and from each detail the control characters that it quotes."""
    printable = []
    for repair in dict.fromkeys(repairs):
        detail = "".join(char for char in repair.detail if char.isprintable())
        printable.append(repair._replace(detail=detail))
    return tuple(printable)


def _mend_structure(fields: str, repairs: list[Repair]) -> str:
    """Return the fields with their indicators and subfield codes in order."""
    if _ODD_FIELD.search(fields):
        fields = "".join(FIELD + _mend_field(field, repairs) for field in fields.split(FIELD)[1:])
    if _ODD_SUBFIELD.search(fields):
        fields = FIELD.join(_mend_subfields(field, repairs) for field in fields.split(FIELD))
    return fields


def _mend_field(field: str, repairs: list[Repair]) -> str:
    """Give a control field no subfields, and a data field only two indicators before them."""
    tag = stored.tag_of(field)
    head, *subfields = stored.content_of(field).split(SUBFIELD)
    if stored.is_control_tag(tag):
        if not subfields:
            return field
        repairs.append(Repair("subfields in a control field joined", tag))
        values = [head.strip(" #")] + [subfield[1:] for subfield in subfields]
        return tag + " ".join(value for value in values if value)

    indicators, text = head[:INDICATOR_COUNT], head[INDICATOR_COUNT:]
    if text.strip():
        if not re.fullmatch(r"[ 0-9#|]{2}", indicators):
            indicators, text = "  ", head
        repairs.append(Repair("text outside any subfield kept as $a", tag, text[:80]))
        subfields.insert(0, "a" + text)
    elif not re.fullmatch(r"[ -~]{2}", head):
        repairs.append(Repair("malformed indicators mended", tag, repr(head[:20])))
        indicators = re.sub(r"[^ -~]", " ", indicators).ljust(INDICATOR_COUNT)
    return SUBFIELD.join([tag + indicators.replace("#", " "), *subfields])


def _mend_subfields(field: str, repairs: list[Repair]) -> str:
    """Give each subfield a code, and embedded fields real blanks for indicators."""
    tag = stored.tag_of(field)

    def mend_code(match: re.Match[str]) -> str:
        code = match["code"]
        if not code:
            repairs.append(Repair("subfield without code or value dropped", tag))
            return ""
        repairs.append(Repair("invalid subfield code", tag, repr(code)))
        return match[0] if code in ODD_CODES else SUBFIELD + NO_CODE + code

    field = _BAD_CODE.sub(mend_code, field)
    return _EMBEDDED_INDICATORS.sub(lambda match: match[0].replace("#", " "), field)
