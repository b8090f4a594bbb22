"""The whole graph as one file to download."""

import os
from contextlib import suppress
from datetime import UTC, datetime
from typing import BinaryIO

from flask import Blueprint, Response, render_template, request
from flask.blueprints import BlueprintSetupState
from werkzeug.exceptions import HTTPException
from werkzeug.wsgi import wrap_file

from publisher.web import cache

NAME = "catalogue.ttl.gz"
blueprint = Blueprint("dumps", __name__)


@blueprint.record_once
def _install(state: BlueprintSetupState) -> None:
    state.app.extensions["cache"] = cache.Cache(state.app.extensions["publisher"])


@blueprint.before_app_request
def _follow_loads() -> None:
    """Behind a server, from the first request on. A mere caller of the app must ask for data."""
    if "SERVER_SOFTWARE" in request.environ:
        cache.current().start()


@blueprint.get("/dumps/")
def index() -> str:
    size = made = None
    if path := cache.current().newest("ttl.gz"):
        with suppress(FileNotFoundError):
            status = path.stat()
            size, made = status.st_size, datetime.fromtimestamp(status.st_mtime, UTC)
    return render_template("dumps.html", name=NAME, size=size, made=made)


@blueprint.get(f"/dumps/{NAME}")
def file() -> Response:
    dump = _open()
    status = os.fstat(dump.fileno())
    # A gzip file ends in a checksum, so hosts that built the same bytes give the same tag.
    dump.seek(max(0, status.st_size - 8))
    tag = f"{dump.read().hex()}-{status.st_size:x}"
    dump.seek(0)
    body = wrap_file(request.environ, dump, 1 << 16)
    response = Response(body, mimetype="application/gzip", direct_passthrough=True)
    response.set_etag(tag)
    response.content_length = status.st_size
    response.last_modified = datetime.fromtimestamp(status.st_mtime, UTC)
    response.headers["Content-Disposition"] = f"attachment; filename={NAME}"
    response.headers["Access-Control-Expose-Headers"] = "ETag, Accept-Ranges, Content-Range"
    response.accept_ranges = "bytes"
    # HTTP lets a server answer several ranges, or one that it cannot read, with the whole file.
    part = request.range
    single = part is not None and part.units == "bytes" and len(part.ranges) == 1
    try:
        response.make_conditional(request, accept_ranges=single, complete_length=status.st_size)
    except HTTPException:
        dump.close()
        raise
    if response.status_code == 206 and response.content_range.stop == status.st_size:
        # A server sends the rest of a file without tying up a thread for a slow client.
        dump.seek(response.content_range.start or 0)
        response.response = body
    return response


def _open() -> BinaryIO:
    """Once open it stays whole, even if a newer dump replaces it."""
    try:
        return cache.current().require("ttl.gz").open("rb")
    except FileNotFoundError:
        return cache.current().require("ttl.gz").open("rb")
