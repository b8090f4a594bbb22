"""Takes a subject field apart into its entry element and its subdivisions, with their numbers."""

import re
from collections import Counter
from typing import NamedTuple

from pymarc import Field, Subfield

from publisher.records.fields import with_subfields
from publisher.records.kinds import ConceptType
from publisher.records.subjects import entries
from publisher.records.text import SUBDIVISION_SEPARATOR, display_text


class Format(NamedTuple):
    """What the manual defines for the entry element of one tag."""

    type: ConceptType
    entry_codes: str
    """Any other subfield that comes before the subdivisions is no part of the heading."""
    name_tag: str = ""
    """If it opens with a name, the 7XX whose subfields mean the same."""


_NAME_AND_TITLE = "abcdefghot" + entries.TITLE_CODES
FORMATS = {
    "600": Format(ConceptType.NAME, _NAME_AND_TITLE, "700"),
    "601": Format(ConceptType.NAME, _NAME_AND_TITLE, "710"),
    "602": Format(ConceptType.NAME, _NAME_AND_TITLE, "720"),
    "604": Format(ConceptType.TITLE, "1" + _NAME_AND_TITLE, "700"),
    "605": Format(ConceptType.TITLE, "a" + entries.TITLE_CODES),
    "606": Format(ConceptType.TOPIC, "a"),
    "607": Format(ConceptType.PLACE, "a"),
    "608": Format(ConceptType.GENRE, "a"),
    "615": Format(ConceptType.TOPIC, "a"),
    "616": Format(ConceptType.NAME, "acf", "710"),
    "617": Format(ConceptType.PLACE, "abcdekmno"),
}
_SUBDIVISIONS = {
    "j": ConceptType.GENRE,
    "x": ConceptType.TOPIC,
    "y": ConceptType.PLACE,
    "z": ConceptType.TOPIC,
}
_NUMBER_CODES = "39"
# The BnF gives a period with its bounds in code: +* 1900......- 1999......+:20e siècle:
_CODED_PERIOD = re.compile(r"^\+\*[^:]*\+:(.+?):?$")


class Element(NamedTuple):
    """The entry element of a subject heading, or one of its subdivisions."""

    type: ConceptType
    text: str
    numbers: tuple[Subfield, ...] = ()
    """The $3 and $9 that stand before it."""
    entry: entries.Entry | None = None
    """Set for the entry element."""
    is_last: bool = True
    """Only then can a full stop at its end be that of the field, and not of an abbreviation."""


def read_elements(field: Field, format_: Format) -> list[Element]:
    """Return the entry element and the subdivisions of a field.

    A number stands before the element that it belongs to, as the manual says. Koha puts it last.
    """
    entry_subfields: list[Subfield] = []
    subdivisions: list[Element] = []
    waiting: list[Subfield] = []
    for subfield in field.subfields:
        code, value = subfield
        repeats_entry = format_.entry_codes == code and bool(entry_subfields)
        if code in _NUMBER_CODES:
            waiting.append(subfield)
        elif (code in _SUBDIVISIONS or repeats_entry) and display_text(value):
            type_ = _SUBDIVISIONS.get(code, format_.type)
            subdivisions.append(Element(type_, period_in_words(value), tuple(waiting)))
            waiting = []
        elif code in format_.entry_codes and not subdivisions:
            entry_subfields += [*waiting, subfield]
            waiting = []

    names_work = format_.type is ConceptType.TITLE
    entry = entries.read_entry(with_subfields(field, entry_subfields), format_.name_tag, names_work)
    # In Koha, numbers between an unnumbered entry and a subdivision may be those of either.
    if not entry.numbers and field.get("9"):
        subdivisions = [subdivision._replace(numbers=()) for subdivision in subdivisions]
    type_ = ConceptType.TITLE if entry.title else format_.type
    elements = [Element(type_, entry.text, entry.numbers, entry), *subdivisions]
    # Koha may also repeat, at the end, the number of an element.
    earlier = Counter(field.subfields) - Counter(waiting)
    elements = _with_trailing_numbers(elements, [one for one in waiting if not earlier[one]])
    if not display_text(entry.text):
        del elements[0]
    elements[:-1] = [element._replace(is_last=False) for element in elements[:-1]]
    return [piece for element in elements for piece in split_at_dashes(element)]


def period_in_words(text: str) -> str:
    """Return a subdivision without the coded bounds of its period, if it has any."""
    return _CODED_PERIOD.sub(r"\1", text)


def split_at_dashes(element: Element) -> list[Element]:
    """Divide an element that was keyed with its subdivisions, as `Vie rurale -- Normandie`."""
    texts = [text for text in element.text.split(SUBDIVISION_SEPARATOR) if display_text(text)]
    if len(texts) < 2 or element.type in (ConceptType.NAME, ConceptType.TITLE):
        return [element]
    subdivisions = [Element(ConceptType.TOPIC, text) for text in texts[1:]]
    return [element._replace(text=texts[0]), *subdivisions]


def _with_trailing_numbers(elements: list[Element], trailing: list[Subfield]) -> list[Element]:
    """Give the numbers that end a field to its last numbered element, else to its entry.

    An element takes no second $3 or $9, which belongs to an element that was lost; and of two
    at the end, nothing shows which is its own.
    """
    numbered = [position for position, element in enumerate(elements) if element.numbers]
    last = numbered[-1] if numbered else 0
    codes = [number.code for number in (*elements[last].numbers, *set(trailing))]
    added = tuple(number for number in trailing if codes.count(number.code) == 1)
    completed = elements[last]._replace(numbers=elements[last].numbers + added)
    return [*elements[:last], completed, *elements[last + 1 :]]
