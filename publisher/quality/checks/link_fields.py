"""Checks the 4XX fields of one record against the UNIMARC manual."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from pymarc import Field

from publisher.marc.stored import INDICATOR_COUNT, TAG_LENGTH
from publisher.quality import rules
from publisher.quality.checks.base import CheckedRecord, Fault, count_repeated, quoted
from publisher.records.comparison import Phrases
from publisher.records.fields import values
from publisher.records.links.targets import Target
from publisher.records.text import clean, fold

_NON_REPEATABLE = "abdepuvz05"
# These belong to the link even where they follow an embedded field.
_CODES_OF_THE_LINK = "05"
_TITLE_TAGS = ("200", "500", "530")
# These never have two blank indicators, which might have been trimmed away.
_TAGS_WITH_INDICATORS = (*_TITLE_TAGS, "70", "71")
_PRIVATE_TAG = re.compile(r"\s*(830|9\d\d|\d9\d)")


def check_titles(record: CheckedRecord) -> Iterator[Fault]:
    """Find the links that have no $t and no embedded title field.

    A load makes do with a title in $a or in a stray $1. The manual does not.
    """
    for field, target in record.links:
        embedded = [text for text in values(field, "1") if not target.is_malformed(text)]
        embeds_title = any(text.startswith(_TITLE_TAGS) for text in embedded)
        if target.title and (values(field, "t") or embeds_title):
            continue
        cause = f"{_the_link(target)} has no title."
        fix = "Give the title of the linked resource in $t."
        if embedded:
            fix = "Embed the 200, 500 or 530 of the linked resource, with its $a."
        elif target.title and values(field, "a"):
            cause = f"The link has no $t, so its $a, {quoted(target.title)}, was read as the title."
            fix = "Move the title to $t; $a is for the author."
        elif target.title:
            cause = f"{_the_link(target)} has no $t."
        yield Fault(rules.LINK_NO_TITLE, field.tag, cause, fix)


def check_repeated_subfields(record: CheckedRecord) -> Iterator[Fault]:
    """Find the links that repeat a non-repeatable subfield."""
    for field, target in record.links:
        for code, count in count_repeated(_link_codes(field, target), _NON_REPEATABLE).items():
            yield Fault(
                rules.LINK_REPEATED_SUBFIELD,
                field.tag,
                cause=f"{_the_link(target)} has {count} ${code}, which is not repeatable.",
                fix=f"Keep one ${code}, and give each linked resource a {field.tag} of its own.",
            )


def _link_codes(field: Field, target: Target) -> list[str]:
    """Return the subfield codes of a link, without those of its embedded fields.

    An embedded 001 counts as a $0.
    """
    codes = []
    in_embedded_field = False
    for code, value in field.subfields:
        if code != "1":
            if code in _CODES_OF_THE_LINK or not in_embedded_field:
                codes.append(code)
        elif target.is_malformed(clean(value)):
            in_embedded_field = False
        elif value.lstrip().startswith("001"):
            in_embedded_field = False
            codes.append("0")
        else:
            in_embedded_field = True
    return codes


def check_embedded_fields(record: CheckedRecord) -> Iterator[Fault]:
    """Find each $1 that does not open a well-formed embedded field."""
    fix = "Key it as in $12001#$aTitle or $1001NUMBER, or use $t and $0 instead."
    for field, target in record.links:
        for subfield, following in zip_longest(field.subfields, field.subfields[1:]):
            if subfield.code != "1":
                continue
            has_subfields = following is not None and following.code != "1"
            cause = _embedding_mistake(subfield.value, target, has_subfields=has_subfields)
            if cause:
                yield Fault(rules.LINK_MALFORMED_FIELD, field.tag, cause, fix)


def _embedding_mistake(value: str, target: Target, *, has_subfields: bool) -> str | None:
    """Say what is wrong with the value of a $1, if anything is."""
    text = value.lstrip()
    if not text:
        return "A $1 is empty."
    if target.is_malformed(clean(value)):
        quotation = "" if _is_private(text) else f", {quoted(text)},"
        return f"A $1{quotation} is neither 001 and a number nor a tag and two indicators."
    tag = text[:TAG_LENGTH]
    if tag == "001":
        return None
    if text[TAG_LENGTH + INDICATOR_COUNT :].strip():
        return f"The embedded {tag} has text outside any subfield."
    if not has_subfields:
        return f"The embedded {tag} has no subfields."
    if len(text) == TAG_LENGTH and tag.startswith(_TAGS_WITH_INDICATORS):
        return f"The embedded {tag} has no indicators."
    return None


def check_changed_back(record: CheckedRecord) -> Iterator[Fault]:
    """Find each 448, "Changed back to"."""
    for field, target in record.links:
        if field.tag == "448":
            yield Fault(
                rules.LINK_CHANGED_BACK,
                field.tag,
                cause=f"{_the_link(target)} uses 448, "
                "which the ISSN International Centre advises against.",
                fix="Give the resumed title a record of its own, and link with 440 and 430.",
            )


def check_former_title(record: CheckedRecord) -> Iterator[Fault]:
    """Find a former title (520) beside links to preceding titles (430 to 437)."""
    tags = sorted({link.field.tag for link in record.links if "430" <= link.field.tag <= "437"})
    if tags and "520" in record.fields:
        yield Fault(
            rules.FORMER_TITLE_WITH_LINK,
            "520",
            cause=f"The record has both 520 and {', '.join(tags)}, which exclude each other.",
            fix="Remove 520 if each title has its own record; else remove the links.",
        )


def check_notes(record: CheckedRecord) -> Iterator[Fault]:
    """Find the links that ask for a note although a 311 gives one.

    A 311 is about the links whose titles it names. If it names none, it is taken to be about a
    link that asks for no note, and if there is no such link, about them all.
    """
    notes = [fold(note) for note in record.fields.texts("311", "a")]
    if not notes:
        return
    names = [fold(_target_name(link.target)) for link in record.links]
    phrases = Phrases(names)
    names_by_note = [phrases.found_in(note) for note in notes]
    has_general_note = not all(names_by_note)
    noted_names = set().union(*names_by_note)
    all_ask_for_notes = all(_asks_for_note(link.field) for link in record.links)
    for link, name in zip(record.links, names, strict=True):
        is_named = name in noted_names
        if _asks_for_note(link.field) and (is_named or (has_general_note and all_ask_for_notes)):
            yield Fault(
                rules.LINK_NOTE_TWICE,
                link.field.tag,
                cause=f"{_the_link(link.target)} asks for a note, and a 311 already gives one.",
                fix="Set the second indicator to 0, or remove the 311.",
            )


def _asks_for_note(field: Field) -> bool:
    return field.indicator2 == "1"


def _the_link(target: Target) -> str:
    """Return the words with which a message about a link opens."""
    name = _target_name(target)
    return f"The link to {quoted(name)}" if name else "The link"


def _target_name(target: Target) -> str:
    """Return the title of a link's target, else its first number, but never a private field."""
    name = target.title or next(iter(target.texts("0xym")), "")
    if target.is_malformed(name) and _is_private(name):
        return ""
    return name


def _is_private(embedded: str) -> bool:
    """Tell whether the text of a $1 starts with the tag of a private or a local field."""
    return bool(_PRIVATE_TAG.match(embedded))
