"""The target of a link as a short record, from which a stub is described like any other."""

import json
from collections.abc import Sequence
from itertools import repeat

from publisher.marc.stored import FIELD, SUBFIELD
from publisher.records import numbers
from publisher.records.citations import Cited
from publisher.records.fields import Fields
from publisher.records.model import Heading
from publisher.records.text import marked, shown

# Headings and numbers that the link has already read travel in fields of their own.
_AUTHOR, _WORK_NUMBER, _EXPRESSION_NUMBER = "a", "w", "e"
_CARRIED = "999"
# A field, its subfield, and the subfield of the link that fills it.
_SINGLE = (
    ("035", "a", "0"),
    ("040", "a", "z"),
    ("205", "a", "e"),
    ("215", "a", "p"),
    ("856", "u", "u"),
)


def short_record(target: Cited, leader: str, language: str, copy: str) -> str:
    fields: list[str] = []

    def add(tag: str, *subfields: Sequence[str]) -> None:
        if text := "".join([SUBFIELD + code + value for code, value in subfields if value]):
            fields.append(f"{tag}  {text}")

    for tag, code in (("010", "y"), ("011", "x"), ("013", "m")):
        for value in target.all(code):
            add(tag, ("a", numbers.issn(value) if code == "x" else value))
    for value in target.all("qr"):
        add("017", ("a", value[4:].strip()), ("2", value[:4]))
    for field in target.whole:
        add(field.tag, *field.subfields)
    if language and not any(field.tag == "101" for field in target.whole):
        add("101", ("a", language))
    add("200", ("a", _marked_title(target)), ("b", target.one("b")), *_as(target, "lofg", "defg"))
    add("210", *_as(target, "cnd", "acd"))
    for tag, own, code in _SINGLE:
        if value := target.one(code):
            add(tag, (own, value))
    for value in target.all("s"):
        add("225", ("a", value))
    for tag, title in (("500", target.uniform), ("530", target.key_title)):
        if title and title != target.title:
            add(tag, ("a", title))
    if copy:
        library, _, shelf_mark = copy.partition(":")
        add("852", ("a", library.strip()), ("j", shelf_mark.strip()))
    for code, carried in (
        (_AUTHOR, [*map(json.dumps, target.agents)]),
        (_WORK_NUMBER, work_numbers(target)),
        (_EXPRESSION_NUMBER, _international(target, "r")),
    ):
        if carried:
            add(_CARRIED, *zip(repeat(code), carried))
    return _record(leader, fields)


def _record(leader: str, fields: list[str]) -> str:
    """Always in the order of the tags, so that a stub's text changes only with what it says."""
    return FIELD.join([leader, *sorted(fields, key=lambda field: field[:3])])


def _marked_title(target: Cited) -> str:
    """The title keeps the non-sorting marks of its first subfield."""
    keyed = next((value for code, value in target.subfields if code == "t"), "")
    if not marked(keyed).isprintable() and target.title.startswith(shown(keyed)):
        return marked(keyed).rstrip(" ,:;/=") + target.title[len(shown(keyed)) :]
    return target.title


def _as(target: Cited, codes: str, own: str) -> list[tuple[str, str]]:
    return [(new, text) for old, new in zip(codes, own, strict=True) for text in target.all(old)]


def work_numbers(target: Cited) -> tuple[str, ...]:
    return numbers.ranked([*target.title_numbers, *_international(target, "q")])


def _international(target: Cited, code: str) -> list[str]:
    """$q and $r open with four letters that name the scheme."""
    return [
        f"{value[:4].lower()}:{number}"
        for value in target.all(code)
        if value[:4].isalpha() and value[:4].isascii() and (number := numbers.compact(value[4:]))
    ]


def carried_agents(fields: Fields) -> list[tuple[Heading, str, list[str]]]:
    texts = [text for field in fields[_CARRIED] for text in field.get_subfields(_AUTHOR)]
    return [(Heading(*agent), tag, codes) for agent, tag, codes in map(json.loads, texts)]


def carried_numbers(fields: Fields) -> tuple[list[str], list[str]]:
    """Those of the work, and those of the expression."""
    return fields.texts(_CARRIED, _WORK_NUMBER), fields.texts(_CARRIED, _EXPRESSION_NUMBER)


def combined(records: list[str]) -> str:
    """One record from several of the same target: the fullest, and what the others add."""
    if len(records) == 1:
        return records[0]
    records = sorted(
        records, key=lambda text: (f"{FIELD}200" not in text, -text.count(FIELD), text)
    )
    leader, *fields = records[0].split(FIELD)
    others = [field for text in records[1:] for field in text.split(FIELD)[1:]]
    for field in others:
        numbered = field.startswith(("010", "011", "013", "017"))
        if field not in fields and (numbered or all(f[:3] != field[:3] for f in fields)):
            fields.append(field)
    # Links to a series give the date of their own volume: what they dispute is left out.
    if len({field for field in fields + others if field.startswith("210")}) > 1:
        fields = [field for field in fields if not field.startswith("210")]
    return _record(leader, fields)
