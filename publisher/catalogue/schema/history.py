"""What cannot be derived again: the records, the curators' decisions and the past of each URI."""

from sqlalchemy import Column, Index, Integer

from publisher.catalogue.schema.columns import (
    Number,
    clustered,
    heap,
    key,
    optional,
    reference,
    required,
    sparse_index,
)

load = heap(
    "load",
    Column("id", Integer, primary_key=True, autoincrement=False),
    required("finished", "UTC, as 2024-05-19T08:30:00Z"),
    required("token", "Random: names this state of this catalogue to caches"),
    required("tables", "A digest of the look-up tables that were used"),
    doc="Each load, rebuild or correction that changed something",
)

record = heap(
    "record",
    key(),
    required("source", "Empty for the default source"),
    optional("number", "The 001"),
    required("flavour", "bibliographic, authority or musical title"),
    optional("alias", "The OAI-PMH identifier"),
    required("digest", type_=Number),
    required("marc", "The whole record, private fields included"),
    Index(None, "source"),
    sparse_index("record", "alias"),
    doc="The source records. A bibliographic record has the id of its manifestation",
)

merger = clustered(
    "merger",
    reference("record_id", "record.id", primary_key=True),
    key("merged_id"),
    Index(None, "merged_id"),
    doc="Records that another says, in 035, were merged into it",
)

harvest = clustered(
    "harvest",
    key("source"),
    key("request"),
    required("checkpoint"),
    doc="Where the last complete harvest of each address and set stopped",
)

correction = clustered(
    "correction",
    Column("id", Integer, primary_key=True, autoincrement=False),
    key("claim_id"),
    required("action", "merge or split"),
    required("made", "UTC"),
    Index(None, "claim_id"),
    doc="Curators' merges and splits of works, a row for each record concerned",
)

retired = clustered(
    "retired",
    key("kind"),
    key(),
    required("since", "The load that first published it", Integer),
    optional("successor", "The id that it redirects to, itself perhaps retired; null if gone"),
    doc="URIs that were published and now answer 301 or 410",
)

change = heap(
    "change",
    Column("id", Number, primary_key=True),
    required("load_id", type_=Integer),
    required("activity", "Create, Update, Move or Delete"),
    required("kind", "work, expression, manifestation, item, agent or concept"),
    required("entity_id"),
    optional("successor"),
    doc="The change feed",
)

tally = clustered(
    "tally",
    key("kind"),
    required("total", type_=Number),
    doc="How many resources of each kind are published, and how many are stubs (kind stub)",
)
