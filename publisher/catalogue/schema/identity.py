"""What takes several records to know: which mentions name the same thing, and that thing.

A heading mentions an agent or a concept, a citation a manifestation, and a claim a work.
"""

from sqlalchemy import Boolean, Column, Index, Integer, text

from publisher.catalogue.schema.columns import (
    Number,
    clustered,
    heap,
    key,
    optional,
    pointer,
    required,
    sparse_index,
)

_SINCE = "The load that first published it"

heading = heap(
    "heading",
    Column("id", Number, primary_key=True, autoincrement=False),
    required("kind", "agent or concept"),
    required("type"),
    required("label"),
    required("sort_key"),
    required("name_key", "The name folded, without dates"),
    required("dates"),
    required("depth", "How many elements a subject heading has", Integer),
    required("numbers", "scheme:number, separated by spaces"),
    optional("authority_id", "Set if it is the heading of an authority record"),
    required("whole", "The label as it is compared"),
    required("handle", "Its strongest number, else name_key: works are sought under this"),
    pointer("agent_id", "agent.id"),
    pointer("concept_id", "concept.id"),
    sparse_index("heading", "agent_id", "handle"),
    sparse_index("heading", "concept_id"),
    doc="Each distinct way in which the records name an agent or a concept",
)

citation = heap(
    "citation",
    Column("id", Number, primary_key=True, autoincrement=False),
    required("source"),
    required("numbers", "scheme:number, separated by spaces"),
    required("likeness", "Equal for citations that name the same thing in words"),
    required("marc", "The target as a short record"),
    pointer("target_id", "manifestation.id"),
    optional("outcome", "found, ambiguous, absent, or unnumbered if it has no number to seek"),
    sparse_index("citation", "target_id"),
    doc="Each distinct way in which the links describe a target",
)

claim = clustered(
    "claim",
    key(),
    required("owner_id", "The manifestation or authority record that makes it"),
    required("role"),
    required("evidence", "What the record says of the work, for grouping"),
    Index(None, "owner_id"),
    doc="Each work that a record says it holds. The main claim has the id of its owner",
)

match_key = clustered(
    "match_key",
    Column("digest", Number, primary_key=True, autoincrement=False),
    key("mention_id"),
    doc="Finds the mentions that are worth comparing",
)

agent = clustered(
    "agent",
    key(),
    required("type", "person, corporate body, meeting, family or agent"),
    required("label"),
    required("sort_key"),
    optional("dates", "As in the heading"),
    optional("birth", type_=Integer),
    optional("death", type_=Integer),
    required("since", _SINCE, Integer),
    Index(None, "sort_key"),
    doc="Persons, corporate bodies, meetings and families",
)

concept = clustered(
    "concept",
    key(),
    required("type", "topic, place, name, title or genre"),
    required("label"),
    required("sort_key"),
    required("since", _SINCE, Integer),
    Index(None, "sort_key"),
    doc="Subjects",
)

work = clustered(
    "work",
    key(),
    required("label", "The preferred title"),
    required("sort_key"),
    optional("form", "That of most of its manifestations"),
    required("aggregate", "An aggregating work", Boolean),
    required("stub", "Only cited: no record describes it", Boolean),
    optional("year", "Of its earliest manifestation here", Integer),
    required("since", _SINCE, Integer),
    Index(None, "stub", "sort_key"),
    doc="LRM works",
)

expression = clustered(
    "expression",
    key(),
    pointer("work_id", "work.id", nullable=False),
    required("label"),
    optional("language", "The first. coded_value has those of each manifestation"),
    optional("content", "The first content type, likewise"),
    optional("original_id", "The expression that it translates, where no link says so"),
    required("since", _SINCE, Integer),
    Index(None, "work_id"),
    sparse_index("expression", "original_id"),
    doc="LRM expressions",
)

placement = clustered(
    "placement",
    key("claim_id"),
    required("owner_id"),
    required(
        "role",
        "For a manifestation: main, or contained in it. For an authority record: authority, "
        "or the part, whole or related work that it cites",
    ),
    pointer("work_id", "work.id", nullable=False),
    pointer("expression_id", "expression.id"),
    optional("evidence", "curator, number, link, uniform title or title; null if alone"),
    optional("shared", "The number, or the creator and title, that it has in common"),
    Index(None, "owner_id"),
    Index(None, "work_id", "claim_id"),
    sparse_index("placement", "expression_id", "claim_id"),
    doc="The work and expression of each claim: what each manifestation embodies, and why",
)

alignment = clustered(
    "alignment",
    key("entity_id"),
    key("kind"),
    key("scheme"),
    key("number"),
    optional("uri"),
    Index(None, "number"),
    doc="Outside numbers of agents, concepts, works and expressions: idref, bnf, isni, iswc…",
)

_FILED = text("sort_key IS NOT NULL")

search_entry = heap(
    "search_entry",
    Column("id", Number, primary_key=True, autoincrement=False),
    required("kind", "manifestation, work, agent or concept"),
    required("entity_id"),
    optional("claim_id", "For a manifestation: which of its works the entry finds"),
    optional("see_from", "A rejected form, or the title of an edition that its work does not bear"),
    optional("sort_key", "Where that form files"),
    required("terms", "Folded words and codes, each after a letter that says what it is"),
    Index(None, "entity_id"),
    Index(None, "kind", "sort_key", "entity_id", sqlite_where=_FILED, postgresql_where=_FILED),
    doc="What full-text search reads, and the see-references of the A-Z lists",
)
