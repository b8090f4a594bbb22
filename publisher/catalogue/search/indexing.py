"""Keeps the search entries, and the full-text index of them, in step with a load.

The entries of a manifestation come from its own record, through terms.py. Those of an agent, a
concept or a work come from several, so they are made here from what is stored.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from sqlalchemy import Column, func, select, true

from publisher.catalogue import schema
from publisher.catalogue.schema import (
    Kind,
    alignment,
    authority,
    contribution,
    expression,
    heading,
    manifestation,
    name,
    parallel_name,
    placement,
    search_entry,
    work,
)
from publisher.catalogue.search.terms import (
    Letter,
    SearchEntry,
    code_term,
    entry_terms,
    filter_terms,
    shared_name_words,
    split_words,
    whole_title_term,
)
from publisher.catalogue.storage import full_text
from publisher.catalogue.storage.row_types import StoredRow
from publisher.catalogue.storage.store import Query, Store
from publisher.records.agents.shares import MOST_SHARED
from publisher.records.kinds import ClaimRole

# Given `NOT stub`, SQLite would read every manifestation by the index on that column.
_HAS_RECORD = manifestation.c.stub.is_not(True)
_EMBODIMENTS = placement.join(manifestation, manifestation.c.id == placement.c.owner_id)
_NAME_COLUMNS = (name.c.preferred, name.c.text, name.c.sort_key)
_QUALIFIER = re.compile(r"\([^()]*\)|, \d[\d?.]*-.*")


def add(store: Store, entries: Sequence[SearchEntry]) -> None:
    """Store and index these entries."""
    if not entries:
        return
    first_id = (store.connection.scalar(select(func.max(search_entry.c.id))) or 0) + 1
    rows = []
    for id_, entry in enumerate(entries, first_id):
        terms = full_text.terms_to_store(store.connection, id_, entry.terms)
        rows.append({**entry._asdict(), "id": id_, "terms": terms})
    store.insert(search_entry, rows)
    full_text.index_entries(store.connection, first_id)


def remove(store: Store, kind: Kind, ids: Collection[str]) -> None:
    """Delete the entries that find these resources."""
    query = select(search_entry.c.id, search_entry.c.kind)
    rows = store.matching(query, search_entry.c.entity_id, ids)
    entry_ids = [row.id for row in rows if row.kind == kind]
    full_text.unindex_entries(store.connection, entry_ids)
    store.delete(search_entry.c.id, entry_ids)


def entries_of(store: Store, kind: Kind, ids: Collection[str]) -> list[SearchEntry]:
    """Return the entries of these agents, concepts or works. One that is gone has none."""
    if kind is Kind.WORK:
        return sorted(set(_work_entries(store, ids)))
    return sorted(set(_heading_entries(store, kind, ids)))


def _heading_entries(store: Store, kind: Kind, ids: Collection[str]) -> list[SearchEntry]:
    table = schema.metadata.tables[kind]
    names_query = select(authority.c.entity_id, *_NAME_COLUMNS).join_from(authority, name)
    names = _rows_by(store, names_query.where(authority.c.kind == kind), authority.c.entity_id, ids)
    entity_id = heading.c[f"{kind}_id"]
    parallels_query = select(entity_id, parallel_name.c.text, true().label("preferred"))
    parallels = _rows_by(store, parallels_query.join_from(heading, parallel_name), entity_id, ids)
    numbers = _number_terms(store, kind, ids)
    entries = []
    for row in store.matching(select(table.c.id, table.c.label), table.c.id, ids):
        forms = names[row.id] + parallels[row.id]
        entries += _entries_of_forms(
            kind, row, forms, numbers[row.id], filters=[], creator_words=[]
        )
    return entries


def _work_entries(store: Store, ids: Collection[str]) -> list[SearchEntry]:
    """Return what the entries of the works' manifestations do not say."""
    names_query = select(placement.c.work_id, *_NAME_COLUMNS).join_from(
        placement, name, name.c.authority_id == placement.c.claim_id
    )
    names = _rows_by(store, names_query, placement.c.work_id, ids)
    ids_with_authority = list(names)
    numbers = _number_terms(store, Kind.WORK, ids_with_authority)
    filters = _filter_terms(store, ids_with_authority)
    creators = _creator_words(store, ids_with_authority)
    entries = []
    for row in store.matching(select(work.c.id, work.c.label), work.c.id, ids_with_authority):
        entries += _entries_of_forms(
            Kind.WORK,
            row,
            names[row.id],
            numbers[row.id],
            sorted(filters[row.id]),
            creators[row.id],
        )

    # An edition's own title is filed as a reference to its work, but searched in its own entry.
    for work_id, editions in _retitled_editions(store, ids).items():
        already_filed = {form.sort_key for form in names[work_id] if not form.preferred}
        titles = {edition.sort_key: edition.label for edition in editions}
        for sort_key in titles.keys() - already_filed:
            entries.append(
                SearchEntry(Kind.WORK, work_id, see_from=titles[sort_key], sort_key=sort_key)
            )
    return entries


def _entries_of_forms(
    kind: Kind,
    resource: StoredRow,
    names: Sequence[StoredRow],
    numbers: list[str],
    filters: list[str],
    creator_words: list[str],
) -> list[SearchEntry]:
    """Return an entry for each form of a name or a title, so that a hit knows which it matched."""
    accepted = {resource.label} | {form.text for form in names if form.preferred}
    rejected = {form.text: form.sort_key for form in names if form.text not in accepted}
    entries = []
    for text in accepted:
        terms = _terms_of_form(kind, text, numbers + filters, creator_words)
        entries.append(SearchEntry(kind, resource.id, terms=terms))
    # The forms and the numbers may both be thousands. The accepted form has all the numbers.
    for text, sort_key in rejected.items():
        terms = _terms_of_form(kind, text, numbers[:MOST_SHARED] + filters, creator_words)
        entries.append(
            SearchEntry(kind, resource.id, see_from=text, sort_key=sort_key, terms=terms)
        )
    return entries


def _terms_of_form(kind: Kind, text: str, codes: list[str], creator_words: list[str]) -> str:
    """Return the terms of one form. A heading matches whole with or without its qualifiers."""
    qualifiers = [] if kind is Kind.WORK else split_words(" ".join(_QUALIFIER.findall(text)))
    words = split_words(_QUALIFIER.sub(" ", text) if qualifiers else text)
    wholes = [whole_title_term(words)]
    if qualifiers:
        wholes.append(whole_title_term(words + qualifiers))
    return entry_terms(
        kind,
        codes=wholes + codes,
        title_words=words,
        name_words=creator_words,
        other_words=qualifiers,
    )


def _number_terms(store: Store, kind: Kind, ids: Collection[str]) -> defaultdict[str, list[str]]:
    query = select(alignment.c.entity_id, alignment.c.number).where(alignment.c.kind == kind)
    terms = defaultdict(list)
    for id_, rows in _rows_by(store, query, alignment.c.entity_id, ids).items():
        terms[id_] = [code_term(Letter.NUMBER, row.number) for row in rows]
    return terms


def _filter_terms(store: Store, work_ids: Collection[str]) -> defaultdict[str, set[str]]:
    """Return the forms, languages and years of all the editions of each work."""
    query = (
        select(
            placement.c.work_id, manifestation.c.form, manifestation.c.year, expression.c.language
        )
        .select_from(
            _EMBODIMENTS.outerjoin(expression, expression.c.id == placement.c.expression_id)
        )
        .where(_HAS_RECORD)
    )
    terms: defaultdict[str, set[str]] = defaultdict(set)
    for row in store.matching(query, placement.c.work_id, work_ids):
        languages = [row.language] if row.language else []
        terms[row.work_id].update(filter_terms(row.form, languages, row.year))
    return terms


def _creator_words(store: Store, work_ids: Collection[str]) -> defaultdict[str, list[str]]:
    """Return the words of the agents that each work's authority record names."""
    query = (
        select(placement.c.work_id, heading.c.label)
        .join_from(placement, contribution, contribution.c.claim_id == placement.c.claim_id)
        .join(heading, heading.c.id == contribution.c.heading_id)
        .where(placement.c.role == ClaimRole.AUTHORITY)
    )
    words: defaultdict[str, list[str]] = defaultdict(list)
    for work_id, rows in _rows_by(store, query, placement.c.work_id, work_ids).items():
        words[work_id] = shared_name_words([row.label for row in rows])
    return words


def _retitled_editions(store: Store, work_ids: Collection[str]) -> dict[str, list[StoredRow]]:
    query = (
        select(placement.c.work_id, manifestation.c.label, manifestation.c.sort_key)
        .select_from(_EMBODIMENTS.join(work, work.c.id == placement.c.work_id))
        .where(placement.c.role == ClaimRole.MAIN, _HAS_RECORD)
        .where(manifestation.c.sort_key != work.c.sort_key)
    )
    return _rows_by(store, query, placement.c.work_id, work_ids)


def _rows_by(
    store: Store, query: Query, id_column: Column[str], ids: Collection[str]
) -> defaultdict[str, list[StoredRow]]:
    """Return the rows of a query that have one of these IDs in this column, grouped by it."""
    grouped = defaultdict(list)
    # Sorted, so that both databases give the same entries.
    for row in sorted(store.matching(query, id_column, ids), key=lambda row: str(tuple(row))):
        grouped[row._mapping[id_column]].append(row)
    return grouped
