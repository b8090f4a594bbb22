"""Writes and retracts what records state, and notes which mentions that unsettles."""

from collections.abc import Collection

from sqlalchemy import Table

from publisher.catalogue import indexing, schema
from publisher.catalogue.loading import mentions, neighbours
from publisher.catalogue.loading.rows import Rows
from publisher.catalogue.loading.store import Store
from publisher.catalogue.schema import (
    authority,
    claim,
    contribution,
    identifier,
    item,
    link,
    manifestation,
    match_key,
    name,
    subject,
)

_DESCRIPTION = [
    table
    for table in schema.metadata.sorted_tables
    if "manifestation_id" in table.columns and "position" in table.columns
] + [item]


def write(store: Store, rows: Rows) -> None:
    tables = rows.tables
    keys = tables["match_key"]
    for table in (schema.heading, schema.citation):
        new = store.insert_new(table, tables[table.name])
        keys += [(key, str(row[0])) for row in new for key in set(rows.mention_keys[row[0]])]
        for kind in ("agent", "concept") if table is schema.heading else ("citation",):
            store.unsettle(kind, (row[0] for row in new if kind in (row[1], table.name)))
    store.insert_new(schema.role, tables["role"])
    for table in (manifestation, *_DESCRIPTION, authority, name, claim, contribution):
        store.insert(table, tables[table.name])
    store.insert(match_key, sorted(keys))
    indexing.add(store, tables["search_entry"])
    store.unsettle("claim", (row[0] for row in tables["claim"]))
    # A link to a target that is already cited is pointed at it when that citation is settled.
    store.unsettle("citation", (row[4] for row in tables["link"]))
    for kind in ("agent", "concept"):
        store.unsettle(kind, (row[3] for row in tables["authority"] if row[1] == kind))
    real = {row[0] for row in tables["manifestation"] if not row[1]}
    _unsettle_seekers(store, {row[4] for row in tables["identifier"] if row[0] in real})


def retract(store: Store, ids: Collection[str]) -> None:
    """Remove all that these records or stubs state."""
    if not ids:
        return
    claims = mentions.read_evidence(store.find(claim.c.owner_id, ids))
    claim_ids = [each.id for each in claims]
    store.unsettle("claim", [*claim_ids, *neighbours.of_claims(store, claims)])
    neighbours.forget(store, {each.id: each.keys for each in claims})
    credits = store.find(contribution.c.claim_id, claim_ids)
    store.unsettle("agent", (row.heading_id for row in credits))
    store.unsettle("role", (row.role for row in credits))
    store.unsettle("concept", _column(store, subject, "heading_id", ids))
    store.unsettle("citation", _column(store, link, "citation_id", ids))
    for row in store.find(authority.c.id, ids):
        store.unsettle(row.kind, [row.heading_id] if row.heading_id else [])
    _unsettle_seekers(store, set(_column(store, identifier, "normalised", ids)))
    indexing.remove(store, "manifestation", ids)
    store.delete(contribution.c.claim_id, claim_ids)
    store.delete(claim.c.id, claim_ids)
    store.delete(name.c.authority_id, ids)
    store.delete(authority.c.id, ids)
    for table in _DESCRIPTION:
        store.delete(table.c.manifestation_id, ids)
    store.delete(manifestation.c.id, ids)


def _column(store: Store, table: Table, wanted: str, ids: Collection[str]) -> list[str]:
    return [row[0] for row in store.find(table.c.manifestation_id, ids, table.c[wanted])]


def _unsettle_seekers(store: Store, numbers: set[str]) -> None:
    """The links that look for these numbers may now lead elsewhere."""
    if not store.first:
        keys = [mentions.sought_key(number) for number in numbers]
        store.unsettle("citation", neighbours.sharing(store, keys))
