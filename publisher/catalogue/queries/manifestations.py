"""The pages of manifestations and their items."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection, and_, case, select

from publisher.catalogue import schema
from publisher.catalogue.paging import Cursor, Page, Window
from publisher.catalogue.queries import Rows, links, subjects
from publisher.catalogue.queries.credits import (
    Credit,
    contributions,
    contributions_by_claim,
    credits_at,
)
from publisher.catalogue.queries.families import Family, family_of
from publisher.catalogue.queries.ordering import natural_order
from publisher.catalogue.schema import (
    coded_value,
    expression,
    item,
    manifestation,
    placement,
    term,
    work,
)
from publisher.records.kinds import ClaimRole, CodeKind, Level
from publisher.records.links.tags import (
    BOUND_WITH_TAGS,
)
from publisher.records.numbers import Scheme

SUMMARY_TAG = "330"
_FREQUENCY_TAG = "326"
_LINK_BLOCK = "4"
_AGENTS_IN_BYLINE = 6
# These number the record, where an ISBN or an ISSN numbers the publication.
_RECORD_NUMBER_SCHEMES = (Scheme.RECORD, Scheme.FORMER, Scheme.BNF, Scheme.PPN)
_ELEMENT_TABLES = (
    schema.identifier,
    schema.title,
    schema.responsibility,
    schema.publication,
    schema.series,
    schema.note,
    schema.classification,
    schema.online_access,
)


class ContainedWork(NamedTuple):
    work: Any
    creators: list[Credit]


@dataclass(frozen=True)
class ManifestationPage:
    own: Any
    """The manifestation's row, with its expression and its work."""
    elements: dict[str, Rows]
    """The repeatable elements, by the name of their table."""
    credits: dict[Level, list[Credit]]
    """Only the levels that have any."""
    subjects: Rows
    """With its genres, which have `genre` true."""
    items: Rows
    contents: list[ContainedWork]
    """The works that it embodies besides its main one."""
    links: links.StatedLinks
    members: Page
    """Its volumes, if it is a series or a set."""
    citing: Page
    """The other records that link to it."""
    family: Family
    item_count: int
    """How many copies it has, of which `items` may be only a part."""
    content_count: int
    """Likewise for `contents`."""
    byline: list[Credit]
    """The first agents of its work, whichever part of them `credits` has."""

    @property
    def creators(self) -> list[Credit]:
        """Return the agents of its work."""
        return self.credits.get(Level.WORK, [])

    @property
    def summaries(self) -> list[str]:
        """Return the notes that sum up its content."""
        return [note.text for note in self.elements["note"] if note.tag == SUMMARY_TAG]

    @property
    def frequencies(self) -> list[str]:
        """Return the notes that say how often a serial appears."""
        return [note.text for note in self.elements["note"] if note.tag == _FREQUENCY_TAG]

    @property
    def general_notes(self) -> list[str]:
        """Return the notes that are not a summary, a frequency or the note of a link."""
        return [
            note.text
            for note in self.elements["note"]
            if not _is_of_link(note) and note.tag not in (SUMMARY_TAG, _FREQUENCY_TAG)
        ]

    @property
    def standard_numbers(self) -> Rows:
        """Return the identifiers of the publication, such as its ISBN, but none of its record."""
        identifiers = self.elements["identifier"]
        return [row for row in identifiers if row.scheme not in _RECORD_NUMBER_SCHEMES]


@dataclass(frozen=True)
class ItemPage:
    own: Any
    """The item's row."""
    manifestation: Any
    credits: list[Credit]
    links: Rows
    """Those of its manifestation that concern it, and those that bind another copy with it."""


def manifestation_page(
    connection: Connection, id_: str, *, members: Cursor, citing: Cursor, window: Window
) -> ManifestationPage:
    """Return what the page of a manifestation shows, with a page of each of its two long lists."""
    contained = _contained_works(connection, id_)
    shown_works = window.cut(contained)
    by_claim = contributions_by_claim(connection, [id_, *(row.claim_id for row in shown_works)])
    credits = {level: credits_at(level, by_claim[id_]) for level in Level}
    items = connection.execute(select(item).where(item.c.manifestation_id == id_)).all()
    stated_links = links.outgoing(connection, [id_])
    incoming_types = links.incoming_types(connection, [id_])
    members_page = links.members_page(connection, id_, incoming_types, members)
    return ManifestationPage(
        own=_manifestation_with_work(connection, id_),
        elements=_elements(connection, id_, window),
        credits=window.cut_each(credits),
        subjects=window.cut(subjects.of_manifestations(connection, [id_])),
        items=window.cut(sorted(items, key=lambda row: (row.label, row.id))),
        contents=[
            ContainedWork(work=row, creators=credits_at(Level.WORK, by_claim[row.claim_id]))
            for row in shown_works
        ],
        links=links.arrange(window.cut(stated_links), members_page.entries),
        members=members_page,
        citing=links.citing_page(connection, id_, incoming_types, citing, stated_links),
        family=family_of(connection, id_),
        item_count=len(items),
        content_count=len(contained),
        byline=credits[Level.WORK][:_AGENTS_IN_BYLINE],
    )


def item_page(connection: Connection, id_: str, window: Window) -> ItemPage:
    """Return what the page of an item shows."""
    copy = connection.execute(select(item).where(item.c.id == id_)).one()
    manifestation_ids = [copy.manifestation_id]
    roles = [row for row in contributions(connection, manifestation_ids) if row.item_id == id_]
    stated = [row for row in links.outgoing(connection, manifestation_ids) if row.item_id == id_]
    target_ids = {row.id for row in stated}
    incoming_types = links.incoming_types(connection, manifestation_ids)
    bound_with = [
        row
        for row in links.incoming(connection, manifestation_ids, incoming_types)
        if row.tag in BOUND_WITH_TAGS and row.id not in target_ids
    ]
    return ItemPage(
        own=copy,
        manifestation=_manifestation_with_work(connection, copy.manifestation_id),
        credits=window.cut(credits_at(Level.ITEM, roles)),
        links=window.cut(stated + bound_with),
    )


def _manifestation_with_work(connection: Connection, id_: str) -> Any:
    """Return a manifestation with its expression, the name of its language, and its work."""
    language = and_(term.c.vocabulary == "language", term.c.code == expression.c.language)
    query = (
        select(
            manifestation,
            *placement.c["work_id", "expression_id", "evidence"],
            work.c.label.label("work"),
            expression.c.label.label("expression"),
            *term.c["label_fr", "label_en"],
        )
        .outerjoin_from(manifestation, placement, placement.c.claim_id == manifestation.c.id)
        .outerjoin(work, work.c.id == placement.c.work_id)
        .outerjoin(expression, expression.c.id == placement.c.expression_id)
        .outerjoin(term, language)
        .where(manifestation.c.id == id_)
    )
    return connection.execute(query).one()


def _contained_works(connection: Connection, id_: str) -> Rows:
    """Return each work that a manifestation holds besides its main one, in order of title."""
    query = (
        select(placement.c.claim_id, *work.c["id", "label", "sort_key", "form"])
        .outerjoin_from(placement, work, work.c.id == placement.c.work_id)
        .where(placement.c.owner_id == id_, placement.c.role == ClaimRole.CONTAINED)
    )
    works = {row.id: row for row in connection.execute(query)}
    return sorted(works.values(), key=lambda row: natural_order(row.sort_key))


def _elements(connection: Connection, id_: str, window: Window) -> dict[str, Rows]:
    elements: dict[str, Rows] = {coded_value.name: window.cut(_coded_values(connection, id_))}
    for table in _ELEMENT_TABLES:
        query = select(table).where(table.c.manifestation_id == id_).order_by(table.c.position)
        rows = connection.execute(query).all()
        elements[table.name] = (
            _cut_notes(rows, window) if table is schema.note else window.cut(rows)
        )
    return elements


def _cut_notes(notes: Rows, window: Window) -> Rows:
    """Cut the notes that the record keys. Those of its links call for no further part.

    A page makes those from the links themselves, and each is stored twice, once in each language.
    """
    keyed = [note for note in notes if not _is_of_link(note)]
    of_links = [note for note in notes if _is_of_link(note)]
    return window.cut(keyed) + of_links


def _is_of_link(note: Any) -> bool:
    return bool(note.tag.startswith(_LINK_BLOCK))


def _coded_values(connection: Connection, id_: str) -> Rows:
    """Return a manifestation's languages, countries and other codes, each with its labels."""
    kind = coded_value.c.kind
    vocabulary = case((kind == CodeKind.ORIGINAL_LANGUAGE, CodeKind.LANGUAGE.value), else_=kind)
    same_code = and_(term.c.vocabulary == vocabulary, term.c.code == coded_value.c.code)
    query = (
        select(coded_value, *term.c["label_fr", "label_en"])
        .outerjoin(term, same_code)
        .where(coded_value.c.manifestation_id == id_)
        .order_by(coded_value.c.position)
    )
    return connection.execute(query).all()
