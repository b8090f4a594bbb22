"""The pages of works and expressions: their editions, and what joins and surrounds them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from publisher.catalogue.queries import Rows, links
from publisher.catalogue.queries.credits import (
    Authority,
    Credit,
    authority_of,
    contributions,
    credited,
)
from publisher.catalogue.queries.families import Family, family
from publisher.catalogue.queries.manifestations import subjects
from publisher.catalogue.queries.overview import terms
from publisher.catalogue.queries.paging import PAGE, RUN, Cursor, Page, Run, natural
from publisher.catalogue.schema import coded_value, expression, manifestation, note, placement, work

_OPPOSITE = {"part": "whole", "whole": "part", "related": "related", "contained": "contained"}


class Version(NamedTuple):
    """An expression, with those of its editions that are on this page."""

    id: str
    label: str
    language: str | None
    content: str | None
    original_language: str | None
    credits: list[Credit]
    editions: Rows


@dataclass(frozen=True)
class Work:
    own: Any
    work: Any
    """The same as `own`, unless that is an expression."""
    authority: Authority
    creators: list[Credit]
    versions: list[Version]
    page: Page
    terms: dict[tuple[str, str], Any]
    summary: str | None
    subjects: Rows
    kin: dict[str, Rows]
    """Other works, by what they are to it: part, whole, related or contained."""
    links: Rows
    evidence: Rows
    translations: Rows
    """Of an expression: its original and its translations, where no link gives them."""
    members: Page
    family: Family
    sole: str | None
    """Its manifestation, if it has only one: a serial or a set has its members there."""


def work_page(connection: Connection, kind: str, id_: str, cursor: Cursor, members: Cursor) -> Work:
    """`kind` is work or expression."""
    table = work if kind == "work" else expression
    own = connection.execute(select(table).where(table.c.id == id_)).one()
    work_id = id_ if kind == "work" else own.work_id
    run = Run(list(placement.c[f"{kind}_id", "claim_id"]), [id_], cursor)
    placed = _placements(connection, run)
    page = run.page(_in_order([row for row in placed if row.expression_id]))
    authority = authority_of(connection, kind, id_)
    authorities = [record.id for record in authority.records]
    roles = contributions(connection, authorities + [row.claim_id for row in page.entries])
    ids = [row.id for row in page.entries if row.role == "main"]
    sole = ids[0] if len(ids) == 1 and not (page.next or page.previous or page.first) else None
    linked = [*links.outgoing(connection, ids, RUN), *links.incoming(connection, ids)]
    others = {
        (row.shown_tag or "", row.work_id if kind == "work" else row.id): row
        for row in linked
        if row.id and row._mapping[f"{kind}_id"] != id_
    }
    versions = [
        _version(list(rows), roles) for _, rows in groupby(page.entries, lambda r: r.expression_id)
    ]
    translations = _translations(connection, own) if kind == "expression" else []
    codes = {code for each in versions for code in (each.language, each.original_language) if code}
    codes |= {row.language for row in translations if row.language}
    summaries = select(note.c.text).where(note.c.manifestation_id.in_(ids), note.c.tag == "330")
    cited = [row for row in placed if not row.expression_id][:PAGE]
    return Work(
        own,
        connection.execute(select(work).where(work.c.id == work_id)).one(),
        authority,
        credited(roles, "Work"),
        versions,
        page,
        terms(connection, language=codes, content={v.content for v in versions if v.content}),
        connection.scalar(summaries.limit(1)),
        subjects(connection, ids),
        _kin(connection, work_id, authorities + ids, placed),
        sorted(others.values(), key=lambda row: row.shown_tag or ""),
        [row for row in (*cited, *page.entries) if row.evidence],
        translations,
        links.citing(connection, sole or "", members, members=True),
        family(connection, sole or ""),
        sole,
    )


def _placements(connection: Connection, run: Run) -> Rows:
    """Each claim with its record, and the work that is that record's own."""
    keys, main = run.keys, placement.alias()
    original = select(coded_value.c.code).where(
        coded_value.c.manifestation_id == keys.c.claim_id, coded_value.c.kind == "original language"
    )
    query = (
        select(
            *keys.c["claim_id", "role", "expression_id", "evidence", "shared"],
            *manifestation.c["id", "label", "sort_key", "stub", "form", "number", "year"],
            *manifestation.c["edition", "imprint", "extent"],
            *expression.c["language", "content", "original_id"],
            expression.c.label.label("expression"),
            original.order_by(coded_value.c.position).limit(1).scalar_subquery().label("original"),
            work.c.id.label("owner_work_id"),
            work.c.label.label("owner_work"),
        )
        .outerjoin_from(keys, manifestation, manifestation.c.id == keys.c.owner_id)
        .outerjoin(expression, expression.c.id == keys.c.expression_id)
        .outerjoin(main, main.c.claim_id == keys.c.owner_id)
        .outerjoin(work, work.c.id == main.c.work_id)
    )
    return run.read(connection, query)


def _in_order(rows: Rows) -> Rows:
    """By expression, the originals first; then by date."""
    translated = {
        row.expression_id
        for row in rows
        if row.original_id or row.original not in (None, row.language)
    }

    def order(row: Any) -> tuple[Any, ...]:
        version = not row.language, row.expression_id in translated, row.language or ""
        edition = row.role != "main", bool(row.stub), row.year or 9999, row.claim_id
        return *version, row.content not in (None, "txt"), row.expression_id, *edition

    return sorted(rows, key=order)


def _version(rows: Rows, roles: Rows) -> Version:
    first, claims = rows[0], {row.claim_id for row in rows}
    originals = (row.original for row in rows if row.original not in (None, row.language))
    return Version(
        *(first.expression_id, first.expression, first.language, first.content),
        next(originals, None),
        credited([row for row in roles if row.claim_id in claims], "Expression"),
        list({row.id: row for row in rows if row.id}.values()),
    )


def _kin(connection: Connection, id_: str, owners: list[str], placed: Rows) -> dict[str, Rows]:
    """Whichever of two authority records cites the other."""
    cited = (
        select(placement.c.role, *work.c["id", "label"])
        .outerjoin_from(placement, work, work.c.id == placement.c.work_id)
        .where(placement.c.owner_id.in_(owners), placement.c.role.in_(list(_OPPOSITE)))
        .limit(RUN)
    )
    found = [tuple(row) for row in connection.execute(cited)] + [
        (_OPPOSITE[row.role], row.owner_work_id, row.owner_work)
        for row in placed
        if row.role in ("part", "whole", "related")
    ]
    kin = defaultdict(list)
    for role, other, label in sorted(set(found), key=lambda each: (natural(each[2] or ""), each)):
        if other not in (None, id_):
            kin[role].append((other, label))
    return dict(kin)


def _translations(connection: Connection, own: Any) -> Rows:
    original = select(expression).where(expression.c.id == (own.original_id or ""))
    others = select(expression).where(expression.c.original_id == own.id).limit(PAGE)
    return [*connection.execute(original), *sorted(connection.execute(others))]
