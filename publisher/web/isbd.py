"""A manifestation as a catalogue card, with the punctuation that ISBD prescribes."""

from itertools import pairwise
from typing import Any

from publisher.catalogue.queries import Rows
from publisher.records.kinds import TitleKind
from publisher.records.parallels import script_of
from publisher.records.text import punctuated

_MARK_BEFORE_TITLE = {TitleKind.PARALLEL: " = ", TitleKind.SUBTITLE: " : "}


def description(manifestation: Any, elements: dict[str, Rows]) -> str:
    """Return the areas of the description in one paragraph.

    For example: Ondine : conte / La Motte-Fouqué. — 2e éd. — Paris : Rivages, 2011. — 190 p.
    """
    areas = [
        _title_area(manifestation, elements),
        manifestation.edition,
        manifestation.numbering,
        manifestation.scale,
        manifestation.imprint,
        _physical_area(manifestation),
        " ".join(_series_statement(series) for series in elements["series"]),
    ]
    return " — ".join(_with_full_stop(area) for area in areas if area)


def imprint(publication: Any) -> str:
    """Return a statement of publication, as in "Paris : Rivages, 2011"."""
    return punctuated(
        [("", publication.place), (" : ", publication.name), (", ", publication.date)]
    )


def _title_area(manifestation: Any, elements: dict[str, Rows]) -> str:
    parts = [("", manifestation.title or manifestation.label)]
    if manifestation.designation:
        parts.append((" ", f"[{manifestation.designation.strip('[]')}]"))
    for title in elements["title"]:
        if title.kind in _MARK_BEFORE_TITLE:
            parts.append((_MARK_BEFORE_TITLE[title.kind], title.text))
    statements = [statement.text for statement in elements["responsibility"]]
    parts.append((" / ", _responsibility(statements)))
    return punctuated(parts)


def _responsibility(statements: list[str]) -> str:
    """Join statements of responsibility. One in another script than the last is parallel."""
    return punctuated(
        (" ; " if script_of(text) == script_of(previous) else " = ", text)
        for previous, text in pairwise(["", *statements])
    )


def _physical_area(manifestation: Any) -> str:
    return punctuated(
        [
            ("", manifestation.extent),
            (" : ", manifestation.details),
            (" ; ", manifestation.dimensions),
            (" + ", manifestation.accompaniment),
        ]
    )


def _series_statement(series: Any) -> str:
    issn = f"ISSN {series.issn}" if series.issn else ""
    statement = punctuated([("", series.title), (", ", issn), (" ; ", series.numbering)])
    return f"({statement})"


def _with_full_stop(area: str) -> str:
    return area if area.endswith(".") else f"{area}."
