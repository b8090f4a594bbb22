"""A catalogue of each size, loaded once and shared by every row that needs it."""

import json
import os
from functools import cached_property
from itertools import count
from pathlib import Path

from benchmarks.measure import PUBLISHER, Cost, note, run
from publisher import assets

BASE = "https://data.example.org/"
EVERY_MAPPING = Path(__file__).resolve().parents[1] / "tests" / "rdf" / "records.txt"


class Catalogues:
    def __init__(self, records, cluster, options):
        self.records, self.cluster, self.options = records, cluster, options
        self._names = (f"bench{number}" for number in count())
        self._loaded, self.reused = {}, set()

    def empty(self):
        name = next(self._names)
        return self.cluster.create_database(name) if self.cluster else os.path.abspath(f"{name}.db")

    def load(self, db, size, *flags):
        command = ("load", self.records.file(size), *flags, "--db", db, "--rejects", "rejects.txt")
        return run(PUBLISHER, *command, success=(0, 3))

    def export(self, db, target, *flags):
        return run(PUBLISHER, "export", "-o", target, "--db", db, "--base-uri", BASE, *flags)

    def loaded(self, size):
        """The database, and what its load cost."""
        if size not in self._loaded:
            self._loaded[size] = self._load(size) if self.cluster else self._kept(size)
        return self._loaded[size]

    def db(self, size):
        return self.loaded(size)[0]

    def time_load(self):
        """At the size at which the peers are compared, and never from an earlier run."""
        return self._load(self.options.records)[1].seconds

    def time_export(self):
        return self.export(self.db(self.options.records), "catalogue.ttl").seconds

    @cached_property
    def ntriples(self):
        self.export(self.db(self.options.records), "catalogue.nt")
        return Path("catalogue.nt")

    @cached_property
    def varied(self):
        """A database and its dump, for comparing results. Grown records include no authority."""
        self.load(db := self.empty(), self.options.records, assets.SAMPLE, EVERY_MAPPING)
        self.export(db, dump := Path("varied.ttl").resolve())
        return db, dump

    def _load(self, size, db=None):
        self.records.file(size)
        note(f"Loading {size:,} records")
        db = db or self.empty()
        self._loaded[size] = db, self.load(db, size)
        return self._loaded[size]

    def _kept(self, size):
        db = self.records.folder / f"{self.records.name}-{size}.db"
        receipt = db.with_suffix(".json")
        if db.exists() and receipt.exists():
            note(f"Using {db} and its load's figures from an earlier run. Remove it to load again")
            self.reused.add(size)
        else:
            for path in [receipt, *(Path(f"{db}{end}") for end in ("", "-wal", "-shm"))]:
                path.unlink(missing_ok=True)
            receipt.write_text(json.dumps(self._load(size, str(db))[1]))
        return str(db), Cost(*json.loads(receipt.read_text()))
