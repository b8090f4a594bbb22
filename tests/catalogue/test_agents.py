"""One agent is one resource, and authority records name it."""

import pytest

from tests.catalogue.reading import Published
from tests.library import Library

BNF = "035 ## $aFRBNF400776470000000\n"
AUTHORITY = "LDR 00000nx##a2200000###45##\n"
MUSICAL = "LDR 00000c0#au22000002##45##\n"


def books(*fields):
    return [
        f"001 B{number}\n200 1# $aBook {number}\n{field}" for number, field in enumerate(fields)
    ]


@pytest.mark.parametrize(
    ("agents", "fields"),
    [
        (1, ["700 #1 $aHugo$bVictor$f1802-1885", "702 #1 $aHUGO,$bVictor,$f(1802-1885)"]),
        (1, ["700 #1 $3026927608$aHugo$bVictor", "700 #1 $3026927608$aGûgo$bViktor"]),
        (1, ["700 #1 $912$aHugo", "700 #1 $912$aHugo$bV."]),
        (1, ["700 #1 $912$aHugo", "700 #1 $aHugo"]),
        (1, [f"{BNF}700 #1 $311907966$912$aHugo", "700 #1 $311907966$913$aHugo$bV."]),
        (1, ["700 #1 $oISNI0000000121200982$aA", "700 #1 $oISNI 0000 0001 2120 0982$aB"]),
        (2, ["700 #1 $aDumas$bA.$f1802-1870", "700 #1 $aDumas$bA.$f1824-1895"]),
        (2, ["700 #1 $aDumas$bA.$f1802-1870", "700 #1 $aDumas$bA."]),
        (2, ["700 #1 $912$aMartin$bJean", "700 #1 $913$aMartin$bJean"]),
        (3, ["700 #1 $912$aMartin", "700 #1 $913$aMartin", "700 #1 $aMartin"]),
        (2, ["700 #1 $3026927608$912$aHugo", "700 #1 $302684270X$912$aDumas"]),
        (2, ["700 #1 $aLarousse", "710 02 $aLarousse"]),
    ],
)
def test_headings_are_one_agent_by_number_else_by_the_whole_heading(publish, agents, fields):
    assert len(publish(*books(*fields)).all("agent")) == agents


@pytest.mark.parametrize(
    ("field", "label", "type_"),
    [
        ("700 #0 $aHenri$dII$croi de France$f1519-1559", "Henri II (1519-1559 ; roi de France)", 4),
        ("700 #1 $aGiacché$b, Vladimiro$f <1963-    >", "Giacché, Vladimiro (1963-)", 4),
        ("710 02 $aUnion européenne$c(Bruxelles)$bCour", "Union européenne (Bruxelles). Cour", 5),
        ("711 12 $aCongrès$d3$f1999$eLille", "Congrès (3 ; 1999 ; Lille)", 5),
        ("720 ## $aRothschild$cfamille", "Rothschild (famille)", 8),
    ],
)
def test_each_kind_of_agent_has_its_heading_and_class(publish, field, label, type_):
    graph = publish(*books(field))
    (agent,) = graph.all("agent")
    assert graph.label(agent) == label
    assert f"http://rdaregistry.info/Elements/c/C1000{type_}" in graph.values(agent, "rdf:type")


@pytest.mark.parametrize(
    ("field", "same_as"),
    [
        (f"{BNF}700 #1 $311907966$aH", ["http://data.bnf.fr/ark:/12148/cb11907966z#about"]),
        ("700 #1 $oISNI0000000121200982$aH", ["http://isni.org/isni/0000000121200982"]),
        ("700 #1 $311907966$aH", []),
        ("700 #1 $3026927609$aH", []),
        ("700 #1 $3026927608$aH\n801 #0 $aRO$bBNR", []),
    ],
)
def test_same_as_needs_the_record_to_show_whose_number_it_is(publish, field, same_as):
    graph = publish(*books(field))
    assert graph.values(graph.all("agent")[0], "owl:sameAs") == same_as


def test_sources_share_public_numbers_and_keep_local_ones_apart(publish):
    publish(*books("700 #1 $3026927608$aHugo\n701 #1 $912$aOne"), source="a")
    graph = publish(*books("700 #1 $3026927608$aHugo\n701 #1 $912$aTwo"), source="b")
    assert graph.all("agent") == ["agent/a_auth-12", "agent/b_auth-12", "agent/idref-026927608"]
    assert graph.all("manifestation") == ["manifestation/a_B0", "manifestation/b_B0"]


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_authorities_name_what_records_cite_whichever_loads_first(tmp_path, order):
    files = [
        books("500 10 $93$aMisérables\n606 ## $92$aMédecins\n700 #1 $91$aHugo$4070"),
        [
            f"{AUTHORITY}001 1\n035 ## $aFRBNF119079665\n200 #1 $aHugo$bVictor$f1802-1885\n"
            "400 #1 $7ca0yca0y$8frerus$aГюго$bВиктор\n830 ## $aSECRET",
            f"{AUTHORITY}001 2\n250 ## $aMédecins généralistes\n450 ## $aOmnipraticiens",
            f"{AUTHORITY}001 3\n240 ## $aHugo$bVictor$tLes misérables\n440 ## $aHugo$tLes misères",
        ],
    ]
    library = Library(tmp_path)
    for which in order:
        library.load(*files[which])
    graph = Published(library.graph())
    work = graph.work("B0")
    hugo, subject = graph.one(work, "role:070"), graph.one(work, "lrmer:R12")
    assert [graph.label(each) for each in (work, hugo, subject)] == [
        "Les misérables",
        "Hugo, Victor (1802-1885)",
        "Médecins généralistes",
    ]
    assert [graph.one(each, "skos:altLabel") for each in (work, hugo, subject)] == [
        "Les misères",
        "Гюго, Виктор",
        "Omnipraticiens",
    ]
    assert "cb11907966z" in graph.one(hugo, "owl:sameAs")
    assert {"1802", "1885"} <= graph.texts(hugo)
    assert not any("SECRET" in each for triple in graph.triples() for each in triple)


def test_an_expression_s_record_needs_no_number(publish):
    graph = publish(f"{AUTHORITY}232 ## $aOndine$mfrançais")
    (expression,) = graph.all("expression")
    assert graph.labels(expression, "lrmer:R2i") == ["Ondine"]


def test_a_musical_title_is_a_work_and_its_444_a_rejected_title(publish):
    graph = publish(
        f"""{MUSICAL}001 FRBNF139161702
100 ## $313984603$w.0..b.....$aMendelssohn Bartholdy$mFelix$d1809-1847
144 1# $w....b.eng.$aA |midsummer night's dream$bOrchestre$pOp. 61$tMi majeur$kMWV M 13
302 ## $314782936$aMendelssohn Bartholdy$mFelix$d1809-1847$t[Wedding march]
444 1# $w....b.eng.$aA |midsummer night's dream$pOp. 21 et 61$eOuverture
444 1# $w....carus.$aSon v letnûû nočʹ""",
        f"LDR 00000njm##2200000###450#\n001 B1\n{BNF}200 1# $aLe songe\n500 10 $313916170$aSonge",
    )
    work = graph.work("B1")
    assert graph.label(work) == "A midsummer night's dream. Orchestre. Op. 61. Mi majeur. MWV M 13"
    assert {"Orchestre", "Op. 61", "Mi majeur", "MWV M 13"} <= graph.texts(work)
    assert graph.labels(work, "role:230") == ["Mendelssohn Bartholdy, Felix (1809-1847)"]
    assert graph.labels(work, "lrmer:R18") == ["Wedding march"]
    assert graph.values(work, "skos:altLabel") == [
        "A midsummer night's dream. Op. 21 et 61 (Ouverture)",
        "Son v letnûû nočʹ",
    ]
    (russian,) = [n for n in graph.values(work, "lrmer:R13") if "letnûû" in graph.label(n)]
    assert graph.one(russian, "lrmer:E9A7").endswith("rus")
    assert "Cyrl" in graph.one(russian, "lrmer:E9A8")
    assert any("one person" in text for text in graph.texts(russian))
    assert graph.all("manifestation") == ["manifestation/B1"]
    assert len(graph.all("agent")) == 1


@pytest.mark.parametrize(
    ("concepts", "fields"),
    [
        (["Pêche", "Péché"], ["$aPêche", "$aPÊCHE", "$aPéché"]),
        (["Pop", "Disques", "Pop -- Disques"], ["$311957141$aPop$xDisques$2rameau"]),
        (["A", "X", "Y", "A -- X", "A -- Y"], ["$97$aA$xX", "$97$aA$xY"]),
        (["A", "X", "A -- X"], [f"$311940484$aA$399999999$xX$2rameau\n{BNF}"]),
        (["A", "X", "A -- X"], ["$aA$312013957$9308508$xX$2rameau"]),
        (["A", "B"], ["$399999999$aA$2rameau", "$399999999$aB$2rameau"]),
        (["A", "B"], ["$311939358$aA$313536525$2rameau", "$312009726$aB$313536525$2rameau"]),
    ],
)
def test_a_heading_and_each_of_its_parts_is_one_concept(publish, concepts, fields):
    graph = publish(*books(*(f"606 ## {field}" for field in fields)))
    assert sorted(map(graph.label, graph.all("concept"))) == sorted(concepts)
