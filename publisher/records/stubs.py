"""The target of a link as a short record, from which a stub is described like any other."""

import json
from collections.abc import Sequence

from publisher.marc.stored import FIELD, SUBFIELD
from publisher.records import numbers
from publisher.records.citations import Cited
from publisher.records.fields import Fields
from publisher.records.model import Heading
from publisher.records.text import marked, shown

# Headings and numbers that the link has already read travel in fields of their own.
_AUTHOR, _WORK_NUMBER, _EXPRESSION_NUMBER = "a", "w", "e"
_CARRIED = "999"


def short_record(target: Cited, leader: str, language: str, copy: str) -> str:
    title = [("a", target.title), ("b", target.one("b"))]
    title += [(code, v) for old, code in zip("lofg", "defg", strict=True) for v in target.all(old)]
    keyed = next((value for code, value in target.subfields if code == "t"), "")
    # The title keeps the non-sorting marks of its first subfield.
    if target.title.startswith(shown(keyed)) and not marked(keyed).isprintable():
        title[0] = ("a", marked(keyed).rstrip(" ,:;/=") + target.title[len(shown(keyed)) :])
    imprint = [(code, v) for old, code in zip("cnd", "acd", strict=True) for v in target.all(old)]
    library, _, shelf_mark = copy.partition(":")
    fields: list[tuple[str, Sequence[tuple[str, str]]]] = [
        *(("010", [("a", value)]) for value in target.all("y")),
        *(("011", [("a", numbers.issn(value))]) for value in target.all("x")),
        *(("013", [("a", value)]) for value in target.all("m")),
        *(("017", [("a", value[4:].strip()), ("2", value[:4])]) for value in target.all("qr")),
        ("035", [("a", target.one("0"))]),
        ("040", [("a", target.one("z"))]),
        *((field.tag, list(field.subfields)) for field in target.whole),
        ("101", [("a", "" if any(field.tag == "101" for field in target.whole) else language)]),
        ("200", title),
        ("205", [("a", target.one("e"))]),
        ("210", imprint),
        ("215", [("a", target.one("p"))]),
        *(("225", [("a", value)]) for value in target.all("s")),
        ("500", [("a", target.uniform if target.uniform != target.title else "")]),
        ("530", [("a", target.key_title if target.key_title != target.title else "")]),
        ("852", [("a", library.strip()), ("j", shelf_mark.strip())]),
        ("856", [("u", target.one("u"))]),
        (_CARRIED, [(_AUTHOR, json.dumps(agent)) for agent in target.agents]),
        (_CARRIED, [(_WORK_NUMBER, number) for number in work_numbers(target)]),
        (_CARRIED, [(_EXPRESSION_NUMBER, number) for number in _international(target, "r")]),
    ]
    texts = [
        f"{tag}  {text}"
        for tag, subfields in fields
        if subfields and (text := "".join(SUBFIELD + c + v for c, v in subfields if v))
    ]
    return FIELD.join([leader, *texts])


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
    return fields.values(_CARRIED, _WORK_NUMBER), fields.values(_CARRIED, _EXPRESSION_NUMBER)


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
    return FIELD.join([leader, *sorted(fields, key=lambda field: field[:3])])
