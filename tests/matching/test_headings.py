"""Which headings name one agent or one concept. They are called A, B, C… in the order given."""

from string import ascii_uppercase

import pytest

from publisher.matching.heading_keys import heading_match_keys
from publisher.matching.headings import group_headings, heading_id
from publisher.records.kinds import AgentType, HeadingKind
from publisher.records.model import Heading
from tests.matching.grouping import spell
from tests.records.describing import describe, parse

IDREF, OTHER_IDREF, BNF = "$3027783375", "$3026927608", "$3FRBNF119079665"
ISNI = "$o0000000121200982"


def heading(field):
    """Return the heading of a 7XX or a 6XX."""
    (record,) = parse(f"001 X\n200 1# $aTitle\n{field}")
    described = describe(record)
    if field.startswith("7"):
        return described.claims[0].contributions[0].agent
    return next(subject.concept for subject in described.subjects if subject.whole)


def clusters_of(*fields):
    return group_headings({position: heading(field) for position, field in enumerate(fields)})


def grouped(*fields):
    groups = []
    for cluster in clusters_of(*fields):
        groups.append([ascii_uppercase[position] for position in cluster.heading_ids])
    return spell(groups)


def test_one_number_joins_two_spellings():
    assert grouped(f"700 #1 {IDREF}$aFouqué", f"700 #1 {IDREF}$aLa Motte-Fouqué") == "A B"


def test_with_no_number_the_whole_heading_must_agree_but_for_case_and_accents():
    names = ["700 #1 $aFouqué$bF.", "700 #1 $aFOUQUE$bF.", "700 #1 $aFouqué$bF.$f1777-1843"]
    assert grouped(*names) == "A B | C"


def test_a_subject_keeps_its_accents():
    assert grouped("606 ## $aPêche", "606 ## $aPÊCHE", "606 ## $aPéché") == "A B | C"


def test_a_bare_name_joins_its_one_numbered_namesake_but_neither_of_two():
    bare, numbered = "700 #1 $aMartin", f"700 #1 {IDREF}$aMartin"
    assert grouped(bare, numbered) == "A B"
    assert grouped(bare, numbered, f"700 #1 {OTHER_IDREF}$aMartin") == "A | B | C"


def test_namesakes_with_numbers_in_different_files_stay_apart():
    assert grouped(f"700 #1 {IDREF}$aMartin", f"700 #1 {BNF}$aMartin") == "A | B"


def test_different_idref_numbers_outweigh_one_local_number_but_not_the_reverse():
    assert grouped(f"700 #1 {IDREF}$91$aMartin", f"700 #1 {OTHER_IDREF}$91$aDurand") == "A | B"
    assert grouped(f"700 #1 {IDREF}$91$aMartin", f"700 #1 {IDREF}$92$aMartin$bJ.") == "A B"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("700 #1 $aTchekhov$bAnton", "700 #1 $aČehov$bAnton Pavlovič"),
        ("700 #1 $aTolstoï$bLéon", "700 #1 $aTolstoj$bLev Nikolaevič"),
        ("700 #1 $aTolstoï$bLéon", "700 #1 $aТолстой$bЛев"),
        ("700 #0 $aMolière$f1622-1673", "700 #1 $aPoquelin$bJean-Baptiste$f1622-1673"),
        ("700 #1 $aMao$bZedong", "700 #1 $aZedong$bMao"),
        ("700 #1 $aLafontaine", "700 #1 $aLa Fontaine"),
        ("700 #1 $aOrval$bLuc$f1929-....", "700 #1 $aOrval$bL.$f1992-2023"),
        ("700 #1 $aOrval$bLuc", "700 #1 $4070"),
        ("710 02 $aOCDE", "710 02 $aOrganisation for economic co-operation and development"),
        ("710 02 $aNew York Philharmonic", "710 02 $aNew York philharmonic orchestra"),
        ("700 #1 $aHugo$bVictor", "700 #1 $aГюго$bВиктор"),
        ("700 #1 $aMao$bZedong", "700 #0 $a毛泽东"),
        ("600 #1 $aPouchkine$bAlexandre", "600 #1 $aPuškin$bAleksandr Sergeevič"),
        ("607 ## $aValenciennes (Nord)", "607 ## $aValenciennes (Nord, France)"),
        ("606 ## $aRoman policier", "606 ## $aRomans policiers"),
        ("600 #0 $aLouis$dIX", "600 #0 $aLouis$d9"),
        ("606 ## $aPiano, Musique de", "606 ## $aMusique pour piano"),
        ("606 ## $a2000-....", "606 ## $a21e siècle"),
    ],
)
def test_one_number_joins_names_that_could_be_one(one, other):
    assert grouped(*(field.replace("$", f"{IDREF}$", 1) for field in (one, other))) == "A B"


@pytest.mark.parametrize("number", [IDREF, "$912"])
@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("700 #1 $aHugo$bVictor", "700 #1 $aZola$bÉmile"),
        ("700 #1 $aHugo$bVictor", "700 #1 $aDuruy$bVictor"),
        ("700 #1 $aCurie$bMarie", "700 #1 $aCurie$bPierre"),
        ("700 #1 $aDumas$bAlexandre$f1802-1870", "700 #1 $aDumas$bAlexandre$f1824-1895"),
        ("710 02 $aUniversité de Lille", "710 02 $aUniversité de Lyon"),
        ("700 #1 $aHugo$bVictor", "700 #1 $aТолстой$bЛев$f1828-1910"),
        ("700 #1 $aDurand$bMarie", "700 #1 $aDupond$bMichel"),
        ("700 #0 $aLouis$dXIV", "700 #0 $aLouis$dXV"),
        ("710 01 $aFrance$bMinistère de la culture", "710 01 $aFrance$bMinistère de la défense"),
        ("607 ## $aAutriche", "607 ## $aAustralie"),
        ("607 ## $aVienne (Autriche)", "607 ## $aVienne (Isère)"),
        ("606 ## $aLittérature anglaise", "606 ## $aLittérature française"),
        ("604 ## $aHugo$bVictor$tHernani", "604 ## $aHugo$bVictor$tRuy Blas"),
        ("606 ## $aOpéras", "606 ## $aFac-similés"),
        ("606 ## $a17e siècle", "606 ## $a18e siècle"),
    ],
)
def test_one_number_does_not_join_plainly_different_names_and_neither_keeps_it(one, other, number):
    clusters = clusters_of(*(field.replace("$", f"{number}$", 1) for field in (one, other)))
    assert [(cluster.heading_ids, cluster.numbers) for cluster in clusters] == [
        ([0], ()),
        ([1], ()),
    ]


@pytest.mark.parametrize(
    "fields",
    [
        ["700 #1 $aDumas$bA.", "700 #1 $aDumas$bA.$f1802-1870", "700 #1 $aDumas$bA.$f1824-1895"],
        ["606 ## $aArt", "606 ## $aArt roman", "606 ## $aArt gothique"],
    ],
)
def test_a_vague_heading_does_not_carry_one_number_between_two_that_differ(fields):
    groups = grouped(*(field.replace("$", "$912$", 1) for field in fields))
    assert groups in ("A B | C", "A C | B")


def test_a_title_does_not_own_the_number_of_its_author():
    clusters = clusters_of(
        f"600 #1 {IDREF}$aHugo$bVictor", f"600 #1 {IDREF}$aHugo$bVictor$tHernani"
    )
    assert [(one.heading_ids, bool(one.numbers)) for one in clusters] == [([0], True), ([1], False)]


def test_two_numbers_of_one_file_are_never_joined_through_a_third():
    names = [f"{IDREF}$91", f"$91{ISNI}", f"{OTHER_IDREF}{ISNI}"]
    for cluster in clusters_of(*(f"700 #1 {numbers}$aMartin" for numbers in names)):
        assert len([number for number in cluster.numbers if number.scheme == "idref"]) <= 1


@pytest.mark.parametrize(
    ("groups", "names"),
    [
        ("A B C D", [f"{BNF}$f1756-1791", "$912$f1756-1791", "$f(1756 - 1791)",
                     f"{IDREF}$f1756-1791"]),
        ("A B", ["$912$f1756-1791$ccompositeur", f"{BNF}$f1756?-1791$cmusicien"]),
        ("A B", ["$912$f1956-....", f"{BNF}$f1956-"]),
        ("A | B", ["$912$f1756-1791", "$913$f1756-1791"]),
        ("A | B | C", [f"{IDREF}$f1756-1791", f"{OTHER_IDREF}$f1756-1791", "$f1756-1791"]),
        ("A | B", ["$f1956-....$cpeintre", "$f1956-....$cmédecin"]),
        ("A | B", ["$912$f19..-....", f"{BNF}$f19..-...."]),
    ],
)  # fmt: skip
def test_one_name_with_the_same_years_is_one_agent_unless_a_file_numbers_them_apart(groups, names):
    assert grouped(*(f"700 #1 $aMozart$bW. A.{name}" for name in names)) == groups


def test_subdivided_headings_are_apart_if_their_entries_are_numbered_apart():
    fields = [f"600 #1 {number}$aMartin$3T1$xCritique" for number in (IDREF, OTHER_IDREF)]
    assert grouped(*fields) == "A | B"


def test_a_meeting_may_be_keyed_as_a_body_but_a_person_is_neither():
    assert grouped("710 02 $aConcorde", "710 12 $aConcorde", "700 #1 $aConcorde") == "A B | C"


def test_a_subdivision_does_not_own_the_number_of_its_first_element():
    assert grouped("606 ## $3T1$aEau", "606 ## $3T1$aEaux", "606 ## $3T1$aEau$xMythe") == "A B | C"


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        ("$aTolstoï$f1828-1910", "$aTolstoï"),
        ("$aTolstoï", "$aТолстой"),
        ("$aTolstoi", "$aTOLSTOI"),
        ("$aHugo$bVictor", "$aHugo$bV."),
        ("$aNapoléon$dIer", "$aNapoléon$d1"),
        ("$aTolstoï", "$aTolstoi"),
    ],
)
def test_the_heading_to_show_comes_first(better, worse):
    (cluster,) = clusters_of(f"700 #1 $91{worse}", f"700 #1 $91{better}")
    assert cluster.heading_ids == [1, 0]


def test_a_cluster_has_the_numbers_of_all_its_headings_the_strongest_first():
    (cluster,) = clusters_of("700 #1 $91$aFouqué", f"700 #1 {ISNI}$91$aLa Motte-Fouqué")
    assert [str(number) for number in cluster.numbers] == ["isni:0000000121200982", "local@:1"]


def test_a_heading_is_indexed_where_those_that_could_join_it_will_look():
    def keys(field):
        return heading_match_keys(heading(field))

    fouque = keys("700 #1 $91$aFouqué")
    assert fouque & keys("700 #1 $91$aLa Motte")
    assert fouque & keys("700 #1 $aFOUQUE")
    assert not fouque & keys("700 #1 $92$aHugo")


def test_every_field_of_a_heading_tells_it_from_others():
    heading = Heading(HeadingKind.AGENT, AgentType.PERSON, "Doe, Jo", "doe jo")
    others = [heading._replace(**{field: ("other",)}) for field in set(Heading._fields) - {"parts"}]
    others.append(heading._replace(parts=(heading,)))
    ids = {heading_id(one) for one in (heading, *others)}
    assert len(ids) == len(Heading._fields) + 1
