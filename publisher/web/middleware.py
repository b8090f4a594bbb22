"""What holds for every request: the base URI's path, validators, CORS and the security policy."""

import string
from collections.abc import Iterable
from http import HTTPStatus
from urllib.parse import quote, unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request

from publisher.web.site import Site

_DEFAULT_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
        "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "strict-origin-when-cross-origin",
    "Cache-Control": "no-cache",
    # All is public, and a script must be able to follow a redirect or read an error too.
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "ETag, Link, Location",
}


def install(app: Flask, site: Site) -> None:
    """Serve the application under the path of the base URI, and complete each response."""
    prefix = unquote(urlsplit(site.settings.base_uri).path.rstrip("/"), encoding="latin-1")
    app.wsgi_app = _mount(app.wsgi_app, prefix)  # type: ignore[method-assign, assignment]
    app.url_map.merge_slashes = False
    app.after_request(_complete_response)


def _mount(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Wrap an application to answer under the prefix, whether or not a proxy has taken it off."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            path = path.removeprefix(prefix)
        # Werkzeug fails on a query whose raw bytes are not UTF-8, but reads them once escaped.
        raw_query = environ.get("QUERY_STRING", "")
        query = quote(raw_query, safe=string.punctuation, encoding="latin-1", errors="replace")
        environ.update(SCRIPT_NAME=prefix, PATH_INFO=path or "/", QUERY_STRING=query)
        return application(environ, start_response)

    return answer


def _complete_response(response: Response) -> Response:
    """Add the headers that every response has, and answer 304 if the client's copy is current."""
    for name, value in _DEFAULT_HEADERS.items():
        response.headers.setdefault(name, value)
    if response.status_code == HTTPStatus.PERMANENT_REDIRECT:
        # Flask sends this for a missing slash. Behind a proxy, the host that it names is wrong.
        response.location = urlsplit(response.location)._replace(scheme="", netloc="").geturl()
    if request.method == "OPTIONS":
        response.headers.setdefault("Access-Control-Allow-Methods", str(response.allow))
        response.headers.setdefault("Access-Control-Allow-Headers", "*")
    is_document = request.method in ("GET", "HEAD") and response.status_code == HTTPStatus.OK
    if is_document and response.is_sequence:
        # A digest of the body outlives the loads that leave it alone, and is alike on every host.
        response.add_etag()
        response.make_conditional(request)
    return response
