"""The home page, and the page that explains the data."""

from flask import Blueprint, render_template

from publisher.catalogue import queries
from publisher.catalogue.queries import overview
from publisher.rdf.syntaxes import serialise
from publisher.web.pages import json_ld
from publisher.web.site import current

blueprint = Blueprint("home", __name__)

# Places in the alphabet from which to show a work. The last two are Greek and Cyrillic.
_GLIMPSES = ("ca", "fa", "ma", "no", "pe", "vo", "α", "а")


@blueprint.get("/")
def index() -> str:
    with queries.reading(current().database) as connection:
        return render_template(
            "home.html",
            state=overview.state(connection),
            works=overview.glimpse(connection, _GLIMPSES)[:6],
            json_ld=json_ld(connection, "dataset"),
        )


@blueprint.get("/model")
def model() -> str:
    site, examples = current(), {}
    with queries.reading(site.database) as connection:
        if row := overview.example(connection):
            ids = {
                "work": row.work_id,
                "expression": row.expression_id,
                "manifestation": row.owner_id,
                **overview.specimens(connection),
            }
            examples = {kind: f"{kind}/{id_}" for kind, id_ in ids.items()}
        triples = site.publication.describe(connection, examples["manifestation"]) if row else []
        return render_template(
            "model.html",
            example=row,
            examples=examples,
            turtle=serialise(triples, "ttl", site.settings.base_uri).decode(),
            roles=overview.roles(connection),
            link_tags=overview.link_tags(connection),
        )
