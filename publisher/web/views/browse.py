"""The A-Z lists."""

from flask import Blueprint, render_template

from publisher.catalogue.search.browse import IndexName, browse
from publisher.web.site import current
from publisher.web.urls import text_argument

blueprint = Blueprint("browse", __name__)

# A cursor holds a whole title and its sort key.
_LONGEST_CURSOR = 20_000


@blueprint.get("/browse/", defaults={"index": "titles"}, endpoint="start")
@blueprint.get("/browse/<any(titles, agents, subjects):index>")
def entries(index: IndexName) -> str:
    """Show a page of one of the lists."""
    start = text_argument("start", limit=200)
    after = text_argument("after", limit=_LONGEST_CURSOR)
    before = text_argument("before", limit=_LONGEST_CURSOR)
    with current().database.read() as connection:
        page = browse(connection, index, start, after=after, before=before)
    return render_template("browse.html", index=index, start=start, page=page)
