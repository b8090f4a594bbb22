"""The ways in which a record gives a heading: as a contributor, a subject or a part of one."""

from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, distinct, exists, func, or_, select

from publisher.catalogue.schema import (
    authority,
    claim,
    contribution,
    heading,
    heading_part,
    subject,
)
from publisher.catalogue.storage.store import Store
from publisher.records.kinds import ClaimRole, HeadingKind


class Use(NamedTuple):
    """One way through the tables from a record or a stub to a heading."""

    owner_id: ColumnElement[Any]
    heading_id: ColumnElement[Any]
    tag: ColumnElement[Any]
    joins: tuple[ColumnElement[bool], ...] = ()


USES = {
    HeadingKind.AGENT: [
        Use(
            claim.c.owner_id,
            contribution.c.heading_id,
            contribution.c.tag,
            joins=(claim.c.id == contribution.c.claim_id, claim.c.role != ClaimRole.SUBJECT),
        ),
        # The author of a work that is a subject.
        Use(
            subject.c.manifestation_id,
            contribution.c.heading_id,
            subject.c.tag,
            joins=(subject.c.claim_id == contribution.c.claim_id,),
        ),
        Use(subject.c.manifestation_id, subject.c.agent_heading_id, subject.c.tag),
    ],
    HeadingKind.CONCEPT: [
        Use(subject.c.manifestation_id, subject.c.heading_id, subject.c.tag),
        Use(
            subject.c.manifestation_id,
            heading_part.c.part_id,
            subject.c.tag,
            joins=(subject.c.heading_id == heading_part.c.heading_id,),
        ),
    ],
}


def is_in_use(kind: HeadingKind) -> ColumnElement[bool]:
    """Return what is true of a row of `heading` that some record gives, or has as its own."""
    is_own = exists().where(
        authority.c.id == heading.c.authority_id, authority.c.heading_id == heading.c.id
    )
    given = [exists().where(use.heading_id == heading.c.id, *use.joins) for use in USES[kind]]
    return or_(*given, is_own)


def count_records(store: Store, kind: HeadingKind, heading_ids: Collection[int]) -> Counter[int]:
    """Return how many records and stubs give each of these headings."""
    counts: Counter[int] = Counter()
    for use in USES[kind]:
        query = select(use.heading_id, func.count(distinct(use.owner_id))).where(*use.joins)
        rows = store.matching(query.group_by(use.heading_id), use.heading_id, heading_ids)
        for heading_id, count in rows:
            counts[heading_id] += count
    return counts
