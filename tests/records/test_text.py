"""Filing markup: what is shown, and where it files."""

import pytest

from publisher.records.text import display_text, sort_key


def test_a_word_is_shown_one_way_and_filed_another():
    keyed = "<D.=Dom> João <IV=   4>"
    assert display_text(keyed) == "D. João IV"
    assert sort_key(keyed) == "dom joao 4"
    assert sort_key("D. João IV. Cartas", keyed) == "dom joao 4 cartas"


@pytest.mark.parametrize(
    "text",
    ["a<b=c>d", "Si x <= 3 et y >= 2", "Le cas <n=3>", "La balise <font size=2>", "1 < 2 = 3 > 0"],
)
def test_other_chevrons_stay(text):
    assert display_text(text) == text
