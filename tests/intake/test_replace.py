"""What --replace deletes, what it spares, and when it asks."""

from datetime import timedelta

import pytest

from publisher.errors import InputError, UsageError
from tests.intake.holdings import authority, authority_text, book, book_text, ids
from tests.marc.servers import OaiServer, PmbServer, Reply, SudocServer

REPLACE = {"full": True, "replace": True}
MUSICAL_TITLE = "001 M\n144 0# $w.0..b.fre.$aSonates"


def fill(server, numbers, sets=()):
    for number in numbers:
        server.put(f"KOHA:{number}", book(number), sets)


@pytest.mark.parametrize(
    ("absent", "kind"), [(0, "bibliographic"), (1, "authority"), (2, "musical title")]
)
def test_a_load_asks_before_it_deletes_most_of_one_kind(any_library, absent, kind):
    records = [book_text("B"), authority_text("A"), MUSICAL_TITLE]
    any_library.load(*records)
    del records[absent]
    with pytest.raises(InputError, match=f"1 of the source's 1 {kind} record,"):
        any_library.load(*records, replace=True)
    assert len(ids(any_library)) == 3
    summary = any_library.load(*records, replace=True, confirm=lambda *counts: counts == (1, 1))
    assert summary.absent == 1


def test_one_question_covers_the_loss_of_most_of_a_source(library):
    library.load(*map(book_text, "ABC"), *map(authority_text, "12"))
    questions = []
    with pytest.raises(InputError, match=r"4 of the source's 5 records \(2 of 2 authority"):
        library.load(book_text("A"), replace=True, ask=questions.append)
    [question] = questions
    assert (question.text, question.default) == ("Delete 4 of the source's 5 records?", False)


def test_a_dropped_record_goes_and_authorities_from_a_file_stay(any_library, server, harvest):
    any_library.load(book_text("F"), authority_text("1"), MUSICAL_TITLE)
    any_library.load(book_text("Z"), source="other")
    fill(server, "ABCD")
    harvest()
    server.drop("KOHA:A")
    assert harvest(full=True).deleted == 0
    summary = harvest(**REPLACE)
    assert (summary.absent, summary.spared, summary.warnings) == (2, 2, {})
    assert ids(any_library) == ["B", "C", "D", "authority/1", "authority/M", "other_Z"]


def test_a_kind_that_the_server_once_gave_is_guarded_and_not_spared(any_library, server, harvest):
    fill(server, "AB")
    server.put("KOHA:auth", authority("1"))
    harvest()
    server.drop("KOHA:auth")
    with pytest.raises(InputError, match="1 authority record,"):
        harvest(**REPLACE)
    assert harvest(**REPLACE, confirm=lambda *counts: counts == (1, 1)).absent == 1
    assert ids(any_library) == ["A", "B"]


def test_an_empty_answer_deletes_nothing_unasked_even_in_a_small_set(any_library, server, harvest):
    any_library.load(authority_text("1"))
    fill(server, "ABC", ["books"])
    fill(server, "D", ["maps"])
    harvest(set_spec="books")
    harvest(set_spec="maps")
    server.drop("KOHA:D")
    with pytest.raises(InputError, match=r"nothing was changed.*--yes"):
        harvest(set_spec="maps", **REPLACE)
    assert "D" in ids(any_library)
    harvest(set_spec="maps", **REPLACE, confirm=lambda *_: True)
    assert ids(any_library) == ["A", "B", "C", "authority/1"]


def test_a_record_in_two_sets_goes_when_it_has_left_both(any_library, server, harvest):
    fill(server, "AB", ["books"])
    fill(server, "CD", ["maps"])
    fill(server, "X", ["books", "maps"])
    harvest(set_spec="books")
    harvest(set_spec="maps")
    server.drop("KOHA:X")
    summary = harvest(set_spec="books", **REPLACE)
    assert (summary.deleted, summary.spared, list(summary.examples.values())) == (0, 3, [["X"]])
    assert harvest(set_spec="maps", **REPLACE).deleted == 1
    assert ids(any_library) == list("ABCD")


def test_the_whole_repository_speaks_for_its_sets(any_library, server, harvest):
    fill(server, "ABC", ["books"])
    harvest(set_spec="books")
    server.drop("KOHA:A")
    harvest(**REPLACE)
    assert ids(any_library) == ["B", "C"]


def test_another_server_is_spared_but_not_the_same_at_its_old_address(any_library, server, harvest):
    fill(server, "ABC")
    harvest()
    with OaiServer() as other:
        fill(other, "XY")
        harvest(other.url, **REPLACE)
    assert ids(any_library) == list("ABCXY")
    server.drop("KOHA:A")
    harvest(server.url + "/moved", **REPLACE)
    assert ids(any_library) == list("BCXY")


def test_a_renumbered_record_is_updated_and_not_absent(any_library, server, harvest):
    fill(server, "A")
    harvest()
    server.put("KOHA:A", book("B"))
    summary = harvest(**REPLACE)
    assert (summary.updated, summary.absent, ids(any_library)) == (1, 0, ["B"])


def test_nothing_goes_after_a_failure_or_beside_a_rejection(any_library, server, harvest):
    fill(server, "ABCD")
    harvest()
    server.drop("KOHA:A")
    server.script += [None, None, Reply(500)]
    with pytest.raises(InputError, match="HTTP 500"):
        harvest(**REPLACE, confirm=lambda *_: True)
    server.put("KOHA:B", "<record><leader></record>")
    summary = harvest(**REPLACE, confirm=lambda *_: True)
    assert "nothing was deleted by absence, because records were rejected" in summary.warnings
    assert ids(any_library) == list("ABCD")


def test_a_001_that_the_server_gives_twice_keeps_no_dropped_record(any_library, server, harvest):
    fill(server, "ABCD")
    harvest()
    server.put("KOHA:9", book("A", "Nana"))
    server.drop("KOHA:C")
    summary = harvest(**REPLACE)
    assert (summary.rejected, summary.absent) == (1, 1)
    assert ids(any_library) == list("ABD")


def test_a_search_replaces_its_own_records_unless_the_server_had_a_fault(any_library, harvest):
    with SudocServer(map(book, "ABC")) as sudoc:
        harvest(sudoc.url, query="aut=hugo")
        sudoc.records = [book("Z")]
        harvest(sudoc.url, query="aut=zola")

        sudoc.records = [book("A"), book("B")]
        answer = sudoc.answer
        sudoc.answer = lambda arguments: answer(arguments).replace("/1/0<", "/1/59<")
        summary = harvest(sudoc.url, query="aut=hugo", **REPLACE)
        assert "nothing was deleted by absence, because the server had a fault" in summary.warnings
        assert ids(any_library) == list("ABCZ")

        sudoc.answer = answer
        harvest(sudoc.url, query="aut=hugo", **REPLACE)
    assert ids(any_library) == list("ABZ")


@pytest.mark.parametrize(
    ("arguments", "full", "words"), [("", False, "--full"), ("?from=2020-01-01", True, "from=")]
)
def test_replace_needs_every_record(new_library, server, arguments, full, words):
    with pytest.raises(UsageError, match=words):
        new_library.catalogue.harvest(server.url + arguments, full=full, replace=True)
    assert (server.requests, list(new_library.folder.iterdir())) == ([], [])


@pytest.mark.parametrize(("deletions", "count"), [("no", 1), ("transient", 1), ("persistent", 0)])
def test_a_server_that_forgets_deletions_brings_the_advice_to_replace(library, deletions, count):
    with OaiServer(deletions=deletions) as server:
        fill(server, "A")
        for _first_then_second in range(2):
            warnings = library.catalogue.harvest(server.url).warnings
            assert sum("harvest --full --replace" in kind for kind in warnings) == count
        assert library.catalogue.harvest(server.url, **REPLACE).warnings == {}


def test_a_record_that_pmb_lists_late_is_harvested(any_library):
    with PmbServer() as pmb:
        pmb.catalogue("oai:pmb:1", book("1"))
        for _night in range(2):
            pmb.clock += timedelta(hours=23)
            assert any_library.catalogue.harvest(pmb.url).read == 0
        pmb.renew_cache()
        assert any_library.catalogue.harvest(pmb.url).added == 1
        assert pmb.requests[-1]["from"] == "2019-12-31T10:00:00Z"


@pytest.mark.parametrize("field", ["DEL ## $aY", "STA ## $aDeleted"])
def test_a_record_that_aleph_has_emptied_replaces_the_old_one(any_library, field):
    any_library.load(book_text("B"), authority_text("A"))
    summary = any_library.load(
        f"LDR 00000nam  2200000   450\n001 B\n{field}", authority_text("A", field)
    )
    assert (summary.updated, summary.rejected) == (2, 0)
    assert any_library.rows("SELECT label FROM agent") == []
    assert ("Ondine",) not in any_library.rows("SELECT label FROM manifestation")
