"""A URI follows its thing through cataloguing, and never comes to name another."""

from typing import NamedTuple

import pytest

from tests.catalogue.reading import Published
from tests.library import DELETED
from tests.uris.following import GONE, destinations, fate, feed, labels

AUTHORITY = "LDR 00000nx##a2200000###45##\n"
DELETED_AUTHORITY = "LDR 00000dx##a2200000###45##\n"
HIDDEN = "942 ## $n1"
ISBN, OTHER_ISBN = "010 ## $a2-253-11517-7", "010 ## $a2-07-036822-X"


def book(number, *fields, title="Ondine"):
    return "\n".join([f"001 {number}", f"200 1# $a{title}", *fields])


class Edit(NamedTuple):
    """Loads, one after the other, and what the first one's URIs lead to after the last."""

    kind: str
    loads: list[list[str]]
    expected: dict[str, str]
    """By the label that each had."""


def reworded(kind, before, after, expected):
    return Edit(kind, [[book("A", *before.split("\n"))], [book("A", *after.split("\n"))]], expected)


HUGO, ZOLA = "$aHugo$bVictor", "$aZola$bÉmile"
EACH_HIS_OWN = {"Hugo, Victor": "Hugo, Victor", "Zola, Émile": "Zola, Émile"}


def two_authors(hugo, zola):
    return [
        book("A", f"700 #1 $9{hugo}{HUGO}", title="Les Misérables"),
        book("B", f"700 #1 $9{zola}{ZOLA}", title="Germinal"),
    ]


def their_authorities(hugo, zola):
    return [f"{AUTHORITY}001 {hugo}\n200 #1 {HUGO}", f"{AUTHORITY}001 {zola}\n200 #1 {ZOLA}"]


EDITS = {
    "dates are closed": reworded(
        "agent",
        "700 #1 $aKundera$bMilan$f1929-....",
        "700 #1 $aKundera$bMilan$f1929-2023",
        {"Kundera, Milan (1929-....)": "Kundera, Milan (1929-2023)"},
    ),
    "a slip in a name": reworded(
        "agent", "700 #1 $aHuog$bVictor", f"700 #1 {HUGO}", {"Huog, Victor": "Hugo, Victor"}
    ),
    "an initial is spelt out": reworded(
        "agent", "700 #1 $aHugo$bV.", f"700 #1 {HUGO}", {"Hugo, V.": "Hugo, Victor"}
    ),
    "another person": reworded("agent", f"700 #1 {HUGO}", f"700 #1 {ZOLA}", {"Hugo, Victor": GONE}),
    "another person under the same local number": reworded(
        "agent", f"700 #1 $912{HUGO}", f"700 #1 $912{ZOLA}", {"Hugo, Victor": GONE}
    ),
    "a namesake": reworded(
        "agent",
        "700 #1 $aDumas$bAlexandre$f1802-1870",
        "700 #1 $aDumas$bAlexandre$f1824-1895",
        {"Dumas, Alexandre (1802-1870)": GONE},
    ),
    "another national number": reworded(
        "agent",
        "700 #1 $3027783375$aMartin",
        "700 #1 $3026927608$aMartin",
        {"Martin": GONE},
    ),
    "another local number": reworded(
        "agent", "700 #1 $920$aDurand", "700 #1 $921$aDurand", {"Durand": "Durand"}
    ),
    "a co-author with a like name is dropped": reworded(
        "agent",
        "700 #1 $aMartin$bLouis\n701 #1 $aMartin$bLouise",
        "700 #1 $aMartin$bLouis",
        {"Martin, Louis": "Martin, Louis", "Martin, Louise": GONE},
    ),
    "two could be its successor": reworded(
        "agent",
        "700 #1 $aGoncourt",
        "700 #1 $aGoncourt$bEdmond\n701 #1 $aGoncourt$bJules",
        {"Goncourt": GONE},
    ),
    "a body becomes a part of itself": reworded(
        "agent", "710 02 $aFrance", "710 02 $aFrance$bSénat", {"France": GONE}
    ),
    "local numbers are swapped": Edit(
        "agent", [two_authors(12, 13), two_authors(13, 12)], EACH_HIS_OWN
    ),
    "local numbers are swapped, a record at a time": Edit(
        "agent", [two_authors(12, 13), *[[one] for one in two_authors(13, 12)]], EACH_HIS_OWN
    ),
    "local numbers are swapped, the other record first": Edit(
        "agent", [two_authors(12, 13), *[[one] for one in two_authors(13, 12)[::-1]]], EACH_HIS_OWN
    ),
    "local numbers are swapped, in the authorities first": Edit(
        "agent",
        [
            two_authors(12, 13) + their_authorities(12, 13),
            their_authorities(13, 12),
            two_authors(13, 12),
        ],
        EACH_HIS_OWN,
    ),
    "local numbers are swapped, in the authorities last": Edit(
        "agent",
        [
            two_authors(12, 13) + their_authorities(12, 13),
            two_authors(13, 12),
            their_authorities(13, 12),
        ],
        EACH_HIS_OWN,
    ),
    "authorities that no record cites swap their numbers": Edit(
        "agent", [their_authorities(12, 13), their_authorities(13, 12)], EACH_HIS_OWN
    ),
    "a namesake gets an authority record, long after": Edit(
        "agent",
        [
            [f"{AUTHORITY}001 12\n200 #1 $aMartin$bJean"],
            [f"{DELETED_AUTHORITY}001 12"],
            [f"{AUTHORITY}001 77\n200 #1 $aMartin$bJean"],
        ],
        {"Martin, Jean": GONE},
    ),
    "like names swap their local numbers": Edit(
        "agent",
        [
            [book("A", "700 #1 $91$aMartin$bLouis"), book("B", "700 #1 $92$aMartin$bLouise")],
            [book("A", "700 #1 $92$aMartin$bLouis"), book("B", "700 #1 $91$aMartin$bLouise")],
        ],
        {"Martin, Louis": "Martin, Louis", "Martin, Louise": "Martin, Louise"},
    ),
    "a local number is used again, long after": Edit(
        "agent",
        [[book("A", f"700 #1 $912{HUGO}")], [f"{DELETED}001 A"], [book("B", f"700 #1 $912{ZOLA}")]],
        {"Hugo, Victor": GONE},
    ),
    "an authority prefers another form": Edit(
        "agent",
        [
            [book("A", "700 #1 $91$aPoquelin")],
            [f"{AUTHORITY}001 1\n200 #0 $aMolière\n400 #1 $aPoquelin"],
        ],
        {"Poquelin": "Molière"},
    ),
    "an authority is merged into one of another name": Edit(
        "agent",
        [
            [f"{AUTHORITY}001 027783375\n200 #1 $aAjar$bÉmile"],
            [f"{DELETED_AUTHORITY}001 027783375"],
            [f"{AUTHORITY}001 026927608\n035 ## $a027783375$9sudoc\n200 #1 $aGary$bRomain"],
        ],
        {"Ajar, Émile": "Gary, Romain"},
    ),
    "an authority is merged into one that was there": Edit(
        "agent",
        [
            [
                f"{AUTHORITY}001 027783375\n200 #1 $aAjar$bÉmile",
                f"{AUTHORITY}001 026927608\n200 #1 $aGary$bRomain",
            ],
            [
                f"{DELETED_AUTHORITY}001 027783375",
                f"{AUTHORITY}001 026927608\n035 ## $a027783375$9sudoc\n200 #1 $aGary$bRomain",
            ],
        ],
        {"Ajar, Émile": "Gary, Romain", "Gary, Romain": "Gary, Romain"},
    ),
    "a subject is put in the plural": reworded(
        "concept", "606 ## $aMarée", "606 ## $aMarées", {"Marée": "Marées"}
    ),
    "a subject is narrowed": reworded(
        "concept", "607 ## $aFrance", "607 ## $aFrance du Nord", {"France": GONE}
    ),
    "another subject under the same local number": reworded(
        "concept", "606 ## $97$aMarées", "606 ## $97$aVolcans", {"Marées": GONE}
    ),
    "another book under the same 001": Edit(
        "work", [[book("502")], [book("502", title="Germinal")]], {"Ondine": GONE}
    ),
    "another book under the same 001, twice": Edit(
        "expression",
        [[book("502", title=title)] for title in ("Ondine", "Germinal", "Nana", "Ondine")],
        {"Ondine": "Ondine"},
    ),
    "another book under the same 001, which then moves": Edit(
        "work",
        [
            [book("A")],
            [book("A", title="Nana")],
            [f"{DELETED}001 A", book("B", "035 ## $aA", title="Nana")],
        ],
        {"Ondine": GONE},
    ),
    "another book takes the 001 of one edition": Edit(
        "work",
        [[book(n, "700 #1 $aFouqué") for n in "AB"], [book("A", f"700 #1 {ZOLA}", title="Nana")]],
        {"Ondine": "Ondine"},
    ),
    "another poet's poems under the same 001": Edit(
        "work",
        [[book("A", f"700 #1 {poet}", title="Poèmes")] for poet in (HUGO, "$aVerlaine")],
        {"Poèmes": GONE},
    ),
    "another volume under the same 001": Edit(
        "work",
        [[book("A", title=f"Annales, tome {number}")] for number in (1, 2)],
        {"Annales, tome 1": GONE},
    ),
    "a serial with a longer title and another ISSN": Edit(
        "work",
        [
            [book("A", "011 ## $a0395-2037", title="Le Monde")],
            [book("A", "011 ## $a0026-9395", title="Le Monde diplomatique")],
        ],
        {"Le Monde": GONE},
    ),
    "another author's play with another ISBN": reworded(
        "work", f"{ISBN}\n700 #1 $aSophocle", f"{OTHER_ISBN}\n700 #1 $aAnouilh", {"Ondine": GONE}
    ),
    "another language with another ISBN": reworded(
        "expression", f"{ISBN}\n101 0# $afre", f"{OTHER_ISBN}\n101 0# $aeng", {"Ondine": GONE}
    ),
    "the language is put right": reworded(
        "expression", f"{ISBN}\n101 0# $afre", f"{ISBN}\n101 0# $aeng", {"Ondine": "Ondine"}
    ),
    "a record returns with its ISBN put right": Edit(
        "manifestation",
        [[book("A", ISBN)], [f"{DELETED}001 A", book("B", OTHER_ISBN, "035 ## $aA")]],
        {"Ondine": "Ondine"},
    ),
    "a hidden record takes the 001 of one that moves": Edit(
        "work",
        [[book("1")], [book("1", HIDDEN, title="Nana"), book("2", "035 ## $a1")]],
        {"Ondine": "Ondine"},
    ),
    "the author is put right": reworded(
        "work", f"700 #1 {HUGO}", "700 #1 $aFouqué", {"Ondine": "Ondine"}
    ),
    "a provisional title goes, and the ISBN stays": Edit(
        "work",
        [[book("A", "010 ## $a2-253-11517-7", title=title)] for title in ("À paraître", "Nana")],
        {"À paraître": "Nana"},
    ),
    "a uniform title comes and goes": Edit(
        "work",
        [[book("A")], [book("A", "500 10 $aDie Wasserfrau")], [book("A")]],
        {"Ondine": "Ondine"},
    ),
    "another uniform title under the same local number": reworded(
        "work", "500 10 $3W1$aAslauga", "500 10 $3W1$aSintram", {"Aslauga": GONE}
    ),
    "a slip in the title of a part": reworded(
        "work",
        "464 #1 $aFouqué, F.$tSintam",
        "464 #1 $aFouqué, F.$tSintram",
        {"Ondine": "Ondine", "Sintam": "Sintram"},
    ),
    "a slip in a link": reworded(
        "manifestation",
        "410 #0 $tFolio classiqe",
        "410 #0 $tFolio classique",
        {"Ondine": "Ondine", "Folio classiqe": "Folio classique"},
    ),
    "a slip in a link comes and goes": Edit(
        "manifestation",
        [[book("A", f"410 #0 $t{title}")] for title in ("Points", "Point", "Points", "Point")],
        {"Ondine": "Ondine", "Points": "Point"},
    ),
    "another series under the same local number": reworded(
        "manifestation",
        "410 #0 $099$tFolio",
        "410 #0 $099$tQue sais-je",
        {"Ondine": "Ondine", "Folio": GONE},
    ),
    "a 035 that only happens to be a deleted 001": Edit(
        "manifestation",
        [[book("7")], [f"{DELETED}001 7", book("B", "035 ## $a7", title="Germinal")]],
        {"Ondine": GONE},
    ),
    "a copy moves to another record": Edit(
        "item",
        [
            [book("A", "995 ## $f001$kR 1"), book("B", title="Nana")],
            [book("A")],
            [book("B", "995 ## $f001$kR 2", title="Nana")],
        ],
        {"R 1": "R 2"},
    ),
    "two copies swap their item numbers": reworded(
        "item",
        "995 ## $91$f001$kR 1\n995 ## $92$f002$kR 2",
        "995 ## $92$f001$kR 1\n995 ## $91$f002$kR 2",
        {"R 1": "R 1", "R 2": "R 2"},
    ),
    "a new copy takes the item number of another": reworded(
        "item",
        "995 ## $91$f001$kR 1",
        "995 ## $92$f001$kR 1\n995 ## $91$f002$kR 2",
        {"R 1": "R 1"},
    ),
    "copies swap their item numbers while their record is hidden": Edit(
        "item",
        [
            [book("A", "995 ## $91$f001$kR 1", "995 ## $92$f002$kR 2")],
            [book("A", HIDDEN)],
            [book("A", "995 ## $92$f001$kR 1", "995 ## $91$f002$kR 2")],
        ],
        {"R 1": "R 1", "R 2": "R 2"},
    ),
    "a copy gets a new barcode": reworded(
        "item", "995 ## $91$f001$kR 1", "995 ## $91$f009$kR 1", {"R 1": "R 1"}
    ),
    "another copy under the same item number": reworded(
        "item", "995 ## $91$f001$kR 1", "995 ## $91$f009$kZ 9", {"R 1": GONE}
    ),
    "a copy gets a barcode": reworded("item", "995 ## $kR 1", "995 ## $f001$kR 1", {"R 1": "R 1"}),
    "a copy is replaced by another": reworded(
        "item", "995 ## $f001$kR 1", "995 ## $f002$kR 1", {"R 1": GONE}
    ),
    "a lost copy is replaced by another": reworded(
        "item", "995 ## $91$kR 1", "995 ## $91$kR 1$21\n995 ## $92$kR 1", {"R 1": GONE}
    ),
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_what_an_old_uri_leads_to(library, edit):
    first, *others = edit.loads
    library.load(*first)
    old = {path: label for path, label in labels(library).items() if path.startswith(edit.kind)}
    for records in others:
        library.load(*records)
    found = destinations(library, old)
    assert {old[path]: label for path, label in found.items()} == edit.expected


def test_a_successor_that_is_new_keeps_the_uri_and_the_feed_knows_no_other(any_library):
    any_library.load(*two_authors(12, 13))
    any_library.load(*two_authors(13, 12))
    assert any_library.rows("SELECT id, label FROM agent ORDER BY id") == [
        ("auth-12", "Hugo, Victor"),
        ("auth-13", "Zola, Émile"),
    ]
    assert [entry for entry in feed(any_library) if entry[1].startswith("agent")] == [
        ("Update", "agent/auth-12", None),
        ("Update", "agent/auth-13", None),
    ]
    before = labels(any_library)
    any_library.catalogue.rebuild()
    assert labels(any_library) == before
    for table in ("retired", "trait", "former_mention"):
        assert any_library.rows(f"SELECT * FROM {table}") == []


def test_a_successor_that_has_a_uri_gets_a_redirect_and_the_feed_says_move(any_library):
    any_library.load(book("A", f"700 #1 $912{HUGO}"), book("B", "700 #1 $913$aHuog$bVictor"))
    any_library.load(book("B", f"700 #1 $912{HUGO}"))
    assert fate(any_library, "agent/auth-13") == "auth-12"
    assert [entry for entry in feed(any_library) if entry[1] == "agent/auth-13"] == [
        ("Move", "agent/auth-13", "auth-12")
    ]


RENUMBERED = ["606 ## $aEau", "700 #1 $aFouqué", "410 #0 $tFolio", "995 ## $kR FOU"]


@pytest.mark.parametrize("former_number", ["A", "(FR-1)A"])
@pytest.mark.parametrize("order", ["at once", "deleted first", "deleted last"])
def test_a_record_returns_under_a_new_001_with_the_old_in_035(any_library, order, former_number):
    any_library.load(book("A", *RENUMBERED))
    before = labels(any_library)
    deletion, returned = f"{DELETED}001 A", book("B", f"035 ## $a{former_number}", *RENUMBERED)
    loads = {
        "at once": [[deletion, returned]],
        "deleted first": [[deletion], [returned]],
        "deleted last": [[returned], [deletion]],
    }
    for records in loads[order]:
        any_library.load(*records)
    assert destinations(any_library, before) == before
    assert ("Move", "manifestation/A", "B") in feed(any_library)


def test_the_work_of_a_renumbered_record_moves_with_it(library):
    library.load(book("A"))
    library.load(f"{DELETED}001 A", book("B", "035 ## $aA"))
    moves = [entry for entry in feed(library) if entry[0] == "Move"]
    kinds = ("expression", "manifestation", "work")
    assert sorted(moves) == [("Move", f"{kind}/A", "B") for kind in kinds]


@pytest.mark.parametrize(
    ("kind", "heading"),
    [("agent", f"200 #1 {HUGO}"), ("concept", "250 ## $aMarées"), ("work", "230 ## $aRenart")],
)
@pytest.mark.parametrize("address", ["", "003 http://www.idref.fr/{}\n"])
def test_the_number_of_a_merged_authority_redirects_to_the_survivor(
    library, kind, heading, address
):
    def authority(number):
        return f"{AUTHORITY}001 {number}\n{address.format(number)}{heading}"

    library.load(authority("026927608"))
    survivor = authority("027204855") + "\n035 ## $a026927608$9sudoc"
    library.load(survivor, f"{DELETED_AUTHORITY}001 026927608")
    assert ("Move", f"{kind}/idref-026927608", "idref-027204855") in feed(library)
    library.catalogue.rebuild()
    assert fate(library, f"{kind}/idref-026927608") == "idref-027204855"


def test_a_rebuild_does_not_move_a_work_from_the_number_that_it_absorbed(library):
    fields = "003 http://www.idref.fr/027204855\n035 ## $a026927608$9sudoc\n230 ## $aRenart"
    library.load(f"{AUTHORITY}001 027204855\n{fields}")
    before = labels(library)
    library.catalogue.rebuild()
    assert labels(library) == before


@pytest.mark.parametrize("meanwhile", [[], [f"{DELETED}001 B"]])
def test_a_redirect_does_not_lead_to_the_next_book_under_its_001(library, meanwhile):
    library.load(book("A"))
    library.load(f"{DELETED}001 A", book("B", "035 ## $aA"))
    library.load(book("C", title="Germinal"), *meanwhile)
    library.load(book("B", title="Nana"))
    assert fate(library, "manifestation/A") == GONE


def test_each_record_takes_the_001_of_the_next(any_library):
    def shifted(by):
        titles = ["Ondine", "Die Wasserfrau", "Germinal", "Nana"]
        return [
            book(number + by, f"035 ## $a{number + by - 1}" if by else "", title=title)
            for number, title in enumerate(titles, 1)
        ]

    any_library.load(*shifted(0))
    any_library.catalogue.merge(["1", "2"])
    before = labels(any_library)
    followed = {path: label for path, label in before.items() if not path.startswith("manif")}
    followed["manifestation/1"] = "Ondine"
    for by in (1, 2):
        any_library.load(f"{DELETED}001 {by}", *shifted(by))
        assert destinations(any_library, followed) == followed
        [correction] = any_library.catalogue.corrections()
        assert correction.ids == [str(by + 1), str(by + 2)]


def test_the_035_of_another_source_names_another_record(library):
    library.load(book("A"))
    library.load(book("B", "035 ## $aA"), source="north")
    library.load(f"{DELETED}001 A")
    assert fate(library, "manifestation/A") == GONE


def test_a_record_returns_under_its_oai_identifier(any_library):
    response = """<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record>
        <header><identifier>KOHA:7</identifier></header><metadata>
        <record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam  2200000   450 </leader>
        <controlfield tag="001">{}</controlfield>
        <datafield tag="200" ind1="1" ind2=" "><subfield code="a">Ondine</subfield></datafield>
        </record></metadata></record></ListRecords></OAI-PMH>"""
    path = any_library.folder / "response.xml"
    for number in "AB":
        path.write_text(response.format(number))
        any_library.catalogue.load([path])
    paths = ["manifestation/A", "expression/A", "work/A"]
    assert destinations(any_library, paths) == dict.fromkeys(paths, "Ondine")
    assert fate(any_library, "manifestation/A") == "B"


def test_a_correction_follows_a_record_to_its_new_001(library):
    library.load(book("A"), book("C", title="Die Wasserfrau"))
    library.catalogue.merge(["A", "C"])
    library.load(f"{DELETED}001 A", book("B", "035 ## $aA"))
    assert Published(library.graph()).groups() == "B C"


def test_uris_that_were_kept_by_their_history_return_with_a_withheld_record(library):
    library.load(book("A", "700 #1 $aFouqué$f1777-...."), book("B", "700 #1 $aFouqué$f1777-...."))
    dated = "700 #1 $aFouqué$f1777-1843"
    library.load(f"{DELETED}001 A", book("B", dated))
    before = labels(library)
    assert "work/A" in before
    library.load(book("B", dated, HIDDEN))
    assert set(destinations(library, before).values()) == {GONE}
    library.load(book("B", dated))
    assert labels(library) == before


def test_uris_pass_on_in_a_rebuild_under_new_rules(any_library, monkeypatch):
    """A release that reads names otherwise gives every heading another ID."""
    any_library.load(book("A", "702 #1 $aCarroll$bLewis$cAuteur du texte"))
    before = labels(any_library)
    monkeypatch.setattr("publisher.records.agents.names.values", lambda field, codes: [])
    any_library.catalogue.rebuild()
    assert destinations(any_library, before) == {
        path: label.removesuffix(" (Auteur du texte)") for path, label in before.items()
    }
    assert "Carroll, Lewis" in labels(any_library).values()
