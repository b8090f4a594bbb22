"""lxml reads well-formed XML, and the scanner takes over only where lxml cannot go on."""

from xml.sax.saxutils import escape

import pytest

from publisher.errors import InputError
from publisher.marc import archives, limits
from publisher.marc.files import read
from publisher.marc.harvest import Harvest
from publisher.marc.syntaxes.marcxml import elements, recovery
from tests.marc.forms import book, collection, repairs, titles, xml
from tests.marc.servers import OaiServer, SruServer

TITLES = ["Été", "Deux", "Trois"]
A, B, C = (xml(book(number, title)) for number, title in zip("ABC", TITLES, strict=True))
BOOKS = collection(A, B, C)
LATIN_1 = '<?xml version="1.0" encoding="ISO-8859-1"?>\n<!-- Exporté -->\n'


def prefixed(records):
    return records.replace("<", "<m:").replace("<m:/", "</m:")


@pytest.fixture
def no_scanner(monkeypatch):
    monkeypatch.setattr(recovery.Scanner, "read", lambda self: pytest.fail("the scanner was used"))


@pytest.fixture
def parsers(monkeypatch):
    """The library that parsed each record, in order."""
    names = []
    read_record = elements.read_record

    def spy(element, *arguments):
        names.append("lxml" if type(element).__module__ == "lxml.etree" else "expat")
        return read_record(element, *arguments)

    monkeypatch.setattr(elements, "read_record", spy)
    return names


WELL_FORMED = {
    "plain": BOOKS,
    "byte-order mark": '\ufeff<?xml version="1.0"?>\r\n' + BOOKS,
    "prefixed": f'<m:collection xmlns:m="urn:marc">{prefixed(A + B + C)}</m:collection>',
    "tags in comments": collection(A, "<!-- <record> -->", B, "<![CDATA[</record>]]>", C),
    "external DTD": '<!DOCTYPE collection SYSTEM "absent.dtd">' + BOOKS,
    "Latin-1": (LATIN_1 + BOOKS).encode("latin-1"),
    "UTF-8 declared as Latin-1": LATIN_1 + BOOKS,
    "UTF-16": ('<?xml version="1.0" encoding="UTF-16"?>' + BOOKS).encode("utf-16"),
    "packed": f"<records><recordData>{escape(A)}</recordData>{B}{C}</records>",
}


@pytest.mark.parametrize("form", WELL_FORMED)
@pytest.mark.parametrize("chunk_size", [3, 1000])
def test_well_formed_xml_is_read_by_lxml_alone(
    readings, no_scanner, parsers, monkeypatch, form, chunk_size
):
    monkeypatch.setattr(archives, "_CHUNK", chunk_size)
    monkeypatch.setattr("publisher.marc.syntaxes.detection._HEAD", 100)
    assert titles(readings(WELL_FORMED[form])) == TITLES
    assert parsers == ["lxml"] * 3


def test_harvested_pages_are_read_by_lxml_alone(no_scanner, parsers):
    with OaiServer() as oai, SruServer([A, B, C], packed=True) as sru:
        for number, record in enumerate([A, B, C]):
            oai.put(f"oai:x:{number}", record)
        assert titles(Harvest(oai.url)) == titles(Harvest(sru.url, query="a")) == TITLES
    assert parsers == ["lxml"] * 6


def test_the_xml_of_the_corpus_is_read_by_lxml_alone(shared, no_scanner, parsers):
    folders = ["archires-koha", "bnf-sru-rero", "doremus-tum"]
    list(read([shared / "corpus" / folder for folder in folders]))
    assert set(parsers) == {"lxml"}


def test_lxml_rejects_a_record_with_its_bytes_as_they_came(readings, no_scanner):
    bad = B.replace('"200"', "'20.0'").replace("Deux", "D&#101;ux<!-- sic -->")
    empty = '<record id="4">\r\n<note/></record>'
    items = readings(collection(A, bad, C, empty))
    assert titles(items) == ["Été", None, "Trois", None]
    assert (items[1].number, items[1].content) == ("B", bad.encode())
    assert items[3].content == empty.encode()


def test_an_unknown_element_is_named_as_it_was_written(readings, no_scanner):
    (item,) = readings(A.replace("</record>", '<k:Items xmlns:k="urn:k"/></record>'))
    assert [repair.detail for repair in item.repairs] == ["k:Items"]


@pytest.mark.parametrize(
    "damaged",
    [
        B.replace("Hugo", "Hugo & fils"),
        B.replace("Hugo", "Hu\x14go"),
        B.replace("Hugo", "Hug\udce9"),
        prefixed(B),
        '<?xml version="1.0"?>' + B,
    ],
    ids=["ampersand", "control", "not UTF-8", "unbound prefix", "second declaration"],
)
def test_the_scanner_goes_on_from_the_first_ill_formed_record(readings, parsers, damaged):
    items = readings(collection(A, damaged, C).encode(errors="surrogateescape"))
    assert titles(items) == TITLES
    assert parsers == ["lxml", "expat", "expat"]


@pytest.mark.parametrize("damaged", [0, 1, 999, 1500, 1999])
def test_a_long_file_that_is_damaged_neither_loses_nor_repeats_records(readings, parsers, damaged):
    expected = [f"Tome {number}" for number in range(2000)]
    records = [xml(book("B", title)) for title in expected]
    records[damaged] = records[damaged].replace("</subfield>", "", 1)
    expected[damaged] = None
    assert titles(readings(collection(*records))) == expected
    assert parsers.count("lxml") == damaged


def test_the_scanner_knows_the_envelope_that_lxml_has_read(parsers):
    with OaiServer() as server:
        for number, record in enumerate([A, B.replace("Hugo", "Hugo & fils"), C]):
            server.put(f"oai:x:{number}", record)
        items = list(Harvest(server.url))
    assert [item.oai_identifier for item in items] == ["oai:x:0", "oai:x:1", "oai:x:2"]
    assert repairs(items[1]) == ["unescaped & in XML kept"]
    assert parsers == ["lxml", "expat", "lxml"]


def test_the_scanner_closes_what_lxml_opened(readings):
    damaged = B.replace("Hugo", "Hugo & fils")
    assert titles(readings(f"<?xml version='1.0'?><éléments>{A}{damaged}{C}</éléments>")) == TITLES


def test_a_dtd_gives_no_default_attribute_and_no_entity(readings, tmp_path):
    uncoded = A.replace(' code="a"', "", 1)
    default = '<!ATTLIST subfield code CDATA "z">'
    (tmp_path / "marc.dtd").write_text(default + '<!ENTITY code "z">')
    external = f'<!DOCTYPE record SYSTEM "{(tmp_path / "marc.dtd").as_uri()}">'
    for doctype in (external, f"<!DOCTYPE record [{default}]>"):
        assert "\x1f?Été" in readings(doctype + uncoded)[0].text
    with pytest.raises(InputError, match="uses an XML entity"):
        readings(external + A.replace('code="a"', 'code="&code;"'))


def test_lxml_keeps_no_record_that_has_been_read(readings, no_scanner, monkeypatch):
    tree_sizes = []
    read_record = elements.read_record

    def measure(element, source):
        tree_sizes.append(len(list(element.getroottree().iter())))
        return read_record(element, source)

    monkeypatch.setattr(elements, "read_record", measure)
    wrapped = (
        f"<record><header><identifier>1</identifier></header><metadata>{A}</metadata></record>"
    )
    assert len(readings(collection(*[A] * 200, *[wrapped] * 200))) == 400
    assert max(tree_sizes) < 20


def test_the_limit_on_tags_holds_for_well_formed_xml(readings, monkeypatch):
    monkeypatch.setattr(limits, "XML_TAGS", 50)
    items = readings(collection(A, B.replace("Deux", "<i/>" * 50), C))
    assert titles(items) == ["Été", None, "Trois"]
    assert "more XML tags than the limit" in items[1].reason
