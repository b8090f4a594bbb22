"""What a record states. A row here changes only when its own record does."""

from sqlalchemy import Boolean, CheckConstraint, Column, Index, Integer

from publisher.catalogue.schema.columns import (
    Number,
    clustered,
    heap,
    key,
    optional,
    pointer,
    reference,
    repeatable,
    required,
    sparse_index,
)

manifestation = heap(
    "manifestation",
    key(),
    required("stub", "True if it has no record, and is known only from links", Boolean),
    optional("number", "The 001"),
    required("label"),
    required("sort_key", "The label folded, without its non-sorting words"),
    optional("title", "The title proper, with the number and name of its part"),
    required("form", "text, serial, score, music, spoken, film, image, map, digital or object"),
    optional("designation", "200 $b"),
    optional("edition"),
    optional("imprint", "The first publication statement, punctuated"),
    optional("year", type_=Integer),
    optional("end_year", type_=Integer),
    optional("numbering", "207"),
    optional("scale", "206, else 123"),
    optional("extent"),
    optional("details", "Other physical details"),
    optional("dimensions"),
    optional("accompaniment"),
    required("since", "The load that wrote this row, or first published this stub", Integer),
    Index(None, "stub", "sort_key", "id"),
    doc="One for each bibliographic record, and one for each stub",
)

identifier = repeatable(
    "identifier",
    required(
        "scheme",
        "isbn, issn, ismn, ean, coden, ark, ppn, bnf, istc, iswc, isan, publisher; and, "
        "for resolving links only, record (001) and former (035)",
    ),
    required("value", "As transcribed"),
    required("normalised", "Without punctuation; an ISBN or ISMN as 13 digits"),
    optional("uri", "The same resource at the BnF, the Sudoc or the ISSN portal"),
    Index(None, "normalised"),
    doc="Numbers of a manifestation",
)

title = repeatable(
    "title",
    required("kind", "subtitle, parallel, variant, key, abbreviated, former or uniform"),
    required("text"),
    optional("language"),
    doc="Titles other than the title proper",
)

responsibility = repeatable("responsibility", required("text"), doc="200 $f and $g")

publication = repeatable(
    "publication",
    required("kind", "publication, production, distribution, manufacture or copyright"),
    optional("place"),
    optional("name"),
    optional("date", "As transcribed"),
    doc="210 and 214",
)

series = repeatable("series", required("title"), optional("numbering"), optional("issn"), doc="225")

coded_value = repeatable(
    "coded_value",
    required("kind", "language, original language, country, content, media or carrier"),
    required("code", "A term.code. The vocabulary is the kind, or language"),
    doc="101, 102 and 181 to 183",
)

note = repeatable(
    "note",
    required("tag", "3XX, or the 4XX that asked for the note"),
    required("text"),
    optional("language", "fr or en for the note of a link"),
    doc="Public notes. 330 is a summary and 326 a frequency",
)

classification = repeatable(
    "classification",
    optional("scheme", "ddc, udc, lcc or the name in 686 $2"),
    required("notation"),
    doc="675, 676, 680 and 686",
)

online_access = repeatable(
    "online_access",
    required("url", "A valid http, https or ftp IRI"),
    optional("label"),
    doc="856",
)

subject = repeatable(
    "subject",
    required("tag"),
    reference("heading_id", "heading.id", Number),
    required("whole", "False for a numbered element of a subdivided heading", Boolean),
    Index(None, "heading_id", "manifestation_id"),
    doc="6XX. The concept is heading.concept_id",
)

item = clustered(
    "item",
    key(),
    reference("manifestation_id", "manifestation.id"),
    optional("library"),
    optional("shelf_mark"),
    required("label"),
    Index(None, "manifestation_id"),
    doc="Holdings (995, 930, 852), and copies named in $5",
)

link = repeatable(
    "link",
    required("tag"),
    required("type", "A link_type.id"),
    reference("citation_id", "citation.id", Number),
    pointer("target_id", "manifestation.id"),
    required("text", "The target as a note cites it"),
    required("noted", "The second indicator asks for a note", Boolean),
    optional("volume"),
    required("volume_key", "Sorts volumes by their numbers"),
    optional("item_id", "The copy that $5 names, or for 481 and 482 the only copy"),
    optional("claim_id", "The claim for which the link is evidence: its target holds that work"),
    Index(None, "citation_id"),
    sparse_index("link", "target_id", "type", "volume_key", "manifestation_id"),
    sparse_index("link", "item_id"),
    doc="4XX fields. The view `relationship` adds their reciprocals",
)

contribution = clustered(
    "contribution",
    reference("claim_id", "claim.id", primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    required("tag"),
    required("role", "A role.code"),
    required("level"),
    required("element", "An element.id"),
    reference("heading_id", "heading.id", Number),
    optional("item_id"),
    CheckConstraint("level IN ('Work', 'Expression', 'Manifestation', 'Item')", name="level"),
    Index(None, "heading_id", "role", "claim_id"),
    sparse_index("contribution", "item_id"),
    doc="A row for each $4. The view `credit` gives its agent and entity",
)

authority = clustered(
    "authority",
    key(),
    required("kind", "agent, concept, work or expression"),
    optional("entity_id", "The resource of that kind that it describes"),
    optional("heading_id", "For an agent or a concept", Number),
    optional("note"),
    optional("date", "Of a work"),
    optional("genre"),
    optional("medium", "Of performance"),
    optional("musical_key"),
    optional("opus"),
    optional("catalogue_number"),
    optional("serial_number"),
    optional("part_number"),
    optional("part_title"),
    Index(None, "entity_id"),
    doc="Authority records and musical uniform titles. The id is that of the record",
)

name = clustered(
    "name",
    reference("authority_id", "authority.id", primary_key=True),
    key("fragment"),
    required("preferred", "False for a rejected form", Boolean),
    required("text", "The whole heading"),
    required("sort_key"),
    optional("language"),
    optional("script", "ISO 15924"),
    optional("transliteration"),
    optional("authorship", "The first indicator of a musical title, in words"),
    doc="Preferred and rejected forms: the Nomens",
)
