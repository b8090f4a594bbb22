"""What the default mappings say of the records in records.txt."""

import csv
import re

import pyshacl
import pytest
import rdflib

from publisher import assets
from publisher.rdf import mappings, r2rml
from publisher.rdf.notation import XSD, prefixes
from publisher.settings import Settings
from tests.library import BASE
from tests.rdf.conftest import parsed

STATED = {
    "description": """<manifestation/B1> a lrmer:E4, rdac:C10007 ; rdfs:label "Ondine" ;
        dcterms:identifier "B1" ; rdam:P30156 "Ondine" ; rdam:P30142 "conte" ;
        rdam:P30004 "978-2-07-036822-8" ; bibo:isbn "9782070368228" ; rdam:P30107 "2e éd." ;
        dcterms:issued "2011"^^xsd:gYear ; rdam:P30106 "Petite bibliothèque ; 712" ;
        rdam:P30154 <https://example.org/ondine?page=1&size=2> .""",
    "publisher and printer": """<manifestation/B1> rdam:P30176 "Rivages" ; rdam:P30088 "Paris" ;
        rdam:P30011 "2011" ; rdam:P30175 "Impr. Floch" ; rdam:P30087 "Mayenne" .""",
    "awkward text": r"""<manifestation/B1>
        rdam:P30137 'A "quote", a back\\slash, <b>, & a 100% sign' .""",
    "countries": """<manifestation/B1>
        rdam:P30279 <http://id.loc.gov/vocabulary/countries/fr>, "SU" .""",
    "work to item": """?w a lrmer:E2 ; lrmer:R2 ?e . ?e lrmer:R2i ?w ; lrmer:R3 <manifestation/B1> .
        <manifestation/B1> lrmer:R3i ?e ; lrmer:R4 ?i .
        ?i lrmer:R4i <manifestation/B1> ; lrmer:E5A1 "Centrale" ; rdai:P40001 "833 LAM" .""",
    "content": """<manifestation/B1> lrmer:R3i [
        rdae:P20006 <http://id.loc.gov/vocabulary/iso639-2/fre> ; rdae:P20001 [] ;
        rdae:P20069 "Une nymphe épouse un chevalier." ] .""",
    "subjects": """<manifestation/B1> lrmer:R3i/lrmer:R2i [ dcterms:subject "DDC 833.6" ; lrmer:R12
        [ a skos:Concept ; skos:exactMatch <http://www.idref.fr/027226794/id> ] ] .""",
    "work role": """<manifestation/B1> lrmer:R3i/lrmer:R2i
        [ role:070 ?a ; rdaw:P10061 ?a ; lrmer:R5 ?a ] .
        ?a a lrmer:E7, rdac:C10004 ; owl:sameAs <http://www.idref.fr/027783375/id> ;
        rdaa:P50121 "1777"^^xsd:gYear ; rdaa:P50120 "1843"^^xsd:gYear .""",
    "one agent at two levels": """<manifestation/B1> role:080 ?a ; rdam:P30328 ?a ; lrmer:R1 ?a ;
        lrmer:R3i [ role:730 ?a ; rdae:P20037 ?a ; lrmer:R6 ?a ] .""",
    "item role": "<manifestation/B1> lrmer:R4 [ role:390 ?a ; rdai:P40019 ?a ; lrmer:R10 ?a ] .",
    "collective agents": "[] a lrmer:E8, rdac:C10005 . [] a lrmer:E8, rdac:C10008 .",
    "translation": """<manifestation/B1> link:454 <manifestation/B2> ; lrmer:R3i ?fre .
        <manifestation/B2> link:453 <manifestation/B1> ; lrmer:R3i ?ger .
        ?fre rdae:P20141 ?ger ; lrmer:R24 ?ger . ?ger rdae:P20171 ?fre ; lrmer:R24i ?fre .""",
    "change of title": """<manifestation/S2> link:430 <manifestation/S1> ;
        lrmer:R3i/lrmer:R2i ?new .
        <manifestation/S1> link:440 <manifestation/S2> ; lrmer:R3i/lrmer:R2i ?old .
        ?new rdaw:P10226 ?old ; lrmer:R22 ?old . ?old rdaw:P10191 ?new ; lrmer:R22i ?new .""",
    "link note": """<manifestation/S2>
        rdam:P30137 "Suite de : Old review"@fr, ?english .
        FILTER (LANG(?english) = "en" && STRSTARTS(?english, "Continues"))""",
    "serial": """<manifestation/S1> lrmer:R3i/lrmer:R2i
        [ rdaw:P10366 "0028-0836" ; rdaw:P10367 "Old review (Paris)" ; rdaw:P10368 "Mensuel" ] .""",
    "stub": """<manifestation/B1> link:410 ?series ; rdam:P30014 "712" .
        ?series rdfs:label "Petite bibliothèque" .
        FILTER NOT EXISTS { ?series dcterms:identifier [] }""",
    "bound copies": """<manifestation/V1> lrmer:R4 ?one . <manifestation/V2> lrmer:R4 ?other .
        ?one rdai:P40032 ?other . ?other rdai:P40032 ?one .""",
    "bound with an unknown copy": """<manifestation/V1> link:481 ?lost ; rdam:P30048 ?lost .
        ?lost rdfs:label "Sermon perdu" .""",
    "aggregate": """<manifestation/C1> lrmer:R3i ?all, ?part . ?all lrmer:R25i ?part .
        ?part lrmer:R25 ?all ; lrmer:R2i [ rdfs:label "Hérodias" ; role:070 [] ] .""",
    "agent's Nomen": """?a skos:altLabel "Fouqué, Friedrich" ; lrmer:R13 ?n .
        ?n a lrmer:E9 ; lrmer:E9A2 "Fouqué, Friedrich" ; lrmer:E9A8 "Latn" .
        FILTER STRSTARTS(STR(?n), CONCAT(STR(?a), "#"))""",
    "musical work": """?w role:230 [] ; rdaw:P10220 "Piano, violon" ; rdaw:P10333 "Op. 8" ;
        rdaw:P10221 "Do majeur" ; skos:altLabel "Concerto de chambre" ; owl:sameAs [] ;
        lrmer:R13 [ lrmer:E9A7 <http://id.loc.gov/vocabulary/iso639-2/fre> ;
            lrmer:E1A2 "Authorship: one person" ] ;
        lrmer:R18 [ lrmer:R18i ?w ] .""",
    "properties": """role:730 rdfs:label "Traducteur"@fr, "Translator"@en ;
        rdfs:subPropertyOf <http://id.loc.gov/vocabulary/relators/trl> .
        link:430 rdfs:label "Suite de"@fr ; rdfs:subPropertyOf dcterms:relation .""",
    "dataset": """<dataset> a void:Dataset, dcat:Dataset ; dcterms:title 'The "Test" library' ;
        dcterms:publisher/foaf:name "Ville d'Essai" ;
        dcterms:license <https://example.org/licence> ;
        void:sparqlEndpoint <sparql> ; dcat:distribution/dcat:downloadURL <dumps/catalogue.ttl.gz> ;
        void:exampleResource [ a lrmer:E2 ] ;
        void:subset [ rdfs:label "item" ; void:entities 3 ] .""",
}
NOT_STATED = {
    "a link to itself": "?s ?p ?s",
    "a private field": '?s ?p ?o FILTER CONTAINS(STR(?o), "PRIVATE")',
    "a blank node": "?s ?p ?o FILTER (isBlank(?s) || isBlank(?o))",
    "the printer as publisher": '?s rdam:P30176 "Impr. Floch"',
    "the 001 as a standard number": '?s rdam:P30004 "B1"',
    "known copies bound as manifestations": "<manifestation/V1> rdam:P30048 <manifestation/V2>",
}


@pytest.mark.parametrize("case", STATED)
def test_the_graph_states(published, case):
    assert published.holds(STATED[case])


@pytest.mark.parametrize("case", NOT_STATED)
def test_the_graph_does_not_state(published, case):
    assert not published.holds(NOT_STATED[case])


def test_schema_org_gives_a_book_what_a_search_engine_looks_for(published):
    [triples] = published.describe("manifestation/B1", vocabulary="schema.org")
    found = {
        (t.predicate.value.removeprefix("https://schema.org/"), t.object.value) for t in triples
    }
    assert found >= {
        (str(rdflib.RDF.type), "https://schema.org/Book"),
        ("name", "Ondine"),
        ("name", "Rivages"),
        ("isbn", "9782070368228"),
        ("author", f"{BASE}agent/idref-027783375"),
        ("translator", f"{BASE}agent/idref-081257872"),
        ("translationOfWork", f"{BASE}manifestation/B2"),
    }


def conforms(turtle):
    shapes = rdflib.Graph()
    for path in (assets.MAPPINGS / "shapes").glob("*.ttl"):
        shapes.parse(path)
    return pyshacl.validate(rdflib.Graph().parse(data=turtle), shacl_graph=shapes)


def test_the_dump_conforms_to_the_shapes(published):
    valid, _, report = conforms(published.dump())
    assert valid, report


def test_the_dump_of_real_records_conforms_to_the_shapes(real):
    valid, _, report = conforms(real.dump())
    assert valid, report


def test_the_shapes_catch_a_wrong_domain_range_or_cardinality(published):
    mistakes = b"""<manifestation/B1> lrmer:R5 <manifestation/B2> ; rdfs:label "Another" ."""
    valid, _, report = conforms(published.dump() + mistakes)
    assert not valid
    assert all(fault in report for fault in ("#IsWork", "#IsAgent", "MaxCount"))


@pytest.mark.parametrize("vocabulary", ["lrm", "schema.org"])
def test_every_resource_that_is_pointed_to_is_described(real, vocabulary):
    triples = parsed(real.dump(vocabulary=vocabulary))
    own = re.compile(re.escape(f"<{BASE}") + "(?!sparql|dumps/|>)")
    used = {term for t in triples for term in (t.predicate, t.object) if own.match(str(term))}
    assert used - {triple.subject for triple in triples} == set()


@pytest.mark.parametrize("vocabulary", ["lrm", "schema.org"])
def test_every_outside_term_is_published(shared, real, vocabulary):
    with (shared / "vocab" / "terms.tsv").open(encoding="utf-8") as table:
        rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
        known = {row["iri"] for row in rows if row["status"] == "published"}
    used = {term.value for triple in parsed(real.dump(vocabulary=vocabulary)) for term in triple}
    # Also the terms that these records happen not to need, those that a CASE picks included.
    settings = Settings(publisher="A library", licence="https://example.org/licence")
    for path, turtle in mappings.files(settings, vocabulary).items():
        for triples_map in r2rml.read(str(path), turtle, BASE):
            used |= {term.texts[0] for term in triples_map.terms}
            used |= set(re.findall(r"'(http\S+)'", triples_map.sql))
            for term in triples_map.terms:
                for name in term.columns if term.texts[0].startswith("http") else ():
                    case = re.search(rf"(?s).*(\bCASE\b.*?END)\s+AS {name}\b", triples_map.sql)
                    picked = re.findall(r"(?:THEN|ELSE) '(\w+)'", case[1])
                    used |= {term.texts[0] + local for local in picked}
    outside = tuple(iri for iri in prefixes(BASE).values() if not iri.startswith((BASE, XSD)))
    terms = {iri for iri in used if iri.startswith(outside) and iri not in outside}
    assert len(terms) > 40
    assert terms - known == set()
