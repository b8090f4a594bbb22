"""Measures how the cost of one record grows with its size, and prints a Markdown table.

python -m benchmarks.shapes
python -m benchmarks.shapes --size 2000 --database postgresql "464, 702"

Each shape of tests/shapes.py is tried at a size and at four times that. Linear growth gives a ratio
of 4 or less, and quadratic growth one that nears 16.
"""

import argparse
import time
import uuid
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests import postgresql
from tests.library import Library, migrate
from tests.shapes import SHAPES, spelt
from tests.web.reader import Reader

STEPS = ("load", "edit", "export", "check", "pages")
KINDS = ("manifestation", "work", "expression", "item", "agent", "concept")


def options():
    parser = argparse.ArgumentParser(
        "python -m benchmarks.shapes",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("shapes", nargs="*", default=list(SHAPES), metavar="SHAPE")
    parser.add_argument("--size", type=int, default=500, help="the smaller size (500)")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], default="sqlite")
    return parser.parse_args()


def measure(library, record, clock):
    """Return the seconds of each step, and the size in bytes of the largest page."""
    seconds = {}

    @contextmanager
    def timed(step):
        start = clock()
        yield
        seconds[step] = clock() - start

    with timed("load"):
        library.load(record)
    with timed("edit"):
        library.load(record.replace("Ann", "Anna") + "\n999 ## $aEdited")
    with timed("export"):
        library.catalogue.export(library.folder / "dump.nt")
    with timed("check"):
        library.catalogue.check()
    addresses = []
    for kind in KINDS:
        # The record's own resources have the shortest IDs.
        for (id_,) in library.rows(f"SELECT id FROM {kind} ORDER BY LENGTH(id), id LIMIT 1"):
            addresses.append(f"{kind}/{id_}.html")
    with Reader(library.settings) as reader, timed("pages"):
        largest_page = max(len(reader.get(address).data) for address in addresses)
    return seconds, largest_page


@contextmanager
def empty_library(cluster):
    db = None
    if cluster:
        db = cluster.create_database(f"t{uuid.uuid4().hex}")
        migrate(db)
    with TemporaryDirectory(prefix="publisher-bench-") as folder:
        yield Library(Path(folder), db)


def main():
    chosen = options()
    with ExitStack() as stack:
        cluster = None
        if chosen.database == "postgresql":
            cluster = stack.enter_context(postgresql.Cluster())
        # Processor time is steadier on a busy host, but leaves out a server's work.
        clock = time.perf_counter if cluster else time.process_time
        print("| Shape |", " | ".join(STEPS), "| largest page |")
        print("| --- " * (len(STEPS) + 2) + "|")
        for name in chosen.shapes:
            results = []
            for size in (chosen.size, 4 * chosen.size):
                with empty_library(cluster) as library:
                    results.append(measure(library, spelt(SHAPES[name], size), clock))
            (small, small_page), (large, large_page) = results
            cells = [f"{large[step]:.1f} s ({large[step] / small[step]:.1f})" for step in STEPS]
            cells.append(f"{large_page // 1000} kB ({large_page / small_page:.1f})")
            print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
