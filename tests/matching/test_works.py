"""Which records are one work. To test a new rule, copy a test here and change its records."""

from itertools import permutations

from publisher import assets
from publisher.cli.works import EVIDENCE_IN_WORDS
from publisher.matching.works.discriminators import BINDING_FACETS
from publisher.matching.works.evidence import Action, Correction
from publisher.matching.works.keys import Basis
from tests.matching.grouping import expressions, grouped_works, works

HUGO = "700 #1 $aHugo$bVictor$f1802-1885$4070"
FILM = "LDR 00000ngm##2200000###450#"
MUSIC = "LDR 00000njm##2200000###450#"
SERIAL = "LDR 00000nas##2200000###450#"
AUTHORITY = "LDR 00000nx##a2200000###45##"


def edition(number, *fields):
    return "\n".join([f"001 {number}", "200 1# $aLes misérables", *fields, HUGO])


def test_editions_with_one_author_and_one_title_are_one_work():
    grouped = works(
        "001 A\n200 1# $aLes misérables\n700 #1 $aHugo$bVictor$4070",
        "001 B\n200 1# $aMISERABLES\n700 #1 $aHugo$bVictor$4070",
        "001 C\n200 1# $aHernani\n700 #1 $aHugo$bVictor$4070",
    )
    assert grouped == "A B | C"


def test_a_title_alone_joins_nothing():
    assert works("001 A\n200 1# $aPoèmes", "001 B\n200 1# $aPoèmes") == "A | B"


def test_a_uniform_title_joins_a_translation_to_its_original():
    translation = f"001 B\n200 1# $aDie Elenden\n500 10 $aLes misérables\n{HUGO}"
    assert works(edition("A"), translation) == "A B"


def test_a_link_to_another_edition_joins_it_whatever_its_title():
    assert works("001 A\n200 1# $aOndine\n451 #0 $0B", "001 B\n200 1# $aUndine") == "A B"


def test_books_that_reprint_parts_of_one_serial_are_not_one_work():
    grouped = works(
        f"{SERIAL}\n001 A\n200 1# $aRevue des mers",
        "001 B\n200 1# $aLes phares\n455 #1 $0A",
        "001 C\n200 1# $aLes marées\n455 #1 $0A",
    )
    assert grouped == "A | B | C"


def test_a_film_is_not_its_novel_though_it_cites_its_number():
    number = "500 10 $3W1$aLes misérables"
    assert works(edition("A", number), f"{FILM}\n{edition('B', number)}") == "A | B"


def test_a_sonata_with_no_opus_joins_neither_of_two_that_have_one():
    def sonata(number, opus):
        return f"{MUSIC}\n001 {number}\n200 1# $aSonate{opus}\n700 #1 $aBeethoven$4230"

    grouped = works(
        sonata("A", "$eop. 2"), sonata("B", "$eop. 2"), sonata("C", "$eop. 5"), sonata("D", "")
    )
    assert grouped == "A B | C | D"


def test_an_authority_record_makes_one_creator_of_two_names():
    editions = [
        "001 A\n200 1# $aOndine\n700 #1 $3027783375$aFouqué$4070",
        "001 B\n200 1# $aOndine\n700 #1 $3FRBNF119079665$aLa Motte$4070",
    ]
    authority = f"{AUTHORITY}\n001 027783375\n035 ## $aFRBNF119079665\n200 #1 $aLa Motte-Fouqué"
    assert works(*editions) == "A | B"
    assert works(*editions, authority) == "A B"


def test_the_order_of_the_records_decides_nothing():
    records = [
        edition("A", "500 10 $3W1$aLes misérables"),
        edition("B", "500 10 $3W2$aLes misérables"),
        edition("C"),
        "001 D\n200 1# $aThe wretched\n500 10 $3W1$aLes misérables",
    ]
    assert {works(*order) for order in permutations(records)} == {"A D | B | C"}


def test_each_record_is_given_its_strongest_reason():
    (work,) = grouped_works(
        [
            edition("A", "500 10 $3W1$aLes misérables"),
            "001 B\n200 1# $aThe wretched\n500 10 $3W1$aLes misérables",
            edition("C"),
        ]
    )
    bases = {id_: reason.basis for id_, reason in work.reasons.items()}
    assert bases == {"A": "number", "B": "number", "C": "title"}


def test_a_curator_has_the_last_word():
    records = [edition("A"), edition("B"), "001 C\n200 1# $aThe wretched"]
    split = [Correction(1, "B", Action.SPLIT)]
    merge = [Correction(2, "B", Action.MERGE), Correction(2, "C", Action.MERGE)]
    assert works(*records, corrections=split) == "A | B | C"
    assert works(*records, corrections=merge) == "A B C"
    assert works(*records, corrections=split + merge) == "A | B C"


def test_expressions_differ_by_language_and_translator():
    records = [
        edition("A", "101 0# $afre"),
        edition("B", "101 0# $afre", "702 #1 $aBayard$4440"),
        edition("C", "101 1# $aeng$cfre", "702 #1 $aWilbour$4730"),
        edition("D", "101 1# $aeng$cfre", "702 #1 $aHapgood$4730"),
    ]
    assert works(*records) == "A B C D"
    assert expressions(*records) == "A B | C | D"


def test_every_kind_of_evidence_has_its_vetoes_and_its_words():
    page = (assets.TEMPLATES / "evidence.html").read_text(encoding="utf-8")
    assert set(BINDING_FACETS) == set(Basis)
    assert set(EVIDENCE_IN_WORDS) == set(Basis)
    assert [basis for basis in Basis if f'"{basis}": _(' not in page] == []
