"""A record that is four times as large takes no more than four times the steps and the rows.

Steps are counted, not timed: each is a line of the product's code that ran.
"""

import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import publisher
from publisher.catalogue.loading.describing.rows import Assignment, RecordToDescribe, describe_batch
from publisher.marc import stored
from publisher.quality.checker import RECORD_CHECKS
from publisher.quality.checks.base import CheckedRecord
from publisher.records.agents.shares import MOST_SHARED
from publisher.records.fields import Fields
from tests.library import Library
from tests.records.describing import TABLES, describe, parse
from tests.shapes import AUTHOR, SHAPES, TITLED, TRANSLATORS, Each, spelt

SMALL = MOST_SHARED + 1
LARGE = 4 * SMALL
# A little over four, since larger numbers have more digits.
LINEAR = 4.6
PRODUCT = str(Path(publisher.__file__).parent)


@contextmanager
def counting_steps(counts):
    """Append to a list how many lines of the product the block runs."""
    steps = 0

    def count(_frame, _event, _argument):
        nonlocal steps
        steps += 1
        return count

    def enter(frame, _event, _argument):
        return count if frame.f_code.co_filename.startswith(PRODUCT) else None

    other_tracer = sys.gettrace()
    sys.settrace(enter)
    try:
        yield
    finally:
        sys.settrace(other_tracer)
    counts.append(steps)


@pytest.mark.parametrize("shape", SHAPES)
def test_describing_and_checking_are_linear(shape):
    steps, sizes = [], []
    for size in (SMALL, LARGE):
        parsed, *_ = parse(spelt(SHAPES[shape], size))
        record = RecordToDescribe(parsed.id, "", parsed.flavour, stored.serialise(parsed.record))
        checked = CheckedRecord(Fields(parsed.record), parsed.flavour, "", TABLES)
        with counting_steps(steps):
            rows = describe_batch(Assignment([parsed.id], [record]), TABLES, load_id=1)
            faults = [list(check(checked)) for check in RECORD_CHECKS[parsed.flavour]]
        sizes.append(len(repr([rows.by_table, rows.citations, rows.search_entries, faults])))
    assert steps[1] < LINEAR * steps[0]
    assert sizes[1] < LINEAR * sizes[0]


@pytest.mark.parametrize(
    "shape",
    ["200 $a, 701", "453, 701", "410 to one series", "authority 400, 035", "authority 430, 501"],
)
def test_identifying_and_indexing_are_linear(shape, tmp_path_factory):
    steps, sizes = [], []
    for size in (SMALL, LARGE):
        library = Library(tmp_path_factory.mktemp("growth"))
        with counting_steps(steps):
            library.load(spelt(SHAPES[shape], size))
        sizes += library.rows("SELECT SUM(LENGTH(terms)) FROM search_entry")[0]
    assert steps[1] < LINEAR * steps[0]
    assert sizes[1] < LINEAR * sizes[0]


def test_replacing_every_creator_of_a_work_is_linear(tmp_path_factory):
    steps = []
    for size in (SMALL, LARGE):
        library = Library(tmp_path_factory.mktemp("growth"))
        anthology = spelt([TITLED, Each("701 #1 $aAuthor{0}$4070")], size)
        library.load(anthology)
        with counting_steps(steps):
            library.load(anthology.replace("Author", "Poet"))
    assert steps[1] < LINEAR * steps[0]


@pytest.mark.parametrize(("size", "credited"), [(MOST_SHARED, MOST_SHARED), (MOST_SHARED + 1, 0)])
@pytest.mark.parametrize("shape", ["200 $a, one $f of all 701", "500 and 701 on one track"])
def test_a_work_in_a_collection_has_all_its_authors_or_none(shape, size, credited):
    (parsed,) = parse(spelt(SHAPES[shape], size))
    collection, *works = describe(parsed).claims
    assert len(collection.contributions) == len(works) == size
    assert {len(work.contributions) for work in works} == {credited}


def test_each_of_many_titles_has_the_author_that_follows_it():
    (parsed,) = parse(spelt(SHAPES["200 $a and $f, 701"], LARGE))
    _collection, *works = describe(parsed).claims
    authors = {work.title: [agent.label for agent in work.name.creators] for work in works}
    assert authors == {f"Tale {n}": [f"Author{n}, Ann"] for n in range(1, LARGE + 1)}


def test_casts_too_large_to_repeat_still_tell_expressions_apart(library):
    collection = [TITLED, "500 10 $aOndine", "500 10 $aSintram", AUTHOR, TRANSLATORS]
    sizes = {"A": SMALL, "B": SMALL, "C": SMALL + 1}
    library.load(*[spelt(collection, sizes[id_]).replace("001 R", f"001 {id_}") for id_ in sizes])
    placed = library.rows("""
        SELECT owner_id, expression_id FROM placement JOIN work ON work.id = work_id
        WHERE work.label = 'Ondine'""")
    expressions = dict(placed)
    assert expressions["A"] == expressions["B"] != expressions["C"]
    assert library.rows("SELECT COUNT(*) FROM work WHERE label = 'Ondine'") == [(1,)]
