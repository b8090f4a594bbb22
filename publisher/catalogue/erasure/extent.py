"""Works out all that a purge removes: what was named, and what went with it and is gone too."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import ColumnElement, select

from publisher.catalogue import addresses
from publisher.catalogue.erasure.names import (
    Named,
    published_ids,
    was_published,
)
from publisher.catalogue.loading.uris.owners import published_owners
from publisher.catalogue.lookup import Resource
from publisher.catalogue.schema import Kind, former_mention, merger, record, retired
from publisher.catalogue.storage.store import Store

# The kinds whose IDs are made from that of a record.
_PART_KINDS = (Kind.WORK, Kind.EXPRESSION, Kind.ITEM)


class Extent(NamedTuple):
    """All that a purge removes."""

    resources: set[Resource]
    owner_ids: set[str]
    """The records and stubs whose history goes, whether or not they are stored."""
    stored_ids: set[str]
    """Those of them that are stored records: withheld, or absorbed by another."""


def find_extent(store: Store, named: Named) -> Extent:
    """Return the named things, with their other URIs and what only they mentioned."""
    stored_ids = _with_absorbed(store, _stored(store, named.record_ids))
    extent = Extent(set(named.resources), named.record_ids | stored_ids, stored_ids)
    for resource in named.resources:
        _add(store, extent, _later_uris(store, resource))
    for record_id in stored_ids:
        own_uri = Resource(Kind.MANIFESTATION, record_id)
        if was_published(store, own_uri) and is_gone(store, own_uri):
            extent.resources.add(own_uri)
    # A stub that goes takes its own work and agents with it, and each has its earlier URIs.
    followed_resources: set[Resource] = set()
    followed_ids: set[str] = set()
    while extent.resources != followed_resources or extent.owner_ids != followed_ids:
        new_resources = extent.resources - followed_resources
        new_ids = extent.owner_ids - followed_ids
        followed_resources |= new_resources
        followed_ids |= new_ids
        _add(store, extent, _earlier_uris(store, new_resources))
        for resource in formerly_mentioned(store, new_ids) - extent.resources:
            if is_gone(store, resource) and former_owners(store, resource) <= extent.owner_ids:
                _add(store, extent, [resource])
    return extent


def is_gone(store: Store, resource: Resource) -> bool:
    """Tell whether a URI leads to nothing that is published, even through redirects."""
    return addresses.follow_redirects(store.connection, resource.kind, resource.id).current is None


def ids_by_kind(resources: Collection[Resource]) -> dict[Kind, set[str]]:
    """Return the IDs of these resources, for each kind among them."""
    ids = defaultdict(set)
    for resource in resources:
        ids[resource.kind].add(resource.id)
    return dict(ids)


def former_owners(store: Store, resource: Resource) -> set[str]:
    """Return the records and stubs that last mentioned a resource that is gone."""
    query = select(former_mention.c.owner_id).where(
        former_mention.c.kind == resource.kind, former_mention.c.entity_id == resource.id
    )
    return set(store.values(query))


def formerly_mentioned(store: Store, owner_ids: Collection[str]) -> set[Resource]:
    """Return the retired resources that these records and stubs mentioned, or gave their ID to."""
    rows = store.find(former_mention.c.owner_id, owner_ids)
    mentioned = {Resource(Kind(row.kind), row.entity_id) for row in rows}
    resources = set()
    for kind, ids in ids_by_kind(mentioned).items():
        resources |= {Resource(kind, id_) for id_ in ids - published_ids(store, kind, ids)}
    for owner_id in owner_ids:
        query = select(retired.c.kind, retired.c.id).where(
            retired.c.kind.in_(_PART_KINDS), is_part_of(retired.c.id, owner_id)
        )
        for row in store.rows(query):
            if not belongs_to_a_namesake(store, row.id, owner_id):
                resources.add(Resource(Kind(row.kind), row.id))
    return resources


def is_part_of(column: ColumnElement[str], owner_id: str) -> ColumnElement[bool]:
    """Return the condition that an ID is this owner's, or that followed by `--` and a suffix."""
    # A full stop is the character after the hyphen. Unlike LIKE, a range minds case on SQLite.
    has_suffix = (column > f"{owner_id}--") & (column < f"{owner_id}-.")
    return (column == owner_id) | has_suffix


def belongs_to_a_namesake(store: Store, part_id: str, owner_id: str) -> bool:
    """Tell whether an ID only looks like a part of this owner's.

    The stub of a novel called 1984 is `1984--HASH`, which has nothing to do with record 1984.
    """
    suffix, _, _ = part_id.removeprefix(owner_id).removeprefix("--").partition("--")
    if not suffix:
        return False
    other_id = f"{owner_id}--{suffix}"
    return (
        bool(_stored(store, [other_id]))
        or addresses.follow_redirects(store.connection, Kind.MANIFESTATION, other_id).known
    )


def _add(store: Store, extent: Extent, resources: Collection[Resource]) -> None:
    """Add resources that were not named. A stored record is never erased for a redirect's sake."""
    for resource in resources:
        if resource.kind is Kind.MANIFESTATION:
            if _stored(store, [resource.id]) - extent.stored_ids:
                continue
            extent.owner_ids.add(resource.id)
        extent.resources.add(resource)


def _stored(store: Store, ids: Collection[str]) -> set[str]:
    return store.find_values(record.c.id, record.c.id, ids)


def _with_absorbed(store: Store, record_ids: set[str]) -> set[str]:
    """Add the stored records that these absorbed, which would otherwise be published again."""
    all_ids: set[str] = set()
    new_ids = record_ids
    while new_ids:
        all_ids |= new_ids
        merged_ids = store.find_values(merger.c.merged_id, merger.c.record_id, new_ids)
        new_ids = _stored(store, merged_ids) - published_owners(store, merged_ids) - all_ids
    return all_ids


def _later_uris(store: Store, resource: Resource) -> list[Resource]:
    """Return the URIs to which a thing moved before it was gone. If it lives on, there are none."""
    if not is_gone(store, resource):
        return []
    chain = [resource]
    while True:
        successor = successor_of(store, chain[-1])
        if successor is None or successor in chain:
            return chain[1:]
        chain.append(successor)


def successor_of(store: Store, resource: Resource) -> Resource | None:
    """Return what a retired URI redirects to, which may itself be retired."""
    query = select(retired.c.successor).where(
        retired.c.kind == resource.kind, retired.c.id == resource.id
    )
    successor_id = store.connection.scalar(query)
    return Resource(resource.kind, successor_id) if successor_id else None


def _earlier_uris(store: Store, resources: Collection[Resource]) -> set[Resource]:
    """Return the URIs that redirect to those of these resources that are gone."""
    earlier = set()
    for kind, ids in ids_by_kind(resources).items():
        query = select(retired.c.id).where(retired.c.kind == kind)
        for row in store.matching(query, retired.c.successor, ids):
            earlier.add(Resource(kind, row.id))
    return {resource for resource in earlier if is_gone(store, resource)}
