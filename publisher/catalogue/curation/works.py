"""Why records share a work, and the merging and splitting of works."""

from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from publisher.catalogue import lookup
from publisher.catalogue.curation import corrections
from publisher.catalogue.loading.load import Load
from publisher.catalogue.schema import Kind, manifestation, placement, record, work
from publisher.errors import CatalogueError
from publisher.matching.works.evidence import Action
from publisher.records.ids import SUBJECT_PREFIX


class Explanation(NamedTuple):
    """One record's place in a work."""

    work_id: str
    work: str
    id: str
    record: str
    """The 001. A stub has none."""
    title: str
    role: str
    """main, contained, subject or authority; or part, whole or related, cited by an authority."""
    evidence: str
    """A `Basis`, such as number or title; empty for a record that stands alone."""
    shared: str


def explain(connection: Connection, name: str) -> list[Explanation]:
    """Return the records of the named work, or of each work that the named record holds."""
    named = _find(connection, name)
    works_held = select(placement.c.work_id).where(placement.c.owner_id == named.id)
    owner_id = func.replace(placement.c.owner_id, SUBJECT_PREFIX, "")
    query = (
        select(
            work.c.id.label("work_id"),
            work.c.label.label("work"),
            owner_id.label("id"),
            record.c.number.label("record"),
            func.coalesce(manifestation.c.label, work.c.label).label("title"),
            placement.c.role,
            placement.c.evidence,
            placement.c.shared,
        )
        .join_from(placement, work, work.c.id == placement.c.work_id)
        .outerjoin(record, record.c.id == owner_id)
        .outerjoin(manifestation, manifestation.c.id == owner_id)
        .where(placement.c.work_id.in_([named.id] if named.kind is Kind.WORK else works_held))
        .order_by(work.c.id, placement.c.claim_id)
    )
    explanations = []
    for row in connection.execute(query).mappings():
        explanations.append(Explanation(**{column: row[column] or "" for column in row}))
    return explanations


def merge(load: Load, names: Iterable[str]) -> int:
    """Make one work of the named works, or of those of the named records. Return its number."""
    store = load.store
    work_ids = {_work_id(store.connection, name) for name in names}
    if len(work_ids) < 2:
        raise CatalogueError("These are already one work. Name records or works that are apart.")
    claim_ids = store.find_values(placement.c.claim_id, placement.c.work_id, work_ids)
    return _add_correction(load, Action.MERGE, claim_ids)


def split(load: Load, names: Iterable[str]) -> int:
    """Move the named records out of their work, into a new one together. Return its number."""
    store = load.store
    claim_ids = set()
    for name in names:
        named = _find(store.connection, name)
        if named.kind is Kind.WORK:
            raise CatalogueError(f"{name} is a work. Name the records that are to leave it.")
        claim_ids.add(named.id)  # A record's main claim has its ID.
    work_ids = store.find_values(placement.c.work_id, placement.c.claim_id, claim_ids)
    if len(work_ids) != 1:
        raise CatalogueError("Name records of one work. To join different works, merge them.")
    if store.find_values(placement.c.claim_id, placement.c.work_id, work_ids) == claim_ids:
        raise CatalogueError("The work has no other record, so there is nothing to split from.")
    return _add_correction(load, Action.SPLIT, claim_ids)


def _add_correction(load: Load, action: Action, claim_ids: set[str]) -> int:
    rows = [{"claim_id": id_} for id_ in sorted(claim_ids)]
    return corrections.add(load, corrections.OF_WORKS, action, rows)


def _work_id(connection: Connection, name: str) -> str:
    named = _find(connection, name)
    if named.kind is Kind.WORK:
        return named.id
    own_work = select(placement.c.work_id).where(placement.c.claim_id == named.id)
    return str(connection.scalar(own_work))


def _find(connection: Connection, name: str) -> lookup.Resource:
    return lookup.find_resource(connection, name, (Kind.MANIFESTATION, Kind.WORK), "record or work")
