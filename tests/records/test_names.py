"""Which words in a 7XX name nobody."""

import pytest

from publisher.records.agents.names import is_no_name


@pytest.mark.parametrize(
    "name",
    [
        "Collectif, Collectif",
        "Anonyme, Anonyme",
        "A.A.V.V.",
        "Sem autor",
        "Senza autore",
        "Autore sconosciuto",
        "Без автора",
        "Praca zbiorowa",
        "Kolektiv autorů",
        "Colectiv",
        "Colectiv de autori",
        "?",
        "-",
        "***",
        "?, ?",
    ],
)
def test_these_name_nobody(name):
    assert is_no_name(name)


@pytest.mark.parametrize(
    "name", ["", "!!!", "Madame de ***", "Divers, Anne", "Collectif Jeune cinéma", "Sem"]
)
def test_these_may_be_names(name):
    assert not is_no_name(name)
