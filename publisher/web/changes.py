"""The change feed, in Activity Streams 2.0."""

from typing import Any

from flask import Blueprint, Response, abort, request

from publisher.catalogue import queries
from publisher.catalogue.queries import feeds
from publisher.web.negotiation import preferred
from publisher.web.protocol import absolute, json_response, number_argument
from publisher.web.site import current

blueprint = Blueprint("changes", __name__)

_CONTEXT = "https://www.w3.org/ns/activitystreams"
_MEDIA_TYPES = ("application/activity+json", "application/ld+json", "application/json")


@blueprint.get("/changes")
def feed() -> Response:
    document: dict[str, Any]
    with queries.reading(current().database) as connection:
        if "page" in request.args:
            number = number_argument("page") or abort(404)
            page = feeds.changes(connection, number)
            document = {
                "id": _page(number),
                "type": "OrderedCollectionPage",
                "partOf": absolute("changes"),
                "prev": _page(page.previous),
                "next": _page(page.next),
                "orderedItems": [_activity(row) for row in page.rows] or abort(404),
            }
        else:
            first, last = feeds.change_pages(connection)
            document = {
                "id": absolute("changes"),
                "type": "OrderedCollection",
                "name": current().settings.title,
                "first": _page(first),
                "last": _page(last),
            }
    document = {"@context": _CONTEXT} | {key: value for key, value in document.items() if value}
    response = json_response(document, preferred(*_MEDIA_TYPES) or _MEDIA_TYPES[0])
    response.vary.add("Accept")
    return response


def _page(number: int | None) -> str | None:
    return absolute(f"changes?page={number}") if number else None


def _activity(row: Any) -> dict[str, str]:
    activity = {
        "id": absolute(f"changes#{row.id}"),
        "type": row.activity,
        "object": absolute(f"{row.kind}/{row.entity_id}"),
        "published": row.finished,
    }
    return activity | ({"target": absolute(f"{row.kind}/{row.successor}")} if row.successor else {})
