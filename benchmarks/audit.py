"""Draws 100 records at random, and prints each beside its triples and its page, to be read.

    python -m benchmarks.audit CATALOGUE SEED [--corpus FOLDER] > draw.txt

The catalogue is a SQLite file into which the corpus was loaded. The corpus has a folder for each
library. A library's chance goes by the square root of its size, so that small ones are drawn too.
"""

import argparse
import math
import random
import re
import sqlite3
from collections import defaultdict
from contextlib import closing
from pathlib import Path

import lxml.html
from rdflib import RDF, Literal, URIRef

from publisher import Catalogue, PublisherError, Settings
from publisher.marc.inputs import read
from publisher.records.text import abridged
from publisher.web import create_app

CORPUS = Path(__file__).parents[2] / "shared" / "corpus"
DRAWN = 100
MOST_FIELDS = 70
MOST_WORKS = 4
MOST_VALUES = 9
LONGEST_FIELD = 240
LONGEST_VALUE = 130
LONGEST_PAGE = 1000
SHOWN_OF_PATH = 20


def records_by_library(connection, corpus):
    """Return the IDs of the manifestations that each library's files gave."""
    query = "SELECT marc, id FROM record JOIN manifestation USING (id)"
    ids = dict(connection.execute(query))
    libraries = defaultdict(set)
    for path in sorted(corpus.glob("*/**/*.*")):
        try:
            texts = [getattr(one, "text", None) for one in read([path])]
        except PublisherError:
            continue  # A README, or a licence.
        libraries[path.relative_to(corpus).parts[0]].update(ids[one] for one in texts if one in ids)
    return {library: sorted(own) for library, own in libraries.items() if own}


def draw(libraries, seed):
    chance = random.Random(seed)
    weights = [math.sqrt(len(ids)) for ids in libraries.values()]
    drawn = {}
    while len(drawn) < DRAWN:
        (library,) = chance.choices(list(libraries), weights)
        drawn[chance.choice(libraries[library])] = library
    return drawn


def fields_of(record):
    lines = [f"LDR/6-8 {str(record.leader)[6:9]}"]
    for field in record.fields[:MOST_FIELDS]:
        subfields = "".join(f"${code}{value}" for code, value in field.subfields)
        text = field.data if field.control_field else f"{''.join(field.indicators)}{subfields}"
        lines.append(abridged(f"{field.tag} {text}", LONGEST_FIELD))
    return " ¦ ".join(lines)


def labels_by_path(connection):
    labels = {}
    for kind in ("agent", "concept", "work", "expression", "manifestation"):
        labels |= dict(connection.execute(f"SELECT '{kind}/' || id, label FROM {kind}"))
    return labels


def triples_of(catalogue, base, path, labels):
    """Return what is said of a resource, with the label of each thing that it leads to."""
    graph = catalogue.describe(path)
    values = defaultdict(list)
    for predicate, value in sorted(graph.predicate_objects(URIRef(base + path))):
        if isinstance(value, Literal):
            text = f'"{value}"'
        elif value.startswith(base):
            target = value.removeprefix(base)
            text = f"<{target[:SHOWN_OF_PATH]}|{labels.get(target, '')}>"
        else:
            text = value.removeprefix("http://")
        if predicate != RDF.type:
            name = (
                predicate.removeprefix(base)
                if predicate.startswith(base)
                else predicate.n3(graph.namespace_manager)
            )
            values[name].append(abridged(text, LONGEST_VALUE))
    return "; ".join(f"{name} {' '.join(texts[:MOST_VALUES])}" for name, texts in values.items())


def text_of(client, path):
    page = client.get(f"/{path}?lang=en", headers={"Accept": "text/html"}, follow_redirects=True)
    texts = lxml.html.fromstring(page.data).xpath("//main//text()[not(ancestor::script)]")
    return abridged(re.sub(r"\s+", " ", " ".join(texts)).strip(), LONGEST_PAGE)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalogue")
    parser.add_argument("seed", type=int)
    parser.add_argument("--corpus", type=Path, default=CORPUS)
    options = parser.parse_args()
    settings = Settings(db=options.catalogue)
    catalogue, client = Catalogue(settings), create_app(settings).test_client()
    placements = "SELECT expression_id, work_id FROM placement WHERE owner_id = ? ORDER BY claim_id"
    with closing(sqlite3.connect(options.catalogue)) as connection:
        drawn = draw(records_by_library(connection, options.corpus), options.seed)
        labels = labels_by_path(connection)
        for position, (id_, library) in enumerate(drawn.items(), start=1):
            paths = [f"manifestation/{id_}"]
            for expression_id, work_id in connection.execute(placements, [id_]).fetchmany(
                MOST_WORKS
            ):
                paths += [f"expression/{expression_id}", f"work/{work_id}"]
            print(f"\n#{position} {library}\n  {fields_of(catalogue.record(paths[0]))}")
            for path in paths:
                print(f"  {path}: {triples_of(catalogue, settings.base_uri, path, labels)}")
            print(f"  PAGE {text_of(client, paths[0])}")


if __name__ == "__main__":
    main()
