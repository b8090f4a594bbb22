"""Each file of records gives the Turtle beside it, on both databases."""

import shutil

import pytest

from tests.pairs import turtle
from tests.pairs.pairs import FOLDER, MAPPINGS, PAIRS, REGENERATE, VOCABULARIES, Pair


@pytest.mark.parametrize("pair", PAIRS, ids=str)
def test_the_records_give_their_turtle(pair, expected, empty_db, tmp_path):
    library = pair.load(tmp_path, empty_db())
    lines = []
    for vocabulary in VOCABULARIES:
        changes = turtle.difference(expected(pair, vocabulary), pair.graph(library, vocabulary))
        if changes:
            name = pair.turtle_file(vocabulary).name
            lines += [f"{pair}.txt does not give {name} (- missing, + unexpected):", *changes]
    if lines:
        lines.append(f"If that is meant, run {REGENERATE} and review the diff.")
        pytest.fail("\n".join(lines), pytrace=False)


def test_no_turtle_is_left_without_its_records():
    orphans = set(FOLDER.rglob("*.ttl"))
    for pair in PAIRS:
        orphans -= {pair.turtle_file(vocabulary) for vocabulary in VOCABULARIES}
    assert not orphans, "Delete these files, or put their records beside them."


def test_no_records_are_outside_a_topic_where_they_would_not_be_tested():
    assert set(FOLDER.rglob("*.txt")) == {pair.records for pair in PAIRS}


def test_swapping_extent_and_dimensions_in_a_mapping_is_noticed(expected, on_sqlite, tmp_path):
    extent, dimensions = "rdam:P30182", "rdam:P30169"
    mappings = shutil.copytree(MAPPINGS, tmp_path / "mappings")
    description = mappings / "description.ttl"
    text = description.read_text(encoding="utf-8")
    text = text.replace(extent, "\0").replace(dimensions, extent).replace("\0", dimensions)
    description.write_text(text, encoding="utf-8")

    book = Pair("description", "book")
    swapped = book.graph(on_sqlite(book), "lrm", mappings)

    assert turtle.difference(expected(book, "lrm"), swapped) == [
        '+ <manifestation/phares> rdam:P30169 "1 vol. (212 p.)"',
        '- <manifestation/phares> rdam:P30169 "24 cm"',
        '- <manifestation/phares> rdam:P30182 "1 vol. (212 p.)"',
        '+ <manifestation/phares> rdam:P30182 "24 cm"',
    ]
