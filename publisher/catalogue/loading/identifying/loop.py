"""The loop by which headings, citations and claims are all identified: reach, cluster, mint."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from publisher.catalogue import schema
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.loading.uris import memory, retirement
from publisher.catalogue.loading.uris.portraits import COMPARISONS, Portraits, is_outworn
from publisher.catalogue.schema import Kind
from publisher.catalogue.storage.row_types import StoredRow
from publisher.matching.ids import Candidate, Likenesses, Published, assign_ids
from publisher.matching.likeness import Likeness


class Clustering(NamedTuple):
    """What the mentions of a batch come to, for one kind of resource."""

    candidates: Sequence[Candidate]
    former_ids: Collection[str]
    """All the resources that they led to before. Any that no candidate keeps is retired."""
    draw: Callable[[Collection[str]], Portraits]
    """Returns the portraits of the candidates with these keys."""


class GivenIds(NamedTuple):
    """The IDs that were given to the candidates of one kind."""

    ids: Mapping[str, str]
    """By the key of the candidate."""
    since: Mapping[str, int]
    """The load that first published each of those IDs, unless it is that of a record."""
    former_rows: Mapping[str, StoredRow]
    """The stored row of each of the clustering's `former_ids`."""


class _Comparisons(NamedTuple):
    """Each by the key of a candidate and a published ID."""

    likenesses: Likenesses
    outworn: set[tuple[str, str]]


class MentionBatch(Protocol):
    """Some stale mentions of one sort, and all the others that they could join or leave."""

    def read(self, ids: set[str]) -> set[str]:
        """Take these mentions into the batch, and return the IDs of their neighbours.

        A neighbour is a mention that may now mean the same thing, or that did before.
        """

    def cluster(self, stale_ids: set[str]) -> dict[Kind, Clustering]:
        """Decide which mentions mean the same thing. Only `stale_ids` may have changed or gone."""

    def save(self, given: Mapping[Kind, GivenIds]) -> None:
        """Write the things under their IDs, and point each mention at its thing."""


def identify(load: Load, queue: Queue, new_batch: Callable[[], MentionBatch], stage: str) -> None:
    """Empty a queue of stale mentions, a batch at a time. `stage` names it in the progress bar."""
    done, total = 0, load.stale.count(queue)
    for first_ids in load.stale.batches(queue):
        batch = new_batch()
        reached_ids = _reach(batch, first_ids)
        # Any other stale mention that was reached is dealt with now, and starts no later batch.
        stale_ids = load.stale.take_stale(queue, reached_ids)
        clusterings = batch.cluster(stale_ids)
        batch.save({kind: _mint_and_retire(load, kind, clusterings[kind]) for kind in clusterings})
        done += len(stale_ids)
        load.show_progress(stage, done, total)


def _reach(batch: MentionBatch, first_ids: Iterable[str]) -> set[str]:
    """Read these mentions, their neighbours, the neighbours of those, and so on. Return all."""
    reached: set[str] = set()
    unread = set(first_ids)
    while unread:
        reached |= unread
        unread = batch.read(unread) - reached
    return reached


def _mint_and_retire(load: Load, kind: Kind, clustering: Clustering) -> GivenIds:
    """Give each candidate its ID. Write a redirect or a 410 for each former ID that none keeps."""
    id_column = schema.metadata.tables[kind].c.id
    own_ids: set[str] = set()
    for candidate in clustering.candidates:
        own_ids.update(candidate.own_ids)
    former_rows = {row.id: row for row in load.store.find(id_column, clustering.former_ids)}
    taken = load.store.find_values(id_column, id_column, own_ids - former_rows.keys())

    published = {}
    for id_, row in retirement.retired_rows(load, kind, own_ids).items():
        published[id_] = Published(row.since, is_retired=True)
    for id_, row in former_rows.items():
        published[id_] = Published(row.since, is_retired=False)
    likenesses, outworn = _compare(load, kind, clustering, published)
    salt = "" if load.is_first else f" {load.id}"
    assigned = assign_ids(clustering.candidates, published, likenesses, taken, salt, outworn)

    kept_ids = set(assigned.ids.values())
    lost_since = {id_: row.since for id_, row in former_rows.items() if id_ not in kept_ids}
    memory.remember_resources(load, kind, lost_since)
    retirement.retire(load, kind, lost_since)
    retirement.redirect(load, kind, assigned.redirects)
    since = {id_: published[id_].since if id_ in published else load.id for id_ in kept_ids}
    return GivenIds(assigned.ids, since, former_rows)


def _compare(
    load: Load, kind: Kind, clustering: Clustering, published: Mapping[str, Published]
) -> _Comparisons:
    """Compare each candidate with what was named by each published ID that it could have."""
    wanted_ids = {}
    for candidate in clustering.candidates:
        ids = {*candidate.own_ids, *candidate.former_id_counts}
        wanted_ids[candidate.key] = [id_ for id_ in ids if id_ in published]
    before = memory.former_portraits(load, kind, published)
    after = clustering.draw([key for key, ids in wanted_ids.items() if ids])

    likenesses, outworn = {}, set()
    for candidate in clustering.candidates:
        for id_ in wanted_ids[candidate.key]:
            likeness = COMPARISONS[kind](before[id_], after[candidate.key])
            # A new rule may change a label, but not what an unchanged record means.
            if id_ in candidate.former_id_counts and not load.has_changed_records:
                likeness = max(likeness, Likeness.UNKNOWN)
            likenesses[candidate.key, id_] = likeness
            is_own = id_ in candidate.own_ids
            if is_own and not load.has_changed_records and not published[id_].is_retired:
                continue  # A rebuild moves no URI that the records still give.
            if is_outworn(kind, id_, before[id_], after[candidate.key], is_own=is_own):
                outworn.add((candidate.key, id_))
    return _Comparisons(likenesses, outworn)
