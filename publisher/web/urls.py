"""The site's own URLs: making links, and reading the arguments of a request."""

from urllib.parse import quote, urlencode, urlsplit

from flask import request

from publisher.web.site import current

_MOST_DIGITS = 9


def address(path: str) -> str:
    """Return a link to a path under the base URI, which works on any host that serves the site."""
    return urlsplit(current().settings.base_uri).path + path


def absolute(path: str) -> str:
    """Return the full URI of a path under the base URI."""
    return current().settings.base_uri + path


def page_of(kind: str, id_: str) -> str:
    """Return a link to the HTML page of a resource."""
    return address(f"{kind}/{id_}.html")


def varied(**changes: str | int | None) -> str:
    """Return a link to the current page with some arguments changed. None removes one."""
    link = address(quote(request.path.lstrip("/")))
    query = varied_query(**changes)
    return f"{link}?{query}" if query else link


def varied_query(**changes: str | int | None) -> str:
    """Return the current query string with some arguments changed, and without the empty ones."""
    arguments = request.args.to_dict() | changes
    return urlencode({name: value for name, value in arguments.items() if value})


def text_argument(name: str, limit: int = 2000) -> str:
    """Return an argument as text that either database can hold, cut to `limit` characters."""
    value = request.args.get(name, "")[:limit]
    return "".join(letter if letter.isprintable() else " " for letter in value).strip()


def number_argument(name: str) -> int | None:
    """Return an argument as a number that either database can hold, or None if it is not one."""
    value = text_argument(name)
    if value.isascii() and value.isdigit() and len(value) <= _MOST_DIGITS:
        return int(value)
    return None
