"""Each pair's catalogue, loaded once, and its expected graph, which --regenerate rewrites."""

import functools
import os

import pytest

from tests.pairs import turtle
from tests.pairs.pairs import REGENERATE


@pytest.fixture(scope="session")
def on_sqlite(tmp_path_factory):
    """Gives the library that holds a pair's records. Tests share it, so none may change it."""

    @functools.cache
    def library(pair):
        return pair.load(tmp_path_factory.mktemp("pair"))

    return library


@pytest.fixture(scope="session")
def expected(request, on_sqlite):
    """Gives the triples in a pair's Turtle file for a vocabulary."""

    @functools.cache
    def triples(pair, vocabulary):
        path = pair.turtle_file(vocabulary)
        if request.config.getoption("regenerate"):
            _replace(path, turtle.serialise(pair.graph(on_sqlite(pair), vocabulary)))
        if not path.exists():
            message = f"{pair}.txt has no {path.name}. Write it with: {REGENERATE}"
            pytest.fail(message, pytrace=False)
        return turtle.parse(path.read_bytes())

    return triples


def _replace(path, text):
    """Write a file in one step, since another worker of xdist may be reading it."""
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    temporary.write_bytes(text.encode())
    temporary.replace(path)
