"""Writing the graph, or the mappings, to files."""

import gzip
import os
import secrets
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from publisher.catalogue.database import Database
from publisher.errors import PublisherError, UsageError
from publisher.rdf import mappings
from publisher.rdf.publication import Format, Publication, Vocabulary
from publisher.settings import Settings

_FORMATS = {".ttl": "turtle", ".nt": "ntriples"}
# Turtle under one of these names would mislead whatever reads it.
_NOT_WRITTEN = {".rdf", ".xml", ".owl", ".json", ".jsonld", ".zip", ".bz2", ".xz", ".zst"}


def export(
    settings: Settings,
    target: str | Path | BinaryIO,
    *,
    format: str | None = None,
    vocabulary: Vocabulary = "lrm",
    shard: tuple[int, int] | None = None,
    jobs: int = 1,
) -> int:
    """Write the graph to a file or a stream. Returns the number of triples."""
    publication = Publication(settings, vocabulary)
    with ExitStack() as stack:
        database = stack.enter_context(closing(Database(settings.db)))
        connection = stack.enter_context(database.read())
        if isinstance(target, str | Path):
            path = Path(target)
            database.protect(path)
            format = format or _format(path)
            target = stack.enter_context(replacing(path))
            if path.suffix.lower() == ".gz":
                # With no name and no time in its header, equal graphs make equal files.
                packed = gzip.GzipFile("", "wb", compresslevel=4, fileobj=target, mtime=0)
                target = cast(BinaryIO, stack.enter_context(packed))
        chosen = cast(Format, format or "turtle")
        return publication.dump(connection, target, format=chosen, shard=shard, jobs=jobs)


def write_mappings(folder: str | Path, settings: Settings, *, absolute: bool = False) -> None:
    """Write out the default mappings, tables and shapes, for editing.

    With `absolute`, write those in force with the settings filled in, for another R2RML engine.
    """
    files = {Path(folder, name): text for name, text in mappings.copy(settings, absolute).items()}
    with _explained(Path(folder)):
        for path, text in files.items():
            if path.exists() and path.read_bytes() != text:
                raise PublisherError(
                    f"{path}: this file differs from the one that would replace it, so nothing "
                    "was written. Remove it, or name another folder."
                )
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as out:
                out.write(text)


def _format(path: Path) -> str:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in _NOT_WRITTEN:
        raise UsageError(f"{path}: a dump is written as .ttl, .nt, .ttl.gz or .nt.gz.")
    return _FORMATS.get(suffix, "turtle")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only when it is complete."""
    with _explained(path):
        if path.exists() and not path.is_file():
            with path.open("wb") as stream:  # A pipe or a device cannot be replaced.
                yield stream
            return
        final = path.resolve()
        draft = final.with_name(f".{final.name}.{secrets.token_hex(4)}.part")
        try:
            with draft.open("xb") as out:
                yield out
                out.flush()
                os.fsync(out.fileno())
            if final.exists():
                draft.chmod(final.stat().st_mode)
            draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise PublisherError(f"{path}: this cannot be written: {error.strerror}.") from error
