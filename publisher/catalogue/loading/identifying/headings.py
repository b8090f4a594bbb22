"""The stage that finds the agent or the concept of each stale heading."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import partial

from sqlalchemy import ColumnElement, and_, select

from publisher.catalogue import heading_uses
from publisher.catalogue.loading import match_keys
from publisher.catalogue.loading.describing import mentions
from publisher.catalogue.loading.describing.statements import HEADING_QUEUES, delete_mentions
from publisher.catalogue.loading.identifying.entities import Entity, save_entities
from publisher.catalogue.loading.identifying.loop import Clustering, GivenIds, identify
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.stale import Queue
from publisher.catalogue.loading.uris.portraits import Portraits, heading_portraits
from publisher.catalogue.schema import Kind, authority, claim, contribution, heading, name
from publisher.catalogue.storage.row_types import Row, StoredRow
from publisher.matching.corrected_names import uncorrected
from publisher.matching.disputes import Witnesses
from publisher.matching.heading_keys import whole_headings
from publisher.matching.headings import HeadingCluster, group_headings
from publisher.matching.ids import Candidate, count_former_ids
from publisher.matching.portraits import Trait
from publisher.records.dates import LifeYears, life_years, read_name_dates
from publisher.records.ids import from_number, hashed
from publisher.records.kinds import AgentType, HeadingKind
from publisher.records.model import Heading
from publisher.records.numbers import write_numbers

_STAGES = {HeadingKind.AGENT: "Identifying agents", HeadingKind.CONCEPT: "Identifying subjects"}
_ENTITY_COLUMNS = {HeadingKind.AGENT: heading.c.agent_id, HeadingKind.CONCEPT: heading.c.concept_id}


def identify_headings(load: Load, kind: HeadingKind) -> None:
    """Point each stale heading of this kind at its agent or concept, and write those."""
    if not (load.is_first or load.is_rebuild):
        _unmark_unchanged(load, kind)
    identify(load, HEADING_QUEUES[kind], lambda: _HeadingBatch(load, kind), _STAGES[kind])


def _unmark_unchanged(load: Load, kind: HeadingKind) -> None:
    """Take out of the queue the headings that only lost some of their records.

    They mean what they meant. Otherwise each edit of a record would regroup its famous author.
    """
    queue = HEADING_QUEUES[kind]
    is_unchanged = and_(
        _ENTITY_COLUMNS[kind].is_not(None),
        heading.c.authority_id.is_(None),
        heading.c.disputed.is_not(True),
        heading_uses.is_in_use(kind),
    )
    for ids in load.stale.batches(queue):
        unchanged_ids = _ids_where(load, [int(id_) for id_ in ids], is_unchanged)
        load.stale.take_stale(queue, [str(id_) for id_ in unchanged_ids])


def _ids_where(load: Load, ids: Collection[int], condition: ColumnElement[bool]) -> set[int]:
    query = select(heading.c.id).where(condition)
    return {row.id for row in load.store.matching(query, heading.c.id, ids)}


def _ids_from_words(named: Heading) -> list[str]:
    return [hashed(whole, f"{whole} {named.type}") for whole in whole_headings(named)]


class _HeadingBatch:
    """A `loop.MentionBatch` of headings. An entity here is an agent or a concept."""

    def __init__(self, load: Load, kind: HeadingKind) -> None:
        self._load = load
        self._heading_kind = kind
        self._kind = Kind(kind)
        self._entity_column = _ENTITY_COLUMNS[kind]
        # Set by `read`, each by the ID of the heading:
        self._rows: dict[int, StoredRow] = {}
        self._former_entity_ids: dict[int, str] = {}
        # Set by `cluster`:
        self._stale_ids: set[int] = set()
        self._unused_ids: set[int] = set()
        self._used: dict[int, Heading] = {}
        self._clusters: dict[str, HeadingCluster] = {}

    def read(self, ids: set[str]) -> set[str]:
        """Read headings. Return those that share a key with them, or that named the same entity."""
        store = self._load.store
        keys: set[int] = set()
        entity_ids = set()
        for row in store.find(heading.c.id, [int(id_) for id_ in ids]):
            self._rows[row.id] = row
            keys |= mentions.heading_row_keys(row)
            entity_id = getattr(row, self._entity_column.name)
            if entity_id:
                self._former_entity_ids[row.id] = entity_id
                entity_ids.add(entity_id)
        fellow_ids = store.find_values(heading.c.id, self._entity_column, entity_ids)
        return match_keys.mentions_under(store, keys) | {str(id_) for id_ in fellow_ids}

    def cluster(self, stale_ids: set[str]) -> dict[Kind, Clustering]:
        """Group the headings that are in use."""
        self._stale_ids = {int(id_) for id_ in stale_ids}
        is_unused = ~heading_uses.is_in_use(self._heading_kind)
        if not self._load.is_first:
            self._unused_ids = _ids_where(self._load, self._stale_ids, is_unused)
        used_ids = self._rows.keys() - self._unused_ids
        self._used = {id_: mentions.read_heading(self._rows[id_]) for id_ in used_ids}
        for cluster in group_headings(self._used, self._witnesses()):
            self._clusters[str(min(cluster.heading_ids))] = cluster

        inherited = self._inherited_entity_ids()
        candidates = []
        for key, cluster in self._clusters.items():
            led_to = [self._former_entity_ids.get(id_) for id_ in cluster.heading_ids]
            for id_ in cluster.heading_ids:
                led_to += inherited.get(id_, ())
            candidates.append(Candidate(key, self._own_ids(cluster), count_former_ids(led_to)))
        former_ids = set(self._former_entity_ids.values())
        return {self._kind: Clustering(candidates, former_ids, self._draw)}

    def save(self, given: Mapping[Kind, GivenIds]) -> None:
        """Write the entities, point the headings at them, and delete the unused headings."""
        new_ids = given[self._kind].ids
        entity_ids: dict[int, str] = {}
        for key, cluster in self._clusters.items():
            entity_ids |= dict.fromkeys(cluster.heading_ids, new_ids[key])

        renamed_ids = self._entities_with_other_names(entity_ids)
        entities = []
        for key, cluster in self._clusters.items():
            id_ = new_ids[key]
            entities.append(Entity(id_, self._values(cluster), cluster.numbers, id_ in renamed_ids))
        save_entities(self._load, self._kind, entities, given[self._kind])
        self._point_at(entity_ids)
        self._note_disputes()

        delete_mentions(self._load.store, heading, [self._rows[id_] for id_ in self._unused_ids])

    def _inherited_entity_ids(self) -> dict[int, list[str]]:
        """Return, for each heading that replaces unused ones, the entities that those named.

        A heading is replaced when a correction comes to cover it, or is undone, and when its
        parts change.
        """
        if not self._unused_ids:
            return {}
        used = self._used
        replacements: dict[Heading, int] = {}

        def preference(id_: int) -> tuple[bool, int, int]:
            return id_ in self._former_entity_ids, len(used[id_].corrections), id_

        for id_ in sorted(used, key=preference):
            replacements.setdefault(uncorrected(used[id_]), id_)
        inherited = defaultdict(list)
        for id_ in self._unused_ids & self._former_entity_ids.keys():
            replacement_id = replacements.get(
                uncorrected(mentions.read_former_heading(self._rows[id_]))
            )
            if replacement_id is not None:
                inherited[replacement_id].append(self._former_entity_ids[id_])
        return inherited

    def _witnesses(self) -> Witnesses:
        store = self._load.store
        ids = {one.authority_id: id_ for id_, one in self._used.items() if one.authority_id}
        other_names = defaultdict(list)
        for row in sorted(store.find(name.c.authority_id, ids), key=lambda row: row.fragment):
            other_names[ids[row.authority_id]].append(row.text)
        count_records = partial(heading_uses.count_records, store, self._heading_kind)
        return Witnesses(other_names, count_records)

    def _draw(self, keys: Collection[str]) -> Portraits:
        values, headings = {}, {}
        for key in keys:
            values[key] = self._values(self._clusters[key])
            headings[key] = [self._rows[id_] for id_ in self._clusters[key].heading_ids]
        drawn = heading_portraits(self._load.store, values, headings)
        for key in keys:
            drawn[key].add(Trait.NUMBER, *self._clusters[key].numbers)
        return drawn

    def _own_ids(self, cluster: HeadingCluster) -> list[str]:
        """Return an ID for each authority number, and then one for each unnumbered heading."""
        own_ids = [from_number(number) for number in cluster.numbers]
        for id_ in cluster.unnumbered_ids:
            own_ids += _ids_from_words(self._used[id_])
        # An older rule may have published a subdivided heading apart from its number.
        best = self._used[cluster.heading_ids[0]]
        if self._load.is_rebuild and best.depth > 1:
            own_ids += _ids_from_words(best)
        return own_ids

    def _values(self, cluster: HeadingCluster) -> Row:
        """Return the columns of an entity, which come from its best heading."""
        best = self._rows[cluster.heading_ids[0]]
        values = {"type": cluster.type, "label": best.label, "sort_key": best.sort_key}
        if self._kind is Kind.CONCEPT:
            return values
        is_person = cluster.type is AgentType.PERSON
        years = life_years(best.dates) if is_person else LifeYears()
        is_activity = not is_person or read_name_dates(best.dates).is_activity
        activity = best.dates if is_activity else ""
        return {**values, **years._asdict(), "dates": best.dates, "activity": activity}

    def _entities_with_other_names(self, entity_ids: Mapping[int, str]) -> set[str | None]:
        """Return the entities whose other names may have changed with a heading."""
        changed: set[str | None] = set()
        for id_, row in self._rows.items():
            before, after = self._former_entity_ids.get(id_), entity_ids.get(id_)
            has_more_to_show = row.authority_id or row.parallel_labels
            if has_more_to_show and (id_ in self._stale_ids or before != after):
                changed.update([before, after])
        return changed

    def _note_disputes(self) -> None:
        """Store which headings are in a dispute over a number, and which numbers they lost."""
        changed_rows = []
        for cluster in self._clusters.values():
            for id_ in cluster.heading_ids:
                disputed = id_ in cluster.lost_numbers
                lost = write_numbers(cluster.lost_numbers.get(id_, ())) or None
                if (disputed, lost) != (self._rows[id_].disputed, self._rows[id_].lost_numbers):
                    changed_rows.append({"id": id_, "disputed": disputed, "lost_numbers": lost})
        self._load.store.update(heading, changed_rows)

    def _point_at(self, entity_ids: Mapping[int, str]) -> None:
        """Point headings, and the authority records that give them, at their entities."""
        store = self._load.store
        moved_headings, authorities = [], []
        for id_, entity_id in sorted(entity_ids.items()):
            if self._former_entity_ids.get(id_) != entity_id:
                moved_headings.append({"id": id_, self._entity_column.name: entity_id})
            if self._rows[id_].authority_id:
                authorities.append({"id": self._rows[id_].authority_id, "entity_id": entity_id})
        store.update(heading, moved_headings)
        store.update(authority, authorities)
        if self._kind is Kind.AGENT:
            moved_ids = self._former_entity_ids.keys() & [row["id"] for row in moved_headings]
            _mark_credited_claims_stale(self._load, moved_ids)


def _mark_credited_claims_stale(load: Load, heading_ids: Collection[int]) -> None:
    """Mark stale the claims of the records that give these headings.

    Creators who became one agent, or two, may join or part their works.
    """
    # In two steps, since a record may give thousands of the headings and make thousands of claims.
    query = select(claim.c.owner_id).join(contribution, contribution.c.claim_id == claim.c.id)
    rows = load.store.matching(query, contribution.c.heading_id, heading_ids)
    claim_ids = load.store.find_values(claim.c.id, claim.c.owner_id, {row.owner_id for row in rows})
    load.stale.mark_stale(Queue.CLAIMS, claim_ids)
