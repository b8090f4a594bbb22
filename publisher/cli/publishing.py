"""The commands that give the catalogue out: demo, export, serve, check and mappings."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, TextIO

import click

from publisher import assets
from publisher.cli.command import Command, catalogue, flags, jobs_option
from publisher.cli.ending import DONE, NEEDS_MENDING, Stopped
from publisher.cli.terminal import ProgressBar, announce, counted, say
from publisher.errors import MappingError
from publisher.settings import LOCAL_BASE, Settings, mappings_folder

_REPORTS = {".txt": "text", ".csv": "csv", ".json": "json", ".html": "html", ".htm": "html"}

_output = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, readable=False, allow_dash=True),
    default="-",
    help="The file to write.  [default: standard output]",
)
_host = click.option(
    "--host", default="127.0.0.1", metavar="HOST", show_default=True, help="Where to listen."
)
_port = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="N",
    help="The port; 0 picks a free one.  [default: 8000]",
)


@click.command(cls=Command)
@_host
@_port
def demo(host: str, port: int) -> None:
    """Serve a small sample catalogue.

    It lives in a temporary folder until you stop it. Your own catalogue is never opened.

    \b
    Try: publisher demo --port 8080
    """
    from tempfile import TemporaryDirectory

    with TemporaryDirectory(prefix="publisher-demo-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        sample = catalogue(
            db=str(folder / "sample.db"),
            cache=str(folder / "cache"),
            sparql_endpoint="",
            base_uri=flags().get("base_uri", LOCAL_BASE),
            title=flags().get("title", "Sample catalogue"),
        )
        summary = sample.load([assets.SAMPLE], rejects=folder / "rejects.txt")
        triples = sample.export(dump := folder / "sample.ttl")
        say(f"Loaded {summary.added} records, and wrote {triples:,} triples to {dump}.")
        _serve(sample.settings, host, port)


def _shard(_: click.Context, __: click.Parameter, value: str | None) -> tuple[int, int] | None:
    if value is None:
        return None
    match = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", value)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise click.BadParameter("Give K/N, where K is from 1 to N, such as 2/4.")
    return int(match[1]), int(match[2])


@click.command(cls=Command)
@_output
@click.option(
    "--format",
    type=click.Choice(["turtle", "ntriples"]),
    help="The syntax.  [default: by the file's name, else turtle]",
)
@click.option(
    "--vocabulary",
    type=click.Choice(["lrm", "schema.org"]),
    default="lrm",
    show_default=True,
    help="The mappings to run.",
)
@click.option("--shard", metavar="K/N", callback=_shard, help="Write only part K of N.")
@jobs_option
def export(output: str, **options: Any) -> None:
    """Write the whole graph, as Turtle or N-Triples.

    A name that ends in .gz is compressed. A file is replaced only once the new one is complete.

    \b
    Try: publisher export -o catalogue.ttl.gz --base-uri https://data.example.org/
    """
    exported = catalogue()
    _warn_of_tables(exported.settings)
    if output == "-":
        exported.export(sys.stdout.buffer, **options)
        sys.stdout.flush()
    else:
        with ProgressBar() as bar:
            bar("Exporting", 0, None)
            triples = exported.export(output, **options)
        say(f"Wrote {counted(triples, 'triple')} to {output}.")
    _warn_of_base(exported.settings)


@click.command(cls=Command)
@_host
@_port
def serve(host: str, port: int) -> None:
    """Serve the site, with its RDF, search and SPARQL.

    It follows loads while it runs.

    \b
    Try: publisher serve --port 8080 --title "Town library"
    """
    settings = catalogue().settings
    _warn_of_tables(settings)
    _serve(settings, host, port)


@click.command(cls=Command)
@_output
@click.option(
    "--format",
    type=click.Choice(["text", "csv", "json", "html"]),
    help="The form of the report.  [default: by the file's name, else text]",
)
@click.option("--disable", multiple=True, metavar="RULE", help="Leave out a rule. Repeatable.")
@click.option("--source", metavar="NAME", help="Report only on this source.")
def check(output: str, format: Any, disable: tuple[str, ...], source: str | None) -> int:
    """Report what cataloguers should mend.

    The exit status is 3 if there are errors, and 0 if there are only warnings.

    \b
    Try: publisher check -o report.html
    """
    checked = catalogue()
    _warn_of_tables(checked.settings)
    rules = [rule for names in disable for rule in re.findall(r"[^\s,]+", names)]
    format = format or _REPORTS.get(Path(output).suffix.lower(), "text")
    on_screen = output == "-" and format == "text"
    with nullcontext(sys.stdout) if on_screen else _utf8(output, checked.settings) as out:
        report = checked.check(disable=rules, source=source)
        report.write(out, format)
        out.flush()
    if output != "-":
        say(f"Wrote the report to {output}: {counted(report.errors, 'error')}.")
    return NEEDS_MENDING if report.errors else DONE


@click.command(cls=Command)
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False))
@click.option("--absolute", is_flag=True, help="Fill in the base URI, for other R2RML engines.")
def mappings(folder: str, absolute: bool) -> None:
    """Write out the R2RML mappings and tables, to edit.

    \b
    Try: publisher mappings my-mappings
    """
    mapped = catalogue()
    mapped.write_mappings(folder, absolute=absolute)
    announce(f"Wrote the mappings to {folder}.")
    if absolute:
        _warn_of_base(mapped.settings)
    else:
        say(f"Edit them, then give every command --mappings {folder}.")


def _warn_of_base(settings: Settings) -> None:
    if settings.base_uri == LOCAL_BASE:
        say(
            f"Warning: the URIs start with the default base URI, {LOCAL_BASE}, which nobody else "
            "can follow. Give the site's public address with --base-uri."
        )


def _warn_of_tables(settings: Settings) -> None:
    """The look-up tables act when records are described, so editing them changes nothing yet."""
    from publisher.catalogue.database import Database
    from publisher.records.tables import Tables

    folder = mappings_folder(settings)
    with closing(Database(settings.db)) as database:
        built_with = database.tables_digest()
    try:
        if built_with and built_with != Tables(folder).digest:
            say(
                "Warning: the catalogue was built with other look-up tables than those in "
                f"{settings.mappings or 'the default mappings'}. To apply these, run "
                "`publisher rebuild` with the same settings."
            )
    except MappingError as error:  # Only a load needs the tables, so this command can go on.
        say(f"Warning: {error}")


def _serve(settings: Settings, host: str, port: int) -> None:
    from publisher.web import server

    def ready(address: str) -> None:
        announce(f"Serving at {address}")
        say("Press Ctrl-C to stop.")

    with suppress(Stopped):  # The one way in which a server ends, and so no failure.
        server.serve(settings, host, port, ready)


@contextmanager
def _utf8(output: str, settings: Settings) -> Iterator[TextIO]:
    """A file that appears only when complete, or standard output, whatever the locale."""
    from publisher.catalogue.database import Database
    from publisher.rdf.export import replacing

    Database(settings.db).protect(Path(output))
    with nullcontext(sys.stdout.buffer) if output == "-" else replacing(Path(output)) as stream:
        text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
        try:
            yield text
        finally:
            text.detach()
