"""A librarian's own mappings: what they may say, and how a mistake is reported."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
import rdflib
from pyoxigraph import RdfFormat

from publisher import assets
from publisher.errors import MappingError, PublisherError
from publisher.rdf import mappings, r2rml
from publisher.rdf.export import write_mappings
from publisher.rdf.notation import XSD
from publisher.rdf.publication import Publication
from publisher.settings import Settings
from tests.library import BASE, application
from tests.rdf.conftest import Published, parsed


def folder(
    objects='rr:objectMap [ rr:column "label" ]',
    sql="SELECT * FROM manifestation",
    subject='rr:template "manifestation/{id}"',
):
    Path("mine").mkdir(exist_ok=True)
    Path("mine/local.ttl").write_text(
        f'''@prefix rr: <http://www.w3.org/ns/r2rml#> .
        <#Local> rr:logicalTable [ rr:sqlQuery """{sql}""" ] ; rr:subjectMap [ {subject} ] ;
            rr:predicateObjectMap [ rr:predicate <urn:x:p> ; {objects} ] .''',
        encoding="utf-8",
    )
    return "mine"


@pytest.mark.parametrize(
    ("term_map", "expected"),
    [
        ('rr:column "N"', f'"7"^^<{XSD}integer>'),
        ('rr:column "zero"', f'"0"^^<{XSD}integer>'),
        (f'rr:column "n" ; rr:datatype <{XSD}byte>', f'"7"^^<{XSD}byte>'),
        (r'rr:column "\"Odd name\""', '"50% :x ?"'),
        ('rr:column "words" ; rr:language "fr-CA"', '"é/ b"@fr-ca'),
        ('rr:column "empty"', '""'),
        ('rr:column "absent"', None),
        ('rr:column "id" ; rr:termType rr:IRI', f"<{BASE}B1>"),
        ('rr:template "http://example.org/{words}/{n}"', "<http://example.org/é%2F%20b/7>"),
        ('rr:template "work/{words}"', f"<{BASE}work/é%2F%20b>"),
        ('rr:template "work/{n}-{absent}"', None),
        (r'rr:template "\\{{words}\\}" ; rr:termType rr:Literal', '"{é/ b}"'),
        ('rr:constant "x"@en', '"x"@en'),
        ('rr:constant "x"@en-GB', '"x"@en-gb'),
        (f'rr:constant "007"^^<{XSD}integer>', f'"007"^^<{XSD}integer>'),
        (f'rr:constant "1"^^<{XSD}boolean>', f'"1"^^<{XSD}boolean>'),
        ("rr:constant 1.50e0", f'"1.50e0"^^<{XSD}double>'),
        ("rr:constant <role/730>", f"<{BASE}role/730>"),
    ],
)
def test_a_term_map_gives_what_r2rml_says(published, term_map, expected):
    sql = """SELECT 'B1' AS id, 7 AS n, 0 AS zero, '50% :x ?' AS "Odd name", 'é/ b' AS words,
        '' AS empty, NULL AS absent -- a comment"""
    mine = published.using(mappings=folder(f"rr:objectMap [ {term_map} ]", sql))
    dumped = [triple for triple in parsed(mine.dump()) if triple.predicate.value == "urn:x:p"]
    assert [str(triple.object) for triple in dumped] == ([expected] if expected else [])
    assert mine.describe("manifestation/B1") == [dumped]


def test_a_mapping_may_describe_other_subjects(published):
    sql = "SELECT iri, label_fr AS label FROM term WHERE vocabulary LIKE 'lang%' AND code = 'fre'"
    mine = published.using(mappings=folder(sql=sql, subject='rr:column "iri"'))
    assert mine.holds('<http://id.loc.gov/vocabulary/iso639-2/fre> <urn:x:p> "français"')


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"sql": "SELECT * FROM books"}, "its SQL fails: .*books"),
        ({"sql": "SELECT id label FROM FROM"}, "its SQL fails: .*syntax error"),
        ({"sql": "SELECT id FROM work"}, "its SQL fails: .*label"),
        ({"sql": "DELETE FROM work"}, "its SQL fails"),
        ({"objects": "rr:objectMap [ rr:parentTriplesMap <#Other> ]"}, "rr:parentTriplesMap is"),
        ({"objects": 'rr:object "x" ; rr:graph <urn:x:g>'}, "rr:graph is not supported"),
        ({"objects": 'rr:objectMap [ rr:colum "id" ]'}, "rr:colum is not supported"),
        ({"objects": "rr:objectMap [ ]"}, "rr:objectMap needs exactly one rr:constant or"),
        ({"objects": 'rr:objectMap [ rr:column "id" ; rr:language "en GB" ]'}, ".*language tag"),
        ({"objects": ""}, "a predicate-object map needs a predicate and an object"),
        ({"subject": 'rr:column "id" ; rr:termType rr:BlankNode'}, ".*rr:BlankNode is not"),
        ({"subject": 'rr:column "id" ; rr:termType rr:Literal'}, "a subject must be an IRI"),
        ({"subject": 'rr:template "work/{id"'}, ".*stray brace"),
        ({"subject": 'rr:template "work/{id}/x"'}, "its subject must be the template"),
        ({"subject": "rr:constant <work/B1>"}, "its subject must be the template"),
    ],
)
def test_a_mistake_is_reported_with_its_file_and_triples_map(published, mistake, message):
    settings = published.using(mappings=folder(**mistake)).settings
    with pytest.raises(MappingError, match=r"^mine/local.ttl, triples map <#Local>: " + message):
        Publication(settings)


def test_a_subject_that_a_page_would_miss_is_refused(published):
    mine = folder(sql="SELECT 'work/' || id AS iri, label FROM work", subject='rr:column "iri"')
    with pytest.raises(MappingError, match=r"<#Local>: the subject <work/\S+> needs a template"):
        published.using(mappings=mine).dump()


def test_bad_turtle_is_reported_with_its_line():
    with pytest.raises(MappingError, match=r"^mine/local.ttl: this is not valid Turtle.*line 3"):
        Publication(Settings(mappings=folder("rr:object nowhere:x")))


@pytest.mark.parametrize(
    "turtle", [b"<a> <b> ", b'<a> <b> "open', b"<a b> <c> <d> .", b'<a> <b> "\xff" .']
)
def test_turtle_that_rdflib_would_admit_or_crash_on_is_reported_with_its_line(turtle):
    with pytest.raises(MappingError, match=r"^a.ttl: this is not valid Turtle.*line 3"):
        r2rml.read("a.ttl", b"\n\n" + turtle, BASE)


def test_turtle_that_only_rdflib_refuses_is_reported():
    with pytest.raises(MappingError, match=r"^a.ttl: this is not valid Turtle. \w+"):
        r2rml.read("a.ttl", b"<a> <b> <<( <c> <d> <e> )>> .", BASE)


def test_triples_maps_are_read_in_the_order_in_which_they_are_written():
    tables = [f"table_{number}" for number in range(30, 0, -1)]
    lines = [f'[] rr:subject <s> ; rr:logicalTable [ rr:tableName "{name}" ] .' for name in tables]
    turtle = "\n".join([f"@prefix rr: <{r2rml.RR}> .", *lines])
    triples_maps = r2rml.read("a.ttl", turtle.encode(), BASE)
    assert [triples_map.sql.split()[-1] for triples_map in triples_maps] == tables
    assert triples_maps[-1].where == "a.ttl, triples map no. 30"


def test_rdflib_says_nothing_of_an_odd_literal_and_is_left_as_it_was(caplog, recwarn):
    odd = f'rr:object "19XX"^^<{XSD}date>, "perhaps"^^<{XSD}boolean>'
    Publication(Settings(mappings=folder(odd)))
    assert (caplog.text, recwarn.list) == ("", [])
    assert str(rdflib.Literal("007", datatype=f"{XSD}integer")) == "7"


def test_an_edit_changes_the_rdf_and_the_json_ld_but_not_what_a_page_shows(library):
    library.load("001 B1\n200 1# $aOndine")
    write_mappings("mine", library.settings)
    addition = Path(folder('rr:object "ADDED"'), "local.ttl")

    def fetch(extension):
        with application(replace(library.settings, mappings="mine")) as app:
            return app.test_client().get(f"/manifestation/B1.{extension}").text

    assert "ADDED" in fetch("ttl")
    assert "ADDED" not in fetch("html")
    addition.rename("mine/schema.org/local.ttl")
    head, _, body = fetch("html").partition("</head>")
    assert ("ADDED" in head, "ADDED" in body) == (True, False)


def test_a_folder_without_mappings_is_refused(tmp_path):
    with pytest.raises(MappingError, match="there is no mapping"):
        Publication(Settings(mappings=str(tmp_path)))


def test_the_example_in_the_manual_works(library):
    manual = (assets.MAPPINGS.parent / "docs" / "mappings.md").read_text(encoding="utf-8")
    write_mappings("mine", library.settings)
    Path("mine/rights.ttl").write_text(re.search(r"(?s)```turtle\n(.*?)```", manual)[1])
    library.load("001 B1\n200 1# $aOndine\n310 ## $aHors commerce")
    mine = Published(library.settings).using(mappings="mine")
    assert mine.holds('?m dcterms:rights "Hors commerce" ; rdfs:label "Ondine"')


def test_an_edited_copy_is_not_overwritten():
    write_mappings("mine", Settings())
    write_mappings("mine", Settings())
    Path("mine/agents.ttl").unlink()
    Path("mine/terms.tsv").write_text("edited")
    with pytest.raises(PublisherError, match=r"terms\.tsv: this file differs"):
        write_mappings("mine", Settings())
    assert Path("mine/terms.tsv").read_text() == "edited"
    assert not Path("mine/agents.ttl").exists()


@pytest.mark.parametrize("vocabulary", ["lrm", "schema.org"])
def test_absolute_mappings_need_no_base_and_give_the_same_graph(published, vocabulary):
    write_mappings("mine", published.settings, absolute=True)
    for path in Path("mine", mappings.VOCABULARIES[vocabulary]).glob("*.ttl"):
        triples = parsed(path.read_bytes(), RdfFormat.TURTLE)
        templates = [t.object.value for t in triples if t.predicate.value.endswith("#template")]
        assert all(template.startswith("http") for template in templates)
    copy = published.using(mappings="mine")
    assert copy.dump(vocabulary=vocabulary) == published.dump(vocabulary=vocabulary)


def test_the_digest_follows_the_mappings_and_the_settings_of_the_graph():
    write_mappings("mine", Settings())
    default = Publication(Settings()).digest
    assert Publication(Settings(mappings="mine", colour="#123")).digest == default
    Path("mine/agents.ttl").unlink()
    changes = {
        "mappings": "mine",
        "base_uri": BASE,
        "title": "T",
        "publisher": "P",
        "licence": BASE,
    }
    digests = {Publication(Settings(**{name: value})).digest for name, value in changes.items()}
    assert len(digests | {default}) == 6
