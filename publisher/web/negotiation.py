"""Choosing a format by the Accept header, and answering in JSON."""

import json
from collections.abc import Mapping
from typing import Any

from flask import Response, request
from werkzeug.datastructures import MIMEAccept
from werkzeug.exceptions import NotAcceptable

from publisher.rdf.syntaxes import MEDIA_TYPES

FORMATS = {"html": "text/html", **MEDIA_TYPES}
"""The media type of each of a resource's documents, by its extension."""
_OTHER_MEDIA_TYPES = {"application/xhtml+xml": "html", "application/json": "jsonld"}


class NoSuchFormat(NotAcceptable):
    """A 406 whose page lists the `documents` that do exist: their paths, by media type."""

    def __init__(self, documents: Mapping[str, str]) -> None:
        super().__init__(f"This resource is available as {', '.join(documents)}.")
        self.documents = documents


def accepted_types() -> MIMEAccept:
    """Return Accept without parameters. A charset or a profile is no reason to refuse."""
    accepted = []
    for value, quality in request.accept_mimetypes:
        media_type, _, _parameters = value.partition(";")
        accepted.append((media_type, quality))
    return MIMEAccept(accepted)


def preferred(*offered: str) -> str | None:
    """Return the media type that suits the client best: the first if any will do, None if none."""
    accepted = accepted_types()
    return accepted.best_match(offered) if accepted else offered[0]


def preferred_extension(path: str, default: str = "html") -> str:
    """Return the extension of the resource's document that suits best, or raise NoSuchFormat."""
    extensions = {FORMATS[extension]: extension for extension in (default, *FORMATS)}
    extensions |= _OTHER_MEDIA_TYPES
    media_type = preferred(*extensions)
    if media_type is None:
        raise NoSuchFormat({FORMATS[extension]: f"{path}.{extension}" for extension in FORMATS})
    return extensions[media_type]


def json_response(document: dict[str, Any], media_type: str = "application/json") -> Response:
    """Return a document as indented JSON."""
    return Response(json.dumps(document, ensure_ascii=False, indent=2) + "\n", mimetype=media_type)
