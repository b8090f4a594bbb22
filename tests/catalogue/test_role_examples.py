"""The examples of the ABES table of function codes, and the rule that places each $4."""

import shutil

import pytest

from publisher import PublisherError, assets
from tests.catalogue.reading import Published
from tests.library import Library

LEVELS = {"W": "Work", "E": "Expression", "M": "Manifestation"}
# For each example, leader/06 and its access points as tag, surname, and each code with its level.
EXAMPLES = {
    "Chantefables": ("c", "700 Montestrucq-Nabert 230W, 701 Fontaine 070W, 702 Garçon 440M"),
    "Sämtliche Kantaten": ("c", "700 Bach 230W, 711 Bach-Institut 340E, 711 Bach-Archiv 340E"),
    "Ondine": ("a", "700 Fouqué 070W, 701 Waquet 730E, 702 Waquet 080M, 702 Rackham 440M"),
    "Lascaux": ("a", "700 Ruspoli 070W 600W, 702 Coppens 080M"),
    "La fin du monde": ("a", "700 Cendrars 070W, 702 Cendrars 080M, 702 Léger 440M"),
    "Le monde du cognac": ("a", "700 Delos 070W, 702 Prier 600M, 702 Lalier 600M"),
    "Batman": ("a", "700 Miller 070W 440W, 701 Janson 410E, 701 Varley 410E, 701 Duclos 730E, "
                    "702 Miller 080M"),
    "Le moment du vivant": ("a", "701 François 651W, 701 Worms 651W, 710 Cerisy 070W"),
    "Des pyramides au Peyrou": ("a", "700 Rouvière 340E, 701 Servajean 340E 651W, "
                                     "701 Aufrère 340E 651W"),
    "Revoir les villes": ("a", "700 Raucourt 273W, 701 Schwarb 273W, 711 Maison 340E"),
    "Dora Maar": ("a", "700 Combalia 273W, 701 Ro 730E, 701 Chaïb 730E"),
    "Fort docte aux lettres": ("a", "700 Gady 651W, 702 Jobert 080M"),
    "Les réformes du droit de l'asile": ("a", "700 Haguenau-Moizard 651W, 701 Kauff-Gazin 651W, "
                                              "711 Centre 557W"),
    "12 angry men": ("g", "700 Lumet 300W, 701 Rose 100W 690W, 701 Hopkins 230W, "
                          "701 Kaufman 600W, 701 Fonda 005E, 701 Balsam 005E, 701 Cobb 005E"),
    "Mary Poppins": ("g", "700 Stevenson 300W, 701 Travers 100W, 701 Walsh 690W, 701 Sherman 230W, "
                          "701 Andrews 005E, 711 Disney 630W, 712 Warner 650M 310M"),
    "Singin' in the rain": ("g", "700 Kelly 300W, 701 Donen 300W, 701 Green 690W, 701 Freed 520W, "
                                 "701 Brown 230W, 701 Rosson 600W, 701 Kelly 005E, "
                                 "712 Warner 650M 310M"),
    "Vinz et Lou sur Internet": ("l", "700 Elalouf 637W, 701 Louis 637W, 701 Dab's 245W, "
                                      "701 Beurtey 018E, 701 Roupin 230W"),
    "La Traviata": ("j", "700 Verdi 230W, 701 Dumas 100W, 701 Callas 721E, 701 Piave 480W, "
                         "701 Giulini 195E 250E, 711 Orchestra 590E, 711 Coro 721E"),
    "Philosophie de l'amour": ("i", "700 Ferry 070W 460W, 711 Frémeaux 630W, 712 Frémeaux 650M"),
    "Les prénoms épicènes": ("i", "700 Nothomb 070W, 701 Gillard 550E"),
    "Les plus jolies fables": ("j", "700 Fontaine 070W, 701 Prévert 070W, 701 Desnos 070W, "
                                    "701 Leclerc 721E, 701 Ferré 721E, 701 Trenet 721E"),
    "Les chants secrets des baleines": ("i", "700 Gence 206W, 712 Ellébore 650M, 712 Mélodie 310M"),
    "Phanal de Cordouan": ("k", "700 Merian 530W, 701 Chastillon 440W"),
    "Recueil de trophées": ("k", "700 Ranson 440W, 701 Berthault 530W, 701 Voysard 530W, "
                                 "702 Esnault 610M, 702 Rapilly 610M"),
    "Atlas des mers et océans": ("e", "700 Louchet 070W, 701 Miotto 180W"),
    "Sorbonne 1944-1952": ("k", "700 Doisneau 600W"),
    "Enchantements sur Paris": ("k", "700 Yonnet 070W, 701 Doisneau 600W"),
}  # fmt: skip


def record(kind, *fields, number="B1"):
    return "\n".join([f"LDR 00000n{kind}m##2200000###450#", f"001 {number}", *fields])


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    library = Library(tmp_path_factory.mktemp("abes"))
    records = []
    for number, (title, (kind, points)) in enumerate(EXAMPLES.items()):
        fields = [
            f"{tag} {'02' if tag[1] == '1' else '#1'} $a{name}"
            + "".join(f"$4{c[:3]}" for c in codes)
            for tag, name, *codes in map(str.split, points.split(", "))
        ]
        records.append(record(kind, f"200 1# $a{title}", *fields, number=f"B{number}"))
    library.load(*records)
    return Published(library.graph())


@pytest.mark.parametrize(("number", "title"), [*enumerate(EXAMPLES)])
def test_each_role_of_an_example_is_at_its_level(examples, number, title):
    for _, name, *codes in map(str.split, EXAMPLES[title][1].split(", ")):
        for code in codes:
            found = [
                level
                for level in LEVELS.values()
                if name in examples.labels(f"{level.lower()}/B{number}", f"role:{code[:3]}")
            ]
            assert found == [LEVELS[code[3]]], (name, code)


def test_ondine_as_the_sudoc_shows_it(publish):
    graph = publish("""
        001 B1
        200 1# $a@Ondine
        700 #1$3027783375Fouqué, Friedrich Heinrich Karl de La Motte (1777-1843)$4070
        701 #1$3081257872Waquet, Nicolas (1978-....)$4730
        702 #1 $3081257872$aWaquet$bNicolas$f1978-....$4080
    """)
    waquet = "agent/idref-081257872"
    assert graph.label(waquet) == "Waquet, Nicolas (1978-....)"
    assert graph.one(waquet, "owl:sameAs") == "http://www.idref.fr/081257872/id"
    for predicate in ("role:730", "rdae:P20037", "lrmer:R6"):
        assert graph.one("expression/B1", predicate) == waquet
    assert graph.one("manifestation/B1", "rdam:P30328") == waquet
    assert graph.one("work/B1", "rdaw:P10061") == "agent/idref-027783375"


@pytest.mark.parametrize(
    ("kind", "tag", "keyed", "level", "code"),
    [
        ("a", "702", "$4730", "Expression", "730"),
        ("a", "702", "$4070", "Work", "070"),
        ("a", "701", "$4080", "Manifestation", "080"),
        ("a", "700", "$4650", "Manifestation", "650"),
        ("a", "701", "$4440", "Work", "440"),
        ("a", "702", "$4600", "Manifestation", "600"),
        ("g", "702", "$4600", "Work", "600"),
        ("g", "702", "$4005", "Expression", "005"),
        ("k", "702", "$4350", "Work", "350"),
        ("j", "702", "$4210", "Manifestation", "210"),
        ("j", "701", "$4210", "Expression", "210"),
        ("a", "702", "$4180", "Manifestation", "180"),
        ("a", "702", "$4727", "Work", "727"),
        ("a", "701", "", "Work", "000"),
        ("a", "702", "", "Manifestation", "000"),
        ("a", "701", "$4570", "Work", "570"),
        ("a", "702", "$49990", "Manifestation", "9990"),
        ("g", "702", "$4300 e coord.", "Work", "300"),
        ("a", "702", "$4730 ", "Expression", "730"),
        ("a", "702", "$4trad.", "Expression", "730"),
        ("a", "702", "$4trl", "Expression", "730"),
        ("a", "700", "$470", "Work", "070"),
        ("j", "702", "$4vso", "Expression", "vso"),
        ("a", "722", "$4390", "Manifestation", "390"),
    ],
)
def test_a_code_goes_where_the_rule_says(publish, kind, tag, keyed, level, code):
    graph = publish(record(kind, "200 1# $aTitle", f"{tag} #1 $aName{keyed}"))
    assert graph.roles() == [(level, code, "Name")]
    assert graph.values(f"role/{code}", "rdfs:label")


@pytest.mark.parametrize(
    ("named", "copies", "expected"),
    [
        ("", ["A"], "MED : A"),
        ("", ["A", "B"], "Title"),
        ("$5MED:B", ["A", "B"], "MED : B"),
        ("$5FR-1:Rés. 7", [], "FR-1"),
    ],
)
def test_a_former_owner_is_on_the_copy(publish, named, copies, expected):
    holdings = [f"995 ## $bMED$k{mark}" for mark in copies]
    graph = publish(record("a", "200 1# $aTitle", f"702 #1 $aOwner$4390{named}", *holdings))
    owned = [
        e for e in graph.all("item") + graph.all("manifestation") if graph.values(e, "role:390")
    ]
    assert list(map(graph.label, owned)) == [expected]


def test_several_codes_in_one_subfield_are_each_read(publish):
    graph = publish(record("a", "200 1# $aTitle", "700 #1 $aName$4070,730"))
    assert graph.roles() == [("Expression", "730", "Name"), ("Work", "070", "Name")]


def test_an_unknown_code_is_kept_reported_and_can_be_added(tmp_path):
    mappings = shutil.copytree(assets.MAPPINGS, tmp_path / "mappings")
    library = Library(tmp_path, mappings=mappings)
    summary = library.load(record("j", "200 1# $aTitle", "702 #1 $aName$4x99"))
    assert "field 702: x99" in summary.examples["an unknown function code was kept"][0]
    assert Published(library.graph()).roles() == [("Manifestation", "x99", "Name")]

    table = mappings / "function-codes.tsv"
    with table.open("a", encoding="utf-8") as file:
        file.write("x99\tSoliste\tSoloist\tExpression\t\trdae:P20039\n")
    library.catalogue.rebuild()
    assert Published(library.graph()).labels("expression/B1", "rdae:P20039") == ["Name"]

    with table.open("a", encoding="utf-8") as file:
        file.write("x98\tA\tB\tOeuvre\n")
    with pytest.raises(PublisherError, match=r"function-codes.tsv, line \d+: level is 'Oeuvre'"):
        library.catalogue.rebuild()
