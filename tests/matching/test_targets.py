"""Where a link leads: to the one record that has its number, else to a stub."""

from string import ascii_uppercase

import pytest

from publisher.matching.targets import (
    CitedTarget,
    Lookup,
    group_citations,
    look_up,
    stub_ids,
    target_keys,
)
from tests.matching.grouping import holders_of, spell
from tests.records.describing import describe, parse

ISSN, OTHER_ISSN, ISBN = "0035-5666", "0354-057X", "2-253-11517-7"


def serial(number, issn=ISSN):
    return f"001 {number}\n011 ## $a{issn}\n200 1# $aRevue"


def target(link, records=(), source_of_records=""):
    """Return the target of a 4XX, looked up among these records."""
    citing, *others = parse(f"001 X\n200 1# $aCiting\n{link}", *records)
    holders = holders_of({other.id: describe(other) for other in others}, source_of_records)
    citation = describe(citing).links[0].citation
    return CitedTarget(
        keys=target_keys(citation.source, citation.numbers, citation.likeness),
        title_key=citation.title_key,
        lookup=look_up(citation.source, citation.numbers, holders),
    )


def grouped(*links, records=()):
    """Return the links that lead to each target. They are called A, B, C… in the order given."""
    targets = {position: target(link, records) for position, link in enumerate(links)}
    groups = []
    for positions in group_citations(targets):
        groups.append([ascii_uppercase[position] for position in positions])
    return spell(groups)


@pytest.mark.parametrize(
    ("link", "record"),
    [
        ("430 #1 $0R", "001 R\n200 1# $aRevue"),
        ("430 #1 $0OLD", "001 R\n035 ## $aOLD\n200 1# $aRevue"),
        ("430 #1 $x00355666", serial("R")),
        ("451 #0 $y9782253115175", f"001 R\n010 ## $a{ISBN}\n200 1# $aOndine"),
    ],
)
def test_a_link_finds_the_record_that_has_its_number(link, record):
    assert target(link, [record]).lookup == Lookup(record_id="R")


def test_a_title_finds_no_record():
    assert target("430 #1 $tRevue", [serial("R")]).lookup == Lookup()


def test_a_001_comes_before_a_former_number():
    records = ["001 R\n200 1# $aRevue", "001 S\n035 ## $aR\n200 1# $aRevue"]
    assert target("430 #1 $0R", records).lookup == Lookup(record_id="R")


def test_a_number_that_two_records_have_is_ambiguous_unless_another_settles_it():
    records = [serial("R"), serial("S")]
    assert target(f"430 #1 $x{ISSN}", records).lookup == Lookup(ambiguous=True)
    assert target(f"430 #1 $0S$x{ISSN}", records).lookup == Lookup(record_id="S")


def test_an_issn_holds_in_another_source_and_a_001_does_not():
    assert target(f"430 #1 $x{ISSN}", [serial("R")], "north").lookup == Lookup(record_id="R")
    assert target("430 #1 $0R", [serial("R")], "north").lookup == Lookup()


def test_links_with_one_number_or_the_same_words_lead_to_one_stub():
    links = [f"410 #0 $x{ISSN}$tFolio", f"410 #0 $x{ISSN}$tCollection Folio", "410 #0 $tFOLIO"]
    assert grouped(*links, "410 #0 $tPoints") == "A B C | D"


def test_a_title_that_fits_two_numbered_series_joins_neither():
    links = [f"410 #0 $x{ISSN}$tFolio", f"410 #0 $x{OTHER_ISSN}$tFolio", "410 #0 $tFolio"]
    assert grouped(*links) == "A | B | C"


def test_different_record_numbers_outweigh_one_issn():
    assert grouped(f"430 #1 $0R$x{ISSN}", f"430 #1 $0S$x{ISSN}") == "A | B"


def test_volumes_that_share_the_isbn_of_their_set_stay_apart():
    assert grouped(f"463 #1 $y{ISBN}$tFantine", f"463 #1 $y{ISBN}$tCosette") == "A | B"


def test_an_ambiguous_link_does_not_follow_one_that_found_its_record():
    links = [f"430 #1 $0R$x{ISSN}", f"430 #1 $x{ISSN}"]
    assert grouped(*links, records=[serial("R")]) == "A B"
    assert grouped(*links, records=[serial("R"), serial("S")]) == "A | B"


def test_the_ids_of_a_stub_are_those_already_published_the_strongest_first():
    links = ["410 #0 $tFolio", f"410 #0 $x{ISSN}$tFolio", f"410 #0 $0S1$x{ISSN}$tFolio"]
    assert stub_ids(target(link) for link in links) == [
        "s1--2fee5926f4",
        "issn-00355666--88d589e1b9",
        "folio--d72c63ddc7",
    ]
