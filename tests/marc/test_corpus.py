"""Real exports, read in place."""

import csv
import re
from unicodedata import normalize

import pymarc
import pytest

from publisher.errors import InputError
from publisher.marc import stored
from publisher.marc.charsets import iso5426
from publisher.marc.files import read
from publisher.marc.incoming import Flavour

FLAVOURS = {
    "unimarc-bib": Flavour.BIBLIOGRAPHIC,
    "unimarc-auth": Flavour.AUTHORITY,
    "intermarc-auth": Flavour.MUSICAL_TITLE,
}
FOREIGN = {"marc21": "MARC 21", "intermarc-bib": "INTERMARC bibliographic"}


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_every_file_loads_whole_or_is_named(shared):
    rows = table(shared / "corpus/MANIFEST.tsv")
    assert rows
    for row in rows:
        path = shared / "corpus" / row["path"]
        if row["flavour"] in FOREIGN:
            with pytest.raises(InputError, match=f"holds {FOREIGN[row['flavour']]} records"):
                list(read([path]))
            continue
        found = list(read([path]))
        expected = [FLAVOURS[row["flavour"]]] * int(row["records"])
        assert [getattr(item, "flavour", item) for item in found] == expected, path
        assert not [r for item in found for r in item.repairs if "ambiguous" in r.kind], path


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("bnf-iso2709/bibliographiq_unimarc_iso5426.not", ["États-Unis", "\x98Les \x9c", "n° "]),
        ("bnf-iso2709/bibliographiq_unimarc_utf8.not", ["Texte imprimé"]),
        ("rusmarc-nlr/TEST1.ISO", ["Москва"]),
        ("romania-bnr/short.bnr.1993.mrc", ["Bucureşti", "Stăniloae"]),
        ("portugal-repox/records.iso", ["automóveis", "Fundação"]),
        ("doremus-tum/13908048.xml", ["\x1e001FRBNF139080481\x1e", "ark:/12148/cb139080482"]),
    ],
)
def test_the_text_is_right(shared, path, words):
    text = "".join(item.text for item in read([shared / "corpus" / path]))
    assert [word for word in words if word not in text] == []
    assert not re.search("Ã[\x80-\xbf]|\ufffd", text)


def test_iso_5426_that_was_converted_as_latin_1_reads_as_the_original(shared, readings):
    original = (shared / "corpus/bnf-iso2709/bibliographiq_unimarc_iso5426.not").read_bytes()
    converted = readings(original.decode("latin-1"))
    assert [item.text for item in converted] == [item.text for item in readings(original)]


def test_three_syntaxes_give_one_text(shared):
    folder = shared / "corpus/bnf-misc"
    mrc, xml, mij = (
        [item.text for item in read([folder / name])]
        for name in ("bib.mrc", "bib.xml", "bib-out.mij")
    )
    assert mrc == xml
    # The JSON file has two more fields in each record.
    assert mrc == [re.sub("\x1e(206|999)  \x1faDemians[^\x1e]*", "", text) for text in mij]


@pytest.mark.parametrize(
    "path", ["sciencespo-serials/serials.mrc", "bnf-iso2709/bibliographiq_unimarc_utf8.not"]
)
def test_iso_2709_is_read_as_pymarc_reads_it(shared, path):
    def blanks(indicators):
        return indicators[0].replace("#", "\\")

    with (shared / "corpus" / path).open("rb") as file:
        theirs = list(pymarc.MARCReader(file, force_utf8=True))
    for item, record in zip(read([shared / "corpus" / path]), theirs, strict=True):
        ours = stored.parse(item.text)
        assert stored.serialise(ours) == item.text
        fields = [re.sub("(?<=^=...  )[^$]{2}", blanks, str(field)) for field in record]
        assert list(map(str, ours)) == [normalize("NFC", field) for field in fields]
        assert ours.leader[5:9] == record.leader[5:9]


def test_iso_5426_has_the_published_code_points(shared):
    rows = {int(row["byte"], 16): row for row in table(shared / "vocab/iso5426.tsv")}
    for byte in range(0x80, 0x100):
        data = bytes([byte]) + b"e"
        if row := rows.get(byte):
            char = chr(int(row["unicode"][2:], 16)) if row["unicode"] else ""
            assert iso5426.decode(data) == ("e" + char if row["combining"] == "yes" else char + "e")
        else:
            with pytest.raises(UnicodeDecodeError):
                iso5426.decode(data)


def test_a_saved_response_warns_of_the_record_that_the_server_withheld(shared):
    found = read([shared / "corpus/bnf-sru-rero/bnf_anywhere_all_peter.xml"])
    (repair,) = (repair for item in found for repair in item.repairs)
    assert "position 46" in repair.detail
