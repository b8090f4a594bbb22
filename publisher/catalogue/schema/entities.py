"""What the mentions come to: agents, concepts, works and expressions."""

from typing import Any

from sqlalchemy import Boolean, Column, Index, Integer, text

from publisher.catalogue.schema.columns import (
    Integer64,
    clustered,
    deferred,
    heap,
    key,
    optional,
    required,
    sparse_index,
)

_ID = "The ID in its URI"
_SORT_KEY = "The label folded, without its non-sorting words"


def _since() -> Column[Any]:
    return required("since", "The load that first published it", Integer, to=deferred("load.id"))


agent = clustered(
    "agent",
    key("id", _ID),
    required("type", "person, corporate body, meeting, family; or agent, if none is known"),
    required("label", "Its best heading: the authority's, else a dated one"),
    required("sort_key", _SORT_KEY),
    optional("dates", "As in that heading"),
    optional("birth", "A person's year of birth, if it is certain; negative if BC", Integer),
    optional("death", "A person's year of death, likewise", Integer),
    _since(),
    optional("activity", "The dates, if they are a period of activity and not those of a life"),
    Index(None, "sort_key"),
    doc="Persons, corporate bodies, meetings and families",
)

concept = clustered(
    "concept",
    key("id", _ID),
    required("type", "topic, place, name, title or genre"),
    required("label", "Its best heading, with -- before each subdivision"),
    required("sort_key", _SORT_KEY),
    _since(),
    Index(None, "sort_key"),
    doc="Subjects, genres and subdivisions",
)

work = clustered(
    "work",
    key("id", _ID),
    required("label", "The preferred title"),
    required("sort_key", _SORT_KEY),
    optional("form", "That of most of its manifestations"),
    required("aggregate", "An aggregating work", Boolean),
    required("stub", "Only cited: no record describes it", Boolean),
    optional("year", "Of its earliest manifestation here", Integer),
    _since(),
    Index(None, "stub", "sort_key"),
    doc="LRM works",
)

expression = clustered(
    "expression",
    key("id", _ID),
    required("work_id", "The work that it realises", to=deferred("work.id")),
    required("label", "Its title in its authority record, else in most of its manifestations"),
    optional("language", "The first. coded_value has those of each manifestation"),
    optional("content", "The first content type, likewise"),
    optional(
        "original_id",
        "The expression that it translates, where no link says so",
        to=deferred("expression.id"),
    ),
    _since(),
    Index(None, "work_id"),
    sparse_index("expression", "original_id"),
    doc="LRM expressions",
)

alignment = clustered(
    "alignment",
    key("entity_id", "The resource that has the number"),
    key("kind", "Of that resource: agent, concept, work or expression"),
    key("scheme", "Such as idref, bnf, isni or iswc"),
    key("number", "Without its scheme"),
    optional("uri", "The same thing at IdRef, data.bnf.fr or ISNI"),
    Index(None, "number"),
    doc="Outside numbers of agents, concepts, works and expressions",
)

_FILED = text("sort_key IS NOT NULL")

search_entry = heap(
    "search_entry",
    key("id", "Rises as entries are written", Integer64),
    required("kind", "manifestation, work, agent or concept"),
    required("entity_id", "The resource of that kind that the entry finds"),
    optional(
        "claim_id",
        "For a manifestation: which of its works the entry finds",
        to=deferred("claim.id"),
    ),
    optional("see_from", "A rejected form, or the title of an edition that its work does not bear"),
    optional("sort_key", "Where that form files"),
    required("terms", "Folded words and codes, each after a letter that says what it is"),
    Index(None, "entity_id"),
    Index(None, "kind", "sort_key", "entity_id", sqlite_where=_FILED, postgresql_where=_FILED),
    sparse_index("search_entry", "claim_id"),
    doc="What full-text search reads, and the see-references of the A-Z lists",
)
