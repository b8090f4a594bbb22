"""Keeps each copy's URI with its barcode, though a re-export numbers a record's copies anew."""

from collections import defaultdict
from collections.abc import Collection

from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.uris import memory
from publisher.catalogue.loading.uris.portraits import item_portrait
from publisher.catalogue.schema import Kind, former_mention
from publisher.catalogue.storage.row_types import Row
from publisher.matching.likeness import Likeness
from publisher.matching.portraits import Trait, compare_items
from publisher.records.ids import part_id, short_hash


def kept_item_ids(load: Load, items: Collection[Row]) -> dict[str, str]:
    """Return, by the ID that an item was described with, another that it must have instead.

    It must if its record had this barcode under another ID, or if its own ID named another copy.
    """
    if load.is_first:
        return {}
    owner_ids = {row["manifestation_id"] for row in items}
    former = memory.former_mentions(load, Kind.ITEM, former_mention.c.owner_id, owner_ids)
    ids = {row["id"] for row in items} | {mention.entity_id for mention in former}
    before = memory.former_portraits(load, Kind.ITEM, ids)
    ids_by_barcode = defaultdict(list)
    for mention in former:
        for barcode in before[mention.entity_id][Trait.BARCODE]:
            ids_by_barcode[mention.owner_id, barcode].append(mention.entity_id)

    kept = {}
    for row in items:
        former_ids = ids_by_barcode.pop((row["manifestation_id"], row["barcode"]), [])
        # A barcode that several copies share tells none of them.
        if len(former_ids) == 1:
            kept[row["id"]] = former_ids[0]

    taken_ids = set(kept.values())
    for row in items:
        id_ = row["id"]
        is_another = compare_items(before[id_], item_portrait(row)) is Likeness.DIFFERENT
        if id_ not in kept and (id_ in taken_ids or (is_another and load.has_changed_records)):
            kept[id_] = part_id(row["manifestation_id"], short_hash(f"{id_} {row['barcode']}"))
    return {id_: kept_id for id_, kept_id in kept.items() if kept_id != id_}
