"""Subject headings and class numbers."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pymarc import Field, Indicators, Subfield

from publisher.records.agents import names
from publisher.records.fields import Fields, first, position_of, values, with_subfields
from publisher.records.kinds import ConceptType, HeadingKind
from publisher.records.model import ClassNumber, Heading, Subject
from publisher.records.numbers import Number, Scheme, ranked
from publisher.records.provenance import Provenance
from publisher.records.text import SUBDIVISION_SEPARATOR, display_text, joined, sort_key

_UNCONTROLLED = "610"
_TYPES = {
    "600": ConceptType.NAME,
    "601": ConceptType.NAME,
    "602": ConceptType.NAME,
    "604": ConceptType.TITLE,
    "605": ConceptType.TITLE,
    "606": ConceptType.TOPIC,
    "607": ConceptType.PLACE,
    "608": ConceptType.GENRE,
    "615": ConceptType.TOPIC,
    "616": ConceptType.NAME,
    "617": ConceptType.PLACE,
}
_SUBDIVISIONS = {
    "j": ConceptType.GENRE,
    "x": ConceptType.TOPIC,
    "y": ConceptType.PLACE,
    "z": ConceptType.TOPIC,
}
# For a subject that opens with a name, the 7XX whose subfields mean the same.
_AGENT_TAGS = {"600": "700", "601": "710", "602": "720", "604": "700", "616": "710"}
# 686 names its own scheme, in $2.
_CLASSIFICATIONS = {"675": "udc", "676": "ddc", "680": "lcc", "686": ""}


class Element(NamedTuple):
    """The entry element of a subject heading, or one of its subdivisions."""

    type: ConceptType
    text: str
    numbers: tuple[Subfield, ...]
    """Its $3 and $9."""


class _Run(NamedTuple):
    """Consecutive elements that one authority record covers, or that none does."""

    type: ConceptType
    texts: list[str]
    numbers: list[Number]


def subjects(fields: Fields, provenance: Provenance) -> tuple[Subject, ...]:
    """Return the subjects of a record, each concept once."""
    stated: list[Subject] = []
    for field in fields.block("6"):
        if field.tag == _UNCONTROLLED:
            for term in field.get_subfields("a"):
                if display_text(term):
                    stated.append(
                        Subject(field.tag, concept(ConceptType.TOPIC, [term]), whole=True)
                    )
        elif field.tag in _TYPES:
            stated += _subjects(field.tag, field.indicators, tuple(field.subfields), provenance)
    return tuple({subject.concept: subject for subject in stated}.values())


def classification(fields: Fields) -> tuple[ClassNumber, ...]:
    """Return each class number once."""
    class_numbers = []
    for field in fields.block("6"):
        if field.tag in _CLASSIFICATIONS:
            scheme = _CLASSIFICATIONS[field.tag] or first(field, "2")
            class_numbers += [ClassNumber(scheme, notation) for notation in values(field, "a")]
    return tuple(dict.fromkeys(class_numbers))


def concept(type_: ConceptType, texts: Sequence[str], numbers: Iterable[Number] = ()) -> Heading:
    """Return the heading that is made of these elements."""
    return Heading(
        kind=HeadingKind.CONCEPT,
        type=type_,
        label=SUBDIVISION_SEPARATOR.join([display_text(text) for text in texts]),
        sort_key=sort_key(" ".join(texts)),
        depth=len(texts),
        numbers=ranked(numbers),
    )


def elements(field: Field, tag: str) -> list[Element]:
    """Return the entry element and the subdivisions of a field, read as the 6XX with this tag.

    A number belongs to the element that follows it, as the manual says. Koha puts them last.
    """
    entry: list[Subfield] = []
    entry_numbers: list[Subfield] = []
    subdivisions: list[Element] = []
    waiting: list[Subfield] = []
    for subfield in field.subfields:
        code, value = subfield
        if code in "39":
            waiting.append(subfield)
        elif code in _SUBDIVISIONS and display_text(value):
            subdivisions.append(Element(_SUBDIVISIONS[code], value, tuple(waiting)))
            waiting = []
        elif code.isalpha() and code != "o" and not subdivisions:
            entry.append(subfield)
            entry_numbers += waiting
            waiting = []

    # In Koha, numbers between an unnumbered entry and a subdivision may be those of either.
    if not entry_numbers and field.get("9"):
        subdivisions = [subdivision._replace(numbers=()) for subdivision in subdivisions]
    entry_element = Element(_TYPES[tag], _entry_text(field, tag, entry), tuple(entry_numbers))
    numbered = _with_trailing_numbers([entry_element, *subdivisions], waiting)
    return numbered if display_text(entry_element.text) else numbered[1:]


def _with_trailing_numbers(elements: list[Element], trailing: list[Subfield]) -> list[Element]:
    """Give the numbers that end a field to its last numbered element, else to its entry.

    An element takes no second $3 or $9: that belongs to an element which was lost.
    """
    numbered = [position for position, element in enumerate(elements) if element.numbers]
    last = numbered[-1] if numbered else 0
    own_codes = {number.code for number in elements[last].numbers}
    added = tuple(number for number in trailing if number.code not in own_codes)
    completed = elements[last]._replace(numbers=elements[last].numbers + added)
    return [*elements[:last], completed, *elements[last + 1 :]]


def _entry_text(field: Field, tag: str, entry: list[Subfield]) -> str:
    """Return the entry element, punctuated. A name is spelt as it would be in a 7XX."""
    if tag not in _AGENT_TAGS:
        return joined(". ", [subfield.value.strip() for subfield in entry])
    title_start = position_of("t", entry)
    name = entry[:title_start]
    agent = names.from_field(with_subfields(field, name, _AGENT_TAGS[tag]), Provenance())
    title = [display_text(subfield.value) for subfield in entry[len(name) :]]
    return joined(". ", [agent.label if agent else "", *title])


@lru_cache(maxsize=20_000)  # By value: a catalogue uses the same subjects again and again.
def _subjects(
    tag: str, indicators: Indicators | None, subfields: tuple[Subfield, ...], provenance: Provenance
) -> tuple[Subject, ...]:
    """Return the whole heading and, where its elements are numbered one by one, each of those."""
    field = Field(tag, indicators, list(subfields))
    # The BnF numbers some headings with their subdivisions. Others add subdivisions freely.
    numbers_cover_subdivisions = provenance.bnf and not field.get("8")
    if first(field, "2").lower() == "rameau":
        provenance = provenance._replace(bnf=True)
    parts = elements(field, tag)
    runs = _runs(parts, provenance, numbers_cover_subdivisions)
    concepts = [concept(run.type, run.texts, run.numbers) for run in runs]
    if len(concepts) < 2:
        return tuple(Subject(tag, heading, whole=True) for heading in concepts)
    whole = Subject(tag, concept(parts[0].type, [part.text for part in parts]), whole=True)
    numbered = [Subject(tag, heading, whole=False) for heading in concepts if heading.numbers]
    return (whole, *numbered)


def _runs(
    elements: Iterable[Element], provenance: Provenance, numbers_cover_subdivisions: bool
) -> list[_Run]:
    """Divide elements into runs. One starts at each number, and after a national number."""
    runs: list[_Run] = []
    may_continue = False
    for element in elements:
        numbers = _authority_numbers(element, provenance)
        if element.numbers or not may_continue:
            runs.append(_Run(element.type, texts=[], numbers=numbers))
        runs[-1].texts.append(element.text)
        is_national = any(number.scheme != Scheme.LOCAL for number in numbers)
        may_continue = numbers_cover_subdivisions or not is_national
    return runs


def _authority_numbers(element: Element, provenance: Provenance) -> list[Number]:
    numbers = []
    for code, value in element.numbers:
        if code == "3":
            numbers += provenance.authority_numbers(value.strip())
        elif value.strip().isdecimal() and value.strip(" 0"):
            numbers.append(provenance.local_number(value))
    return numbers
