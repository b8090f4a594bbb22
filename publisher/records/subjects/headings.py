"""Makes a heading of a field's elements, with each number on the part or whole that it names."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pymarc import Field

from publisher.records.fields import position_of
from publisher.records.kinds import ConceptType, HeadingKind
from publisher.records.model import Heading
from publisher.records.numbers import Number, Scheme, ranked
from publisher.records.provenance import Provenance
from publisher.records.subjects.elements import Element
from publisher.records.text import (
    SUBDIVISION_SEPARATOR,
    display_text,
    fold,
    sort_key,
    without_closing_stop,
)

# RAMEAU's subdivisions of form, which are keyed in $x.
_FORM = re.compile(
    r"(?:disques|dvd|cassettes|bandes (?:videos?|dessinees)|cederoms|partitions|ouvrages"
    r"|periodiques|guides|biographies?|entretiens|catalogues|romans?|recits personnels|chansons"
    r"|dictionnaires|encyclopedies|manuels|(?:actes de )?congres|cartes|atlas|anthologies"
    r"|correspondance|repertoires|bibliographies?|photographies|films documentaires)\b"
)


class _Run(NamedTuple):
    """The elements that one authority record covers, or one element that none does."""

    elements: list[Element]
    numbers: list[Number]


def concept(elements: Sequence[Element], numbers: Iterable[Number] = ()) -> Heading:
    """Return the heading that is made of these elements, without its parts."""
    texts = [_shown(element) for element in elements]
    return Heading(
        kind=HeadingKind.CONCEPT,
        type=elements[0].type,
        label=SUBDIVISION_SEPARATOR.join(texts),
        sort_key=sort_key(" ".join(element.text for element in elements)),
        depth=len(texts),
        numbers=ranked(numbers),
    )


def whole_with_parts(field: Field, elements: Sequence[Element], provenance: Provenance) -> Heading:
    """Return the heading of a field. If it is subdivided, it has its parts.

    A number names its element with the unnumbered ones that follow, so a lone number names the
    whole heading. A heading that is numbered part by part has no number of its own.
    """
    runs = _runs(elements, provenance, _first_added(field, elements))
    if len(runs) > 1:
        parts = tuple(concept(run.elements, run.numbers) for run in runs)
        national = tuple(number for number in parts[0].numbers if number.scheme != Scheme.LOCAL)
        return concept(elements)._replace(parts=parts, entry_numbers=national)
    parts = tuple(concept([element]) for element in elements) if len(elements) > 1 else ()
    return concept(elements, runs[0].numbers)._replace(parts=parts)


def _shown(element: Element) -> str:
    text = display_text(element.text)
    return without_closing_stop(text) if element.is_last else text


def _first_added(field: Field, elements: Sequence[Element]) -> int | None:
    """Return where the subdivisions begin that a Koha cataloguer added to an authority's heading.

    A national file gives a form its own number, so another's number never takes one in.
    """
    if _has_koha_entry(field):
        return 1
    if "3" not in field or "9" not in field:
        return None
    return next((at for at, element in enumerate(elements) if at and _is_form(element)), None)


def _is_form(subdivision: Element) -> bool:
    return subdivision.type is ConceptType.GENRE or bool(_FORM.match(fold(subdivision.text)))


def _has_koha_entry(field: Field) -> bool:
    """Tell whether Koha copied the entry from an authority record, with its $8 and both numbers.

    Any subdivisions were then added by hand, and the numbers are not theirs.
    """
    number_position, entry_position = (position_of(code, field.subfields) for code in "9a")
    if number_position is None or entry_position is None:
        return False
    return number_position < entry_position and "3" in field and "8" in field


def _runs(
    elements: Iterable[Element], provenance: Provenance, first_added: int | None
) -> list[_Run]:
    runs: list[_Run] = []
    for position, element in enumerate(elements):
        numbers = _authority_numbers(element, provenance)
        # A row of nines in $3 is no number, but shows that the element stands alone.
        starts_run = numbers or any(number.code == "3" for number in element.numbers)
        is_open = runs and runs[-1].numbers and position != first_added
        if is_open and not starts_run:
            runs[-1].elements.append(element)
        else:
            runs.append(_Run([element], numbers))
    return runs


def _authority_numbers(element: Element, provenance: Provenance) -> list[Number]:
    """Return an element's numbers. Of two in one file, the first is that of a lost element."""
    by_file: dict[tuple[str, str], list[Number]] = {}
    for code, value in element.numbers:
        read = provenance.authority_numbers if code == "3" else provenance.koha_numbers
        numbers = read(value.strip())
        if numbers:
            by_file[code, numbers[0].file] = numbers
    return [number for numbers in by_file.values() for number in numbers]
