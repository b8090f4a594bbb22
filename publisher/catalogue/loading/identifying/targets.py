"""The stage that finds where each stale citation leads: to a record, or else to a stub."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from sqlalchemy import exists, select, update

from publisher.catalogue.loading import match_keys
from publisher.catalogue.loading.describing import mentions
from publisher.catalogue.loading.describing.manifestations import remove_stubs
from publisher.catalogue.loading.describing.short_records import short_records
from publisher.catalogue.loading.describing.statements import delete_mentions
from publisher.catalogue.loading.identifying.loop import Clustering, GivenIds, identify
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.loading.uris.portraits import Portraits, add_cited_numbers
from publisher.catalogue.schema import (
    Kind,
    Outcome,
    citation,
    identifier,
    link,
    record,
)
from publisher.catalogue.storage.row_types import StoredRow
from publisher.catalogue.storage.store import Store
from publisher.matching.ids import Candidate, count_former_ids
from publisher.matching.portraits import Portrait, Trait
from publisher.matching.targets import (
    CitedTarget,
    Holder,
    group_citations,
    look_up,
    other_title_keys,
    stub_ids,
    target_keys,
    with_answers,
)
from publisher.records.links import stubs
from publisher.records.numbers import Scheme, read_numbers

_IS_IN_USE = exists().where(link.c.citation_id == citation.c.id)


def resolve_links(load: Load) -> None:
    """Point each stale citation, and its links, at a record or a stub. Mark changed stubs stale."""
    identify(load, Queue.CITATIONS, lambda: _CitationBatch(load), "Resolving links")


class _CitationBatch:
    """A `loop.MentionBatch` of citations. A group of them is known by the least of their IDs."""

    def __init__(self, load: Load) -> None:
        self._load = load
        # Set by `read`, each by the ID of the citation:
        self._rows: dict[int, StoredRow] = {}
        self._former_stub_ids: dict[int, str] = {}
        # Set by `cluster`:
        self._used: dict[int, CitedTarget] = {}
        self._groups: dict[str, list[int]] = {}

    def read(self, ids: set[str]) -> set[str]:
        """Read citations. Return those that share a key with them, or that had the same target."""
        store = self._load.store
        keys: set[int] = set()
        target_ids = set()
        for row in store.find(citation.c.id, [int(id_) for id_ in ids]):
            self._rows[row.id] = row
            keys |= mentions.citation_row_keys(row)
            if row.target_id:
                target_ids.add(row.target_id)
                if row.outcome != Outcome.FOUND:
                    self._former_stub_ids[row.id] = row.target_id
        fellow_ids = store.find_values(citation.c.id, citation.c.target_id, target_ids)
        return match_keys.mentions_under(store, keys) | {str(id_) for id_ in fellow_ids}

    def cluster(self, stale_ids: set[str]) -> dict[Kind, Clustering]:
        """Group the citations that are in use.

        All are looked up again, stale or not, since that is one query.
        """
        store = self._load.store
        used_rows = store.matching(
            select(citation.c.id).where(_IS_IN_USE), citation.c.id, self._rows
        )
        self._used = _cited_targets(store, [self._rows[row.id] for row in used_rows])
        self._groups = {str(min(ids)): ids for ids in group_citations(self._used)}

        candidates = []
        for key, ids in self._groups.items():
            led_to = [self._former_stub_ids.get(id_) for id_ in ids]
            candidate = Candidate(
                key,
                own_ids=stub_ids(self._used[id_] for id_ in ids),
                former_id_counts=count_former_ids(led_to),
                record_id=self._record_found(ids),
            )
            candidates.append(candidate)
        former_ids = set(self._former_stub_ids.values())
        return {Kind.MANIFESTATION: Clustering(candidates, former_ids, self._draw)}

    def save(self, given: Mapping[Kind, GivenIds]) -> None:
        """Point citations and links at their targets, and delete what is no longer used."""
        target_ids = given[Kind.MANIFESTATION].ids
        pointers = []
        citations_by_stub = {}
        for key, ids in self._groups.items():
            has_record = bool(self._record_found(ids))
            if not has_record:
                citations_by_stub[target_ids[key]] = set(ids)
            for id_ in ids:
                outcome = Outcome.FOUND if has_record else self._why_not_found(id_)
                row = self._rows[id_]
                if row.target_id != target_ids[key] or row.outcome != outcome:
                    pointers.append({"id": id_, "target_id": target_ids[key], "outcome": outcome})
        self._load.store.update(citation, pointers)
        self._point_links()
        self._load.stale.mark_stale(Queue.STUBS, self._changed_stubs(citations_by_stub))
        unused_rows = [row for id_, row in self._rows.items() if id_ not in self._used]
        delete_mentions(self._load.store, citation, unused_rows)
        remove_stubs(self._load, set(self._former_stub_ids.values()) - set(target_ids.values()))

    def _draw(self, keys: Collection[str]) -> Portraits:
        drawn: Portraits = defaultdict(Portrait)
        for key in keys:
            for id_ in self._groups[key]:
                drawn[key].add(Trait.NAME, self._rows[id_].title_key)
                drawn[key].add(Trait.OTHER_NAME, *other_title_keys(self._used[id_]))
                add_cited_numbers(drawn[key], self._rows[id_])
        return drawn

    def _record_found(self, ids: list[int]) -> str:
        """Return the record that any citation of a group found, or nothing. No two differ on it."""
        record_ids = [self._used[id_].lookup.record_id for id_ in ids]
        return next((record_id for record_id in record_ids if record_id), "")

    def _why_not_found(self, id_: int) -> Outcome:
        if self._used[id_].lookup.ambiguous:
            return Outcome.AMBIGUOUS
        return Outcome.ABSENT if self._rows[id_].numbers else Outcome.UNNUMBERED

    def _point_links(self) -> None:
        """Give each link the target of its citation."""
        target_id = (
            select(citation.c.target_id)
            .where(citation.c.id == link.c.citation_id)
            .scalar_subquery()
        )
        pointing = (
            update(link)
            .where(link.c.target_id.is_distinct_from(target_id))
            .values(target_id=target_id)
            .returning(link.c.claim_id, link.c.citation_id)
        )
        # A link that is evidence for a work may now join its claim to another, or part the two.
        claim_ids = []
        for moved in self._load.store.matching(pointing, link.c.citation_id, self._used):
            if moved.claim_id:
                # The main claim of a manifestation has that manifestation's ID.
                former_target_claim_id = self._rows[moved.citation_id].target_id
                claim_ids += [moved.claim_id, former_target_claim_id]
        self._load.stale.mark_stale(Queue.CLAIMS, [id_ for id_ in claim_ids if id_])

    def _changed_stubs(self, citations_by_stub: Mapping[str, set[int]]) -> list[str]:
        """Return the stubs that are new, or of which the citations now say something else."""
        if self._load.is_rebuild:
            return list(citations_by_stub)
        former_citations = defaultdict(set)
        for citation_id, stub_id in self._former_stub_ids.items():
            former_citations[stub_id].add(citation_id)
        new_ids = [id_ for id_ in citations_by_stub if id_ not in former_citations]
        regrouped_ids = []
        compared_ids: set[int] = set()
        for stub_id in citations_by_stub.keys() & former_citations.keys():
            if citations_by_stub[stub_id] != former_citations[stub_id]:
                regrouped_ids.append(stub_id)
                compared_ids |= citations_by_stub[stub_id] | former_citations[stub_id]

        records = short_records(self._load.store, [self._rows[id_] for id_ in compared_ids])
        altered_ids = []
        for stub_id in regrouped_ids:
            before = stubs.combined([records[id_] for id_ in former_citations[stub_id]])
            after = stubs.combined([records[id_] for id_ in citations_by_stub[stub_id]])
            if before != after:
                altered_ids.append(stub_id)
        return new_ids + altered_ids


def _cited_targets(store: Store, rows: Collection[StoredRow]) -> dict[int, CitedTarget]:
    """Look up the numbers of these citations among the records, and return what matching needs."""
    numbers_by_citation = {row.id: read_numbers(row.numbers) for row in rows}
    sought: set[str] = set()
    for numbers in numbers_by_citation.values():
        sought.update(number.value for number in numbers)
    # A stub has identifiers too, but no record.
    query = select(identifier.c.normalised, identifier.c.scheme, record.c.source, record.c.id)
    query = query.join(record, record.c.id == identifier.c.manifestation_id)
    holders = defaultdict(list)
    for row in store.matching(query, identifier.c.normalised, sought):
        holders[row.normalised].append(Holder(row.id, row.source, row.scheme))

    targets = {}
    for row in rows:
        numbers = numbers_by_citation[row.id]
        targets[row.id] = CitedTarget(
            keys=target_keys(row.source, numbers, row.likeness),
            title_key=row.title_key or "",
            lookup=look_up(row.source, numbers, holders),
            exchange=mentions.read_exchange(row),
        )
    with_issn = select(identifier.c.manifestation_id).where(identifier.c.scheme == Scheme.ISSN)
    citing_ids = {row.citing_id for row in rows if row.citing_id}
    found = store.matching(with_issn, identifier.c.manifestation_id, citing_ids)
    return with_answers(targets, {row.manifestation_id for row in found})
