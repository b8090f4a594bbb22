"""Copies of the look-up tables in mappings/, for the mappings and the pages to join."""

from sqlalchemy import Boolean

from publisher.catalogue.schema.columns import clustered, key, optional, required

role = clustered(
    "role",
    key("code"),
    required("label_fr"),
    required("label_en"),
    optional("relator", "IRI of a MARC relator that is at least as wide as the role"),
    required("unconstrained", "IRI of an unconstrained RDA element, likewise"),
    required("listed", "False for a code that records use and the table lacks", Boolean),
    doc="Function codes",
)

element = clustered(
    "element",
    key(),
    required("rda", "IRI"),
    required("lrm", "IRI"),
    doc="The RDA elements that state roles, each with its LRM relationship",
)

link_tag = clustered(
    "link_tag",
    key("tag"),
    required("label_fr"),
    required("label_en"),
    required("note_fr", "The words that open a note"),
    required("note_en"),
    optional("last_fr", "The words before the last title, where several fields make one note"),
    optional("last_en"),
    required("unconstrained", "IRI of an unconstrained RDA element at least as wide as the tag"),
    doc="The 4XX tags",
)

link_type = clustered(
    "link_type",
    key(),
    required("tag"),
    required("level", "Work, Expression, Manifestation or Item"),
    required("rda", "IRI"),
    required("lrm", "IRI"),
    optional("reciprocal", "The type that is inferred in the other direction"),
    required("answers", "The tags with which a target may state the reciprocal itself"),
    optional("direction", "The target is earlier, later, above or below"),
    doc="The senses of the 4XX tags. The usual sense has the tag for its id",
)

term = clustered(
    "term",
    key("vocabulary"),
    key("code"),
    optional("iri"),
    required("label_fr"),
    required("label_en"),
    doc="Coded values: language, country, script, content, media and carrier",
)
