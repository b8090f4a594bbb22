"""A manifestation as a catalogue card, with the punctuation that ISBD prescribes."""

from typing import Any

from publisher.catalogue.queries import Rows
from publisher.records.text import punctuated


def description(manifestation: Any, elements: dict[str, Rows]) -> str:
    """Return the areas of the description in one paragraph.

    For example: Ondine : conte / La Motte-Fouqué. — 2e éd. — Paris : Rivages, 2011. — 190 p.
    """
    areas = [
        manifestation.title_area or manifestation.label,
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
