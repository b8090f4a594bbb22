"""What holds for every request: the base URI's path, validators, CORS and the security policy."""

import json
import string
from collections.abc import Iterable
from typing import Any
from urllib.parse import quote, unquote, urlencode, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request

from publisher.web.site import Site, current

_HEADERS = {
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
    path = unquote(urlsplit(site.settings.base_uri).path.rstrip("/"), "latin-1")
    app.wsgi_app = _mounted(app.wsgi_app, path)  # type: ignore[method-assign, assignment]
    app.url_map.merge_slashes = False
    app.after_request(_finish)
    app.jinja_env.globals.update(address=address, absolute=absolute, varied=varied)


def address(path: str) -> str:
    """A path under the base URI as a link, which works on whatever host the site is reached."""
    return urlsplit(current().settings.base_uri).path + path


def absolute(path: str) -> str:
    return current().settings.base_uri + path


def varied(**changes: str | int | None) -> str:
    """A link to this page with some arguments changed. None removes one."""
    arguments = {name: value for name, value in (request.args.to_dict() | changes).items() if value}
    return address(quote(request.path.lstrip("/"))) + (
        (arguments and f"?{urlencode(arguments)}") or ""
    )


def text_argument(name: str, limit: int = 2000) -> str:
    """An argument as text that either database can hold."""
    value = request.args.get(name, "")[:limit]
    return "".join(letter if letter.isprintable() else " " for letter in value).strip()


def number_argument(name: str) -> int | None:
    value = text_argument(name)
    return int(value) if value.isascii() and value.isdigit() and len(value) < 10 else None


def json_response(document: dict[str, Any], media_type: str = "application/json") -> Response:
    return Response(json.dumps(document, ensure_ascii=False, indent=2) + "\n", mimetype=media_type)


def _mounted(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Answers under the prefix, whether or not a proxy has taken it off."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            path = path.removeprefix(prefix)
        # Werkzeug fails on a query whose raw bytes are not UTF-8, but reads them once escaped.
        query = quote(environ.get("QUERY_STRING", ""), string.punctuation, "latin-1", "replace")
        environ.update(SCRIPT_NAME=prefix, PATH_INFO=path or "/", QUERY_STRING=query)
        return application(environ, start_response)

    return answer


def _finish(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    if response.status_code == 308:  # For a missing slash. Behind a proxy, its host is wrong.
        response.location = urlsplit(response.location)._replace(scheme="", netloc="").geturl()
    if request.method == "OPTIONS":
        response.headers.setdefault("Access-Control-Allow-Methods", str(response.allow))
        response.headers.setdefault("Access-Control-Allow-Headers", "*")
    # A digest of the body outlives the loads that leave it alone, and is the same on every host.
    if request.method in ("GET", "HEAD") and response.status_code == 200 and response.is_sequence:
        response.add_etag()
        response.make_conditional(request)
    return response
