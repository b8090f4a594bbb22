"""The editor, its table and its examples."""

import shutil

import lxml.html
import pyoxigraph
import pytest

from publisher import Catalogue, Settings, assets
from publisher.web.sparql.examples import examples
from tests.sparql.conftest import BASE

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
EXAMPLES = examples(BASE)


def page(response):
    return lxml.html.fromstring(response.text)


def test_each_example_leads_to_rows_whose_links_answer(client):
    links = page(client.get("/lod/sparql")).xpath("//ul[@class='examples']//a/@href")
    assert len(links) == len(EXAMPLES) >= 5
    for link in links:
        result = page(client.get(link, headers={"Accept": "text/html"}))
        assert result.xpath("//a[@aria-current]/@href") == [link]
        first = result.xpath("//tbody//a/@href")[0]
        assert client.get(first, follow_redirects=True).status_code == 200


def test_each_example_stands_alone_and_finds_rows_in_real_records(shared, tmp_path):
    catalogue = Catalogue(Settings(db=str(tmp_path / "real.db"), base_uri=BASE))
    corpus = shared / "corpus"
    files = [
        *corpus.glob("bnf-iso2709/*unimarc*"),
        corpus / "sudoc-ws-abes",
        corpus / "doremus-tum",
    ]
    catalogue.load(files, rejects=tmp_path / "rejects.txt")
    catalogue.export(tmp_path / "real.ttl")
    store = pyoxigraph.Store()
    store.load(path=tmp_path / "real.ttl")
    assert [example.name for example in EXAMPLES if not list(store.query(example.query))] == []


def test_a_library_adds_and_removes_examples(tmp_path):
    (tmp_path / "queries").mkdir()
    (tmp_path / "queries" / "0-own.rq").write_text("# Ours\nASK { ?s role:070 ?o }")
    (tmp_path / "queries" / f"{EXAMPLES[0].name}.rq").write_text("")
    own, *rest = examples(BASE, [tmp_path, assets.TEMPLATES])
    assert (own.title, rest) == ("Ours", EXAMPLES[1:])


def test_text_stays_text_and_only_web_addresses_are_links(ask):
    query = 'SELECT * { VALUES (?a ?b ?c) { ("</textarea><b>" <javascript:f()> UNDEF) } }'
    result = page(ask(query, "text/html"))
    assert [cell.text_content() for cell in result.iter("td")] == [
        "</textarea><b>",
        "javascript:f()",
        "",
    ]
    assert not result.xpath("//b | //td/a")
    assert result.xpath("string(//textarea)").strip() == query


def test_a_long_result_says_that_it_shows_the_first_rows(ask):
    result = page(ask("SELECT * { ?a ?b ?c . ?d ?e ?f }", "text/html"))
    assert len(result.xpath("//tbody/tr")) == 1000
    assert "first 1,000 rows" in result.text_content()


def test_a_mistake_is_shown_beside_the_query_in_the_readers_language(client):
    headers = {"Accept": "text/html", "Accept-Language": "fr"}
    response = client.get("/lod/sparql?query=SELECT * { ?s }", headers=headers)
    assert response.status_code == 400
    assert "Erreur de syntaxe" in page(response).xpath("string(//*[@role='alert'])")
    assert "SELECT * { ?s }" in page(response).xpath("string(//textarea)")
    assert not [example.title for example in EXAMPLES if example.title in response.text]


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_a_reader_runs_a_query_in_a_browser_with_or_without_javascript(server):
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        for scripts in (False, True):
            tab = browser.new_page(java_script_enabled=scripts)
            tab.goto(f"{server.address}sparql")
            tab.fill("#query", "SELECT ?work { ?work a lrmer:E2 } LIMIT 3" + " #" * 2000 * scripts)
            tab.press("#query", "Control+Enter") if scripts else tab.click("text=Run the query")
            playwright.expect(tab.locator("tbody a")).to_have_count(3, timeout=60_000)
            assert ("query=" in tab.url) != scripts
        with tab.expect_download() as download:
            tab.click("text=CSV for a spreadsheet")
        assert download.value.path().read_text().count(f"{BASE}work/") == 3
        browser.close()
