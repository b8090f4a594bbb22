"""The small functions with which the templates word and link things."""

from datetime import datetime
from typing import Any

from flask import Flask
from flask_babel import format_date, format_decimal

from publisher.catalogue.queries import links
from publisher.rdf.notation import Turtle
from publisher.records.text import punctuated
from publisher.web import diagram
from publisher.web.languages import language
from publisher.web.protocol import address
from publisher.web.site import Site


def install(app: Flask, site: Site) -> None:
    turtle = Turtle(site.settings.base_uri)
    app.jinja_env.globals.update(page_of=page_of, diagram=diagram, isbd=isbd)
    app.jinja_env.filters.update(
        worded=worded,
        sentence=lambda text: text[:1].upper() + text[1:],
        note=lambda group: links.note(group, language()),
        imprint=lambda row: punctuated([("", row.place), (" : ", row.name), (", ", row.date)]),
        number=format_decimal,
        day=lambda moment: format_date(datetime.fromisoformat(moment).date(), "long"),
        prefixed=lambda iri: turtle.prefixed(iri) or iri,
    )


def page_of(kind: str, id_: str) -> str:
    return address(f"{kind}/{id_}.html")


def worded(row: Any) -> str:
    """The label of a role, a tag or a term in the reader's language."""
    return getattr(row, f"label_{language()}") or "" if row else ""


def isbd(own: Any, elements: dict[str, Any]) -> str:
    """The areas of the description, with their prescribed punctuation."""
    titles = [
        (" = " if row.kind == "parallel" else " : ", row.text)
        for row in elements["title"]
        if row.kind in ("parallel", "subtitle")
    ]
    statements = " ; ".join(row.text for row in elements["responsibility"])
    series = [
        punctuated(
            [("", row.title), (", ", row.issn and f"ISSN {row.issn}"), (" ; ", row.numbering)]
        )
        for row in elements["series"]
    ]
    designation = own.designation and f"[{own.designation.strip('[]')}]"
    physical = [
        ("", own.extent),
        (" : ", own.details),
        (" ; ", own.dimensions),
        (" + ", own.accompaniment),
    ]
    areas = [
        punctuated(
            [("", own.title or own.label), (" ", designation), *titles, (" / ", statements)]
        ),
        *(own.edition, own.numbering, own.scale, own.imprint),
        punctuated(physical),
        " ".join(f"({each})" for each in series),
    ]
    return " — ".join(area if area.endswith(".") else f"{area}." for area in areas if area)
