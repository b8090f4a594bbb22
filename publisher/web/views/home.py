"""The home page."""

from flask import Blueprint, render_template

from publisher.catalogue import queries
from publisher.catalogue.queries import overview
from publisher.web.site import current
from publisher.web.views.pages import json_ld

blueprint = Blueprint("home", __name__)

# Places in the alphabet from which to show a work. The last two are Greek and Cyrillic.
_SAMPLE_STARTS = ("ca", "fa", "ma", "no", "pe", "vo", "α", "а")
_MOST_SAMPLES = 6


@blueprint.get("/")
def index() -> str:
    """Show the search form, the counts and a few works."""
    with queries.reading(current().database) as connection:
        return render_template(
            "home.html",
            state=overview.state(connection),
            works=overview.sample_works(connection, _SAMPLE_STARTS)[:_MOST_SAMPLES],
            json_ld=json_ld(connection, "dataset"),
        )
