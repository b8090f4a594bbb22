"""Lists are complete and in order however long, and their pages cost no more for it."""

import json
import re

import pytest
from lxml import etree

from publisher.catalogue import paging
from publisher.web.views import sitemaps
from tests.library import Library, query_plans, whole_tables
from tests.web.reader import BASE, Reader, record

COUNT = paging.BATCH_SIZE + 30
TITLES = "//div[@class='title']"
AGENT, SUBJECT = "agent/idref-027783375.html", "concept/idref-027226794.html"
# The tables that are large here. A database does well to read a small one whole.
LARGE = {"manifestation", "expression", "work", "placement", "link", "subject", "contribution"}
LARGE |= {"publication", "identifier", "change"}


@pytest.fixture(scope="module")
def busy(empty_db, tmp_path_factory):
    """One author, subject and series for many works; and one work in many editions."""
    library = Library(tmp_path_factory.mktemp("busy"), empty_db(), base_uri=BASE)
    volumes = (
        record(
            f"V{number}",
            f"Story {number}",
            f"410 #0 $0S$vvol. {number}",
            f"606 ## $3027226794$a{('Contes', 'Conte')[number % 2]}$2rameau",
            f"700 #1 $3027783375$a{('Fouqué', 'Fouque, F')[number % 2]}$40{7 + number % 3 // 2}0",
            "801 #3 $aFR$bAbes",
        )
        for number in range(1, COUNT + 1)
    )
    editions = (
        record(f"E{n}", "Tales", f"210 ## $aTown {n}", "451 #0 $0E$tTales", "700 #1 $aGrimm$4070")
        for n in range(1, COUNT + 1)
    )
    library.load(
        record("S", "Series", "011 ## $a0035-5666"), record("E", "Tales"), *volumes, *editions
    )
    db = library.settings.db
    if db.startswith("postgresql"):  # Else these tables are small enough to be worth reading whole.
        db += "?options=-ccpu_tuple_cost%3D10"
    with Reader(library.settings, db=db) as reader:
        yield reader


def numbered(word):
    return [f"{word} {number}" for number in range(1, COUNT + 1)]


def test_volumes_are_in_the_order_of_their_numbers(busy):
    assert busy.walk("manifestation/S.html", TITLES) == numbered("Story")


@pytest.mark.parametrize("page", [AGENT, SUBJECT])
def test_every_work_of_a_busy_heading_is_listed_once(busy, page):
    assert sorted(busy.walk(page, TITLES)) == sorted(numbered("Story"))


def test_a_list_of_ordinary_length_is_in_the_order_of_its_titles(busy):
    assert busy.walk(f"{AGENT}?role=080", TITLES) == numbered("Story")[1::3]


def test_every_edition_and_every_citing_record_is_listed(busy):
    editions = busy.walk("work/E.html", "//section//div[@class='detail']")
    assert sorted(editions) == sorted(numbered("Town"))
    citing = busy.walk("manifestation/E.html", "//article//dd//li")
    assert sorted(citing) == sorted(numbered("Tales Town"))


def test_a_vast_work_or_series_has_a_full_but_bounded_description_in_schema_org(busy):
    work, series, volume = (
        json.loads(busy.page(f"{path}.html").findtext(".//script"))
        for path in ("work/E", "manifestation/S", "manifestation/V1")
    )
    assert "/agent/grimm" in work["author"]["@id"]
    assert len(work["workExample"]) == 200
    assert (series["issn"], "hasPart" in series) == ("0035-5666", False)
    assert volume["isPartOf"]["@id"] == series["@id"]


def test_results_and_indexes_are_paged(busy):
    assert sorted(busy.walk("search?q=story", TITLES)) == sorted(numbered("Story"))
    assert len(set(busy.walk("browse/titles", "//ul[@class='index']/li"))) == COUNT + 2
    second = busy.get(busy.get("search.json?q=story").json["next"]).json
    assert (second["page"], len(second["results"])) == (2, 20)


def test_the_change_feed_can_be_walked_both_ways(busy):
    feed = busy.get("changes")
    assert (feed.mimetype, feed.json["type"]) == ("application/activity+json", "OrderedCollection")
    walks = {}
    for end, step in (("first", "next"), ("last", "prev")):
        address, walks[end] = feed.json[end], []
        while address:
            page = busy.get(address).json
            walks[end].append(page["orderedItems"])
            address = page.get(step)
    assert walks["first"] == walks["last"][::-1]
    created = [each["object"] for page in walks["first"] for each in page]
    assert sum("/manifestation/" in uri for uri in created) == 2 * COUNT + 2


def test_sitemaps_are_split_and_list_each_page_once(busy, monkeypatch):
    monkeypatch.setattr(sitemaps, "SIZE", 100)

    def listed(address):
        return etree.fromstring(busy.get(address).data).xpath("//*[local-name()='loc']/text()")

    index = re.search(r"Sitemap: (\S+)", busy.get("robots.txt").text)[1]
    parts = [listed(address) for address in listed(index)]
    pages = [page for part in parts for page in part]
    assert max(map(len, parts)) == 100
    assert len(set(pages)) == len(pages)
    assert sum("/manifestation/" in page for page in pages) == 2 * COUNT + 2


def plans(reader, address):
    with query_plans() as found:
        assert reader.get(address).status_code == 200
    assert found
    return found


@pytest.mark.parametrize("page", ["manifestation/S.html", "work/E.html", AGENT, SUBJECT])
def test_a_page_of_fifty_entries_takes_no_query_for_each(busy, page):
    assert len(plans(busy, page)) <= 36


@pytest.mark.parametrize(
    "address",
    [
        *("manifestation/S.html?members=1,410,000000200,V200", "work/E.html?page=1,E,E5"),
        *("expression/E.html", AGENT, SUBJECT, "changes?page=9", "sitemap.work.V9.xml"),
    ],
)
def test_each_query_searches_an_index(busy, address):
    for statement, plan in plans(busy, address):
        assert not whole_tables(plan) & LARGE, f"{statement}\n{plan}"


@pytest.mark.parametrize("index", ["titles", "agents", "subjects"])
def test_an_alphabetical_list_searches_its_indexes(busy, index):
    queries = plans(busy, f"browse/{index}?start=story+2")
    seeks = [plan for statement, plan in queries if "search_entry" in statement]
    assert len(seeks) == 2  # The page, and whether another comes before it.
    for plan in seeks:
        assert not whole_tables(plan) & {"work", "search_entry"}, plan
