"""The worked examples of the manual's 4XX block and of 430 to 437, in both techniques."""

import pytest

from tests.catalogue.reading import Published
from tests.library import Library

FLORES = (
    '$bMusique imprimée${0}et motet "Flores apparuerunt"$fÉtienne Moulinié$gédition de Jean Duron'
    "$gavec une collaboration musicale de Gérard Geay$get un avant-propos de Denise Launay"
)
SCORE = "1 partition (CXVIII-421 p.)"
LETTER = "lettre d’information de l’ACDE et de l’ADIAM 91"
PLAN = "Transport policies and programmes – Hertfordshire County Council"

# Tag and indicators, embedded fields, standard subfields, the target's title, the French note.
EXAMPLES = {
    "4XX 1": ("461 #0", "$100177-10346$12001#$aCountries of Europe$vvol. 2",
              "$077-10346$tCountries of Europe$vvol. 2", "Countries of Europe", None),
    "4XX 2": ("422 #1", "$12001#$aWorld of knowledge", "$tWorld of knowledge",
              "World of knowledge", "Supplément de : World of knowledge"),
    "4XX 3": ("430 #1", "$1001RI976423$1011##$a0199-4797$15301#$aLigand quarterly",
              "$0RI976423$x0199-4797$tLigand quarterly",
              "Ligand quarterly", "Suite de : Ligand quarterly. ISSN 0199-4797"),
    "4XX 4": ("423 #0", "$1011##$a0146-9347$12001#$aMythprint", "$x0146-9347$tMythprint",
              "Mythprint", None),
    "4XX 5": ("454 #1", "$150010$aQuentin Durward", "$tQuentin Durward",
              "Quentin Durward", "Traduit de : Quentin Durward"),
    "4XX 6": ("488 #0",
              "$1700#1$aBartók,$bBéla,$f1881-1945"
              "$150010$aConcertos,$rviola, orchestra,$nop.posth.$hMovement 1",
              "$aBartók, Béla, 1881-1945$tConcertos, viola, orchestra, op.posth. Movement 1",
              "Concertos, viola, orchestra, op.posth. Movement 1", None),
    **{
        f"4XX 7 {edition}": (
            "412 #0",
            f"$12001#$aMeslanges de sujets chrestiens{FLORES.format('a')}"
            f"$1210##$aVersailles$cEd. du Centre de musique baroque$d1996$1215##$a{SCORE}",
            f"$tMeslanges de sujets chrestiens{FLORES.format('t')}"
            f"$cVersailles$nEd. du Centre de musique baroque$d1996{extent}{SCORE}",
            'Meslanges de sujets chrestiens ; et motet "Flores apparuerunt"', None)
        for edition, extent in [("mixed", "$1215##$a"), ("earlier", "$p")]
    },
    "4XX F1": ("461 #0", "$12001#$aHistoire de la sexualité$v1", "$tHistoire de la sexualité$v1",
               "Histoire de la sexualité", None),
    "4XX F2": ("464 #1",
               "$1700#1$3FRBNF119023537$aFauré$bGabriel$f1845-1924"
               "$150010$3FRBNF139120278$aPoème d'un jour$sOp. 21",
               "$3FRBNF119023537$aFauré, Gabriel (1845-1924)"
               "$3FRBNF139120278$tPoème d'un jour. Op. 21",
               "Poème d'un jour. Op. 21",
               "Contient : Poème d'un jour. Op. 21 / Fauré, Gabriel (1845-1924)"),
    "43X 1": ("430 #1", "$12001#$aLincolnshire chronicle$1205##$aNorth Kesteven ed.",
              "$tLincolnshire chronicle$eNorth Kesteven ed.",
              "Lincolnshire chronicle", "Suite de : Lincolnshire chronicle. North Kesteven ed."),
    "43X 2": ("431 #1", f"$15301#$a{PLAN}", f"$t{PLAN}", PLAN, f"Suite partielle de : {PLAN}"),
    "43X 3": ("432 #1", "$15300#$aPopular hi-fi", "$tPopular hi-fi",
              "Popular hi-fi", "Remplace : Popular hi-fi"),
    "43X 4": ("434 #1", "$15300#$aBus & coach", "$tBus & coach",
              "Bus & coach", "Absorbe : Bus & coach"),
    "43X 5": ("437 #1", "$12001#$aBoekengids", "$tBoekengids",
              "Boekengids", "Séparé de : Boekengids"),
    "43X 5 answered": ("441 #1", "$12001#$aJeugboekengids", "$tJeugboekengids",
                       "Jeugboekengids", "Devient partiellement : Jeugboekengids"),
    "43X 9": ("431 #1", f"$12001#≠NSB≠La ≠NSE≠{LETTER}", f"$t≠NSB≠La ≠NSE≠{LETTER}",
              f"La {LETTER}", f"Suite partielle de : La {LETTER}"),
    "43X 10": ("431 #1", f"$12001#$a≠NSB≠La ≠NSE≠{LETTER}", f"$t≠NSB≠La ≠NSE≠{LETTER}",
               f"La {LETTER}", f"Suite partielle de : La {LETTER}"),
    "43X 11": ("432 #1", "$1011##$a0750-4764$12001#$a≠NSB≠L’≠NSE≠industrie textile",
               "$x0750-4764$t≠NSB≠L’≠NSE≠industrie textile",
               "L’industrie textile", "Remplace : L’industrie textile. ISSN 0750-4764"),
    "43X 12": ("434 #1", "$12001#$aCollectivités territoriales intercommunalité$10110#$a1620-4948",
               "$tCollectivités territoriales intercommunalité$x1620-4948",
               "Collectivités territoriales intercommunalité",
               "Absorbe : Collectivités territoriales intercommunalité. ISSN 1620-4948"),
}  # fmt: skip


@pytest.fixture(scope="module")
def techniques(tmp_path_factory):
    """Every example as a record, once with embedded fields and once with standard subfields."""
    graphs = []
    for technique in (1, 2):
        library = Library(tmp_path_factory.mktemp("examples"))
        library.load(*(f"001 {number(name)}\n200 1# $a{name}\n{example[0]} {example[technique]}"
                       for name, example in EXAMPLES.items()))  # fmt: skip
        graphs.append(Published(library.graph()))
    return graphs


def number(name):
    return name.replace(" ", "-")


def test_both_techniques_give_the_same_graph(techniques):
    embedded, standard = techniques
    assert embedded.triples() == standard.triples()


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_gives_its_target_and_its_note(techniques, name):
    field, _, _, title, note = EXAMPLES[name]
    record = f"manifestation/{number(name)}"
    assert techniques[0].labels(record, f"link:{field[:3]}") == [title]
    assert techniques[0].notes(record, "fr") == ([note] if note else [])


def test_the_note_is_also_in_english(techniques):
    notes = techniques[0].notes("manifestation/4XX-3", "en")
    assert notes == ["Continues : Ligand quarterly. ISSN 0199-4797"]


def test_two_titles_split_from_the_same_one(techniques):
    graph = techniques[1]
    earlier = graph.one("manifestation/43X-9", "link:431")
    assert graph.values(earlier, "link:441") == ["manifestation/43X-10", "manifestation/43X-9"]


def test_a_464_that_names_a_work_is_embodied(techniques):
    graph = techniques[1]
    assert "work/bnf-13912027" in graph.works_in("4XX-F2")
    assert graph.label("work/bnf-13912027") == "Poème d'un jour. Op. 21"
    assert graph.values("work/bnf-13912027", "role:000") == ["agent/bnf-11902353"]


def test_the_offprint_describes_its_source(techniques):
    graph = techniques[0]
    texts = graph.texts(graph.one("manifestation/4XX-7-mixed", "link:412"))
    assert {"Versailles", "Ed. du Centre de musique baroque", SCORE, "Étienne Moulinié"} <= texts


def test_311_stands_in_for_a_note_that_cannot_be_generated(publish):
    graph = publish("""
        001 B1
        200 1# $aMythlore
        311 ## $aIncludes alternate issues of Mythprint. ISSN 0146-9347
        423 #0 $x0146-9347$tMythprint
    """)
    assert "Includes alternate issues of Mythprint. ISSN 0146-9347" in graph.texts(
        "manifestation/B1"
    )
    assert graph.notes("manifestation/B1", "fr") == []


KOLO = [
    ("981026020", "1330-2809", "Kolo", "1842"),
    ("920227116", "1330-2817", "Hrvatsko kolo", ""),
    ("981023082", "0023-2920", "Kolo", "1963"),
    ("920227072", "0354-057X", "Kolo Matice hrvatske", ""),
    ("920227091", "1331-0992", "Kolo", "1995"),
]


def test_kolo_takes_back_its_title_twice(tmp_path_factory):
    def embedded(number, issn, title, year):
        return f"$1001{number}$1011##$a{issn}$15300#$a{title}" + (year and f"$j{year}")

    def standard(number, issn, title, year):
        return f"$0{number}$x{issn}$t{title}" + (year and f" ({year})")

    graphs = []
    for cite in (embedded, standard):
        library = Library(tmp_path_factory.mktemp("kolo"))
        library.load(*(
            f"001 {number}\n011 ## $a{issn}\n200 0# $a{title}\n"
            + (f"430 #1 {cite(*KOLO[at - 1])}\n" if at else "")
            + f"440 #1 {cite(*KOLO[at + 1])}\n530 1# $a{title}" + (year and f"$j{year}")
            for at, (number, issn, title, year) in enumerate(KOLO[:4])
        ))  # fmt: skip
        graphs.append(Published(library.graph()))
    graph = graphs[0]
    assert graph.triples() == graphs[1].triples()
    assert graph.one("manifestation/920227116", "link:440") == "manifestation/981023082"
    assert graph.one("work/981023082", "rdaw:P10226") == "work/920227116"
    assert graph.labels("manifestation/920227072", "link:440") == ["Kolo (1995)"]
    assert "Kolo (1963)" in graph.texts("work/981023082")
    assert len(graph.all("work")) == 5
