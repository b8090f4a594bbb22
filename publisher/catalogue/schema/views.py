"""The columns of the views, which the migrations define."""

from sqlalchemy import TableClause, column, table


def _view(name: str, columns: str) -> TableClause:
    return table(name, *map(column, columns.split()))


# Each contribution with its agent, and the entities of which its level picks one. `owner_id` is
# the manifestation, or the authority record of a work or an expression.
credit = _view(
    "credit",
    "claim_id position tag role level element heading_id agent_id "
    "owner_id work_id expression_id item_id",
)

# Each link, and its reciprocal where the target does not state one (`inferred` is then 1).
# The work and expression are the manifestation's own: neither database can join to this view by
# an index, so whatever it is searched by must be one of its columns.
relationship = _view(
    "relationship",
    "manifestation_id target_id position tag type inferred volume volume_key "
    "item_id target_item_id work_id expression_id",
)
