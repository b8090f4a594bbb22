"""What makes a load fast loses nothing: bulk inserts, postponed indexes, and plans by index."""

import json
import sqlite3
from contextlib import closing

import pytest

from publisher.catalogue import schema
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.store import BATCH
from tests.library import (
    BOOK,
    DELETED,
    Library,
    before_each_statement,
    books,
    query_plans,
    whole_tables,
)


def test_a_first_load_leaves_every_index_that_the_migration_made(any_new_library, empty_db):
    def indexes(connection):
        sqlite = connection.dialect.name == "sqlite"
        listing = (
            "sql FROM sqlite_master WHERE type = 'index'" if sqlite else "indexdef FROM pg_indexes"
        )
        found = connection.exec_driver_sql(f"SELECT {listing}").scalars()
        return sorted(filter(None, found))

    with closing(Database(empty_db())) as database, database.read() as connection:
        migrated = indexes(connection)
    any_new_library.load(*books("A"))
    with closing(Database(any_new_library.settings.db)) as database, database.read() as connection:
        assert indexes(connection) == migrated


def test_a_first_load_leaves_the_rest_of_its_postgresql_schema_alone(cluster, tmp_path):
    cluster.create_database("lodger")
    cluster.execute(
        """CREATE ROLE "Loader" LOGIN; CREATE SCHEMA AUTHORIZATION "Loader";
        CREATE MATERIALIZED VIEW "Loader".loans AS SELECT 1 AS total;
        CREATE INDEX ON "Loader".loans (total)""",
        "lodger",
    )
    assert Library(tmp_path, cluster.url("lodger", "Loader")).load(*books("A")).added == 1


def test_no_reader_keeps_a_first_load_from_sharing_its_file(new_library):
    """One that began just after the commit would keep the next load out as long as it read."""
    outcomes = []

    def read(connection, cursor, statement, *_):
        if "journal_mode" in statement:
            with closing(sqlite3.connect(new_library.settings.db, timeout=0)) as reader:
                with pytest.raises(sqlite3.OperationalError, match="locked") as refusal:
                    reader.execute("SELECT * FROM record")
                outcomes.append(refusal)

    with before_each_statement(read):
        new_library.load(*books("A"))
    assert len(outcomes) == 1
    assert new_library.rows("PRAGMA journal_mode") == [("wal",)]
    assert not list(new_library.folder.glob("*-journal"))


def test_a_first_load_builds_an_index_as_soon_as_it_needs_it(library):
    """The reprint reaches back to a serial that an earlier batch has placed."""
    serial = "LDR 00000nas##2200000###450#\n001 A\n200 1# $aRevue"
    reprint = "001 Z\n200 1# $aReprint\n455 #0 $0A$tRevue"
    with query_plans() as plans:
        library.load(serial, *(f"001 B{n}\n200 1# $aBook {n}" for n in range(BATCH)), reprint)
    by_work = [plan for statement, plan in plans if "WHERE placement.work_id" in statement]
    assert by_work
    assert not any("placement" in whole_tables(plan) for plan in by_work)


def test_a_first_load_builds_no_index_for_a_search_by_primary_key(new_library):
    statements = []
    with before_each_statement(lambda _, __, statement, *___: statements.append(statement)):
        new_library.load(*books("A"))
    searched = max(n for n, each in enumerate(statements) if "FROM alignment" in each)
    built = max(n for n, each in enumerate(statements) if "CREATE INDEX alignment_by" in each)
    assert searched < built


def test_bulk_inserts_keep_text_as_it_is(any_library):
    notes = ['"quoted", he said', "back\\slash \\N \\.", "NULL", "two\n\\.\nlines", "% ? %s"]
    records = [
        {"leader": "00000nam  2200000   450 ", "fields": [{"001": f"N{n}"}, {"300": note}]}
        for n in range(120)
        for note in [{"ind1": " ", "ind2": " ", "subfields": [{"a": notes[n % len(notes)]}]}]
    ]
    (file := any_library.folder / "notes.json").write_text(json.dumps(records))
    any_library.catalogue.load([file])
    found = any_library.rows("SELECT text, language, count(*) FROM note GROUP BY 1, 2")
    assert sorted(found) == sorted((note, None, 24) for note in notes)


def test_a_load_reads_no_table_whole(any_library):
    """Or the cost of each batch would follow the size of the catalogue."""
    linked = BOOK + "\n010 ## $a207036002X\n454 #1 $0{0}{0}$tOriginal\n606 ## $aTopic {0}"
    with query_plans() as plans:
        any_library.load(*(linked.format(number) for number in range(300)))
        any_library.load(*books([1, 2, 999]), f"{DELETED}001 3")
    counts = {
        n: any_library.rows(f"SELECT count(*) FROM {n}")[0][0] for n in schema.metadata.tables
    }
    large = {name for name, count in counts.items() if count > 250} - {"term"}  # A look-up table.
    assert len(plans) > 200
    for statement, plan in plans:
        # One stops at the end of an index. The other checks a foreign key, once, in a first load.
        if not any(mark in statement for mark in ("max(", "FROM ONLY")):
            assert not large & whole_tables(plan), f"{statement}\n{plan}"


def test_match_keys_are_removed_by_their_digests_alone(library):
    """Sought by both columns, a batch would cost its keys times its mentions."""
    library.load(*books("AB"))
    with query_plans() as plans:
        library.catalogue.rebuild()
    removals = [plan for statement, plan in plans if "DELETE FROM match_key WHERE" in statement]
    assert removals
    assert all("(digest=?)" in plan for plan in removals)
