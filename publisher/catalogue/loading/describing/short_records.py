"""Reads back the short records of stored citations, from which stubs are described."""

from collections import defaultdict
from collections.abc import Collection

from publisher.catalogue.loading.describing import mentions
from publisher.catalogue.schema import cited_agent, cited_number
from publisher.catalogue.storage.row_types import StoredRow
from publisher.catalogue.storage.store import Store
from publisher.records.model import ShortRecord


def short_records(store: Store, citations: Collection[StoredRow]) -> dict[int, ShortRecord]:
    """Return the short record of each of these rows of `citation`, by its ID."""
    ids = [citation.id for citation in citations]
    agent_rows = defaultdict(list)
    for row in store.find(cited_agent.c.citation_id, ids):
        agent_rows[row.citation_id].append(row)
    number_rows = defaultdict(list)
    for row in store.find(cited_number.c.citation_id, ids):
        number_rows[row.citation_id].append(row)

    records = {}
    for row in citations:
        records[row.id] = mentions.read_short_record(row, agent_rows[row.id], number_rows[row.id])
    return records
