"""Says what a purge leaves behind, so that nobody takes more to be erased than is."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import product
from typing import NamedTuple

from sqlalchemy import exists, select

from publisher.catalogue.erasure import headings
from publisher.catalogue.erasure.extent import (
    Extent,
    former_owners,
    formerly_mentioned,
    is_gone,
)
from publisher.catalogue.erasure.headings import Words
from publisher.catalogue.erasure.names import Named, published_ids
from publisher.catalogue.erasure.wording import list_names, list_records
from publisher.catalogue.loading.uris.owners import published_owners
from publisher.catalogue.lookup import Resource
from publisher.catalogue.schema import (
    NAMED_KINDS,
    Activity,
    Kind,
    change,
    former_mention,
    merger,
    record,
    retired,
    rival,
    trait,
    withheld,
)
from publisher.catalogue.storage.store import BATCH, Store
from publisher.marc import stored
from publisher.matching.portraits import Trait

_HEADING_TAGS_OF_SUBJECTS = ("2", "6")


class _Sought(NamedTuple):
    """An agent or a subject whose name is looked for in the stored records."""

    resource: Resource
    names: set[Words]
    former_owner_ids: set[str]

    def is_named_in(self, record_id: str, fields: Collection[Words]) -> bool:
        """Tell whether one of a record's fields has a whole name.

        In a record that did mention it, one word is enough: a number may have joined a variant.
        """
        pairs = product(self.names, fields)
        if record_id in self.former_owner_ids:
            return any(name & words for name, words in pairs)
        return any(name <= words for name, words in pairs)


def still_stored(store: Store, named: Named, extent: Extent) -> Iterator[str]:
    """Yield a sentence for each purged resource that a withheld or absorbed record still holds."""
    hidden_ids = _hidden_record_ids(store) - extent.stored_ids
    if not hidden_ids:
        return
    holders = {}
    sought = []
    for resource in extent.resources:
        # A subject that only went with its record is no secret, and many records may have it.
        if resource.kind is not Kind.AGENT and resource not in named.resources:
            continue
        former_ids = _former_holders(store, resource) & hidden_ids
        is_named_kind = resource.kind in NAMED_KINDS
        names = headings.names_of(store, resource) if is_named_kind else set()
        if names:
            sought.append(_Sought(resource, names, former_ids))
        else:
            holders[resource] = former_ids
    # A record may have been hidden from the start, or mended since, so its text is read.
    holders |= _records_naming(store, hidden_ids, sought)
    for resource, record_ids in sorted(holders.items()):
        if record_ids:
            yield (
                f"{resource.path} is not wholly erased: it is still stored, unpublished, in "
                f"{list_records(store, record_ids)}. Purge each of them that is withheld or "
                "absorbed, or mend it in the library's system and load it."
            )


def kept(store: Store, extent: Extent) -> Iterator[str]:
    """Yield sentences on what is related to the purged things, and stays."""
    groups = {
        "still published for other records": _live_parts(store, extent),
        "as redirects or in the history of other records": (
            formerly_mentioned(store, extent.owner_ids) | _agents_beside_copies(store, extent)
        ),
        "as earlier names of what is still published": _earlier_names(store, extent),
        "though the same load deleted them": _deleted_together(store, extent),
        "though they have the same name": _retired_namesakes(store, extent),
    }
    told = set(extent.resources)
    for reason, resources in groups.items():
        paths = [resource.path for resource in resources - told]
        told |= resources
        if paths:
            yield f"Kept, {reason}: {list_names(paths)}."
    absorber_ids = store.find_values(merger.c.record_id, merger.c.merged_id, extent.owner_ids)
    absorber_ids -= extent.stored_ids
    if absorber_ids:
        yield f"Kept: the number of a purged record, in 035 of {list_records(store, absorber_ids)}."


def _hidden_record_ids(store: Store) -> set[str]:
    """Return the stored records that are absorbed or withheld, or have a hidden copy or rival."""
    is_stored = exists().where(record.c.id == merger.c.merged_id)
    merged_ids = set(store.values(select(merger.c.merged_id).where(is_stored)))
    absorbed_ids = merged_ids - published_owners(store, merged_ids)
    rivalled_ids = store.values(select(rival.c.record_id))
    return {*absorbed_ids, *rivalled_ids, *store.values(select(withheld.c.record_id))}


def _former_holders(store: Store, resource: Resource) -> set[str]:
    """Return the records that last mentioned a resource, or else the one whose ID it may have."""
    if resource.kind in NAMED_KINDS:
        return former_owners(store, resource)
    owner_id, _, _suffix = resource.id.rpartition("--")
    return former_owners(store, resource) or {resource.id, owner_id}


def _records_naming(
    store: Store, record_ids: Collection[str], sought: Collection[_Sought]
) -> dict[Resource, set[str]]:
    """Return, for each agent or subject, those of these records that name it."""
    holders: dict[Resource, set[str]] = defaultdict(set)
    if not sought:
        return holders
    ids = sorted(record_ids)
    for start in range(0, len(ids), BATCH):
        batch = ids[start : start + BATCH]
        rivals = select(rival.c.record_id.label("id"), rival.c.marc)
        rows = [*store.find(record.c.id, batch), *store.matching(rivals, rival.c.record_id, batch)]
        for row in rows:
            fields = _words_of_fields(row.marc)
            for heading in sought:
                if heading.is_named_in(row.id, fields[heading.resource.kind]):
                    holders[heading.resource].add(row.id)
    return holders


def _words_of_fields(marc: str) -> dict[Kind, list[Words]]:
    """Return the words of each field in which an agent, or a subject, could be named."""
    fields = defaultdict(list)
    for field in marc.split(stored.FIELD):
        _tag_and_indicators, *subfields = field.split(stored.SUBFIELD)
        words = headings.words_of(" ".join(subfield[1:] for subfield in subfields))
        fields[Kind.AGENT].append(words)
        if field.startswith(_HEADING_TAGS_OF_SUBJECTS):
            fields[Kind.CONCEPT].append(words)
    return fields


def _live_parts(store: Store, extent: Extent) -> set[Resource]:
    """Return the published works and expressions that have the ID of a purged record."""
    resources = set()
    for kind in (Kind.WORK, Kind.EXPRESSION):
        resources |= {Resource(kind, id_) for id_ in published_ids(store, kind, extent.owner_ids)}
    return resources


def _agents_beside_copies(store: Store, extent: Extent) -> set[Resource]:
    """Return the retired agents of the records of purged copies. One may have been a donor."""
    record_ids = set()
    for resource in extent.resources:
        if resource.kind is Kind.ITEM:
            record_ids |= former_owners(store, resource)
    return {one for one in formerly_mentioned(store, record_ids) if one.kind is Kind.AGENT}


def _earlier_names(store: Store, extent: Extent) -> set[Resource]:
    """Return the URIs that redirect to a purged record's agents and subjects under another name."""
    resources = set()
    for kind in NAMED_KINDS:
        mentioned = select(former_mention.c.entity_id).where(former_mention.c.kind == kind)
        mentions = store.matching(mentioned, former_mention.c.owner_id, extent.owner_ids)
        redirects = select(retired.c.id).where(retired.c.kind == kind)
        successor_ids = {mention.entity_id for mention in mentions}
        for row in store.matching(redirects, retired.c.successor, successor_ids):
            resources.add(Resource(kind, row.id))
    return {resource for resource in resources if headings.names_of(store, resource)}


def _deleted_together(store: Store, extent: Extent) -> set[Resource]:
    """Return the agents, subjects and stubs that may have been a purged record's.

    Format 0001 did not note who had mentioned them, but the feed says which load deleted them.
    """
    is_deletion = change.c.activity == Activity.DELETE
    of_records = select(change.c.load_id).where(is_deletion, change.c.kind == Kind.MANIFESTATION)
    deletions = store.matching(of_records, change.c.entity_id, extent.owner_ids)
    # The ID of a stub that is made from its title has a hash. Few records' IDs have.
    is_stub = (change.c.kind == Kind.MANIFESTATION) & change.c.entity_id.contains("--")
    of_mentioned = select(change.c.kind, change.c.entity_id).where(
        is_deletion, change.c.kind.in_(NAMED_KINDS) | is_stub
    )
    resources = set()
    for row in store.matching(of_mentioned, change.c.load_id, {row.load_id for row in deletions}):
        resource = Resource(Kind(row.kind), row.entity_id)
        if resource in extent.resources or former_owners(store, resource):
            continue
        if is_gone(store, resource):
            resources.add(resource)
    return resources


def _retired_namesakes(store: Store, extent: Extent) -> set[Resource]:
    """Return the retired agents and subjects that had the name of a purged agent."""
    names = headings.names_of_agents(store, extent.resources)
    if not names:
        return set()
    in_ids = select(retired.c.kind, retired.c.id, retired.c.id.label("text"))
    in_traits = select(trait.c.kind, trait.c.entity_id, trait.c.value)
    query = in_ids.where(retired.c.kind.in_(NAMED_KINDS)).union_all(
        in_traits.where(trait.c.kind.in_(NAMED_KINDS), trait.c.type == Trait.NAME)
    )
    rows = store.connection.execute(query)
    return {Resource(Kind(row.kind), row.id) for row in rows if headings.has_name(row.text, names)}
