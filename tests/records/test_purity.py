"""Describing a record changes nothing, and depends on nothing but its arguments."""

import copy

import pytest

from publisher import assets
from publisher.marc import stored
from publisher.marc.incoming import Flavour
from publisher.records.bibliographic.description import describe_stub
from tests.records.describing import TABLES, describe, parse

MUSICAL_TITLE = """
    001 FRBNF139000001
    100 ## $313896661$w.0..b.....$aLigeti$mGyörgy$d1923-2006
    144 1# $w....b.ger.$aKammerkonzert
"""


@pytest.fixture
def records():
    """The sample's records, and one of the flavour that it lacks."""
    texts = [path.read_text(encoding="utf-8") for path in sorted(assets.SAMPLE.glob("*.txt"))]
    parsed = parse(*texts, MUSICAL_TITLE)
    assert {record.flavour for record in parsed} == set(Flavour)
    return parsed


def test_describing_changes_neither_the_record_nor_the_tables(records):
    tables = copy.deepcopy(TABLES)
    tables_before = copy.deepcopy(vars(tables))
    for parsed in records:
        before = stored.serialise(parsed.record)
        assert describe(parsed, tables)
        assert stored.serialise(parsed.record) == before
    assert vars(tables) == tables_before


def test_a_record_gives_equal_values_whatever_was_described_before(records):
    first_time = {parsed.id: describe(parsed) for parsed in records}
    for parsed in reversed(records):
        assert describe(parsed) == first_time[parsed.id]
        assert describe(copy.deepcopy(parsed)) == first_time[parsed.id]


def test_a_stub_gives_equal_values_twice(records):
    links = []
    for parsed in records:
        if parsed.flavour is Flavour.BIBLIOGRAPHIC:
            links += describe(parsed).links
    assert links
    for link in links:
        short_record = link.citation.short_record
        assert describe_stub(short_record, "S", TABLES) == describe_stub(short_record, "S", TABLES)


def test_a_record_that_is_edited_in_place_is_described_as_it_now_is():
    (parsed,) = parse("001 A\n200 1# $aOndine")
    assert describe(parsed).manifestation.title == "Ondine"
    parsed.record["200"]["a"] = "Undine"
    assert describe(parsed).manifestation.title == "Undine"
