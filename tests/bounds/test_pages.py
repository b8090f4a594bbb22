"""The page of a record with very long lists shows a part of each, and leads to the rest."""

import json

import pytest

from publisher.catalogue.paging import BATCH_SIZE
from tests.library import Library
from tests.shapes import AUTHORITY, AUTHORS, TITLED, TRANSLATORS, Each, Joined, spelt
from tests.web.reader import BASE, Reader

COUNT = BATCH_SIZE + 10
RECORD = [
    TITLED,
    Each("210 ## $cPublisher {0}"),
    Each("300 ## $aNote {0}"),
    Each("423 #0 $tBound {0}"),
    Each("500 10 $aUniform {0}"),
    Each("606 ## $aTopic {0}"),
    AUTHORS,
    TRANSLATORS,
    Joined("702 #1 $3R$aAlone", "$4code{0}"),
    Each("995 ## $kShelf {0}"),
]
NAME = [AUTHORITY, "200 #1 $aAlone", Each("400 #1 $aAlias {0}")]
# What the entries of each long list start with, on each page.
LISTS = {
    "manifestation/R.html": "Publisher Note Bound Uniform Topic Author Translator Shelf",
    "work/R.html": "Bound Uniform Topic Author Translator",
    "expression/R.html": "Bound Uniform Topic Author Translator",
    "agent/auth-R.html": "Alias",
}
ENTRIES = "//article//*[self::li or self::dd][not(.//li)][not(ancestor::header[@class='heading'])]"


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    library = Library(tmp_path_factory.mktemp("long"), base_uri=BASE)
    library.load(spelt(RECORD, COUNT), spelt(NAME, COUNT), "001 S\n200 1# $aShort")
    with Reader(library.settings) as reader:
        yield reader


def entries(reader, address):
    """Return the entries of a page's lists. A manifestation's byline only repeats the first few."""
    has_authors_in_byline = address.startswith(("work", "expression"))
    return reader.texts(
        address, ENTRIES + " | //header[@class='heading']//li" * has_authors_in_byline
    )


@pytest.mark.parametrize("address", LISTS)
def test_each_entry_of_a_long_list_is_in_one_part(reader, address):
    first, second = entries(reader, address), entries(reader, f"{address}?part=2")
    for start in LISTS[address].split():
        parts = [{text for text in texts if text.startswith(start)} for texts in (first, second)]
        assert [len(part) for part in parts] == [BATCH_SIZE, COUNT - BATCH_SIZE], start
        assert parts[0].isdisjoint(parts[1]), start


def test_a_page_says_which_part_it_is_and_leads_to_the_others(reader):
    notices = reader.walk("manifestation/R.html", "//p[@id='part']")
    assert ["part 1 of 2" in notices[0], "part 2 of 2" in notices[1]] == [True, True]
    assert f"Holdings {COUNT}" in reader.text("manifestation/R.html?part=2")
    assert "partie 1 sur 2" in reader.text("work/R.html", "fr")
    assert reader.texts("manifestation/S.html", "//*[@id='part' or @id='parts']") == []


@pytest.mark.parametrize("part", ["0", "3", "x", "9" * 30])
def test_a_part_that_does_not_exist_is_the_first(reader, part):
    assert "part 1 of 2" in reader.text(f"agent/auth-R.html?part={part}")


def test_an_agent_in_very_many_roles_has_a_part_of_them_to_choose_from(reader):
    chips = "//article/ul[@class='chips']/li"
    first, second = (reader.texts(f"agent/auth-R.html?part={part}", chips) for part in (1, 2))
    assert len(first) < COUNT
    assert len({*first, *second} - {"All roles"}) == COUNT


def test_the_page_has_a_batch_of_each_property_in_schema_org_and_the_rdf_has_all(reader):
    script = reader.page("manifestation/R.html").findtext(".//script")
    assert script.count('"Publisher ') == BATCH_SIZE
    assert len(json.loads(reader.page("work/R.html").findtext(".//script"))["about"]) == BATCH_SIZE
    assert f"Note {COUNT}" in reader.get("manifestation/R.nt").text


def test_a_text_of_outlandish_length_is_whole_on_its_own_page_and_cut_in_lists(library):
    name = "Name" * 3000
    library.load(f"001 A\n200 1# $aTale\n700 #1 $3N$a{name}")
    with Reader(library.settings) as reader:
        assert reader.texts("agent/auth-N.html", "//h1") == [name]
        assert reader.texts("work/A.html", "//header//div//li") == [f"{name[:9999]}…"]
