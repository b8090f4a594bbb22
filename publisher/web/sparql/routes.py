"""/sparql: results for programs, and a page with an editor for people."""

import json
from functools import partial
from typing import Any, NamedTuple

from flask import Blueprint, Response, render_template, request
from flask_babel import get_translations
from pyoxigraph import NamedNode, Triple
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import HTTPException, NotAcceptable

from publisher.rdf.notation import RDF_TYPE, Turtle
from publisher.rdf.sparql.messages import SPREADSHEET, TABLE, Form
from publisher.rdf.syntaxes import MEDIA_TYPES, serialise
from publisher.web.site import current
from publisher.web.sparql import cache, guard, parameters
from publisher.web.sparql.answers import answer
from publisher.web.sparql.examples import examples
from publisher.web.urls import absolute, address

_SERVICE_DESCRIPTION = "http://www.w3.org/ns/sparql-service-description#"
blueprint = Blueprint("sparql", __name__)


@blueprint.route("/sparql", methods=["GET", "POST"])
def endpoint() -> Response:
    """Answer a request. An error is shown in the editor, or sent to a program as plain text."""
    cache.current().start()
    arguments: MultiDict[str, str] = MultiDict()
    try:
        arguments = parameters.read()
        response = _respond(arguments)
    except HTTPException as error:
        response = Response(status=error.code, headers=error.get_headers())
        if parameters.wants_page():
            response.set_data(_page(arguments.get("query", ""), failure=error.description))
        else:
            response.mimetype = "text/plain"
            response.set_data(f"{error.description}\n")
    response.vary.add("Accept")
    response.headers["Access-Control-Expose-Headers"] = "ETag, Retry-After"
    return response


def _respond(arguments: MultiDict[str, str]) -> Response:
    """Run the query, and return its result as a download, in the editor, or as Accept asks."""
    settings = current().settings
    text = parameters.query(arguments, settings.base_uri)
    if not text:
        return _respond_without_query(
            query_expected="query" in arguments or request.method == "POST"
        )
    query = guard.admit(text, settings.base_uri, outside=bool(settings.sparql_endpoint))
    formats = MEDIA_TYPES if query.form.gives_triples else parameters.SOLUTIONS
    downloads = dict(formats)
    if query.form is Form.SELECT:
        downloads[SPREADSHEET] = "text/csv"

    download = arguments.get("format", "")
    if download in downloads:
        response = Response(answer(query, download), mimetype=downloads[download])
        extension = "csv" if download == SPREADSHEET else download
        response.headers["Content-Disposition"] = f"attachment; filename=result.{extension}"
        return response
    if parameters.wants_page():
        table = json.loads(answer(query, TABLE))
        return Response(_page(text, table=table, downloads=downloads))
    format = parameters.negotiate(formats)
    return Response(answer(query, format), mimetype=formats[format])


def _respond_without_query(query_expected: bool) -> Response:
    """Return the editor, or a description of the service to a program that asks for RDF."""
    if parameters.wants_page():
        return Response(_page())
    if query_expected:
        raise parameters.one_query()
    try:
        format = parameters.negotiate({"html": "text/html"} | MEDIA_TYPES)
    except NotAcceptable as error:
        raise parameters.one_query() from error
    if format == "html":
        return Response(_page())
    description = serialise(_service_description(), format, absolute(""))
    return Response(description, mimetype=MEDIA_TYPES[format])


def _service_description() -> list[Triple]:
    service = NamedNode(absolute("dataset#sparql"))
    properties = {
        f"{_SERVICE_DESCRIPTION}endpoint": absolute("sparql"),
        f"{_SERVICE_DESCRIPTION}supportedLanguage": f"{_SERVICE_DESCRIPTION}SPARQL11Query",
    }
    triples = [Triple(service, NamedNode(RDF_TYPE), NamedNode(f"{_SERVICE_DESCRIPTION}Service"))]
    for predicate, object_ in properties.items():
        triples.append(Triple(service, NamedNode(predicate), NamedNode(object_)))
    return triples


def _page(query: str = "", **context: Any) -> str:
    """Return the editor, with this query in it, or else the first example."""
    site = current()
    translate = get_translations().gettext
    offered = [
        example._replace(title=translate(example.title))
        for example in examples(site.settings.base_uri, site.folders)
    ]
    if not query and offered:
        query = offered[0].query
    link = partial(_link, Turtle(site.settings.base_uri))
    return render_template("sparql.html", query=query, examples=offered, link=link, **context)


class _Link(NamedTuple):
    """Templates unpack it, so its fields keep this order."""

    text: str
    target: str | None


def _link(turtle: Turtle, iri: str) -> _Link:
    """Return what to show of an IRI, and where it leads if a browser can safely follow it."""
    path = iri.removeprefix(turtle.base_uri)
    text = turtle.prefixed(iri) or path or iri
    # A path that starts with a slash could make the address of another host.
    if iri.startswith(turtle.base_uri) and not path.startswith("/"):
        return _Link(text, target=address(path))
    if iri.startswith(("http://", "https://")):
        return _Link(text, target=iri)
    return _Link(text, target=None)
