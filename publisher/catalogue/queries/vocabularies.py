"""The labels and alignments of coded values, function codes and link tags."""

from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import Connection, select, union_all

from publisher.catalogue.queries import Rows
from publisher.catalogue.schema import link_tag, link_type, role, term


class TermKey(NamedTuple):
    vocabulary: str
    code: str


def terms(connection: Connection, **codes: Collection[str]) -> dict[TermKey, Any]:
    """Return the terms with these codes in each vocabulary: `terms(…, language=["fre"])`."""
    queries = [
        select(term).where(term.c.vocabulary == vocabulary, term.c.code.in_(wanted))
        for vocabulary, wanted in codes.items()
    ]
    rows = connection.execute(union_all(*queries))
    return {TermKey(row.vocabulary, row.code): row for row in rows}


def listed_roles(connection: Connection) -> Rows:
    """Return the roles that the table of function codes lists."""
    return connection.execute(select(role).where(role.c.listed).order_by(role.c.code)).all()


def find_role(connection: Connection, code: str) -> Any:
    """Return the role with this function code, or None."""
    return connection.execute(select(role).where(role.c.code == code)).first()


def link_tags(connection: Connection) -> Rows:
    """Return every 4XX tag, with its words."""
    return connection.execute(select(link_tag).order_by(link_tag.c.tag)).all()


def find_link_tag(connection: Connection, tag: str) -> Any:
    """Return this 4XX tag with its words, or None."""
    return connection.execute(select(link_tag).where(link_tag.c.tag == tag)).first()


def link_senses(connection: Connection, tag: str) -> Rows:
    """Return each distinct way in which a tag is stated in RDA and LRM, with its reciprocal."""
    reciprocal = link_type.alias()
    query = (
        select(*link_type.c["level", "rda", "lrm"], reciprocal.c.tag.label("reciprocal"))
        .outerjoin_from(link_type, reciprocal, reciprocal.c.id == link_type.c.reciprocal)
        .where(link_type.c.tag == tag)
        .order_by(link_type.c.id)
    )
    return list(dict.fromkeys(connection.execute(query)))
