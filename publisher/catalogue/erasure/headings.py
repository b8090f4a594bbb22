"""The names of the agents and subjects that are purged, by which other traces of them are found."""

import re
from collections.abc import Collection

from sqlalchemy import select

from publisher.catalogue import addresses, schema
from publisher.catalogue.lookup import Resource
from publisher.catalogue.schema import Kind, trait
from publisher.catalogue.storage.store import Store
from publisher.matching.portraits import Trait
from publisher.records.text import fold

_HASHED_ID = re.compile(r"(?P<words>[a-z0-9-]+)--[0-9a-f]{10}")
_QUALIFIERS = re.compile(r"\([^()]*\)")

Words = frozenset[str]
"""The folded words of a name, without its dates and qualifiers."""


def names_of(store: Store, resource: Resource) -> set[Words]:
    """Return the names of a retired agent or subject, but for any that its successor still has."""
    query = select(trait.c.value).where(
        trait.c.kind == resource.kind, trait.c.entity_id == resource.id, trait.c.type == Trait.NAME
    )
    texts = list(store.values(query))
    # Of what format 0001 retired, the words in the ID are all that is known.
    hashed_id = _HASHED_ID.fullmatch(resource.id)
    if hashed_id and not texts:
        texts.append(hashed_id["words"])
    names = {words_of(_QUALIFIERS.sub("", text)) for text in texts}
    living_name = words_of(_label_of_successor(store, resource))
    return {name for name in names if not name <= living_name}


def names_of_agents(store: Store, resources: Collection[Resource]) -> set[Words]:
    """Return the names of all the agents among these retired resources."""
    names = set()
    for resource in resources:
        if resource.kind is Kind.AGENT:
            names |= names_of(store, resource)
    return names


def words_of(text: str) -> Words:
    """Return the folded words of a text, without its numbers."""
    return frozenset(word for word in fold(text).split() if not word.isdigit())


def has_name(text: str, names: Collection[Words]) -> bool:
    """Tell whether a text has all the words of one of the names."""
    words = words_of(text)
    return any(name <= words for name in names)


def _label_of_successor(store: Store, resource: Resource) -> str:
    table = schema.metadata.tables[resource.kind]
    current_id = addresses.follow_redirects(store.connection, resource.kind, resource.id).current
    return store.connection.scalar(select(table.c.label).where(table.c.id == current_id)) or ""
