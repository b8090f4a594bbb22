from pathlib import Path

import pytest

from tests.library import Library
from tests.web.reader import BASE, Reader

RECORDS = Path(__file__).with_name("records.txt")


@pytest.fixture(scope="session")
def stocked(new_db, tmp_path_factory):
    """The records beside this file, on each database in turn. No test changes them."""
    library = Library(tmp_path_factory.mktemp("site"), new_db(), base_uri=BASE)
    library.catalogue.load([RECORDS])
    return library


@pytest.fixture(scope="session")
def reader(stocked):
    reader = Reader(stocked.settings)
    yield reader
    reader.database.close()


@pytest.fixture
def visit():
    """Opens the site of a library."""
    readers = []

    def start(library, **settings):
        readers.append(Reader(library.settings, **settings))
        return readers[-1]

    yield start
    for each in readers:
        each.database.close()
