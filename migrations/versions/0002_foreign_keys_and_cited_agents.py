"""The foreign keys that 0001 lacks; tables for what a link says of its target's work, for what is
withheld, for what retired URIs named, for what each harvest gave, for the parts and the parallel
names of headings, and for corrections of agents; and columns for what is uncertain or disputed.

No row is converted: `publisher upgrade` derives the catalogue again once this has run.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.types import TypeEngine

revision = "0002"
down_revision = "0001"

Text = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
Integer64 = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

# For each table, its columns that gain a foreign key, and the target of each.
_FOREIGN_KEYS = {
    "agent": {"since": "load.id"},
    "authority": {"id": "record.id", "heading_id": "heading.id"},
    "change": {"load_id": "load.id"},
    "concept": {"since": "load.id"},
    "contribution": {"role": "role.code", "element": "element.id", "item_id": "item.id"},
    "correction": {"id": "load.id"},
    "expression": {"original_id": "expression.id", "since": "load.id"},
    "heading": {"authority_id": "record.id"},
    "link": {
        "tag": "link_tag.tag",
        "type": "link_type.id",
        "item_id": "item.id",
        "claim_id": "claim.id",
    },
    "link_type": {"tag": "link_tag.tag", "reciprocal": "link_type.id"},
    "manifestation": {"since": "load.id"},
    "placement": {"claim_id": "claim.id"},
    "retired": {"since": "load.id"},
    "search_entry": {"claim_id": "claim.id"},
    "subject": {"agent_heading_id": "heading.id", "claim_id": "claim.id"},
    "work": {"since": "load.id"},
}
_COLUMNS: dict[str, dict[str, TypeEngine[Any]]] = {
    "agent": {"activity": Text},
    "citation": {"title_key": Text, "citing_id": Text, "says": Text, "expects": Text},
    "heading": {
        "parallel_labels": Text,
        "entry_numbers": Text,
        "corrections": Text,
        "last_split": sa.Integer(),
        "disputed": sa.Boolean(),
        "lost_numbers": Text,
    },
    "identifier": {"page": Text, "valid": sa.Boolean()},
    "item": {"barcode": Text},
    "manifestation": {"uncertain_year": sa.Boolean(), "title_area": Text, "map_scale": Text},
    "online_access": {"related": sa.Boolean()},
    "placement": {"lost_numbers": Text},
    "subject": {"genre": sa.Boolean(), "agent_heading_id": Integer64, "claim_id": Text},
}
# Most serve a foreign key: PostgreSQL would otherwise read a whole table for each row that is
# deleted from its target.
_SPARSE_INDEXES = {
    "authority": "heading_id",
    "heading": "authority_id",
    "item": "barcode",
    "link": "claim_id",
    "search_entry": "claim_id",
}


def upgrade() -> None:
    for table, types in _COLUMNS.items():
        for column, type_ in types.items():
            op.add_column(table, sa.Column(column, type_))
    _create_cited_agent()
    _create_cited_number()
    _create_withheld()
    _create_added_rule()
    _create_trait()
    _create_former_mention()
    _create_harvest_tables()
    _create_heading_details()
    _create_agent_correction()
    _add_foreign_keys()
    for column in _FOREIGN_KEYS["subject"]:
        op.create_index(f"subject_by_{column}", "subject", [column])
    for table, column in _SPARSE_INDEXES.items():
        where = sa.text(f"{column} IS NOT NULL")
        name = f"{table}_by_{column}"
        op.create_index(name, table, [column], sqlite_where=where, postgresql_where=where)


def _reference(table: str, column: str, type_: TypeEngine[Any], target: str) -> sa.Column[Any]:
    """Return a required column of a new table, with a deferred foreign key."""
    name = f"{table}_{column}_fkey"
    foreign_key = sa.ForeignKey(target, name=name, deferrable=True, initially="DEFERRED")
    return sa.Column(column, type_, foreign_key, nullable=False)


def _create_cited_agent() -> None:
    op.create_table(
        "cited_agent",
        _reference("cited_agent", "citation_id", Integer64, "citation.id"),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("code_position", sa.Integer(), nullable=False),
        sa.Column("function_code", Text),
        sa.Column("tag", Text, nullable=False),
        sa.Column("type", Text, nullable=False),
        sa.Column("label", Text, nullable=False),
        sa.Column("sort_key", Text, nullable=False),
        sa.Column("name_key", Text, nullable=False),
        sa.Column("dates", Text, nullable=False),
        sa.Column("numbers", Text, nullable=False),
        sa.PrimaryKeyConstraint(
            "citation_id", "position", "code_position", name="cited_agent_pkey"
        ),
        sqlite_with_rowid=False,
    )


def _create_cited_number() -> None:
    op.create_table(
        "cited_number",
        _reference("cited_number", "citation_id", Integer64, "citation.id"),
        sa.Column("level", Text, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("scheme", Text, nullable=False),
        sa.Column("value", Text, nullable=False),
        sa.Column("source", Text, nullable=False),
        sa.PrimaryKeyConstraint("citation_id", "level", "position", name="cited_number_pkey"),
        sqlite_with_rowid=False,
    )


def _create_withheld() -> None:
    op.create_table(
        "withheld",
        _reference("withheld", "record_id", Text, "record.id"),
        sa.Column("whole", sa.Boolean(), nullable=False),
        sa.Column("copies", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("record_id", name="withheld_pkey"),
        sqlite_with_rowid=False,
    )


def _create_added_rule() -> None:
    op.create_table(
        "added_rule",
        sa.Column("tag", Text, nullable=False),
        sa.Column("subfield", Text, nullable=False),
        sa.Column("value", Text, nullable=False),
        sa.PrimaryKeyConstraint("tag", "subfield", "value", name="added_rule_pkey"),
        sqlite_with_rowid=False,
    )


def _create_trait() -> None:
    op.create_table(
        "trait",
        sa.Column("kind", Text, nullable=False),
        sa.Column("entity_id", Text, nullable=False),
        sa.Column("type", Text, nullable=False),
        sa.Column("value", Text, nullable=False),
        sa.PrimaryKeyConstraint("kind", "entity_id", "type", "value", name="trait_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("trait_by_value", "trait", ["value"])


def _create_former_mention() -> None:
    op.create_table(
        "former_mention",
        sa.Column("kind", Text, nullable=False),
        sa.Column("entity_id", Text, nullable=False),
        sa.Column("owner_id", Text, nullable=False),
        sa.Column("is_main", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("kind", "entity_id", "owner_id", name="former_mention_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("former_mention_by_owner_id", "former_mention", ["owner_id"])


def _create_harvest_tables() -> None:
    op.create_table(
        "last_harvest",
        sa.Column("id", sa.Integer(), nullable=False, autoincrement=False),
        sa.Column("source", Text, nullable=False),
        sa.Column("address", Text, nullable=False),
        sa.Column("set_spec", Text, nullable=False),
        sa.Column("query", Text, nullable=False),
        sa.Column("finished", Text, nullable=False),
        sa.Column("read", sa.Integer(), nullable=False),
        sa.Column("changed", sa.Integer(), nullable=False),
        sa.Column("rejected", sa.Integer(), nullable=False),
        sa.Column("listed", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="last_harvest_pkey"),
    )
    op.create_table(
        "harvested",
        _reference("harvested", "record_id", Text, "record.id"),
        _reference("harvested", "harvest_id", sa.Integer(), "last_harvest.id"),
        sa.PrimaryKeyConstraint("record_id", "harvest_id", name="harvested_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "rival",
        _reference("rival", "record_id", Text, "record.id"),
        sa.Column("alias", Text, nullable=False),
        sa.Column("marc", Text, nullable=False),
        sa.PrimaryKeyConstraint("record_id", "alias", name="rival_pkey"),
    )


def _create_heading_details() -> None:
    op.create_table(
        "heading_part",
        _reference("heading_part", "heading_id", Integer64, "heading.id"),
        sa.Column("position", sa.Integer(), nullable=False),
        _reference("heading_part", "part_id", Integer64, "heading.id"),
        sa.PrimaryKeyConstraint("heading_id", "position", name="heading_part_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("heading_part_by_part_id_heading_id", "heading_part", ["part_id", "heading_id"])
    op.create_table(
        "parallel_name",
        _reference("parallel_name", "heading_id", Integer64, "heading.id"),
        sa.Column("fragment", Text, nullable=False),
        sa.Column("text", Text, nullable=False),
        sa.Column("script", Text),
        sa.PrimaryKeyConstraint("heading_id", "fragment", name="parallel_name_pkey"),
        sqlite_with_rowid=False,
    )


def _create_agent_correction() -> None:
    op.create_table(
        "agent_correction",
        _reference("agent_correction", "id", sa.Integer(), "load.id"),
        sa.Column("owner_id", Text, nullable=False),
        sa.Column("name_digest", Integer64, nullable=False),
        sa.Column("action", Text, nullable=False),
        sa.Column("made", Text, nullable=False),
        sa.PrimaryKeyConstraint("id", "owner_id", "name_digest", name="agent_correction_pkey"),
        sqlite_with_rowid=False,
    )
    op.create_index("agent_correction_by_owner_id", "agent_correction", ["owner_id"])


def _add_foreign_keys() -> None:
    for table, targets in _FOREIGN_KEYS.items():
        with op.batch_alter_table(table, reflect_kwargs={"resolve_fks": False}) as batch:
            for column, target in targets.items():
                target_table, target_column = target.split(".")
                batch.create_foreign_key(
                    f"{table}_{column}_fkey",
                    target_table,
                    [column],
                    [target_column],
                    deferrable=True,
                    initially="DEFERRED",
                )
