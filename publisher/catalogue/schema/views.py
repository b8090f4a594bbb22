"""The columns of the views, which the migrations define and docs/schema.md describes."""

from sqlalchemy import TableClause, column, table


def _view(name: str, column_names: str) -> TableClause:
    return table(name, *[column(column_name) for column_name in column_names.split()])


credit = _view(
    "credit",
    "claim_id position tag role level element heading_id agent_id "
    "owner_id work_id expression_id item_id",
)

# Neither database can join to this view by an index, so whatever it is searched by must be one
# of its columns. That is why it has the work and expression.
relationship = _view(
    "relationship",
    "manifestation_id target_id position tag type inferred volume volume_key "
    "item_id target_item_id work_id expression_id",
)
