"""The words of a title that are no part of a work's name."""

import pytest

from publisher.records.wording import numbering
from tests.records.describing import describe, parse


def works_in(fields):
    (record,) = parse(f"001 A\n{fields}")
    return [(claim.name.title, claim.title) for claim in describe(record).claims[1:]]


@pytest.mark.parametrize(
    ("keyed", "title"),
    [
        ("$a(suivi de) Pas moi", "Pas moi"),
        ("$a[suivie de] Pas moi", "Pas moi"),
        ("$cPrécédé de : Pas moi", "Pas moi"),
        ("$cet suivi du Traité", "Traité"),
        ("$cSuivi d'un entretien", "Un entretien"),
        ("$asuivi de$aPas moi", "Pas moi"),
        (", suivi de$aPas moi", "Pas moi"),
        ("$aet Pas moi", "Pas moi"),
        ("$a[and] Not I", "Not I"),
        ("$afollowed by Not I", "Not I"),
        ("$aseguito da Non io", "Non io"),
        ("$aseguido de No yo", "No yo"),
        ("$agefolgt von Nicht ich", "Nicht ich"),
        ("$aSuivi de chantier", "Suivi de chantier"),
        ("$aEt Dieu créa la femme", "Et Dieu créa la femme"),
    ],
)
def test_linking_words_are_no_part_of_a_title(keyed, title):
    assert works_in(f"200 1# $aComédie{keyed}") == [("Comédie", "Comédie"), (title, title)]


def test_an_original_title_goes_to_the_title_that_its_author_wrote():
    works = works_in("200 1# $aLa mer$fLuc Orval$cLe vent$fAnn Gale\n454 #0 $aGale, Ann$tWind")
    assert works == [("Wind", "Le vent"), ("La mer", "La mer")]


@pytest.mark.parametrize("title", ["Tome II", "T. 2", "vol.3", "N° 12", "2e partie", "Вып. 20"])
def test_designations(title):
    assert numbering.is_designation(title)


@pytest.mark.parametrize("title", ["Tom", "Ti", "Livre des morts", "No exit", "1984", "Partie"])
def test_titles_that_are_no_designations(title):
    assert not numbering.opens_with_designation(title)
