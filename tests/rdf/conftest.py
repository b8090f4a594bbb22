"""One small catalogue with something for every mapping, loaded once on each database."""

import dataclasses
import io
from contextlib import closing
from functools import cached_property
from pathlib import Path

import pyoxigraph
import pytest

from publisher.catalogue.storage.database import Database
from publisher.rdf.export import export
from publisher.rdf.notation import prefixes
from publisher.rdf.publication import Publication
from tests.library import BASE, Library

RECORDS = Path(__file__).with_name("records.txt")


def parsed(data, format=pyoxigraph.RdfFormat.TURTLE):
    return [quad.triple for quad in pyoxigraph.parse(data, format)]


class Published:
    def __init__(self, settings):
        self.settings = settings

    def using(self, **settings):
        return Published(dataclasses.replace(self.settings, **settings))

    def dump(self, **options):
        out = io.BytesIO()
        export(self.settings, out, **options)
        return out.getvalue()

    def describe(self, *paths, vocabulary="lrm"):
        publication = Publication(self.settings, vocabulary)
        with closing(Database(self.settings.db)) as database, database.read() as connection:
            return [publication.describe(connection, path) for path in paths]

    @cached_property
    def store(self):
        store = pyoxigraph.Store()
        store.load(self.dump(), pyoxigraph.RdfFormat.TURTLE)
        return store

    def holds(self, pattern):
        query = f"ASK {{ {pattern} }}"
        return bool(self.store.query(query, base_iri=BASE, prefixes=prefixes(BASE)))


@pytest.fixture(scope="session")
def published(empty_db, tmp_path_factory):
    library = Library(
        tmp_path_factory.mktemp("rdf"),
        empty_db(),
        title='The "Test" library',
        publisher="Ville d'Essai",
        licence="https://example.org/licence",
    )
    library.load(RECORDS.read_text(encoding="utf-8"))
    return Published(library.settings)


@pytest.fixture(scope="session")
def real(shared, tmp_path_factory):
    """Real bibliographic, authority and musical-title records."""
    library = Library(tmp_path_factory.mktemp("real"))
    corpus = shared / "corpus"
    files = [corpus / "bnf-iso2709" / "bibliographiq_unimarc_utf8.not"]
    for folder in ("doremus-tum", "idref-fne", "unimarc-entites-lrm"):
        files += sorted((corpus / folder).iterdir())[:4]
    library.catalogue.load(files, rejects=library.folder / "rejects.txt")
    return Published(library.settings)
