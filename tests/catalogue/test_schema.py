"""The tables are described, their keys are real, and a row must fit its table."""

from contextlib import closing

import pytest
from sqlalchemy import inspect

from publisher.catalogue import schema
from publisher.catalogue.loading import vocabularies
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.store import Store
from tests.library import books

KEYS = {
    "contribution.role": "role.code",
    "contribution.element": "element.id",
    "contribution.item_id": "item.id",
    "link.tag": "link_tag.tag",
    "link.type": "link_type.id",
    "link.target_id": "manifestation.id",
    "link.claim_id": "claim.id",
    "link_type.tag": "link_tag.tag",
    "link_type.reciprocal": "link_type.id",
    "cited_agent.citation_id": "citation.id",
    "heading.agent_id": "agent.id",
    "placement.work_id": "work.id",
    "expression.work_id": "work.id",
    "change.load_id": "load.id",
}
ELEMENT = {"id": "rdaw:P1", "rda": "https://example.org/rda", "lrm": "https://example.org/lrm"}


@pytest.fixture
def store(library):
    with closing(Database(library.settings.db)) as database, database.write() as connection:
        yield Store(connection, empty=False)


def declared_keys(library):
    """Return what each column refers to, as the database itself has it."""
    with closing(Database(library.settings.db)) as database, database.read() as connection:
        keys_by_table = inspect(connection).get_multi_foreign_keys()
    targets = {}
    for (_schema, table), keys in keys_by_table.items():
        for key in keys:
            (column,), (target,) = key["constrained_columns"], key["referred_columns"]
            targets[f"{table}.{column}"] = f"{key['referred_table']}.{target}"
    return targets


def test_every_table_and_column_is_described():
    undescribed = []
    for table in schema.metadata.tables.values():
        if not table.info.get("doc"):
            undescribed.append(table.name)
        undescribed += [str(column) for column in table.columns if not column.doc]
    assert undescribed == []


def test_the_foreign_keys_are_declared_and_outlast_a_first_load(any_library):
    migrated = declared_keys(any_library)
    assert {column: migrated.get(column) for column in KEYS} == KEYS
    any_library.load(*books("A"))
    assert declared_keys(any_library) == migrated


def test_a_load_that_leaves_a_key_dangling_on_sqlite_fails_its_test(library, monkeypatch):
    def drop_every_role(load):
        load.store.clear(schema.role)

    monkeypatch.setattr(vocabularies, "drop_unused_roles", drop_every_role)
    with pytest.raises(AssertionError, match="contribution refers to a missing row of role"):
        library.load(*books("A"))


def test_a_row_is_stored_by_the_names_of_its_columns_in_any_order(store):
    store.insert(schema.element, [dict(reversed(ELEMENT.items()))])
    store.update(schema.element, [{"lrm": "https://example.org/other", "id": "rdaw:P1"}])
    (stored,) = store.find(schema.element.c.id, ["rdaw:P1"])
    assert stored._asdict() == ELEMENT | {"lrm": "https://example.org/other"}


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ({"id": "rdaw:P2", "rda": "x"}, r"element: it lacks \['lrm'\]"),
        (ELEMENT | {"id": "rdaw:P2", "label": "x"}, r"no column for \['label'\]"),
    ],
)
def test_no_row_is_inserted_if_one_does_not_name_exactly_the_columns(store, row, complaint):
    with pytest.raises(TypeError, match=complaint):
        store.insert(schema.element, [ELEMENT, row])
    assert store.find(schema.element.c.id, ["rdaw:P1", "rdaw:P2"]) == []


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ([{"id": "rdaw:P1", "label": "x"}], r"no column for \['label'\]"),
        ([{"rda": "x"}], r"it lacks \['id'\]"),
        ([{"id": "rdaw:P1", "rda": "x"}, {"id": "rdaw:P2", "lrm": "x"}], r"it lacks \['rda'\]"),
    ],
)
def test_updates_must_name_the_id_and_the_same_real_columns(store, rows, complaint):
    store.insert(schema.element, [ELEMENT])
    with pytest.raises(TypeError, match=complaint):
        store.update(schema.element, rows)
    (stored,) = store.find(schema.element.c.id, ["rdaw:P1"])
    assert stored._asdict() == ELEMENT
