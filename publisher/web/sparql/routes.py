"""/sparql: results for programs, and a page with an editor for people."""

import json
from typing import Any

from flask import Blueprint, Response, render_template, request
from flask.blueprints import BlueprintSetupState
from flask_babel import get_translations
from pyoxigraph import NamedNode, Triple
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import HTTPException, NotAcceptable

from publisher.rdf.notation import RDF, Turtle
from publisher.rdf.syntaxes import MEDIA_TYPES, serialise
from publisher.web import cache
from publisher.web.protocol import absolute, address
from publisher.web.site import current
from publisher.web.sparql import guard, parameters
from publisher.web.sparql.answers import answer
from publisher.web.sparql.examples import examples
from publisher.web.sparql.pool import Pool
from publisher.web.sparql.worker import GRAPH_FORMS

_SD = "http://www.w3.org/ns/sparql-service-description#"
blueprint = Blueprint("sparql", __name__)


@blueprint.record_once
def _install(state: BlueprintSetupState) -> None:
    state.app.extensions["sparql"] = Pool()


@blueprint.route("/sparql", methods=["GET", "POST"])
def endpoint() -> Response:
    cache.current().start()
    given: MultiDict[str, str] = MultiDict()
    try:
        given = parameters.read()
        response = _respond(given)
    except HTTPException as error:
        response = Response(status=error.code, headers=error.get_headers())
        if parameters.wants_page():
            response.set_data(_page(given.get("query", ""), failure=error.description))
        else:
            response.mimetype = "text/plain"
            response.set_data(f"{error.description}\n")
    response.vary.add("Accept")
    response.headers["Access-Control-Expose-Headers"] = "ETag, Retry-After"
    return response


def _respond(given: MultiDict[str, str]) -> Response:
    settings = current().settings
    text = parameters.query(given, settings.base_uri)
    if not text:
        return _introduction(asked="query" in given or request.method == "POST")
    query = guard.admit(text, settings.base_uri, outside=bool(settings.sparql_endpoint))
    formats = MEDIA_TYPES if query.form in GRAPH_FORMS else parameters.SOLUTIONS
    downloads = formats | ({"spreadsheet": "text/csv"} if query.form == "SELECT" else {})
    if (name := given.get("format", "")) in downloads:
        response = Response(answer(query, name), mimetype=downloads[name])
        extension = "csv" if name == "spreadsheet" else name
        response.headers["Content-Disposition"] = f"attachment; filename=result.{extension}"
        return response
    if parameters.wants_page():
        table = json.loads(answer(query, "table"))
        return Response(_page(text, table=table, downloads=downloads))
    name = parameters.negotiate(formats)
    return Response(answer(query, name), mimetype=formats[name])


def _introduction(asked: bool) -> Response:
    """With no query: the page, or what the service is, in RDF."""
    if parameters.wants_page():
        return Response(_page())
    if asked:
        raise parameters.one_query()
    try:
        name = parameters.negotiate({"html": "text/html"} | MEDIA_TYPES)
    except NotAcceptable as error:
        raise parameters.one_query() from error
    if name == "html":
        return Response(_page())
    service = NamedNode(absolute("dataset#sparql"))
    statements = {
        f"{RDF}type": f"{_SD}Service",
        f"{_SD}endpoint": absolute("sparql"),
        f"{_SD}supportedLanguage": f"{_SD}SPARQL11Query",
    }
    triples = [Triple(service, NamedNode(p), NamedNode(o)) for p, o in statements.items()]
    return Response(serialise(triples, name, absolute("")), mimetype=MEDIA_TYPES[name])


def _page(query: str = "", **context: Any) -> str:
    site = current()
    base_uri = site.settings.base_uri
    turtle = Turtle(base_uri)

    def link(iri: str) -> tuple[str, str | None]:
        """What to show of an IRI, and where it leads, if a browser can safely follow it."""
        shown = turtle.prefixed(iri) or iri.removeprefix(base_uri) or iri
        if iri.startswith(base_uri) and not iri.startswith(f"{base_uri}/"):
            return shown, address(iri.removeprefix(base_uri))
        return shown, iri if iri.startswith(("http://", "https://")) else None

    translated = get_translations().gettext
    offered = [e._replace(title=translated(e.title)) for e in examples(base_uri, site.folders)]
    query = query or (offered[0].query if offered else "")
    return render_template("sparql.html", query=query, examples=offered, link=link, **context)
