"""What a reader expects of a record, and what must never leave it."""

import pytest

RECORD = """
    001 B1
    003 http://catalogue.bnf.fr/ark:/12148/cb40077647x
    010 ## $a2-253-11517-7$bbr.
    073 #0 $a9782253115175
    101 1# $afre$cger
    102 ## $aFR
    181 ## $ctxt
    182 ## $cn
    183 ## $anga
    200 1# $aOndine$hTome 1$iLe lac$d= Undine$zger$econte$fLa Motte-Fouqué$gtraduit par N. Waquet
    205 ## $a2e éd.
    210 ## $aParis$cRivages$dDL 2011$eMayenne$gImpr. Floch
    214 #0 $aParis$cRivages$dDL 2011
    214 #3 $aMayenne$cImpr. Floch
    215 ## $a1 vol. (208 p.)$cill.$d17 cm
    225 2# $aRivages poche$v712
    300 ## $aUne note
    330 ## $aUn résumé
    517 1# $aLa nymphe
    606 ## $311935373$aOndines$311976849$zMoyen âge$2rameau
    676 ## $a833.6
    856 4# $uhttp://example.org/a b
"""


def test_a_record_is_described_whole(publish):
    graph = publish(RECORD)
    book = "manifestation/B1"
    assert graph.label(book) == graph.one(book, "rdam:P30156") == "Ondine. Tome 1, Le lac"
    assert graph.texts(book) >= {
        *("B1", "Undine", "conte", "La nymphe", "La Motte-Fouqué", "traduit par N. Waquet"),
        *("2e éd.", "Paris", "DL 2011", "2011", "1 vol. (208 p.)", "17 cm", "Une note"),
    }
    assert graph.values(book, "rdam:P30176") == ["Rivages"]
    assert graph.values(book, "rdam:P30175") == ["Impr. Floch"]
    assert graph.one(book, "rdam:P30154") == "http://example.org/a%20b"
    assert graph.one(book, "rdam:P30001").endswith("RDACarrierType/1049")
    assert graph.one(book, "rdam:P30002").endswith("RDAMediaType/1007")
    assert graph.one("expression/B1", "rdae:P20001").endswith("RDAContentType/1020")
    assert graph.one("expression/B1", "rdae:P20006").endswith("iso639-2/fre")
    assert "Un résumé" in graph.texts("expression/B1")
    subjects = graph.labels("work/B1", "lrmer:R12")
    assert subjects == ["Ondines", "Ondines -- Moyen âge"]
    assert "ark:/12148/cb11935373" in graph.one("concept/bnf-11935373", "skos:exactMatch")


@pytest.mark.parametrize(
    ("keyed", "shown", "files"),
    [
        ("\x98Les \x9cmisérables", "Les misérables", "miserables"),
        ("\x88L'\x89Œuvre", "L'Œuvre", "oeuvre"),
        ("<<Les >>misérables", "Les misérables", "miserables"),
        ("Les @misérables", "Les misérables", "miserables"),
        ("@Ondine", "Ondine", "ondine"),
        ("Écrire à moi@example.org", "Écrire à moi@example.org", "ecrire a moi example org"),
        ("Communication\u200e :", "Communication", "communication"),
    ],
)
def test_non_sorting_marks_are_understood(library, keyed, shown, files):
    library.load(f"001 B1\n200 1# $a{keyed}")
    assert library.rows("SELECT label, sort_key FROM manifestation") == [(shown, files)]


def test_a_date_gives_a_year_where_it_has_one(library):
    dates = {
        "DL 1987": (1987, None),
        "[ca 1987]": (1987, None),
        "[s.d.]": (None, None),
        "199X-": (None, None),
        "2003-....": (2003, None),
        "1842-1853": (1842, 1853),
        "[Entre 1796 et 1800]": (None, None),
        "cop. 5765, cop. 2005": (2005, None),
    }
    library.load(*(f"200 1# $a{date}\n210 ## $d{date}" for date in dates))
    rows = library.rows("SELECT imprint, year, end_year FROM manifestation")
    assert {date: tuple(years) for date, *years in rows} == dates


def test_values_that_are_no_iri_are_left_out_and_reported(library):
    summary = library.load("""
        001 B1
        101 0# $aFrench$adeu
        200 1# $aTitle
        856 4# $usee the desk
        856 4# $ujavascript:alert(1)
        856 4# $uhttps://staff:secret@example.org/é?q=<a>
    """)
    assert library.rows("SELECT code FROM coded_value WHERE kind = 'language'") == [("ger",)]
    assert library.rows("SELECT url FROM online_access") == [
        ("https://example.org/%C3%A9?q=%3Ca%3E",)
    ]
    assert summary.warnings["a web address that is not one was left out"] == 2
    assert (
        "(001 B1), field 101: French"
        in summary.examples["an unknown language code was left out"][0]
    )


def test_only_the_library_and_shelf_mark_of_local_fields_are_published(publish):
    private = [
        f"{tag} ## $aHUSHED$tHUSHED" for tag in ("099", "390", "491", "590", "690", "830", "990")
    ]
    graph = publish("\n".join([
        "001 B1", "200 1# $aTitle", *private, "488 #0 $tOther$1830##$aHUSHED",
        "995 ## $bMED$kR HUG$fHUSHED$uHUSHED",
        "930 ## $5590:HUSHED$b590$aZ 1", "852 ## $aLIB$jQ 2$xHUSHED",
    ]))  # fmt: skip
    assert graph.labels("manifestation/B1", "lrmer:R4") == ["590 : Z 1", "LIB : Q 2", "MED : R HUG"]
    assert not any("hushed" in each.lower() for triple in graph.triples() for each in triple)


def test_awkward_record_numbers_get_distinct_plain_ids(publish):
    numbers = [
        "a",
        "A",
        "a b",
        "a_b",
        "a-b",
        "a--b",
        "a.ttl",
        "..",
        "RU\\NLR\\5996",
        "é",
        "日本",
        "x" * 300,
    ]
    graph = publish(*(f"001 {number}\n200 1# $aTitle" for number in numbers))
    found = graph.all("manifestation")
    assert sorted(graph.one(each, "dcterms:identifier") for each in found) == sorted(numbers)
    assert all(each[14:].replace("-", "").isalnum() and each.isascii() for each in found)


def test_awkward_text_survives(library, publish):
    path = library.folder / "awkward.xml"
    path.write_text(
        '<record><controlfield tag="001">B2</controlfield><datafield tag="200" ind1="1" ind2=" ">'
        '<subfield code="a">"q" \\ &lt;b&gt; &amp;\nnext</subfield></datafield></record>'
    )
    library.catalogue.load([path])
    assert publish("001 B1\n200 1# $aA").label("manifestation/B2") == '"q" \\ <b> &\nnext'
