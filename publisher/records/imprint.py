"""Publication statements (210 and 214) and the years that they give."""

import re

from pymarc import Field

from publisher.records.fields import Fields
from publisher.records.model import Publication
from publisher.records.text import punctuated, shown

_KINDS = {"1": "production", "2": "distribution", "3": "manufacture", "4": "copyright"}
_YEAR = re.compile(r"(?<!\d)(1\d{3}|20\d{2})(?!\d)", re.ASCII)


def publication(fields: Fields) -> list[Publication]:
    """The BnF repeats 214 in 210, so 210 gives only the kinds of statement that 214 lacks."""
    found, older = [], []
    for kind, codes in (("publication", "acd"), ("manufacture", "egh")):
        for field in fields["210"]:
            older += _statements(field, kind, codes)
    for field in fields["214"]:
        found += _statements(field, _KINDS.get(field.indicator2, "publication"), "acd")
    if found:
        kinds, names = {each.kind for each in found}, {each.name for each in found} - {""}
        older = [each for each in older if each.kind not in kinds and each.name not in names]
    return list(dict.fromkeys(found + older))


def imprint(statements: list[Publication]) -> str:
    """`Paris : Gallimard, 1950`: up to the first date of the foremost kind of statement."""
    parts: list[tuple[str, str]] = []
    for kind in ("publication", "production", "distribution", "manufacture"):
        for each in statements:
            if each.kind == kind:
                parts += [(" ; ", each.place), (" : ", each.name), (", ", each.date)]
                if each.date:
                    break
        if parts:
            break
    return punctuated(parts)


def years(fields: Fields, statements: list[Publication]) -> tuple[int | None, int | None]:
    """The year of publication, and the last year of what came out over several."""
    coded = fields.coded("100")
    status, start, end = coded[8:9], coded[9:13], coded[13:17]
    dates = [each.date for each in statements if each.kind == "publication"]
    dates += [each.date for each in statements]
    date = next(filter(_YEAR.search, dates), "")
    seen = _YEAR.findall(date)
    # The coded year picks the Gregorian one where the statement gives two calendars.
    if not _YEAR.fullmatch(start) or (seen and start not in seen):
        start = seen[0] if seen else ""
    if not (status in ("b", "g") and _YEAR.fullmatch(end)):
        end = seen[-1] if len(seen) > 1 and f"-{seen[-1]}" in date.replace(" ", "") else ""
    return int(start) if start else None, int(end) if end >= start and end else None


def _statements(field: Field, kind: str, codes: str) -> list[Publication]:
    rows: list[list[str]] = []
    for code, value in field.subfields:
        if code in codes and (text := shown(value)):
            slot = codes.index(code)
            if not rows or any(rows[-1][slot:]):
                rows.append(["", "", ""])
            rows[-1][slot] = text
    return [Publication(kind, *row) for row in rows]
