"""Every URI dereferences."""

import json

import pytest
from lxml import html
from pyoxigraph import RdfFormat, parse

from publisher import assets
from tests.web.reader import BASE, record

SYNTAXES = {"ttl": RdfFormat.TURTLE, "nt": RdfFormat.N_TRIPLES, "jsonld": RdfFormat.JSON_LD}


@pytest.fixture(scope="module")
def dump(stocked):
    """The triples of each resource. Of the many roles and links, those that the records use."""
    path = stocked.folder / "site.nt"
    stocked.catalogue.export(path)
    quads, resources = list(parse(path=path)), {}
    used = {quad.predicate.value for quad in quads}
    for quad in quads:
        uri = quad.subject.value.partition("#")[0]
        if uri in used or not uri.startswith((f"{BASE}role/", f"{BASE}link/")):
            resources.setdefault(uri, set()).add(quad.triple)
    return resources


def test_each_uri_leads_to_a_page_that_names_it_and_keeps_private_fields_back(reader, dump):
    kinds = {uri.removeprefix(BASE).partition("/")[0] for uri in dump}
    assert len(kinds) == 9
    for uri in dump:
        redirect = reader.get(uri)
        assert (redirect.status_code, redirect.headers["Vary"]) == (303, "Accept")
        response = reader.get(redirect.location)
        page = html.fromstring(response.text)
        assert page.xpath("//link[@rel='canonical']/@href") == [f"{uri}.html"]
        assert len(page.xpath("//link[@rel='alternate']")) == 4
        assert "confidential" not in response.text
        assert "None" not in page.text_content()


def test_each_uri_has_its_triples_of_the_dump(reader, dump):
    for uri, triples in dump.items():
        assert {
            q.triple for q in parse(reader.get(f"{uri}.nt").data, RdfFormat.N_TRIPLES)
        } == triples


@pytest.mark.parametrize("extension", [*SYNTAXES, "rdf"])
def test_each_syntax_is_served(reader, dump, extension):
    syntax = SYNTAXES.get(extension, RdfFormat.RDF_XML)
    location = reader.get("manifestation/B1", accept=syntax.media_type).location
    assert location == f"/cat/manifestation/B1.{extension}"
    response = reader.get(location)
    assert response.mimetype == syntax.media_type
    assert response.headers["Access-Control-Allow-Origin"] == "*"
    expected = dump[f"{BASE}manifestation/B1"]
    if extension == "rdf":  # It has to reify the site's own properties.
        expected = {triple for triple in expected if BASE not in triple.predicate.value}
    assert {quad.triple for quad in parse(response.data, syntax)} >= expected


@pytest.mark.parametrize(
    ("accept", "extension"),
    [
        ("*/*", "html"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "html"),
        ("application/trig, text/turtle;q=0.9, text/html;q=0.2", "ttl"),
        ("text/html;q=0, */*", "ttl"),
        ("text/turtle, */*", "ttl"),
        ("TEXT/Turtle; charset=utf-8", "ttl"),
        ('application/ld+json; profile="http://www.w3.org/ns/json-ld#compacted"', "jsonld"),
        ("application/json", "jsonld"),
    ],
)
def test_negotiation(reader, accept, extension):
    assert reader.get("work/B1", accept=accept).location == f"/cat/work/B1.{extension}"


def test_a_format_that_is_not_published_gives_those_that_are(reader):
    response = reader.get("work/B1", accept="image/png")
    assert response.status_code == 406
    assert "Accept" in response.vary
    assert "/cat/work/B1.ttl" in html.fromstring(response.text).xpath("//main//a/@href")


@pytest.mark.parametrize("path", ["work/B1.html", "work/B1.ttl", "changes", "static/site.css"])
def test_etag_and_head(reader, path):
    whole, head = reader.get(path), reader.get(path, "HEAD")
    assert (head.data, head.content_length) == (b"", len(whole.data))
    assert head.headers["ETag"] == whole.headers["ETag"]
    assert reader.get(path, if_none_match=whole.headers["ETag"]).status_code == 304
    assert reader.get(path, if_none_match='"other"').status_code == 200


def test_a_script_on_another_site_may_ask(reader):
    response = reader.get("work/B1.ttl", "OPTIONS", access_control_request_headers="if-none-match")
    assert response.headers["Access-Control-Allow-Headers"] == "*"
    assert "GET" in response.headers["Access-Control-Allow-Methods"]
    assert reader.get("work/B1").headers["Access-Control-Allow-Origin"] == "*"


def test_a_proxy_may_take_the_path_of_the_base_uri_off(reader):
    assert reader.get("/work/B1").location == "/cat/work/B1.html"
    assert reader.get("/browse").location == "/cat/browse/"
    assert reader.get("/robots.txt").data == reader.get("/cat/robots.txt").data
    assert reader.get("/cat").data == reader.get("/cat/").data


def test_void_is_the_dataset(reader):
    assert reader.get(".well-known/void").data == reader.get("dataset.ttl").data
    assert reader.get(".well-known/void", accept="text/html").location == "/cat/dataset.html"


def test_a_page_carries_schema_org_in_which_a_title_stays_text(reader, dump):
    uri = next(uri for uri in dump if "manifestation/odd" in uri)
    page = reader.page(f"{uri}.html")
    (script,) = page.xpath("//script")
    assert json.loads(script.text)["name"] == page.findtext(".//h1")
    assert page.findtext(".//h1") == '</script><script>alert("x")</script> & 100% \\ {{ 7 }}'
    assert not page.xpath("//img")


def test_merged_and_deleted_records_redirect_or_are_gone(any_library, visit):
    agency = "801 #3 $aFR$bAbes"
    any_library.load(*(record(n, f"Title {n}", agency) for n in ("A", "B", "C")))
    reader = visit(any_library)
    etag = reader.get("manifestation/B.html").headers["ETag"]
    any_library.load(
        record("B", "Title B corrected", "035 ## $aA$9sudoc", agency),
        record("C", "Title C", leader="LDR 00000dam  2200000   450"),
    )
    assert reader.get("manifestation/B.html", if_none_match=etag).status_code == 200
    for suffix in ("", ".html", ".ttl"):
        moved = reader.get(f"manifestation/A{suffix}")
        assert (moved.status_code, moved.location) == (301, f"/cat/manifestation/B{suffix}")
        assert reader.get(f"manifestation/C{suffix}").status_code == 410
    assert "Withdrawn from the catalogue" in reader.get("manifestation/C").text
    assert reader.get("manifestation/D").status_code == 404

    feed = reader.get(reader.get("changes").json["last"]).json["orderedItems"]
    told = {(each["type"], each["object"], each.get("target")) for each in feed}
    a, b, c = (f"{BASE}manifestation/{number}" for number in "ABC")
    assert told >= {("Create", a, None), ("Update", b, None), ("Move", a, b), ("Delete", c, None)}
    listed = reader.get("sitemap.manifestation.A.xml").text
    assert [uri in listed for uri in (a, b, c)] == [False, True, False]


def test_a_uri_that_only_the_librarys_mappings_know(library, visit, tmp_path):
    library.load(record("A", "Title", "995 ## $bCentrale$k833"))
    library.catalogue.write_mappings(tmp_path / "own")
    prefixes = (assets.MAPPINGS / "dataset.ttl").read_text().split("<#")[0]
    (tmp_path / "own" / "branches.ttl").write_text(
        prefixes + '<#Branch> rr:logicalTable [ rr:tableName "item" ] ; '
        'rr:subjectMap [ rr:template "branch/{library}" ] ; rr:predicateObjectMap '
        '[ rr:predicate rdfs:label ; rr:objectMap [ rr:column "library" ] ] .'
    )
    reader = visit(library, mappings=str(tmp_path / "own"))
    assert "rdfs:labelCentrale" in reader.text(reader.get("branch/Centrale").location)
    assert reader.get("branch/Other").status_code == 404
