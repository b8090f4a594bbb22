from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.library import Library
from tests.web.reader import BASE, Reader

RECORDS = Path(__file__).with_name("records.txt")


@pytest.fixture(scope="session")
def stocked(empty_db, tmp_path_factory):
    """The records beside this file, on each database in turn. No test changes them."""
    library = Library(tmp_path_factory.mktemp("site"), empty_db(), base_uri=BASE)
    library.catalogue.load([RECORDS])
    return library


@pytest.fixture(scope="session")
def reader(stocked):
    with Reader(stocked.settings) as reader:
        yield reader


@pytest.fixture
def visit():
    """Opens the site of a library."""
    with ExitStack() as stack:
        yield lambda library, **settings: stack.enter_context(Reader(library.settings, **settings))
