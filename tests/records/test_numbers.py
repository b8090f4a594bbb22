"""Numbers are stored as text, and published IDs are hashed from that text."""

import pytest

from publisher.records.numbers import Number, Scheme, ranked, read_numbers, write_numbers
from tests.records.describing import describe, parse

SPELLINGS = {
    "idref:02778337X": Number(Scheme.IDREF, "02778337X"),
    "bnf:11907966": Number(Scheme.BNF, "11907966"),
    "issn:0035-5666": Number(Scheme.ISSN, "0035-5666"),
    "local@:12": Number(Scheme.LOCAL, "12"),
    "local@site-2:12": Number(Scheme.LOCAL, "12", source="site-2"),
    "local@:oai:me@library:12": Number(Scheme.LOCAL, "oai:me@library:12"),
}


@pytest.mark.parametrize(("text", "number"), SPELLINGS.items(), ids=SPELLINGS)
def test_a_number_has_one_spelling_and_is_read_back_from_it(text, number):
    assert str(number) == text
    assert read_numbers(text) == (number,)


@pytest.mark.parametrize("numbers", [(), tuple(SPELLINGS.values())])
def test_a_list_of_numbers_is_read_back_in_its_order(numbers):
    assert read_numbers(write_numbers(numbers)) == numbers


@pytest.mark.parametrize("keyed", ["027783375", "FRBNF119079665", "AUT 12 b", "a:b@c", "(X) 12"])
def test_a_number_is_read_back_however_it_was_keyed(keyed):
    (record,) = parse(f"001 A\n200 1# $aOndine\n700 #1 $3{keyed}$aFouqué\n430 #1 $0{keyed}$tOld")
    described = describe(record)
    (contribution,), (link,) = described.claims[0].contributions, described.links
    for numbers in (contribution.agent.numbers, link.citation.numbers):
        assert numbers
        assert read_numbers(write_numbers(numbers)) == numbers


def test_the_most_trusted_file_comes_first_and_no_number_twice():
    numbers = read_numbers("local@:2 bnf:11907966 local@:1 idref:027783375 local@:2")
    assert write_numbers(ranked(numbers)) == "idref:027783375 bnf:11907966 local@:2 local@:1"
