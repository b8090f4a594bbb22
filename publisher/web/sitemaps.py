"""robots.txt and the sitemaps. They are at the root, since a sitemap speaks for its folder."""

from collections.abc import Iterable
from functools import lru_cache

from flask import Blueprint, Response, abort

from publisher.catalogue import queries
from publisher.catalogue.database import Database
from publisher.catalogue.queries import feeds
from publisher.web.protocol import absolute, address
from publisher.web.site import current

blueprint = Blueprint("sitemaps", __name__)

SIZE = 50_000
_KINDS = ("work", "manifestation", "agent", "concept")
_PAGES = ("", "model", "dataset.html", "browse/titles", "browse/agents", "browse/subjects")


@blueprint.get("/robots.txt")
def robots() -> Response:
    endless = [f"Disallow: {address(path)}" for path in ("search", "sparql?")]
    lines = ["User-agent: *", *endless, "", f"Sitemap: {absolute('sitemap.xml')}", ""]
    return Response("\n".join(lines), mimetype="text/plain")


@blueprint.get("/sitemap.xml")
def index() -> Response:
    database = current().database
    with queries.reading(database) as connection:
        token = feeds.token(connection)
    return _xml("sitemapindex", "sitemap", ["sitemap.pages.xml", *_parts(database, token)])


@blueprint.get("/sitemap.pages.xml")
def pages() -> Response:
    return _xml("urlset", "url", _PAGES)


@blueprint.get(f"/sitemap.<any({', '.join(_KINDS)}):kind>.<start>.xml")
def part(kind: str, start: str) -> Response:
    """Named for its first ID, so that the last part is found as quickly as the first."""
    with queries.reading(current().database) as connection:
        ids = feeds.ids(connection, kind, start, SIZE) if start.isprintable() else []
    return _xml("urlset", "url", [f"{kind}/{id_}.html" for id_ in ids] or abort(404))


@lru_cache(maxsize=1)
def _parts(database: Database, token: str) -> list[str]:
    """Found once for each state of the catalogue."""
    with queries.reading(database) as connection:
        return [
            f"sitemap.{kind}.{start}.xml"
            for kind in _KINDS
            for start in feeds.every_nth_id(connection, kind, SIZE)
        ]


def _xml(root: str, entry: str, paths: Iterable[str]) -> Response:
    """Neither the base URI nor an ID can hold a character that XML reserves."""
    base = absolute("")
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">',
        *(f"<{entry}><loc>{base}{path}</loc></{entry}>" for path in paths),
        f"</{root}>\n",
    ]
    return Response("\n".join(lines), mimetype="application/xml")
