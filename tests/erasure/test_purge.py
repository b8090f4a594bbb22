"""What a purge removes from the catalogue, what it keeps, and what it refuses."""

import sqlite3
from contextlib import closing

import pytest

from publisher.errors import CatalogueError
from tests.erasure.traces import (
    HER_BOOK,
    HER_HEADING,
    HIDDEN,
    OTHER_BOOK,
    deleted,
    her_path,
    traces,
)
from tests.library import BASE, books
from tests.sparql.servers import site


def absorbing(number, absorbed):
    return f"001 {number}\n035 ## $a{absorbed}$9sudoc\n200 1# $aPoems"


def answers(library, *paths):
    """The status of each path, or for a redirect to another resource, where it leads."""
    with site(library.settings) as client:
        responses = [client.get(f"/{path}.ttl") for path in paths]
    return [response.location or response.status_code for response in responses]


def test_a_deleted_record_takes_with_it_all_that_only_it_mentioned(any_library):
    library = any_library
    more = "\n410 #0 $tCahiers Erasemeson\n606 ## $aErasemesonisme\n995 ## $kR 1"
    library.load(HER_BOOK + more, OTHER_BOOK)
    agent = her_path(library)
    library.load(deleted("B1"))
    graph = set(library.graph())
    assert {"change", "retired"} <= set(traces(library))

    erasure = library.catalogue.purge([f"{BASE}manifestation/B1"])

    assert traces(library) == []
    kinds = {path.partition("/")[0] for path in erasure.paths}
    assert kinds == {"agent", "concept", "expression", "item", "manifestation", "work"}
    assert (erasure.records, erasure.notes, erasure.unfinished) == ([], [], [])
    assert answers(library, agent, "work/B1", "manifestation/B9") == [404, 404, 200]
    assert library.rows("SELECT * FROM retired") == []
    changed = graph ^ set(library.graph())
    assert all("dataset" in subject for subject, _, _ in changed)
    with site(library.settings) as client:
        assert "Fouqué" in client.get("/search?q=ondine").text


def test_an_agent_can_go_alone_even_from_tables_that_are_then_empty(any_library):
    library = any_library
    # The statistics keep only what several rows have, or tables of several rows.
    library.load(HER_BOOK, HER_BOOK.replace("B1", "B2"), OTHER_BOOK)
    agent = her_path(library)
    library.load(deleted("B1"), deleted("B2"), deleted("B9"))

    erasure = library.catalogue.purge([agent.removeprefix("agent/")])

    assert (erasure.paths, erasure.feed_entries) == ([agent], 2)
    assert traces(library) == []
    assert answers(library, agent, "manifestation/B1") == [404, 410]
    assert library.load(HER_BOOK).added == 1
    assert answers(library, agent) == [200]


def test_a_published_name_is_refused_with_its_records_and_nothing_is_purged(library):
    library.load(*[f"001 N{n:02}\n200 1# $aBook {n}\n{HER_HEADING}" for n in range(12)], source="n")
    library.load(OTHER_BOOK)
    library.load(deleted("B9"))
    before = library.rows("SELECT * FROM change")
    with pytest.raises(CatalogueError) as refusal:
        library.catalogue.purge(["B9", her_path(library), "N03", "work/none"])
    of_agent, of_record, of_unknown, outcome = str(refusal.value).split("\n")
    assert "still published, by records n_N00 (001 N00, source n), " in of_agent
    assert "n_N09 (001 N09, source n) and 2 more." in of_agent
    assert of_record.startswith("N03 is still published, by record n_N03 (")
    assert of_unknown.startswith("Nothing is or was called 'work/none'")
    assert (outcome, library.rows("SELECT * FROM change")) == ("Nothing was purged.", before)


def test_what_only_a_link_mentions_is_refused_with_the_linking_record(library):
    library.load("001 B1\n200 1# $aEssays\n423 #0 $tSouvenirs$aErasemeson, Jeanne\n606 ## $aSea")
    published = library.rows("SELECT kind, entity_id FROM change")
    assert {"agent", "concept", "work", "expression"} <= {kind for kind, _ in published}
    for kind, id_ in published:
        with pytest.raises(CatalogueError, match=r"by record B1 \(001 B1, default source\)\."):
            library.catalogue.purge([f"{kind}/{id_}"])


def test_a_001_is_found_in_a_source_that_is_now_empty_unless_several_had_it(library):
    for source in ("north", "south"):
        library.load(HER_BOOK, source=source)
        library.load(deleted("B1"), source=source)
    with pytest.raises(CatalogueError, match="north_B1, south_B1"):
        library.catalogue.purge(["B1"])
    assert "manifestation/north_B1" in library.catalogue.purge("north_B1").paths
    assert "manifestation/south_B1" in library.catalogue.purge(["B1"]).paths


def test_what_two_deleted_records_mentioned_goes_with_the_second(library):
    library.load(HER_BOOK, f"001 B2\n200 1# $aPoems\n{HER_HEADING}")
    agent = her_path(library)
    library.load(deleted("B1"), deleted("B2"))
    first = library.catalogue.purge(["B1"])
    assert agent not in first.paths
    assert first.notes == [f"Kept, as redirects or in the history of other records: {agent}."]
    assert agent in library.catalogue.purge(["B2"]).paths
    assert traces(library) == []


def test_a_work_that_another_record_holds_stays_and_so_does_its_correction(library):
    library.load(*books(["B1", "B2", "B3"]))
    library.catalogue.merge(["B1", "B2", "B3"])
    library.load(deleted("B1"))
    erasure = library.catalogue.purge(["B1"])
    assert "work/B1" in erasure.notes[0]
    assert answers(library, "manifestation/B1", "work/B1") == [404, 200]
    assert [correction.ids for correction in library.catalogue.corrections()] == [["B2", "B3"]]


def test_with_no_memory_of_mentions_a_stub_is_pointed_out(library):
    library.load("001 B1\n200 1# $aPoems\n410 #0 $tFolio")
    ((stub_id,),) = library.rows("SELECT id FROM manifestation WHERE stub")
    library.load(deleted("B1"))
    with closing(sqlite3.connect(library.settings.db)) as connection, connection:
        connection.execute("DELETE FROM former_mention")
    notes = library.catalogue.purge(["B1"]).notes
    assert notes == [f"Kept, though the same load deleted them: manifestation/{stub_id}."]


def test_with_no_memory_of_mentions_the_ids_are_the_clue(library):
    library.load(HER_BOOK.replace("B1", "1984") + "\n995 ## $kR 1", OTHER_BOOK + "\n423 #0 $t1984")
    agent = her_path(library)
    library.load(deleted("1984"))
    library.load(deleted("B9"))
    with closing(sqlite3.connect(library.settings.db)) as connection, connection:
        connection.execute("DELETE FROM former_mention")
    erasure = library.catalogue.purge(["1984"])
    paths = [path.partition("--")[0] for path in erasure.paths]
    assert paths == ["expression/1984", "item/1984", "manifestation/1984", "work/1984"]
    assert erasure.notes == [f"Kept, though the same load deleted them: {agent}."]


def test_a_withheld_record_is_erased_with_those_that_it_absorbed(any_library):
    library = any_library
    library.load(HER_BOOK, OTHER_BOOK)
    library.load(f"{absorbing('B2', 'B1')}\n{HER_HEADING}")
    library.load(f"{absorbing('B2', 'B1')}\n{HER_HEADING}{HIDDEN}")
    erasure = library.catalogue.purge(["B2"])
    assert (erasure.records, erasure.unfinished) == (["B1", "B2"], [])
    library.catalogue.rebuild()
    assert traces(library) == []
    assert answers(library, "manifestation/B1", "manifestation/B2") == [404, 404]


def test_an_agent_whom_stored_records_still_name_is_not_said_to_be_erased(any_library):
    library = any_library
    library.load(HER_BOOK, OTHER_BOOK + HIDDEN)
    agent = her_path(library)
    library.load(HER_BOOK + HIDDEN, f"001 B2\n200 1# $aPoems$fJeanne Erasemeson{HIDDEN}")
    [warning] = library.catalogue.purge([agent]).unfinished
    assert "records B1 (001 B1, default source), B2 (001 B2, default source)." in warning
    assert answers(library, agent) == [404]
    assert library.catalogue.purge(["B1", "B2"]).unfinished == []
    assert traces(library) == []


def test_a_redirect_is_removed_and_those_through_it_lead_straight_on(any_library):
    library = any_library
    library.load("001 A\n200 1# $aPoems")
    library.load(absorbing("B", "A"))
    library.load(absorbing("C", "B"))
    erasure = library.catalogue.purge(["manifestation/B"])
    assert (erasure.paths, erasure.records) == (["manifestation/B"], ["A", "B"])
    assert "in 035 of record C (" in erasure.notes[-1]
    library.catalogue.rebuild()
    assert answers(library, "manifestation/A", "manifestation/B") == ["/manifestation/C.ttl", 404]
    moves = "SELECT entity_id, successor FROM change WHERE successor IS NOT NULL"
    assert set(library.rows(moves)) == {("A", "C")}


@pytest.mark.parametrize("named", ["work/B1", "work/B2"])
def test_all_the_uris_of_a_thing_that_is_gone_go_together(library, named):
    library.load(*books(["B1", "B2"]))
    library.catalogue.merge(["B1", "B2"])
    library.load(deleted("B1"), deleted("B2"))
    assert library.catalogue.purge([named]).paths == ["work/B1", "work/B2"]


def test_the_feed_keeps_its_pages_and_never_uses_an_id_again(any_library):
    library = any_library
    numbers = [f"N{n}" for n in range(45)]
    library.load(OTHER_BOOK)
    library.load(*books(numbers))
    library.load(*map(deleted, numbers))
    [(last_id,)] = library.rows("SELECT max(id) FROM change")
    library.catalogue.purge(numbers)
    library.load(HER_BOOK)
    with site(library.settings) as client:
        emptied = client.get("/changes?page=2").json
        first, last = client.get(emptied["prev"]).json, client.get(emptied["next"]).json
        assert client.get("/changes?page=99").status_code == 404
    assert (emptied["orderedItems"], first["next"]) == ([], last["id"])
    assert [len(page["orderedItems"]) for page in (first, last)] == [4, 4]
    assert all(int(entry["id"].partition("#")[2]) > last_id for entry in last["orderedItems"])


def test_a_numbered_subject_with_her_name_is_pointed_out(library):
    fields = "\n".join(f"{tag} #1 $312$aErasemeson$bJeanne" for tag in (600, 700))
    library.load(f"001 B1\n200 1# $aPoems\n{fields}")
    library.load("001 B1\n200 1# $aPoems")
    notes = library.catalogue.purge(["agent/auth-12"]).notes
    assert notes == ["Kept, though they have the same name: concept/auth-12."]


def test_the_donor_of_a_purged_copy_is_pointed_out(library):
    book = "001 B1\n200 1# $aPoems\n702 #1 $aErasemeson$bJeanne$4320\n995 ## $kR 1$2{}"
    library.load(book.format(0))
    ((item_id,),), donor = library.rows("SELECT id FROM item"), her_path(library)
    library.load(book.format(1))
    notes = library.catalogue.purge([f"item/{item_id}"]).notes
    assert notes == [f"Kept, as redirects or in the history of other records: {donor}."]


def test_a_name_that_is_shortened_leaves_the_uri_and_can_be_purged(any_library):
    any_library.load("001 B1\n200 1# $aPoems\n700 #1 $aErasemeson$bJeanne$f1990-....")
    agent = her_path(any_library)
    any_library.load("001 B1\n200 1# $aPoems\n700 #1 $aE.$bJeanne")
    assert "/agent/e-jeanne--" in answers(any_library, agent)[0]
    assert any_library.catalogue.purge([agent]).paths == [agent]
    assert traces(any_library) == []


def test_a_name_that_only_a_hidden_record_gives_leaves_the_uri_and_is_pointed_out(library):
    numbered = HER_BOOK.replace(HER_HEADING, f"{HER_HEADING}$3027297187")
    library.load(HER_BOOK)
    agent = her_path(library)
    library.load(numbered)
    library.load("001 B2\n200 1# $aTales\n700 #1 $aПсевдо$bАнна$3027297187")
    library.load(numbered + HIDDEN)
    assert library.rows("SELECT id, label FROM agent") == [("idref-027297187", "Псевдо, Анна")]
    notes = library.catalogue.purge(["B1"]).notes
    assert notes == [f"Kept, as redirects or in the history of other records: {agent}."]


def test_an_earlier_name_of_a_purged_record_s_agent_is_pointed_out(library):
    library.load(HER_BOOK)
    agent = her_path(library)
    library.load(*[f"001 {id_}\n200 1# $aTale {id_}\n700 #1 $aE.$bJeanne" for id_ in ("B1", "B2")])
    library.load(deleted("B1"))
    notes = library.catalogue.purge(["B1"]).notes
    assert notes == [f"Kept, as earlier names of what is still published: {agent}."]
