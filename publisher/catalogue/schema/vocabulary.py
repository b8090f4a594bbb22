"""Copies of the look-up tables in mappings/, for the mappings and the pages to join."""

from sqlalchemy import Boolean

from publisher.catalogue.schema.columns import clustered, deferred, key, optional, required

role = clustered(
    "role",
    key("code", "The function code, such as 070"),
    required("label_fr", "The role in French"),
    required("label_en", "The role in English"),
    optional("relator", "IRI of a MARC relator that is at least as wide as the role"),
    required("unconstrained", "IRI of an unconstrained RDA element, likewise"),
    required("listed", "False for a code that records use and the table lacks", Boolean),
    doc="Function codes",
)

element = clustered(
    "element",
    key("id", "As function-codes.tsv names it, such as rdaw:P10061"),
    required("rda", "IRI of the RDA element"),
    required("lrm", "IRI of the LRM relationship that it refines"),
    doc="The RDA elements that state roles, each with its LRM relationship",
)

link_tag = clustered(
    "link_tag",
    key("tag", "4XX"),
    required("label_fr", "The name of the field in French"),
    required("label_en", "The same in English"),
    required("note_fr", "The words that open a note, in French"),
    required("note_en", "The same in English"),
    optional("last_fr", "The words before the last title, where several fields make one note"),
    optional("last_en", "The same in English"),
    required("unconstrained", "IRI of an unconstrained RDA element at least as wide as the tag"),
    doc="The 4XX tags",
)

link_type = clustered(
    "link_type",
    key("id", "The tag for its usual sense; else such as 410-subseries"),
    required("tag", "The tag that has this sense", to=deferred("link_tag.tag")),
    required("level", "Work, Expression, Manifestation or Item"),
    required("rda", "IRI of the RDA element"),
    required("lrm", "IRI of the LRM relationship"),
    optional(
        "reciprocal",
        "The type that is inferred in the other direction",
        to=deferred("link_type.id"),
    ),
    required("answers", "The tags with which a target may state the reciprocal itself"),
    optional("direction", "The target is earlier, later, above or below"),
    doc="The senses of the 4XX tags",
)

term = clustered(
    "term",
    key("vocabulary", "language, country, script, content, media or carrier"),
    key("code", "As other tables give it, such as fre"),
    optional("iri", "The term in its published vocabulary"),
    required("label_fr", "Its name in French"),
    required("label_en", "Its name in English"),
    doc="Coded values",
)

added_rule = clustered(
    "added_rule",
    key("tag", "As in withholding.tsv"),
    key("subfield", "Likewise"),
    key("value", "Likewise"),
    doc="The library's own rules of withholding, so that a load which lacks them is refused",
)
