"""Finds what the names given to a purge mean, and refuses any that is still published."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from sqlalchemy import Column, select

from publisher.catalogue import lookup, schema
from publisher.catalogue.erasure.wording import list_records
from publisher.catalogue.loading.uris.owners import mentions_of, published_owners
from publisher.catalogue.lookup import Resource
from publisher.catalogue.schema import (
    Kind,
    former_mention,
    link,
    manifestation,
    record,
    retired,
)
from publisher.catalogue.storage.store import Store
from publisher.errors import CatalogueError
from publisher.records import ids
from publisher.records.identity import split_id


class Named(NamedTuple):
    """What some names mean. A record that has or had a manifestation is in both sets."""

    resources: set[Resource]
    record_ids: set[str]
    """Records, stored or deleted, and stubs."""


def find_named(store: Store, names: Iterable[str]) -> Named:
    """Return what the names mean, or raise an error with a line for each that cannot be purged."""
    named = Named(set(), set())
    refusals = []
    for name in dict.fromkeys(lookup.tidied(name) for name in names):
        try:
            meaning = _meaning(store, name)
            _refuse_published(store, name, meaning)
        except CatalogueError as error:
            refusals.append(str(error))
        else:
            named.resources.update(meaning.resources)
            named.record_ids.update(meaning.record_ids)
    if refusals:
        raise CatalogueError("\n".join([*refusals, "Nothing was purged."]))
    return named


def published_ids(store: Store, kind: Kind, ids: Collection[str]) -> set[str]:
    """Return those of these IDs that resources of a kind have now."""
    id_column = schema.metadata.tables[kind].c.id
    return store.find_values(id_column, id_column, ids)


def _meaning(store: Store, name: str) -> Named:
    """Read a name as a URI; else as the ID or 001 of a record; else as any other ID."""
    address = lookup.read_address(name)
    if address and address.kind is not Kind.MANIFESTATION:
        if was_published(store, address):
            return Named({address}, set())
    elif address:
        if _is_known_record(store, address.id):
            return _record_meaning(store, address.id)
    elif name:
        record_id = _record_called(store, name)
        if record_id:
            return _record_meaning(store, record_id)
        candidates = [Resource(kind, name) for kind in Kind]
        resources = {resource for resource in candidates if was_published(store, resource)}
        if resources:
            return Named(resources, set())
    raise CatalogueError(
        f"Nothing is or was called {name!r}, unless it has been purged already. "
        "Give a 001, an ID or a URI."
    )


def _record_meaning(store: Store, record_id: str) -> Named:
    own_uri = Resource(Kind.MANIFESTATION, record_id)
    return Named({own_uri} if was_published(store, own_uri) else set(), {record_id})


def was_published(store: Store, resource: Resource) -> bool:
    """Tell whether a URI is published, or is remembered as retired."""
    is_retired = (retired.c.kind == resource.kind) & (retired.c.id == resource.id)
    return bool(
        store.values(select(retired.c.id).where(is_retired))
        or published_ids(store, resource.kind, [resource.id])
    )


def _is_known_record(store: Store, id_: str) -> bool:
    return bool(
        store.find_values(record.c.id, record.c.id, [id_])
        or store.find_values(former_mention.c.owner_id, former_mention.c.owner_id, [id_])
        or was_published(store, Resource(Kind.MANIFESTATION, id_))
    )


def _record_called(store: Store, name: str) -> str | None:
    """Return the ID of the one record or stub, present or past, that has this ID or 001."""
    if _is_known_record(store, name):
        return name
    local_id = ids.plain(name)
    # The source of a deleted record may have no record left, so the sources cannot be listed.
    record_ids = _ids_ending_in(store, record.c.id, local_id)
    record_ids |= _ids_ending_in(store, former_mention.c.owner_id, local_id)
    for id_ in _ids_ending_in(store, retired.c.id, local_id):
        if _is_known_record(store, id_):
            record_ids.add(id_)
    if len(record_ids) > 1:
        listed = ", ".join(sorted(record_ids))
        raise CatalogueError(f"Several records have or had the 001 {name}: {listed}. Name one.")
    return record_ids.pop() if record_ids else None


def _ids_ending_in(store: Store, column: Column[str], local_id: str) -> set[str]:
    """Return the IDs in a column that are this one, but for their flavour and their source."""
    candidates = store.values(select(column).where(column.endswith(local_id, autoescape=True)))
    return {id_ for id_ in candidates if split_id(id_).local_id == local_id}


def _refuse_published(store: Store, name: str, meaning: Named) -> None:
    """Raise an error that names the records which keep any of this published."""
    owner_ids = published_owners(store, meaning.record_ids)
    for resource in meaning.resources:
        if published_ids(store, resource.kind, [resource.id]):
            mentions = mentions_of(store, resource.kind, [resource.id])
            owner_ids |= {mention.owner_id for mention in mentions}
    if not owner_ids:
        return
    # A stub has no record to mend: it says what the records that link to it say.
    stubs = select(manifestation.c.id).where(manifestation.c.stub)
    stub_ids = {row.id for row in store.matching(stubs, manifestation.c.id, owner_ids)}
    owner_ids |= store.find_values(link.c.manifestation_id, link.c.target_id, stub_ids)
    raise CatalogueError(
        f"{name} is still published, by {list_records(store, owner_ids - stub_ids)}. "
        "Delete, hide or mend each in the library's system, load the change, and purge again."
    )
