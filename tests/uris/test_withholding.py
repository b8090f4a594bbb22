"""What a library's system hides is stored, and is shown nowhere."""

import gzip
import re
import shutil

import pytest

from publisher import PublisherError, assets
from tests.library import Library
from tests.uris.following import GONE, destinations, fate, feed, labels
from tests.web.reader import BASE, Reader

SHOWN = """
    001 A
    200 1# $aOndine
    430 #1 $0H$tAs the link has it
    606 ## $aEau
    700 #1 $aFouqué$4070
    """
# Each word that the public must not see starts with the same letters.
SECRET = """
    001 H
    200 1# $aHushtitle
    410 #0 $tHushseries
    606 ## $aHushsubject
    606 ## $aEau
    700 #1 $aHushauthor$4070
    701 #1 $aFouqué$4070
    995 ## $bHushbranch$kHushmark
    {}
    """


def shelf_marks(library):
    return [mark for (mark,) in library.rows("SELECT shelf_mark FROM item ORDER BY 1")]


@pytest.mark.parametrize(
    ("field", "is_withheld"),
    [
        ("942 ## $cLIVR$n1", True),
        ("942 ## $nYes", True),
        ("942 ## $n true", True),
        ("942 ## $n0", False),
        ("955 ## $n1", True),
        ("955 ## $5751052105:123$n1", False),
        ("STA ## $aSUPPRESSED", True),
        ("STA ## $aDeleted", True),
        ("STA ## $aCIRC-CREATED", False),
        ("DEL ## $aY", True),
    ],
)
def test_the_default_rules(library, field, is_withheld):
    summary = library.load(SECRET.format(field))
    assert (summary.added, summary.withheld) == (1, is_withheld)
    assert bool(labels(library)) is not is_withheld


def test_a_withheld_record_is_nowhere_on_the_site(tmp_path, empty_db):
    library = Library(tmp_path, empty_db(), base_uri=BASE)
    library.load(SHOWN, SECRET.format("942 ## $n1"))
    library.catalogue.export(tmp_path / "dump.ttl.gz")
    texts = [gzip.decompress((tmp_path / "dump.ttl.gz").read_bytes()).decode()]
    addresses = ["", "changes", "browse/titles", "browse/agents", "browse/subjects"]
    with Reader(library.settings) as reader:
        addresses += re.findall("<loc>(.*?)</loc>", reader.get("sitemap.xml").text)
        for address in [*addresses, *labels(library)]:
            texts.append(reader.get(address, accept="text/html, */*").text)
            if address in labels(library):
                texts.append(reader.get(f"{address}.html").text)
        found = {
            word: reader.get(f"search.json?q={word}").json["total"]
            for word in ("hushtitle", "hushauthor", "hushsubject", "ondine")
        }
        assert reader.get("manifestation/H").status_code == 404
    assert found == {"hushtitle": 0, "hushauthor": 0, "hushsubject": 0, "ondine": 1}
    assert "As the link has it" in texts[0]
    assert [text for text in texts if "hush" in text.lower()] == []
    assert library.catalogue.record("H")["200"]["a"] == "Hushtitle"


def test_hiding_a_record_retires_its_uris_and_showing_it_revives_them(any_library):
    any_library.load(SHOWN, SECRET.format(""))
    before = labels(any_library)
    own = [path for path, label in before.items() if "Hush" in label]
    assert len(own) == 9

    summary = any_library.load(SECRET.format("942 ## $n1"))
    assert (summary.updated, summary.withheld) == (1, 1)
    assert destinations(any_library, before) == before | dict.fromkeys(own, GONE)
    assert {path for activity, path, _ in feed(any_library) if activity == "Delete"} == set(own)
    assert any_library.load(SECRET.format("942 ## $n1")).withheld == 1
    assert any_library.load(SHOWN).withheld == 0

    any_library.load(SECRET.format("942 ## $n0"))
    assert labels(any_library) == before
    assert any_library.rows("SELECT * FROM withheld") == []


def test_a_stub_whose_title_opens_with_two_articles_is_revived_too(library):
    book = "001 A\n200 1# $aOndine\n410 #0 $tA la luz\n942 ## $n{}"
    library.load(book.format(0))
    before = labels(library)
    library.load(book.format(1))
    library.load(book.format(0))
    assert labels(library) == before


def test_a_hidden_authority_record_gives_no_name_or_note(library):
    authority = "LDR 00000nx##a2200000###45##\n001 1\n200 #1 $aHushname\nSTA ## $aSUPPRESSED"
    library.load(authority, "001 A\n200 1# $aOndine\n700 #1 $91$aFouqué")
    assert library.rows("SELECT label FROM agent") == [("Fouqué",)]
    assert library.rows("SELECT * FROM name") == []


def test_a_record_that_was_merged_into_a_hidden_one_is_gone_until_that_is_shown(library):
    library.load("001 A\n200 1# $aOndine")
    survivor = "001 B\n035 ## $aA$9sudoc\n200 1# $aOndine\n942 ## $n{}"
    library.load(survivor.format(1))
    assert {(activity, successor) for activity, _, successor in feed(library)} == {("Delete", None)}
    library.load(survivor.format(0))
    assert fate(library, "manifestation/A") == "B"


def test_lost_and_withdrawn_copies_are_counted_and_can_return(any_library):
    record = "001 A\n200 1# $aOndine\n995 ## $kR 1$00$20\n995 ## $kR 2$2{0}\n995 ## $kR 3$0{0}"
    any_library.load(record.format(0))
    before = labels(any_library)
    summary = any_library.load(record.format(4))
    assert (summary.withheld, summary.withheld_copies) == (0, 2)
    assert shelf_marks(any_library) == ["R 1"]
    assert list(destinations(any_library, before).values()).count(GONE) == 2
    any_library.load(record.format(0))
    assert labels(any_library) == before


@pytest.fixture
def own_tables(tmp_path):
    """Makes a library with these rows in withholding.tsv; or, for None, without that file."""

    def make(rows):
        folder = shutil.copytree(assets.MAPPINGS, tmp_path / "mappings")
        (folder / "withholding.tsv").unlink()
        if rows is not None:
            lines = ["tag subfield value hides unless", *rows]
            (folder / "withholding.tsv").write_text("\n".join(lines).replace(" ", "\t"))
        return Library(tmp_path, mappings=str(folder))

    return make


def test_a_library_writes_its_own_rules(own_tables):
    library = own_tables(["999 $x * record", "009  secret record", "996 1 Perdu copy"])
    summary = library.load(
        "001 A\n200 1# $aA\n999 ## $xwhatever",
        "001 B\n009 Secret\n200 1# $aB",
        "001 C\n200 1# $aC\n942 ## $n1\n995 ## $f1$kR 1\n995 ## $f2$kR 2\n996 ## $f2$1perdu",
    )
    assert (summary.withheld, summary.withheld_copies) == (2, 1)
    assert shelf_marks(library) == ["R 1"]


def test_a_folder_of_tables_without_rules_gets_the_default_ones(own_tables):
    assert own_tables(None).load(SECRET.format("942 ## $n1")).withheld == 1


def test_a_rule_that_could_never_apply_is_refused(own_tables):
    with pytest.raises(PublisherError, match=r"withholding.tsv, line 2: hides is 'notice'"):
        own_tables(["942 n 1 notice"]).load(SHOWN)


def test_a_forgotten_folder_of_rules_publishes_nothing(own_tables, tmp_path):
    library = own_tables(["099 t X record"])
    library.load("001 A\n099 ## $tX\n200 1# $aHushtitle")
    forgetful = Library(tmp_path, library.settings.db)
    for command in (forgetful.catalogue.rebuild, lambda: forgetful.load(SHOWN)):
        with pytest.raises(PublisherError, match=r"rules of its own, on 099.*--mappings"):
            command()
    assert labels(forgetful) == {}

    forgetful.catalogue.write_mappings(tmp_path / "defaults")
    Library(tmp_path, library.settings.db, mappings=str(tmp_path / "defaults")).catalogue.rebuild()
    forgetful.load(SHOWN)
    assert labels(forgetful)["manifestation/A"] == "Ondine"


def test_a_tag_of_letters_hides_in_lower_case_too(library):
    path = library.folder / "aleph.xml"
    path.write_text("""<record><leader>00000nam  2200000   450 </leader>
        <controlfield tag="001">A</controlfield>
        <datafield tag="200" ind1="1" ind2=" "><subfield code="a">Hushtitle</subfield></datafield>
        <datafield tag="sta" ind1=" " ind2=" "><subfield code="a">Suppressed</subfield></datafield>
        </record>""")
    assert library.catalogue.load([path]).withheld == 1
