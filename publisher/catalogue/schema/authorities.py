"""What an authority record states."""

from sqlalchemy import Boolean, ForeignKey, Index

from publisher.catalogue.schema.columns import (
    Integer64,
    clustered,
    deferred,
    key,
    optional,
    required,
    sparse_index,
)

authority = clustered(
    "authority",
    key("id", "That of its record", to=deferred("record.id")),
    required("kind", "agent, concept, work or expression"),
    optional("entity_id", "The resource of that kind that it describes"),
    optional("heading_id", "For an agent or a concept", Integer64, to=deferred("heading.id")),
    optional("note", "Its public notes: 300, 330 and 340, or 600 of a musical title"),
    optional("date", "Of a musical work"),
    optional("genre", "Of a musical work"),
    optional("medium", "Of performance"),
    optional("musical_key", "Such as Ré mineur"),
    optional("opus", "The opus number"),
    optional("catalogue_number", "In a thematic catalogue, such as BWV 232"),
    optional("serial_number", "Among the composer's works of one form, such as No 5"),
    optional("part_number", "Of the part that it describes: $h"),
    optional("part_title", "Of that part: $i"),
    Index(None, "entity_id"),
    sparse_index("authority", "heading_id"),
    doc="Authority records and musical uniform titles",
)

name = clustered(
    "name",
    key("authority_id", "The record that gives it", to=ForeignKey("authority.id")),
    key("fragment", "What follows # in its URI"),
    required("preferred", "False for a rejected form", Boolean),
    required("text", "The whole heading"),
    required("sort_key", "The text folded, without its non-sorting words"),
    optional("language", "The term.code of its language"),
    optional("script", "ISO 15924"),
    optional("transliteration", "Of a musical title: ISO, BnF or other"),
    optional("authorship", "The first indicator of a musical title, in words"),
    doc="Preferred and rejected forms: the Nomens",
)
