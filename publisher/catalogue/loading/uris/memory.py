"""Remembers what each URI named, and what mentioned it, before a load changes either.

When the load ends, all that concerns what is still published is forgotten again.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from sqlalchemy import ColumnElement, exists, select, update

from publisher.catalogue import schema
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue, UriQueue
from publisher.catalogue.loading.uris import owners
from publisher.catalogue.loading.uris.owners import Mention
from publisher.catalogue.loading.uris.portraits import Portraits, published_portraits
from publisher.catalogue.schema import (
    Kind,
    former_mention,
    retired,
    trait,
)
from publisher.catalogue.storage.row_types import Row
from publisher.matching.portraits import Portrait, Trait


def remember_owners(load: Load, owner_ids: Collection[str]) -> None:
    """Remember all that these records and stubs mention, which they are about to retract."""
    for kind in Kind:
        mentions = owners.mentions_by(load.store, kind, owner_ids)
        _remember_mentions(load, kind, mentions)
        remember_portraits(load, kind, {mention.entity_id for mention in mentions})


def remember_resources(load: Load, kind: Kind, ids: Collection[str]) -> None:
    """Remember these resources, which are about to be retired, and what still mentions them."""
    _remember_mentions(load, kind, owners.mentions_of(load.store, kind, ids))
    remember_portraits(load, kind, ids)


def remember_everything(load: Load) -> None:
    """Remember all that is published, before a rebuild empties the tables that describe it."""
    for kind in Kind:
        id_column = schema.metadata.tables[kind].c.id
        for rows in load.store.pages(select(id_column), id_column):
            remember_resources(load, kind, [row.id for row in rows])
    for kind in (Kind.AGENT, Kind.CONCEPT, Kind.WORK, Kind.EXPRESSION):
        _portray_redirects(load, kind)


def remember_portraits(load: Load, kind: Kind, ids: Collection[str]) -> None:
    """Store the portraits of these published resources, unless this load has done so already."""
    queue = UriQueue.REMEMBERED.of(kind)
    new_ids = set(ids) - load.stale.among(queue, ids)
    drawn = published_portraits(load.store, kind, new_ids) if new_ids else {}
    _store_portraits(load, kind, drawn)
    load.stale.mark_stale(queue, drawn)


def former_portraits(load: Load, kind: Kind, ids: Collection[str]) -> Portraits:
    """Return what each of these IDs named before this load, or when it was last published.

    The portrait is empty if a release that kept none retired the ID.
    """
    drawn: Portraits = defaultdict(Portrait)
    query = select(trait).where(trait.c.kind == kind)
    for row in load.store.matching(query, trait.c.entity_id, ids):
        drawn[row.entity_id].add(Trait(row.type), row.value)
    # What was not remembered has not been touched.
    drawn |= published_portraits(load.store, kind, set(ids) - drawn.keys())
    return drawn


def former_mentions(
    load: Load, kind: Kind, key: ColumnElement[str], values: Collection[str]
) -> list[Mention]:
    """Return the remembered mentions that have these values of `owner_id` or of `entity_id`."""
    columns = [former_mention.c[name] for name in Mention._fields]
    query = select(*columns).where(former_mention.c.kind == kind)
    return [Mention(**row._asdict()) for row in load.store.matching(query, key, values)]


def forget_published(load: Load) -> None:
    """Delete the portraits of what is published, and its mentions by published owners.

    A deleted or withheld record keeps all its mentions, for the day when it returns.
    """
    store = load.store
    owner_id = former_mention.c.owner_id
    for kind in Kind:
        id_column = schema.metadata.tables[kind].c.id
        is_needless = (
            former_mention.c.kind == kind,
            exists().where(id_column == former_mention.c.entity_id),
            owners.HAS_PUBLISHED_OWNER,
        )
        for ids in load.stale.batches(UriQueue.REMEMBERED.of(kind)):
            published_ids = store.find_values(id_column, id_column, ids)
            store.delete(trait.c.entity_id, published_ids, trait.c.kind == kind)
            store.delete(former_mention.c.entity_id, published_ids, *is_needless)
        for ids in load.stale.batches(Queue.OWNERS):
            store.delete(owner_id, ids, *is_needless)
    # Such an owner has another main work now, which is the one that would move with it.
    demotion = update(former_mention).where(former_mention.c.is_main, owners.HAS_PUBLISHED_OWNER)
    for ids in load.stale.batches(Queue.OWNERS):
        store.matching(demotion.values(is_main=False).returning(owner_id), owner_id, ids)


def _remember_mentions(load: Load, kind: Kind, mentions: Iterable[Mention]) -> None:
    new = {(mention.owner_id, mention.entity_id): mention for mention in mentions}
    entity_ids = {entity_id for _owner_id, entity_id in new}
    for known in former_mentions(load, kind, former_mention.c.entity_id, entity_ids):
        new.pop((known.owner_id, known.entity_id), None)
    load.store.insert(former_mention, [{"kind": kind, **one._asdict()} for one in new.values()])


def _store_portraits(load: Load, kind: Kind, drawn: Mapping[str, Portrait]) -> None:
    rows: list[Row] = []
    for id_, portrait in sorted(drawn.items()):
        for type_, value in portrait:
            rows.append({"kind": kind, "entity_id": id_, "type": type_, "value": value})
    load.store.insert(trait, rows)


def _portray_redirects(load: Load, kind: Kind) -> None:
    """Give each redirect that has no portrait that of its successor. Format 0001 kept none."""
    has_portrait = exists().where(trait.c.kind == kind, trait.c.entity_id == retired.c.id)
    query = select(retired).where(
        retired.c.kind == kind, retired.c.successor.is_not(None), ~has_portrait
    )
    for rows in load.store.pages(query, retired.c.id):
        drawn = former_portraits(load, kind, {row.successor for row in rows})
        _store_portraits(load, kind, {row.id: drawn[row.successor] for row in rows})
