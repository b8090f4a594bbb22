"""One resource as an rdflib graph, for `Catalogue.describe`."""

from rdflib import Graph
from sqlalchemy import Connection

from publisher.catalogue.lookup import find_resource
from publisher.catalogue.schema import Kind
from publisher.rdf import graphs
from publisher.rdf.publication import Publication, Vocabulary
from publisher.settings import Settings


def describe(
    connection: Connection, settings: Settings, name: str, vocabulary: Vocabulary = "lrm"
) -> Graph:
    """Return the triples of the resource that has this URI, path, ID or 001."""
    publication = Publication(settings, vocabulary, check_sql=False)
    path = _current_path(connection, settings, name)
    return graphs.from_triples(publication.describe(connection, path), settings.base_uri)


def _current_path(connection: Connection, settings: Settings, name: str) -> str:
    """Return the path, such as work/B1 or role/730, at which the site publishes what is named."""
    if name.startswith(settings.base_uri):
        name, _, _ = name.partition("#")  # A fragment is described with its resource.
    path = name.removeprefix(settings.base_uri)
    first_segment, _, _ = path.partition("/")
    # A role, a link, the dataset and any other subject exist if the main mappings describe them.
    if first_segment not in list(Kind):
        main_publication = Publication(settings, check_sql=False)
        if main_publication.describe(connection, path):
            return path
    return find_resource(connection, name).path
