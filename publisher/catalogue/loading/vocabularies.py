"""Keeps the database's copies of the look-up tables equal to those in use."""

from sqlalchemy import Table, delete, exists, select

from publisher.catalogue import schema
from publisher.catalogue.loading.bulk import Row
from publisher.catalogue.loading.store import Store
from publisher.records.tables import Tables


def copy(store: Store, tables: Tables) -> None:
    contents: dict[Table, list[Row]] = {
        schema.role: [tuple(code.role) for code in tables.function_codes.values()],
        schema.element: [(id_, *iris) for id_, iris in tables.elements.items()],
        schema.link_tag: [(tag, *row.values()) for tag, row in tables.link_tags.items()],
        schema.link_type: [(id_, *row.values()) for id_, row in tables.link_types.items()],
        schema.term: [(*key, *row) for key, row in tables.terms.items()],
    }
    for table, rows in contents.items():
        store.connection.execute(delete(table))
        store.insert(table, rows)
    store.changed = True


def drop_unused_roles(store: Store, tables: Tables) -> None:
    """A code that the table lacks is a resource only while some record uses it."""
    for codes in store.unsettled("role"):
        for code in set(codes) - tables.function_codes.keys():
            if not store.values(select(exists().where(schema.contribution.c.role == code)))[0]:
                store.delete(schema.role.c.code, [code])
