"""Which headings name one agent or one concept. They are called A, B, C… in the order given."""

from string import ascii_uppercase

import pytest

from publisher.matching.headings import (
    group_headings,
    heading_id,
    heading_match_keys,
    whole_heading,
)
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
    assert grouped(f"700 #1 {IDREF}$aFouqué", f"700 #1 {IDREF}$aLa Motte") == "A B"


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
    assert grouped(f"700 #1 {IDREF}$91$aMartin", f"700 #1 {IDREF}$92$aDurand") == "A B"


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
        ("$aTolstoï", "$aTolstoi"),
    ],
)
def test_the_heading_to_show_comes_first(better, worse):
    (cluster,) = clusters_of(f"700 #1 $91{worse}", f"700 #1 $91{better}")
    assert cluster.heading_ids == [1, 0]


def test_a_cluster_has_the_numbers_of_all_its_headings_the_strongest_first():
    (cluster,) = clusters_of("700 #1 $91$aFouqué", f"700 #1 {ISNI}$91$aLa Motte")
    assert [str(number) for number in cluster.numbers] == ["isni:0000000121200982", "local@:1"]


def test_a_heading_is_indexed_where_those_that_could_join_it_will_look():
    def keys(field):
        agent = heading(field)
        return heading_match_keys(agent.kind, agent.numbers, whole_heading(agent))

    fouque = keys("700 #1 $91$aFouqué")
    assert fouque & keys("700 #1 $91$aLa Motte")
    assert fouque & keys("700 #1 $aFOUQUE")
    assert not fouque & keys("700 #1 $92$aHugo")


def test_every_field_of_a_heading_tells_it_from_others():
    heading = Heading(HeadingKind.AGENT, AgentType.PERSON, "Doe, Jo", "doe jo")
    others = [heading._replace(**{field: ("other",)}) for field in Heading._fields]
    ids = {heading_id(one) for one in (heading, *others)}
    assert len(ids) == len(Heading._fields) + 1
