"""How records mention things: headings name agents and concepts, citations name manifestations,
and claims name works.
"""

from sqlalchemy import Boolean, Index, Integer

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

_ROLE = (
    "For a manifestation: main, or contained in it; or subject, and then owner_id has subject/ "
    "before its id. For an authority record: authority, or the part, whole or related work cited"
)

heading = heap(
    "heading",
    key("id", "A digest of all that the records say of it", Integer64),
    required("kind", "agent or concept"),
    required("type", "As agent.type or concept.type"),
    required("label", "The whole heading, with its dates, qualifiers or subdivisions"),
    required("sort_key", "The label folded, without its non-sorting words"),
    required("name_key", "An agent's name folded, without dates, its words sorted"),
    required("dates", "An agent's dates, or empty"),
    required("depth", "How many elements a subject heading has", Integer),
    required("numbers", "Authority numbers as scheme:number, separated by spaces"),
    optional("authority_id", "The authority record whose heading it is", to=deferred("record.id")),
    required("whole", "The label as it is compared"),
    required("handle", "Its strongest number, else name_key: works are sought under this"),
    optional("agent_id", "The agent that it names", to=deferred("agent.id")),
    optional("concept_id", "The concept that it names", to=deferred("concept.id")),
    optional("parallel_labels", "Its labels in other scripts, separated by U+001F"),
    optional("entry_numbers", "The national numbers of its entry element, if it is subdivided"),
    optional("corrections", "The numbers of the curators' corrections that cover it"),
    optional("last_split", "The number of the last of those that was a split", Integer),
    optional("disputed", "One of its numbers is also given to something else", Boolean),
    optional("lost_numbers", "Those of its numbers that were found not to be its own"),
    sparse_index("heading", "agent_id", "handle"),
    sparse_index("heading", "concept_id"),
    sparse_index("heading", "authority_id"),
    doc="Each distinct way in which the records name an agent or a concept",
)

heading_part = clustered(
    "heading_part",
    key("heading_id", "A subdivided subject heading", Integer64, to=deferred("heading.id")),
    key("position", "0 for its entry element, and then each subdivision", Integer),
    required("part_id", "That part, as a heading", Integer64, to=deferred("heading.id")),
    Index(None, "part_id", "heading_id"),
    doc="The parts of subject headings. The concept of each is heading.concept_id",
)

parallel_name = clustered(
    "parallel_name",
    key("heading_id", "A heading given in several scripts", Integer64, to=deferred("heading.id")),
    key("fragment", "What follows # in its URI"),
    required("text", "The whole heading, in one of them"),
    optional("script", "ISO 15924"),
    doc="The Nomens that come from fields which $6 pairs",
)

citation = heap(
    "citation",
    key("id", "A digest of all that it says", Integer64),
    required("source", "That of the citing records"),
    required("numbers", "Those of the target as scheme:number, separated by spaces"),
    required("likeness", "Keys for the target in words, one for each script, separated by U+001E"),
    required("marc", "The target as a short record, less cited_agent and cited_number"),
    optional("target_id", "The record or stub that it means", to=deferred("manifestation.id")),
    optional("outcome", "found, ambiguous, absent, or unnumbered if it has no number to seek"),
    optional("title_key", "The target's title, as it is compared"),
    optional("citing_id", "For a link that another serial could answer, the record that has it"),
    optional("says", "A key of that link's tag and of its two titles"),
    optional("expects", "The same key of the link that would answer it"),
    sparse_index("citation", "target_id"),
    doc="Each distinct way in which the links describe a target",
)

cited_agent = clustered(
    "cited_agent",
    key("citation_id", "The citation that names the agent", Integer64, to=deferred("citation.id")),
    key("position", "The agent's place among those of the citation, from 0", Integer),
    key("code_position", "The place of this $4 among the agent's, from 0", Integer),
    optional("function_code", "The $4 as keyed. An agent that has none has one row, with a null"),
    required("tag", "The embedded 7XX, or 700 for a standard $a"),
    required("type", "As heading.type"),
    required("label", "As heading.label"),
    required("sort_key", "As heading.sort_key"),
    required("name_key", "As heading.name_key"),
    required("dates", "As heading.dates"),
    required("numbers", "As heading.numbers"),
    doc="The agents that a link gives for its target, a row for each $4. A stub credits them",
)

cited_number = clustered(
    "cited_number",
    key("citation_id", "The citation that gives it", Integer64, to=deferred("citation.id")),
    key("level", "Work or Expression"),
    key("position", "Its place among the citation's numbers at that level, from 0", Integer),
    required("scheme", "Such as bnf, idref, iswc or local"),
    required("value", "The number"),
    required("source", "The source within which a local number holds"),
    doc="The numbers that a link gives for the work or the expression of its target",
)

claim = clustered(
    "claim",
    key("id", "That of its owner; for any claim but the first, with a hash"),
    required("owner_id", "The manifestation or authority record that makes it; see `role`"),
    required("role", _ROLE),
    required("evidence", "What the record says of the work: matching's Evidence, as JSON"),
    Index(None, "owner_id"),
    doc="Each work that a record says it holds",
)

match_key = clustered(
    "match_key",
    key("digest", "Of a number, a name or a title. Mentions that share it are compared", Integer64),
    key("mention_id", "The id of a heading, a citation or a claim"),
    doc="Finds the mentions that are worth comparing",
)

placement = clustered(
    "placement",
    key("claim_id", "The claim that is placed", to=deferred("claim.id")),
    required("owner_id", "As claim.owner_id"),
    required("role", _ROLE),
    required("work_id", "The work that the claim means", to=deferred("work.id")),
    optional(
        "expression_id",
        "Its expression; null where an authority record names only a work",
        to=deferred("expression.id"),
    ),
    optional("evidence", "The kind of key that joined it, such as number or title; null if alone"),
    optional("shared", "The number, or the creator and title, that it has in common"),
    optional("lost_numbers", "Those of its numbers that were found to be another work's"),
    Index(None, "owner_id"),
    Index(None, "work_id", "claim_id"),
    sparse_index("placement", "expression_id", "claim_id"),
    doc="The work and expression of each claim: what each manifestation embodies, and why",
)
