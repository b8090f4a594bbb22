"""The last stage: a thing that has disappeared leaves its URI to its like, or to nothing.

Its like is sought among the things that its former owners mention now, and did not before.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Collection, Mapping

from sqlalchemy import exists, select

from publisher.catalogue import schema
from publisher.catalogue.loading import mergers
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue, UriQueue
from publisher.catalogue.loading.uris import memory, owners, renumbering, retirement
from publisher.catalogue.loading.uris.owners import Mention
from publisher.catalogue.loading.uris.portraits import (
    COMPARISONS,
    Portraits,
    is_outworn,
    published_portraits,
)
from publisher.catalogue.loading.uris.renaming import RENAMED_KINDS, rename
from publisher.catalogue.schema import Activity, Kind, former_mention, retired, withheld
from publisher.matching.ids import sole_successor
from publisher.matching.likeness import Likeness
from publisher.matching.portraits import Portrait, Trait

# Stubs come first: the works, agents and items of a stub follow it to its successor.
_KINDS = (Kind.MANIFESTATION, Kind.ITEM, Kind.AGENT, Kind.CONCEPT, Kind.WORK, Kind.EXPRESSION)
_NEIGHBOURS_COMPARED = 20


def pass_on_uris(load: Load) -> None:
    """Find the successors of what is gone, and tell the feed of what has none."""
    if load.is_first:
        return
    for kind in _KINDS:
        _mark_sought(load, kind)
        has_renamed = False
        for ids in load.stale.batches(UriQueue.SOUGHT.of(kind)):
            has_renamed |= _pass_on(load, kind, _successors(load, kind, ids))
        if has_renamed:
            load.journal.drop_entries_of_renamed(kind)
        retirement.announce_gone(load, kind)
    memory.forget_published(load)


def _mark_sought(load: Load, kind: Kind) -> None:
    """Queue what vanished in this load, and what went earlier if its owners have news."""
    is_gone = exists().where(retired.c.kind == kind, retired.c.successor.is_(None))
    if not load.store.values(select(is_gone))[0]:
        return
    sought = UriQueue.SOUGHT.of(kind)

    def mark_mentioned_by(owner_ids: Collection[str]) -> None:
        mentions = memory.former_mentions(load, kind, former_mention.c.owner_id, owner_ids)
        load.stale.mark_stale(sought, _gone(load, kind, {one.entity_id for one in mentions}))

    if load.stale.count(UriQueue.VANISHED.of(kind)):
        renumbering.follow_authorities(load, kind)
    for ids in load.stale.batches(UriQueue.VANISHED.of(kind)):
        load.stale.mark_stale(sought, ids)
    for ids in load.stale.batches(Queue.OWNERS):
        mark_mentioned_by(ids)
    # A record that has not changed may mention something new, as when a false merge comes apart.
    if kind in RENAMED_KINDS:
        for created_ids in load.journal.logged_ids(kind, Activity.CREATE):
            mentions = owners.mentions_of(load.store, kind, created_ids)
            mark_mentioned_by({mention.owner_id for mention in mentions})


def _gone(load: Load, kind: Kind, ids: Collection[str]) -> set[str]:
    rows = retirement.retired_rows(load, kind, ids)
    return {id_ for id_, row in rows.items() if not row.successor}


def _successors(load: Load, kind: Kind, ids: Collection[str]) -> dict[str, str]:
    """Return the successor of each of these resources that is gone and has exactly one."""
    before = memory.former_portraits(load, kind, _gone(load, kind, ids))
    # A deleted record is not succeeded by the stub that its links now lead to.
    heritable_ids = [
        id_ for id_ in before if kind is not Kind.MANIFESTATION or before[id_][Trait.IS_STUB]
    ]
    former = memory.former_mentions(load, kind, former_mention.c.entity_id, heritable_ids)
    owner_ids = {mention.owner_id for mention in former}
    if kind is Kind.ITEM:
        # A copy that is withheld has not become the one beside it on the shelf.
        owner_ids -= load.store.find_values(withheld.c.record_id, withheld.c.record_id, owner_ids)

    new_by_owner = _new_mentions(load, kind, owner_ids)
    new_ids: set[str] = set()
    for mentions in new_by_owner.values():
        new_ids.update(mention.entity_id for mention in mentions)
    after = published_portraits(load.store, kind, new_ids)
    for mentions in new_by_owner.values():
        mentions.sort(key=lambda mention: after[mention.entity_id].filing_key)

    likenesses: defaultdict[str, dict[str, Likeness]] = defaultdict(dict)
    for old in former:
        known, portrait = likenesses[old.entity_id], before[old.entity_id]
        new_mentions = new_by_owner.get(old.owner_id, [])
        for new in _filed_near(portrait, new_mentions, after):
            if new.entity_id not in known:
                known[new.entity_id] = COMPARISONS[kind](portrait, after[new.entity_id])
        if not old.is_main:
            continue
        # A record that is merged into another takes its work with it, whatever their titles.
        for new in new_mentions:
            if new.is_main and new.owner_id != old.owner_id:
                known[new.entity_id] = Likeness.SAME_AND_NUMBERED
    successors = {id_: sole_successor(known) for id_, known in likenesses.items()}
    return {id_: successor for id_, successor in successors.items() if successor}


def _filed_near(portrait: Portrait, mentions: list[Mention], drawn: Portraits) -> list[Mention]:
    """Return those of some sorted mentions that are worth comparing with a portrait.

    That is all of them, unless one record has gained very many.
    """
    place = bisect(mentions, portrait.filing_key, key=lambda one: drawn[one.entity_id].filing_key)
    return mentions[max(0, place - _NEIGHBOURS_COMPARED) : place + _NEIGHBOURS_COMPARED]


def _new_mentions(load: Load, kind: Kind, owner_ids: Collection[str]) -> dict[str, list[Mention]]:
    """Return what each of these owners, or its successor, mentions that it did not before."""
    current_ids = _current_owners(load, owner_ids)
    other_ids = renumbering.new_ids(load, owner_ids)
    present_ids = set(current_ids.values()).union(*other_ids.values())
    mentions_by_owner = defaultdict(list)
    for mention in owners.mentions_by(load.store, kind, present_ids):
        mentions_by_owner[mention.owner_id].append(mention)
    former = memory.former_mentions(load, kind, former_mention.c.owner_id, owner_ids)
    former_pairs = {(mention.owner_id, mention.entity_id) for mention in former}
    changed_ids = load.stale.among(Queue.OWNERS, owner_ids)
    unchanged_mentions = []
    for owner_id in current_ids.keys() - changed_ids:
        unchanged_mentions += mentions_by_owner[current_ids[owner_id]]
    first_published = _first_published(load, kind, {one.entity_id for one in unchanged_mentions})

    new_by_owner = {}
    for owner_id, current_id in current_ids.items():
        mentions = list(mentions_by_owner[current_id])
        if owner_id in changed_ids:
            for other_id in other_ids[owner_id]:
                mentions += _without_main(mentions_by_owner[other_id])
            new = [one for one in mentions if (owner_id, one.entity_id) not in former_pairs]
        else:
            # If it has moved, that was in an earlier load, and says nothing of today's work.
            new = _without_main([one for one in mentions if one.entity_id in first_published])
        new_by_owner[owner_id] = new
    return new_by_owner


def _without_main(mentions: list[Mention]) -> list[Mention]:
    """Return mentions with none as the main one, so that only their likeness counts."""
    return [mention._replace(is_main=False) for mention in mentions]


def _current_owners(load: Load, owner_ids: Collection[str]) -> dict[str, str]:
    """Return the ID that each record or stub goes by now: its own, unless it has a successor."""
    moved = retirement.redirects(load, Kind.MANIFESTATION, owner_ids)
    return {id_: id_ for id_ in owner_ids} | moved | mergers.successors(load.store, owner_ids)


def _first_published(load: Load, kind: Kind, ids: Collection[str]) -> set[str]:
    """Return those of these agents, concepts, works or expressions that are new in this load."""
    if kind not in RENAMED_KINDS:
        return set()
    table = schema.metadata.tables[kind]
    query = select(table.c.id).where(table.c.since == load.id)
    return {row.id for row in load.store.matching(query, table.c.id, ids)}


def _pass_on(load: Load, kind: Kind, successors: Mapping[str, str]) -> bool:
    """Give each URI to its successor if that has none yet and it fits, or else redirect it.

    Of several URIs for one new thing, the oldest is kept. Return whether any was.
    """
    rows = retirement.retired_rows(load, kind, successors)
    new_ids = _first_published(load, kind, set(successors.values()))
    offered = {id_: successor for id_, successor in successors.items() if successor in new_ids}
    kept: dict[str, str] = {}
    for id_ in sorted(_still_fitting(load, kind, offered), key=lambda id_: (rows[id_].since, id_)):
        kept.setdefault(successors[id_], id_)
    rename(load, kind, {new_id: rows[id_] for new_id, id_ in kept.items()})

    redirects = {id_: kept.get(successor, successor) for id_, successor in successors.items()}
    retirement.redirect(load, kind, redirects)
    if kind is Kind.MANIFESTATION:
        load.stale.mark_stale(Queue.OWNERS, redirects)
    return bool(kept)


def _still_fitting(load: Load, kind: Kind, successors: Mapping[str, str]) -> list[str]:
    """Return those of these IDs that say nothing untrue of their successors.

    A work that has the 001 of its record moves when that record is renumbered.
    """
    before = memory.former_portraits(load, kind, successors)
    after = published_portraits(load.store, kind, set(successors.values()))
    is_named_for_record = kind in (Kind.WORK, Kind.EXPRESSION)
    former_numbers = _renumbered(load, successors) if is_named_for_record else set()
    fitting = []
    for id_, successor in successors.items():
        is_untrue = is_outworn(kind, id_, before[id_], after[successor], is_own=False)
        if not is_untrue and id_ not in former_numbers:
            fitting.append(id_)
    return fitting


def _renumbered(load: Load, ids: Collection[str]) -> set[str]:
    """Return those of these IDs that were of a record which now has another, and was not merged."""
    moved_ids = set(retirement.redirects(load, Kind.MANIFESTATION, ids))
    moved_ids -= mergers.successors(load.store, moved_ids).keys()
    before = memory.former_portraits(load, Kind.MANIFESTATION, moved_ids)
    return {id_ for id_ in moved_ids if not before[id_][Trait.IS_STUB]}
