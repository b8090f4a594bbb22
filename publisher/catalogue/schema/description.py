"""What a bibliographic record states. A row here changes only when its own record does."""

from sqlalchemy import Boolean, CheckConstraint, ForeignKey, Index, Integer

from publisher.catalogue.schema.columns import (
    Integer64,
    clustered,
    deferred,
    heap,
    key,
    optional,
    repeatable,
    required,
    sparse_index,
)

manifestation = heap(
    "manifestation",
    key("id", "The ID in its URI. Unless it is a stub, also that of its record"),
    required("stub", "True if it has no record, and is known only from links", Boolean),
    optional("number", "The 001"),
    required("label", "The title proper, after its set's if a mere number; else other words"),
    required("sort_key", "The label folded, without its non-sorting words"),
    optional("title", "The title proper, with the number and name of its part"),
    required(
        "form", "text, serial, score, music, spoken, film, image, map, digital, object or kit"
    ),
    optional("designation", "The general material designation: 200 $b"),
    optional("edition", "The edition statement: 205"),
    optional("imprint", "The first publication statement, punctuated; or all those of a serial"),
    optional("year", "Of publication; the first, if it came out over several", Integer),
    optional("end_year", "The last year of what came out over several", Integer),
    optional("numbering", "Of a serial: 207"),
    optional("scale", "Of a map: 206, else 123"),
    optional("extent", "215 $a"),
    optional("details", "Other physical details: 215 $c"),
    optional("dimensions", "215 $d"),
    optional("accompaniment", "Accompanying material: 215 $e"),
    required(
        "since",
        "The load that wrote this row, or first published this stub",
        Integer,
        to=deferred("load.id"),
    ),
    optional("uncertain_year", "True if `year` is an estimate, as for [ca 1895]", Boolean),
    optional("title_area", "All of 200, with the punctuation of ISBD"),
    optional("map_scale", "`scale` without the projection and coordinates; null if it has several"),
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
    required("normalised", "Without punctuation; a valid ISBN or ISMN as 13 digits"),
    optional("uri", "The same resource at the BnF, the Sudoc or the ISSN portal"),
    optional("page", "The web page of its record there"),
    optional("valid", "False if it has the wrong form or check digit for its scheme", Boolean),
    Index(None, "normalised"),
    doc="Numbers of a manifestation",
)

title = repeatable(
    "title",
    required("kind", "subtitle, parallel, variant, key, abbreviated, former or uniform"),
    required("text", "The title, without its non-sorting marks"),
    optional("language", "The term.code of its language, from $z"),
    doc="Titles other than the title proper",
)

responsibility = repeatable(
    "responsibility",
    required("text", "As transcribed"),
    doc="Statements of responsibility: 200 $f and $g",
)

publication = repeatable(
    "publication",
    required("kind", "publication, production, distribution, manufacture or copyright"),
    optional("place", "As transcribed"),
    optional("name", "Of the publisher, producer, distributor or printer, as transcribed"),
    optional("date", "As transcribed"),
    doc="210 and 214",
)

series = repeatable(
    "series",
    required("title", "With the number and name of its subseries"),
    optional("numbering", "Within the series: $v"),
    optional("issn", "Of the series, with its hyphen: $x"),
    doc="Series statements: 225",
)

coded_value = repeatable(
    "coded_value",
    required("kind", "language, original language, country, content, media or carrier"),
    required("code", "A term.code. The vocabulary is the kind, or language"),
    doc="101, 102 and 181 to 183",
)

note = repeatable(
    "note",
    required("tag", "3XX, 225, 503, or the 4XX that asked for the note"),
    required("text", "Its public subfields, punctuated"),
    optional("language", "fr or en for the note of a link"),
    doc="Public notes. 330 is a summary and 326 a frequency",
)

classification = repeatable(
    "classification",
    optional("scheme", "ddc, udc, lcc or the name in 686 $2"),
    required("notation", "The class number: $a"),
    doc="675, 676, 680 and 686",
)

online_access = repeatable(
    "online_access",
    required("url", "A valid http, https or ftp IRI"),
    optional("label", "The text of the link: $2, else $z"),
    optional("related", "True if it leads not to the resource but to its cover, say", Boolean),
    doc="856",
)

subject = repeatable(
    "subject",
    required("tag", "6XX or 503"),
    required("heading_id", "The subject heading", Integer64, to=ForeignKey("heading.id")),
    required("whole", "False for the entry element of a subdivided heading", Boolean),
    optional("genre", "True if it is what the work is, and not what that is about", Boolean),
    optional("agent_heading_id", "The agent that it names", Integer64, to=deferred("heading.id")),
    optional("claim_id", "The claim to the work that it names", to=deferred("claim.id")),
    # Not sparse: PostgreSQL would take them for empty, and read them whole for each batch.
    Index(None, "agent_heading_id"),
    Index(None, "claim_id"),
    Index(None, "heading_id", "manifestation_id"),
    doc="Subjects and genres. The concept is heading.concept_id",
)

item = clustered(
    "item",
    key("id", "The ID in its URI: that of its manifestation, and a hash"),
    required("manifestation_id", "What it is a copy of", to=ForeignKey("manifestation.id")),
    optional("library", "The library that holds it, as the record names or codes it"),
    optional("shelf_mark", "As transcribed"),
    required("label", "The library and shelf mark, else the label of its manifestation"),
    optional("barcode", "A hash of its source and barcode, to know it again. Never published"),
    sparse_index("item", "barcode"),
    Index(None, "manifestation_id"),
    doc="Holdings (995, 930, 852), and copies named in $5",
)

link = repeatable(
    "link",
    required("tag", "4XX", to=deferred("link_tag.tag")),
    required("type", "The sense of the tag in this record", to=deferred("link_type.id")),
    required("citation_id", "How it describes its target", Integer64, to=ForeignKey("citation.id")),
    optional("target_id", "The record or stub that it leads to", to=deferred("manifestation.id")),
    required("text", "The target as a note cites it"),
    required("noted", "The second indicator asks for a note", Boolean),
    optional("volume", "$v"),
    required("volume_key", "Sorts volumes by their numbers"),
    optional(
        "item_id",
        "The copy that $5 names, or for 481 and 482 the only copy",
        to=deferred("item.id"),
    ),
    optional(
        "claim_id",
        "The claim for which the link is evidence: its target holds that work",
        to=deferred("claim.id"),
    ),
    Index(None, "citation_id"),
    sparse_index("link", "target_id", "type", "volume_key", "manifestation_id"),
    sparse_index("link", "item_id"),
    sparse_index("link", "claim_id"),
    doc="4XX fields. The view `relationship` adds their reciprocals",
)

contribution = clustered(
    "contribution",
    key("claim_id", "The claim to whose work the agent contributed", to=ForeignKey("claim.id")),
    key("position", "Its place among that claim's contributions, from 0", Integer),
    required("tag", "7XX, or whichever other field names the agent"),
    required("role", "The function code", to=deferred("role.code")),
    required("level", "Work, Expression, Manifestation or Item"),
    required("element", "The RDA element of the role at that level", to=deferred("element.id")),
    required("heading_id", "The agent's name", Integer64, to=ForeignKey("heading.id")),
    optional("item_id", "The copy, at level Item", to=deferred("item.id")),
    CheckConstraint("level IN ('Work', 'Expression', 'Manifestation', 'Item')", name="level"),
    Index(None, "heading_id", "role", "claim_id"),
    sparse_index("contribution", "item_id"),
    doc="A row for each $4. The view `credit` gives its agent and entity",
)
