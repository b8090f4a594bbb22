"""The 4XX fields of one record, against the manual."""

from collections.abc import Iterator

from pymarc import Field

from publisher.quality import check_digits
from publisher.quality.rules import Fault, is_private, quoted, repeated
from publisher.records import citations
from publisher.records.citations import Cited
from publisher.records.fields import Fields, values
from publisher.records.numbers import Provenance
from publisher.records.tables import Tables
from publisher.records.text import clean, fold

_NON_REPEATABLE = "abdepuvz05"
_TITLE_TAGS = ("200", "500", "530")

Linked = list[tuple[Field, Cited]]


def faults(fields: Fields, provenance: Provenance, tables: Tables) -> Iterator[Fault]:
    links = [
        (field, citations.cited(field, provenance))
        for field in fields.blocks["4"]
        if field.tag in tables.link_tags
    ]
    for field, target in links:
        yield from _title(field, target)
        yield from _repetitions(field, target)
        yield from _embedding(field, target)
        yield from check_digits.of_link(field.tag, target, provenance)
        if field.tag == "448":
            yield Fault(
                "link-changed-back",
                "448",
                f"{_link(target)} uses 448, which the ISSN International Centre advises against.",
                "Give the resumed title a record of its own, and link with 440 and 430.",
            )
    earlier = sorted({field.tag for field, _ in links if "430" <= field.tag <= "437"})
    if earlier and "520" in fields:
        yield Fault(
            "former-title-with-link",
            "520",
            f"The record has both 520 and {', '.join(earlier)}, which exclude each other.",
            "Remove 520 if each title has its own record; else remove the links.",
        )
    if "311" in fields:
        yield from _notes(fields.texts("311", "a"), links)


def _link(target: Cited) -> str:
    name = _name(target)
    return f"The link to {quoted(name)}" if name else "The link"


def _name(target: Cited) -> str:
    name = target.title or next(iter(target.all("0xym")), "")
    return "" if name in target.malformed and is_private(name) else name


def _title(field: Field, target: Cited) -> Iterator[Fault]:
    """Reading makes do with a title in $a or in a stray $1. The manual does not."""
    opened = [each for each in values(field, "1") if each not in target.malformed]
    if target.title and (values(field, "t") or any(t.startswith(_TITLE_TAGS) for t in opened)):
        return
    cause, fix = f"{_link(target)} has no title.", "Give the title of the linked resource in $t."
    if target.title and values(field, "a") and not opened:
        cause = f"The link has no $t, so its $a, {quoted(target.title)}, was read as the title."
        fix = "Move the title to $t; $a is for the author."
    elif opened:
        fix = "Embed the 200, 500 or 530 of the linked resource, with its $a."
    elif target.title:
        cause = f"{_link(target)} has no $t."
    yield Fault("link-no-title", field.tag, cause, fix)


def _repetitions(field: Field, target: Cited) -> Iterator[Fault]:
    """The subfields of an embedded field follow that field's rules."""
    codes, embedded = [], False
    for code, value in field.subfields:
        if code == "1":
            opens, number = clean(value) not in target.malformed, value.lstrip().startswith("001")
            embedded = opens and not number
            if opens and number:  # An embedded 001 is a $0.
                codes.append("0")
        elif code in "05" or not embedded:
            codes.append(code)
    for code, count in repeated(codes, _NON_REPEATABLE):
        yield Fault(
            "link-repeated-subfield",
            field.tag,
            f"{_link(target)} has {count} ${code}, which is not repeatable.",
            f"Keep one ${code}, and give each linked resource a {field.tag} of its own.",
        )


def _embedding(field: Field, target: Cited) -> Iterator[Fault]:
    following = [*(code for code, _ in field.subfields[1:]), "1"]
    for (code, value), next_code in zip(field.subfields, following, strict=False):
        if code != "1":
            continue
        keyed = value.lstrip()
        if not keyed:
            cause = "A $1 is empty."
        elif clean(value) in target.malformed:
            text = "" if is_private(keyed) else f", {quoted(keyed)},"
            cause = f"A $1{text} is neither 001 and a number nor a tag and two indicators."
        elif keyed.startswith("001"):
            continue
        elif keyed[5:].strip():
            cause = f"The embedded {keyed[:3]} has text outside any subfield."
        elif next_code == "1":
            cause = f"The embedded {keyed[:3]} has no subfields."
        # Blank indicators may have been trimmed, but these fields never have two.
        elif len(keyed) == 3 and keyed.startswith((*_TITLE_TAGS, "70", "71")):
            cause = f"The embedded {keyed} has no indicators."
        else:
            continue
        fix = "Key it as in $12001#$aTitle or $1001NUMBER, or use $t and $0 instead."
        yield Fault("link-malformed-field", field.tag, cause, fix)


def _notes(notes: list[str], links: Linked) -> Iterator[Fault]:
    """A 311 is about the links that it names, else about one that asks for no note, else all."""
    titles = [fold(_name(target)) for _, target in links]
    silent = any(field.indicator2 != "1" for field, _ in links)
    concerned: set[int] = set()
    for note in map(fold, notes):
        named = [n for n, title in enumerate(titles) if title and f" {title} " in f" {note} "]
        concerned.update(named if named or silent else range(len(links)))
    for field, target in (links[n] for n in sorted(concerned)):
        if field.indicator2 == "1":
            yield Fault(
                "link-note-twice",
                field.tag,
                f"{_link(target)} asks for a note, and a 311 already gives one.",
                "Set the second indicator to 0, or remove the 311.",
            )
