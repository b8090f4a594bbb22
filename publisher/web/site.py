"""What every request shares. Nothing in it changes, so any number of processes can serve."""

from pathlib import Path
from typing import cast

from flask import current_app

from publisher import assets
from publisher.catalogue.storage.database import Database
from publisher.errors import UsageError
from publisher.rdf.publication import Publication
from publisher.settings import Settings


class Site:
    """The settings, the database, and the mappings that describe resources in RDF."""

    def __init__(self, settings: Settings) -> None:
        if settings.templates and not Path(settings.templates).is_dir():
            raise UsageError(f"{settings.templates}: no such folder of templates.")
        self.settings = settings
        self.database = Database(settings.db, read_only=True)
        self.publication = Publication(settings)
        self.schema_org = Publication(settings, "schema.org")
        library_folders = [Path(settings.templates).resolve()] if settings.templates else []
        self.folders = [*library_folders, assets.TEMPLATES]
        """Where templates, static files and translations are sought, the library's first."""


def current() -> Site:
    """Return the site that is answering this request."""
    return cast(Site, current_app.extensions["publisher"])
