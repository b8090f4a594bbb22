"""The tables, views and full-text index of a new catalogue."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

Key = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
Number = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def _create_tables() -> None:
    op.create_table(
        "agent",
        sa.Column("id", Key, nullable=False),
        sa.Column("type", Key, nullable=False),
        sa.Column("label", Key, nullable=False),
        sa.Column("sort_key", Key, nullable=False),
        sa.Column("dates", Key, nullable=True),
        sa.Column("birth", sa.Integer(), nullable=True),
        sa.Column("death", sa.Integer(), nullable=True),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("agent_pkey")),
        info={"doc": "Persons, corporate bodies, meetings and families"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("agent_by_sort_key"), "agent", ["sort_key"], unique=False)
    op.create_table(
        "alignment",
        sa.Column("kind", Key, nullable=False),
        sa.Column("entity_id", Key, nullable=False),
        sa.Column("scheme", Key, nullable=False),
        sa.Column("number", Key, nullable=False),
        sa.Column("uri", Key, nullable=True),
        sa.PrimaryKeyConstraint(
            "kind", "entity_id", "scheme", "number", name=op.f("alignment_pkey")
        ),
        info={
            "doc": "Outside numbers of agents, concepts, works and expressions: idref, bnf, isni, iswc…"
        },
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("alignment_by_number"), "alignment", ["number"], unique=False)
    op.create_table(
        "authority",
        sa.Column("id", Key, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("entity_id", Key, nullable=True),
        sa.Column("heading_id", Number, nullable=True),
        sa.Column("note", Key, nullable=True),
        sa.Column("date", Key, nullable=True),
        sa.Column("genre", Key, nullable=True),
        sa.Column("medium", Key, nullable=True),
        sa.Column("musical_key", Key, nullable=True),
        sa.Column("opus", Key, nullable=True),
        sa.Column("catalogue_number", Key, nullable=True),
        sa.Column("serial_number", Key, nullable=True),
        sa.Column("part_number", Key, nullable=True),
        sa.Column("part_title", Key, nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("authority_pkey")),
        info={"doc": "Authority records and musical uniform titles. The id is that of the record"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("authority_by_entity_id"), "authority", ["entity_id"], unique=False)
    op.create_table(
        "change",
        sa.Column("id", Number, nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=False),
        sa.Column("activity", Key, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("entity_id", Key, nullable=False),
        sa.Column("successor", Key, nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("change_pkey")),
        info={"doc": "The change feed"},
    )
    op.create_table(
        "claim",
        sa.Column("id", Key, nullable=False),
        sa.Column("owner_id", Key, nullable=False),
        sa.Column("role", Key, nullable=False),
        sa.Column("evidence", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("claim_pkey")),
        info={
            "doc": "Each work that a record says it holds. The main claim has the id of its owner"
        },
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("claim_by_owner_id"), "claim", ["owner_id"], unique=False)
    op.create_table(
        "concept",
        sa.Column("id", Key, nullable=False),
        sa.Column("type", Key, nullable=False),
        sa.Column("label", Key, nullable=False),
        sa.Column("sort_key", Key, nullable=False),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("concept_pkey")),
        info={"doc": "Subjects"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("concept_by_sort_key"), "concept", ["sort_key"], unique=False)
    op.create_table(
        "correction",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("claim_id", Key, nullable=False),
        sa.Column("action", Key, nullable=False),
        sa.Column("made", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", "claim_id", name=op.f("correction_pkey")),
        info={"doc": "Curators' merges and splits of works, a row for each record concerned"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("correction_by_claim_id"), "correction", ["claim_id"], unique=False)
    op.create_table(
        "element",
        sa.Column("id", Key, nullable=False),
        sa.Column("rda", Key, nullable=False),
        sa.Column("lrm", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("element_pkey")),
        info={"doc": "The RDA elements that state roles, each with its LRM relationship"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "harvest",
        sa.Column("source", Key, nullable=False),
        sa.Column("request", Key, nullable=False),
        sa.Column("checkpoint", Key, nullable=False),
        sa.PrimaryKeyConstraint("source", "request", name=op.f("harvest_pkey")),
        info={"doc": "Where the last complete harvest of each address and set stopped"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "link_tag",
        sa.Column("tag", Key, nullable=False),
        sa.Column("label_fr", Key, nullable=False),
        sa.Column("label_en", Key, nullable=False),
        sa.Column("note_fr", Key, nullable=False),
        sa.Column("note_en", Key, nullable=False),
        sa.Column("last_fr", Key, nullable=True),
        sa.Column("last_en", Key, nullable=True),
        sa.Column("unconstrained", Key, nullable=False),
        sa.PrimaryKeyConstraint("tag", name=op.f("link_tag_pkey")),
        info={"doc": "The 4XX tags"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "link_type",
        sa.Column("id", Key, nullable=False),
        sa.Column("tag", Key, nullable=False),
        sa.Column("level", Key, nullable=False),
        sa.Column("rda", Key, nullable=False),
        sa.Column("lrm", Key, nullable=False),
        sa.Column("reciprocal", Key, nullable=True),
        sa.Column("answers", Key, nullable=False),
        sa.Column("direction", Key, nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("link_type_pkey")),
        info={"doc": "The senses of the 4XX tags. The usual sense has the tag for its id"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "load",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("finished", Key, nullable=False),
        sa.Column("token", Key, nullable=False),
        sa.Column("tables", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("load_pkey")),
        info={"doc": "Each load, rebuild or correction that changed something"},
    )
    op.create_table(
        "manifestation",
        sa.Column("id", Key, nullable=False),
        sa.Column("stub", sa.Boolean(), nullable=False),
        sa.Column("number", Key, nullable=True),
        sa.Column("label", Key, nullable=False),
        sa.Column("sort_key", Key, nullable=False),
        sa.Column("title", Key, nullable=True),
        sa.Column("form", Key, nullable=False),
        sa.Column("designation", Key, nullable=True),
        sa.Column("edition", Key, nullable=True),
        sa.Column("imprint", Key, nullable=True),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.Column("end_year", sa.Integer(), nullable=True),
        sa.Column("numbering", Key, nullable=True),
        sa.Column("scale", Key, nullable=True),
        sa.Column("extent", Key, nullable=True),
        sa.Column("details", Key, nullable=True),
        sa.Column("dimensions", Key, nullable=True),
        sa.Column("accompaniment", Key, nullable=True),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("manifestation_pkey")),
        info={"doc": "One for each bibliographic record, and one for each stub"},
    )
    op.create_index(
        op.f("manifestation_by_stub_sort_key_id"),
        "manifestation",
        ["stub", "sort_key", "id"],
        unique=False,
    )
    op.create_table(
        "match_key",
        sa.Column("digest", Number, autoincrement=False, nullable=False),
        sa.Column("mention_id", Key, nullable=False),
        sa.PrimaryKeyConstraint("digest", "mention_id", name=op.f("match_key_pkey")),
        info={"doc": "Finds the mentions that are worth comparing"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "record",
        sa.Column("id", Key, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("number", Key, nullable=True),
        sa.Column("flavour", Key, nullable=False),
        sa.Column("alias", Key, nullable=True),
        sa.Column("digest", Number, nullable=False),
        sa.Column("marc", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("record_pkey")),
        info={"doc": "The source records. A bibliographic record has the id of its manifestation"},
    )
    op.create_index(
        "record_by_alias",
        "record",
        ["alias"],
        unique=False,
        sqlite_where=sa.text("alias IS NOT NULL"),
        postgresql_where=sa.text("alias IS NOT NULL"),
    )
    op.create_index(op.f("record_by_source"), "record", ["source"], unique=False)
    op.create_table(
        "retired",
        sa.Column("kind", Key, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.Column("successor", Key, nullable=True),
        sa.PrimaryKeyConstraint("kind", "id", name=op.f("retired_pkey")),
        info={"doc": "URIs that were published and now answer 301 or 410"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "role",
        sa.Column("code", Key, nullable=False),
        sa.Column("label_fr", Key, nullable=False),
        sa.Column("label_en", Key, nullable=False),
        sa.Column("relator", Key, nullable=True),
        sa.Column("unconstrained", Key, nullable=False),
        sa.Column("listed", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("code", name=op.f("role_pkey")),
        info={"doc": "Function codes"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "search_entry",
        sa.Column("id", Number, autoincrement=False, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("entity_id", Key, nullable=False),
        sa.Column("claim_id", Key, nullable=True),
        sa.Column("see_from", Key, nullable=True),
        sa.Column("sort_key", Key, nullable=True),
        sa.Column("terms", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("search_entry_pkey")),
        info={"doc": "What full-text search reads, and the see-references of the A-Z lists"},
    )
    op.create_index(op.f("search_entry_by_entity_id"), "search_entry", ["entity_id"], unique=False)
    op.create_index(
        op.f("search_entry_by_kind_sort_key_entity_id"),
        "search_entry",
        ["kind", "sort_key", "entity_id"],
        unique=False,
        sqlite_where=sa.text("sort_key IS NOT NULL"),
        postgresql_where=sa.text("sort_key IS NOT NULL"),
    )
    op.create_table(
        "tally",
        sa.Column("kind", Key, nullable=False),
        sa.Column("total", Number, nullable=False),
        sa.PrimaryKeyConstraint("kind", name=op.f("tally_pkey")),
        info={
            "doc": "How many resources of each kind are published, and how many are stubs (kind stub)"
        },
        sqlite_with_rowid=False,
    )
    op.create_table(
        "term",
        sa.Column("vocabulary", Key, nullable=False),
        sa.Column("code", Key, nullable=False),
        sa.Column("iri", Key, nullable=True),
        sa.Column("label_fr", Key, nullable=False),
        sa.Column("label_en", Key, nullable=False),
        sa.PrimaryKeyConstraint("vocabulary", "code", name=op.f("term_pkey")),
        info={"doc": "Coded values: language, country, script, content, media and carrier"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "work",
        sa.Column("id", Key, nullable=False),
        sa.Column("label", Key, nullable=False),
        sa.Column("sort_key", Key, nullable=False),
        sa.Column("form", Key, nullable=True),
        sa.Column("aggregate", sa.Boolean(), nullable=False),
        sa.Column("stub", sa.Boolean(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("work_pkey")),
        info={"doc": "LRM works"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("work_by_stub_sort_key"), "work", ["stub", "sort_key"], unique=False)
    op.create_table(
        "citation",
        sa.Column("id", Number, autoincrement=False, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("numbers", Key, nullable=False),
        sa.Column("likeness", Key, nullable=False),
        sa.Column("marc", Key, nullable=False),
        sa.Column("target_id", Key, nullable=True),
        sa.Column("outcome", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["target_id"],
            ["manifestation.id"],
            name=op.f("citation_target_id_fkey"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("citation_pkey")),
        info={"doc": "Each distinct way in which the links describe a target"},
    )
    op.create_index(
        "citation_by_target_id",
        "citation",
        ["target_id"],
        unique=False,
        sqlite_where=sa.text("target_id IS NOT NULL"),
        postgresql_where=sa.text("target_id IS NOT NULL"),
    )
    op.create_table(
        "classification",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("scheme", Key, nullable=True),
        sa.Column("notation", Key, nullable=False),
        sa.ForeignKeyConstraint(
            ["manifestation_id"],
            ["manifestation.id"],
            name=op.f("classification_manifestation_id_fkey"),
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("classification_pkey")),
        info={"doc": "675, 676, 680 and 686"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "coded_value",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("code", Key, nullable=False),
        sa.ForeignKeyConstraint(
            ["manifestation_id"],
            ["manifestation.id"],
            name=op.f("coded_value_manifestation_id_fkey"),
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("coded_value_pkey")),
        info={"doc": "101, 102 and 181 to 183"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "expression",
        sa.Column("id", Key, nullable=False),
        sa.Column("work_id", Key, nullable=False),
        sa.Column("label", Key, nullable=False),
        sa.Column("language", Key, nullable=True),
        sa.Column("content", Key, nullable=True),
        sa.Column("original_id", Key, nullable=True),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["work_id"],
            ["work.id"],
            name=op.f("expression_work_id_fkey"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("expression_pkey")),
        info={"doc": "LRM expressions"},
        sqlite_with_rowid=False,
    )
    op.create_index(
        "expression_by_original_id",
        "expression",
        ["original_id"],
        unique=False,
        sqlite_where=sa.text("original_id IS NOT NULL"),
        postgresql_where=sa.text("original_id IS NOT NULL"),
    )
    op.create_index(op.f("expression_by_work_id"), "expression", ["work_id"], unique=False)
    op.create_table(
        "heading",
        sa.Column("id", Number, autoincrement=False, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("type", Key, nullable=False),
        sa.Column("label", Key, nullable=False),
        sa.Column("sort_key", Key, nullable=False),
        sa.Column("name_key", Key, nullable=False),
        sa.Column("dates", Key, nullable=False),
        sa.Column("depth", sa.Integer(), nullable=False),
        sa.Column("numbers", Key, nullable=False),
        sa.Column("authority_id", Key, nullable=True),
        sa.Column("agent_id", Key, nullable=True),
        sa.Column("concept_id", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["agent_id"],
            ["agent.id"],
            name=op.f("heading_agent_id_fkey"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(
            ["concept_id"],
            ["concept.id"],
            name=op.f("heading_concept_id_fkey"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("heading_pkey")),
        info={"doc": "Each distinct way in which the records name an agent or a concept"},
    )
    op.create_index(
        "heading_by_agent_id",
        "heading",
        ["agent_id"],
        unique=False,
        sqlite_where=sa.text("agent_id IS NOT NULL"),
        postgresql_where=sa.text("agent_id IS NOT NULL"),
    )
    op.create_index(
        "heading_by_concept_id",
        "heading",
        ["concept_id"],
        unique=False,
        sqlite_where=sa.text("concept_id IS NOT NULL"),
        postgresql_where=sa.text("concept_id IS NOT NULL"),
    )
    op.create_table(
        "identifier",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("scheme", Key, nullable=False),
        sa.Column("value", Key, nullable=False),
        sa.Column("normalised", Key, nullable=False),
        sa.Column("uri", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["manifestation_id"],
            ["manifestation.id"],
            name=op.f("identifier_manifestation_id_fkey"),
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("identifier_pkey")),
        info={"doc": "Numbers of a manifestation"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("identifier_by_normalised"), "identifier", ["normalised"], unique=False)
    op.create_table(
        "item",
        sa.Column("id", Key, nullable=False),
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("library", Key, nullable=True),
        sa.Column("shelf_mark", Key, nullable=True),
        sa.Column("label", Key, nullable=False),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name=op.f("item_manifestation_id_fkey")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("item_pkey")),
        info={"doc": "Holdings (995, 930, 852), and copies named in $5"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("item_by_manifestation_id"), "item", ["manifestation_id"], unique=False)
    op.create_table(
        "merger",
        sa.Column("record_id", Key, nullable=False),
        sa.Column("merged_id", Key, nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name=op.f("merger_record_id_fkey")),
        sa.PrimaryKeyConstraint("record_id", "merged_id", name=op.f("merger_pkey")),
        info={"doc": "Records that another says, in 035, were merged into it"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("merger_by_merged_id"), "merger", ["merged_id"], unique=False)
    op.create_table(
        "name",
        sa.Column("authority_id", Key, nullable=False),
        sa.Column("fragment", Key, nullable=False),
        sa.Column("preferred", sa.Boolean(), nullable=False),
        sa.Column("text", Key, nullable=False),
        sa.Column("sort_key", Key, nullable=False),
        sa.Column("language", Key, nullable=True),
        sa.Column("script", Key, nullable=True),
        sa.Column("transliteration", Key, nullable=True),
        sa.Column("authorship", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["authority_id"], ["authority.id"], name=op.f("name_authority_id_fkey")
        ),
        sa.PrimaryKeyConstraint("authority_id", "fragment", name=op.f("name_pkey")),
        info={"doc": "Preferred and rejected forms: the Nomens"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("name_by_sort_key"), "name", ["sort_key"], unique=False)
    op.create_table(
        "note",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("tag", Key, nullable=False),
        sa.Column("text", Key, nullable=False),
        sa.Column("language", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name=op.f("note_manifestation_id_fkey")
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("note_pkey")),
        info={"doc": "Public notes. 330 is a summary and 326 a frequency"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "online_access",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("url", Key, nullable=False),
        sa.Column("label", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["manifestation_id"],
            ["manifestation.id"],
            name=op.f("online_access_manifestation_id_fkey"),
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("online_access_pkey")),
        info={"doc": "856"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "publication",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("place", Key, nullable=True),
        sa.Column("name", Key, nullable=True),
        sa.Column("date", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["manifestation_id"],
            ["manifestation.id"],
            name=op.f("publication_manifestation_id_fkey"),
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("publication_pkey")),
        info={"doc": "210 and 214"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "responsibility",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("text", Key, nullable=False),
        sa.ForeignKeyConstraint(
            ["manifestation_id"],
            ["manifestation.id"],
            name=op.f("responsibility_manifestation_id_fkey"),
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("responsibility_pkey")),
        info={"doc": "200 $f and $g"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "series",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("title", Key, nullable=False),
        sa.Column("numbering", Key, nullable=True),
        sa.Column("issn", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name=op.f("series_manifestation_id_fkey")
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("series_pkey")),
        info={"doc": "225"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "title",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("text", Key, nullable=False),
        sa.Column("language", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name=op.f("title_manifestation_id_fkey")
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("title_pkey")),
        info={"doc": "Titles other than the title proper"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "contribution",
        sa.Column("claim_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("tag", Key, nullable=False),
        sa.Column("role", Key, nullable=False),
        sa.Column("level", Key, nullable=False),
        sa.Column("element", Key, nullable=False),
        sa.Column("heading_id", Number, nullable=False),
        sa.Column("item_id", Key, nullable=True),
        sa.CheckConstraint(
            "level IN ('Work', 'Expression', 'Manifestation', 'Item')",
            name=op.f("contribution_level"),
        ),
        sa.ForeignKeyConstraint(
            ["claim_id"], ["claim.id"], name=op.f("contribution_claim_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["heading_id"], ["heading.id"], name=op.f("contribution_heading_id_fkey")
        ),
        sa.PrimaryKeyConstraint("claim_id", "position", name=op.f("contribution_pkey")),
        info={"doc": "A row for each $4. The view `credit` gives its agent and entity"},
        sqlite_with_rowid=False,
    )
    op.create_index(
        op.f("contribution_by_heading_id_role_claim_id"),
        "contribution",
        ["heading_id", "role", "claim_id"],
        unique=False,
    )
    op.create_index(
        "contribution_by_item_id",
        "contribution",
        ["item_id"],
        unique=False,
        sqlite_where=sa.text("item_id IS NOT NULL"),
        postgresql_where=sa.text("item_id IS NOT NULL"),
    )
    op.create_table(
        "link",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("tag", Key, nullable=False),
        sa.Column("type", Key, nullable=False),
        sa.Column("citation_id", Number, nullable=False),
        sa.Column("target_id", Key, nullable=True),
        sa.Column("text", Key, nullable=False),
        sa.Column("noted", sa.Boolean(), nullable=False),
        sa.Column("volume", Key, nullable=True),
        sa.Column("volume_key", Key, nullable=False),
        sa.Column("item_id", Key, nullable=True),
        sa.Column("claim_id", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["citation.id"], name=op.f("link_citation_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name=op.f("link_manifestation_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["target_id"],
            ["manifestation.id"],
            name=op.f("link_target_id_fkey"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("link_pkey")),
        info={"doc": "4XX fields. The view `relationship` adds their reciprocals"},
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("link_by_citation_id"), "link", ["citation_id"], unique=False)
    op.create_index(
        "link_by_item_id",
        "link",
        ["item_id"],
        unique=False,
        sqlite_where=sa.text("item_id IS NOT NULL"),
        postgresql_where=sa.text("item_id IS NOT NULL"),
    )
    op.create_index(
        "link_by_target_id_type_volume_key_manifestation_id",
        "link",
        ["target_id", "type", "volume_key", "manifestation_id"],
        unique=False,
        sqlite_where=sa.text("target_id IS NOT NULL"),
        postgresql_where=sa.text("target_id IS NOT NULL"),
    )
    op.create_table(
        "placement",
        sa.Column("claim_id", Key, nullable=False),
        sa.Column("owner_id", Key, nullable=False),
        sa.Column("role", Key, nullable=False),
        sa.Column("work_id", Key, nullable=False),
        sa.Column("expression_id", Key, nullable=True),
        sa.Column("evidence", Key, nullable=True),
        sa.Column("shared", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["expression_id"],
            ["expression.id"],
            name=op.f("placement_expression_id_fkey"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(
            ["work_id"],
            ["work.id"],
            name=op.f("placement_work_id_fkey"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("claim_id", name=op.f("placement_pkey")),
        info={
            "doc": "The work and expression of each claim: what each manifestation embodies, and why"
        },
        sqlite_with_rowid=False,
    )
    op.create_index(
        "placement_by_expression_id_claim_id",
        "placement",
        ["expression_id", "claim_id"],
        unique=False,
        sqlite_where=sa.text("expression_id IS NOT NULL"),
        postgresql_where=sa.text("expression_id IS NOT NULL"),
    )
    op.create_index(op.f("placement_by_owner_id"), "placement", ["owner_id"], unique=False)
    op.create_index(
        op.f("placement_by_work_id_claim_id"), "placement", ["work_id", "claim_id"], unique=False
    )
    op.create_table(
        "subject",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("tag", Key, nullable=False),
        sa.Column("heading_id", Number, nullable=False),
        sa.Column("whole", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["heading_id"], ["heading.id"], name=op.f("subject_heading_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name=op.f("subject_manifestation_id_fkey")
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name=op.f("subject_pkey")),
        info={"doc": "6XX. The concept is heading.concept_id"},
        sqlite_with_rowid=False,
    )
    op.create_index(
        op.f("subject_by_heading_id_manifestation_id"),
        "subject",
        ["heading_id", "manifestation_id"],
        unique=False,
    )


# A link in its usual sense yields to the more exact sense that the target's answer implies.
_RELATIONSHIP = """
CREATE VIEW relationship AS
SELECT link.manifestation_id, link.target_id, link.position, link.tag,
       COALESCE((
           SELECT MIN(exact.id) FROM link back
           JOIN link_type answer ON answer.id = back.type
           JOIN link_type exact ON exact.id = answer.reciprocal
           WHERE back.manifestation_id = link.target_id AND back.target_id = link.manifestation_id
             AND link.type = link.tag AND exact.tag = link.tag AND answer.tag <> link.tag
             AND answer.direction IN ('earlier', 'later')
       ), link.type) AS type,
       0 AS inferred, link.volume, link.volume_key, link.item_id,
       CASE WHEN link.item_id IS NOT NULL THEN {target_item} END AS target_item_id,
       main.work_id, main.expression_id
FROM link
LEFT JOIN placement main ON main.claim_id = link.manifestation_id
UNION ALL
SELECT link.target_id, link.manifestation_id, link.position, reciprocal.tag, reciprocal.id,
       1, link.volume, link.volume_key,
       cited.id, link.item_id, main.work_id, main.expression_id
FROM link
JOIN link_type stated ON stated.id = link.type
JOIN link_type reciprocal ON reciprocal.id = stated.reciprocal
LEFT JOIN placement main ON main.claim_id = link.target_id
LEFT JOIN item cited ON cited.manifestation_id = link.target_id
      AND cited.id = CASE WHEN link.item_id IS NOT NULL THEN {target_item} END
WHERE link.target_id IS NOT NULL AND NOT EXISTS (
    SELECT 1 FROM link back
    WHERE back.manifestation_id = link.target_id AND back.target_id = link.manifestation_id
      AND stated.answers LIKE '%' || back.tag || '%'
)
""".format(
    # The target's copy at the same shelf mark, else its only copy.
    target_item="""COALESCE(
        (SELECT MIN(other.id) FROM item own JOIN item other ON other.label = own.label
         WHERE own.id = link.item_id AND other.manifestation_id = link.target_id),
        (SELECT CASE WHEN COUNT(*) = 1 THEN MIN(id) END FROM item
         WHERE item.manifestation_id = link.target_id))"""
)

_CREDIT = """
CREATE VIEW credit AS
SELECT contribution.claim_id, contribution.position, contribution.tag, contribution.role,
       contribution.level, contribution.element, contribution.heading_id, heading.agent_id,
       placement.owner_id, placement.work_id, placement.expression_id, contribution.item_id
FROM contribution
JOIN heading ON heading.id = contribution.heading_id
JOIN placement ON placement.claim_id = contribution.claim_id
"""

# The words are folded and split before they are stored, so neither database needs to know how.
_FULL_TEXT = {
    "sqlite": [
        """CREATE VIRTUAL TABLE search_index USING fts5(
            terms, content='search_entry', content_rowid='id',
            tokenize='ascii', detail=none, columnsize=0)""",
    ],
    "postgresql": ["CREATE INDEX search_index ON search_entry USING gin ((terms::tsvector))"],
}


def upgrade() -> None:
    _create_tables()
    for statement in (_RELATIONSHIP, _CREDIT, *_FULL_TEXT[op.get_bind().dialect.name]):
        op.execute(statement)
