"""A record that replaces an unrelated one is noticed, and an edited one is not."""

import pytest

from publisher.errors import InputError
from tests.intake.holdings import AUTHORITY_LEADER, book, book_text, titles
from tests.marc.servers import OaiServer

PERSON = f"LDR {AUTHORITY_LEADER}\n200 #1 "
SUBJECT = f"LDR {AUTHORITY_LEADER}\n250 ## "
MUSIC = "144 0# $w.0..b.fre."
EDITS = [
    ("200 1# $aOndine", "200 1# $aOndine\n300 ## $aRevu"),
    ("200 1# $aLes miserbles", "200 1# $aLes Misérables$eroman"),
    ("200 1# $aOndine", "200 1# $aOndine et autres contes"),
    ("200 1# $aOndine", "200 1# $aContes$iOndine"),
    ("200 1# $aGuerre et paix", "200 1# $aВойна и мир\n510 1# $aGuerre et paix"),
    ("010 ## $a2-07-036822-X\n200 1# $aEn commande", "010 ## $a9782070368228\n200 1# $a1984"),
    ("011 ## $a0035-5666\n200 1# $aBulletin", "011 ## $a0035-5666\n200 1# $aRevue"),
    ("200 1# $aOndine\n700 #1 $aHugo", "200 1# $aOndine\n700 #1 $aFouqué"),
    ("010 ## $a2-07-036822-X\n200 1# $aNana", "010 ## $a2-253-11517-7\n200 1# $aNana$eroman"),
    ("300 ## $aSans titre", "200 1# $aOndine"),
    (PERSON + "$aHugo$bV.", PERSON + "$aHugo$bVictor$f1802-1885"),
    (PERSON + "$aDupin$bAurore", PERSON + "$aSand$bGeorge\n400 #1 $aDupin$bAurore"),
]
OVERWRITES = [
    ("200 1# $aOndine", "200 1# $aGerminal"),
    ("200 1# $aNana\n700 #1 $aZola", "200 1# $aGerminal\n700 #1 $aZola"),
    ("010 ## $a(br.)\n200 1# $aOndine", "010 ## $a(br.)\n200 1# $aGerminal"),
    ("011 ## $a0395-2037\n200 1# $aLe Monde", "011 ## $a0026-9395\n200 1# $aLe Monde diplomatique"),
    ("200 1# $aPoésies\n700 #1 $aRimbaud", "200 1# $aPoésies\n700 #1 $aMallarmé"),
    (PERSON + "$aHugo$bVictor", PERSON + "$aZola$bÉmile"),
    (PERSON + "$aHugo$bVictor", PERSON + "$aHugo$bAdèle"),
    (SUBJECT + "$aMarées", SUBJECT + "$aVolcans"),
    (MUSIC + "$aSonates", MUSIC + "$aRequiem"),
]


def numbered(text, number):
    leader, _, fields = text.partition("\n") if text.startswith("LDR") else ("", "", text)
    return f"{leader}\n001 {number}\n{fields}"


def test_only_what_is_plainly_another_thing_is_warned_of(any_library):
    pairs = list(enumerate(EDITS + OVERWRITES))
    any_library.load(*[numbered(old, number) for number, (old, _new) in pairs])
    noticed = []
    for number, (old, new) in pairs:
        summary = any_library.load(numbered(new, number))
        assert summary.updated == 1
        if any("--source" in kind for kind in summary.warnings):
            noticed.append((old, new))
    assert noticed == OVERWRITES


def test_the_answer_no_changes_nothing(any_library):
    any_library.load(book_text("1"))
    questions = []
    with pytest.raises(InputError, match="--source"):
        any_library.load(book_text("1", "Germinal"), book_text("2"), ask=questions.append)
    assert titles(any_library) == {"1": "Ondine"}
    [question] = questions
    assert question.default is True
    assert question.details[1].endswith('record 1 (001 1): "Ondine" becomes "Germinal"')


@pytest.mark.parametrize(
    ("source", "replace", "warnings"), [("", True, 1), ("north", False, 1), ("north", True, 0)]
)
def test_only_a_named_source_is_replaced_with_no_warning(library, source, replace, warnings):
    library.load(book_text("1"), source=source)
    summary = library.load(book_text("1", "Germinal"), source=source, replace=replace)
    assert summary.updated == 1
    assert sum("--source" in kind for kind in summary.warnings) == warnings


def test_a_server_may_rewrite_its_own_record_but_a_second_is_warned_of(server, harvest):
    server.put("KOHA:1", book("1", "En commande"))
    harvest()
    server.put("KOHA:1", book("1", "Ondine"))
    assert harvest().warnings == {}
    with OaiServer() as second:
        second.put("KOHA:1", book("1", "Germinal"))
        [warning] = harvest(second.url).warnings
    assert "--source" in warning


def test_a_second_server_with_the_same_identifiers_and_other_001s_is_warned_of(server, harvest):
    server.put("KOHA:1", book("1", "Ondine"))
    harvest()
    with OaiServer() as second:
        second.put("KOHA:1", book("N1", "Germinal"))
        [warning] = harvest(second.url).warnings
    assert "--source" in warning
