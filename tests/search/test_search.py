import unicodedata

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from publisher.catalogue.search.ranking import search
from tests.search.conftest import reading

HUGO = "Hugo, Victor (1802-1885)"


def labels(connection, query, **options):
    return [hit.label for hit in search(connection, query, **options).hits]


def records(connection, query, **options):
    return {each.id for hit in search(connection, query, **options).hits for each in hit.editions}


@pytest.mark.parametrize(
    ("query", "record"),
    [
        ("WRETCHED", "M2"),
        ("oeuvre posterite", "M3"),
        ("ŒUVRE", "M3"),
        ("aujourd’hui", "M3"),
        ("ubersfeld lire", "M3"),
        ("roman français", "M3"),
        ("hrvatski zbornik", "S1"),
        ("ВОЙНА толстой", "R1"),
        ("οδυσσεια", "G1"),
        ("grosse irrfahrt", "G1"),
        ("猫", "J1"),
        ("吾輩は猫", "J1"),
        ("漱石 猫である", "J1"),
        (unicodedata.normalize("NFD", "猫である"), "J1"),
        ("한국", "K1"),
        (unicodedata.normalize("NFD", "역사"), "K1"),
        ("après un rêve", "D1"),
        ("thé vert", "T1"),
        ("un rayon vert", "T2"),
        ("2-07-040922-8", "M1"),
        ("2070409228", "M1"),
        ("978-2-07-040922-8", "M1"),
        ("ISBN 978 2 07 040922 8", "M1"),
        ("hugo 2-07-040922-8", "M1"),
        ("0354-057X", "S1"),
        ("issn 0354057x", "S1"),
        ("S1", "S1"),
        ("H.A.Z.U.", "S1"),
        ("kolo H.A.Z.U", "S1"),
        ("mélodie", "D1"),
        ("rayons verts", "T2"),
    ],
)
def test_a_query_finds_its_record_alone(connection, query, record):
    assert records(connection, query) == {record}


@pytest.mark.parametrize(
    "query",
    ["confidential", "secretword", "barcode77", "only cited", "輩猫", "pratt 2070409228", "", "*"],
)
def test_what_is_private_or_absent_is_not_found(connection, query):
    assert search(connection, query) == ([], 0, False, [], [])


def test_a_singular_finds_its_plural_only_if_nothing_else_matches(any_library):
    any_library.load("001 A\n200 1# $aLe chat\n\n001 B\n200 1# $aChats et jeux")
    with reading(any_library) as connection:
        assert records(connection, "chat") == {"A"}
        assert records(connection, "chat jeu") == {"B"}


def test_editions_are_grouped_and_the_exact_title_comes_first(connection):
    found = search(connection, "les miserables")
    assert [[each.id for each in hit.editions] for hit in found.hits] == [
        ["M1", "M2"],
        ["F1"],
        ["M3"],
    ]
    first = found.hits[0]
    assert (first.label, first.form, first.year) == ("Les misérables", "text", 1999)
    assert [label for _, label in first.creators] == [HUGO]
    assert first.editions[1] == ("M2", "The wretched", "London : Penguin, 2013", 2013, "text")
    assert found[1:] == (3, False, [("text", 2), ("film", 1)], [("fre", 3), ("eng", 1)])


def test_a_surname_gives_the_agent_then_the_works_then_other_bearers(connection):
    assert labels(connection, "hugo") == [HUGO, "Les misérables", "Corto Maltese", "Pratt, Hugo"]


@pytest.mark.parametrize("query", ["Victor Hugo", HUGO, "026927608", "0000 0001 2120 0982"])
def test_an_agent_comes_first_for_its_name_or_number(connection, query):
    hit = search(connection, query).hits[0]
    assert (hit.kind, hit.label, hit.see_from) == ("agent", HUGO, None)


def test_a_title_outranks_a_short_record_number(connection):
    assert labels(connection, "1984") == ["1984", "Almanach"]


def test_a_contained_work_is_found_with_the_record_that_holds_it(connection):
    hit = search(connection, "fauré poème d'un jour").hits[0]
    assert hit.label == "Poème d'un jour. Op. 21"
    assert [each.label for each in hit.editions] == ["Mélodies"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("gjugo", ("agent", HUGO, "Gjugo, Viktor")),
        ("velos", ("concept", "Bicyclettes", "Vélos")),
        ("concerto de chambre", ("work", "Kammerkonzert", "Le concerto de chambre")),
        ("ligeti concerto", ("work", "Kammerkonzert", "Le concerto de chambre")),
        ("ligeti kammerkonzert", ("work", "Kammerkonzert", None)),
    ],
)
def test_a_rejected_form_shows_its_see_reference(connection, query, expected):
    assert [(h.kind, h.label, h.see_from) for h in search(connection, query).hits] == [expected]


def test_a_match_on_the_author_needs_no_see_reference(connection):
    assert [hit.see_from for hit in search(connection, "ligeti").hits] == [None, None]


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"form": "film"}, {"F1"}),
        ({"language": "eng"}, {"M2"}),
        ({"year_from": 2000}, {"M2", "F1"}),
        ({"year_to": 1999}, {"M1", "M3"}),
        ({"year_from": 1986, "year_to": 2013, "language": "fre"}, {"M1"}),
        ({"year_from": 2013, "year_to": 1986}, set()),
        ({"kind": "agent"}, set()),
    ],
)
def test_filters(connection, filters, expected):
    assert records(connection, "misérables", **filters) == expected


def test_filters_alone_list_what_passes_them(connection):
    assert records(connection, "", form="serial") == {"S1"}


def test_pages_make_up_the_whole(connection):
    pages = [labels(connection, "hugo", page=page, size=3) for page in (1, 2, 3)]
    assert [len(page) for page in pages] == [3, 1, 0]
    assert pages[0] + pages[1] == labels(connection, "hugo")


TEXT = st.text(st.characters() | st.sampled_from("\"'\\*:&|!()^-%\0\ud800 019MX猫"))
NUMBER = st.none() | st.integers() | st.integers(1900, 2100)


@given(TEXT, st.none() | TEXT, NUMBER, NUMBER, st.integers())
@example('hugo" OR NEAR(a b) AND NOT terms:x*', "a'b", None, None, 1)
@example("x" * 5000, None, -1, 10**30, 10**30)
@example(" ".join(map(str, range(5000))), None, None, None, -1)
@example("ﷺ" * 500, "ﷺ" * 500, 1, 9998, 1)
def test_no_query_causes_an_error(connection, query, value, first, last, page):
    found = search(connection, query, language=value, year_from=first, year_to=last, page=page)
    assert len(found.hits) <= found.total
