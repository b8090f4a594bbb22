"""The warnings about settings that several commands give."""

from contextlib import closing

from publisher.cli.terminal import print_message
from publisher.errors import MappingError
from publisher.settings import LOCAL_BASE, Settings, mappings_folder


def warn_of_default_base_uri(settings: Settings) -> None:
    """Warn if the URIs that were written lead to localhost."""
    if settings.base_uri == LOCAL_BASE:
        print_message(
            f"Warning: the URIs start with the default base URI, {LOCAL_BASE}, which nobody else "
            "can follow. Give the site's public address with --base-uri."
        )


def warn_of_changed_tables(settings: Settings) -> None:
    """Warn if the look-up tables differ from those that the catalogue was built with.

    The tables act when records are loaded, so an edit changes nothing until a rebuild.
    """
    from publisher.catalogue.storage.database import Database
    from publisher.records.tables import Tables

    folder = mappings_folder(settings)
    with closing(Database(settings.db)) as database:
        built_with = database.tables_digest()
    try:
        if built_with and built_with != Tables(folder).digest:
            print_message(
                "Warning: the catalogue was built with other look-up tables than those in "
                f"{settings.mappings or 'the default mappings'}. To apply these, run "
                "`publisher rebuild` with the same settings."
            )
    except MappingError as error:  # Only a load needs the tables, so this command can go on.
        print_message(f"Warning: {error}")
