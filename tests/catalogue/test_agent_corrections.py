"""Disputes over a number, and the curators' merges and splits of agents, on both databases."""

from contextlib import closing

import pytest

from publisher import PublisherError
from publisher.catalogue import addresses
from publisher.catalogue.storage.database import Database
from tests.catalogue.reading import Published
from tests.library import Library

HUGO = "700 #1 $3026927608$aHugo$bVictor$f1802-1885$4070"
ZOLA_AS_HUGO = "700 #1 $3026927608$aZola$bÉmile$f1840-1902$4070"
MARTIN = "700 #1 $aMartin$bJean$4070"
MOLIERE = "700 #0 $91$aMolière$4070"
POQUELIN = "700 #1 $92$aPoquelin$bJean-Baptiste$4070"


@pytest.fixture
def library(tmp_path, empty_db):
    return Library(tmp_path, empty_db())


def book(number, *fields, title=""):
    return "\n".join([f"001 {number}", f"200 1# $a{title or number}", *fields])


def deleted(number):
    return f"LDR 00000dam##2200000###450#\n001 {number}"


def authors(library):
    """Return the records that share each author, as in `A B | C`."""
    graph = Published(library.graph())
    return graph.groups(of=lambda number: graph.one(graph.work(number), "role:070"))


def author_id(library, number):
    (agent_id,) = {each.agent_id for each in library.catalogue.explain_agent(number)}
    return agent_id


def leads_to(library, agent_id):
    with closing(Database(library.settings.db)) as database, database.read() as connection:
        return addresses.follow_redirects(connection, "agent", agent_id).current


def aligned(library):
    query = "SELECT label FROM agent JOIN alignment ON entity_id = id AND kind = 'agent'"
    return [label for (label,) in library.rows(query)]


def test_a_disputed_number_follows_the_records_as_they_come_and_go(library):
    library.load(book("A", HUGO), book("Z", ZOLA_AS_HUGO))
    assert (authors(library), aligned(library)) == ("A | Z", [])
    library.load(book("B", HUGO))
    assert (authors(library), aligned(library)) == ("A B | Z", ["Hugo, Victor (1802-1885)"])
    library.load(deleted("B"))
    assert aligned(library) == []
    library.load(deleted("Z"))
    assert aligned(library) == ["Hugo, Victor (1802-1885)"]
    assert library.rows("SELECT id FROM heading WHERE disputed") == []


def test_a_heading_that_was_cut_short_does_not_take_the_number_of_the_whole(library):
    whole, short = "607 ## $3027284948$aFrance$z1958-....", "607 ## $3027284948$aFrance"
    query = "SELECT label FROM concept JOIN alignment ON entity_id = id AND kind = 'concept'"
    library.load(book("A", whole), book("Z", short))
    assert library.rows(query) == [("France",)]
    library.load(book("B", whole))
    assert library.rows(query) == [("France -- 1958-....",)]


def test_one_number_does_not_join_the_books_of_strangers_and_check_says_so(library):
    hernani = ["500 10 $912$aHernani", "700 #1 $aHugo$bVictor$4070"]
    nana = ["500 10 $912$aNana", "700 #1 $aZola$bÉmile$4070"]
    library.load(book("A", *hernani), book("B", *hernani), book("Z", *nana))
    graph = Published(library.graph())
    assert graph.groups(of=graph.work) == "A B | Z"
    findings = [one for one in library.catalogue.check().findings if "kept apart" in one.message]
    assert [(one.record, one.rule) for one in findings] == [("Z", "authority-number-conflict")]


def test_an_authority_record_outweighs_any_number_of_records_and_vouches_for_its_variants(library):
    library.load(
        "LDR 00000nx##a2200000###45##\n001 026927608\n200 #1 $aHugo$bVictor\n400 #0 $aOlympio",
        book("A", "700 #0 $3026927608$aOlympio$4070"),
        book("B", HUGO),
        *(book(number, ZOLA_AS_HUGO) for number in "WXY"),
        book("Z", "700 #1 $aZola$bÉmile$f1840-1902$4070"),
    )
    assert (authors(library), aligned(library)) == ("A B | W X Y Z", ["Hugo, Victor"])
    findings = [each for each in library.catalogue.check().findings if "conflict" in each.rule]
    assert [finding.record for finding in findings] == ["W", "X", "Y"]


def test_a_merge_joins_agents_and_their_works_and_lasts_until_it_is_undone(library):
    library.load(book("A", MOLIERE, title="Tartuffe"))
    library.load(book("B", POQUELIN, title="Tartuffe"))
    number = library.catalogue.merge_agents(["auth-2", "agent/auth-1"])
    assert authors(library) == Published(library.graph()).groups() == "A B"
    assert leads_to(library, "auth-2") == "auth-1"
    assert {(each.evidence, each.shared) for each in library.catalogue.explain_agent("A")} == {
        ("curator", f"merge {number}")
    }

    library.load(book("C", POQUELIN), book("B", POQUELIN, "300 ## $aRevu", title="Tartuffe"))
    library.catalogue.rebuild()
    assert authors(library) == "A B C"
    (correction,) = library.catalogue.agent_corrections()
    assert (correction.number, correction.action, correction.ids) == (number, "merge", ["A", "B"])
    assert library.catalogue.corrections() == []

    library.catalogue.undo(number)
    assert (authors(library), Published(library.graph()).groups()) == ("A | B C", "A | B | C")
    assert [author_id(library, number) for number in "AB"] == ["auth-1", "auth-2"]
    assert library.catalogue.agent_corrections() == []


def test_a_merge_takes_in_agents_that_only_a_link_or_a_subject_names(library):
    library.load(
        book("A", MOLIERE),
        book("B", "423 ## $aPoquelin, Jean-Baptiste$tTartuffe"),
        book("C", "600 #1 $aMolliere$bJ.-B."),
    )
    library.catalogue.merge_agents([id_ for (id_,) in library.rows("SELECT id FROM agent")])
    assert len(library.rows("SELECT id FROM agent")) == 1


def test_a_split_parts_records_that_give_the_very_same_heading(library):
    library.load(*(book(number, MARTIN, title="Le port") for number in "ABC"))
    original = author_id(library, "A")
    number = library.catalogue.split_agent([original, "B", "C"])
    assert authors(library) == Published(library.graph()).groups() == "A | B C"
    assert author_id(library, "A") == original
    assert not list(library.catalogue.check().findings)

    new = author_id(library, "B")
    library.load(book("D", MARTIN), book("B", f"{MARTIN}$912", title="Le port"))
    library.catalogue.rebuild()
    assert (authors(library), author_id(library, "B")) == ("A D | B C", new)

    library.catalogue.undo(number)
    assert authors(library) == "A B C D"
    assert leads_to(library, new) == leads_to(library, original) == original


def test_those_that_are_split_off_leave_the_number_behind(library):
    library.load(*(book(number, HUGO) for number in "ABC"))
    library.catalogue.split_agent(["B", "C"])
    assert (authors(library), author_id(library, "A")) == ("A | B C", "idref-026927608")
    assert len(aligned(library)) == 1


def test_a_split_cancels_a_merge_for_its_own_records(library):
    library.load(book("A", MOLIERE), book("B", POQUELIN), book("C", POQUELIN))
    library.catalogue.merge_agents(["auth-1", "auth-2"])
    library.catalogue.split_agent(["auth-1", "C"])
    assert authors(library) == "A B | C"


def test_a_correction_follows_a_record_to_its_new_number_and_goes_when_it_is_purged(library):
    library.load(book("A", MARTIN), book("B", MARTIN))
    library.catalogue.split_agent(["B"])
    library.load(deleted("B"), book("N", "035 ## $aB", MARTIN, title="B"))
    assert authors(library) == "A | N"
    assert library.catalogue.agent_corrections()[0].ids == ["N"]

    library.load(deleted("N"))
    library.catalogue.purge(["manifestation/N"])
    assert library.catalogue.agent_corrections() == []


@pytest.mark.parametrize(
    ("call", "names", "message"),
    [
        ("merge_agents", ["auth-1", "A"], "already one agent"),
        ("merge_agents", ["auth-1", "nobody"], "No record or agent is called nobody"),
        ("merge_agents", ["auth-1", "C"], "Say which agent is meant: C"),
        ("split_agent", ["auth-1"], "Name one agent, and the records"),
        ("split_agent", ["auth-1", "B"], "The record B does not name agent/auth-1"),
        ("split_agent", ["auth-1", "A", "C"], "nothing to split from"),
    ],
)
def test_a_correction_that_cannot_be_made_is_refused(tmp_path, call, names, message):
    library = Library(tmp_path)
    library.load(book("A", MOLIERE), book("B", POQUELIN), book("C", MOLIERE, "702 #1 $aWaquet"))
    with pytest.raises(PublisherError, match=message):
        getattr(library.catalogue, call)(names)
    assert library.catalogue.agent_corrections() == []
