import pytest

from publisher.errors import InputError, UsageError
from publisher.marc.charsets.known import CHARSETS
from tests.marc.forms import book, collection, in_json, iso, repairs, titles, xml


def raw(title):
    return iso(book(title=title.decode("latin-1")), encoding="latin-1")


@pytest.mark.parametrize(
    ("data", "title"),
    [
        ("Mise\u0301rables".encode(), "Misérables"),
        (b"\x88Les \x89Mis\xc2erables", "\x98Les \x9cMisérables"),
        (b"\x88Les \x89amis", "\x98Les \x9camis"),
        (b"\xc2Etudes", "Études"),
        (b"Vi\xd6\xc3et, \xe8\xc2od\xc2z, c\xfaur, n\xca  1", "Việt, Łódź, cœur, n° 1"),
        (b"\x88Les \x89Mis\xe9rables", "\x98Les \x9cMisérables"),
        ("L’Œuvre à 5 €, déjà".encode("cp1252"), "L’Œuvre à 5 €, déjà"),
        ("Größe für Bäume".encode("cp1252"), "Größe für Bäume"),
        ("ÉLÉMENTS D'ÉCONOMIE".encode("cp1252"), "ÉLÉMENTS D'ÉCONOMIE"),
        ("Война и мир".encode("cp1251"), "Война и мир"),
        ("ВОЙНА И МИР".encode("cp1251"), "ВОЙНА И МИР"),
        ("Târgul à Iaşi".encode().decode("latin-1").encode(), "Târgul à Iaşi"),
        ("L’Été".encode().decode("cp1252").encode(), "L’Été"),
        ("Война".encode().decode("latin-1").encode(), "Война"),
        ("IRMÃ\xa0: CAFÉ\xa0»".encode(), "IRMÃ\xa0: CAFÉ\xa0»"),
    ],
)
def test_the_bytes_tell_the_character_set(readings, data, title):
    (item,) = readings(raw(data))
    assert titles([item]) == [title]
    assert not any("ambiguous" in kind for kind in repairs(item))


def test_each_record_of_a_file_may_have_its_own(readings):
    content = raw("Misérables".encode()) + raw(b"Mis\xc2erables") + raw(b"Mis\xe9rables")
    assert titles(readings(content)) == ["Misérables"] * 3


def test_a_real_ambiguity_is_told_with_the_way_out(readings):
    (item,) = readings(raw(b"o\xf9"))
    assert "ambiguous" in item.repairs[0].kind and "--encoding" in item.repairs[0].kind
    assert item.repairs[0].tag == "200"
    assert titles(readings(raw(b"o\xf9"), encoding="Latin-1")) == ["où"]
    assert titles(readings(raw(b"o\xf9"), encoding="ISO-5426")) == ["oø"]


@pytest.mark.parametrize(("later", "first"), [(b"Mis\xe9rables", "où"), (b"Mis\xc2erables", "oø")])
def test_later_records_settle_a_doubtful_one(readings, later, first):
    found = readings(raw(b"o\xf9") + raw(later))
    assert titles(found) == [first, "Misérables"]
    assert "ambiguous" not in str(found[0].repairs)


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Misérables à Noël", "cp850"),
        ("Война и Мир", "koi8-r"),
        ("Żółta łódź", "iso8859-2"),
        ("Οδύσσεια", "cp1253"),
    ],
)
def test_another_code_page_is_never_misread_in_silence(readings, title, encoding):
    content = raw(b"ASCII") + raw(title.encode(encoding))
    assert "--encoding" in str(readings(content)[1])
    assert titles(readings(content, encoding=encoding))[1] == title


def test_a_named_encoding_leaves_utf_8_alone_and_rejects_what_it_cannot_hold(readings):
    content = raw("Été".encode()) + raw(b"\xff")
    good, bad = readings(content, encoding="iso5426")
    assert titles([good]) == ["Été"]
    assert (bad.number, bad.tag) == ("B1", "200") and "0xFF" in bad.reason


@pytest.mark.parametrize("name", ["klingon", "base64", "unicode_escape", "cp037", "\0"])
def test_an_unknown_encoding_is_wrong_usage(readings, name):
    with pytest.raises(UsageError, match="--encoding"):
        readings(iso(book()), encoding=name)


def shifting(title, declared):
    coded = ("100", "  ", [("a", f"20200101d2020    u  y0frey{declared:8}ba")])
    return iso([coded, *book(title=title.decode("latin-1"))[1:]], encoding="latin-1")


@pytest.mark.parametrize(
    ("data", "declared", "title"),
    [
        (b"\x0ewOJNA I MIR\x0f, tome 1", "0102", "Война и мир, tome 1"),
        (b"\x0ewOJNA\x1feROMAN", "0102", "Война\x1feроман"),
        (b"\xf7\xcf\xca\xce\xc1 \xc9 \xcd\xc9\xd2", "0102", "Война и мир"),
        (b"\x1bnkI\x1boG\x1bnW\x0f, \xc2et\xc2e", "01030204", "Київ, été"),
        (b"\x1b(NwOJNA\x1b(B", "", "Война"),
        (b"\x1b)N\xf7\xcf\xca\xce\xc1", "", "Война"),
        (b"\x0eN\x22rdrw\x0f", "0105", "Λόγος"),
        (b"H\x1bb2\x1bsO, \xe2et\xe2e", "", "H₂O, été"),
        (b"\x1b$1!04\x1b(B", "", "中"),
        (b"Les mis\xe2erables, le\xf0con", "", "Les misérables, leçon"),
        (b"Le\xcbcons fran\xcbcaises d'\xc2et\xc2e", "0103", "Leçons françaises d'été"),
        ("\x0ewOJNA\x0f, été".encode(), "0102", "Война, été"),
        (b"Le\x0e phare", "0103", "Le phare"),
    ],
)
def test_the_iso_sets_and_marc_8_are_decoded(readings, data, declared, title):
    (item,) = readings(shifting(data, declared))
    assert titles([item]) == [title]
    assert item.text.endswith("Hugo")


def test_a_shift_to_an_unnamed_set_is_refused_with_advice_that_works(readings):
    content = shifting(b"\x0ewOJNA\x0f", "0103")
    with pytest.raises(InputError, match=r"field 200: .* --encoding iso5427"):
        readings(content)
    assert titles(readings(content, encoding="iso5427")) == ["Война"]


def test_iso_5427_may_be_named_for_the_upper_half(readings):
    content = raw(b"\x88\xef \x89\xcd\xc9\xd2\xc5 \x0eI\x0f")
    assert titles(readings(content, encoding="ISO 5427")) == ["\x98О \x9cмире и"]


def test_a_set_that_cannot_be_read_is_refused_by_name(readings):
    with pytest.raises(InputError, match=r"field 200: .*ISO 6438"):
        readings(raw(b"\x1b(Mabc\x1b(B"))


@pytest.mark.parametrize("name", CHARSETS)
def test_every_set_that_a_message_may_name_can_be_asked_for(readings, name):
    assert titles(readings(raw(b"Ondine"), encoding=name)) == ["Ondine"]


@pytest.mark.parametrize(
    "write", [iso, xml, lambda fields: in_json(fields).replace("Á", "\\u00c1")]
)
def test_iso_5426_that_was_converted_as_latin_1_is_mended(readings, write):
    (item,) = readings(write(book(title="\x88La \x89crise financiÁere")))
    assert titles([item]) == ["\x98La \x9ccrise financière"]
    assert item.repairs[0][:2] == ("ISO 5426 that was converted as Latin-1 decoded", "200")


def test_a_converted_file_settles_a_record_with_no_plain_sign(readings):
    content = iso(book(title="ÂEtudes")) * 3 + iso(book(title="Cúur")) + iso(book(title="Pérou"))
    assert titles(readings(content)) == ["Études"] * 3 + ["Cœur", "Pérou"]


def test_a_sound_value_in_a_converted_record_is_left_alone(readings):
    (item,) = readings("200 1# $aMisÂerables$eoù déjà")
    assert titles([item]) == ["Misérables\x1feoù déjà"]


@pytest.mark.parametrize("title", ["Âge d'or", "SÃO JOÃO", "de lÉtat", "Al-ThÁqafah", "Água"])
def test_accented_capitals_are_not_taken_for_iso_5426(readings, title):
    assert titles(readings(iso(book(title=title)))) == [title]


@pytest.mark.parametrize("write", [iso, xml, lambda fields: f"200 1# $a{fields[1][2][0][1]}"])
def test_the_marks_that_the_specifications_print_are_non_sorting_marks(readings, write):
    printed = "\uf0b9NSB\uf0b9La \uf0b9NSE\uf0b9lettre"
    assert titles(readings(write(book(title=printed)))) == ["\x98La \x9clettre"]


@pytest.mark.parametrize(
    ("data", "title"), [(b"\xc3\xa9t\xc3", "ét\ufffd"), (b"\xc3\xa9t\xe9", "été")]
)
def test_one_bad_byte_does_not_spoil_a_record_in_utf_8(readings, data, title):
    (item,) = readings(raw(data))
    assert titles([item]) == [title]
    assert item.repairs[0][:2] == ("UTF-8 mixed with other bytes", "200")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("text", [xml(book()), in_json(book()), "200 1# $aLes Misérables\r\n"])
def test_text_files_come_in_any_encoding(readings, text, encoding):
    assert titles(readings(text.encode(encoding))) == ["Les Misérables"]


def test_an_xml_declaration_is_heeded_unless_the_bytes_are_utf_8(readings):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>' + collection(xml(book(title="Łódź")))
    assert titles(readings(text.encode("iso8859-2"))) == titles(readings(text)) == ["Łódź"]
