"""Finds the resource or the record that a user names by its URI, its ID or its 001."""

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, select

from publisher.catalogue import addresses
from publisher.catalogue.schema import Kind, authority, identifier, record
from publisher.errors import CatalogueError
from publisher.marc.incoming import Flavour
from publisher.records import identity
from publisher.records.numbers import Scheme, record_number
from publisher.records.text import clean

# A URI, or the end of one, perhaps with the extension of a format: …/work/B1.ttl
_ADDRESS = re.compile(rf"(?:.*/)?(?P<kind>{'|'.join(Kind)})/(?P<id>[\w-]+)(?:\.\w+)?", re.ASCII)
_ADVICE = "Give a 001, an ID or a URI."

StoredRecord = Row[*tuple[Any, ...]]
"""A row of the table `record`."""


class Resource(NamedTuple):
    kind: Kind
    id: str

    @property
    def path(self) -> str:
        """What follows the base URI, such as work/B1."""
        return f"{self.kind}/{self.id}"


def find_resource(
    connection: Connection,
    name: str,
    kinds: Sequence[Kind] = addresses.KINDS,
    called: str = "record or resource",
) -> Resource:
    """Return the published resource, of one of these kinds, that has this name.

    Redirects are followed. `called` is how the error speaks of what was sought.
    """
    name = tidied(name)
    resource = _resource(connection, name, kinds)
    if resource is None:
        raise CatalogueError(f"No {called} is called {name}. {_ADVICE}")
    return resource


def find_record(connection: Connection, name: str) -> StoredRecord:
    """Return the stored record that has this name, or that describes the resource which has.

    A record that was merged into another is still found by its own ID, URI or 001.
    """
    name = tidied(name)
    address = read_address(name)
    own_id = address.id if address and address.kind is Kind.MANIFESTATION else name
    records = _records(connection, record.c.id == own_id)
    if not records:
        records = _records(connection, record.c.id.in_(_possible_record_ids(connection, name)))
    if not records:
        resource = find_resource(connection, name, called="record")
        records = _records_describing(connection, resource)
    if not records:
        raise CatalogueError(f"{name} has no record of its own: other records only mention it.")
    _refuse_several(name, [stored.id for stored in records])
    return records[0]


def read_address(name: str) -> Resource | None:
    """Return the resource whose URI or path this is, whether or not it exists; else None."""
    address = _ADDRESS.fullmatch(name)
    return Resource(Kind(address["kind"]), address["id"]) if address else None


def tidied(name: str) -> str:
    """Return a name as a user gave it, without what no name can hold."""
    return clean("".join(character for character in name if character.isprintable()))


def _resource(connection: Connection, name: str, kinds: Sequence[Kind]) -> Resource | None:
    """Read the name as a URI; else as the ID or 001 of a manifestation; else as any other."""
    address = read_address(name)
    if address and address.kind in kinds:
        return _current(connection, address.kind, address.id)
    if Kind.MANIFESTATION in kinds:
        manifestation = _current(connection, Kind.MANIFESTATION, name)
        manifestation = manifestation or _manifestation_numbered(connection, name)
        if manifestation:
            return manifestation
    for kind in kinds:
        resource = _current(connection, kind, name)
        if resource:
            return resource
    return _described_by_authority(connection, name, kinds)


def _current(connection: Connection, kind: Kind, id_: str) -> Resource | None:
    current_id = addresses.follow_redirects(connection, kind, id_).current
    return Resource(kind, current_id) if current_id else None


def _manifestation_numbered(connection: Connection, number: str) -> Resource | None:
    query = select(identifier.c.manifestation_id).where(
        identifier.c.normalised == record_number(number), identifier.c.scheme == Scheme.RECORD
    )
    ids = connection.scalars(query).all()
    _refuse_several(number, ids)
    return Resource(Kind.MANIFESTATION, ids[0]) if ids else None


def _described_by_authority(
    connection: Connection, name: str, kinds: Sequence[Kind]
) -> Resource | None:
    """Return what the authority record with this ID or 001 describes."""
    record_ids = [name, *_possible_record_ids(connection, name)]
    query = select(authority).where(authority.c.id.in_(record_ids), authority.c.kind.in_(kinds))
    rows = connection.execute(query).all()
    _refuse_several(name, [row.id for row in rows])
    return Resource(Kind(rows[0].kind), rows[0].entity_id) if rows else None


def _possible_record_ids(connection: Connection, number: str) -> list[str]:
    """Return the ID that a record with this 001 would have, in each source and flavour."""
    sources = connection.scalars(select(record.c.source).distinct())
    ids = []
    for source in sources:
        ids += [identity.record_id(source, flavour, number) for flavour in Flavour]
    return ids


def _records_describing(connection: Connection, resource: Resource) -> Sequence[StoredRecord]:
    if resource.kind is Kind.MANIFESTATION:
        return _records(connection, record.c.id == resource.id)
    authority_ids = select(authority.c.id).where(
        authority.c.entity_id == resource.id, authority.c.kind == resource.kind
    )
    return _records(connection, record.c.id.in_(authority_ids))


def _records(connection: Connection, condition: ColumnElement[bool]) -> Sequence[StoredRecord]:
    return connection.execute(select(record).where(condition)).all()


def _refuse_several(name: str, record_ids: Collection[str]) -> None:
    if len(record_ids) > 1:
        listed = ", ".join(sorted(record_ids))
        raise CatalogueError(f"Several sources have a record {name}: {listed}.")
