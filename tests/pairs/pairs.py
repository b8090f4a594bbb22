"""A pair is a file of records, TOPIC/NAME.txt, beside the Turtle that it must give.

NAME.ttl is for the default mapping, and NAME.schema.org.ttl for the second one. To add a pair,
write the records, run `make test ARGS="tests/pairs --regenerate"`, and read the new Turtle.

The dataset is described only under dataset/, with 1111-11-11 for today's date. The properties for
function codes and link tags are defined only under vocabulary/.
"""

import csv
import dataclasses
import io
from pathlib import Path

import pyoxigraph

import publisher
from tests.library import BASE, Library
from tests.pairs import turtle

FOLDER = Path(__file__).parent
MAPPINGS = FOLDER.parents[1] / "mappings"
SUFFIXES = {"lrm": ".ttl", "schema.org": ".schema.org.ttl"}
VOCABULARIES = list(SUFFIXES)
REGENERATE = 'make test ARGS="tests/pairs --regenerate"'
SETTINGS = {
    "title": "Catalogue de Port-Louis",
    "publisher": "Médiathèque de Port-Louis",
    "licence": "https://licences.example.org/open",
}
DATASET = f"{BASE}dataset"
DATES_OF_DATASET = {
    turtle.PREFIXES["dcterms"] + "issued",
    turtle.PREFIXES["dcterms"] + "modified",
    turtle.PREFIXES["schema"] + "dateModified",
}


def look_up_table(name):
    """Return the rows of one of the default look-up tables."""
    with (MAPPINGS / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


ROLES = {f"{BASE}role/{row['code']}" for row in look_up_table("function-codes.tsv")}
LINKS = {f"{BASE}link/{row['tag']}" for row in look_up_table("link-tags.tsv")}


@dataclasses.dataclass(frozen=True)
class Pair:
    topic: str
    name: str

    def __str__(self):
        return f"{self.topic}/{self.name}"

    @property
    def records(self):
        return FOLDER / f"{self}.txt"

    def turtle_file(self, vocabulary):
        return FOLDER / f"{self}{SUFFIXES[vocabulary]}"

    def load(self, folder, db=None):
        """Return a new library that holds these records and no others."""
        library = Library(folder, db, **SETTINGS)
        rejections = []
        library.catalogue.load(
            [self.records], rejects=folder / "rejects.txt", report=rejections.append
        )
        assert not rejections
        return library

    def graph(self, library, vocabulary, mappings=""):
        """Return the triples of the library's dump that belong in this pair's Turtle."""
        triples = dump(library, vocabulary, mappings)
        return {triple for triple in undated(triples) if self._shows(triple.subject.value)}

    def _shows(self, subject):
        """Say whether to keep a subject. What every catalogue says is left to one topic."""
        if subject.partition("#")[0] == DATASET:
            return self.topic == "dataset"
        if subject in ROLES or subject in LINKS:
            return self.topic == "vocabulary"
        return True


PAIRS = [Pair(path.parent.name, path.stem) for path in sorted(FOLDER.glob("*/*.txt"))]


def dump(library, vocabulary, mappings=""):
    """Return all the triples of a library, by the default mappings or by a folder of others."""
    catalogue = publisher.Catalogue(dataclasses.replace(library.settings, mappings=mappings))
    out = io.BytesIO()
    catalogue.export(out, vocabulary=vocabulary)
    return turtle.parse(out.getvalue())


def undated(triples):
    """Return the triples with 1111-11-11 for the day of the load and of the dump."""
    return {_undated(triple) for triple in triples}


def _undated(triple):
    if triple.subject.value != DATASET or triple.predicate.value not in DATES_OF_DATASET:
        return triple
    day = triple.object.value.translate(str.maketrans("023456789", "111111111"))
    literal = pyoxigraph.Literal(day, datatype=triple.object.datatype)
    return pyoxigraph.Triple(triple.subject, triple.predicate, literal)
