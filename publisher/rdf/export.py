"""Writing the graph, or the mappings, to files."""

import gzip
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from publisher.catalogue.storage.database import Database
from publisher.errors import PublisherError, UsageError
from publisher.processes.temporary_files import PartialFile
from publisher.rdf import mappings
from publisher.rdf.publication import Format, Publication, Vocabulary
from publisher.settings import Settings

_FORMATS: dict[str, Format] = {".ttl": "turtle", ".nt": "ntriples"}
# Turtle under one of these names would mislead whatever reads it.
_REFUSED_SUFFIXES = {".rdf", ".xml", ".owl", ".json", ".jsonld", ".zip", ".bz2", ".xz", ".zst"}


def export(
    settings: Settings,
    target: str | Path | BinaryIO,
    *,
    format: Format | None = None,
    vocabulary: Vocabulary = "lrm",
    shard: tuple[int, int] | None = None,
    jobs: int = 1,
) -> int:
    """Write the graph to a file or a stream, and return the number of triples."""
    publication = Publication(settings, vocabulary)
    with ExitStack() as stack:
        database = stack.enter_context(closing(Database(settings.db)))
        if isinstance(target, str | Path):
            path = Path(target)
            database.protect(path)
            format = format or _format_of(path)
            target = stack.enter_context(replacing(path))
            if path.suffix.lower() == ".gz":
                # With no name and no time in its header, equal graphs make equal files.
                packed = gzip.GzipFile("", "wb", compresslevel=4, fileobj=target, mtime=0)
                target = cast(BinaryIO, stack.enter_context(packed))
        # The read ends first, so that a file is put in place only if the read was sound.
        connection = stack.enter_context(database.read())
        return publication.dump(
            connection, target, format=format or "turtle", shard=shard, jobs=jobs
        )


def write_mappings(folder: str | Path, settings: Settings, *, absolute: bool = False) -> None:
    """Write out the default mappings, tables and shapes, for editing.

    With `absolute`, write those in force with the settings filled in, for another R2RML engine.
    """
    texts = mappings.absolute_files(settings) if absolute else mappings.default_files()
    files = {Path(folder, name): text for name, text in texts.items()}
    with _explaining_errors(Path(folder)):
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


def _format_of(path: Path) -> Format:
    """Return the format that a file's name asks for. The default is Turtle."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in _REFUSED_SUFFIXES:
        raise UsageError(f"{path}: a dump is written as .ttl, .nt, .ttl.gz or .nt.gz.")
    return _FORMATS.get(suffix, "turtle")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only when it is complete."""
    with _explaining_errors(path):
        if path.exists() and not path.is_file():
            with path.open("wb") as stream:  # A pipe or a device cannot be replaced.
                yield stream
            return
        with closing(PartialFile(path.resolve())) as partial:
            yield partial.stream
            partial.finish()


@contextmanager
def _explaining_errors(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write into a sentence that names the path."""
    try:
        yield
    except OSError as error:
        raise PublisherError(f"{path}: this cannot be written: {error.strerror}.") from error
