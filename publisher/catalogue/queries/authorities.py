"""What the authority files say of a name, a subject or a title."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, and_, select, true

from publisher.catalogue.paging import BATCH_SIZE, Window
from publisher.catalogue.queries import Rows
from publisher.catalogue.schema import (
    NAMED_KINDS,
    Kind,
    alignment,
    authority,
    heading,
    name,
    parallel_name,
    term,
)


class Authority(NamedTuple):
    records: Rows
    names: Rows
    """The preferred and rejected forms that those records give, and its parallel names."""
    alignments: Rows
    """The resource's numbers in outside files, such as IdRef."""


def authority_of(connection: Connection, kind: Kind, id_: str, window: Window) -> Authority:
    """Return the authority records of a resource, with its other forms and outside numbers."""
    describing = select(authority).where(authority.c.entity_id == id_, authority.c.kind == kind)
    records = sorted(connection.execute(describing.limit(BATCH_SIZE)), key=lambda row: row.id)
    names = _names(connection, [record.id for record in records])
    return Authority(
        records=records,
        names=window.cut(names + _parallel_names(connection, kind, id_, names)),
        alignments=window.cut(_alignments(connection, kind, id_)),
    )


def _names(connection: Connection, authority_ids: list[str]) -> list[Any]:
    """Return each form once, with the name of its language."""
    language = and_(term.c.vocabulary == "language", term.c.code == name.c.language)
    query = (
        select(name, term.c.label_fr, term.c.label_en)
        .outerjoin(term, language)
        .where(name.c.authority_id.in_(authority_ids))
    )
    forms = {row.fragment: row for row in connection.execute(query)}
    return sorted(forms.values(), key=lambda row: (row.sort_key, row.fragment))


def _parallel_names(connection: Connection, kind: Kind, id_: str, known: Rows) -> list[Any]:
    """Return the forms in other scripts that records give, and no authority record does."""
    if kind not in NAMED_KINDS:
        return []
    query = (
        select(parallel_name, true().label("preferred"))
        .join(heading)
        .where(heading.c[f"{kind}_id"] == id_)
        .limit(BATCH_SIZE)
    )
    known_texts = {row.text for row in known}
    forms = {row.text: row for row in connection.execute(query) if row.text not in known_texts}
    return [forms[text] for text in sorted(forms)]


def _alignments(connection: Connection, kind: Kind, id_: str) -> Rows:
    query = select(alignment).where(alignment.c.kind == kind, alignment.c.entity_id == id_)
    return sorted(connection.execute(query), key=lambda row: (row.scheme, row.number))
