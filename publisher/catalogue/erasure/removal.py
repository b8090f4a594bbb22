"""Deletes the rows that hold any trace of what is purged."""

from collections.abc import Collection

from sqlalchemy import delete, select, update

from publisher.catalogue.erasure import headings
from publisher.catalogue.erasure.extent import (
    Extent,
    belongs_to_a_namesake,
    ids_by_kind,
    is_part_of,
    successor_of,
)
from publisher.catalogue.lookup import Resource
from publisher.catalogue.schema import (
    Activity,
    Kind,
    agent_correction,
    change,
    correction,
    former_mention,
    metadata,
    record,
    retired,
    trait,
)
from publisher.catalogue.storage.store import Store
from publisher.matching.portraits import Trait


def remove(store: Store, extent: Extent) -> int:
    """Delete all that is in the extent. Return how many entries of the change feed that was."""
    _remove_traits_naming(store, extent.resources)
    feed_entries = 0
    for kind, ids in ids_by_kind(extent.resources).items():
        removal = delete(change).where(change.c.kind == kind).returning(change.c.id)
        feed_entries += len(store.matching(removal, change.c.entity_id, ids))
        _bypass(store, kind, ids)
        store.delete(retired.c.id, ids, retired.c.kind == kind)
        store.delete(trait.c.entity_id, ids, trait.c.kind == kind)
        store.delete(former_mention.c.entity_id, ids, former_mention.c.kind == kind)
    store.delete(former_mention.c.owner_id, extent.owner_ids)
    _remove_corrections(store, extent.owner_ids)
    _remove_records(store, extent.stored_ids)
    return feed_entries


def _remove_records(store: Store, ids: Collection[str]) -> None:
    """Delete stored records that are not published, and every row that refers to them.

    A row of `merger` that says who absorbed one of them stays, as that other record's 035 does.
    """
    for table in metadata.tables.values():
        for key in table.foreign_keys:
            if key.references(record):
                store.delete(key.parent, ids)
    store.delete(record.c.id, ids)


def _bypass(store: Store, kind: Kind, purged_ids: Collection[str]) -> None:
    """Point whatever moved to a purged URI at the next one that is left, or else call it gone."""
    redirects = select(retired).where(retired.c.kind == kind)
    for row in store.matching(redirects, retired.c.successor, purged_ids):
        if row.id not in purged_ids:
            redirect = update(retired).where(retired.c.kind == kind, retired.c.id == row.id)
            next_id = _next_left(store, kind, row.successor, purged_ids)
            store.connection.execute(redirect.values(successor=next_id))

    entries = []
    moves = select(change).where(change.c.kind == kind)
    for move in store.matching(moves, change.c.successor, purged_ids):
        next_id = _next_left(store, kind, move.successor, purged_ids)
        activity = Activity.MOVE if next_id else Activity.DELETE
        if next_id == move.entity_id:  # It has since taken its own URI back.
            activity, next_id = Activity.UPDATE, None
        entries.append({"id": move.id, "activity": activity.value, "successor": next_id})
    store.update(change, entries)


def _next_left(store: Store, kind: Kind, id_: str, purged_ids: Collection[str]) -> str | None:
    """Follow the redirects from a purged ID, and return the first that is not purged."""
    passed = set()
    current: Resource | None = Resource(kind, id_)
    while current and current not in passed:
        if current.id not in purged_ids:
            return current.id
        passed.add(current)
        current = successor_of(store, current)
    return None


def _remove_traits_naming(store: Store, resources: Collection[Resource]) -> None:
    """Make the retired works that are not purged forget a purged agent as their creator."""
    names = headings.names_of_agents(store, resources)
    is_creator = trait.c.type == Trait.CREATOR
    values = {resource.id for resource in resources if resource.kind is Kind.AGENT}
    if names:
        for value in store.values(select(trait.c.value).where(is_creator).distinct()):
            if headings.has_name(value, names):
                values.add(value)
    store.delete(trait.c.value, values, is_creator)


def _remove_corrections(store: Store, owner_ids: Collection[str]) -> None:
    """Take these records out of the curators' merges and splits, which hold for the others."""
    store.delete(agent_correction.c.owner_id, owner_ids)
    for owner_id in owner_ids:
        query = select(correction.c.claim_id).where(is_part_of(correction.c.claim_id, owner_id))
        for claim_id in store.values(query):
            if not belongs_to_a_namesake(store, claim_id, owner_id):
                store.delete(correction.c.claim_id, [claim_id])
