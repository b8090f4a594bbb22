"""The pages of works and expressions: their editions, and what joins and surrounds them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from publisher.catalogue.paging import PAGE_SIZE, Cursor, Page, Window
from publisher.catalogue.queries import Rows, editions, links, subjects
from publisher.catalogue.queries.authorities import Authority, authority_of
from publisher.catalogue.queries.credits import Credit, contributions, credits_at
from publisher.catalogue.queries.editions import Version
from publisher.catalogue.queries.families import NO_FAMILY, Family, family_of
from publisher.catalogue.queries.manifestations import SUMMARY_TAG
from publisher.catalogue.queries.ordering import natural_order
from publisher.catalogue.queries.vocabularies import TermKey, terms
from publisher.catalogue.schema import Kind, expression, note, placement, work
from publisher.records.kinds import ClaimRole, Level

# If a record cites this work as its part, then the record's work is the whole of this one.
_INVERSE_ROLES = {
    ClaimRole.PART: ClaimRole.WHOLE,
    ClaimRole.WHOLE: ClaimRole.PART,
    ClaimRole.RELATED: ClaimRole.RELATED,
}
# An edition is in a series, and its work is not.
_IN_SERIES = ("410", "411-from-member")
_RELATING_ROLES = [*_INVERSE_ROLES, ClaimRole.CONTAINED]


class RelatedWork(NamedTuple):
    id: str
    label: str


@dataclass(frozen=True)
class WorkPage:
    own: Any
    """The row of the work or the expression."""
    work: Any
    """The same as `own`, unless that is an expression."""
    authority: Authority
    creators: list[Credit]
    versions: list[Version]
    """The editions of `page`, by expression."""
    page: Page
    terms: dict[TermKey, Any]
    """The languages and content types that the page names."""
    summary: str | None
    subjects: Rows
    """With its genres, which have `genre` true."""
    as_subject: Rows
    """The concepts that name it, under which the works about it are listed."""
    kin: dict[ClaimRole, list[RelatedWork]]
    """Other works, by what they are to it: part, whole, related or contained."""
    links: Rows
    """The 4XX links between its editions and those of other works or expressions."""
    evidence: Rows
    """The claims that have a reason for being together."""
    translations: Rows
    """Of an expression: its original and its translations, where no link gives them."""
    sole: str | None
    """The ID of its manifestation, if it has only one, as a serial or a set does."""
    members: Page
    """The volumes of its sole manifestation."""
    family: Family
    """The title history of its sole manifestation."""


def work_page(
    connection: Connection, kind: Kind, id_: str, *, page: Cursor, members: Cursor, window: Window
) -> WorkPage:
    """Return what the page of a work or an expression shows, with a page of its editions."""
    if kind is Kind.WORK:
        work_row = resource = connection.execute(select(work).where(work.c.id == id_)).one()
        translations: Rows = []
    else:
        resource = connection.execute(select(expression).where(expression.c.id == id_)).one()
        work_row = connection.execute(select(work).where(work.c.id == resource.work_id)).one()
        translations = _original_and_translations(connection, resource)

    placements = editions.placements(connection, kind, id_, page)
    claims = placements.editions.entries
    manifestation_ids = [row.id for row in claims if row.role == ClaimRole.MAIN]
    sole_id = _sole_id(manifestation_ids, placements.editions)
    authority = authority_of(connection, kind, id_, window)
    authority_ids = [record.id for record in authority.records]
    subject_claim_ids = [row.claim_id for row in placements.batch if row.role == ClaimRole.SUBJECT]
    # A subject names the author of a work that may have no record to do so.
    credited_ids = authority_ids + [row.claim_id for row in claims] or subject_claim_ids
    contribution_rows = contributions(connection, credited_ids)
    versions = editions.versions(claims, contribution_rows)
    record_ids = authority_ids + manifestation_ids
    kin = _related_works(connection, work_row.id, record_ids, placements.batch)
    types = links.incoming_types(connection, manifestation_ids)
    return WorkPage(
        own=resource,
        work=work_row,
        authority=authority,
        creators=window.cut(credits_at(Level.WORK, contribution_rows)),
        versions=[version._replace(credits=window.cut(version.credits)) for version in versions],
        page=placements.editions,
        terms=_terms_used(connection, versions, translations),
        summary=_summary(connection, manifestation_ids),
        subjects=window.cut(subjects.of_manifestations(connection, manifestation_ids)),
        as_subject=subjects.naming_work(connection, subject_claim_ids),
        kin=window.cut_each(kin),
        links=window.cut(_outside_links(connection, kind, id_, manifestation_ids, types)),
        evidence=[row for row in (*placements.without_expression, *claims) if row.evidence],
        translations=translations,
        sole=sole_id,
        members=links.members_page(connection, sole_id, types, members) if sole_id else Page(),
        family=family_of(connection, sole_id) if sole_id else NO_FAMILY,
    )


def _sole_id(manifestation_ids: list[str], page: Page) -> str | None:
    """Return the ID of the only manifestation, or None if there are or may be others."""
    has_other_pages = page.first or page.previous or page.next
    if len(manifestation_ids) == 1 and not has_other_pages:
        return manifestation_ids[0]
    return None


def _summary(connection: Connection, manifestation_ids: list[str]) -> str | None:
    """Return the summary of any one of these editions."""
    query = select(note.c.text).where(
        note.c.manifestation_id.in_(manifestation_ids), note.c.tag == SUMMARY_TAG
    )
    summary: str | None = connection.scalar(query.limit(1))
    return summary


def _terms_used(
    connection: Connection, versions: list[Version], translations: Rows
) -> dict[TermKey, Any]:
    languages = [row.language for row in translations]
    for version in versions:
        languages += [version.language, version.original_language]
    return terms(
        connection,
        language={code for code in languages if code},
        content={version.content for version in versions if version.content},
    )


def _outside_links(
    connection: Connection,
    kind: Kind,
    id_: str,
    manifestation_ids: list[str],
    types: links.IncomingTypes,
) -> Rows:
    """Return the links between these editions and those of another work, or another expression.

    For each tag, the page of a work shows each other work once, and the page of an expression each
    other manifestation.
    """
    outgoing = links.outgoing(connection, manifestation_ids)
    incoming = links.incoming(connection, manifestation_ids, types)
    rows = [row for row in (*outgoing, *incoming) if row.id and row.type not in _IN_SERIES]
    if kind is Kind.WORK:
        distinct = {(row.shown_tag, row.work_id): row for row in rows if row.work_id != id_}
    else:
        distinct = {(row.shown_tag, row.id): row for row in rows if row.expression_id != id_}
    return sorted(distinct.values(), key=lambda row: row.shown_tag or "")


def _related_works(
    connection: Connection, work_id: str, record_ids: list[str], claims: Rows
) -> dict[ClaimRole, list[RelatedWork]]:
    """Return the works that this work's records cite, and those whose records cite it, by role."""
    cited = (
        select(placement.c.role, *work.c["id", "label"])
        .outerjoin_from(placement, work, work.c.id == placement.c.work_id)
        .where(placement.c.owner_id.in_(record_ids), placement.c.role.in_(_RELATING_ROLES))
    )
    by_role: dict[ClaimRole, set[RelatedWork]] = {role: set() for role in _RELATING_ROLES}
    for row in connection.execute(cited):
        by_role[row.role].add(RelatedWork(row.id, row.label))
    for claim in claims:
        if claim.role in _INVERSE_ROLES:
            citing_work = RelatedWork(claim.owner_work_id, claim.owner_work)
            by_role[_INVERSE_ROLES[claim.role]].add(citing_work)

    related = {}
    for role, works in by_role.items():
        others = [other for other in works if other.id not in (None, work_id)]
        if others:
            related[role] = sorted(others, key=lambda other: (natural_order(other.label), other.id))
    return related


def _original_and_translations(connection: Connection, expression_row: Any) -> Rows:
    """Return the expression that this one translates, and then those that translate it."""
    originals: Rows = []
    if expression_row.original_id:
        original = select(expression).where(expression.c.id == expression_row.original_id)
        originals = connection.execute(original).all()
    query = select(expression).where(expression.c.original_id == expression_row.id).limit(PAGE_SIZE)
    return [*originals, *sorted(connection.execute(query), key=lambda row: row.id)]
