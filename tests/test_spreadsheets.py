"""No text in a CSV file is taken for a formula."""

import pytest

from publisher.spreadsheets import escape_formulas


@pytest.mark.parametrize("keep_numbers", [False, True])
@pytest.mark.parametrize(
    ("cell", "escaped"),
    [
        ("", ""),
        ("Ondine - conte; 1811", "Ondine - conte; 1811"),
        ("=1+1", "'=1+1"),
        ("-1-1", "'-1-1"),
        (' "@a', "' \"@a"),
        ("＝1", "'＝1"),
        ("a;=1\n+2", "a;'=1\n'+2"),
        ("\ta", "'\ta"),
        ("\ra", "'\ra"),
    ],
)
def test_an_apostrophe_goes_wherever_a_formula_could_start(cell, escaped, keep_numbers):
    assert escape_formulas(cell, keep_numbers=keep_numbers) == escaped


def test_a_negative_number_is_kept_only_on_request():
    assert escape_formulas("-3.5") == "'-3.5"
    assert escape_formulas("-3.5", keep_numbers=True) == "-3.5"
