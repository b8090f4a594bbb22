"""Cursors are in URLs that people keep, so their spellings may not change."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from publisher.catalogue.paging import Cursor

VALUES = st.text(st.characters(codec="utf-8", exclude_characters="\0"))


@pytest.mark.parametrize(
    ("text", "cursor"),
    [
        ("2", Cursor(page=2)),
        ("1,410,000000200,V200", Cursor(("410", "000000200", "V200"))),
        ("3,461,a%2C%20b,V1", Cursor(("461", "a, b", "V1"), page=3)),
    ],
)
def test_a_page_of_a_batch_is_spelt_as_it_was_released(text, cursor):
    assert Cursor.from_text(text) == cursor
    assert cursor.text() == text


def test_a_place_in_an_alphabetical_list_is_spelt_as_it_was_released():
    token, cursor = "WyJldGUiLCAiQjEiLCAiw4l0w6kiXQ", Cursor(("ete", "B1", "Été"))
    assert Cursor.from_token(token) == cursor
    assert cursor.token() == token


@given(st.lists(VALUES, max_size=4).map(tuple), st.integers(1, 99))
def test_any_key_survives_both_spellings(key, page):
    assert Cursor.from_text(Cursor(key, page).text()) == Cursor(key, page)
    assert Cursor.from_token(Cursor(key).token()) == Cursor(key)
