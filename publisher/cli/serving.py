"""The commands that run the site: serve and demo."""

from contextlib import suppress
from pathlib import Path

import click

from publisher import assets
from publisher.cli.command import Command, get_catalogue, setting_flags
from publisher.cli.exit import Stopped
from publisher.cli.terminal import print_message, print_outcome
from publisher.cli.warnings import warn_of_changed_tables
from publisher.settings import LOCAL_BASE, Settings

_host_option = click.option(
    "--host", default="127.0.0.1", metavar="HOST", show_default=True, help="Where to listen."
)
_port_option = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="N",
    help="The port; 0 picks a free one.  [default: 8000]",
)


@click.command(cls=Command)
@_host_option
@_port_option
def serve(host: str, port: int) -> None:
    """Serve the site, with its RDF, search and SPARQL.

    It follows loads while it runs.

    \b
    Try: publisher serve --port 8080 --title "Town library"
    """
    settings = get_catalogue().settings
    warn_of_changed_tables(settings)
    _serve(settings, host, port)


@click.command(cls=Command)
@_host_option
@_port_option
def demo(host: str, port: int) -> None:
    """Serve a small sample catalogue.

    It lives in a temporary folder until you stop it. Your own catalogue is never opened.

    \b
    Try: publisher demo --port 8080
    """
    from tempfile import TemporaryDirectory

    with TemporaryDirectory(prefix="publisher-demo-", ignore_cleanup_errors=True) as folder_name:
        folder = Path(folder_name)
        sample = get_catalogue(
            db=str(folder / "sample.db"),
            cache=str(folder / "cache"),
            sparql_endpoint="",
            base_uri=setting_flags().get("base_uri", LOCAL_BASE),
            title=setting_flags().get("title", "Sample catalogue"),
        )
        summary = sample.load([assets.SAMPLE], rejects=folder / "rejects.txt")
        dump = folder / "sample.ttl"
        triples = sample.export(dump)
        print_message(f"Loaded {summary.added} records, and wrote {triples:,} triples to {dump}.")
        _serve(sample.settings, host, port)


def _serve(settings: Settings, host: str, port: int) -> None:
    """Serve the site until a signal stops it."""
    from publisher.web import server

    def print_address(address: str) -> None:
        print_outcome(f"Serving at {address}")
        print_message("Press Ctrl-C to stop.")

    with suppress(Stopped):  # The one way in which a server ends, and so no failure.
        server.serve(settings, host, port, print_address)
