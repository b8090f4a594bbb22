"""The kinds and roles that records are read into. Most are stored under these very words."""

from enum import StrEnum


class Level(StrEnum):
    """The four LRM entities that a record describes."""

    WORK = "Work"
    EXPRESSION = "Expression"
    MANIFESTATION = "Manifestation"
    ITEM = "Item"


class HeadingKind(StrEnum):
    AGENT = "agent"
    CONCEPT = "concept"


class AuthorityKind(StrEnum):
    """What an authority record describes."""

    AGENT = "agent"
    CONCEPT = "concept"
    WORK = "work"
    EXPRESSION = "expression"


class AgentType(StrEnum):
    PERSON = "person"
    CORPORATE_BODY = "corporate body"
    MEETING = "meeting"
    FAMILY = "family"
    UNKNOWN = "agent"


class ConceptType(StrEnum):
    TOPIC = "topic"
    PLACE = "place"
    NAME = "name"
    TITLE = "title"
    GENRE = "genre"


class Form(StrEnum):
    """What sort of resource a manifestation is."""

    TEXT = "text"
    SERIAL = "serial"
    SCORE = "score"
    MUSIC = "music"
    SPOKEN = "spoken"
    FILM = "film"
    IMAGE = "image"
    MAP = "map"
    DIGITAL = "digital"
    OBJECT = "object"
    KIT = "kit"
    """Several media in one box, of which none is said to be the main one."""


class ResourceType(StrEnum):
    """The four types of resource for which ABES says at which level a function code goes."""

    TEXT = "text"
    FILM = "film"
    SOUND = "sound"
    IMAGE = "image"


class Side(StrEnum):
    """The two pairs of levels that ABES tells apart, named by their tags. 7X1 includes 7X0."""

    WORK_EXPRESSION = "7X1"
    MANIFESTATION_ITEM = "7X2"


class Grouping(StrEnum):
    """What a function code counts as when works are grouped."""

    CREATOR = "creator"
    CO_CREATOR = "co-creator"
    ADAPTER = "adapter"
    SOURCE = "source"
    """The author of the work from which this one derives."""
    VERSION = "version"
    """A translator, an editor or a performer: one who makes an expression."""


class TitleKind(StrEnum):
    SUBTITLE = "subtitle"
    PARALLEL = "parallel"
    VARIANT = "variant"
    KEY = "key"
    ABBREVIATED = "abbreviated"
    FORMER = "former"
    UNIFORM = "uniform"


class PublicationKind(StrEnum):
    PUBLICATION = "publication"
    PRODUCTION = "production"
    DISTRIBUTION = "distribution"
    MANUFACTURE = "manufacture"
    COPYRIGHT = "copyright"


class CodeKind(StrEnum):
    LANGUAGE = "language"
    ORIGINAL_LANGUAGE = "original language"
    COUNTRY = "country"
    CONTENT = "content"
    MEDIA = "media"
    CARRIER = "carrier"


class Direction(StrEnum):
    """Where the target of a link stands to its source, in time or in a hierarchy."""

    EARLIER = "earlier"
    LATER = "later"
    ABOVE = "above"
    BELOW = "below"


class WorkKind(StrEnum):
    """Works of different kinds are never one, whatever their titles."""

    TEXT = "text"
    ADAPTATION = "adaptation"
    """A text that retells another, such as a comic."""
    SERIAL = "serial"
    MUSIC = "music"
    FILM = "film"
    IMAGE = "image"
    MAP = "map"
    DIGITAL = "digital"
    OBJECT = "object"


class ClaimRole(StrEnum):
    """How a record stands to the work that it claims."""

    MAIN = "main"
    CONTAINED = "contained"
    AUTHORITY = "authority"
    SUBJECT = "subject"
    """The work that a record's own work is about."""
    # The other works that a musical title cites.
    PART = "part"
    WHOLE = "whole"
    RELATED = "related"


class TitleSource(StrEnum):
    """Where the title of a work comes from, the most trusted first."""

    AUTHORITY = "authority"
    UNIFORM = "uniform"
    ORIGINAL = "original"
    PROPER = "proper"


class Facet(StrEnum):
    """A respect in which two claims may disagree, and so be different works."""

    # A record's own words give these.
    SUBTITLE = "subtitle"
    ALTERNATIVE_TITLE = "alternative title"
    VOLUME = "volume"
    CONTENTS = "contents"
    SERIAL_NUMBER = "serial number"
    OPUS = "opus"
    CATALOGUE_NUMBER = "catalogue number"
    MUSICAL_KEY = "musical key"
    # matching/works/discriminators.py adds these from the rest of a claim.
    SPLIT = "split"
    KIND = "kind"
    PART = "part"
    CREATORS = "creators"
    ADAPTERS = "adapters"
    AUTHORITY_NUMBER = "authority number"
    UNIFORM_TITLE = "uniform title"
