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
        sa.PrimaryKeyConstraint("id", name="agent_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("agent_by_sort_key", "agent", ["sort_key"], unique=False)
    op.create_table(
        "alignment",
        sa.Column("entity_id", Key, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("scheme", Key, nullable=False),
        sa.Column("number", Key, nullable=False),
        sa.Column("uri", Key, nullable=True),
        sa.PrimaryKeyConstraint("entity_id", "kind", "scheme", "number", name="alignment_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("alignment_by_number", "alignment", ["number"], unique=False)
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
        sa.PrimaryKeyConstraint("id", name="authority_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("authority_by_entity_id", "authority", ["entity_id"], unique=False)
    op.create_table(
        "change",
        sa.Column("id", Number, nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=False),
        sa.Column("activity", Key, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("entity_id", Key, nullable=False),
        sa.Column("successor", Key, nullable=True),
        sa.PrimaryKeyConstraint("id", name="change_pkey"),
    )
    op.create_table(
        "claim",
        sa.Column("id", Key, nullable=False),
        sa.Column("owner_id", Key, nullable=False),
        sa.Column("role", Key, nullable=False),
        sa.Column("evidence", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", name="claim_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("claim_by_owner_id", "claim", ["owner_id"], unique=False)
    op.create_table(
        "concept",
        sa.Column("id", Key, nullable=False),
        sa.Column("type", Key, nullable=False),
        sa.Column("label", Key, nullable=False),
        sa.Column("sort_key", Key, nullable=False),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="concept_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("concept_by_sort_key", "concept", ["sort_key"], unique=False)
    op.create_table(
        "correction",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("claim_id", Key, nullable=False),
        sa.Column("action", Key, nullable=False),
        sa.Column("made", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", "claim_id", name="correction_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("correction_by_claim_id", "correction", ["claim_id"], unique=False)
    op.create_table(
        "element",
        sa.Column("id", Key, nullable=False),
        sa.Column("rda", Key, nullable=False),
        sa.Column("lrm", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", name="element_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "harvest",
        sa.Column("source", Key, nullable=False),
        sa.Column("request", Key, nullable=False),
        sa.Column("checkpoint", Key, nullable=False),
        sa.PrimaryKeyConstraint("source", "request", name="harvest_pkey"),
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
        sa.PrimaryKeyConstraint("tag", name="link_tag_pkey"),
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
        sa.PrimaryKeyConstraint("id", name="link_type_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "load",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("finished", Key, nullable=False),
        sa.Column("token", Key, nullable=False),
        sa.Column("tables", Key, nullable=False),
        sa.PrimaryKeyConstraint("id", name="load_pkey"),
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
        sa.PrimaryKeyConstraint("id", name="manifestation_pkey"),
    )
    op.create_index(
        "manifestation_by_stub_sort_key_id",
        "manifestation",
        ["stub", "sort_key", "id"],
        unique=False,
    )
    op.create_table(
        "match_key",
        sa.Column("digest", Number, autoincrement=False, nullable=False),
        sa.Column("mention_id", Key, nullable=False),
        sa.PrimaryKeyConstraint("digest", "mention_id", name="match_key_pkey"),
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
        sa.PrimaryKeyConstraint("id", name="record_pkey"),
    )
    op.create_index(
        "record_by_alias",
        "record",
        ["alias"],
        unique=False,
        sqlite_where=sa.text("alias IS NOT NULL"),
        postgresql_where=sa.text("alias IS NOT NULL"),
    )
    op.create_index("record_by_source", "record", ["source"], unique=False)
    op.create_table(
        "retired",
        sa.Column("kind", Key, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.Column("successor", Key, nullable=True),
        sa.PrimaryKeyConstraint("kind", "id", name="retired_pkey"),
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
        sa.PrimaryKeyConstraint("code", name="role_pkey"),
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
        sa.PrimaryKeyConstraint("id", name="search_entry_pkey"),
    )
    op.create_index("search_entry_by_entity_id", "search_entry", ["entity_id"], unique=False)
    op.create_index(
        "search_entry_by_kind_sort_key_entity_id",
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
        sa.PrimaryKeyConstraint("kind", name="tally_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "term",
        sa.Column("vocabulary", Key, nullable=False),
        sa.Column("code", Key, nullable=False),
        sa.Column("iri", Key, nullable=True),
        sa.Column("label_fr", Key, nullable=False),
        sa.Column("label_en", Key, nullable=False),
        sa.PrimaryKeyConstraint("vocabulary", "code", name="term_pkey"),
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
        sa.PrimaryKeyConstraint("id", name="work_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("work_by_stub_sort_key", "work", ["stub", "sort_key"], unique=False)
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
            name="citation_target_id_fkey",
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("id", name="citation_pkey"),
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
            ["manifestation_id"], ["manifestation.id"], name="classification_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="classification_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "coded_value",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("code", Key, nullable=False),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name="coded_value_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="coded_value_pkey"),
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
            name="expression_work_id_fkey",
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("id", name="expression_pkey"),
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
    op.create_index("expression_by_work_id", "expression", ["work_id"], unique=False)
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
        sa.Column("whole", Key, nullable=False),
        sa.Column("handle", Key, nullable=False),
        sa.Column("agent_id", Key, nullable=True),
        sa.Column("concept_id", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["agent_id"],
            ["agent.id"],
            name="heading_agent_id_fkey",
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(
            ["concept_id"],
            ["concept.id"],
            name="heading_concept_id_fkey",
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("id", name="heading_pkey"),
    )
    op.create_index(
        "heading_by_agent_id_handle",
        "heading",
        ["agent_id", "handle"],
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
            ["manifestation_id"], ["manifestation.id"], name="identifier_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="identifier_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("identifier_by_normalised", "identifier", ["normalised"], unique=False)
    op.create_table(
        "item",
        sa.Column("id", Key, nullable=False),
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("library", Key, nullable=True),
        sa.Column("shelf_mark", Key, nullable=True),
        sa.Column("label", Key, nullable=False),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name="item_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("id", name="item_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("item_by_manifestation_id", "item", ["manifestation_id"], unique=False)
    op.create_table(
        "merger",
        sa.Column("record_id", Key, nullable=False),
        sa.Column("merged_id", Key, nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="merger_record_id_fkey"),
        sa.PrimaryKeyConstraint("record_id", "merged_id", name="merger_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("merger_by_merged_id", "merger", ["merged_id"], unique=False)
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
        sa.ForeignKeyConstraint(["authority_id"], ["authority.id"], name="name_authority_id_fkey"),
        sa.PrimaryKeyConstraint("authority_id", "fragment", name="name_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "note",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("tag", Key, nullable=False),
        sa.Column("text", Key, nullable=False),
        sa.Column("language", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name="note_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="note_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "online_access",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("url", Key, nullable=False),
        sa.Column("label", Key, nullable=True),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name="online_access_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="online_access_pkey"),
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
            ["manifestation_id"], ["manifestation.id"], name="publication_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="publication_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "responsibility",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("text", Key, nullable=False),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name="responsibility_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="responsibility_pkey"),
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
            ["manifestation_id"], ["manifestation.id"], name="series_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="series_pkey"),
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
            ["manifestation_id"], ["manifestation.id"], name="title_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="title_pkey"),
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
            "level IN ('Work', 'Expression', 'Manifestation', 'Item')", name="contribution_level"
        ),
        sa.ForeignKeyConstraint(["claim_id"], ["claim.id"], name="contribution_claim_id_fkey"),
        sa.ForeignKeyConstraint(
            ["heading_id"], ["heading.id"], name="contribution_heading_id_fkey"
        ),
        sa.PrimaryKeyConstraint("claim_id", "position", name="contribution_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "contribution_by_heading_id_role_claim_id",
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
        sa.ForeignKeyConstraint(["citation_id"], ["citation.id"], name="link_citation_id_fkey"),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name="link_manifestation_id_fkey"
        ),
        sa.ForeignKeyConstraint(
            ["target_id"],
            ["manifestation.id"],
            name="link_target_id_fkey",
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="link_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("link_by_citation_id", "link", ["citation_id"], unique=False)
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
            name="placement_expression_id_fkey",
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(
            ["work_id"],
            ["work.id"],
            name="placement_work_id_fkey",
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("claim_id", name="placement_pkey"),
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
    op.create_index("placement_by_owner_id", "placement", ["owner_id"], unique=False)
    op.create_index(
        "placement_by_work_id_claim_id", "placement", ["work_id", "claim_id"], unique=False
    )
    op.create_table(
        "subject",
        sa.Column("manifestation_id", Key, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("tag", Key, nullable=False),
        sa.Column("heading_id", Number, nullable=False),
        sa.Column("whole", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["heading_id"], ["heading.id"], name="subject_heading_id_fkey"),
        sa.ForeignKeyConstraint(
            ["manifestation_id"], ["manifestation.id"], name="subject_manifestation_id_fkey"
        ),
        sa.PrimaryKeyConstraint("manifestation_id", "position", name="subject_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "subject_by_heading_id_manifestation_id",
        "subject",
        ["heading_id", "manifestation_id"],
        unique=False,
    )


# A link in its usual sense yields to the more exact sense that the target's answer implies.
# Nothing here may read all the members of a series: `type > '410'` skips them in the index, since
# they have no reciprocal, and `|| ''` makes the planner seek an answer among the target's links.
_RELATIONSHIP = """
CREATE VIEW relationship AS
SELECT link.manifestation_id, link.target_id, link.position, link.tag,
       COALESCE((
           SELECT MIN(exact.id) FROM link back
           JOIN link_type answer ON answer.id = back.type
           JOIN link_type exact ON exact.id = answer.reciprocal
           WHERE back.manifestation_id = link.target_id
             AND back.target_id || '' = link.manifestation_id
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
WHERE link.target_id IS NOT NULL AND link.type > '410' AND NOT EXISTS (
    SELECT 1 FROM link back
    WHERE back.manifestation_id = link.target_id AND back.target_id || '' = link.manifestation_id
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
