"""Each case is some records and all their findings: "rule record tag", and words of the message."""

from pathlib import Path

import pytest

from publisher.quality.rules import RULES, Severity


def book(*fields, number="A", kind="am"):
    return "\n".join([f"LDR 00000n{kind}  2200000   450", f"001 @{number}", "200 1# $aT", *fields])


def serial(number, *fields):
    return book(*fields, number=number, kind="as")


def music(*fields, authors=("100 ## $313896661$aLigeti$mGyörgy",), accepted="144 1#"):
    heading = f"{accepted} $w....b.ger.$aKammerkonzert"
    return "\n".join(["001 @A", *authors, heading, *fields])


W = "$w....b.fre."
TWO = ("100 ## $31$aRodgers", "100 ## $32$aHart")
SUDOC = "801 #3 $aFR$bAbes"

FAULTY = [
    (
        [
            book("700 #1 $977$aAmbigu$bAnne$4070"),
            book("700 #1 $977$aAmbigu$bAnne$4070", number="B"),
            book("701 #1 $977$aZola$bÉmile$4070", "606 ## $978$aAmbiguïté", number="C"),
            book("606 ## $978$aVolcans", number="D"),
        ],
        {
            "authority-number-conflict C 701": 'also given to "Ambigu, Anne" [77]',
            "authority-number-conflict C 606": 'also given to "Volcans" [78]',
            "authority-number-conflict D 606": "They were kept apart",
        },
    ),
    (
        [
            book("700 #1 $aAmbigu$bLuc$f1950-....$4070", "701 #1 $aAmbigu$bLuc$f1801-1870$4070"),
            book("700 #1 $aAmbigu$bLuc$f1950-2020$4070", number="B"),
        ],
        {"agent-look-alike A 700": 'may be "Ambigu, Luc (1950-2020)" (agent/ambigu-luc-1950-2020'},
    ),
    (book("702 #1 $aWaquet$4730"), {"function-code-tag A 702": "Change the tag to 701"}),
    (book("701 #1 $aWaquet$4730$4080"), {"function-code-tag A 701": "Give this code in 702"}),
    (book("710 02 $aGallimard$4650"), {"function-code-tag A 710": "to 712"}),
    (book("702 #1 $aKaufman$4600", kind="gm"), {"function-code-tag A 702": "for a film"}),
    (book("702 #1 $aCallas$4721", kind="jm"), {"function-code-tag A 702": "sound recording"}),
    (book("702 #1 $aMerian$4350", kind="km"), {"function-code-tag A 702": "an image"}),
    (book("700 #1 $aDoe$bJo"), {"function-code-missing A 700": '"Doe, Jo" has no function'}),
    (book("700 #1 $aDoe$4000"), {"function-code-missing A 700": "000"}),
    (book("700 #1 $aDoe$4070$49990"), {"function-code-unknown A 700": '"9990"'}),
    (book("701 #1 $aDoe$4trad."), {"function-code-spelling A 701": "Key 730"}),
    (book("700 #1 $aDoe$4300 e coord."), {"function-code-spelling A 700": "Key 300"}),
    (book("430 #1 $aOld title"), {"link-no-title A 430": "Move the title to $t"}),
    (book("461 #0 $12001#$v2"), {"link-no-title A 461": "Embed the 200"}),
    (book("410 #0 $v2$t"), {"link-no-title A 410": "in $t"}),
    (book("410 #0 $tFolio$v1$v2"), {"link-repeated-subfield A 410": "2 $v"}),
    (book("481 #0 $12001#$aX$5a:1$5a:2"), {"link-repeated-subfield A 481": "2 $5"}),
    (
        book("430 #0 $1001B$1001C$12001#$aX"),
        {"link-repeated-subfield A 430": "2 $0", "link-target-absent A 430": "B"},
    ),
    (book("488 #0 $1$tX"), {"link-malformed-field A 488": "empty"}),
    (book("488 #0 $1Plon, 1920$tX"), {"link-malformed-field A 488": '"Plon, 1920"'}),
    (book("488 #0 $1200$aX"), {"link-malformed-field A 488": "no indicators"}),
    (book("488 #0 $12001#Title"), {"link-malformed-field A 488": "outside any subfield"}),
    (book("488 #0 $1210##$12001#$aX"), {"link-malformed-field A 488": "no subfields"}),
    (book("430 #1 $tX", "520 1# $aY"), {"former-title-with-link A 520": "520 and 430"}),
    (book("448 #1 $tResumed"), {"link-changed-back A 448": "440 and 430"}),
    (book("311 ## $aSee also", "423 #1 $tX"), {"link-note-twice A 423": "indicator to 0"}),
    (
        book("311 ## $aWith Mythprint", "423 #1 $tMythprint", "430 #1 $tX", "440 #0 $tY"),
        {"link-note-twice A 423": "Mythprint"},
    ),
    (book("010 ## $a2-07-040922-9"), {"check-digit A 010": "ISBN"}),
    (book("010 ## $a978-2-07-040922-1"), {"check-digit A 010": "move it to $z"}),
    (serial("A", "011 ## $a0199-4798"), {"check-digit A 011": "ISSN"}),
    (book("013 ## $aM-2306-7118-1"), {"check-digit A 013": "ISMN"}),
    (book("073 #0 $a3760111870061"), {"check-digit A 073": "EAN"}),
    (book("225 1# $aS$x0199-4791"), {"check-digit A 225": "ISSN"}),
    (book("700 #1 $aDoe$oISNI0000000121200983$4070"), {"check-digit A 700": "ISNI"}),
    (book("700 #1 $3027783376$aDoe$4070", SUDOC), {"check-digit A 700": "PPN"}),
    (book("700 #1 $3FRBNF119023531$aDoe$4070"), {"check-digit A 700": "BnF"}),
    (
        "LDR 00000nx  a2200000   450\n001 @A\n010 ## $a0000000121200983\n200 #1 $aDoe",
        {"check-digit A 010": "authority record"},
    ),
    (
        book("451 #0 $1010##$a2070368221$12001#$aOther"),
        {"check-digit A 451": "ISBN", "link-target-absent A 451": "ISBN"},
    ),
    (book("010 ## $a2-07-04092"), {"number-malformed A 010": "10 digits"}),
    (book("430 #0 $tX$x630-6589"), {"number-malformed A 430": "8 digits"}),
    (book("461 #0 $077-10346$tEurope"), {"link-target-absent A 461": "number 77-10346"}),
    (
        [
            serial("A", "430 #1 $tX$x0750-4764"),
            *(serial(number, "011 ## $a0750-4764") for number in "BC"),
        ],
        {"link-target-ambiguous A 430": "ISSN 0750-4764, which records B, C share"},
    ),
    (serial("A", "430 #1 $0@A$tT"), {"link-to-itself A 430": "this very record"}),
    (
        [serial("A", "430 #1 $0@B$tT"), serial("B")],
        {"reciprocal-missing A 430": "Record B has no 440"},
    ),
    (
        [book("463 #0 $0@B$tT"), book(number="B")],
        {"reciprocal-missing A 463": "no 461"},
    ),
    (
        [serial("A", "430 #1 $0@B$tT"), serial("B", "430 #1 $0@A$tT")],
        {"reciprocal-contradictory A 430": "is 440", "reciprocal-contradictory B 430": "is 440"},
    ),
    (
        [serial("A", "434 #1 $0@B$tT"), serial("B", "440 #1 $0@A$tT")],
        {"reciprocal-contradictory A 434": "is 444", "reciprocal-contradictory B 440": "is 430"},
    ),
    (
        [book("454 #1 $0@B$tT"), book("454 #1 $0@A$tT", number="B")],
        {"reciprocal-contradictory A 454": "is 453", "reciprocal-contradictory B 454": "is 453"},
    ),
    (
        [serial("A", "441 #1 $0@B$tT", "434 #1 $0@B$tT"), serial("B", "437 #1 $0@A$tT")],
        {"reciprocal-missing A 434": "no 444"},
    ),
    (book("461 #0 $0@A$tT"), {"hierarchy-cycle A 461": "this very record"}),
    (
        # X hangs below the first cycle, and Y lies between the two: neither is in one.
        [
            book(*(f"461 #0 $0@{whole}$tT" for whole in wholes), number=part)
            for part, *wholes in ("XA", "AB", "BC", "CAY", "YD", "DE", "ED")
        ],
        {f"hierarchy-cycle {n} 461": "A, B, C" if n in "ABC" else "D, E" for n in "ABCDE"},
    ),
    (
        f"001 @A\n145 1# {W}$aRoman de Renart\n444 1# {W}$aRenart",
        {"rejected-title-misplaced A 444": "not a musical"},
    ),
    (music(f"444 1# {W}$bPiano"), {"rejected-title-no-title A 444": "no $a"}),
    (music("444 1# $aConcerto"), {"rejected-title-coded-data A 444": "no $w"}),
    (music("444 1# $w....b$aConcerto"), {"rejected-title-coded-data A 444": "5 characters"}),
    (music(f"444 1# {W}$aX$pOp. 1$pOp. 2"), {"rejected-title-repeated-subfield A 444": "2 $p"}),
    (music(f"444 1# {W}$aX$zY"), {"rejected-title-unknown-subfield A 444": "$z"}),
    (music(f"444 ## {W}$aX"), {"rejected-title-indicator A 444": "Set it to 1"}),
    (music(f"444 11 {W}$aX"), {"rejected-title-indicator A 444": "second"}),
    (music(f"444 0# {W}$aX"), {"rejected-title-authors A 444": "indicator to 1"}),
    (music(f"444 3# {W}$aX"), {"rejected-title-authors A 444": "indicator to 1"}),
    (music(f"444 1# {W}$aX", authors=TWO), {"rejected-title-authors A 444": "indicator to 2"}),
    (music(f"444 1# {W}$aX", authors=()), {"rejected-title-authors A 444": "indicator to 0"}),
]

SOUND = [
    # The examples of ABES.
    book("700 #1 $3027783375$aFouqué$4070", "701 #1 $aW$4730", "702 #1 $aW$4080", SUDOC),
    book("700 #1 $aMiller$4070$4440", "701 #1 $aJanson$4410", "702 #1 $aRackham$4440"),
    book("700 #1 $aRuspoli$4070$4600", "702 #1 $aPrier$4600", "711 02 $aCEIE$4557"),
    book("700 #1 $aLumet$4300", "701 #1 $aFonda$4005", "712 02 $aWarner$4650$4310", kind="gm"),
    book("700 #1 $aVerdi$4230", "701 #1 $aGiulini$4195$4250", "701 #1 $aC$4vso", kind="jm"),
    book("700 #1 $aRanson$4440", "701 #1 $aVoysard$4530", "702 #1 $aEsnault$4610", kind="km"),
    # The examples of the manual.
    book("422 #1 $12001# $aWorld of knowledge", "454 #1 $150010$aQuentin Durward"),
    book("430 #1 $12001#$aLincolnshire chronicle$1205##$aNorth Kesteven ed."),
    book("311 ## $aVariations", "488 #0 $1700#1$aBartók,$bBéla$150010$aConcertos,$rviola"),
    book("412 #1 $12001#$aMeslanges$bMusique$aet motet$1210##$aVersailles$d1996$1215##$a1 p."),
    book("412 #1 $tMeslanges$bMusique$tet motet$gJ. Duron$gG. Geay$d1996$1215##$a1 partition"),
    book("464 #1 $3FRBNF119023537$aFauré, Gabriel$3FRBNF139120278$tPoème d'un jour. Op. 21"),
    [
        book("311 ## $aIncludes Mythprint", "423 #0 $x0146-9347$tMythprint", "430 #1 $tX"),
        serial("B", "011 ## $a0146-9347", "423 #0 $0@A$tT"),
    ],
    [book("461 #0 $1001@B$12001#$aCountries of Europe$vvol. 2"), book(number="B")],
    [
        serial("A", "011 ## $a1330-2809", "440 #1 $1001@B$1011##$a1330-2817$15300#$aHrvatsko kolo"),
        serial("B", "011 ## $a1330-2817", "430 #1 $x1330-2809$tKolo", "440 #1 $0@C$tKolo (1963)"),
        serial("C", "011 ## $a0023-2920", "430 #1 $0@B$tHrvatsko kolo"),
    ],
    [
        serial("A", "447 #1 $0@B$tT", "447 #1 $0@C$tT"),
        serial("B", "447 #1 $0@A$tT", "447 #1 $0@C$tT"),
        serial("C", "436 #1 $0@A$tT", "436 #1 $0@B$tT"),
    ],
    [serial("A", "446 #1 $0@B$tT"), serial("B", "431 #1 $0@A$tT")],
    [book("463 #0 $0@B$tT"), book("461 #0 $0@A$tT", number="B")],
    [book("410 #0 $0@B$tT", "488 #0 $0@B$tT"), serial("B")],
    book("520 1# $aFormer", "440 #1 $tLater", "499 ## $1local$v1$v2"),
    book("010 ## $a2-07-040922-8 (br.)$z2-07-040922-1", "010 ## $a978 2 07 040922 8"),
    book("013 ## $aM-2306-7118-7", "013 ## $a979-0-2306-7118-7", "073 #0 $a3760111870066"),
    book("225 1# $aS$x0199-4791 [sic]", "700 #1 $3123456780$aLocal number$4070"),
    music(f"444 1# {W}$aConcerto de chambre$iPresto$iCalmo", f"444 1# {W}$aChamber concerto"),
    music("444 1# $w    b fre $aConcerto de chambre"),
    music(f"444 0# {W}$aX", authors=()),
    music(f"444 2# {W}$aX", authors=TWO),
    music(f"444 3# {W}$aX", authors=["110 ## $aBeatles"]),
    music(f"444 3# {W}$aX", accepted="144 3#"),
    music(f"444 1# {W}$aX", authors=["100 ## $31$aGlinka", "100 ## $31$aГлинка"]),
    serial("A", "444 #1 $tAbsorbed by this"),
]
CASES = [
    (records if isinstance(records, list) else [records], expected)
    for records, expected in [*FAULTY, *((records, {}) for records in SOUND)]
]


@pytest.fixture(scope="module")
def found(findings_of):
    return findings_of([records for records, _ in CASES])


@pytest.mark.parametrize("case", range(len(CASES)))
def test_records_get_the_findings_that_they_deserve(found, case):
    records, expected = CASES[case]
    messages = [(f"{each.rule} {each.record} {each.tag}", each.message) for each in found[case]]
    assert sorted(place for place, _ in messages) == sorted(expected), (records, messages)
    for place, message in messages:
        assert expected[place] in message


def test_every_rule_has_a_case_and_is_in_the_manual():
    assert {place.split()[0] for _, expected in FAULTY for place in expected} == set(RULES)
    manual = (Path(__file__).parents[2] / "docs" / "quality.md").read_text(encoding="utf-8")
    assert [r.id for r in RULES.values() if f"| `{r.id}` | {r.severity} |" not in manual] == []


def test_the_rules_are_declared_from_the_gravest():
    severities = [rule.severity for rule in RULES.values()]
    assert severities == sorted(severities, key=list(Severity).index)
