"""Code pages that are told with no flag, in each syntax."""

import subprocess
import sys

import pytest

from tests.marc.forms import collection, in_json, iso, titles, xml

TITLES = {
    "hrv": (["Priče iz šume", "Kuća na obali", "Život i običaji"], "cp1250 iso8859-2 cp852"),
    "cze": (["Příběhy z šumavských lesů", "Dějiny českého národa"], "cp1250 iso8859-2 cp852"),
    "pol": (["Książka o miłości", "Śpiew źródeł"], "cp1250 iso8859-2 cp852"),
    "rum": (["Poveşti şi însemnări", "Ţara de dincolo de negură"], "cp1250 cp852"),
    "hun": (["Az erdő története", "Gyűjtemény és művészet"], "cp1250 cp852"),
    "lit": (["Lietuvių kalbos žodynas", "Miško gėlės ir paukščiai"], "cp1257 iso8859-4 cp775"),
    "tur": (["Dağların şarkısı", "İstanbul'da bir gün"], "cp1254 cp857"),
    "por": (["História da navegação", "Lições de português"], "cp1252 cp850 cp860"),
    "fre": (["L'été à Noël", "Leçons de géométrie"], "cp1252 cp850 cp437"),
    "gre": (["Το νησί των ανέμων", "Άνθρωποι της θάλασσας"], "cp1253 iso8859-7 cp737 cp869"),
    "rus": (["Остров ветров", "ИСТОРИЯ ШКОЛЬНОЙ КНИГИ"], "cp1251 koi8-r cp866 iso8859-5 cp855"),
    "ukr": (["Історія української книги", "Пісні моєї землі"], "cp1251 koi8-u cp1125"),
    "bul": (["Пътят към морето", "Български приказки"], "cp1251 cp866"),
    "srp": (["Кућа на обали", "Људи и њихове приче"], "cp1251 iso8859-5"),
    "ara": (["تاريخ المكتبات", "جزيرة الرياح"], "cp1256 iso8859-6 cp720"),
    "heb": (["תולדות הספר", "שירים מן הים"], "cp1255 iso8859-8 cp862"),
    "chi": (["中國圖書館的歷史", "海上的故事"], "gbk big5"),
}
CASES = [(language, page) for language, (_, pages) in TITLES.items() for page in pages.split()]


def record(title, language="und", declared="0103"):
    coded = f"20200101d2020    u  y0undy{declared:8}ba"
    fields = {"100": coded, "101": language, "200": title}
    return [("001", "B1"), *[(tag, "  ", [("a", value)]) for tag, value in fields.items()]]


def as_iso(records, encoding):
    return b"".join(iso(fields, encoding=encoding) for fields in records)


def as_xml(records, encoding):
    return collection(*map(xml, records)).encode(encoding)


def as_json(records, encoding):
    return "\n".join(map(in_json, records)).encode(encoding)


def as_lines(records, encoding):
    lines = []
    for _number, *fields in records:
        lines += [f"{tag} 1# $a{subfields[0][1]}" for tag, _, subfields in fields] + [""]
    return "\r\n".join(lines).encode(encoding)


SYNTAXES = [as_iso, as_xml, as_json, as_lines]


@pytest.mark.parametrize(("language", "code_page"), CASES)
@pytest.mark.parametrize("write", SYNTAXES)
def test_a_code_page_is_told_and_reported(readings, write, language, code_page):
    expected, _ = TITLES[language]
    found = readings(write([record(title, language) for title in expected], code_page))
    assert titles(found) == expected
    assert all("--encoding" in str(item.repairs) for item in found)


@pytest.mark.parametrize("write", SYNTAXES)
@pytest.mark.parametrize(("language", "title"), [("hrv", "Priče"), ("fre", "Prièe")])
def test_the_language_settles_a_lone_record(readings, write, language, title):
    assert titles(
        readings(write([record(title, language)], "cp1250" if "č" in title else "cp1252"))
    ) == [title]


def test_a_record_in_another_language_follows_its_file(readings):
    records = [record(title, "hrv") for title in TITLES["hrv"][0]] + [record("Kovač", "fre")]
    assert titles(readings(as_iso(records, "cp1250")))[-1] == "Kovač"


@pytest.mark.parametrize("write", SYNTAXES)
def test_the_language_of_a_later_record_settles_an_earlier_one(readings, write):
    records = [record("Priče"), record("Večer", "hrv"), record("Kuća", "hrv")]
    assert titles(readings(write(records, "cp1250"))) == ["Priče", "Večer", "Kuća"]


def test_a_file_may_change_its_code_page_after_many_records(readings):
    french = [record(f"Été{number}", "fre") for number in range(60)]
    content = as_iso(french, "cp1252") + as_iso([record("Остров ветров", "rus")], "cp1251")
    assert titles(readings(content))[-2:] == ["Été59", "Остров ветров"]


def test_a_code_page_that_field_100_declares_gives_no_warning(readings):
    (item,) = readings(as_iso([record("Остров ветров", "rus", "0179")], "cp866"))
    assert (titles([item]), item.repairs) == (["Остров ветров"], ())


@pytest.mark.parametrize("write", SYNTAXES)
@pytest.mark.parametrize("encoding", [None, "gbk"])
def test_a_record_that_is_valid_utf_8_by_chance_follows_its_file(readings, write, encoding):
    expected = ["通史", "红楼梦研究", "图书", "诗学", "小说"]
    content = write([record(title, "fre") for title in expected], "gbk")
    assert titles(readings(content, encoding=encoding)) == expected


def test_a_lone_chinese_record_is_not_taken_for_utf_8(readings):
    assert titles(readings(as_iso([record("通史", "chi")], "gbk"))) == ["通史"]


@pytest.mark.parametrize("code_page", ["gbk", "cp1251", "cp1252", "cp866"])
@pytest.mark.parametrize("title", ["通史", "Café", "Voyage à Paris", "Мир", "Việt Nam", "Łódź"])
def test_true_utf_8_is_left_alone_whatever_is_named(readings, code_page, title):
    assert titles(readings(iso(record(title)), encoding=code_page)) == [title]


@pytest.mark.parametrize(("language", "code_page"), [("hrv", "cp1250"), ("rus", "cp1251")])
def test_an_xml_declaration_that_the_text_belies_is_overruled(readings, language, code_page):
    expected, _ = TITLES[language]
    content = as_xml([record(title, language) for title in expected], code_page)
    found = readings(b'<?xml version="1.0" encoding="ISO-8859-1"?>' + content)
    assert titles(found) == expected
    assert "--encoding" in found[0].repairs[0].kind


def test_the_detector_is_not_imported_for_utf_8():
    script = "import sys; from publisher.marc import files; list(files.read(['-'])); "
    script += "print('charset_normalizer' in sys.modules)"
    result = subprocess.run(
        [sys.executable, "-c", script], input=iso(record("Été")), capture_output=True, check=True
    )
    assert result.stdout.strip() == b"False"
