"""The records, the curators' decisions and the past of each URI.

None of it can be derived again, but for `merger`, `withheld` and `tally`.
"""

from sqlalchemy import Boolean, Column, ForeignKey, Index, Integer

from publisher.catalogue.schema.columns import (
    Integer64,
    clustered,
    deferred,
    heap,
    key,
    optional,
    required,
    sparse_index,
)

_KINDS = "work, expression, manifestation, item, agent or concept"

load = heap(
    "load",
    key("id", "Counts from 1", Integer),
    required("finished", "UTC, as 2024-05-19T08:30:00Z"),
    required("token", "Random: names this state of this catalogue to caches"),
    required("tables", "A digest of the look-up tables that were used"),
    doc="Each load, rebuild, correction or purge that changed something",
)

record = heap(
    "record",
    key("id", "From its source and 001. That of an authority record starts with authority/"),
    required("source", "Empty for the default source"),
    optional("number", "The 001"),
    required("flavour", "bibliographic, authority or musical title"),
    optional("alias", "The OAI-PMH identifier"),
    required("digest", "Of `marc`: tells whether a record has changed", Integer64),
    required("marc", "The whole record, private fields included, as marc/stored.py writes it"),
    Index(None, "source"),
    sparse_index("record", "alias"),
    doc="The source records. A bibliographic record has the id of its manifestation",
)

merger = clustered(
    "merger",
    key("record_id", "The record that absorbed another", to=ForeignKey("record.id")),
    key("merged_id", "The id of that other, which may never have been loaded"),
    Index(None, "merged_id"),
    doc="Records that another says, in 035, were merged into it",
)

withheld = clustered(
    "withheld",
    key("record_id", "The record, which stays stored", to=deferred("record.id")),
    required("whole", "True if the record is withheld; false if only some copies are", Boolean),
    required("copies", "How many of its copies are withheld, unless the whole record is", Integer),
    doc="Records and copies that the library's system hides, by the rules of withholding.tsv",
)

harvest = clustered(
    "harvest",
    key("source", "The source into which it was loaded"),
    key("request", "The address without its secrets, and the set, prefix and query"),
    required("checkpoint", "The server's time. The next harvest asks from some days before it"),
    doc="Where the last complete harvest of each address and set stopped",
)

last_harvest = heap(
    "last_harvest",
    key("id", "Counts from 1", Integer),
    required("source", "The source into which it was loaded"),
    required("address", "The server, without any password or other secret"),
    required("set_spec", "The OAI-PMH set, or empty"),
    required("query", "The SRU query, or empty"),
    required("finished", "UTC, as 2024-05-19T08:30:00Z"),
    required("read", "How many records and deletions the server gave", Integer),
    required("changed", "How many records were added, updated or deleted", Integer),
    required("rejected", "How many were rejected", Integer),
    required("listed", "False if `harvested` may lack what it gave under format 0001", Boolean),
    doc="The last complete harvest of each address and set or query, even if it changed nothing",
)

harvested = clustered(
    "harvested",
    key("record_id", "The record", to=deferred("record.id")),
    key("harvest_id", "A harvest that gave it", Integer, to=deferred("last_harvest.id")),
    doc="Which harvests gave each record, so that one does not delete the records of another",
)

rival = heap(
    "rival",
    key("record_id", "The stored record that has the same 001", to=deferred("record.id")),
    key("alias", "The OAI-PMH identifier of the rejected record"),
    required("marc", "The whole rejected record, private fields included"),
    doc="Records that wait for their 001, which a record with another OAI-PMH identifier has",
)

correction = clustered(
    "correction",
    key("id", "Its number: that of the load that made it", Integer, to=deferred("load.id")),
    key("claim_id", "A claim that it covers. The row outlives a record that is deleted"),
    required("action", "merge or split"),
    required("made", "UTC, as 2024-05-19T08:30:00Z"),
    Index(None, "claim_id"),
    doc="Curators' merges and splits of works, a row for each record concerned",
)

agent_correction = clustered(
    "agent_correction",
    key("id", "Its number: that of the load that made it", Integer, to=deferred("load.id")),
    key("owner_id", "A record or a stub that it covers. The row outlives one that is deleted"),
    key("name_digest", "A hash of the name, which says which of that record's agents", Integer64),
    required("action", "merge or split"),
    required("made", "UTC, as 2024-05-19T08:30:00Z"),
    Index(None, "owner_id"),
    doc="Curators' merges and splits of agents, a row for each name in each record concerned",
)

retired = clustered(
    "retired",
    key("kind", _KINDS),
    key("id", "The ID in the URI"),
    required("since", "The load that first published it", Integer, to=deferred("load.id")),
    optional("successor", "The id that it redirects to, itself perhaps retired; null if gone"),
    doc="URIs that were published and now answer 301 or 410",
)

trait = clustered(
    "trait",
    key("kind", _KINDS),
    key("entity_id", "The retired resource of that kind"),
    key("type", "Such as name, other name, creator, number or barcode"),
    key("value", "As it was when the resource was last published. A barcode is hashed"),
    Index(None, "value"),
    doc="What each retired URI named, so that it goes to nothing else, and is known on its return",
)

former_mention = clustered(
    "former_mention",
    key("kind", _KINDS),
    key("entity_id", "The resource of that kind, which is gone"),
    key("owner_id", "The record or stub that mentioned it, which may be gone too"),
    required("is_main", "It was that owner's main work or expression, or its own heading", Boolean),
    Index(None, "owner_id"),
    doc="Which records last mentioned each resource that is gone: its successor is sought in them",
)

change = heap(
    "change",
    Column("id", Integer64, primary_key=True, doc="Rises with time. The database assigns it"),
    required("load_id", "The load that made the change", Integer, to=deferred("load.id")),
    required("activity", "Create, Update, Move or Delete; or Purge, in a row that names nothing"),
    required("kind", _KINDS),
    required("entity_id", "The resource of that kind, which may since have been retired"),
    optional("successor", "For a Move, the id that it moved to"),
    doc="The change feed",
)

tally = clustered(
    "tally",
    key("kind", f"{_KINDS}; or stub, for those of the manifestations that are stubs"),
    required("total", "How many are published", Integer64),
    doc="Counts, which spare the pages from counting",
)
