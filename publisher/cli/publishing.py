"""The commands that write out the graph and its mappings: export and mappings."""

import re
import sys
from typing import Any

import click

from publisher.cli.command import (
    STANDARD_OUTPUT,
    Command,
    get_catalogue,
    jobs_option,
    output_option,
)
from publisher.cli.terminal import ProgressBar, print_message, print_outcome
from publisher.cli.warnings import warn_of_changed_tables, warn_of_default_base_uri
from publisher.plurals import count_of

_SHARD = re.compile(r"(?P<part>[0-9]{1,6})/(?P<parts>[0-9]{1,6})")


def _parse_shard(
    _context: click.Context, _option: click.Parameter, value: str | None
) -> tuple[int, int] | None:
    """Turn "2/4" into the pair (2, 4) that `Catalogue.export` takes."""
    if value is None:
        return None
    match = _SHARD.fullmatch(value)
    if match:
        part, parts = int(match["part"]), int(match["parts"])
        if 1 <= part <= parts:
            return part, parts
    raise click.BadParameter("Give K/N, where K is from 1 to N, such as 2/4.")


@click.command(cls=Command)
@output_option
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
@click.option("--shard", metavar="K/N", callback=_parse_shard, help="Write only part K of N.")
@jobs_option
def export(output: str, **options: Any) -> None:
    """Write the whole graph, as Turtle or N-Triples.

    A name that ends in .gz is compressed. A file is replaced only once the new one is complete.

    \b
    Try: publisher export -o catalogue.ttl.gz --base-uri https://data.example.org/
    """
    catalogue = get_catalogue()
    warn_of_changed_tables(catalogue.settings)
    if output == STANDARD_OUTPUT:
        catalogue.export(sys.stdout.buffer, **options)
        sys.stdout.flush()
    else:
        with ProgressBar() as bar:
            bar("Exporting", 0, None)
            triples = catalogue.export(output, **options)
        print_message(f"Wrote {count_of(triples, 'triple')} to {output}.")
    warn_of_default_base_uri(catalogue.settings)


@click.command(cls=Command)
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False))
@click.option("--absolute", is_flag=True, help="Fill in the base URI, for other R2RML engines.")
def mappings(folder: str, absolute: bool) -> None:
    """Write out the R2RML mappings and tables, to edit.

    \b
    Try: publisher mappings my-mappings
    """
    catalogue = get_catalogue()
    catalogue.write_mappings(folder, absolute=absolute)
    print_outcome(f"Wrote the mappings to {folder}.")
    if absolute:
        warn_of_default_base_uri(catalogue.settings)
    else:
        print_message(f"Edit them, then give every command --mappings {folder}.")
