"""Editions that are one work, those that must never be, and the curator's last word."""

import pytest

from benchmarks import works as benchmark
from publisher import PublisherError
from tests.catalogue.reading import Published

HUGO = "700 #1 $aHugo$bVictor$f1802-1885$4070"
MISERABLES = f"200 1# $aLes misérables\n{HUGO}"
FILM, AUDIO, MUSIC, SERIAL = (
    f"LDR 00000n{kind}##2200000###450#\n" for kind in ("gm", "im", "jm", "as")
)
BEETHOVEN = "700 #1 $aBeethoven$bLudwig van$4230"


def lettered(*records):
    def numbered(letter, record):
        leader, rest = record.split("\n", 1) if record.startswith("LDR") else ("", record)
        return f"{leader}\n001 {letter}\n{rest}"

    return [numbered(letter, record) for letter, record in zip("ABCDEFG", records, strict=False)]


def dumas(dates):
    return f"200 1# $aThéâtre\n700 #1 $aDumas$bAlexandre{dates and '$f' + dates}$4070"


CASES = {
    "case, accents, articles and marks": (
        "A B C", MISERABLES, f"200 1# $aMISERABLES\n{HUGO}",
        f"200 1# $a<<Les >>misérables\n{HUGO}"),
    "ligatures and genre subtitles": (
        "A B C", f"200 1# $aL'Œuvre$eroman\n{HUGO}", f"200 1# $aL'oeuvre, roman\n{HUGO}",
        f"200 1# $aL'oeuvre : texte intégral\n{HUGO}"),
    "a uniform or an original title": (
        "A B C", MISERABLES, f"200 1# $aDie Elenden\n500 10 $aLes misérables$mallemand\n{HUGO}",
        f"200 1# $aThe wretched\n454 #1 $tLes misérables\n{HUGO}"),
    "an authority number alone": (
        "A B", "200 1# $aOne\n500 10 $3W1$aX", "200 1# $aTwo\n576 ## $3W1$aName$tY"),
    "a numbered volume and its set's title": (
        "A B | C", f"200 1# $aLes misérables$hTome 1\n{HUGO}",
        *(f"200 0# $a{n}\n461 #0 $tLes misérables\n{HUGO}" for n in "12")),
    "first volumes of sets known only by number": (
        "A | B", *(f"200 0# $a1\n461 #0 $0{number}\n{HUGO}" for number in "ST")),
    "annual reports under one authority number": (
        "A | B", *(f"200 1# $aAnnual report\n210 ## $d{year}\n500 10 $3W1$aAnnual report"
                   for year in (2001, 2002))),
    "a body's title with a year added": (
        "A | B", *(f"200 1# $aMarées {year}\n500 10 $aMarées\n710 02 $aSHOM"
                   for year in (2001, 2002))),
    "a person's title with the year of its edition": (
        "A B", MISERABLES, f"200 1# $aLes misérables (1862)\n500 10 $aLes misérables\n{HUGO}"),
    "paired titles in either order": (
        "A B", f"200 1# $6a01$aМоре\n200 1# $6a01$aMore\n{HUGO}",
        f"200 1# $6a01$aMore\n200 1# $6a01$aМоре\n{HUGO}"),
    "a link alone": ("A B", "200 1# $aOne\n453 #1 $0B", "200 1# $aTwo"),
    "an audiobook": ("A B", MISERABLES, f"{AUDIO}{MISERABLES}\n702 #1 $aReader$4550"),
    "an abridgement under its author's name": (
        "A B", MISERABLES,
        f"200 1# $aLes misérables$fVictor Hugo$gabrégé par X\n{HUGO}\n701 #1 $aX$4010"),
    "one name spelt two ways under one number": (
        "A B", "200 1# $aX\n700 #1 $912$aTolstoï", "200 1# $aX\n700 #1 $912$aTolstoj"),
    "a name without dates": ("A B", dumas("1802-1870"), dumas("")),
    "an anonymous work's uniform title": (
        "A B", *(f"200 1# $a{title}\n500 10 $aChanson de Roland" for title in "XY")),
    "an original title in two scripts": (
        "A B", f"200 1# $aUn juste repos\n454 #1 $tMnwḥah nkwnah\n454 #1 $tמנוחה נכונה\n{HUGO}",
        f"200 1# $aמנוחה נכונה\n{HUGO}"),
    "a heading for a form": ("A | B", *(f"200 1# $a{t}\n500 10 $aLois" for t in "XY")),
    "an e-book": ("A B", MISERABLES, f"LDR 00000nlm##2200000###450#\n{MISERABLES}"),
    "a name and title heading": (
        "A B | C", MISERABLES, "200 1# $aX\n576 ## $aHugo, Victor (1802-1885)$tLes misérables",
        "200 1# $aX\n576 ## $aVigny, Alfred de$tLes misérables"),
    "an embedded author's number": (
        "A | B", *(f"200 1# $aX\n576 ## $1700#1$3P$aHugo$15061#$a{t}" for t in "XY")),
    "a title that a translation is said to have": (
        "A B", f"{MISERABLES}\n453 #1 $tThe wretched", f"200 1# $aThe wretched\n{HUGO}"),
    "the two Testaments": ("A | B", *(f"200 1# $aX\n500 10 $aBible$i{t}.T." for t in "AN")),
    "lettered parts": ("A | B | C", *(f"200 1# $aGuide{h}\n{HUGO}" for h in ("$hA", "$hL", ""))),
    "a volume number after a genre": (
        "A | B", *(f"200 1# $aX$eroman, tome {n}\n{HUGO}" for n in "12")),
    "a volume and its set": ("A | B", MISERABLES, f"{MISERABLES}\n461 #0 $0A$v1"),
    "two films that cite the novel's number": (
        "A | B", *(f"{FILM}200 1# $aX\n500 10 $3W1$aX\n700 #1 $a{n}$4300" for n in "YZ")),
    "a study that credits its subject": (
        "A | B", MISERABLES, MISERABLES.replace("700", "700 #1 $aCritic$4070\n701")),
    "selections with other contents": (
        "A | B", *(f"200 1# $aThéâtre\n327 1# $a{t}\n{HUGO}" for t in ("Hernani", "Cromwell"))),
    "a title proper alone": ("A | B", "200 1# $aChanson de Roland", "200 1# $aChanson de Roland"),
    "other authors": ("A | B", f"200 1# $aPoèmes\n{HUGO}", "200 1# $aPoèmes\n700 #1 $aVigny$4070"),
    "other co-authors": (
        "A | B", f"{MISERABLES}\n701 #1 $aX$4070", f"{MISERABLES}\n701 #1 $aY$4070"),
    "namesakes, and a name that may be either": (
        "A | B | C", dumas("1802-1870"), dumas("1824-1895"), dumas("")),
    "volumes": (
        "A C | B | D", f"200 1# $aLes misérables$hTome 1\n{HUGO}",
        f"200 1# $aLes misérables$hTome 2\n{HUGO}", f"200 1# $aLes misérables. Vol. I\n{HUGO}",
        MISERABLES),
    "volumes under one authority number": (
        "A | B", *(f"200 1# $aX$h{n}\n500 10 $3W1$aX\n454 #1 $tY\n{HUGO}" for n in "12")),
    "volumes numbered only by their set": (
        "A | B", *(f"200 1# $aNaruto\n461 #0 $tNaruto$v{n}\n{HUGO}" for n in "12")),
    "volumes given the title of their cycle": (
        "A | B", *(f"200 1# $a{t}\n461 #0 $tHarry Potter\n500 10 $3W1$aHarry Potter"
                   for t in "XY")),
    "subtitles that tell works apart": (
        "A | B", *(f"200 1# $aAstérix$e{t}\n{HUGO}" for t in ("le tour de Gaule", "le devin"))),
    "alternative titles": (
        "A | B", *(f"200 1# $aX\n500 10 $aVendredi ou {t}\n{HUGO}"
                   for t in ("La vie sauvage", "Les limbes du Pacifique"))),
    "a film, even with the novel's number": (
        "A | B", f"{MISERABLES}\n500 10 $3W1$aX", f"{FILM}{MISERABLES}\n500 10 $3W1$aX"),
    "a comic": (
        "A | B | C", MISERABLES, f"{MISERABLES}\n608 ## $aBandes dessinées\n702 #1 $aPainter$4440",
        f"{MISERABLES}\n701 #1 $aAdapter$4010\n702 #1 $aArtist$4440\n701 #1 $aOther$4690"),
    "music that differs in number, opus or key": (
        "A E | B | C | D", *(f"{MUSIC}200 1# $aSonate$e{e}\n{BEETHOVEN}" for e in (
            "no 1, op. 2, fa mineur", "no 2, op. 2", "no 1, op. 5", "no 1, op. 2, fa majeur",
            "no 1, op. 2, fa mineur"))),
    "serials": (
        "A | B", f"{SERIAL}200 1# $aRevue\n452 #1 $0B\n{HUGO}", f"{SERIAL}200 1# $aRevue\n{HUGO}"),
    "books that reproduce parts of one serial": (
        "A | B | C", f"{SERIAL}200 1# $aRevue", *(f"200 1# $a{t}\n455 #1 $0A" for t in "XY")),
    "different numbers, and a chain between them": (
        "A | B | C", f"{MISERABLES}\n500 10 $3W1$aLes misérables",
        f"{MISERABLES}\n500 10 $3W2$aLes misérables", MISERABLES),
    "different originals under one title": (
        "A | B", *(f"200 1# $aNouvelles\n454 #1 $t{t}\n{HUGO}" for t in ("Tales", "Sketches"))),
    "a boxed set that lists its films in 451": (
        "A | B | C", f"{FILM}200 1# $aBox\n451 #1 $0B$tM\n451 #1 $0C$tGolem", f"{FILM}200 1# $aM",
        f"{FILM}200 1# $aGolem"),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_records_share_a_work_as_a_cataloguer_would_have_it(publish, case):
    expected, *records = CASES[case]
    assert publish(*lettered(*records)).groups() == expected


def test_an_authority_s_variant_title_joins_an_edition(publish):
    authority = (
        "LDR 00000nx##h2200000###45##\n001 W1\n240 ## $aHugo$bVictor$tX\n440 ## $aHugo$tLes misères"
    )
    graph = publish(
        *lettered("200 1# $aY\n500 10 $3W1$aX", f"200 1# $aLes misères\n{HUGO}"), authority
    )
    assert graph.groups() == "A B"


@pytest.mark.parametrize(
    "collection",
    [
        "200 1# $aHernani$aRuy Blas",
        "200 1# $aThéâtre\n500 10 $aHernani\n500 10 $aRuy Blas",
        "200 1# $aPlays\n454 #1 $tHernani\n454 #1 $tRuy Blas",
        "200 1# $aHernani\n464 #1 $aHugo, Victor$tHernani\n464 #1 $aHugo, Victor$tRuy Blas",
    ],
)
def test_a_collection_embodies_each_work_and_joins_none_to_another(publish, collection):
    plays = [f"200 1# $a{title}\n{HUGO}" for title in ("Hernani", "Ruy Blas")]
    graph = publish(*lettered(*plays, f"{collection}\n{HUGO}\n701 #1 $aEditor$4651"))
    assert graph.groups() == "A | B | C"
    assert graph.works_in("C") == {"work/A", "work/B", "work/C"}
    assert [work for work in graph.all("work") if graph.values(work, "role:651")] == ["work/C"]


def test_expressions_differ_by_language_content_and_who_realised_them(publish):
    french = "101 1# $afre$cger\n200 1# $aOndine\n454 #1 $tUndine\n700 #1 $aFouqué$4070"
    graph = publish(*lettered(
        f"{french}\n702 #1 $aWaquet$4730",
        f"{french}\n702 #1 $aWaquet$4730\n702 #1 $aRackham$4440\n702 #1 $aX$4080",
        f"{french}\n702 #1 $aThorel$4730",
        f"{AUDIO}{french}\n702 #1 $aWaquet$4730\n702 #1 $aReader$4550",
        "101 1# $aeng$cger\n200 1# $aUndine\n500 10 $aUndine\n700 #1 $aFouqué$4070",
    ))  # fmt: skip
    assert graph.groups() == "A B C D E"
    assert graph.groups(graph.expression) == "A B | C | D | E"
    assert graph.label("work/A") == "Undine"
    (original,) = {graph.one(graph.expression(letter), "rdae:P20141") for letter in "ABCDE"}
    assert graph.one(original, "rdae:P20006").endswith("/ger")

    graph = publish("001 G\n101 0# $ager\n200 1# $aUndine\n700 #1 $aFouqué$4070")
    assert graph.expression("G") == original


def test_one_agent_under_several_names_is_one_creator(publish):
    names = ["$3027783375$aFouqué", "$3FRBNF119079665$aLa Motte", "$aLa Motte-Fouqué$bF."]
    editions = lettered(*(f"200 1# $aOndine\n700 #1 {name}$4070" for name in names))
    assert publish(*editions).groups() == "A | B | C"
    graph = publish("""
        LDR 00000nx##a2200000###45##
        001 027783375
        035 ## $aFRBNF119079665
        200 #1 $aLa Motte-Fouqué$bF.
    """)
    assert graph.groups() == "A B C"


def test_a_later_edition_finds_its_work_under_any_name_of_its_creator(publish):
    """The first and the last heading have neither a name nor a number in common."""
    isni, ppn = "$o0000000121200982", "$3027783375"
    publish(f"001 X\n200 1# $aOther\n700 #1 {ppn}{isni}$aLa Motte-Fouqué$4070")
    names = [f"{isni}$aLa Motte", f"{isni}$aLa Motte$bF.", f"{ppn}$aFouqué"]
    for edition in lettered(*(f"200 1# $aOndine\n700 #1 {name}$4070" for name in names)):
        graph = publish(edition)
    assert graph.groups() == "A B C | X"


def test_translations_with_no_language_code_are_not_one_expression(publish):
    graph = publish(*lettered(
        *(f"200 1# $a{t}\n454 #1 $tLes misérables\n{HUGO}" for t in ("Nędznicy", "I miserabili")),
        f"200 1# $aDie Elenden\n500 10 $aLes misérables$mallemand\n{HUGO}",
    ))  # fmt: skip
    assert (graph.groups(), graph.groups(graph.expression)) == ("A B C", "A | B | C")
    assert graph.one(graph.expression("C"), "rdae:P20006").endswith("/ger")


def test_a_merge_does_not_undo_an_earlier_split(library):
    library.load(*lettered(MISERABLES, MISERABLES, f"200 1# $aOther\n{HUGO}"))
    library.catalogue.split(["B"])
    library.catalogue.merge(["B", "C"])
    assert Published(library.graph()).groups() == "A | B C"


def test_explain_gives_the_evidence_for_each_record(library):
    library.load(*lettered(
        f"{MISERABLES}\n500 10 $3W1$aX", "200 1# $aY\n500 10 $3W1$aX", MISERABLES,
        "200 1# $aZ\n451 #0 $0C",
    ))  # fmt: skip
    library.load(f"001 E\n{MISERABLES}")
    assert [
        (each.record, each.evidence, each.shared) for each in library.catalogue.explain("E")
    ] == [
        ("A", "number", "W1"),
        ("B", "number", "W1"),
        ("C", "link", "451"),
        ("D", "link", "451"),
        ("E", "title", "Hugo, Victor (1802-1885). Les misérables"),
    ]
    with pytest.raises(PublisherError, match="No record or work is called Q"):
        library.catalogue.explain("Q")


def test_corrections_survive_loads_and_rebuilds_and_can_be_undone(any_library):
    catalogue = any_library.catalogue
    records = lettered(MISERABLES, MISERABLES, MISERABLES, "200 1# $aThe wretched")

    def state():
        graph = Published(any_library.graph())
        return graph.groups(), graph.all("work")

    any_library.load(records[3])
    any_library.load(*records)
    merge = catalogue.merge(["A", "https://data.example.org/work/D"])
    assert state() == ("A B C D", ["work/D"])
    assert any_library.rows("SELECT id, successor FROM retired WHERE kind = 'work'") == [("A", "D")]
    split = catalogue.split(["B"])
    any_library.load(*(f"{record}\n300 ## $aA note" for record in records))
    catalogue.rebuild()
    assert state() == ("A C D | B", ["work/B", "work/D"])
    assert [(each.number, each.action) for each in catalogue.corrections()] == [
        (merge, "merge"),
        (split, "split"),
    ]
    catalogue.undo(merge)
    assert state() == ("A C | B | D", ["work/A", "work/B", "work/D"])
    catalogue.undo(split)
    assert state() == ("A B C | D", ["work/A", "work/D"])
    with pytest.raises(PublisherError, match="no correction"):
        catalogue.undo(split)


@pytest.mark.parametrize(
    ("name", "least"), [*zip(benchmark.FILES.values(), (0.98, 0.93), strict=True)]
)
def test_the_grouping_agrees_with_librarians(shared, name, least):
    gold = shared / "gold"
    assert benchmark.score(benchmark.ours(gold / name), benchmark.gold_pairs(gold))[2] >= least
