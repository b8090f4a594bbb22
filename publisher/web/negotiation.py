"""Choosing a format by the Accept header."""

from collections.abc import Mapping

from flask import request
from werkzeug.datastructures import MIMEAccept
from werkzeug.exceptions import NotAcceptable

from publisher.rdf.syntaxes import MEDIA_TYPES

FORMATS = {"html": "text/html", **MEDIA_TYPES}
_ALSO = {"application/xhtml+xml": "html", "application/json": "jsonld"}


class NoSuchFormat(NotAcceptable):
    def __init__(self, documents: Mapping[str, str]) -> None:
        super().__init__(f"This resource is available as {', '.join(documents)}.")
        self.documents = documents


def preferred(*offered: str) -> str | None:
    """The media type that suits best, and the first if any will do.

    A charset or a profile is a wish, and no reason to refuse.
    """
    asked = [(value.partition(";")[0], quality) for value, quality in request.accept_mimetypes]
    return MIMEAccept(asked).best_match(offered) if asked else offered[0]


def extension(path: str, default: str = "html") -> str:
    offered = {FORMATS[name]: name for name in (default, *FORMATS)} | _ALSO
    if chosen := preferred(*offered):
        return offered[chosen]
    raise NoSuchFormat({media_type: f"{path}.{name}" for name, media_type in FORMATS.items()})
