"""Errors as pages that help a reader on, or as a sentence for a program."""

from flask import Flask, Response, current_app, render_template, request
from flask_babel import gettext
from werkzeug.exceptions import HTTPException, ServiceUnavailable

from publisher.errors import CatalogueError, PublisherError
from publisher.web.site import Site, current


def install(app: Flask, site: Site) -> None:
    app.register_error_handler(HTTPException, _explain)
    app.register_error_handler(PublisherError, _unavailable)


def _explain(error: HTTPException) -> Response:
    response = Response(status=error.code, headers=error.get_headers())
    accepted = request.accept_mimetypes
    # A request that could not be routed at all has no means to make the links of a page.
    routed = request.url_rule or error.code in (404, 405)
    if routed and (not accepted or accepted.accept_html or error.code == 406):
        own = error.description if error.description != type(error).description else None
        response.set_data(render_template("error.html", error=error, cause=own))
    else:
        response.mimetype = "text/plain"
        response.set_data(f"{error.code} {error.name}. {error.description}\n")
    response.vary.add("Accept")
    return response


def _unavailable(error: PublisherError) -> Response:
    """The log has it all. The public is told no path or host, so none of the driver's words."""
    current_app.logger.error("%s", error)
    cause = gettext("The server’s log gives the cause.")
    if isinstance(error, CatalogueError) and not error.__cause__:
        cause = str(error).removeprefix(f"{current().database.name}: ")
    return _explain(ServiceUnavailable(cause[:1].upper() + cause[1:], retry_after=60))
