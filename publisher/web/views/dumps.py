"""The whole graph as one file to download."""

import os
from contextlib import suppress
from datetime import UTC, datetime
from http import HTTPStatus
from typing import BinaryIO

from flask import Blueprint, Response, render_template, request
from werkzeug.exceptions import HTTPException
from werkzeug.wsgi import wrap_file

from publisher.web.sparql import cache

blueprint = Blueprint("dumps", __name__)

NAME = "catalogue.ttl.gz"
_GZIP_TRAILER_SIZE = 8
_BUFFER_SIZE = 64 * 1024


@blueprint.before_app_request
def _follow_loads() -> None:
    """Keep the cache up to date from the first request that comes through a server.

    A program that calls the application directly starts no build until it asks for the data.
    """
    if "SERVER_SOFTWARE" in request.environ:
        cache.current().start()


@blueprint.get("/dumps/")
def index() -> str:
    """Show the page of downloads, with the size and date of the dump once it has been made."""
    size = made = None
    path = cache.current().newest(cache.Part.DUMP)
    if path:
        with suppress(FileNotFoundError):
            status = path.stat()
            size = status.st_size
            made = datetime.fromtimestamp(status.st_mtime, UTC)
    return render_template("dumps.html", name=NAME, size=size, made=made)


@blueprint.get(f"/dumps/{NAME}")
def file() -> Response:
    """Send the dump, or the range of it that was asked for."""
    dump = _open_dump()
    status = os.fstat(dump.fileno())
    size = status.st_size
    body = wrap_file(request.environ, dump, _BUFFER_SIZE)
    response = Response(body, mimetype="application/gzip", direct_passthrough=True)
    response.set_etag(_etag(dump, size))
    response.content_length = size
    response.last_modified = datetime.fromtimestamp(status.st_mtime, UTC)
    response.headers["Content-Disposition"] = f"attachment; filename={NAME}"
    response.headers["Access-Control-Expose-Headers"] = "ETag, Accept-Ranges, Content-Range"
    response.accept_ranges = "bytes"
    try:
        response.make_conditional(
            request, accept_ranges=_asks_for_one_range(), complete_length=size
        )
    except HTTPException:
        dump.close()
        raise
    if response.status_code == HTTPStatus.PARTIAL_CONTENT and response.content_range.stop == size:
        # A server sends the rest of a file without tying up a thread for a slow client.
        dump.seek(response.content_range.start or 0)
        response.response = body
    return response


def _open_dump() -> BinaryIO:
    """Open the current dump. Once open it stays whole, even if a newer dump replaces it."""
    try:
        return cache.current().require(cache.Part.DUMP).open("rb")
    except FileNotFoundError:
        # A newer dump replaced it between finding it and opening it.
        return cache.current().require(cache.Part.DUMP).open("rb")


def _etag(dump: BinaryIO, size: int) -> str:
    """Make a tag from the checksum that ends a gzip file, and rewind the file.

    Hosts that built the same bytes then give the same tag.
    """
    dump.seek(max(0, size - _GZIP_TRAILER_SIZE))
    trailer = dump.read()
    dump.seek(0)
    return f"{trailer.hex()}-{size:x}"


def _asks_for_one_range() -> bool:
    """Tell whether to honour Range. HTTP lets a server answer any other with the whole file."""
    asked = request.range
    return asked is not None and asked.units == "bytes" and len(asked.ranges) == 1
