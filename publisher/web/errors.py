"""Errors as pages that help a reader on, or as a sentence for a program."""

from http import HTTPStatus

from flask import Flask, Response, current_app, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from werkzeug.exceptions import HTTPException, ServiceUnavailable

from publisher.catalogue.storage.failures import ChangedError
from publisher.errors import CatalogueError, PublisherError
from publisher.web.site import current
from publisher.web.template_functions import sentence

_RETRY_SECONDS = 60


def install(app: Flask) -> None:
    """Add the handlers of HTTP errors and of the project's own."""
    app.register_error_handler(HTTPException, _explain)
    app.register_error_handler(PublisherError, _explain_unavailable)
    app.register_error_handler(ChangedError, _answer_again)


def _explain(error: HTTPException) -> Response:
    response = Response(status=error.code, headers=error.get_headers())
    if _can_show_page(error):
        has_stock_description = error.description == type(error).description
        cause = None if has_stock_description else error.description
        response.set_data(render_template("error.html", error=error, cause=cause))
    else:
        response.mimetype = "text/plain"
        response.set_data(f"{error.code} {error.name}. {error.description}\n")
    response.vary.add("Accept")
    return response


def _can_show_page(error: HTTPException) -> bool:
    """Tell whether to answer in HTML. A 406 does so whatever was asked for, to list the formats."""
    matches_no_route = error.code in (HTTPStatus.NOT_FOUND, HTTPStatus.METHOD_NOT_ALLOWED)
    if not (request.url_rule or matches_no_route):
        # A request that could not be routed at all has no means to make the links of a page.
        return False
    accepted = request.accept_mimetypes
    return not accepted or accepted.accept_html or error.code == HTTPStatus.NOT_ACCEPTABLE


def _answer_again(_error: ChangedError) -> ResponseReturnValue:
    """Answer from the file as it is now. No request changes anything, so it may run twice."""
    try:
        return current_app.dispatch_request()
    except HTTPException as error:
        return _explain(error)
    except PublisherError as error:
        return _explain_unavailable(error)


def _explain_unavailable(error: PublisherError) -> Response:
    """Log the whole error and answer 503.

    The public is told no path or host, and so none of the database driver's words.
    """
    current_app.logger.error("%s", error)
    cause = gettext("The server’s log gives the cause.")
    if isinstance(error, CatalogueError) and not error.__cause__:
        cause = str(error).removeprefix(f"{current().database.name}: ")
    return _explain(ServiceUnavailable(sentence(cause), retry_after=_RETRY_SECONDS))
