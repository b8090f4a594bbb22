"""Writes and retracts what records state, and marks stale the mentions that this may affect."""

from collections.abc import Collection, Iterable, Mapping

from sqlalchemy import Table, select

from publisher.catalogue import schema
from publisher.catalogue.loading import match_keys
from publisher.catalogue.loading.describing import mentions
from publisher.catalogue.loading.describing.mentions import MentionRows
from publisher.catalogue.loading.describing.rows import BatchRows
from publisher.catalogue.loading.identifying.neighbours import neighbours_of_claims
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.schema import (
    Kind,
    authority,
    citation,
    cited_agent,
    cited_number,
    claim,
    contribution,
    heading,
    heading_part,
    identifier,
    link,
    manifestation,
    name,
    parallel_name,
    role,
    subject,
)
from publisher.catalogue.search import indexing
from publisher.catalogue.storage.row_types import Row, StoredRow
from publisher.catalogue.storage.store import Store
from publisher.matching.targets import sought_number_match_key
from publisher.records.ids import SUBJECT_PREFIX
from publisher.records.kinds import HeadingKind

HEADING_QUEUES = {
    HeadingKind.AGENT: Queue.AGENT_HEADINGS,
    HeadingKind.CONCEPT: Queue.CONCEPT_HEADINGS,
}
# SQLAlchemy would sort them again each time that it was asked.
_TABLES_IN_KEY_ORDER = schema.metadata.sorted_tables
# The tables of a manifestation's elements, with its items and its links.
_ELEMENT_TABLES = [table for table in _TABLES_IN_KEY_ORDER if "manifestation_id" in table.c]
# What a new mention means is not known until the later stages have run.
_UNIDENTIFIED: dict[Table, Row] = {
    heading: {"agent_id": None, "concept_id": None, "disputed": False, "lost_numbers": None},
    citation: {"target_id": None, "outcome": None},
}
# The columns by which other tables hold the details of a mention.
_DETAIL_KEYS = {
    heading: [heading_part.c.heading_id, parallel_name.c.heading_id],
    citation: [cited_agent.c.citation_id, cited_number.c.citation_id],
}
_MATCH_KEYS_OF_ROW = {heading: mentions.heading_row_keys, citation: mentions.citation_row_keys}


def write(load: Load, rows: BatchRows) -> None:
    """Insert all that a batch states. Whatever its records stated before has been retracted."""
    store = load.store
    written_headings = _write_mentions(load, heading, rows.headings)
    _write_mentions(load, citation, rows.citations)
    known_roles = store.find_values(role.c.code, role.c.code, rows.roles)
    store.insert(role, [row for code, row in rows.roles.items() if code not in known_roles])
    # In the order of their foreign keys. A name that is no table's fails here.
    tables = [schema.metadata.tables[table_name] for table_name in rows.by_table]
    for table in sorted(tables, key=_TABLES_IN_KEY_ORDER.index):
        store.insert(table, rows.by_table[table.name])
    match_keys.add(store, rows.claim_match_keys)
    indexing.add(store, rows.search_entries)

    # One more record may tip a dispute over a number.
    disputed = select(heading.c.id, heading.c.kind).where(heading.c.disputed)
    disputed_rows = [] if load.is_first else store.matching(disputed, heading.c.id, rows.headings)
    for kind, queue in HEADING_QUEUES.items():
        ids = [row["id"] for row in written_headings if row["kind"] == kind]
        ids += [row.id for row in disputed_rows if row.kind == kind]
        # An authority record may have changed its other names, and kept its heading.
        ids += [row["heading_id"] for row in rows.by_table["authority"] if row["kind"] == kind]
        load.stale.mark_stale(queue, ids)
    load.stale.mark_stale(Queue.CLAIMS, rows.claim_match_keys)
    # Even a citation that was known is stale: its new links have yet to be pointed at its target.
    load.stale.mark_stale(Queue.CITATIONS, rows.citations)
    record_ids = {row["id"] for row in rows.by_table["manifestation"] if not row["stub"]}
    identifiers = [
        row for row in rows.by_table["identifier"] if row["manifestation_id"] in record_ids
    ]
    _mark_seekers_stale(load, [row["normalised"] for row in identifiers])


def retract(load: Load, *, record_ids: Collection[str], stub_ids: Collection[str]) -> None:
    """Delete all that these records and stubs state, and mark stale what they mentioned."""
    ids = [*record_ids, *stub_ids]
    if not ids:
        return
    store = load.store
    _retract_claims(load, [*ids, *(SUBJECT_PREFIX + id_ for id_ in record_ids)])

    for kind, queue in HEADING_QUEUES.items():
        own_headings = select(authority.c.heading_id).where(authority.c.kind == kind)
        rows = store.matching(own_headings, authority.c.id, ids)
        load.stale.mark_stale(queue, [row.heading_id for row in rows])
    _mark_subjects_stale(load, ids)
    citation_ids = store.find_values(link.c.citation_id, link.c.manifestation_id, ids)
    load.stale.mark_stale(Queue.CITATIONS, citation_ids)
    # No link is resolved by the numbers of a stub.
    numbers = store.find_values(identifier.c.normalised, identifier.c.manifestation_id, record_ids)
    _mark_seekers_stale(load, numbers)

    indexing.remove(store, Kind.MANIFESTATION, ids)
    store.delete(name.c.authority_id, ids)
    store.delete(authority.c.id, ids)
    for table in _ELEMENT_TABLES:
        store.delete(table.c.manifestation_id, ids)
    store.delete(manifestation.c.id, ids)


def delete_mentions(store: Store, table: Table, rows: Collection[StoredRow]) -> None:
    """Delete these rows of `heading` or `citation`, with their match keys and their details."""
    _delete_keys_and_details(store, table, rows)
    store.delete(table.c.id, [row.id for row in rows])


def _delete_keys_and_details(store: Store, table: Table, rows: Collection[StoredRow]) -> None:
    keys_by_id = {row.id: _MATCH_KEYS_OF_ROW[table](row) for row in rows}
    match_keys.remove(store, keys_by_id)
    for detail_key in _DETAIL_KEYS[table]:
        store.delete(detail_key, keys_by_id)


def _mark_subjects_stale(load: Load, owner_ids: Collection[str]) -> None:
    """Mark stale the subjects of these records, with their parts and the agents that they name."""
    subjects = load.store.find(subject.c.manifestation_id, owner_ids)
    heading_ids = {row.heading_id for row in subjects}
    part_ids = load.store.find_values(
        heading_part.c.part_id, heading_part.c.heading_id, heading_ids
    )
    load.stale.mark_stale(Queue.CONCEPT_HEADINGS, heading_ids | part_ids)
    agent_ids = {row.agent_heading_id for row in subjects if row.agent_heading_id}
    load.stale.mark_stale(Queue.AGENT_HEADINGS, agent_ids)


def _retract_claims(load: Load, owner_ids: Collection[str]) -> None:
    store = load.store
    claims = [mentions.read_claim(row) for row in store.find(claim.c.owner_id, owner_ids)]
    keys_by_claim = {stored.evidence.id: stored.match_keys for stored in claims}
    # Its neighbours must be found now, while its keys and links are still there.
    load.stale.mark_stale(Queue.CLAIMS, [*keys_by_claim, *neighbours_of_claims(store, claims)])
    match_keys.remove(store, keys_by_claim)

    contributions = store.find(contribution.c.claim_id, keys_by_claim)
    load.stale.mark_stale(Queue.AGENT_HEADINGS, [row.heading_id for row in contributions])
    load.stale.mark_stale(Queue.ROLES, [row.role for row in contributions])
    store.delete(contribution.c.claim_id, keys_by_claim)
    store.delete(claim.c.id, keys_by_claim)


def _write_mentions(load: Load, table: Table, by_id: Mapping[int, MentionRows]) -> list[Row]:
    """Insert the headings or citations that the catalogue lacks. Return all the rows written.

    A rebuild trusts no stored row, so it also rewrites the others, and keeps only what they were
    found to mean.
    """
    store = load.store
    known_ids = store.find_values(table.c.id, table.c.id, by_id)
    new_ids = sorted(by_id.keys() - known_ids)
    store.insert(table, [{**by_id[id_].row, **_UNIDENTIFIED[table]} for id_ in new_ids])
    written = {id_: by_id[id_] for id_ in new_ids}

    if load.is_rebuild:
        _delete_keys_and_details(store, table, store.find(table.c.id, known_ids))
        store.update(table, [by_id[id_].row for id_ in sorted(known_ids)])
        written = dict(by_id)

    match_keys.add(store, {id_: mention.match_keys for id_, mention in written.items()})
    for detail_key in _DETAIL_KEYS[table]:
        detail_rows = []
        for mention in written.values():
            detail_rows += mention.details[detail_key.table.name]
        store.insert(detail_key.table, detail_rows)
    return [mention.row for mention in written.values()]


def _mark_seekers_stale(load: Load, numbers: Iterable[str]) -> None:
    """Mark stale the citations that look for any of these numbers: they may now lead elsewhere."""
    # A first load and a rebuild look at every citation anyway.
    if not (load.is_first or load.is_rebuild):
        keys = {sought_number_match_key(number) for number in numbers}
        load.stale.mark_stale(Queue.CITATIONS, match_keys.mentions_under(load.store, keys))
