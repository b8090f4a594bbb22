"""The page that explains the data model."""

from typing import Any, NamedTuple

from flask import Blueprint, render_template
from sqlalchemy import Connection

from publisher.catalogue import queries
from publisher.catalogue.queries import overview, vocabularies
from publisher.catalogue.schema import Kind
from publisher.rdf.syntaxes import serialise
from publisher.web.site import current

blueprint = Blueprint("model", __name__)


class Properties(NamedTuple):
    """The three properties that state one role or one link."""

    site: str
    rda: str
    lrm: str


_TRANSLATOR = Properties(site="role:730", rda="rdae:P20037", lrm="lrmer:R6")
_CONTINUES = Properties(site="link:430", rda="rdaw:P10226", lrm="lrmer:R22")
_TYPICAL_ROLES = {
    Kind.WORK: "role:070",  # Author
    Kind.EXPRESSION: _TRANSLATOR.site,
    Kind.MANIFESTATION: "role:080",  # Author of an introduction
    Kind.ITEM: "role:390",  # Former owner
}


@blueprint.get("/model")
def index() -> str:
    """Show the model, with examples from this catalogue."""
    site = current()
    with queries.reading(site.database) as connection:
        example = overview.example_placement(connection)
        paths = _example_paths(connection, example) if example else {}
        triples = site.publication.describe(connection, paths[Kind.MANIFESTATION]) if paths else []
        return render_template(
            "model.html",
            example=example,
            examples=paths,
            turtle=serialise(triples, "ttl", site.settings.base_uri).decode(),
            roles=vocabularies.listed_roles(connection),
            link_tags=vocabularies.link_tags(connection),
            typical_roles=_TYPICAL_ROLES,
            translator=_TRANSLATOR,
            continues=_CONTINUES,
        )


def _example_paths(connection: Connection, placement: Any) -> dict[Kind, str]:
    """Return the path of one resource of each kind that the catalogue has."""
    ids = {
        Kind.WORK: placement.work_id,
        Kind.EXPRESSION: placement.expression_id,
        Kind.MANIFESTATION: placement.owner_id,
        **overview.first_ids(connection, [Kind.ITEM, Kind.AGENT, Kind.CONCEPT]),
    }
    return {kind: f"{kind}/{id_}" for kind, id_ in ids.items()}
