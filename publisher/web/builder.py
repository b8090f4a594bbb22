"""The process that fills the cache: first the dump, then the store that is loaded from it."""

import gzip
import os
import pickle
import sys
import threading
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, cast

from pyoxigraph import RdfFormat, Store, parse

from publisher.catalogue.database import Database
from publisher.rdf.publication import Publication

# Oxigraph sorts a batch in memory, and left to itself takes a gigabyte for each core.
_BATCH = 500_000


def build(db: str, publication: Publication, draft: Path, dump: Path, store: Path | None) -> None:
    """Each is made in the draft folder, and appears under its own name only when it is whole."""
    if not dump.exists():
        _write_dump(db, publication, draft / "dump")
        (draft / "dump").replace(dump)
    if store:
        _load_store(dump, draft / "store")
        (draft / "store").replace(store)


def _write_dump(db: str, publication: Publication, path: Path) -> None:
    with closing(Database(db)) as database, database.read() as connection, path.open("wb") as out:
        with gzip.GzipFile("", "wb", compresslevel=6, fileobj=out, mtime=0) as packed:
            publication.dump(connection, cast(BinaryIO, packed))
        out.flush()
        os.fsync(out.fileno())


def _load_store(dump: Path, path: Path) -> None:
    store = Store(path)
    with gzip.open(dump) as turtle:
        quads = parse(cast(BinaryIO, turtle), RdfFormat.TURTLE)
        for first in quads:
            store.bulk_extend(chain([first], islice(quads, _BATCH - 1)))
    store.optimize()


def _end_with_the_site() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    order = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_the_site, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)
    try:
        build(*order)
    except Exception as error:
        print(str(error)[:1000] or repr(error))
        sys.exit(1)
