"""The catalogue as a whole: its counts, and some examples of what it holds."""

from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select, union_all

from publisher.catalogue.queries.credits import Credit, creators_by_claim
from publisher.catalogue.schema import (
    Kind,
    expression,
    manifestation,
    metadata,
    placement,
    tally,
    work,
)
from publisher.catalogue.storage.state import current_state
from publisher.records.kinds import ClaimRole


class Overview(NamedTuple):
    counts: dict[str, int]
    """How many resources there are of each kind, and how many stubs."""
    loaded: str | None
    """When the catalogue last changed, in UTC."""


class SampleWork(NamedTuple):
    work: Any
    creators: list[Credit]


def state(connection: Connection) -> Overview:
    """Return the size of the catalogue and the time of its last change."""
    counts = {row.kind: row.total for row in connection.execute(select(tally))}
    return Overview(counts=counts, loaded=current_state(connection).finished)


def sample_works(connection: Connection, starts: Collection[str]) -> list[SampleWork]:
    """Return the work that files first from each of these places in the alphabet."""
    any_claim = select(placement.c.claim_id).where(placement.c.work_id == work.c.id).limit(1)
    first_work = (
        select(
            *work.c["id", "label", "form", "year"], any_claim.scalar_subquery().label("claim_id")
        )
        .where(~work.c.stub)
        .order_by(work.c.stub, work.c.sort_key)
        .limit(1)
    )
    searches = [first_work.where(work.c.sort_key >= start).subquery() for start in starts]
    query = union_all(*(select(search) for search in searches))
    works = {row.id: row for row in connection.execute(query)}.values()
    creators = creators_by_claim(connection, [row.claim_id for row in works])
    return [SampleWork(work=row, creators=creators.get(row.claim_id, [])) for row in works]


def example_placement(connection: Connection) -> Any:
    """Return the placement and label of a manifestation: a translation, if there is one.

    An empty catalogue gives None.
    """
    first_translation = (
        select(expression.c.id)
        .where(expression.c.original_id.is_not(None))
        .order_by(expression.c.original_id)
        .limit(1)
        .scalar_subquery()
    )
    translated = select(placement.c.claim_id).where(placement.c.expression_id == first_translation)
    any_record = (
        select(manifestation.c.id)
        .where(~manifestation.c.stub)
        .order_by(manifestation.c.stub, manifestation.c.sort_key)
    )
    candidates = [connection.scalar(query.limit(1)) for query in (translated, any_record)]
    claim_ids = [claim_id for claim_id in candidates if claim_id]
    query = (
        select(placement, manifestation.c.label)
        .outerjoin_from(placement, manifestation, manifestation.c.id == placement.c.owner_id)
        .where(placement.c.claim_id.in_(claim_ids))
    )
    rows = [row for row in connection.execute(query) if row.role == ClaimRole.MAIN]
    return min(rows, key=lambda row: claim_ids.index(row.claim_id), default=None)


def first_ids(connection: Connection, kinds: Collection[Kind]) -> dict[Kind, str]:
    """Return the lowest ID of each of these kinds that has any resource."""
    columns = []
    for kind in kinds:
        lowest_id = select(func.min(metadata.tables[kind].c.id))
        columns.append(lowest_id.scalar_subquery().label(kind.value))
    ids = connection.execute(select(*columns)).mappings().one()
    return {kind: ids[kind] for kind in kinds if ids[kind]}
