from contextlib import closing, contextmanager

import pytest

from publisher.catalogue.storage.database import Database
from tests.library import Library

RECORDS = """
001 M1
010 ## $a2-07-040922-8
101 0# $afre
200 1# $a<<Les >>misérables$fVictor Hugo
210 ## $aParis$cGallimard$d1999
700 #1 $3026927608$aHugo$bVictor$f1802-1885$4070
830 ## $aconfidential
995 ## $aRBX$kR HUG$fbarcode77
999 ## $asecretword

001 M2
101 1# $aeng$cfre
200 1# $aThe wretched
210 ## $aLondon$cPenguin$d2013
500 10 $aLes misérables
700 #1 $3026927608$aHugo$bVictor$f1802-1885$4070

001 M3
101 0# $afre
200 1# $aLire les Misérables aujourd'hui$eœuvre et postérité
210 ## $aParis$d1985
606 ## $aRoman français
700 #1 $aUbersfeld$bAnne$4070

LDR 00000ngm  2200000   450
001 F1
101 0# $afre
200 1# $aLes misérables de Montfermeil
210 ## $d2019
700 #1 $aLy$bLadj$4300

LDR 00000nas  2200000   450
001 S1
011 ## $a0354-057X
200 1# $aKolo Matice hrvatske$fHAZU
517 1# $aHrvatski zbornik
430 #1 $tOnly cited

001 P1
200 1# $aCorto Maltese
700 #1 $aPratt$bHugo$4070

001 R1
200 1# $aВойна и мир
700 #1 $aТолстой$bЛев

001 J1
200 1# $a吾輩は猫である
700 #0 $a夏目漱石

001 K1
200 1# $a한국의 역사

001 G1
200 1# $aΟδύσσεια
517 1# $aDie große Irrfahrt

001 T1
200 1# $aThé vert

001 T2
200 1# $aLe rayon vert

001 N1
200 1# $a1984

001 1984
200 1# $aAlmanach

LDR 00000njm  2200000   450
001 D1
200 1# $aMélodies
327 1# $aAprès un rêve
464 #1 $3FRBNF119023537$aFauré, Gabriel (1845-1924)$3FRBNF139120278$tPoème d'un jour. Op. 21

LDR 00000nx  a2200000   450
001 026927608
010 ## $a0000000121200982
200 #1 $aHugo$bVictor$f1802-1885
400 #1 $aGjugo$bViktor
830 ## $aconfidential

LDR 00000nx  j2200000   450
001 A2
250 ## $aBicyclettes
450 ## $aVélos

001 FRBNF139000001
100 ## $313896661$w.0..b.....$aLigeti$mGyörgy$d1923-2006
144 1# $w....b.ger.$aKammerkonzert
444 1# $w....b.fre.$aLe |concerto de chambre
"""


@contextmanager
def reading(library):
    with closing(Database(library.settings.db)) as database, database.read() as connection:
        yield connection


@pytest.fixture(scope="session")
def connection(empty_db, tmp_path_factory):
    library = Library(tmp_path_factory.mktemp("search"), empty_db())
    assert library.load(RECORDS).rejected == 0
    with reading(library) as connection:
        yield connection
