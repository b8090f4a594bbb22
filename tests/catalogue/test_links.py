"""Where links lead, what they mean at each LRM level, and what is inferred from them."""

import csv

import pytest

from publisher import assets
from tests.uris.following import destinations, labels

SERIAL = "LDR 00000nas##2200000###450#\n"


def leader(level, hierarchy="#"):
    return f"LDR 00000na{level}{hierarchy}#2200000###450#\n"


def test_every_tag_is_stated_three_ways_at_its_level(publish):
    with open(assets.MAPPINGS / "link-types.tsv", encoding="utf-8") as file:
        types = [row for row in csv.DictReader(file, delimiter="\t") if row["id"] == row["tag"]]
    assert len(types) == 40
    # Only the last of several 447s has the usual sense, which another test covers.
    types = [row for row in types if row["tag"] != "447"]
    graph = publish(*(
        record
        for tag in (row["tag"] for row in types)
        for record in (
            f"001 S{tag}\n101 0# $afre\n200 1# $aSource {tag}\n{tag} #0 $0T{tag}\n995 ## $kA {tag}",
            f"001 T{tag}\n101 0# $aeng\n200 1# $aTarget {tag}\n995 ## $kA {tag}",
        )
    ))  # fmt: skip
    at = {
        "Work": graph.work,
        "Expression": graph.expression,
        "Manifestation": lambda number: f"manifestation/{number}",
        "Item": lambda number: graph.one(f"manifestation/{number}", "lrmer:R4"),
    }
    for row in types:
        tag = row["tag"]
        assert graph.one(f"manifestation/S{tag}", f"link:{tag}") == f"manifestation/T{tag}"
        source, target = (at[row["level"]](f"{end}{tag}") for end in "ST")
        assert graph.values(source, row["rda"]) == graph.values(source, row["lrm"]) == [target], tag


@pytest.mark.parametrize(
    ("link", "target"),
    [
        ("$0B2", "001 B2"),
        ("$1001B2$12001#$aOld title", "001 B2"),
        ("$034247548", "001 FRBNF342475480000003"),
        ("$0FRBNF342475480000003", "001 77\n035 ## $aFRBNF342475480000003"),
        ("$034247548", "001 77\n033 ## $ahttp://catalogue.bnf.fr/ark:/12148/cb34247548x"),
        ("$0PPN03922685X", "001 03922685X"),
        ("$0OLD-9", "001 77\n035 ## $a(legacy)OLD-9"),
        ("$0absent$xISSN 0035-5666", "001 77\n011 ## $a0035-5666"),
        ("$aRivarol (0035-5666)", "001 77\n011 ## $a00355666"),
        ("$y2-253-11517-7", "001 77\n010 ## $a978-2-253-11517-5"),
        ("$mM-2306-7118-7", "001 77\n013 ## $a979-0-2306-7118-7"),
    ],
)
def test_a_target_is_found_by_any_spelling_of_its_numbers(publish, link, target):
    graph = publish(f"001 B1\n200 1# $aNew\n488 #0 {link}", f"{target}\n200 1# $aThe target")
    assert graph.labels("manifestation/B1", "link:488") == ["The target"]


def test_embedded_fields_describe_the_target_and_not_the_record(publish):
    graph = publish("""
        001 B1
        200 1# $aNew title
        488 #1 $12001#$aOld map$1205##$a2nd ed.$1700#1$aDoe$11010#$ager$1102##$aDE$1206##$a1:50 000
    """)
    target = graph.one("manifestation/B1", "link:488")
    assert "2nd ed." in graph.texts(target) - graph.texts("manifestation/B1")
    assert graph.values(target, "dcterms:identifier") == []
    expression = graph.one(target, "lrmer:R3i")
    assert graph.one(expression, "rdae:P20006").endswith("/ger")
    assert "1:50 000" in graph.texts(expression) | graph.texts(target)
    assert graph.labels(graph.one(expression, "lrmer:R2i"), "role:000") == ["Doe"]
    assert graph.values("work/B1", "role:000") == []


def test_work_and_expression_identifiers_reach_their_entities(publish):
    graph = publish("001 B1\n200 1# $aA\n488 #0 $tB$qISWC T-034.524.680-1$rISTC0A9-2002-12B4A105-7")
    expression = graph.one(graph.one("manifestation/B1", "link:488"), "lrmer:R3i")
    assert any("0A9200212B4A1057" in text for text in graph.texts(expression))
    assert any("T0345246801" in text for text in graph.texts(graph.one(expression, "lrmer:R2i")))


def test_the_dates_of_a_title_are_not_taken_for_an_issn(publish):
    graph = publish("001 B1\n200 1# $aJournal\n454 #1 $tDziennik (1953-1956)")
    assert graph.labels("manifestation/B1", "link:454") == ["Dziennik (1953-1956)"]


def test_embedded_agents_keep_their_roles_and_coded_fields_their_sense(publish):
    graph = publish(
        "001 B1\n200 1# $aDisc\n464 #0 $1700#1$aBach$4230$1702#1$aGould$4545$150010$aVariations\n"
        "455 #0 $1123##$b50000$de0010000$ee0020000$1130##$aebmb024aaca$12001#$aMap"
    )
    assert graph.roles() == [("Expression", "545", "Gould"), ("Work", "230", "Bach")]
    original = graph.one("manifestation/B1", "link:455")
    assert graph.one(original, "rdam:P30001").endswith("RDACarrierType/1022")
    assert "1:50000" in graph.texts(graph.one(original, "lrmer:R3i"))
    assert "1:50000 (E0010000--E0020000)" in graph.texts(original)


def test_an_ambiguous_number_is_not_guessed(publish, library):
    twins = [f"001 {number}\n011 ## $a0035-5666\n200 1# $aTwin" for number in ("B2", "B3")]
    graph = publish("001 B1\n200 1# $aNew\n430 #1 $x0035-5666$tCited", *twins)
    assert graph.labels("manifestation/B1", "link:430") == ["Cited"]
    assert library.rows("SELECT outcome FROM citation") == [("ambiguous",)]


def test_a_record_number_holds_only_within_its_source(publish):
    publish("001 7\n200 1# $aAnother library's", source="other")
    graph = publish("001 B1\n200 1# $aNew\n488 #0 $07$tOurs")
    assert graph.labels("manifestation/B1", "link:488") == ["Ours"]


def test_a_title_that_keeps_its_issn_does_not_continue_itself(publish):
    graph = publish("001 B1\n011 ## $a0035-5666\n200 1# $aNew\n430 #1 $tOld$x0035-5666")
    assert graph.labels("manifestation/B1", "link:430") == ["Old"]


@pytest.mark.parametrize(
    ("one", "other", "shared"),
    [
        ("410 #0 $tFolio$v1", "410 #0 $tFOLIO$v2", True),
        ("410 #0 $0S1$tFolio$x0768-0732$d1999", "410 #0 $x0768-0732$tCollection Folio$d2003", True),
        ("410 #0 $tFolio$x0768-0732", "410 #0 $tFolio$x0153-0593", False),
        ("464 #0 $tIntro", "464 #0 $tIntro", False),
        ("430 #0 $tBulletin annuel", "430 #0 $tBulletin annuel", False),
        ("454 #0 $tPoems\n700 #1 $aKeats", "454 #0 $tPoems\n700 #1 $aYeats", False),
    ],
)
def test_links_share_a_stub_only_if_they_clearly_name_the_same_thing(publish, one, other, shared):
    graph = publish(f"001 B1\n200 1# $aOne\n{one}", f"001 B2\n200 1# $aTwo\n{other}")
    targets = {graph.one(f"manifestation/{number}", f"link:{one[:3]}") for number in ("B1", "B2")}
    assert len(targets) == (1 if shared else 2)


@pytest.mark.parametrize(
    ("record", "stated", "inferred", "direction"),
    [
        (SERIAL, "430", "440", ("work", "rdaw:P10191")),
        (SERIAL, "437", "441", ("work", "rdaw:P10104")),
        (SERIAL, "410", "411", ("work", "rdaw:P10080")),
        (SERIAL, "454", "453", ("work", "rdaw:P10385")),
        (leader("m", "2"), "461", "463", ("manifestation", "lrmer:R26")),
        (leader("m", "1"), "462", "461", ("manifestation", "lrmer:R26i")),
        (leader("m", "2"), "462", "463", ("manifestation", "lrmer:R26")),
        (leader("m", "1"), "463", "461", ("manifestation", "lrmer:R26i")),
        (leader("a", "2"), "463", "464", ("manifestation", "lrmer:R26")),
    ],
)
def test_the_reciprocal_is_inferred(publish, record, stated, inferred, direction):
    graph = publish(
        f"{record}001 B1\n200 1# $aOne\n{stated} #1 $0B2", f"{SERIAL}001 B2\n200 1# $aTwo"
    )
    kind, element = direction
    assert graph.one("manifestation/B2", f"link:{inferred}") == "manifestation/B1"
    assert graph.one(f"{kind}/B2", element) == f"{kind}/B1"
    assert graph.notes("manifestation/B2", "fr") == []


def test_a_book_in_a_series_is_no_subseries(publish):
    graph = publish("001 B1\n200 1# $aBook\n410 #0 $0S", f"{SERIAL}001 S\n200 1# $aSeries")
    assert graph.values("manifestation/S", "link:411") == []
    assert graph.values("work/S", "rdaw:P10080") == []


def test_a_stated_answer_stops_another_from_being_inferred(publish):
    graph = publish(
        f"{SERIAL}001 B1\n200 1# $aBoekengids\n441 #1 $0B2",
        f"{SERIAL}001 B2\n200 1# $aJeugboekengids\n437 #1 $0B1",
    )
    assert graph.values("manifestation/B2", "link:431") == []
    assert graph.one("work/B1", "rdaw:P10104") == "work/B2"


def test_the_last_447_is_the_result_of_the_merger(publish):
    graph = publish(f"{SERIAL}001 B1\n200 1# $aA\n447 #1 $tPartner\n447 #1 $tResult$x0035-5666")
    assert graph.labels("work/B1", "rdaw:P10212") == ["Result"]
    partner, result = graph.values("manifestation/B1", "link:447")[::-1]
    assert graph.values(result, "link:436") == graph.values(partner, "link:447") != []
    assert graph.notes("manifestation/B1", "fr") == [
        "Fusionne avec : Partner ; pour former : Result. ISSN 0035-5666"
    ]


def test_a_lone_447_contradicts_no_436(publish):
    graph = publish(
        f"{SERIAL}001 B1\n200 1# $aA\n447 #1 $0B2", f"{SERIAL}001 B2\n200 1# $aB\n436 #1 $0B1"
    )
    assert graph.values("manifestation/B2", "link:447") == []
    assert graph.one("work/B2", "rdaw:P10213") == "work/B1"


@pytest.mark.parametrize(
    ("one", "other", "shared"),
    [
        ("$tG\n463 #0 $v12$d2009", "$tG\n463 #0 $v12, p. 4$d2009", True),
        ("$tG\n463 #0 $tN 1$v3-5", "$tG\n463 #0 $tN 1$v6-9", True),
        ("$tG\n463 #0 $tG$vn° 1", "$tG\n463 #0 $tG$vn° 2", False),
        ("$tG$v2009\n463 #0 $tN 1", "$tG$v2010\n463 #0 $tN 1", False),
        ("$tG\n463 #0 $tN 1\n210 ## $d2009", "$tG\n463 #0 $tN 1\n210 ## $d2010", False),
        ("$tG$x0035-5666\n463 #0 $tN 1", "$tG$x0768-0732\n463 #0 $tN 1", False),
        ("$tG\n463 #0 $tN 1$x0035-5666", "$tG\n463 #0 $tN 2$x0035-5666", False),
        ("$tBulletin\n463 #0 $tN 1", "$tBulletin\n463 #0 $tN 1", False),
    ],
)
def test_articles_share_an_issue_only_within_a_serial_and_a_year(publish, one, other, shared):
    graph = publish(
        f"{leader('a', '2')}001 B1\n200 1# $aOne\n461 #0 {one}",
        f"{leader('a', '2')}001 B2\n200 1# $aTwo\n461 #0 {other}",
    )
    issues = {graph.one(f"manifestation/{number}", "link:463") for number in ("B1", "B2")}
    assert len(issues) == (1 if shared else 2)


def test_what_was_published_for_each_script_redirects_once_6_pairs_them(library):
    record = """
        001 B1
        200 1# $aRécits
        410 #0 {0}$tБиблиотека
        410 #0 {0}$tBiblioteka
        500 10 {0}$aРассказы моряка
        500 10 {0}$aRasskazy morâka
    """
    library.load(record.format(""))
    paths = [path for path in labels(library) if not path.startswith("expression/")]
    library.load(record.format("$6a01"))
    assert set(destinations(library, paths).values()) == {"Récits", "Biblioteka", "Rasskazy morâka"}


def test_the_fields_of_a_merger_make_one_note(publish):
    graph = publish(f"{SERIAL}001 B1\n200 1# $aD\n436 #1 $tA\n436 #1 $tB\n436 #1 $tC")
    assert graph.notes("manifestation/B1", "fr") == ["Fusion de : A ; B ; et de : C"]


def test_bound_with_holds_between_the_copies_that_5_names(publish):
    graph = publish("""
        001 B1
        200 1# $aFirst
        481 #1 $5FR-751131015:RES-Z-12$tSecond
        995 ## $bFR-751131015$kRES-Z-12
        995 ## $bFR-751131015$kZ-99
    """)
    (bound,) = [
        item
        for item in graph.values("manifestation/B1", "lrmer:R4")
        if graph.values(item, "rdai:P40032")
    ]
    assert "RES-Z-12" in graph.label(bound)
    assert graph.labels(graph.one(bound, "rdai:P40032"), "lrmer:R4i") == ["Second"]


def test_volumes_keep_their_number_and_sort_by_it(library):
    volumes = ["1", "vol. 2", "t. IX", "10", "n° 10 bis", "100", "hors série"]
    library.load(*(f"001 B{9 - n}\n200 1# $aX\n461 #0 $tSet$v{v}" for n, v in enumerate(volumes)))
    assert [
        v for (v,) in library.rows("SELECT volume FROM link ORDER BY volume_key, volume")
    ] == volumes


def test_a_1_that_opens_no_field_is_read_as_text_with_a_warning(library):
    summary = library.load("001 B1\n200 1# $aA\n488 ## $1Ecrire magazine\n488 ## $10000276894")
    assert library.rows("SELECT text FROM link ORDER BY position") == [
        ("Ecrire magazine",),
        ("0000276894",),
    ]
    assert summary.warnings["a $1 that opens no field was read as text"] == 2
