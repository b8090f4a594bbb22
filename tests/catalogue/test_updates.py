"""Loading again: what changes, what is counted, and what becomes of each URI."""

from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from publisher import PublisherError, assets
from publisher.catalogue import addresses, schema
from publisher.catalogue.storage.database import Database
from publisher.catalogue.storage.formats import FORMATS
from tests.catalogue.reading import Published
from tests.library import BOOK, DELETED, Library, books
from tests.uris.following import fate


def counts(summary):
    return [
        getattr(summary, name) for name in ("added", "updated", "unchanged", "deleted", "rejected")
    ]


def test_the_models_and_the_migration_agree(any_library):
    any_library.load(*books("A"))
    with closing(Database(any_library.settings.db)) as database, database.read() as connection:
        options = {"include_name": lambda name, *_: not (name or "").startswith("search_index")}
        context = MigrationContext.configure(connection, opts=options)
        assert compare_metadata(context, schema.metadata) == []
        for view in (schema.credit, schema.relationship):
            found = connection.exec_driver_sql(f"SELECT * FROM {view.name}").keys()
            assert list(found) == view.columns.keys()
    revisions = ScriptDirectory(str(assets.MIGRATIONS)).walk_revisions()
    assert [each.revision for each in revisions][::-1] == FORMATS


def test_a_stub_that_is_cited_again_in_the_same_words_has_not_changed(library):
    citing = "001 {0}\n200 1# $aBook {0}\n410 #0 $0S1$tFolio"
    library.load(citing.format("A"))
    library.load(citing.format("B"), source="two")
    assert library.rows("SELECT count(*) FROM manifestation WHERE stub") == [(1,)]
    assert library.rows("SELECT DISTINCT activity FROM change") == [("Create",)]


def test_loading_a_file_again_changes_nothing(any_library):
    records = [*books("AB"), "001 A\n200 1# $aA namesake number", "200 1# $aNo number"]
    assert counts(any_library.load(*records)) == [3, 0, 0, 0, 1]
    before = [any_library.rows(f"SELECT * FROM {table}") for table in ("load", "change")]
    assert counts(any_library.load(*reversed(records))) == [0, 0, 3, 0, 1]
    assert [any_library.rows(f"SELECT * FROM {table}") for table in ("load", "change")] == before


def test_the_later_005_wins_and_the_loser_can_be_mended(library):
    newer, older = "001 A\n005 2024\n200 1# $aNewer", "001 A\n005 2020\n200 1# $aOlder"
    summary = library.load(newer, older)
    assert library.rows("SELECT label FROM manifestation") == [("Newer",)]
    rejects = summary.rejects.read_text()
    assert "record 2 (001 A), field 001: another record has the same number" in rejects
    summary.rejects.write_text(rejects.replace("=001  A", "=001  A2"))
    assert counts(library.catalogue.load([summary.rejects])) == [1, 0, 0, 0, 0]
    library.load(older)
    assert library.rows("SELECT label FROM manifestation") == [("Older",), ("Older",)]


def test_small_corrections_keep_every_uri(library):
    fields = ["702 #1 $aWaquet$4730", "702 #1 $aRackham$4440", "995 ## $kA$f1", "995 ## $kB$f2"]
    head = "001 B1\n200 1# $a{}\n454 #1 $tUndine\n606 ## $aEau\n700 #1 $aFouqué$4070\n"
    library.load(head.format("Ondime") + "\n".join(fields))
    before = Published(library.graph())
    library.load(head.format("Ondine") + "\n".join(["300 ## $aNote", *reversed(fields)]))
    after = Published(library.graph())
    for kind in addresses.KINDS:
        assert after.all(kind) == before.all(kind)
        for each in after.all(kind):
            assert after.label(each) == before.label(each).replace("Ondime", "Ondine")


def test_a_merge_redirects_a_deletion_is_gone_and_both_can_be_undone(any_library):
    any_library.load(*books("ABC"))
    summary = any_library.load(BOOK.format("B") + "\n035 ## $aA$9sudoc", f"{DELETED}001 C")
    assert counts(summary) == [0, 1, 0, 1, 0]
    for kind in ("manifestation", "expression", "work"):
        assert [fate(any_library, f"{kind}/{n}") for n in "ABCD"] == ["B", "B", "gone", "unknown"]
    graph = Published(any_library.graph())
    assert [len(graph.all(kind)) for kind in ("manifestation", "work", "agent", "item")] == [1] * 4
    assert any_library.rows(
        "SELECT activity, entity_id, successor FROM change "
        "WHERE load_id = 2 AND kind = 'manifestation' ORDER BY entity_id"
    ) == [("Move", "A", "B"), ("Update", "B", None), ("Delete", "C", None)]

    any_library.load(*books("BC"))
    assert [fate(any_library, f"work/{n}") for n in "ABC"] == ["A", "B", "C"]
    assert any_library.rows("SELECT * FROM retired") == []


def test_a_stub_redirects_to_its_record_and_returns_when_that_goes(any_library):
    any_library.load("001 A\n200 1# $aNew\n430 #1 $0B$tOld")
    stub = Published(any_library.graph()).one("manifestation/A", "link:430")
    any_library.load("001 B\n200 1# $aOld")
    assert fate(any_library, stub) == "B"
    any_library.load(f"{DELETED}001 B")
    assert Published(any_library.graph()).one("manifestation/A", "link:430") == stub
    assert fate(any_library, "manifestation/B") == "gone"


def test_a_link_by_title_finds_the_serial_that_links_back_for_as_long_as_it_does(any_library):
    serial = "LDR 00000nas##2200000###450#\n001 {}\n200 1# $a{}\n{}"
    query = "SELECT target_id FROM link WHERE manifestation_id = 'old'"
    any_library.load(serial.format("old", "Le Phare", "440 #1 $tLa Balise"))
    [(stub_id,)] = any_library.rows(query)
    any_library.load(serial.format("new", "La Balise", "430 #1 $tLe Phare"))
    assert any_library.rows(query) == [("new",)]
    any_library.load(serial.format("new", "La Balise", "430 #1 $tLe Sémaphore"))
    assert any_library.rows(query) == [(stub_id,)]


def test_a_work_keeps_its_uri_when_the_record_that_gave_it_goes(library):
    edition = "001 {}\n200 1# $aOndine\n700 #1 $aFouqué$4070".format
    library.load(edition("B"))
    library.load(edition("A"), edition("C"))
    library.load(f"{DELETED}001 B")
    library.load(edition("A") + "\n300 ## $aNote")
    assert Published(library.graph()).all("work") == ["work/B"]


def test_replace_deletes_what_is_absent_from_its_own_source_only(any_library):
    any_library.load(*books("ABC"))
    any_library.load(*books("Z"), source="other")
    summary = any_library.load(*books("AB"), replace=True)
    assert (summary.deleted, summary.absent) == (1, 1)
    assert any_library.rows("SELECT id FROM record ORDER BY id") == [("A",), ("B",), ("other_Z",)]


def test_replace_asks_before_it_deletes_most_and_deletes_nothing_beside_a_rejection(library):
    library.load(*books("ABC"))
    with pytest.raises(PublisherError, match="would delete 3 of the source's 3 records"):
        library.load(*books("D"), replace=True)
    assert len(library.rows("SELECT id FROM record")) == 3
    summary = library.load(*books("A"), "001 B", replace=True, confirm=lambda *_: True)
    assert counts(summary) == [0, 0, 1, 0, 1]
    assert library.load(*books("A"), replace=True, confirm=lambda *n: n == (2, 3)).deleted == 2


def test_a_real_catalogue_is_the_same_whatever_the_order_the_steps_or_the_jobs(
    shared, tmp_path_factory
):
    files = [
        shared / "corpus" / name
        for name in (
            "roubaix-koha/authorities.mrc",
            "bnf-iso2709/bibliographiq_unimarc_iso5426.not",
            "unimarc-entites-lrm",
            "doremus-tum",
        )
    ]
    one, other = (Library(tmp_path_factory.mktemp("real")) for _ in range(2))
    one.catalogue.load(files, jobs=2)
    other.catalogue.load(files[::-1])
    dumps = []
    for library in (one, other, other):
        library.catalogue.export(library.folder / "dump.nt")
        lines = (library.folder / "dump.nt").read_bytes().splitlines()
        dumps.append([line for line in lines if b"/dataset" not in line])
        if len(dumps) == 2:
            library.catalogue.rebuild()
    assert len(dumps[0]) > 50_000
    assert dumps[0] == dumps[1] == dumps[2]
