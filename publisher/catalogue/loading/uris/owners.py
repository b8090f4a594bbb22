"""Which records and stubs mention which resources. Either is the owner of its mentions."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, exists, false, select, true

from publisher.catalogue.heading_uses import USES
from publisher.catalogue.schema import (
    Kind,
    authority,
    former_mention,
    heading,
    item,
    link,
    manifestation,
    placement,
    subject,
)
from publisher.catalogue.storage.store import Store
from publisher.records.kinds import ClaimRole, HeadingKind

HAS_PUBLISHED_OWNER = exists().where(manifestation.c.id == former_mention.c.owner_id) | (
    exists().where(authority.c.id == former_mention.c.owner_id)
)
"""True of a row of `former_mention` unless its record or stub is deleted or withheld."""


class Mention(NamedTuple):
    """A row of `former_mention`, less its kind."""

    owner_id: str
    entity_id: str
    is_main: bool


class _Path(NamedTuple):
    """One way through the tables from an owner to a resource."""

    owner_id: ColumnElement[Any]
    entity_id: ColumnElement[Any]
    is_main: ColumnElement[bool] = false()
    conditions: tuple[ColumnElement[bool], ...] = ()


def _described_by_authority(kind: Kind) -> _Path:
    return _Path(authority.c.id, authority.c.entity_id, true(), (authority.c.kind == kind,))


def _through_headings(kind: HeadingKind, entity_id: ColumnElement[Any]) -> list[_Path]:
    paths = [_described_by_authority(Kind(kind))]
    for use in USES[kind]:
        conditions = (*use.joins, heading.c.id == use.heading_id)
        paths.append(_Path(use.owner_id, entity_id, conditions=conditions))
    return paths


_IS_MAIN_CLAIM = placement.c.claim_id == placement.c.owner_id
_IS_NO_SUBJECT = placement.c.role != ClaimRole.SUBJECT
_IS_SUBJECT = placement.c.claim_id == subject.c.claim_id
_PATHS = {
    Kind.AGENT: _through_headings(HeadingKind.AGENT, heading.c.agent_id),
    Kind.CONCEPT: _through_headings(HeadingKind.CONCEPT, heading.c.concept_id),
    Kind.WORK: [
        _Path(placement.c.owner_id, placement.c.work_id, _IS_MAIN_CLAIM, (_IS_NO_SUBJECT,)),
        _Path(subject.c.manifestation_id, placement.c.work_id, conditions=(_IS_SUBJECT,)),
    ],
    Kind.EXPRESSION: [_Path(placement.c.owner_id, placement.c.expression_id, _IS_MAIN_CLAIM)],
    Kind.MANIFESTATION: [_Path(link.c.manifestation_id, link.c.target_id)],
    Kind.ITEM: [_Path(item.c.manifestation_id, item.c.id)],
}


def mentions_by(store: Store, kind: Kind, owner_ids: Collection[str]) -> list[Mention]:
    """Return the resources of a kind that these records and stubs mention."""
    rows: list[Mention] = []
    for path in _PATHS[kind]:
        rows += _along(store, path, path.owner_id, owner_ids)
    return _distinct(rows)


def mentions_of(store: Store, kind: Kind, entity_ids: Collection[str]) -> list[Mention]:
    """Return the records and stubs that mention these resources."""
    rows: list[Mention] = []
    for path in _PATHS[kind]:
        rows += _along(store, path, path.entity_id, entity_ids)
    return _distinct(rows)


def published_owners(store: Store, ids: Collection[str]) -> set[str]:
    """Return those of these records and stubs that are published."""
    published = store.find_values(manifestation.c.id, manifestation.c.id, ids)
    return published | store.find_values(authority.c.id, authority.c.id, ids)


def _along(
    store: Store, path: _Path, key: ColumnElement[Any], values: Collection[str]
) -> Iterator[Mention]:
    query = select(path.owner_id, path.entity_id, path.is_main).where(*path.conditions)
    for owner_id, entity_id, is_main in store.matching(query, key, values):
        if entity_id:  # A new mention leads nowhere until its stage has run.
            yield Mention(owner_id, entity_id, bool(is_main))


def _distinct(mentions: list[Mention]) -> list[Mention]:
    """Return one mention for each owner and resource: the main one, if any is."""
    by_pair = {}
    for mention in sorted(mentions):
        by_pair[mention.owner_id, mention.entity_id] = mention
    return list(by_pair.values())
