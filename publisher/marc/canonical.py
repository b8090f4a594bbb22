"""Turns what a reader found into a reading: the same text whatever the syntax or encoding."""

import re
from collections.abc import Iterable, Iterator
from itertools import count, repeat

from publisher.marc import characters, leaders, limits
from publisher.marc.drafts import NO_CODE, ODD_CODES, TOO_MANY_PARTS, Deletion, Found, Unusable
from publisher.marc.flavours import Foreign, flavour
from publisher.marc.incoming import Incoming, Reading, Rejected, Repair, Withdrawn
from publisher.marc.stored import FIELD, SUBFIELD

_ODD_FIELD = re.compile(r"\x1e(?!(?!00)...[ 0-9a-z|][ 0-9a-z|]\x1f|00\d[^\x1e\x1f]*+(?!\x1f))")
_ODD_SUBFIELD = re.compile(r"\x1f(?![02-9a-zA-Z])")
_BAD_CODE = re.compile(r"\x1f(?![0-9a-zA-Z])([^\x1f]?)")
_EMBEDDED = re.compile(r"(?<=\x1f1(?!00)\d{3})[\d#| ]{2}")
_NUMBER = re.compile(r"\x1e001([^\x1e]*)")


def readings(found: Iterable[Found], origin: str) -> Iterator[Reading]:
    return map(_reading, found, repeat(origin), count(1))


def _reading(found: Found, origin: str, position: int) -> Reading:
    if isinstance(found, Unusable):
        return Rejected(origin, position, *found)
    if isinstance(found, Deletion):
        return Withdrawn(origin, position, found.alias)

    leader, fields, earlier, alias = found
    if len(fields) > limits.RECORD_PARTS and _parts(fields) > limits.RECORD_PARTS:
        return Rejected(origin, position, TOO_MANY_PARTS, fields[:1000].encode(errors="replace"))
    repairs = list(earlier)
    if others := characters.beyond_ascii(fields):
        fields = characters.cleaned(fields, others, repairs)
    if _ODD_FIELD.search(fields):
        fields = "".join(FIELD + _field(field, repairs) for field in fields.split(FIELD)[1:])
    if _ODD_SUBFIELD.search(fields):
        fields = FIELD.join(_subfields(field, repairs) for field in fields.split(FIELD))
    if others:
        if len(others) > limits.ACCENTS and characters.piles_up_accents(fields):
            reason = f"a letter has more accents than the limit of {limits.ACCENTS:,}"
            return Rejected(origin, position, reason, fields[:1000].encode(errors="replace"))
        fields = characters.composed(fields)

    leader = leaders.restored(leader, repairs)
    if not fields:
        return Rejected(origin, position, "the record has no fields", leader)
    kind = flavour(leader, fields)
    if isinstance(kind, Foreign):
        number = match[1].strip() if (match := _NUMBER.search(fields)) else ""
        return Rejected(origin, position, kind.reason, leader + fields, number)
    text = leaders.canonical(leader, kind, fields, repairs) + fields
    return Incoming(origin, position, kind, text, _tidied(repairs) if repairs else (), alias)


def _tidied(repairs: list[Repair]) -> tuple[Repair, ...]:
    """Each once, and fit to print: a detail may quote the very characters that were dropped."""
    return tuple(
        repair._replace(detail="".join(filter(str.isprintable, repair.detail)))
        for repair in dict.fromkeys(repairs)
    )


def _parts(fields: str) -> int:
    return fields.count(FIELD) + fields.count(SUBFIELD)


def _field(field: str, repairs: list[Repair]) -> str:
    """Give a data field two indicators and nothing else before its subfields."""
    tag = field[:3]
    head, *subfields = field[3:].split(SUBFIELD)
    if tag.startswith("00") and tag.isdigit():
        if not subfields:
            return field
        repairs.append(Repair("subfields in a control field joined", tag))
        values = [head.strip(" #"), *(subfield[1:] for subfield in subfields)]
        return tag + " ".join(filter(None, values))

    indicators, text = head[:2], head[2:]
    if text.strip():
        if not re.fullmatch(r"[ 0-9#|]{2}", indicators):
            indicators, text = "  ", head
        repairs.append(Repair("text outside any subfield kept as $a", tag, text[:80]))
        subfields.insert(0, "a" + text)
    elif not re.fullmatch(r"[ -~]{2}", head):
        repairs.append(Repair("malformed indicators mended", tag, repr(head[:20])))
        indicators = re.sub(r"[^ -~]", " ", indicators).ljust(2)
    return SUBFIELD.join([tag + indicators.replace("#", " "), *subfields])


def _subfields(field: str, repairs: list[Repair]) -> str:
    """Give each subfield a code, and embedded fields real blanks for indicators."""

    def mended(match: re.Match[str]) -> str:
        if not (code := match[1]):
            repairs.append(Repair("subfield without code or value dropped", field[:3]))
            return ""
        repairs.append(Repair("invalid subfield code", field[:3], repr(code)))
        return match[0] if code in ODD_CODES else SUBFIELD + NO_CODE + code

    coded = _BAD_CODE.sub(mended, field)
    return _EMBEDDED.sub(lambda match: match[0].replace("#", " "), coded) if "#" in coded else coded
