"""The HTML page of each kind of resource."""

from typing import Any
from urllib.parse import unquote

from flask import render_template
from markupsafe import Markup
from sqlalchemy import Connection

from publisher.catalogue.queries import manifestations, names, overview, works
from publisher.catalogue.queries.paging import Cursor
from publisher.rdf.syntaxes import MEDIA_TYPES, serialise
from publisher.web.protocol import absolute, text_argument
from publisher.web.site import current


def render(connection: Connection, path: str) -> str:
    template, context = _contents(connection, path)
    return render_template(
        f"{template}.html",
        path=path,
        media_types=MEDIA_TYPES,
        json_ld=json_ld(connection, path),
        **context,
    )


def json_ld(connection: Connection, path: str) -> Markup | None:
    """The resource in schema.org."""
    triples = current().schema_org.describe(connection, path)
    # The serialiser escapes whatever could end a script element.
    return Markup(serialise(triples, "jsonld", absolute("")).decode()) if triples else None


def _contents(connection: Connection, path: str) -> tuple[str, dict[str, Any]]:
    kind, _, id_ = unquote(path).partition("/")
    page, members, citing = (Cursor.read(text_argument(n)) for n in ("page", "members", "citing"))
    it: Any
    match kind:
        case "work" | "expression":
            it = works.work_page(connection, kind, id_, page, members)
        case "manifestation":
            it = manifestations.manifestation_page(connection, id_, members, citing)
        case "item":
            it = manifestations.item_page(connection, id_)
        case "agent":
            it = names.agent_page(connection, id_, page, text_argument("role"))
        case "concept":
            it = names.concept_page(connection, id_, page)
        case "role" if found := overview.roles(connection, id_):
            it = found[0]
        case "link" if found := overview.link_tags(connection, id_):
            return kind, {"it": found[0], "senses": overview.link_senses(connection, id_)}
        case "dataset" if not id_:
            it = overview.state(connection)
        case _:
            return "statements", {"it": current().publication.describe(connection, path)}
    return kind, {"it": it}
