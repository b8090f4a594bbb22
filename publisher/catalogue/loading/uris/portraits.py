"""Draws the portraits of resources from the tables.

An upgrade does so before it rebuilds, so only columns that every format fills are read.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from sqlalchemy import select

from publisher.catalogue import schema
from publisher.catalogue.loading.describing.mentions import read_former_heading
from publisher.catalogue.schema import (
    NAMED_KINDS,
    Kind,
    alignment,
    citation,
    contribution,
    expression,
    heading,
    identifier,
    item,
    manifestation,
    merger,
    name,
    placement,
    record,
    work,
)
from publisher.catalogue.storage.row_types import Row, StoredRow
from publisher.catalogue.storage.store import Store
from publisher.matching import portraits
from publisher.matching.likeness import Likeness, compare_titles
from publisher.matching.portraits import Comparison, Portrait, Trait
from publisher.records.comparison import significant_words
from publisher.records.identity import AUTHORITY_PREFIX
from publisher.records.kinds import Level
from publisher.records.numbers import Number, Scheme, read_numbers
from publisher.records.parallels import script_of

COMPARISONS: dict[Kind, Comparison] = {
    Kind.AGENT: portraits.compare_agents,
    Kind.CONCEPT: portraits.compare_concepts,
    Kind.WORK: portraits.compare_works,
    Kind.EXPRESSION: portraits.compare_works,
    Kind.MANIFESTATION: portraits.compare_manifestations,
    Kind.ITEM: portraits.compare_items,
}
Portraits = defaultdict[str, Portrait]
"""By the ID of each resource, or by the key of each candidate."""

_STANDARD_SCHEMES = (Scheme.ISBN, Scheme.ISSN, Scheme.ISMN, Scheme.EAN)


def is_outworn(kind: Kind, id_: str, before: Portrait, after: Portrait, *, is_own: bool) -> bool:
    """Tell whether a thing should leave its ID. `is_own` says that a mention still gives it."""
    may_lose_a_word = kind in NAMED_KINDS and not is_own
    return portraits.has_other_number(id_, after) or (
        may_lose_a_word and portraits.has_lost_a_word(id_, before, after)
    )


def published_portraits(store: Store, kind: Kind, ids: Collection[str]) -> Portraits:
    """Return the portraits of those of these resources that are published."""
    drawn = _DRAWERS[kind](store, kind, ids)
    query = select(alignment).where(alignment.c.kind == kind)
    for row in store.matching(query, alignment.c.entity_id, drawn):
        drawn[row.entity_id].add(Trait.NUMBER, Number(row.scheme, row.number))
    return drawn


def heading_portraits(
    store: Store, values: Mapping[str, Row], headings: Mapping[str, Sequence[StoredRow]]
) -> Portraits:
    """Draw agents or concepts, given the columns of each and its rows of `heading`.

    Its other headings are not among its names, since a local number may have joined strangers.
    But those in another script are: nothing could show that they disagree.
    """
    drawn: Portraits = defaultdict(Portrait)
    keys_by_authority = {}
    for key, columns in values.items():
        portrait, label = drawn[key], columns["label"]
        portrait.add(Trait.AGENT_TYPE, columns["type"])
        if columns["sort_key"]:  # Otherwise the label is only a number.
            portrait.add(Trait.NAME, label)
        for row in headings[key]:
            numbers = read_numbers(row.numbers)
            portrait.add(Trait.NUMBER, *[one for one in numbers if one.scheme == Scheme.LOCAL])
            if script_of(row.label) != script_of(label):
                portrait.add(Trait.OTHER_NAME, row.label)
            portrait.add(Trait.OTHER_NAME, *read_former_heading(row).parallel_labels)
            if row.authority_id:
                keys_by_authority[row.authority_id] = key
    for row in store.find(name.c.authority_id, keys_by_authority):
        drawn[keys_by_authority[row.authority_id]].add(Trait.OTHER_NAME, row.text)
    _add_absorbed(store, drawn, keys_by_authority)
    return drawn


def claim_portraits(
    store: Store, works: Mapping[str, Row], claim_ids: Mapping[str, Iterable[str]]
) -> Portraits:
    """Draw works or expressions, given their own claims and the columns of their works.

    Those of an expression also have its `language`.
    """
    drawn: Portraits = defaultdict(Portrait)
    keys_by_claim: dict[str, str] = {}
    for key, columns in works.items():
        drawn[key].add(Trait.YEAR, columns["year"])
        drawn[key].add(Trait.LANGUAGE, columns.get("language"))
        if columns["sort_key"]:
            drawn[key].add(Trait.NAME, columns["label"])
        keys_by_claim |= dict.fromkeys(claim_ids[key], key)

    creators = select(contribution.c.claim_id, heading.c.label).join(heading)
    creators = creators.where(contribution.c.level == Level.WORK)
    for row in store.matching(creators, contribution.c.claim_id, keys_by_claim):
        drawn[keys_by_claim[row.claim_id]].add(Trait.CREATOR, row.label)

    # A main claim has the ID of its manifestation or authority record.
    for row in store.find(name.c.authority_id, keys_by_claim):
        drawn[keys_by_claim[row.authority_id]].add(Trait.OTHER_NAME, row.text)
    _add_absorbed(store, drawn, keys_by_claim)
    eponymous_ids = []
    titles = select(manifestation.c.id, manifestation.c.title)
    for row in store.matching(titles, manifestation.c.id, keys_by_claim):
        key = keys_by_claim[row.id]
        drawn[key].add(Trait.OTHER_NAME, row.title)
        if compare_titles(row.title or "", works[key]["label"]) is Likeness.SAME:
            eponymous_ids.append(row.id)
    # An ISBN vouches for a work that is known by that edition's title. One that is known by a
    # uniform title is not whichever work the edition is given next.
    for row in store.find(identifier.c.manifestation_id, eponymous_ids):
        if row.scheme in _STANDARD_SCHEMES:
            number = Number(row.scheme, row.normalised)
            drawn[keys_by_claim[row.manifestation_id]].add(Trait.STANDARD_NUMBER, number)
    return drawn


def item_portrait(row: Row) -> Portrait:
    """Draw a copy, given its row of `item`."""
    portrait = Portrait()
    portrait.add(Trait.NAME, row["shelf_mark"])
    portrait.add(Trait.LIBRARY, row["library"])
    portrait.add(Trait.BARCODE, row["barcode"])
    portrait.add(Trait.COPY_KEY, row["id"].removeprefix(row["manifestation_id"]))
    return portrait


def add_cited_numbers(portrait: Portrait, citation_row: StoredRow) -> None:
    """Add the numbers that a link gives for its target, except a local record number."""
    for number in read_numbers(citation_row.numbers):
        if number.scheme in _STANDARD_SCHEMES:
            portrait.add(Trait.STANDARD_NUMBER, number)
        elif number.scheme != Scheme.RECORD:
            portrait.add(Trait.NUMBER, number)


def _add_absorbed(store: Store, drawn: Portraits, keys_by_owner: Mapping[str, str]) -> None:
    authority_ids = [id_ for id_ in keys_by_owner if id_.startswith(AUTHORITY_PREFIX)]
    for row in store.find(merger.c.record_id, authority_ids):
        drawn[keys_by_owner[row.record_id]].add(Trait.ABSORBED, row.merged_id)


def _agents_or_concepts(store: Store, kind: Kind, ids: Collection[str]) -> Portraits:
    values = {row.id: row._asdict() for row in store.find(schema.metadata.tables[kind].c.id, ids)}
    entity_column = heading.c.agent_id if kind is Kind.AGENT else heading.c.concept_id
    headings = defaultdict(list)
    for row in store.find(entity_column, values):
        headings[getattr(row, entity_column.name)].append(row)
    return heading_portraits(store, values, headings)


def _works_or_expressions(store: Store, kind: Kind, ids: Collection[str]) -> Portraits:
    if kind is Kind.WORK:
        id_column, placed_in = work.c.id, placement.c.work_id
    else:
        id_column, placed_in = expression.c.id, placement.c.expression_id
    query = select(id_column, work.c.label, work.c.sort_key, work.c.year)
    if kind is Kind.EXPRESSION:
        query = query.add_columns(expression.c.language).join_from(expression, work)
    works = {row.id: row._asdict() for row in store.matching(query, id_column, ids)}
    claim_ids = defaultdict(list)
    for row in store.find(placed_in, works):
        claim_ids[getattr(row, placed_in.name)].append(row.claim_id)
    return claim_portraits(store, works, claim_ids)


def _manifestations(store: Store, _kind: Kind, ids: Collection[str]) -> Portraits:
    drawn: Portraits = defaultdict(Portrait)
    rows = store.find(manifestation.c.id, ids)
    for row in rows:
        drawn[row.id].add(Trait.NAME, row.title)
        drawn[row.id].add(Trait.IS_STUB, row.stub)
        if row.stub:
            # A stub to be has only this form of its title: `citation.title_key`.
            drawn[row.id].add(Trait.OTHER_NAME, significant_words(row.title or ""))
    for row in store.find(citation.c.target_id, [row.id for row in rows if row.stub]):
        add_cited_numbers(drawn[row.target_id], row)

    record_ids = [row.id for row in rows if not row.stub]
    for row in store.find(identifier.c.manifestation_id, record_ids):
        if row.scheme in _STANDARD_SCHEMES:
            number = Number(row.scheme, row.normalised)
            drawn[row.manifestation_id].add(Trait.STANDARD_NUMBER, number)
        elif row.scheme == Scheme.RECORD:
            drawn[row.manifestation_id].add(Trait.RECORD_NUMBER, row.normalised)
    for row in store.find(item.c.manifestation_id, record_ids):
        drawn[row.manifestation_id].add(Trait.BARCODE, row.barcode)
    origins = select(record.c.id, record.c.source, record.c.alias)
    for row in store.matching(origins, record.c.id, record_ids):
        drawn[row.id].add(Trait.SOURCE, row.source)
        drawn[row.id].add(Trait.OAI_IDENTIFIER, row.alias)
    return drawn


def _items(store: Store, _kind: Kind, ids: Collection[str]) -> Portraits:
    rows = store.find(item.c.id, ids)
    return defaultdict(Portrait, {row.id: item_portrait(row._asdict()) for row in rows})


_DRAWERS: dict[Kind, Callable[[Store, Kind, Collection[str]], Portraits]] = {
    Kind.AGENT: _agents_or_concepts,
    Kind.CONCEPT: _agents_or_concepts,
    Kind.WORK: _works_or_expressions,
    Kind.EXPRESSION: _works_or_expressions,
    Kind.MANIFESTATION: _manifestations,
    Kind.ITEM: _items,
}
