"""Read a JSON list of paths, and print the site's answer to each, and its change feed."""

import json
import sys

from publisher.web import create_app


def get(client, path):
    response = client.get(path)
    return {
        "status": response.status_code,
        "location": response.location,
        "media_type": response.mimetype,
        "text": response.data.decode(errors="replace"),
    }


def activities(client):
    feed = []
    address = client.get("/changes").json["first"]
    while address:
        page = client.get(address).json
        feed += page["orderedItems"]
        address = page.get("next")
    return feed


def visit(site, paths):
    site.extensions["cache"].close()  # Or it would build a dump that nobody asks for.
    client = site.test_client()
    answers = {path: get(client, path) for path in paths}
    return {"answers": answers, "activities": activities(client)}


if __name__ == "__main__":
    print(json.dumps(visit(create_app(), json.load(sys.stdin))))
