"""The editions of a work, grouped by expression, and the evidence that joined them."""

from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select

from publisher.catalogue.paging import PAGE_SIZE, Batch, Cursor, Page
from publisher.catalogue.queries import Rows
from publisher.catalogue.queries.credits import Credit, credits_at
from publisher.catalogue.queries.ordering import year_order
from publisher.catalogue.schema import Kind, coded_value, expression, manifestation, placement, work
from publisher.records.ids import SUBJECT_PREFIX
from publisher.records.kinds import ClaimRole, CodeKind, Level
from publisher.records.numbers import read_numbers

_TEXT_CONTENT = "txt"


class Placements(NamedTuple):
    """A batch of the claims that are placed in a work or an expression."""

    editions: Page
    """A page of those that have an expression."""
    without_expression: Rows
    """A page's worth of those that have none, and so only name the work."""
    batch: Rows
    """All that were read."""


class Version(NamedTuple):
    """An expression, with those of its editions that are on this page."""

    id: str
    label: str
    language: str | None
    content: str | None
    original_language: str | None
    credits: list[Credit]
    editions: Rows


class SharedNumber(NamedTuple):
    scheme: str
    """Empty for a number of the library's own, whose scheme has no name to show."""
    value: str


def placements(connection: Connection, kind: Kind, id_: str, cursor: Cursor) -> Placements:
    """Return the claims of a work or an expression, from the cursor on."""
    column = placement.c.work_id if kind is Kind.WORK else placement.c.expression_id
    batch = Batch([column, placement.c.claim_id], [id_], cursor)
    rows = _read_claims(connection, batch)
    editions = [row for row in rows if row.expression_id]
    without_expression = [row for row in rows if not row.expression_id]
    return Placements(
        editions=batch.page(_sort_editions(editions)),
        without_expression=without_expression[:PAGE_SIZE],
        batch=rows,
    )


def versions(editions: Rows, contribution_rows: Rows) -> list[Version]:
    """Group a page of editions by expression, each with its translators, performers and so on."""
    by_expression = groupby(editions, key=lambda row: row.expression_id)
    return [_version(list(rows), contribution_rows) for _, rows in by_expression]


def shared_number(shared: str) -> SharedNumber:
    """Read the number that joined two records from `placement.shared`, as in `bnf:13921246`."""
    if ":" not in shared:  # A local number is given bare.
        return SharedNumber(scheme="", value=shared)
    (number,) = read_numbers(shared)
    return SharedNumber(number.scheme, number.value)


def _read_claims(connection: Connection, batch: Batch) -> Rows:
    """Return each claim with its record, its expression, and the main work of that record."""
    claims = batch.rows
    owner_id = func.replace(claims.c.owner_id, SUBJECT_PREFIX, "")
    main_placement = placement.alias()
    original_language = (
        select(coded_value.c.code)
        .where(coded_value.c.manifestation_id == claims.c.claim_id)
        .where(coded_value.c.kind == CodeKind.ORIGINAL_LANGUAGE)
        .order_by(coded_value.c.position)
        .limit(1)
    )
    query = (
        select(
            *claims.c["claim_id", "role", "expression_id", "evidence", "shared"],
            *manifestation.c["id", "label", "sort_key", "stub", "form", "number", "year"],
            *manifestation.c["edition", "imprint", "extent"],
            *expression.c["language", "content", "original_id"],
            expression.c.label.label("expression"),
            original_language.scalar_subquery().label("original"),
            work.c.id.label("owner_work_id"),
            work.c.label.label("owner_work"),
        )
        .outerjoin_from(claims, manifestation, manifestation.c.id == owner_id)
        .outerjoin(expression, expression.c.id == claims.c.expression_id)
        .outerjoin(main_placement, main_placement.c.claim_id == claims.c.owner_id)
        .outerjoin(work, work.c.id == main_placement.c.work_id)
    )
    return batch.read(connection, query)


def _sort_editions(editions: Rows) -> Rows:
    """Sort editions by expression, the originals first, and then by date."""
    translation_ids = {
        row.expression_id for row in editions if row.original_id or _has_other_original(row)
    }

    def order(row: Any) -> tuple[Any, ...]:
        # False sorts first, so each condition names what goes last.
        return (
            not row.language,
            row.expression_id in translation_ids,
            row.language or "",
            row.content not in (None, _TEXT_CONTENT),
            row.expression_id,
            row.role != ClaimRole.MAIN,
            bool(row.stub),
            year_order(row.year),
            row.claim_id,
        )

    return sorted(editions, key=order)


def _has_other_original(edition: Any) -> bool:
    """Tell whether a record names an original language that is not that of its expression."""
    return edition.original not in (None, edition.language)


def _version(claims: Rows, contribution_rows: Rows) -> Version:
    first = claims[0]
    claim_ids = {row.claim_id for row in claims}
    original_languages = [row.original for row in claims if _has_other_original(row)]
    its_contributions = [row for row in contribution_rows if row.claim_id in claim_ids]
    # The claim of an authority record has no manifestation, and a record may make several claims.
    editions = {row.id: row for row in claims if row.id}
    return Version(
        id=first.expression_id,
        label=first.expression,
        language=first.language,
        content=first.content,
        original_language=original_languages[0] if original_languages else None,
        credits=credits_at(Level.EXPRESSION, its_contributions),
        editions=list(editions.values()),
    )
