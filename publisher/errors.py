"""The errors that a user can mend. Each is a sentence that names the thing at fault."""


class PublisherError(Exception):
    """The command failed and changed nothing."""


class InputError(PublisherError):
    """A file or a harvested server gave nothing that can be loaded."""


class CatalogueError(PublisherError):
    """The database is missing, busy, full, of another version, or not a catalogue."""


class MappingError(PublisherError):
    """A mapping or one of its look-up tables has a mistake."""


class UsageError(PublisherError):
    """A setting or an argument has a value that cannot be used."""
