"""A correction of a name or a title, told from another name or title."""

import pytest

from publisher.matching.likeness import Likeness, compare_headings, compare_persons, compare_titles
from publisher.matching.portraits import Portrait, Trait, compare_concepts

SAME, SIMILAR, DIFFERENT = Likeness.SAME, Likeness.SIMILAR, Likeness.DIFFERENT


@pytest.mark.parametrize(
    ("compare", "one", "other", "expected"),
    [
        (compare_persons, "Hugo, V.", "HUGO, Victor (1802-1885)", SAME),
        (compare_persons, "Balzac, Honoré de", "De Balzac, Honore", SAME),
        (compare_persons, "Hugo", "Hugo, Victor", SIMILAR),
        (compare_persons, "Hugo, Victor (1803-1885)", "Hugo, Victor (1802-1885)", SIMILAR),
        (compare_persons, "Tchekhov, Anton (1860-1904)", "Čehov, Anton P. (1860-1904)", SIMILAR),
        (compare_persons, "Hugo, Victor", "Hugo, Adèle", DIFFERENT),
        (compare_persons, "Hugo, V.", "Zola, V.", DIFFERENT),
        (compare_persons, "Dumas, Alexandre (père)", "Dumas, Alexandre (fils)", DIFFERENT),
        (compare_persons, "Louis XIII", "Louis XII", DIFFERENT),
        (compare_persons, "Louis X", "Louis XIV", DIFFERENT),
        (compare_persons, "Napoléon I (empereur)", "Napoléon III (empereur)", DIFFERENT),
        (compare_persons, "Napoléon I", "Napoléon Ier", SIMILAR),
        (compare_persons, "Smith, John (1920-1990)", "Brown, John (1920-1990)", DIFFERENT),
        (compare_persons, "Martin, Jean (1950-....)", "Martin, Jean-Luc (1951-....)", DIFFERENT),
        (compare_persons, "Kundera, Milan (1992-....)", "Kundera, Milan (1929-....)", SIMILAR),
        (compare_persons, "Dumas, A. (1802-1870)", "Dumas, A. (1870-1930)", DIFFERENT),
        (compare_persons, "鲁迅", "老舍", DIFFERENT),
        (compare_headings, "Marées.", "marees", SAME),
        (compare_headings, "Paris", "Paris (France)", SAME),
        (compare_headings, "Eau", "Eaux", SIMILAR),
        (compare_headings, "Cheval", "Chevaux", SIMILAR),
        (compare_headings, "Astronomoe", "Astronomie", SIMILAR),
        (compare_headings, "Université de Lille", "Université Lille", SIMILAR),
        (compare_headings, "Université Paris I", "Université Paris II", DIFFERENT),
        (compare_headings, "Art -- XVIIe siècle", "Art -- XVIIIe siècle", DIFFERENT),
        (compare_headings, "Vitamine", "Vitamine D", DIFFERENT),
        (compare_headings, "Irak", "Iran", DIFFERENT),
        (compare_headings, "Islande", "Irlande", DIFFERENT),
        (compare_headings, "Paris (Texas)", "Paris (France)", DIFFERENT),
        (compare_headings, "Guerre (1914-1918)", "Guerre (1939-1945)", DIFFERENT),
        (compare_headings, "Art -- 19e siècle", "Art -- 20e siècle", DIFFERENT),
        (compare_headings, "Université de Paris", "Université de Paris Nord", DIFFERENT),
        (compare_titles, "Les misérables", "Misérables", SAME),
        (compare_titles, "Ondine", "Ondine et autres contes", SIMILAR),
        (compare_titles, "Paris", "Histoire de Paris", DIFFERENT),
        (compare_titles, "Histoire de France", "Histoire de Chine", DIFFERENT),
        (compare_titles, "Rapport 2008", "Rapport 2009", DIFFERENT),
        (compare_titles, "Dune", "Dune 1", SIMILAR),
        (compare_titles, "Dune", "Dune 2", DIFFERENT),
        (compare_titles, "?", "!", DIFFERENT),
    ],
)
def test_likeness_is_the_same_both_ways(compare, one, other, expected):
    assert compare(one, other) is compare(other, one) is expected


def topic(heading):
    portrait = Portrait()
    portrait.add(Trait.NAME, heading)
    portrait.add(Trait.AGENT_TYPE, "topic")
    return portrait


def test_a_term_that_loses_a_stray_subfield_is_like_the_whole_heading_and_not_its_entry():
    before = topic("Chats. Avis critique -- Moeurs")
    assert compare_concepts(before, topic("Chats -- Moeurs")) is Likeness.SIMILAR
    assert compare_concepts(before, topic("Chats")) < Likeness.SIMILAR
