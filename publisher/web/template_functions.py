"""The functions and filters that templates may use.

A library may have its own copy of any template, so none of these may be renamed or removed.
"""

from datetime import datetime
from typing import Any

from flask import Flask
from flask_babel import format_date, format_decimal

from publisher.catalogue.queries import Rows, editions, links
from publisher.rdf.notation import Turtle
from publisher.records.text import abridged
from publisher.web import diagram, isbd
from publisher.web.languages import language
from publisher.web.site import Site
from publisher.web.urls import absolute, address, page_of, varied

# No field of an ISO 2709 record is longer.
_LONGEST_IN_LIST = 10_000


def install(app: Flask, site: Site) -> None:
    """Give every template the settings, and the functions and filters."""
    turtle = Turtle(site.settings.base_uri)
    app.jinja_env.globals.update(
        settings=site.settings,
        address=address,
        absolute=absolute,
        varied=varied,
        page_of=page_of,
        diagram=diagram,
        isbd=isbd.description,
    )
    app.jinja_env.filters.update(
        worded=worded,
        sentence=sentence,
        in_list=in_list,
        note=note,
        imprint=isbd.imprint,
        number=format_decimal,
        day=day,
        host=host,
        prefixed=lambda iri: turtle.prefixed(iri) or iri,
        shared_number=editions.shared_number,
    )


def worded(row: Any) -> str:
    """Return the label of a role, a tag or a term in the reader's language, if there is one."""
    if not row:
        return ""
    return getattr(row, f"label_{language()}") or ""


def sentence(text: str) -> str:
    """Put the first letter in upper case, and leave the others alone."""
    return text[:1].upper() + text[1:]


def in_list(label: Any) -> Any:
    """Cut short a label of outlandish length, which a page may repeat in each of 200 entries."""
    return abridged(label, _LONGEST_IN_LIST) if type(label) is str else label


def note(link_rows: Rows) -> list[Any]:
    """Return the note that these links make, in the reader's language, as words and rows."""
    return links.note(link_rows, language())


def day(timestamp: str) -> str:
    """Write out the date of an ISO timestamp in the reader's language."""
    return str(format_date(datetime.fromisoformat(timestamp).date(), "long"))


def host(url: str) -> str:
    """Return what stands between the `//` of a URL and the next slash."""
    _scheme, _, location = url.partition("//")
    host_name, _, _path = location.partition("/")
    return host_name
