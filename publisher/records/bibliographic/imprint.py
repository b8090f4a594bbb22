"""Publication statements (210 and 214) and the years that they give."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Field

from publisher.records.fields import Fields
from publisher.records.kinds import PublicationKind
from publisher.records.model import Publication
from publisher.records.text import display_text, punctuated

# By the second indicator of 214. Any other is publication.
_KINDS = {
    "1": PublicationKind.PRODUCTION,
    "2": PublicationKind.DISTRIBUTION,
    "3": PublicationKind.MANUFACTURE,
    "4": PublicationKind.COPYRIGHT,
}
# The subfields that give the parts of a statement, in the order of ISBD.
_PARTS = {"a": "place", "c": "name", "d": "date"}
_PRINTER_PARTS = {"e": "place", "g": "name", "h": "date"}
_FOREMOST_FIRST = (
    PublicationKind.PUBLICATION,
    PublicationKind.PRODUCTION,
    PublicationKind.DISTRIBUTION,
    PublicationKind.MANUFACTURE,
)
_YEAR = re.compile(r"(?<!\d)(1\d{3}|20\d{2})(?!\d)", re.ASCII)
# In 100 $a/8: a serial that has ceased, and a monograph that came out over several years.
_HAS_END_YEAR = ("b", "g")


class Years(NamedTuple):
    first: int | None
    last: int | None
    """Only for what came out over several years."""


def publication(fields: Fields) -> tuple[Publication, ...]:
    """Return the statements of 214, and those of 210 that add to them: the BnF gives both."""
    statements = []
    for field in fields["214"]:
        kind = _KINDS.get(field.indicator2, PublicationKind.PUBLICATION)
        statements += _statements(field, kind, _PARTS)
    kinds = {statement.kind for statement in statements}
    names = {statement.name for statement in statements if statement.name}

    older = []
    for field in fields["210"]:
        older += _statements(field, PublicationKind.PUBLICATION, _PARTS)
    for field in fields["210"]:
        older += _statements(field, PublicationKind.MANUFACTURE, _PRINTER_PARTS)
    for statement in older:
        if statement.kind not in kinds and statement.name not in names:
            statements.append(statement)
    return tuple(dict.fromkeys(statements))


def imprint(statements: Sequence[Publication]) -> str:
    """Return the foremost kind of statement, up to its first date: `Paris : Gallimard, 1950`."""
    kinds = {statement.kind for statement in statements}
    foremost = next((kind for kind in _FOREMOST_FIRST if kind in kinds), None)
    parts = []
    for statement in statements:
        if statement.kind is foremost:
            parts += [(" ; ", statement.place), (" : ", statement.name), (", ", statement.date)]
            if statement.date:
                break
    return punctuated(parts)


def years(fields: Fields, statements: Sequence[Publication]) -> Years:
    """Return the years of publication, from the transcribed date and the coded ones in 100."""
    coded = fields.coded("100")
    type_of_date, start, end = coded[8:9], coded[9:13], coded[13:17]
    date = _date_with_year(statements)
    transcribed = _YEAR.findall(date)
    # The coded year picks the Gregorian one where the statement gives two calendars.
    if not _YEAR.fullmatch(start) or (transcribed and start not in transcribed):
        start = transcribed[0] if transcribed else ""
    if not (type_of_date in _HAS_END_YEAR and _YEAR.fullmatch(end)):
        is_range = len(transcribed) > 1 and f"-{transcribed[-1]}" in date.replace(" ", "")
        end = transcribed[-1] if is_range else ""
    return Years(
        first=int(start) if start else None,
        last=int(end) if end and end >= start else None,
    )


def _date_with_year(statements: Sequence[Publication]) -> str:
    """Return the first date that has a year. One of publication comes before any other."""
    dated = [statement for statement in statements if _YEAR.search(statement.date)]
    published = [statement for statement in dated if statement.kind is PublicationKind.PUBLICATION]
    return (published or dated)[0].date if dated else ""


def _statements(field: Field, kind: PublicationKind, parts: dict[str, str]) -> list[Publication]:
    """Return the statements of a field. A new one begins where the order of parts starts over."""
    order = list(parts)
    statements: list[dict[str, str]] = []
    previous = ""
    for code, value in field.subfields:
        text = display_text(value) if code in parts else ""
        if not text:
            continue
        if not previous or order.index(code) <= order.index(previous):
            statements.append({})
        statements[-1][parts[code]] = text
        previous = code
    return [Publication(kind, **texts) for texts in statements]
