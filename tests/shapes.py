"""Records in which one or two things repeat, for the tests and the benchmark of growth.

A shape is a list of lines. `Each` stands for a field, and `Joined` for some subfields of one, given
once for each number up to the size, with that number in the place of `{0}`.
"""

from typing import NamedTuple


class Each(NamedTuple):
    field: str

    def text(self, size):
        return "\n".join(self.field.format(number) for number in range(1, size + 1))


class Joined(NamedTuple):
    opening: str
    subfields: str
    closing: str = ""

    def text(self, size):
        repeated = "".join(self.subfields.format(number) for number in range(1, size + 1))
        return self.opening + repeated + self.closing


BOOK = "LDR 00000nam##2200000###450#\n001 R"
SERIAL = "LDR 00000nas##2200000###450#\n001 R\n200 1# $aJournal"
DISC = "LDR 00000njm##2200000###450#\n001 R\n200 1# $aAnthology"
AUTHORITY = "LDR 00000nx###2200000###450#\n001 R"
MUSICAL_TITLE = "LDR 00000c##au2200000###45##\n001 FRBNF139080480\n144 1# $w....b.fre.$aSuites"
TITLED = f"{BOOK}\n200 1# $aAnthology"

AUTHOR = "700 #1 $aAlone$bAnn$4070"
AUTHORS = Each("701 #1 $aAuthor{0}$bAnn$4070")
TRANSLATORS = Each("702 #1 $aTranslator{0}$bTom$4730")
TITLES = Joined("200 1# ", "$aTale {0}")
# Even a few of these make a text that is too long to be repeated whole for each copy or link.
LONG_TITLES = Joined("200 1# ", "$aThe strange and surprising adventure {0}")
LONG_PARTS = Joined("200 1# $aTale", "$hSupplementary chapter {0}")
PIECES = Each("464 #1 $tPiece {0}$aWriter{0}, Will")
UNIFORM_TITLES = Each("500 10 $aUniform {0}")

SHAPES = {
    "464, 702": [TITLED, PIECES, TRANSLATORS],
    "464, 701": [TITLED, PIECES, AUTHORS],
    "464 of one title": [TITLED, Each("464 #1 $tPiece$aWriter, Will$v{0}")],
    "464 of one title, by others": [TITLED, Each("464 #1 $tPiece$aWriter{0}, Will")],
    "464 with embedded 701": [TITLED, Joined("464 #1 $12001#$aPiece", "$1701#1$aAuthor{0}$4070")],
    "200 $a, 701": [BOOK, TITLES, AUTHORS],
    "200 $a, one 701 repeated": [BOOK, TITLES, Each("701 #1 $aAlone$4070")],
    "200 $a and $f, 701": [BOOK, Joined("200 1# ", "$aTale {0}$fAuthor{0}"), AUTHORS],
    "200 $a, one $f of all 701": [
        BOOK,
        Joined("200 1# ", "$aTale {0}", "$f"),
        Joined("", "Author{0}, "),
        AUTHORS,
    ],
    "200 $a, 995": [BOOK, LONG_TITLES, Each("995 ## $f{0}")],
    "200 $a, 225": [BOOK, TITLES, Each("225 2# $aSeries {0}")],
    "200 $h, 451": [BOOK, LONG_PARTS, Each("451 #1 $tOther {0}")],
    "200 $h, 453": [BOOK, LONG_PARTS, Each("453 #1 $tOther {0}")],
    "500, 702": [TITLED, UNIFORM_TITLES, AUTHOR, TRANSLATORS],
    "500, 225": [TITLED, Each("225 2# $aSeries {0}"), UNIFORM_TITLES],
    "500 and 702 by track": [
        DISC,
        Each("500 10 $aSong {0}$9a{0:06}"),
        Each("701 #1 $aComposer{0}$4230$9a{0:06}"),
        Each("702 #1 $aSinger{0}$4721$9a{0:06}"),
        Each("702 #1 $aPlayer{0}$4545"),
    ],
    "500 and 701 on one track": [
        DISC,
        Each("500 10 $aSong {0}$9a000001"),
        Each("701 #1 $aComposer{0}$4230$9a000001"),
    ],
    "501, 517": [TITLED, Each("501 1# $aWorks {0}"), Each("517 1# $aVariant {0}"), AUTHORS],
    "423, 701": [TITLED, Each("423 #1 $tBound {0}$aWriter{0}, Will"), AUTHORS],
    "451, 701": [TITLED, Each("451 #1 $tOther {0}"), AUTHORS],
    "453, 701": [TITLED, Each("453 #1 $tTranslation {0}"), AUTHORS],
    "454, 702": [TITLED, Each("454 #1 $tOriginal {0}"), AUTHOR, TRANSLATORS],
    "410 to one series": [TITLED, Each("410 #1 $0S$tSeries$y978{0:010}")],
    "410, 311": [TITLED, Each("311 ## $aSee Series {0}"), Each("410 #1 $tSeries {0}")],
    "410 with stray $1": [TITLED, Joined("410 #1 $tSeries", "$1stray {0}")],
    "436": [SERIAL, Each("436 #1 $tFormer {0}")],
    "463, with a 461 back": [
        TITLED,
        Each("463 #1 $0V{0}$tVolume {0}"),
        Each("\n001 V{0}\n200 1# $aVolume {0}\n461 #1 $0R$tAnthology"),
    ],
    "011, 225": [TITLED, Each("011 ## $a1{0:07}"), Each("225 2# $aSeries$x2{0:07}")],
    "035": [TITLED, Each("035 ## $aOLD{0}")],
    "604, 606": [TITLED, Each("604 ## $aWriter{0}$tTale"), Each("606 ## $aTopic {0}"), AUTHORS],
    "606 $x": [TITLED, Joined("606 ## $aTopic", "$3{0}$xAspect {0}")],
    "700 $4": [TITLED, Joined("700 #1 $aAlone", "$4code{0}")],
    "700, one $f": [
        BOOK,
        Joined("200 1# $aTale$f", "Someone{0} "),
        Each("700 #1 $aAuthor{0}$4070"),
        "702 #1 $aCutter$4010",
    ],
    "995": [TITLED, Each("995 ## $bCENT$kR {0}$f{0}")],
    "930, 702 $5": [
        TITLED,
        Each("930 ## $5MED:{0}$bMED$aR {0}"),
        Each("702 #1 $aOwner{0}$4390$5MED:{0}"),
    ],
    "995 lost, 316 $5": [TITLED, Each("995 ## $kR$f{0}$21"), Each("316 ## $aTorn$5MED{0}:R")],
    "481 $5": [TITLED, Each("481 #1 $tBound {0}$5MED:R {0}")],
    "notes, 856": [TITLED, Each("300 ## $aNote {0}"), Each("856 4# $uhttps://example.org/{0}")],
    "210": [TITLED, Each("210 ## $aTown {0}$cPublisher {0}")],
    "authority 400, 035": [
        AUTHORITY,
        Each("035 ## $aFRBNF1{0:07}"),
        "200 #1 $aAlone$bAnn",
        Each("400 #1 $aAlias{0}$bAnn"),
    ],
    "authority 430, 501": [
        AUTHORITY,
        "230 ## $aTale",
        Each("430 ## $aVariant {0}"),
        Each("501 #1 $aAuthor{0}$4070"),
    ],
    "musical title 444, 100": [
        MUSICAL_TITLE,
        Each("100 ## $aComposer{0}"),
        Each("444 1# $w....b.fre.$aVariant {0}"),
    ],
    "musical title 302": [MUSICAL_TITLE, Each("302 ## $32{0:07}$tMovement {0}")],
}


def spelt(lines, size):
    """Return the record of a shape. A `Joined` with no opening continues the line above."""
    text = ""
    for line in lines:
        is_continuation = isinstance(line, Joined) and not line.opening
        text += "" if is_continuation else "\n"
        text += line if isinstance(line, str) else line.text(size)
    return text.lstrip()
