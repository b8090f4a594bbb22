"""The records that this load has seen move to another 001, though their old one leads elsewhere.

A library that changes its system may give each record the number that another had. What a record
mentioned is then sought in the record that it has become.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable

from sqlalchemy import Column, select

from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue, UriQueue
from publisher.catalogue.loading.uris import memory
from publisher.catalogue.loading.uris.portraits import published_portraits
from publisher.catalogue.schema import Kind, authority, former_mention, trait
from publisher.catalogue.schema.columns import ByteOrderedText
from publisher.catalogue.storage.store import temporary_table
from publisher.matching.portraits import Trait
from publisher.records.identity import AUTHORITY_PREFIX, split_id

renumbering = temporary_table(
    "renumbering",
    Column("former_id", ByteOrderedText, primary_key=True),
    Column("record_id", ByteOrderedText, primary_key=True),
)


def note(load: Load, pairs: Iterable[tuple[str, str]]) -> None:
    """Note the former ID of each of some records, and an ID that it may have now."""
    for former_id, record_id in pairs:
        load.store.insert_texts(renumbering.c.record_id, [record_id], former_id=former_id)


def new_ids(load: Load, former_ids: Collection[str]) -> defaultdict[str, list[str]]:
    """Return the IDs that each of these records may have now."""
    ids = defaultdict(list)
    for row in load.store.find(renumbering.c.former_id, former_ids):
        ids[row.former_id].append(row.record_id)
    return ids


def follow_authorities(load: Load, kind: Kind) -> None:
    """Note each authority record that has the very heading which another has just given up.

    A heading is unique in its file. But a namesake may have it later, so only this load counts.
    """
    described = select(authority.c.id, authority.c.entity_id).where(authority.c.kind == kind)
    for owner_ids in load.stale.batches(Queue.OWNERS):
        rows = load.store.matching(described, authority.c.id, owner_ids)
        if not rows:
            continue
        drawn = published_portraits(load.store, kind, {row.entity_id for row in rows})
        ids_by_heading = defaultdict(list)
        for row in rows:
            for heading in drawn[row.entity_id][Trait.NAME]:
                ids_by_heading[heading].append(row.id)
        pairs = []
        for heading, former_id in _given_up(load, kind, ids_by_heading):
            for id_ in ids_by_heading[heading]:
                if id_ != former_id and split_id(id_).source == split_id(former_id).source:
                    pairs.append((former_id, id_))
        note(load, pairs)


def _given_up(load: Load, kind: Kind, headings: Collection[str]) -> list[tuple[str, str]]:
    """Return those of these headings whose thing has just vanished, each with its former record."""
    # `+ ""` keeps the search to the index of the values.
    query = select(trait.c.entity_id, trait.c.value).where(
        trait.c.kind + "" == kind, trait.c.type == Trait.NAME
    )
    named = {
        row.entity_id: row.value for row in load.store.matching(query, trait.c.value, headings)
    }
    vanished_ids = load.stale.among(UriQueue.VANISHED.of(kind), named)
    given_up = []
    for mention in memory.former_mentions(load, kind, former_mention.c.entity_id, vanished_ids):
        if mention.owner_id.startswith(AUTHORITY_PREFIX):
            given_up.append((named[mention.entity_id], mention.owner_id))
    return given_up
