"""Every URI of the graph: where it leads, and its documents."""

from http import HTTPStatus
from urllib.parse import quote

from flask import Blueprint, Response, abort, request
from sqlalchemy import Connection

from publisher.catalogue import addresses, queries
from publisher.rdf.syntaxes import serialise
from publisher.web.negotiation import FORMATS, preferred_extension
from publisher.web.site import current
from publisher.web.urls import absolute, address
from publisher.web.views import pages

blueprint = Blueprint("resources", __name__)


@blueprint.get("/<path:asked>")
def resource(asked: str) -> Response:
    """Answer for a resource, such as `work/B1`, or for one of its documents, such as `work/B1.ttl`.

    One route serves all, since a librarian's mappings may add URIs of any shape.
    """
    if not asked.isprintable():
        abort(HTTPStatus.NOT_FOUND)
    name, _, extension = asked.rpartition(".")
    if extension not in FORMATS:
        name, extension = asked, ""
    path = quote(name)
    with queries.reading(current().database) as connection:
        current_path = _current_path(connection, path)
        if current_path != path:
            successor = f"{current_path}.{extension}" if extension else current_path
            return _redirect(successor, HTTPStatus.MOVED_PERMANENTLY)
        if not extension:
            return _redirect(f"{path}.{preferred_extension(path)}", HTTPStatus.SEE_OTHER)
        return _document(connection, path, extension)


@blueprint.get("/.well-known/void")
def void() -> Response:
    """Describe the dataset at the address where VoID says to look."""
    extension = preferred_extension("dataset", default="ttl")
    if extension == "html":
        return _redirect("dataset.html", HTTPStatus.SEE_OTHER)
    with queries.reading(current().database) as connection:
        response = _document(connection, "dataset", extension)
    response.vary.add("Accept")
    return response


def _current_path(connection: Connection, path: str) -> str:
    """Return the path that a resource has now. Answer 410 if it is gone, or 404 if it never was."""
    kind, _, id_ = path.partition("/")
    if kind not in addresses.KINDS:
        if not current().publication.describe(connection, path):
            abort(HTTPStatus.NOT_FOUND)
        return path
    destination = addresses.follow_redirects(connection, kind, id_)
    if not destination.current:
        abort(HTTPStatus.GONE if destination.known else HTTPStatus.NOT_FOUND)
    return f"{kind}/{destination.current}"


def _redirect(path: str, status: HTTPStatus) -> Response:
    """Redirect to a path under the base URI, keeping the request's arguments."""
    location = address(path)
    if request.query_string:
        location += f"?{request.query_string.decode()}"
    headers = {"Location": location, "Vary": "Accept"}
    return Response(f"{location}\n", status, headers, mimetype="text/plain")


def _document(connection: Connection, path: str, extension: str) -> Response:
    """Return a resource in one format, with a Link header that names the others."""
    site = current()
    body: str | bytes
    if extension == "html":
        body = pages.render(connection, path)
    else:
        triples = site.publication.describe(connection, path)
        body = serialise(triples, extension, site.settings.base_uri)
    uri = absolute(path)
    links = [f'<{uri}>; rel="describes"']
    for other_extension, media_type in FORMATS.items():
        if other_extension != extension:
            links.append(f'<{uri}.{other_extension}>; rel="alternate"; type="{media_type}"')
    return Response(body, mimetype=FORMATS[extension], headers={"Link": ", ".join(links)})
