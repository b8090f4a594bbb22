"""How the parts of a note are joined, and what an 856 leads to."""

import pytest

from publisher.records.bibliographic.notes import online_access, public_notes
from publisher.records.fields import Fields
from tests.records.describing import parse


def fields_with(line):
    (parsed,) = parse(f"001 X\n200 1# $aT\n{line}")
    return Fields(parsed.record)


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("326 ## $aTrimestriel$b2002-", "Trimestriel (2002-)"),
        ("326 ## $aTrimestriel,$b(2002-)", "Trimestriel (2002-)"),
        ("327 1# $aDune$fAna Roy$gLéo Bry$aRessac", "Dune / Ana Roy, Léo Bry ; Ressac"),
        ("327 11 $bI$c1$da$eα$fDune$gRessac", "I ; 1 ; a ; α ; Dune ; Ressac"),
        ("328 #0 $zReproduction de :$bThèse$d2019$tDunes", "Reproduction de : Thèse : 2019. Dunes"),
    ],
)
def test_the_parts_of_a_note_are_punctuated(line, text):
    assert [note.text for note in public_notes(fields_with(line))] == [text]


@pytest.mark.parametrize(
    ("label", "is_related"),
    [
        ("Sommario", True),
        ("Sumário", True),
        ("Cubierta", True),
        ("Copertă", True),
        ("Содержание", True),
        ("Inhaltsverzeichnis", True),
        ("Resumen y texto completo", False),
        ("Аннотация и полный текст", False),
        ("Acceso al contenido", False),
    ],
)
def test_contents_covers_and_abstracts_are_not_the_resource(label, is_related):
    (access,) = online_access(fields_with(f"856 4# $uhttps://example.org/1$z{label}")).values
    assert access.related is is_related
