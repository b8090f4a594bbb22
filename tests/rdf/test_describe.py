"""`Catalogue.describe` gives one resource as an rdflib graph."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import pytest
import rdflib

from publisher import Catalogue
from publisher.errors import CatalogueError, UsageError
from tests.library import BASE, DELETED

ONDINE = "001 B1\n200 1# $aOndine"
UNDINE = "001 B2\n200 1# $aUndine"


def resources(graph):
    return {str(subject).removeprefix(BASE).partition("#")[0] for subject in graph.subjects()}


@pytest.mark.parametrize("vocabulary", ["lrm", "schema.org"])
def test_each_resource_has_the_triples_of_the_dump(published, vocabulary):
    dumped = defaultdict(set)
    for triple in rdflib.Graph().parse(data=published.dump(vocabulary=vocabulary)):
        subject, _, _ = triple
        dumped[str(subject).partition("#")[0]].add(triple)
    # The hundreds of roles and links all come from the same two triples maps.
    terms = (f"{BASE}role/", f"{BASE}link/")
    uris = [uri for uri in dumped if not uri.startswith(terms) or uri.endswith(("730", "430"))]
    catalogue = Catalogue(published.settings)
    for uri in uris:
        assert set(catalogue.describe(uri, vocabulary=vocabulary)) == dumped[uri], uri
    assert len(uris) > 10


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("B1", "manifestation/B1"),
        ("work/B1", "work/B1"),
        (f"{BASE}work/B1.ttl", "work/B1"),
        (f"{BASE}work/B1#part", "work/B1"),
        ("role/730", "role/730"),
        (f"{BASE}link/430", "link/430"),
        ("dataset", "dataset"),
    ],
)
def test_a_name_is_a_uri_a_path_or_an_id(published, name, path):
    assert resources(Catalogue(published.settings).describe(name)) == {path}


def test_a_name_may_be_a_001_that_is_not_an_id(any_library):
    any_library.load("001 ab/12 #3\n200 1# $aOndine")
    [path] = resources(any_library.catalogue.describe("ab/12 #3"))
    assert path.startswith("manifestation/")


def test_the_prefixes_of_the_dump_are_bound(published):
    turtle = Catalogue(published.settings).describe("manifestation/B1").serialize()
    assert "a lrmer:E4" in turtle
    assert f"@prefix role: <{BASE}role/> ." in turtle


def test_what_a_vocabulary_says_nothing_of_has_an_empty_graph(published):
    assert len(Catalogue(published.settings).describe("role/730", vocabulary="schema.org")) == 0


def test_a_redirect_is_followed(any_library):
    any_library.load(ONDINE, UNDINE)
    catalogue = any_library.catalogue
    catalogue.merge(["B1", "B2"])
    assert len(resources(catalogue.describe("work/B1"))) == 1
    assert set(catalogue.describe("work/B2")) == set(catalogue.describe("work/B1"))


@pytest.mark.parametrize("name", ["B9", "work/B9", "role/none", f"{BASE}nowhere", "", "work/\0"])
def test_an_unknown_name_is_refused(published, name):
    with pytest.raises(CatalogueError, match="No record or resource is called"):
        Catalogue(published.settings).describe(name)


def test_a_deleted_resource_is_refused(any_library):
    any_library.load(ONDINE, UNDINE)
    any_library.load(DELETED + "001 B2")
    with pytest.raises(CatalogueError, match="manifestation/B2"):
        any_library.catalogue.describe("manifestation/B2")


def test_an_unknown_vocabulary_is_refused(published):
    with pytest.raises(UsageError, match=r"must be lrm or schema\.org"):
        Catalogue(published.settings).describe("B1", vocabulary="bibframe")


def test_an_edit_to_a_mapping_shows_at_once_with_its_literal_as_written(published, caplog):
    catalogue = Catalogue(replace(published.settings, mappings="mine"))
    Path("mine").mkdir()
    for text in ("007", "seven"):
        Path("mine/local.ttl").write_text(f"""
            @prefix rr: <http://www.w3.org/ns/r2rml#> .
            <#Local> rr:logicalTable [ rr:tableName "work" ] ;
                rr:subjectMap [ rr:template "work/{{id}}" ] ;
                rr:predicateObjectMap [
                    rr:predicate <urn:x:p> ; rr:object "{text}"^^<{rdflib.XSD.integer}> ] .""")
        assert [str(value) for value in catalogue.describe("work/B1").objects()] == [text]
    assert caplog.text == ""
