"""Publication statements (210 and 214) and the years that they give."""

import re
from collections.abc import Container, Sequence
from typing import NamedTuple

from pymarc import Field, Subfield

from publisher.records.dates import HIJRI_LAG, UNKNOWN, Dates, Precision, Year, read_imprint_date
from publisher.records.fields import Fields, subfields
from publisher.records.kinds import PublicationKind
from publisher.records.model import Publication
from publisher.records.parallels import script_of
from publisher.records.text import (
    display_text,
    punctuated,
    without_closing_stop,
)

# By the second indicator of 214. Any other is publication.
_KINDS = {
    "1": PublicationKind.PRODUCTION,
    "2": PublicationKind.DISTRIBUTION,
    "3": PublicationKind.MANUFACTURE,
    "4": PublicationKind.COPYRIGHT,
}
# Not `[éd., distrib.]`, who is both.
_DISTRIBUTOR = re.compile(
    r"(?i)^\[?(?:diff?\.|distrib\.|distribu(?:é par|ted by)\b)|[\[(](?:diff?|distrib)\w*\.?[\])]$"
)
_UNPUBLISHED = "1"  # The second indicator of 210.
_MANUSCRIPTS = ("b", "d", "f")  # Types of record, in the leader: a text, a score and a map.
# The subfields that give the parts of a statement, in the order of ISBD.
_PARTS = {"a": "place", "c": "name", "d": "date"}
_PRINTER_PARTS = {"e": "place", "g": "name", "h": "date"}
_FOREMOST_FIRST = (
    PublicationKind.PUBLICATION,
    PublicationKind.PRODUCTION,
    PublicationKind.DISTRIBUTION,
    PublicationKind.MANUFACTURE,
)
# In 100 $a/8: a serial that has ceased, and a monograph that came out over several years;
_HAS_END_YEAR = ("b", "g")
# and a monograph that came out at some time between the two years.
_UNCERTAIN = "f"
# In the leader: a serial, an integrating resource and a collection.
_CONTINUING_LEVELS = ("s", "i", "c")


class Years(NamedTuple):
    first: int | None
    last: int | None
    """Only for what came out over several years."""
    is_uncertain: bool
    """`first` is an estimate."""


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
        # A facsimile may keep the type of its manuscript, but names a publisher.
        is_manuscript = fields.type_of_record in _MANUSCRIPTS and "c" not in field
        is_unpublished = field.indicator2 == _UNPUBLISHED or is_manuscript
        kind = PublicationKind.PRODUCTION if is_unpublished else PublicationKind.PUBLICATION
        older += _statements(field, kind, _PARTS)
    for field in fields["210"]:
        older += _statements(field, PublicationKind.MANUFACTURE, _PRINTER_PARTS)
    for statement in older:
        if statement.kind not in kinds and statement.name not in names:
            statements.append(statement)
    return tuple(dict.fromkeys(statements))


def imprint(statements: Sequence[Publication], *, is_serial: bool) -> str:
    """Return the foremost kind of statement, up to its first date: `Paris : Gallimard, 1950`.

    A serial has them all, since the dates of its first publisher alone would say that it ceased.
    """
    kinds = {statement.kind for statement in statements}
    foremost = next((kind for kind in _FOREMOST_FIRST if kind in kinds), None)
    shown = [statement for statement in statements if statement.kind is foremost]
    if is_serial:
        shown = _in_first_script(shown)
    parts = []
    for statement in shown:
        parts += [(" ; ", statement.place), (" : ", statement.name), (", ", statement.date)]
        if statement.date and not is_serial:
            break
    return punctuated(parts)


def _in_first_script(statements: Sequence[Publication]) -> list[Publication]:
    """Leave out the statements in another script than the first, which only repeat the others."""
    kept = []
    first_script = ""
    for statement in statements:
        words = statement.place + statement.name
        script = script_of(words)
        first_script = first_script or script
        if script == first_script or not words:
            kept.append(statement)
    return kept


def with_distributors_apart(statements: Sequence[Publication]) -> tuple[Publication, ...]:
    """Give a statement of its own to a distributor that 210 lists as a publisher, as `diff. Seuil`.

    The date that follows is still that of publication.
    """
    divided = []
    for statement in statements:
        is_publication = statement.kind is PublicationKind.PUBLICATION
        if is_publication and _DISTRIBUTOR.search(statement.name):
            divided.append(statement._replace(kind=PublicationKind.DISTRIBUTION, date=""))
            if statement.date:
                divided.append(Publication(statement.kind, date=statement.date))
        else:
            divided.append(statement)
    return tuple(dict.fromkeys(divided))


def years(fields: Fields, statements: Sequence[Publication]) -> Years:
    """Return the years of publication, from the transcribed date and the coded ones in 100."""
    transcribed = _foremost_date(statements)
    if fields.bibliographic_level in _CONTINUING_LEVELS:
        transcribed = _whole_run(statements) or transcribed
    coded = fields.coded("100")
    type_of_date = coded[8:9]
    coded_start = read_imprint_date(coded[9:13]).start.exact
    coded_end = read_imprint_date(coded[13:17]).start.exact
    if coded_start in transcribed.foreign_years:
        coded_start = None

    if type_of_date == _UNCERTAIN and coded_start and coded_end and coded_end > coded_start:
        first, last = _year_between(transcribed, coded_start, coded_end), None
    else:
        first = _first_year(transcribed, coded_start)
        last = (coded_end if type_of_date in _HAS_END_YEAR else None) or transcribed.end.exact
    return Years(
        first=first.estimate,
        last=last if last and last >= (first.estimate or 0) else None,
        is_uncertain=first.precision is Precision.UNCERTAIN,
    )


def _year_between(transcribed: Dates, earliest: int, latest: int) -> Year:
    """Return the year of a monograph for which 100 gives only the bounds."""
    if transcribed.start.estimate and not transcribed.is_range:
        return transcribed.start
    return Year(earliest, Precision.UNCERTAIN) if latest == earliest + 1 else UNKNOWN


def _first_year(transcribed: Dates, coded_year: int | None) -> Year:
    """Return the transcribed year, unless the coded one knows better."""
    stated = transcribed.start
    if not coded_year:
        return stated
    is_hijri = stated.number and coded_year - stated.number in HIJRI_LAG
    if is_hijri or not transcribed.has_year:
        return Year(coded_year)
    if stated.estimate:
        return stated
    # For [19..] or [195-?], systems that want four digits are given 1900 or 1950.
    is_filled_out = coded_year % 10 == 0 or coded_year == stated.number
    return UNKNOWN if is_filled_out else Year(coded_year, Precision.UNCERTAIN)


def _foremost_date(statements: Sequence[Publication]) -> Dates:
    """Return the first date that has a year. One of publication comes before any other."""

    def rank(statement: Publication) -> tuple[bool, bool, bool]:
        dates = read_imprint_date(statement.date)
        is_of_publication = statement.kind is PublicationKind.PUBLICATION
        return not dates.start.estimate, not dates.has_year, not is_of_publication

    dated = [statement for statement in statements if statement.date]
    return read_imprint_date(min(dated, key=rank).date) if dated else Dates()


def _whole_run(statements: Sequence[Publication]) -> Dates | None:
    """Return the dates of a serial that has had several publishers, keyed in whatever order.

    `1993-` and `1986-1992` give `1986-`.
    """
    periods = []
    for statement in statements:
        dates = read_imprint_date(statement.date)
        is_dated = dates.start.number or dates.end.number
        if is_dated and statement.kind is PublicationKind.PUBLICATION:
            periods.append(dates)
    if len(periods) < 2:
        return None
    return min(periods, key=_beginning)._replace(end=max(periods, key=_ending).end)


def _beginning(period: Dates) -> tuple[int, bool]:
    """Order periods by their first known year. `19..-1993` comes before `1993-`."""
    return period.start.number or period.end.number or 0, period.start.number is not None


def _ending(period: Dates) -> tuple[int, bool]:
    """Order periods by their last known year. `1993-` comes after `1986-1993`."""
    is_open = period.is_range and period.end.number is None
    return period.end.number or period.start.number or 0, is_open


def _statements(field: Field, kind: PublicationKind, parts: dict[str, str]) -> list[Publication]:
    """Return the statements of a field. A new one begins where the order of parts starts over."""
    order = list(parts)
    statements: list[dict[str, str]] = []
    previous = ""
    keyed = _tidied(field, parts)
    # With one place and one date, there is one imprint, in whatever order it was keyed.
    codes = [code for code, _ in keyed]
    if codes.count(order[0]) <= 1 and codes.count(order[-1]) <= 1 and codes[:1] != order[:1]:
        keyed.sort(key=lambda subfield: order.index(subfield.code))
    for code, text in keyed:
        if not previous or order.index(code) <= order.index(previous):
            statements.append({})
        statements[-1][parts[code]] = text
        previous = code
    return [Publication(kind, **texts) for texts in statements]


def _tidied(field: Field, codes: Container[str]) -> list[Subfield]:
    """Return these subfields, each without the punctuation that belongs to the whole statement."""
    keyed = [part for part in subfields(field, codes) if display_text(part.value)]
    if not keyed:
        return []
    texts = [display_text(part.value) for part in keyed]
    texts[-1] = without_closing_stop(texts[-1])
    # ISBD puts the printer's statement in parentheses, and older rules a supplied one.
    if len(texts) > 1 and _opens_parenthesis(texts[0]) and texts[-1].endswith(")"):
        texts[0], texts[-1] = texts[0][1:], texts[-1][:-1]
    return [Subfield(part.code, text) for part, text in zip(keyed, texts, strict=True) if text]


def _opens_parenthesis(text: str) -> bool:
    return text.startswith("(") and text.count("(") > text.count(")")
