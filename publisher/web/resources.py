"""Every URI of the graph: where it leads, and its documents."""

from urllib.parse import quote

from flask import Blueprint, Response, abort, request
from sqlalchemy import Connection

from publisher.catalogue import addresses, queries
from publisher.rdf.syntaxes import serialise
from publisher.web import pages
from publisher.web.negotiation import FORMATS, extension
from publisher.web.protocol import absolute, address
from publisher.web.site import current

blueprint = Blueprint("resources", __name__)


@blueprint.get("/<path:asked>")
def resource(asked: str) -> Response:
    """One route for all, since a librarian's mappings may add URIs of any shape."""
    if not asked.isprintable():
        abort(404)
    name, _, suffix = asked.rpartition(".")
    path, suffix = (quote(name), suffix) if suffix in FORMATS else (quote(asked), "")
    with queries.reading(current().database) as connection:
        moved = _locate(connection, path)
        if moved != path:
            return _redirect(f"{moved}.{suffix}" if suffix else moved, 301)
        if not suffix:
            return _redirect(f"{path}.{extension(path)}", 303)
        return _document(connection, path, suffix)


@blueprint.get("/.well-known/void")
def void() -> Response:
    suffix = extension("dataset", default="ttl")
    if suffix == "html":
        return _redirect("dataset.html", 303)
    with queries.reading(current().database) as connection:
        response = _document(connection, "dataset", suffix)
    response.vary.add("Accept")
    return response


def _locate(connection: Connection, path: str) -> str:
    """The path that the resource has now."""
    kind, _, id_ = path.partition("/")
    if kind not in addresses.KINDS:
        return path if current().publication.describe(connection, path) else abort(404)
    fate = addresses.fate(connection, kind, id_)
    return f"{kind}/{fate.current}" if fate.current else abort(410 if fate.known else 404)


def _redirect(path: str, status: int) -> Response:
    location = address(path)
    if request.query_string:
        location += f"?{request.query_string.decode()}"
    headers = {"Location": location, "Vary": "Accept"}
    return Response(f"{location}\n", status, headers, mimetype="text/plain")


def _document(connection: Connection, path: str, suffix: str) -> Response:
    site = current()
    body: str | bytes
    if suffix == "html":
        body = pages.render(connection, path)
    else:
        body = serialise(
            site.publication.describe(connection, path), suffix, site.settings.base_uri
        )
    links = [f'<{absolute(path)}>; rel="describes"'] + [
        f'<{absolute(path)}.{name}>; rel="alternate"; type="{media_type}"'
        for name, media_type in FORMATS.items()
        if name != suffix
    ]
    return Response(body, mimetype=FORMATS[suffix], headers={"Link": ", ".join(links)})
