"""The process that fills the cache: first the dump, then the store that is loaded from it.

It runs as a script. The site sends it the arguments of `build`, and is sent the cause of a failure.
"""

import gzip
import os
import sys
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, cast

from pyoxigraph import RdfFormat, Store, parse

from publisher.catalogue.storage.database import Database
from publisher.processes.child import listen_to_parent, lower_priority, send_to_parent
from publisher.rdf.publication import Publication
from publisher.rdf.sparql.seals import seal

_NICENESS = 10
# Oxigraph sorts a batch in memory, and left to itself takes a gigabyte for each core.
_TRIPLES_PER_BATCH = 500_000


def build(
    *,
    db: str,
    publication: Publication,
    temporary_folder: Path,
    state_name: str,
    dump: Path | None,
    with_store: bool,
) -> None:
    """Write a dump, unless one is given, and load it into a store, if one is wanted.

    Each is made in the temporary folder, and is moved up out of it only when it is whole.
    """
    if dump is None:
        _write_dump(db, publication, temporary_folder / "ttl.gz")
        dump = _move_up(temporary_folder / "ttl.gz", state_name)
    if with_store:
        _load_store(dump, temporary_folder / "store")
        _move_up(temporary_folder / "store", state_name)


def _move_up(draft: Path, state_name: str) -> Path:
    """Move a draft, which is named by its extension, to where `cache_folder` will look for it."""
    return draft.replace(draft.parent.with_name(f"{state_name}-{seal(draft)}.{draft.name}"))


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
        for first_of_batch in quads:
            rest_of_batch = islice(quads, _TRIPLES_PER_BATCH - 1)
            store.bulk_extend(chain([first_of_batch], rest_of_batch))
    store.optimize()


if __name__ == "__main__":
    arguments = listen_to_parent().get()
    lower_priority(_NICENESS)
    try:
        build(**arguments)
    except Exception as error:
        send_to_parent(str(error)[:1000].strip() or repr(error))
        sys.exit(1)
