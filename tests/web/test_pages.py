"""What a reader finds on each kind of page."""

import itertools

import pytest

from publisher.catalogue.queries import families
from tests.web.reader import BASE, record, serial, words

ONDINE = "manifestation/B1.html"
FOUQUE = "agent/idref-027783375.html"


def facts(page):
    return {words(term): words(term.getnext()) for term in page.xpath("//article//dt")}


def follow(reader, address, text):
    return reader.page(address).xpath("//main//a[normalize-space() = $text]/@href", text=text)[0]


def test_a_manifestation_reads_like_a_catalogue_card(reader):
    assert reader.texts(ONDINE, "//p[contains(@class, 'isbd')]") == [
        "Ondine : conte / La Motte-Fouqué ; traduit par Nicolas Waquet. — 2e éd. — "
        "Paris : Rivages, 2011. — 1 vol. (190 p.) : ill. ; 17 cm. — (Petite bibliothèque ; 712)."
    ]
    assert facts(reader.page(ONDINE)).items() >= {
        ("ISBN", "978-2-07-036822-8"),
        ("Original language", "German"),
        ("Notes", "Publié avec une étude sur les nymphes"),
        ("Work", "La Motte-Fouqué, Friedrich de (1777-1843) Author"),
        ("Expression", "Waquet, Nicolas (1978-....) Translator"),
        ("Series", "Petite bibliothèque, 712"),
    }
    assert follow(reader, ONDINE, "All editions") == "/cat/work/B1.html#editions"


def test_an_item_has_its_place_and_its_former_owner(reader):
    shown = facts(reader.page(follow(reader, ONDINE, "833 LAM")))
    assert shown["Library"] == "Centrale"
    assert shown["Contributors"] == "Dupont, Jean Former owner"


@pytest.mark.parametrize("language", ["fr", "en"])
@pytest.mark.parametrize("number", ["B1", "S2", "S3"])
def test_link_notes_read_as_the_published_ones(stocked, reader, number, language):
    stored = stocked.rows(
        f"SELECT text FROM note WHERE manifestation_id = '{number}' AND language = '{language}'"
    )
    notes = "//ul[contains(@class, 'link-notes')]/li"
    assert stored
    assert reader.texts(f"manifestation/{number}.html", notes, language) == [n for (n,) in stored]


def test_a_link_is_live_with_or_without_a_note(reader):
    page = "manifestation/S2.html"
    assert "Suite de : Ligand quarterly. ISSN 0199-4797" in reader.text(page, "fr")
    assert follow(reader, page, "Ligand quarterly. ISSN 0199-4797") == "/cat/manifestation/S1.html"
    assert "Supplement :" not in reader.text(page)
    stub = follow(reader, page, "Immunoassay news")
    assert "only cited" in reader.text(stub)
    assert facts(reader.page(stub))["Parent of supplement"] == "Journal of immunoassay"


def test_a_page_shows_what_points_to_it(reader):
    assert facts(reader.page("manifestation/S1.html"))["Continued by"] == "Journal of immunoassay"
    assert "alert" in facts(reader.page(ONDINE))["Cited by"]
    series = follow(reader, ONDINE, "Petite bibliothèque")
    assert reader.texts(series, "//ol[@class='volumes']/li") == ["712 Ondine Paris : Rivages, 2011"]


def test_a_work_has_its_editions_by_expression_and_the_evidence(reader):
    versions = reader.texts("work/B1.html", "//section[@class='version']")
    assert [text.split()[0] for text in versions] == ["German", "French"]
    assert "Waquet, Nicolas (1978-....) Translator Ondine 2e éd. · Paris" in versions[1]
    assert "Ondine B1 A link between the records Field 454" in reader.texts("work/B1.html", "//tr")
    assert facts(reader.page("expression/B1.html"))["Translation of"] == "Undine"


def test_a_musical_work(reader):
    concerto = "work/bnf-13912027.html"
    assert "Concerto de chambre, voir Kammerkonzert" in reader.text(concerto, "fr")
    part = follow(reader, concerto, "Kammerkonzert. Adagio")
    assert facts(reader.page(part))["Part of"] == "Kammerkonzert"
    assert facts(reader.page("work/bnf-13912028.html")) == {
        "Medium of performance": "Piano",
        "Key": "Si mineur",
        "Opus": "Op. 1",
    }


def test_an_agent_and_a_subject_list_each_work_once(reader):
    titles = "//ul[@class='entries']//div[@class='title']"
    assert reader.texts(FOUQUE, titles) == ["Undine"]
    assert reader.texts(follow(reader, ONDINE, "Contes"), titles) == ["Undine"]
    assert facts(reader.page(FOUQUE)) == {"Born": "1777", "Died": "1843"}
    assert "Fouqué, Friedrich, see La Motte-Fouqué" in reader.text(FOUQUE)
    assert follow(reader, FOUQUE, "027783375") == "http://www.idref.fr/027783375/id"


def test_an_agents_works_are_grouped_and_filtered_by_role(reader):
    waquet = "agent/idref-081257872.html"
    assert len(reader.texts(waquet, "//h3")) == 2
    assert reader.texts(follow(reader, waquet, "Translator"), "//h3") == ["Translator"]


def test_an_agent_and_the_subjects_under_its_name_lead_to_each_other(any_library, visit):
    hugo = "#1 $aHugo$bVictor$f1802-1885"
    any_library.load(
        record("A", "Odes", f"700 {hugo}$4070", "701 #1 $aHugo$4070"),
        record("B", "A life", f"600 {hugo}", f"600 {hugo}$xExil", "600 #1 $aHugo$bValentine"),
    )
    reader, name = visit(any_library), "Hugo, Victor (1802-1885)"
    agent, other = (follow(reader, "work/A.html", each) for each in (name, "Hugo"))
    subjects = "//h2[. = 'As a subject']/following-sibling::ul[1]/li"
    assert reader.texts(agent, subjects) == [name, f"{name} -- Exil"]
    assert reader.texts(other, subjects) == []
    subject = follow(reader, agent, name)
    assert "A life" in reader.text(subject)
    assert follow(reader, subject, name) == agent


def test_a_work_known_from_its_authority_record_alone_says_so(reader):
    assert "No edition in the catalogue" in reader.text("work/bnf-13912028.html")


def test_the_model_has_an_example_of_each_entity(reader):
    examples = reader.page("model").xpath("//dd/a[. = 'Example']/@href")
    kinds = ["work", "expression", "manifestation", "item", "agent", "concept"]
    assert [link.split("/")[2] for link in examples] == kinds


def test_roles_and_links_have_their_labels_and_alignments(reader):
    assert facts(reader.page("role/730.html")).items() >= {
        ("In French", "Traducteur"),
        ("Narrower than", "rdau:P60385"),
    }
    assert "rdaw:P10226" in reader.text("link/430.html")


def test_the_title_history_has_the_whole_family_despite_a_cycle(reader):
    page = reader.page("manifestation/S1.html")
    boxes = page.xpath("//svg//a")
    assert len(boxes) == 7
    assert "1979–1983 · ISSN 0199-4797" in words(page.xpath("//svg//a[@aria-current]")[0])
    assert len(page.xpath("//path[@marker-start]")) == 1
    assert set(map(words, page.xpath("//ol[@class='told']/li"))) >= {
        "Ligand quarterly 1979–1983 Continued by Journal of immunoassay",
        "Clinical letters Merged into Clinical assays",
    }


def test_a_large_family_is_bounded_and_its_boxes_never_overlap(library, visit):
    library.load(
        *(
            serial(f"T{n}", f"Title {n}", f"437 #0 $0T{n // 3}", f"434 #0 $0T{n * 7 % 100}")
            for n in range(100)
        )
    )
    page = visit(library).page("manifestation/T0.html")
    corners = [(int(box.get("x")), int(box.get("y"))) for box in page.xpath("//svg//rect")]
    assert len(corners) == families.LARGEST
    assert "Only the nearest titles" in words(page)
    for (x, y), (other_x, other_y) in itertools.combinations(corners, 2):
        assert abs(x - other_x) >= 200 or abs(y - other_y) >= 82


def test_search_and_browsing_show_see_references(reader):
    reference = "Concerto de chambre, voir Kammerkonzert"
    assert reference in reader.text("search?q=concerto+de+chambre", "fr")
    assert "1 résultat" in reader.text("search?q=concerto+de+chambre", "fr")
    assert reference in reader.text("browse/titles?start=conc", "fr")


def test_search_filters(reader):
    assert "Undine" in reader.text("search?q=ondine&language=fre&from=2000&form=text")
    for filter_ in ("language=eng", "to=2000", "form=film", "kind=agent"):
        assert "Nothing was found" in reader.text(f"search?q=ondine&{filter_}")


def test_search_in_json(reader):
    found = reader.get("search?q=9782070368228", accept="application/json").json
    assert found == reader.get("search.json?q=9782070368228").json
    (hit,) = found["results"]
    assert (hit["uri"], hit["editions"][0]["uri"]) == (f"{BASE}work/B1", f"{BASE}manifestation/B1")
    assert reader.get("search.json?q=confidential").json["total"] == 0


@pytest.mark.parametrize("start", ["", "model", "dataset.html", "browse/"])
def test_the_ways_in_lead_somewhere(reader, start):
    links = {link.partition("#")[0] for link in reader.page(start).xpath("//main//a/@href")}
    # The lists of roles, links and letters are long, and the dump is built in the background.
    apart = ("/role/", "/link/", "start=", "/dumps/", "/sparql")
    links = [link for link in links if not any(part in link for part in apart)]
    assert len(links) > 3
    assert {reader.get(link).status_code for link in links} <= {200, 303}


@pytest.mark.parametrize(
    ("fields", "card"),
    [
        ("$aMore$fOrlov$gPetrov\n200 1# $aМоре$fОрлов", "More / Orlov ; Petrov = Море / Орлов."),
        ("$aМоре$fDisney$gПер. Орлова", "Море / Disney ; Пер. Орлова."),
        ("$aMer$erécit$dMer$ea tale\n510 1# $aSea", "Mer : récit = Mer : a tale."),
        ("$aSi$emambo$fOrval$cViens$eboléro$fRivet", "Si : mambo / Orval. Viens : boléro / Rivet."),
    ],
)
def test_the_card_keeps_each_subtitle_and_credit_with_its_own_title(library, visit, fields, card):
    library.load(f"001 A\n200 1# {fields}")
    assert visit(library).texts("manifestation/A.html", "//p[contains(@class, 'isbd')]") == [card]


def test_an_author_with_no_code_who_also_owned_the_copy_is_still_the_author(any_library, visit):
    any_library.load(record("A", "Odes", "700 #1 $aRedier", "702 #1 $aRedier$4390", "995 ## $kR"))
    reader = visit(any_library)
    assert facts(reader.page("manifestation/A.html"))["Work"] == "Redier"
    agent = follow(reader, "manifestation/A.html", "Redier")
    assert "Undetermined function" in words(reader.page(agent).xpath("//main")[0])
