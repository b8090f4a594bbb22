"""The HTML page of each kind of resource. Its template knows what it shows as `it`."""

from collections import Counter
from typing import Any
from urllib.parse import unquote

from flask import render_template
from markupsafe import Markup
from pyoxigraph import NamedNode, Triple
from sqlalchemy import Connection

from publisher.catalogue import addresses
from publisher.catalogue.paging import BATCH_SIZE, Cursor, Window
from publisher.catalogue.queries import manifestations, names, overview, vocabularies, works
from publisher.catalogue.schema import Kind
from publisher.rdf.syntaxes import MEDIA_TYPES, serialise
from publisher.web.site import current
from publisher.web.urls import absolute, number_argument, text_argument

_ANY_RELATION = "http://purl.org/dc/terms/relation"


def render(connection: Connection, path: str) -> str:
    """Return the page of the resource at a path such as `work/B1` or `role/730`."""
    kind, _, id_ = unquote(path).partition("/")
    template = f"{kind}.html"
    variables = _variables(connection, kind, id_)
    if variables is None:
        template = "statements.html"
        variables = {"it": current().publication.describe(connection, path)}
    return render_template(
        template, path=path, media_types=MEDIA_TYPES, json_ld=json_ld(connection, path), **variables
    )


def json_ld(connection: Connection, path: str) -> Markup | None:
    """Return the resource in schema.org, for a script element, or None if it has no such form."""
    triples = current().schema_org.describe(connection, path)
    if not triples:
        return None
    # The serialiser escapes whatever could end a script element.
    return Markup(serialise(_first_values(triples, path), "jsonld", absolute("")).decode())


def _first_values(triples: list[Triple], path: str) -> list[Triple]:
    """Keep a batch of the values of each property, and drop the fragments that only others name."""
    counts: Counter[tuple[object, NamedNode]] = Counter()
    kept = []
    dropped_values: set[object] = set()
    for triple in triples:
        counts[triple.subject, triple.predicate] += 1
        if counts[triple.subject, triple.predicate] <= BATCH_SIZE:
            kept.append(triple)
        else:
            dropped_values.add(triple.object)
    dropped_values.discard(NamedNode(absolute(path)))
    return [triple for triple in kept if triple.subject not in dropped_values]


def _variables(connection: Connection, kind: str, id_: str) -> dict[str, Any] | None:
    """Return the variables of the kind's template, or None if only a library's mapping knows it."""
    if kind in addresses.KINDS:
        return _entity_variables(connection, Kind(kind), id_)
    if kind == "role":
        return _role_variables(connection, id_)
    if kind == "link":
        return _link_variables(connection, id_)
    if kind == "dataset" and not id_:
        return {"it": overview.state(connection)}
    return None


def _entity_variables(connection: Connection, kind: Kind, id_: str) -> dict[str, Any]:
    """Return what a page shows, and which part of its long lists that is."""
    window = Window(number_argument("part") or 1)
    content = _entity_page(connection, kind, id_, window)
    # As with any bad cursor, a part that does not exist, or no longer does, is the first.
    if window.number > window.last_number:
        window = Window()
        content = _entity_page(connection, kind, id_, window)
    return {"it": content, "window": window}


def _entity_page(connection: Connection, kind: Kind, id_: str, window: Window) -> object:
    page = Cursor.from_text(text_argument("page"))
    members = Cursor.from_text(text_argument("members"))
    citing = Cursor.from_text(text_argument("citing"))
    match kind:
        case Kind.WORK | Kind.EXPRESSION:
            return works.work_page(connection, kind, id_, page=page, members=members, window=window)
        case Kind.MANIFESTATION:
            return manifestations.manifestation_page(
                connection, id_, members=members, citing=citing, window=window
            )
        case Kind.ITEM:
            return manifestations.item_page(connection, id_, window)
        case Kind.AGENT:
            return names.agent_page(connection, id_, page, window, text_argument("role"))
        case Kind.CONCEPT:
            return names.concept_page(connection, id_, page, window)


def _role_variables(connection: Connection, code: str) -> dict[str, Any] | None:
    role = vocabularies.find_role(connection, code)
    if role is None:
        return None
    return {"it": role, "broader": [role.unconstrained, role.relator]}


def _link_variables(connection: Connection, tag: str) -> dict[str, Any] | None:
    link_tag = vocabularies.find_link_tag(connection, tag)
    if link_tag is None:
        return None
    return {
        "it": link_tag,
        "broader": [link_tag.unconstrained, _ANY_RELATION],
        "senses": vocabularies.link_senses(connection, tag),
    }
