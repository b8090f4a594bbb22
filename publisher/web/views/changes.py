"""The change feed, in Activity Streams 2.0."""

from typing import Any

from flask import Blueprint, Response, abort, request
from sqlalchemy import Connection

from publisher.catalogue import queries
from publisher.catalogue.queries import feeds
from publisher.web.negotiation import json_response, preferred
from publisher.web.site import current
from publisher.web.urls import absolute, number_argument

blueprint = Blueprint("changes", __name__)

_CONTEXT = "https://www.w3.org/ns/activitystreams"
_ACTIVITY_JSON = "application/activity+json"


@blueprint.get("/changes")
def feed() -> Response:
    """Answer with the collection of all changes, or with the page of it that `?page=` names."""
    with queries.reading(current().database) as connection:
        if "page" in request.args:
            properties = _collection_page(connection, number_argument("page"))
        else:
            properties = _collection(connection)
    document = {"@context": _CONTEXT}
    document |= {key: value for key, value in properties.items() if value not in (None, "")}
    media_type = preferred(_ACTIVITY_JSON, "application/ld+json", "application/json")
    response = json_response(document, media_type or _ACTIVITY_JSON)
    response.vary.add("Accept")
    return response


def _collection(connection: Connection) -> dict[str, Any]:
    ends = feeds.feed_ends(connection)
    return {
        "id": absolute("changes"),
        "type": "OrderedCollection",
        "name": current().settings.title,
        "first": _page_uri(ends.first),
        "last": _page_uri(ends.last),
    }


def _collection_page(connection: Connection, number: int | None) -> dict[str, Any]:
    # A page that a purge has emptied still answers, since a reader may be going on from it.
    if not number or number > (feeds.feed_ends(connection).last or 0):
        abort(404)
    page = feeds.feed_page(connection, number)
    return {
        "id": _page_uri(number),
        "type": "OrderedCollectionPage",
        "partOf": absolute("changes"),
        "prev": _page_uri(page.previous),
        "next": _page_uri(page.next),
        "orderedItems": [_activity(change) for change in page.changes],
    }


def _page_uri(number: int | None) -> str | None:
    return absolute(f"changes?page={number}") if number else None


def _activity(change: Any) -> dict[str, str]:
    activity = {
        "id": absolute(f"changes#{change.id}"),
        "type": change.activity,
        "object": absolute(f"{change.kind}/{change.entity_id}"),
        "published": change.finished,
    }
    if change.successor:
        activity["target"] = absolute(f"{change.kind}/{change.successor}")
    return activity
