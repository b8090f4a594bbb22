import pytest

from publisher.catalogue.search.query import parse_query, period_condition
from publisher.catalogue.search.scoring import score_entry
from publisher.catalogue.search.terms import entry_terms, split_words, whole_title_term
from publisher.catalogue.storage.full_text import AnyOf


def test_a_period_takes_the_fewest_terms():
    assert period_condition(1889, 2000) == AnyOf(["y1889", "y189", "y19", "y2000"])


def test_only_the_index_gets_the_single_characters_of_unspaced_text():
    assert split_words("猫である", for_query=True) == ["猫で", "であ", "ある"]
    assert split_words("猫である") == ["猫で", "であ", "ある", "猫", "で", "あ", "る"]


@pytest.mark.parametrize(
    ("query", "kind", "points"),
    [
        ("rayon vert", "work", 5 + 60 + 20 + 20 + 10),
        ("vert rayon", "work", 5 + 60 + 20 + 20),
        ("vert", "work", 5 + 20 + 10 + 5),
        ("verne", "work", 5 + 18),
        ("roman", "work", 5),
        ("1882", "work", 5 + 30),
        ("12345", "work", 5 + 200),
        ("rayon", "agent", 5 + 20 + 10 + 10),
        ("vert", "agent", (5 + 20 + 10 + 5) * 0.45),
        ("rayon", "concept", (5 + 20 + 10 + 10) * 0.7),
    ],
)
def test_a_match_earns_the_points_that_the_manual_gives(query, kind, points):
    title = ["rayon", "vert"]
    terms = entry_terms(
        kind,
        codes=[whole_title_term(title), "x1882", "x12345"],
        title_words=title,
        name_words=["verne"],
        other_words=["roman"],
    )
    assert score_entry(parse_query(query), kind, terms) == pytest.approx(points)
