"""Keeps the search entries, and the full-text index of them, in step with a load."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from sqlalchemy import Select, column, func, insert, literal, select, table

from publisher.catalogue import full_text, schema, search_terms
from publisher.catalogue.loading.bulk import Row
from publisher.catalogue.loading.store import BATCH, Store
from publisher.catalogue.schema import (
    alignment,
    authority,
    change,
    contribution,
    expression,
    heading,
    manifestation,
    name,
    placement,
    search_entry,
    work,
)
from publisher.catalogue.search_terms import NUMBER, coded, entry, whole, words

_index = table("search_index", column("search_index"), column("rowid"), column("terms"))
# Given `NOT stub`, SQLite would read every manifestation by the index on that column.
_DESCRIBED = manifestation.c.stub.is_not(True)
_QUALIFIER = re.compile(r"\([^()]*\)|, \d[\d?.]*-.*")


def add(store: Store, entries: Sequence[Row]) -> None:
    """Each is a row of `search_entry` but for its id."""
    if not entries:
        return
    first = (store.connection.scalar(select(func.max(search_entry.c.id))) or 0) + 1
    rows = [(id_, *each) for id_, each in enumerate(entries, first)]
    if store.sqlite:
        store.insert(search_entry, rows)
        new = select(*search_entry.c["id", "terms"]).where(search_entry.c.id >= first)
        store.connection.execute(insert(_index).from_select(["rowid", "terms"], new))
    else:
        store.insert(search_entry, [(*r[:-1], f"{r[-1]} {full_text.shelf(r[0])}") for r in rows])


def remove(store: Store, kind: str, ids: Collection[str]) -> None:
    found = store.find(search_entry.c.entity_id, ids, search_entry.c.id, search_entry.c.kind)
    old = [row.id for row in found if row.kind == kind]
    if old and store.sqlite:
        listed = select(literal("delete"), *search_entry.c["id", "terms"])
        listed = listed.where(store.among(search_entry.c.id, old)).order_by(search_entry.c.id)
        store.connection.execute(insert(_index).from_select(_index.c.keys(), listed))
    store.delete(search_entry.c.id, old)


def refresh(store: Store) -> None:
    """Index the agents, concepts and works that this load changed."""
    for kind in ("agent", "concept", "work"):
        for ids in _changed(store, kind):
            remove(store, kind, () if store.first else ids)
            entries = _works(store, ids) if kind == "work" else _headings(store, kind, ids)
            add(store, sorted(set(entries)))
    if not (store.sqlite or store.first):
        # Until they are filed, every search reads all the new entries.
        store.connection.exec_driver_sql(
            "SELECT gin_clean_pending_list(oid) FROM pg_class "
            "WHERE oid = 'search_index'::regclass AND pg_has_role(relowner, 'USAGE')"
        )


def _changed(store: Store, kind: str) -> Iterator[set[str]]:
    earlier = select(change.c.id).where(change.c.load_id < store.load_id)
    newest = earlier.order_by(change.c.id.desc()).limit(1)
    last = 0 if store.first else max(store.values(newest), default=0)
    query = select(change.c.id, change.c.entity_id).where(change.c.kind == kind)
    while rows := store.rows(query.where(change.c.id > last).order_by(change.c.id).limit(BATCH)):
        last = rows[-1].id
        yield {row.entity_id for row in rows}


def _headings(store: Store, kind: str, ids: Collection[str]) -> Iterator[Row]:
    things = schema.metadata.tables[kind]
    named = select(authority.c.entity_id, *name.c["preferred", "text", "sort_key"]).join(name)
    names = _grouped(store, named.where(authority.c.kind == kind), ids)
    numbers = _numbers(store, kind, ids)
    for id_, label in store.find(things.c.id, ids, things.c.id, things.c.label):
        yield from _forms(kind, id_, label, names[id_], numbers[id_], [])


def _works(store: Store, ids: Collection[str]) -> Iterator[Row]:
    """A work is found through its manifestations, so it needs only what they do not say."""
    named = select(placement.c.work_id, *name.c["preferred", "text", "sort_key"])
    named = named.join(name, name.c.authority_id == placement.c.claim_id)
    names = _grouped(store, named, ids)
    described = list(names)
    numbers = _numbers(store, "work", described)
    credited = select(placement.c.work_id, heading.c.label).select_from(placement)
    credited = credited.join(contribution, contribution.c.claim_id == placement.c.claim_id)
    credited = credited.join(heading).where(placement.c.role == "authority")
    creators = _grouped(store, credited, described)
    embodied = placement.join(manifestation, manifestation.c.id == placement.c.owner_id)
    dated = select(placement.c.work_id, manifestation.c.form, expression.c.language)
    dated = dated.add_columns(manifestation.c.year).select_from(embodied.outerjoin(expression))
    editions = _grouped(store, dated.where(_DESCRIBED), described)
    for id_, label in store.find(work.c.id, described, work.c.id, work.c.label):
        keys = {
            term
            for form, language, year in editions[id_]
            for term in search_terms.facets(form, (language,) if language else (), year)
        }
        agents = words(" ".join(row[0] for row in creators[id_]))
        yield from _forms("work", id_, label, names[id_], [*numbers[id_], *sorted(keys)], agents)

    # An edition's own title is filed as a reference to its work.
    retitled = select(placement.c.work_id, manifestation.c.label, manifestation.c.sort_key)
    retitled = retitled.select_from(embodied.join(work)).where(
        placement.c.role == "main",
        _DESCRIBED,
        manifestation.c.sort_key != work.c.sort_key,
    )
    for id_, titles in _grouped(store, retitled, ids).items():
        filed = {sort_key for preferred, _, sort_key in names.get(id_, ()) if not preferred}
        for sort_key, title in {sort_key: title for title, sort_key in titles}.items():
            if sort_key not in filed:
                yield "work", id_, "", title, sort_key, ""


def _forms(
    kind: str, id_: str, label: str, names: list[Any], keys: list[str], agents: list[str]
) -> Iterator[Row]:
    """An entry for each form of a name or a title, so that a hit knows which one it matched."""
    accepted = {label, *(text for preferred, text, _ in names if preferred)}
    rejected = {text: sort_key for _, text, sort_key in names if text not in accepted}
    for text in (*accepted, *rejected):
        qualifiers = words(" ".join(_QUALIFIER.findall(text))) if kind != "work" else []
        title = words(_QUALIFIER.sub(" ", text) if qualifiers else text)
        wholes = [whole(title), whole(title + qualifiers)] if qualifiers else [whole(title)]
        terms = entry(kind, wholes + keys, title, agents, qualifiers)
        yield kind, id_, "", *((text, rejected[text]) if text in rejected else ("", "")), terms


def _numbers(store: Store, kind: str, ids: Collection[str]) -> defaultdict[str, list[str]]:
    query = select(alignment.c.entity_id, alignment.c.number).where(alignment.c.kind == kind)
    found = _grouped(store, query, ids)
    return defaultdict(list, {i: [coded(NUMBER, row[0]) for row in found[i]] for i in found})


def _grouped(store: Store, query: Select[Any], ids: Collection[str]) -> defaultdict[str, list[Any]]:
    """The other columns of the rows whose first column is one of these ids."""
    found = defaultdict(list)
    rows = store.matching(query, query.selected_columns[0], ids)
    for id_, *rest in sorted(map(tuple, rows), key=str):
        found[id_].append(rest)
    return found
