import pytest

from tests.catalogue.reading import Published


@pytest.fixture
def publish(library):
    """Loads records, and gives the graph that a data user would get."""

    def load(*records, **options):
        library.load(*records, **options)
        return Published(library.graph())

    return load
