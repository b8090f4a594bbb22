"""What a request asks for, by the SPARQL 1.1 Protocol: its query and the format of the result."""

from urllib.parse import parse_qsl

from flask import request
from flask_babel import gettext
from werkzeug import exceptions as http
from werkzeug.datastructures import MIMEAccept, MultiDict

from publisher.web.sparql import guard

LONGEST = 100_000
"""Of a query, in characters."""
SOLUTIONS = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}
_LOOSELY = {
    "application/json": ("json", "jsonld"),
    "application/xml": ("xml", "rdf"),
    "text/xml": ("xml", "rdf"),
    "application/x-turtle": ("ttl",),
    "text/plain": ("nt",),
}
_FORM, _DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"


def read() -> MultiDict[str, str]:
    """The parameters of the address and the body. Bytes that are not UTF-8 are not guessed at."""
    try:
        found = _pairs(request.query_string)
        if request.method == "POST":
            if request.mimetype == "application/sparql-update":
                raise guard.read_only()
            if request.mimetype not in (_FORM, _DIRECT):
                words = gettext(
                    "Send a query as %(form)s or %(direct)s.", form=_FORM, direct=_DIRECT
                )
                raise http.UnsupportedMediaType(words)
            body = _body()
            found += _pairs(body) if request.mimetype == _FORM else [("query", body.decode())]
    except UnicodeError as error:
        raise http.BadRequest(gettext("A query must be in UTF-8.")) from error
    return MultiDict(found)


def query(parameters: MultiDict[str, str], base_uri: str) -> str:
    """The one query, or nothing."""
    if "update" in parameters:
        raise guard.read_only()
    # Clients give these names to a default graph when they must give one.
    default = {"", base_uri, f"{base_uri}dataset", "urn:x-rdflib:default"}
    if set(parameters.getlist("default-graph-uri")) - default:
        raise guard.one_graph()
    if any(parameters.getlist("named-graph-uri")):
        raise guard.one_graph()
    if len(parameters.getlist("query")) > 1:
        raise one_query()
    text = parameters.get("query", "").removeprefix("\ufeff")
    if len(text) > LONGEST:
        raise _too_long()
    return text if text.strip() else ""


def one_query() -> http.BadRequest:
    return http.BadRequest(gettext("Send exactly one query, in the parameter query."))


def wants_page() -> bool:
    """A browser names HTML; a program that takes anything gets data."""
    others = [q for kind, q in request.accept_mimetypes if "html" not in kind]
    return any(
        kind.partition(";")[0] == "text/html" and quality and quality >= max(others, default=0)
        for kind, quality in request.accept_mimetypes
    )


def negotiate(formats: dict[str, str]) -> str:
    """The format that Accept prefers, by its name in `formats`."""
    offers = {media_type: name for name, media_type in formats.items()}
    # A charset or a profile makes no difference here, but would keep a type from matching.
    accepted = MIMEAccept([(kind.partition(";")[0], q) for kind, q in request.accept_mimetypes])
    named = {kind.lower() for kind, _ in accepted}
    offers |= {k: n for k, names in _LOOSELY.items() if k in named for n in names if n in formats}
    if best := accepted.best_match(offers) if accepted else next(iter(offers)):
        return offers[best]
    types = ", ".join(formats.values())
    raise http.NotAcceptable(gettext("This result is offered as %(types)s.", types=types))


def _pairs(encoded: bytes) -> list[tuple[str, str]]:
    return parse_qsl(encoded.decode(), keep_blank_values=True, errors="strict")


def _body() -> bytes:
    request.max_content_length = most = 12 * LONGEST  # Four bytes a character, each escaped.
    try:
        body = request.get_data()
    except http.RequestEntityTooLarge as error:
        raise _too_long() from error
    if len(body) >= most:  # A body of unknown length is cut off in silence.
        raise _too_long()
    return body


def _too_long() -> http.RequestEntityTooLarge:
    words = gettext("A query may have %(limit)d characters at most.", limit=LONGEST)
    return http.RequestEntityTooLarge(words)
