"""robots.txt and the sitemaps. They are at the root, since a sitemap speaks for its folder."""

from collections.abc import Iterable
from functools import lru_cache

from flask import Blueprint, Response, abort

from publisher.catalogue import queries
from publisher.catalogue.queries import feeds
from publisher.catalogue.schema import Kind
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.state import current_state
from publisher.web.site import current
from publisher.web.urls import absolute, address

blueprint = Blueprint("sitemaps", __name__)

SIZE = 50_000
"""The most URLs that the sitemap protocol allows in one file."""
_KINDS = (Kind.WORK, Kind.MANIFESTATION, Kind.AGENT, Kind.CONCEPT)
_FIXED_PAGES = ("", "model", "dataset.html", "browse/titles", "browse/agents", "browse/subjects")


@blueprint.get("/robots.txt")
def robots() -> Response:
    """Name the sitemap, and keep crawlers from searches and queries, of which there is no end."""
    lines = [
        "User-agent: *",
        f"Disallow: {address('search')}",
        f"Disallow: {address('sparql?')}",
        "",
        f"Sitemap: {absolute('sitemap.xml')}\n",
    ]
    return Response("\n".join(lines), mimetype="text/plain")


@blueprint.get("/sitemap.xml")
def index() -> Response:
    """List the sitemaps."""
    database = current().database
    with queries.reading(database) as connection:
        token = current_state(connection).token
    paths = ["sitemap.pages.xml", *_part_paths(database, token)]
    return _xml_response(paths, root="sitemapindex", entry="sitemap")


@blueprint.get("/sitemap.pages.xml")
def pages() -> Response:
    """List the pages that every catalogue has."""
    return _xml_response(_FIXED_PAGES, root="urlset", entry="url")


@blueprint.get(f"/sitemap.<any({', '.join(_KINDS)}):kind>.<start>.xml")
def part(kind: str, start: str) -> Response:
    """List the pages of one kind, from an ID on.

    A part is named for its first ID, so that the last part is found as quickly as the first.
    """
    with queries.reading(current().database) as connection:
        ids = feeds.ids_from(connection, Kind(kind), start, SIZE) if start.isprintable() else []
    if not ids:
        abort(404)
    return _xml_response([f"{kind}/{id_}.html" for id_ in ids], root="urlset", entry="url")


@lru_cache(maxsize=1)
def _part_paths(database: Database, token: str) -> list[str]:
    """Return the path of each part. `token` is here so that the cache ends with the next load."""
    paths = []
    with queries.reading(database) as connection:
        for kind in _KINDS:
            starts = feeds.every_nth_id(connection, kind, SIZE)
            paths += [f"sitemap.{kind}.{start}.xml" for start in starts]
    return paths


def _xml_response(paths: Iterable[str], *, root: str, entry: str) -> Response:
    """Write a sitemap, or an index of sitemaps, with the given names for its elements."""
    # Neither the base URI nor an ID can hold a character that XML reserves.
    base = absolute("")
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">',
        *(f"<{entry}><loc>{base}{path}</loc></{entry}>" for path in paths),
        f"</{root}>\n",
    ]
    return Response("\n".join(lines), mimetype="application/xml")
