"""Which record an OAI identifier names, where identifiers and 001s do not go hand in hand."""

import pytest

from tests.intake.holdings import authority, authority_text, book, book_text, ids, titles
from tests.marc import forms


@pytest.mark.parametrize("order", [1, -1], ids=["deletion last", "deletion first"])
def test_kohas_deleted_biblio_12_is_not_the_record_whose_001_is_12(
    any_library, server, harvest, order
):
    any_library.load(book_text("12"), book_text("1"), book_text("30"))
    items = [("KOHA:1", book("1")), ("KOHA:7", book("12")), ("KOHA:12", None), ("KOHA:30", None)]
    for identifier, metadata in items[::order]:
        server.put(identifier, metadata)
    summary = harvest()
    assert (summary.deleted, summary.warnings, ids(any_library)) == (0, {}, ["1", "12", "30"])

    server.delete("KOHA:30")
    assert harvest().deleted == 0, "the stored records show the same"
    server.delete("KOHA:7")
    harvest()
    assert ids(any_library) == ["1", "30"]


def test_a_deletion_that_no_live_record_explains_is_reported(any_library, server, harvest):
    any_library.load(book_text("12"))
    server.put("KOHA:12", None)
    server.put("another:5", book("5"))
    summary = harvest()
    assert ids(any_library) == ["12", "5"]
    [(warning, [example])] = summary.examples.items()
    assert "--full --replace" in warning and example.endswith("KOHA:12")


def test_live_records_show_that_identifiers_end_in_the_001_of_their_own_kind(
    any_library, server, harvest
):
    any_library.load(*map(book_text, "13"), *map(authority_text, ["1", "2", "026927608"]))
    server.put("KOHA:1", None)
    server.put("KOHA:2", None)
    server.put("KOHA:9", book("9"))
    server.put("oai:idref:026927608", None)
    server.put("oai:idref:027783375", authority("027783375"))
    assert harvest().deleted == 2
    server.put("KOHA:3", None)
    assert harvest().deleted == 1
    assert ids(any_library) == ["9", "authority/027783375", "authority/1", "authority/2"]


@pytest.mark.parametrize("title", ["Ondine", "Germinal"], ids=["twins", "unlike"])
def test_two_identifiers_with_one_001_in_one_harvest_are_reported(
    any_library, server, harvest, title
):
    server.put("KOHA:1", book("A", title))
    server.put("KOHA:2", book("A", "Ondine"))
    reports = []
    summary = harvest(report=reports.append)
    assert (summary.added, summary.rejected, titles(any_library)) == (1, 1, {"A": "Ondine"})
    assert "KOHA:1 has the same 001 as KOHA:2, which was kept" in reports[0]


@pytest.fixture
def contested(any_library, server, harvest):
    """KOHA:1 has the 001 A, and KOHA:2 has been rejected for it."""
    server.put("KOHA:1", book("A", "Germinal"))
    harvest()
    server.put("KOHA:2", book("A", "Ondine"))
    reports = []
    harvest(report=reports.append)
    return reports


def test_a_second_identifier_overwrites_nothing_and_deletes_nothing(
    any_library, server, harvest, contested
):
    assert "KOHA:2 has the same 001 as KOHA:1" in contested[0]
    assert harvest(full=True).rejected == 1
    assert titles(any_library) == {"A": "Germinal"}
    server.delete("KOHA:2")
    assert harvest().deleted == 0
    assert titles(any_library) == {"A": "Germinal"}
    server.delete("KOHA:1")
    harvest()
    assert titles(any_library) == {}


def test_a_second_identifier_does_not_delete_by_its_leader(any_library, server, harvest, contested):
    server.put("KOHA:2", forms.xml([("001", "A")], forms.LEADER.replace("n", "d")))
    assert harvest().deleted == 0
    assert titles(any_library) == {"A": "Germinal"}


def test_the_rejected_record_gets_the_001_when_the_other_is_deleted(
    any_library, server, harvest, contested
):
    any_library.catalogue.rebuild()
    server.delete("KOHA:1")
    harvest()
    assert titles(any_library) == {"A": "Ondine"}
    assert any_library.rows("SELECT alias FROM record") == [("KOHA:2",)]
    assert any_library.rows("SELECT * FROM rival") == []


@pytest.mark.parametrize(
    ("identifier", "title", "expected"),
    [
        ("KOHA:1", "Germinal", {"A": "Ondine", "B": "Germinal"}),
        ("KOHA:2", "Ondine", {"A": "Germinal", "B": "Ondine"}),
    ],
)
def test_both_are_published_once_either_is_renumbered(
    any_library, server, harvest, contested, identifier, title, expected
):
    server.put(identifier, book("B", title))
    assert harvest().rejected == 0
    assert titles(any_library) == expected
    assert any_library.rows("SELECT * FROM rival") == []


def test_a_rejected_record_that_the_server_has_dropped_does_not_return(
    any_library, server, harvest, contested
):
    server.drop("KOHA:2")
    harvest(full=True)
    server.delete("KOHA:1")
    harvest()
    assert titles(any_library) == {}


@pytest.mark.parametrize(("old", "new"), [("KOHA:1", "KOHA:2"), ("KOHA:2", "KOHA:1")])
def test_a_record_moves_to_a_new_identifier(any_library, server, harvest, old, new):
    server.put(old, book("A"))
    harvest()
    server.put(new, book("A"))
    server.delete(old)
    summary = harvest()
    assert (summary.rejected, summary.deleted, summary.warnings) == (0, 0, {})
    assert harvest(full=True).deleted == 0
    assert any_library.rows("SELECT id, alias FROM record") == [("A", new)]


def test_a_full_harvest_follows_a_move_that_no_deletion_tells(any_library, server, harvest):
    server.put("old:1", book("A"))
    harvest()
    server.drop("old:1")
    server.put("new:1", book("A"))
    [[example]] = harvest(full=True, replace=True).examples.values()
    assert example.endswith("old:1 is now new:1")
    assert any_library.rows("SELECT id, alias FROM record") == [("A", "new:1")]


def test_two_sets_do_not_take_a_001_from_each_other(any_library, server, harvest):
    server.put("KOHA:1", book("A", "Germinal"), sets=["novels"])
    server.put("KOHA:2", book("A", "Ondine"), sets=["tales"])
    harvest(set_spec="novels")
    assert harvest(set_spec="tales").rejected == 1
    assert titles(any_library) == {"A": "Germinal"}


def test_a_record_that_takes_over_a_freed_001_leaves_its_own(any_library, server, harvest):
    server.put("KOHA:1", book("A", "Germinal"))
    server.put("KOHA:2", book("B", "Ondine"))
    harvest()
    server.delete("KOHA:1")
    server.put("KOHA:2", book("A", "Ondine"))
    harvest()
    assert titles(any_library) == {"A": "Ondine"}


def test_of_a_record_that_changes_during_a_harvest_the_later_state_is_kept(
    any_library, server, harvest
):
    server.put("KOHA:1", book("A", "Ondine, revue"))
    server.put("KOHA:again", book("A", "Ondine"))
    answer = server.answer
    server.answer = lambda arguments: answer(arguments).replace("KOHA:again", "KOHA:1")
    assert (harvest().rejected, titles(any_library)) == (0, {"A": "Ondine"})
