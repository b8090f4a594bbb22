"""Each syntax in its dialects, sound and damaged."""

# ruff: noqa: E501

import json

import pytest

from publisher.errors import InputError
from publisher.marc.incoming import Flavour, Withdrawn
from tests.marc.forms import LEADER, book, collection, in_json, iso, repairs, stored, titles, xml

A, B, C = book("A", "Un"), book("B", "Deux"), book("C", "Trois")
LINKED = [
    ("001", "RU\\NLR\\1"),
    ("200", "1 ", [("a", "\x98Les \x9cétés"), ("e", "US$ 5")]),
    ("461", " 0", [("1", "001B2"), ("1", "2001 "), ("a", "Saisons")]),
]
START = f'<leader>{LEADER}</leader><controlfield tag="001">RU\\NLR\\1</controlfield>'
TITLE = '<datafield tag="200" ind1="1"><subfield code="a">&#152;Les &#x9C;étés</subfield><subfield code="e"><![CDATA[US$ 5]]></subfield></datafield>'
DIALECTS = {
    "manual": f"""
        LDR {LEADER.replace(" ", "#")}
        001  RU\\NLR\\1
        200 1# $a≠NSB≠Les ≠NSE≠étés$eUS$ 5
        461#0$1001B2$12001# $aSaisons""",
    "wrapped": f"LDR {LEADER}\r001 RU\\NLR\\1\r200\t1#\t$aNSBLes NSEétés\r  $eUS$ 5\r461 _0 $1001B2$1200 1_$aSaisons",
    "marc4j": f"LEADER {LEADER}\n001 RU\\NLR\\1\n200 1 $a\x98Les \x9cétés$eUS$ 5\n461  0$1001B2$12001 $aSaisons",
    "yaz": f"{LEADER}\n001 RU\\NLR\\1\n200 1  $a \x98Les \x9cétés $e US$ 5\n461  0 $1 001B2 $1 2001  $a Saisons",
    "marcedit": "=LDR  00000nam\\\\2200000\\\\\\450\\\r\n=001  RU{bsol}NLR\\1\r\n"
    "=200  1\\$a{U+0098}Les {U+009C}{eacute}t{acute}es$eUS{dollar} 5\r\n=461  \\0$1001B2$12001\\$aSaisons\r\n",
    "aleph": f"000000001 LDR   L {LEADER.replace(' ', '^')}\n000000001 001   L RU\\NLR\\1\n"
    "000000001 2001  L $$a\x98Les \x9cétés$$eUS$ 5\n000000001 461 0 L $$1001B2$$12001 $$aSaisons",
    "koha": f"000 {LEADER}\n001 RU\\NLR\\1\n200 1  _a\x98Les \x9cétés\n       _eUS$ 5\n"
    "461  0 _1001B2\n       _12001 \n       _aSaisons\n",
    "bars": f"LDR {LEADER}\n001 RU\\NLR\\1\n200 1# |a\x98Les \x9cétés|eUS$ 5\n461 #0 |1001B2|12001#|aSaisons",
    "spaced bars": f"LDR {LEADER}\n001 RU\\NLR\\1\n200 1  |a \x98Les \x9cétés |e US$ 5\n461  0 |1 001B2 |1 2001  |a Saisons",
    "converted": iso(LINKED, "00000nam a2200000   4500"),
    "prefixed": xml(LINKED).replace("<", "<m:").replace("<m:/", "</m:").replace("2001 ", "2001#"),
    "marcxchange": f'<record>{START}{TITLE}<datafield tag="461" ind1="#" ind2="0"><embeddeddata>'
    '<controlfield tag="001">B2</controlfield><datafield tag="200" ind1="1" ind2=" ">'
    '<subfield code="a">\n  Saisons\n</subfield></datafield></embeddeddata></datafield></record>',
    "pmb": '<unimarc><notice><rs>n</rs><dt>a</dt><bl>m</bl><hl>*</hl><f c="001">RU\\NLR\\1</f>'
    '<f c="200" ind="1 "><s c="a">\x98Les \x9cétés</s><s c="e">US$ 5</s></f><f c="461" ind=" 0">'
    '<s c="1">001B2</s><s c="1">2001 </s><s c="a">Saisons</s></f></notice></unimarc>',
    "json in a wrapper": f'{{"total": 1, "records": [{in_json(LINKED)}], "next": null}}',
    "json after a comment": "// Export\n" + json.dumps(json.loads(in_json(LINKED)), sort_keys=True),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_text(readings, dialect):
    assert [(r.text, r.repairs) for r in readings(DIALECTS[dialect])] == [(stored(LINKED), ())]


@pytest.mark.parametrize("dialect", ["manual", "yaz", "marcedit", "aleph", "koha", "bars"])
@pytest.mark.parametrize("gap", ["\n\n", "\r\n\r\n", "\n\n\n"])
def test_a_blank_line_may_follow_every_field(readings, dialect, gap):
    record = gap.join(line for line in DIALECTS[dialect].splitlines() if line)
    content = record + gap + record.replace("000000001", "000000002")
    assert [item.text for item in readings(content)] == [stored(LINKED)] * 2


@pytest.mark.parametrize(
    ("content", "tags"),
    [
        ("101 0# $afre\n\n200 1# $aUn\n\n700 #1 $aHugo\n\n" * 2, ["101 200 700"] * 2),
        ("001 A\n\n200 1# $aUn\n\n\n300 ## $aNote\n\n700 #1 $aHugo", ["001 200", "300 700"]),
        ("200 #1 $aHugo\n\n210 02 $aUnesco", ["200", "210"]),
        ("001 A\n\n200 1# $aDeux\n700 #1 $aHugo", ["001", "200 700"]),
    ],
)
def test_spaced_fields_are_parted_into_records_without_a_leader(readings, content, tags):
    found = [item.text.split("\x1e")[1:] for item in readings(content)]
    assert [" ".join(field[:3] for field in fields) for fields in found] == tags


@pytest.mark.parametrize(
    ("line", "field"),
    [
        ("105 ## |ay|||z|||000yy", "105  \x1fay|||z|||000yy"),
        ("300 ## |aOui | non|5B", "300  \x1faOui | non\x1f5B"),
        ("300 || $aOui|non", "300||\x1faOui|non"),
        ("856 4  _uhttp://a.example/le_phare", "8564 \x1fuhttp://a.example/le_phare"),
    ],
)
def test_a_bar_or_an_underscore_within_a_value_is_text(readings, line, field):
    assert readings(f"001 A\n{line}")[0].text.split("\x1e")[-1] == field


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbf" + iso(A) + b"\r\n" + iso(B) + b"\r\n\x1a",
        f'<?xml version="1.0"?>{xml(A)}<!-- <record> --><?xml version="1.0"?>{xml(B)}',
        f"{in_json(A)}\n{in_json(B)}\n",
        "001 A\n200 1# $aUn\n001 B\n200 1# $aDeux",
        "# Two books\n200 1# $aUn\n \n\n200 1# $aDeux",
        f"=LDR  {LEADER} \n=001  A \n=200  1\\$aUn \n=LDR  {LEADER}\n=200  1\\$aDeux",
    ],
)
def test_what_lies_between_records_makes_no_phantom(readings, content):
    assert titles(readings(content)) == ["Un", "Deux"]


@pytest.mark.parametrize(
    ("damaged", "repair"),
    [
        (b"99999" + iso(B)[5:], "wrong record length mended"),
        (iso(B).replace(b"2000009", b"2000007"), "wrong lengths in the directory mended"),
        (iso(B).replace(b"450 ", b"450"), "short leader mended"),
        (iso(B)[:-1], "missing terminator supplied"),
        (iso(B)[:-2] + b"\x1d", "missing terminator supplied"),
        (iso(B)[:40] + b"\r\n" + iso(B)[40:], "line breaks within a record dropped"),
        (iso(B).replace(b"\x1eB", b"AB"), "missing terminator supplied"),
        (iso(B).replace(b"\x1eB", b"B"), "missing terminator supplied"),
        (iso(B).replace(b"Deux\x1e", b"Deux "), "missing terminator supplied"),
        (iso(book("B", "De\x1eux")), "control character dropped"),
        (iso(book("B", "De\x1dux")), "control character dropped"),
        (iso([*B, ("9-9", "  ", [("a", "x")])]), "field with a malformed tag dropped"),
        (
            b"%05d%sold\x1e\x1d" % (len(iso(B)) + 4, iso(B)[5:-1]),
            "directory followed, though it does not fit the data",
        ),
        (iso(book("B", "Deux\x1f")), "subfield without code or value dropped"),
        (iso(book("B", "De\x14ux")), "control character dropped"),
        (iso([B[0], ("200", "1 Deux"), B[2]]), "text outside any subfield kept as $a"),
        (iso([B[0], ("200", "1\x1faDeux"), B[2]]), "malformed indicators mended"),
        (iso([("001", "  \x1faB"), *B[1:]]), "subfields in a control field joined"),
        (xml(book("B", "De\x14ux")), "control character dropped"),
        (xml(B).replace("Deux", "De&#x1F;ux"), "control character dropped"),
        (xml(B, " nam 22 450 "), "short leader mended"),
        (xml(B, ""), "missing leader supplied"),
        (xml(B).replace('"001"', '"1"'), "malformed tag mended"),
        (xml(B).replace("<leader>", "<note/><leader>"), "unknown XML element ignored"),
    ],
    ids=lambda value: value if isinstance(value, str) and "<" not in value else "",
)
def test_what_is_certain_is_repaired_with_a_warning(readings, damaged, repair):
    is_iso = isinstance(damaged, bytes)
    found = readings(iso(A) + damaged + iso(C) if is_iso else collection(xml(A), damaged, xml(C)))
    assert [item.text for item in found] == [stored(A), stored(B), stored(C)]
    assert [repairs(item) for item in found] == [[], [repair], []]


def test_fields_may_lie_in_another_order_than_the_directory(readings):
    record = iso(book("B", "Deux"))
    swapped = record[:36] + record[48:60] + record[36:48] + record[60:]
    assert readings(swapped)[0].text == stored([B[0], B[2], B[1]])


def test_a_field_may_outgrow_the_directory(readings):
    record = iso(book("B", "x")).replace(b"\x1fax", b"\x1fa" + b"x" * 120_000)
    assert titles(readings(record)) == ["x" * 120_000]


def test_a_value_cannot_pose_as_structure(readings):
    assert titles(readings(in_json(book(title="a\x1e700 1\x1fab\ufffe\t\r\n")))) == ["a700 1ab\t\n"]
    assert titles(readings(in_json(book(title="\u0301e")))) == ["\u0301e"]


def test_a_bare_ampersand_is_kept(readings):
    assert titles(readings(xml(A).replace("Un", "Bus & coach"))) == ["Bus & coach"]


@pytest.mark.parametrize(
    "content",
    [
        iso(A) + iso(B)[:70] + iso(C),
        iso(A) + iso(B).replace(b"Deux", b"De\x1eu!") + iso(C),
        iso(A) + b"not a record\x1d" + iso(C),
        collection(xml(A), xml(B).replace("</subfield>", "", 1), xml(C)),
        collection(xml(A), xml(B).replace("</record>", ""), xml(C)),
        collection(xml(A), xml(B).replace("<record>", ""), xml(C)),
        collection(xml(A), xml(B).replace("<leader>", "<leader "), xml(C)),
        collection(xml(A), xml(B).replace("Deux", "&title;"), xml(C)),
        collection(xml(A), xml(B).replace("Deux", "<i>" * 2000 + "</i>" * 2000), xml(C)),
        collection(xml(A), xml(B).replace('"200"', '"20.0"'), xml(C)),
        collection(xml(A), "<record/>", xml(C)),
        f"[{in_json(A)}, {in_json(B)[:-9]}, {in_json(C)}]",
        f"[{in_json(A)}, 42, {in_json(C)}]",
        f'[{in_json(A)}, {{"fields": {"[" * 5000}, {in_json(C)}]',
        f'[{in_json(A)}, {{"fields": [{{"200": ["Deux"]}}]}}, {in_json(C)}]',
        "200 1# $aUn\n\n001 B\n20 1# $aDeux\n\n200 1# $aTrois",
    ],
    ids=lambda content: "",
)
def test_a_bad_record_costs_only_itself(readings, content):
    found = readings(content)
    assert titles(found) == ["Un", None, "Trois"]
    assert [item.position for item in found] == [1, 2, 3]


@pytest.mark.parametrize(
    "content",
    [
        iso(A) + iso(B)[:-9],
        collection(xml(A), xml(B))[:-40],
        collection(xml(A)).removesuffix("</collection>"),
        f"[{in_json(A)}, {in_json(B)}]"[:-20],
        f"[{in_json(A)},",
    ],
    ids=lambda content: "",
)
def test_a_file_that_breaks_off_says_so(readings, content):
    found = readings(content)
    assert titles(found) == ["Un", None]
    assert "breaks off" in found[1].reason


def test_entities_and_dtds_are_never_used(readings, tmp_path):
    (tmp_path / "marc.dtd").write_text('<!ENTITY title "Secret">')
    body = collection(xml(A), xml(B).replace("Deux", "&title;"))
    doctype = f'<!DOCTYPE collection SYSTEM "{(tmp_path / "marc.dtd").as_uri()}">'
    assert titles(readings(doctype + body)) == ["Un", None]
    with pytest.raises(InputError, match="declares XML entities"):
        readings('<!DOCTYPE collection [<!ENTITY title "&more;&more;">]>' + body)


def test_xml_nested_without_end_is_refused(readings):
    with pytest.raises(InputError, match="nested deeper than the limit"):
        readings("<a>" * 100_000)


def test_a_saved_oai_response_gives_aliases_and_deletions(readings):
    deleted = '<header status="deleted"><identifier>oai:x:{}</identifier></header>'
    found = readings(f"""<OAI-PMH><ListRecords>
        <record><header><identifier>oai:x:1</identifier></header><metadata>{xml(A)}</metadata></record>
        <record>{deleted.format(2)}</record>
        <record>{deleted.format(3)}<metadata>{xml(C)}</metadata></record>
        </ListRecords></OAI-PMH>""")
    assert [(isinstance(item, Withdrawn), item.oai_identifier) for item in found] == [
        (False, "oai:x:1"),
        (True, "oai:x:2"),
        (True, "oai:x:3"),
    ]


@pytest.mark.parametrize(
    ("text", "flavour", "codes"),
    [
        ("200 1# $aOndine", Flavour.BIBLIOGRAPHIC, "nam  "),
        ("200 1# $aKolo\n430 #1 $tKolo", Flavour.BIBLIOGRAPHIC, "nas  "),
        ("001 1\n210 ## $aParis\n215 ## $a1 vol.", Flavour.BIBLIOGRAPHIC, "nam  "),
        ("LDR 00000dam0#2200000###450#\n001 1", Flavour.BIBLIOGRAPHIC, "dam0 "),
        ("LDR      cam0 22        450 \n001 1", Flavour.BIBLIOGRAPHIC, "cam0 "),
        ("200 #1 $aHugo$bVictor", Flavour.AUTHORITY, "nx  a"),
        ("210 02 $aUnesco", Flavour.AUTHORITY, "nx  b"),
        ("LDR  cx j22 3 45 \n250 ## $aMer", Flavour.AUTHORITY, "cx  j"),
        ("LDR 00000cx##a2200000###4500\n245 ## $1200#1$aHugo", Flavour.AUTHORITY, "cx  i"),
        ("100 ## $aBerg$mAlban\n144 1# $aKammerkonzert", Flavour.MUSICAL_TITLE, "n0 au"),
        ("LDR 00000c0#aa2200000###4500\n144 0# $aAve", Flavour.MUSICAL_TITLE, "c0 au"),
        (
            "LDR 00000c0#ap2200000###45##\n100 ## $aBerg\n444 1# $aLulu",
            Flavour.MUSICAL_TITLE,
            "c0 ap",
        ),
    ],
)
def test_the_flavour_is_told_from_the_leader_or_the_fields(readings, text, flavour, codes):
    (item,) = readings(text)
    assert (item.flavour, item.text[5:10]) == (flavour, codes)


def test_other_intermarc_authorities_are_named(readings):
    with pytest.raises(InputError, match="INTERMARC authority records other than musical titles"):
        readings("LDR 00000c0#ap2200000###45##\n100 ## $w.0..b.....$aBerg")


def test_a_musical_title_is_the_same_in_its_three_syntaxes(readings):
    leader = "00753c1 au22000272  45  "
    number, ark = ("001", "FRBNF1"), ("003", "http://catalogue.bnf.fr/ark:/12148/cb1")
    title = ("144", "1 ", [("w", "....b....."), ("a", "Souvenirs")])
    interxmarc = (
        xml([number, title], leader)
        .replace("</leader>", '<Pos Code="05">c</Pos>\n</leader>')
        .replace("</subfield>", '<Pos Code="04">b</Pos>\n</subfield>', 1)
        .replace("</record>", '<Alter><datafield tag="400"/></Alter></record>')
        .replace("</record>", '<Attr Nom="IDPerenne">ark:/12148/cb1</Attr></record>')
    )
    fields = [number, ark, title]
    for content in (interxmarc, xml(fields, leader), iso(fields, leader)):
        (item,) = readings(content)
        assert item[2:5] == (Flavour.MUSICAL_TITLE, stored(fields, "00000c1 au22000002  45  "), ())


@pytest.mark.parametrize(
    "title", ["e" + "\u0301\u0323" * 3000, "x\x1fa" * 200_000], ids=["accents", "subfields"]
)
def test_a_record_that_would_take_for_ever_is_refused(readings, title):
    found = readings(iso(A) + iso(B).replace(b"Deux", title.encode()))
    assert titles(found) == ["Un", None]
    assert "than the limit" in found[1].reason


def test_fields_outside_any_record_are_rejected(readings):
    assert titles(readings('<datafield tag="200"><datafield tag="700">' + xml(A)))[:2] == [
        None,
        "Un",
    ]
