"""The entry element of a subject heading, and the agent or the work that it names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Field, Indicators, Subfield

from publisher.records.agents import names
from publisher.records.bibliographic import titles
from publisher.records.fields import position_of, subfields, values, with_subfields
from publisher.records.kinds import TitleSource
from publisher.records.model import Heading, WorkName
from publisher.records.numbers import Number, ranked
from publisher.records.provenance import Provenance
from publisher.records.text import display_text, fold, joined, without_closing_stop

TITLE_CODES = "hiklmnqrsuw"
"""The subfields that follow a title. Some name an expression, such as its language in $m."""
_WORK_SUBFIELDS = titles.WorkSubfields("athirsu", qualifiers="n")
_EXPRESSION_CODES = "klmqw"
# LRM counts only real persons as agents.
_FICTITIOUS = re.compile(
    r"\b(?:personnages?|fictif|fictive|fictitious|fictional|legendaire|legendary|character"
    r"|m[iy]th?olog\w+|divinite|deity|dieu|deesse|personaggio|divinita|personagem|divindade"
    r"|personaje?|deidad|divinitate|gottheit|fiktive|персонаж|литературныи герои|бог|богиня"
    r"|божество|мифолог\w+)\b"
)
# A name and a title in one subfield. Only the dates of the name show where it ends.
_DATED_NAME_AND_TITLE = re.compile(r"(?P<name>[^()]+,[^()]+\(\d{3,4}[^()]*\))\. (?P<title>.+)")
_TITLE_BLOCKS = "25"
_NAME_TAGS = ("600", "601", "602")


class Entry(NamedTuple):
    """An entry element, taken apart."""

    text: str
    numbers: tuple[Subfield, ...]
    """The $3 and $9 that can be those of the whole element."""
    name: Field | None = None
    """Its name, or that of its work's author, as a 7XX."""
    title: Field | None = None
    """The title of its work."""


def read_entry(field: Field, name_tag: str, names_work: bool) -> Entry:
    """Read a field that has only the subfields of an entry element, and its numbers."""
    if not name_tag:
        text = joined(". ", [part.value.strip() for part in field.subfields if part.code.isalpha()])
        return Entry(text, _numbers(field.subfields), title=field if names_work else None)
    if "1" in field:
        return _embedded(field)
    if names_work and not field.get_subfields("b", "f", "t"):
        field = _with_title_apart(field)
    title_start = position_of("t", field.subfields)
    if title_start is None and names_work and not field.get_subfields("b", "f"):
        return read_entry(field, "", names_work)  # A work with no author, keyed in $a.
    name_subfields = [part for part in field.subfields[:title_start] if part.code.isalpha()]
    name = with_subfields(field, name_subfields, name_tag)
    title = None if title_start is None else with_subfields(field, field.subfields[title_start:])
    return Entry(_text(name, title), _numbers(field.subfields), name, title)


def agent_named(entry: Entry, numbers: Sequence[Number]) -> Heading | None:
    """Return the agent that an entry element names, given the numbers that are its own."""
    if entry.name is None or entry.title is not None:
        return None
    agent = names.from_field(entry.name, Provenance())
    if agent is None or _FICTITIOUS.search(fold(names.qualifier(agent))):
        return None
    return agent._replace(numbers=ranked([*numbers, *agent.numbers]))


def work_named(entry: Entry, numbers: Sequence[Number], provenance: Provenance) -> WorkName | None:
    """Return the work that an entry element names, given the numbers that are its own."""
    title = titles.work_title(entry.title, _WORK_SUBFIELDS) if entry.title else ""
    if not entry.title or not title:
        return None
    author = names.from_field(entry.name, provenance) if entry.name else None
    # The number of `Bible. Français` is that of a translation.
    is_expression = bool(subfields(entry.title, _EXPRESSION_CODES))
    # A title after a 600 is often typed in by hand, and the number is then that of the name.
    may_be_authors = entry.title.tag in _NAME_TAGS
    return WorkName(
        title=without_closing_stop(title),
        sort_key=titles.work_sort_key(title, entry.title),
        title_source=TitleSource.UNIFORM,
        numbers=() if is_expression or may_be_authors else ranked(numbers),
        creators=(author,) if author else (),
        part=" ".join(values(entry.title, "hi")),
    )


def _with_title_apart(field: Field) -> Field:
    """Divide `$aHugo, Victor (1802-1885). Hernani` into $a and $t."""
    divided = []
    for subfield in field.subfields:
        both = _DATED_NAME_AND_TITLE.fullmatch(subfield.value) if subfield.code == "a" else None
        divided += (
            [Subfield("a", both["name"]), Subfield("t", both["title"])] if both else [subfield]
        )
    return with_subfields(field, divided)


def _embedded(field: Field) -> Entry:
    """Read a 604 that gives a name and a title as embedded fields, each after a $1."""
    leading: list[Subfield] = []
    name = title = None
    current = leading
    for code, value in field.subfields:
        if code != "1":
            current.append(Subfield(code, value))
            continue
        tag, indicators = value[:3].ljust(3), value[3:5].replace("#", " ").ljust(2)
        is_name = tag.startswith("7")
        opened = Field(tag if is_name else "500", Indicators(*indicators), [])
        current = opened.subfields
        if is_name:
            name = name or opened
        elif tag[0] in _TITLE_BLOCKS:
            title = title or opened
    numbers = _numbers([*leading, *(title.subfields if title else ())])
    # Koha moves the number of the title into the name, so a lone one there may be either's.
    if name and not numbers:
        name = with_subfields(name, [part for part in name.subfields if part.code.isalpha()])
    return Entry(_text(name, title), numbers, name, title)


def _text(name: Field | None, title: Field | None) -> str:
    """Return a name, spelt as it would be in a 7XX, and then its title."""
    agent = names.from_field(name, Provenance()) if name else None
    texts = [agent.label if agent and agent.sort_key else ""]
    if title:
        texts += [display_text(part.value) for part in subfields(title, "at" + TITLE_CODES)]
    return joined(". ", texts)


def _numbers(parts: Sequence[Subfield]) -> tuple[Subfield, ...]:
    """Return the numbers among an element's subfields.

    Where its pieces are numbered, as in `$3…$aHugo$3…$tHernani`, only the last can name the whole.
    """
    numbers: list[Subfield] = []
    follows_text = False
    for part in parts:
        if part.code == "3" and follows_text:
            numbers, follows_text = [], False
        if part.code in "39":
            numbers.append(part)
        else:
            follows_text = True
    return tuple(numbers)
