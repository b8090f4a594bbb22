"""Follows records and copies to their new IDs. Nothing need mention them: they bear numbers."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from sqlalchemy import exists, select

from publisher.catalogue.loading import mergers
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue, UriQueue
from publisher.catalogue.loading.uris import memory, renumbering, retirement
from publisher.catalogue.loading.uris.portraits import COMPARISONS, published_portraits
from publisher.catalogue.loading.uris.retirement import GONE
from publisher.catalogue.schema import (
    Kind,
    agent_correction,
    correction,
    identifier,
    item,
    manifestation,
    record,
    retired,
    trait,
    withheld,
)
from publisher.catalogue.storage.store import Store
from publisher.matching.ids import sole_successor
from publisher.matching.likeness import Likeness
from publisher.matching.portraits import Portrait, Trait, compare_manifestations
from publisher.records.numbers import FORMER_SCHEMES

# A barcode that more have is a placeholder, such as 0, and tells none of them.
_MOST_SHARERS = 5
_COVERED_BY_CORRECTIONS = (correction.c.claim_id, agent_correction.c.owner_id)


def follow_records(load: Load) -> None:
    """Redirect each record that was merged, or has returned under another 001, and its copies."""
    if load.is_first:
        return
    load.store.create(renumbering.renumbering)
    vanished_items = UriQueue.VANISHED.of(Kind.ITEM)
    sought_items = UriQueue.SOUGHT.of(Kind.ITEM)
    for ids in load.stale.batches(vanished_items):
        load.stale.mark_stale(sought_items, ids)
    for ids in load.stale.batches(Queue.RECORDS):
        leads = _leads_of(load.store, ids)
        gone_ids = _gone_with_any(load.store, Kind.MANIFESTATION, leads)
        load.stale.mark_stale(Queue.UNPUBLISHED_RECORDS, gone_ids)
        load.stale.mark_stale(sought_items, _gone_with_any(load.store, Kind.ITEM, leads))

    # These come first, since a record that is deleted may move to the 001 of one of them.
    corrections: dict[str, str] = {}
    if load.has_changed_records:
        for ids in load.stale.batches(Queue.RECORDS):
            corrections |= _follow_overwritten(load, ids)
    for ids in load.stale.batches(Queue.UNPUBLISHED_RECORDS):
        corrections |= _redirect_records(load, ids)
    _move_corrections(load, corrections)
    for ids in load.stale.batches(sought_items):
        _redirect_copies(load, ids)


def _leads_of(store: Store, record_ids: Collection[str]) -> set[str]:
    """Return what these records bear that an earlier record or copy may have borne."""
    query = select(identifier.c.normalised).where(identifier.c.scheme.in_(FORMER_SCHEMES))
    rows = store.matching(query, identifier.c.manifestation_id, record_ids)
    leads = {row.normalised for row in rows}
    leads |= store.find_values(record.c.alias, record.c.id, record_ids)
    return leads | store.find_values(item.c.barcode, item.c.manifestation_id, record_ids)


def _gone_with_any(store: Store, kind: Kind, leads: Collection[str]) -> set[str]:
    is_gone = exists().where(
        retired.c.kind == kind, retired.c.id == trait.c.entity_id, retired.c.successor.is_(None)
    )
    is_lead = trait.c.type.in_([Trait.RECORD_NUMBER, Trait.OAI_IDENTIFIER, Trait.BARCODE])
    # `+ ""` keeps the search to the index of the values.
    query = select(trait.c.entity_id).where(trait.c.kind + "" == kind, is_lead, is_gone)
    return {row.entity_id for row in store.matching(query, trait.c.value, leads)}


def _follow_overwritten(load: Load, ids: Collection[str]) -> dict[str, str]:
    """Find where each of these records has gone, if its 001 is now that of another.

    What redirected to it follows it, or is gone. Return the new IDs of those that have corrections.
    """
    store = load.store
    remembered_ids = load.stale.among(UriQueue.REMEMBERED.of(Kind.MANIFESTATION), ids)
    after = published_portraits(store, Kind.MANIFESTATION, remembered_ids)
    # What has the 001 now may be withheld, and then it has no portrait to compare.
    hidden_ids = store.find_values(withheld.c.record_id, withheld.c.record_id, remembered_ids)
    before = memory.former_portraits(load, Kind.MANIFESTATION, after.keys() | hidden_ids)
    likenesses = {id_: compare_manifestations(before[id_], after[id_]) for id_ in before}
    doubtful = {id_: before[id_] for id_ in likenesses if likenesses[id_] < Likeness.SAME}
    all_bearers = _bearers(store, doubtful)
    # A duplicate that has not changed is not where a record has just gone.
    changed_ids = load.stale.among(Queue.RECORDS, set().union(*all_bearers.values()))
    bearers = {id_: (all_bearers[id_] & changed_ids) | {id_} for id_ in doubtful}
    recognised = _recognised(load, Kind.MANIFESTATION, before, bearers)
    moved = {id_: new_id for id_, new_id in recognised.items() if new_id != id_}
    renumbering.note(load, moved.items())

    replaced_ids = [id_ for id_ in doubtful if likenesses[id_] is Likeness.DIFFERENT]
    _divert_redirects(load, dict.fromkeys(replaced_ids, GONE) | moved)
    return _corrected(store, moved)


def _divert_redirects(load: Load, destinations: Mapping[str, str]) -> None:
    """Point what earlier loads redirected to these records at where each has gone."""
    query = select(retired).where(retired.c.kind == Kind.MANIFESTATION)
    rows = load.store.matching(query, retired.c.successor, destinations)
    ids = [row.id for row in rows]
    # A record that says it absorbed another still does, and a chain of records moves but once.
    settled_ids = load.stale.among(UriQueue.DIVERTED.of(Kind.MANIFESTATION), ids)
    settled_ids |= mergers.successors(load.store, ids).keys()
    diverted = {row.id: destinations[row.successor] for row in rows if row.id not in settled_ids}
    retirement.redirect(load, Kind.MANIFESTATION, diverted)
    load.stale.mark_stale(UriQueue.DIVERTED.of(Kind.MANIFESTATION), diverted)


def _redirect_records(load: Load, ids: Collection[str]) -> dict[str, str]:
    """Redirect these unpublished records. Return the new IDs of those that have corrections."""
    store = load.store
    successors = dict.fromkeys(ids, GONE)
    absorbed_by = mergers.successors(store, ids)
    # A survivor that is withheld has no URI to lead to.
    shown_ids = store.find_values(manifestation.c.id, manifestation.c.id, set(absorbed_by.values()))
    successors |= {id_: survivor for id_, survivor in absorbed_by.items() if survivor in shown_ids}

    stored_ids = store.find_values(record.c.id, record.c.id, ids)
    deleted_ids = set(ids) - stored_ids - absorbed_by.keys()
    portraits = memory.former_portraits(load, Kind.MANIFESTATION, deleted_ids)
    renumbered = _recognised(load, Kind.MANIFESTATION, portraits, _bearers(store, portraits))

    retirement.redirect(load, Kind.MANIFESTATION, successors | renumbered)
    load.stale.mark_stale(Queue.OWNERS, renumbered)
    return _corrected(store, renumbered)


def _bearers(store: Store, portraits: Mapping[str, Portrait]) -> defaultdict[str, set[str]]:
    """Return, for each former record, the records of its source that have something of its own.

    That is its 001 in a 035, its OAI-PMH identifier, or one of its copies.
    """
    owners = select(record.c.id, record.c.source)
    by_former_number = owners.join(identifier, identifier.c.manifestation_id == record.c.id)
    by_former_number = by_former_number.where(identifier.c.scheme.in_(FORMER_SCHEMES))
    by_copy = owners.join(item, item.c.manifestation_id == record.c.id)
    searches = [
        (Trait.RECORD_NUMBER, by_former_number, identifier.c.normalised),
        (Trait.OAI_IDENTIFIER, owners, record.c.alias),
        (Trait.BARCODE, by_copy, item.c.barcode),
    ]
    bearers = defaultdict(set)
    for lead, query, column in searches:
        ids_by_value = _ids_by_value(portraits, lead)
        for row in store.matching(query.add_columns(column.label("value")), column, ids_by_value):
            for id_ in ids_by_value[row.value]:
                if row.source in (portraits[id_][Trait.SOURCE] or {""}):
                    bearers[id_].add(row.id)
    return bearers


def _redirect_copies(load: Load, ids: Collection[str]) -> None:
    """Redirect each of these items to the one that now has its barcode, on whichever record."""
    portraits = memory.former_portraits(load, Kind.ITEM, ids)
    ids_by_barcode = _ids_by_value(portraits, Trait.BARCODE)
    bearers = defaultdict(set)
    for row in load.store.find(item.c.barcode, ids_by_barcode):
        for id_ in ids_by_barcode[row.barcode]:
            bearers[id_].add(row.id)
    retirement.redirect(load, Kind.ITEM, _recognised(load, Kind.ITEM, portraits, bearers))


def _ids_by_value(portraits: Mapping[str, Portrait], lead: Trait) -> dict[str, list[str]]:
    ids_by_value = defaultdict(list)
    for id_, portrait in portraits.items():
        for value in portrait[lead]:
            ids_by_value[value].append(id_)
    return {value: ids for value, ids in ids_by_value.items() if len(ids) <= _MOST_SHARERS}


def _recognised(
    load: Load, kind: Kind, portraits: Mapping[str, Portrait], bearers: Mapping[str, set[str]]
) -> dict[str, str]:
    """Return the successor of each resource that has just one among the bearers of its numbers."""
    current = published_portraits(load.store, kind, set().union(*bearers.values()))
    successors = {}
    for id_, bearer_ids in bearers.items():
        likenesses = {}
        for bearer_id in bearer_ids & current.keys():
            likenesses[bearer_id] = COMPARISONS[kind](portraits[id_], current[bearer_id])
        successors[id_] = sole_successor(likenesses)
    return {id_: successor for id_, successor in successors.items() if successor}


def _corrected(store: Store, new_ids: Mapping[str, str]) -> dict[str, str]:
    """Return the new IDs of just those records that a curator's correction covers."""
    corrected_ids = set()
    for covered in _COVERED_BY_CORRECTIONS:
        corrected_ids |= store.find_values(covered, covered, new_ids)
    return {id_: new_ids[id_] for id_ in corrected_ids}


def _move_corrections(load: Load, new_ids: Mapping[str, str]) -> None:
    """Move the curators' corrections of some records to their new IDs.

    All move at once, since one record's new ID may be another's old one.
    """
    store = load.store
    named_ids = store.find_values(agent_correction.c.owner_id, agent_correction.c.owner_id, new_ids)
    for covered in _COVERED_BY_CORRECTIONS:
        rows = [row._asdict() for row in store.find(covered, new_ids)]
        moved = [{**row, covered.name: new_ids[row[covered.name]]} for row in rows]
        store.delete(covered, new_ids)
        # The record with the new ID may be in the same correction already.
        known = {tuple(row) for row in store.find(covered, set(new_ids.values()))}
        distinct = {tuple(row.values()): row for row in moved}
        store.insert(covered.table, [row for key, row in distinct.items() if key not in known])
    load.stale.mark_stale(Queue.CLAIMS, new_ids.values())
    load.stale.mark_stale(Queue.RECORRECTED, {*named_ids, *(new_ids[id_] for id_ in named_ids)})
