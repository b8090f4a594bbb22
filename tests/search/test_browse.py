import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from publisher.catalogue.search.browse import browse


def filed(page):
    return [(entry.see_from, entry.label) for entry in page.entries]


def test_a_title_files_without_its_non_sorting_words(connection):
    page = browse(connection, "titles", "MISÉ", size=2)
    assert filed(page) == [(None, "Les misérables"), (None, "Les misérables de Montfermeil")]
    assert page.entries[0].detail == "Hugo, Victor (1802-1885) · 1999"


@pytest.mark.parametrize(
    ("index", "start", "expected"),
    [
        ("titles", "c", [("Le concerto de chambre", "Kammerkonzert"), (None, "Corto Maltese")]),
        ("titles", "w", [("The wretched", "Les misérables"), (None, "Οδύσσεια")]),
        ("subjects", "r", [(None, "Roman français"), ("Vélos", "Bicyclettes")]),
        (
            "agents",
            "g",
            [("Gjugo, Viktor", "Hugo, Victor (1802-1885)"), (None, "Hugo, Victor (1802-1885)")],
        ),
    ],
)
def test_references_file_among_the_others(connection, index, start, expected):
    assert filed(browse(connection, index, start, size=2)) == expected


@pytest.mark.parametrize("index", ["titles", "agents", "subjects"])
def test_cursors_walk_the_whole_list_both_ways(connection, index):
    whole = browse(connection, index)
    assert (whole.previous, whole.next) == (None, None)
    pages = [browse(connection, index, size=2)]
    while pages[-1].next:
        pages.append(browse(connection, index, after=pages[-1].next, size=2))
    assert len(pages) > 1
    assert [entry for page in pages for entry in page.entries] == whole.entries
    assert [browse(connection, index, before=p.previous, size=2) for p in pages[1:]] == pages[:-1]


def test_past_the_end_there_is_a_way_back(connection):
    page = browse(connection, "subjects", "zzz")
    assert (page.entries, page.next) == ([], None)
    assert browse(connection, "subjects", before=page.previous) == browse(connection, "subjects")


@given(st.text())
@example("WyJcdTAwMDAiXQ")  # ["\u0000"]
@example("WyJcdWQ4MDAiXQ")  # ["\ud800"]
@example("WzFd")  # [1]
def test_a_bad_cursor_is_ignored(connection, cursor):
    start = browse(connection, "subjects", cursor)
    assert browse(connection, "subjects", cursor, after=cursor, before=cursor) == start
