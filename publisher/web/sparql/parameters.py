"""What a request asks for, by the SPARQL 1.1 Protocol: its query and the format of the result."""

from urllib.parse import parse_qsl

from flask import request
from flask_babel import gettext
from werkzeug import exceptions as http
from werkzeug.datastructures import MultiDict

from publisher.web.negotiation import accepted_types
from publisher.web.sparql import guard

_MAX_QUERY_CHARACTERS = 100_000
# A character takes up to four bytes, and a form writes each byte as %XX.
_MAX_BODY_BYTES = _MAX_QUERY_CHARACTERS * 4 * 3
SOLUTIONS = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}
# Media types that a client may name in place of the proper ones, and the formats that they mean.
_ALIASES = {
    "application/json": ("json", "jsonld"),
    "application/xml": ("xml", "rdf"),
    "text/xml": ("xml", "rdf"),
    "application/x-turtle": ("ttl",),
    "text/plain": ("nt",),
}
_FORM = "application/x-www-form-urlencoded"
_DIRECT = "application/sparql-query"


def read() -> MultiDict[str, str]:
    """Return the parameters of the address and the body. Bytes that are not UTF-8 are refused."""
    try:
        parameters = _parse_form(request.query_string)
        if request.method == "POST":
            parameters.update(_posted_parameters())
    except UnicodeError as error:
        raise http.BadRequest(gettext("A query must be in UTF-8.")) from error
    return parameters


def query(parameters: MultiDict[str, str], base_uri: str) -> str:
    """Return the one query among these parameters, or an empty string if there is none."""
    if "update" in parameters:
        raise guard.read_only()
    # Clients give these names to a default graph when they must give one.
    default_graph_names = {"", base_uri, f"{base_uri}dataset", "urn:x-rdflib:default"}
    if set(parameters.getlist("default-graph-uri")) - default_graph_names:
        raise guard.one_graph()
    if any(parameters.getlist("named-graph-uri")):
        raise guard.one_graph()
    if len(parameters.getlist("query")) > 1:
        raise one_query()
    text = parameters.get("query", "").removeprefix("\ufeff")
    if len(text) > _MAX_QUERY_CHARACTERS:
        raise _too_long()
    return text if text.strip() else ""


def one_query() -> http.BadRequest:
    """Return the error for a request with no query, or with several."""
    return http.BadRequest(gettext("Send exactly one query, in the parameter query."))


def wants_page() -> bool:
    """Return whether Accept names HTML, and prefers nothing to it.

    A browser names HTML. A program that accepts anything gets data.
    """
    html_quality = other_quality = 0.0
    for media_type, quality in request.accept_mimetypes:
        if _without_parameters(media_type) == "text/html":
            html_quality = max(html_quality, quality)
        elif "html" not in media_type:
            other_quality = max(other_quality, quality)
    return html_quality > 0 and html_quality >= other_quality


def negotiate(formats: dict[str, str]) -> str:
    """Return the name of the format that Accept prefers. With no Accept, it is the first.

    `formats` gives the media type of each name.
    """
    accepted = accepted_types()
    if not accepted:
        return next(iter(formats))
    offers = {media_type: name for name, media_type in formats.items()}
    named_types = {media_type.lower() for media_type in accepted.values()}
    for alias, names in _ALIASES.items():
        for name in names:
            if alias in named_types and name in formats:
                offers[alias] = name
    best = accepted.best_match(offers)
    if not best:
        types = ", ".join(formats.values())
        raise http.NotAcceptable(gettext("This result is offered as %(types)s.", types=types))
    return offers[best]


def _without_parameters(media_type: str) -> str:
    bare_type, _, _ = media_type.partition(";")
    return bare_type


def _posted_parameters() -> MultiDict[str, str]:
    if request.mimetype == _FORM:
        return _parse_form(_body())
    if request.mimetype == _DIRECT:
        return MultiDict({"query": _body().decode()})
    if request.mimetype == "application/sparql-update":
        raise guard.read_only()
    advice = gettext("Send a query as %(form)s or %(direct)s.", form=_FORM, direct=_DIRECT)
    raise http.UnsupportedMediaType(advice)


def _parse_form(encoded: bytes) -> MultiDict[str, str]:
    return MultiDict(parse_qsl(encoded.decode(), keep_blank_values=True, errors="strict"))


def _body() -> bytes:
    """Return the body of the request, unless it is too long to hold a query that is allowed."""
    request.max_content_length = _MAX_BODY_BYTES
    try:
        body = request.get_data()
    except http.RequestEntityTooLarge as error:
        raise _too_long() from error
    if len(body) >= _MAX_BODY_BYTES:  # A body of unknown length is cut off in silence.
        raise _too_long()
    return body


def _too_long() -> http.RequestEntityTooLarge:
    cause = gettext("A query may have %(limit)d characters at most.", limit=_MAX_QUERY_CHARACTERS)
    return http.RequestEntityTooLarge(cause)
