"""`publisher status`: what the catalogue holds, and what it needs."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from publisher.cli.command import Command, get_catalogue
from publisher.cli.terminal import print_result, records_and_copies
from publisher.plurals import count_of

if TYPE_CHECKING:
    from publisher.catalogue.status import HarvestStatus, SourceStatus, Status


@click.command(cls=Command)
@click.option(
    "--format",
    type=click.Choice(["text", "json"]),
    default="text",
    help="The form of the answer.  [default: text]",
)
def status(format: str) -> None:
    """Show what the catalogue holds, and what it needs.

    That is its sources, what is withheld, the last load and harvests, and whether an upgrade or a
    rebuild is due. It changes nothing.

    \b
    Try: publisher status --format json
    """
    state = get_catalogue().status()
    if format == "json":
        print_result(*json.dumps(asdict(state), indent=2).splitlines())
    else:
        print_result(*_lines(state))


def _lines(state: "Status") -> Iterator[str]:
    yield f"Format: {state.format}"
    yield f"Records: {state.records:,}"
    for source in state.sources:
        yield f"  {_source_name(source.name)}: {_holdings(source)}"
    yield f"Withheld: {records_and_copies(state.withheld, state.withheld_copies)}"
    yield f"Last load that changed something: {state.last_load or 'none'}"
    yield "Last harvests:" if state.harvests else "Last harvests: none"
    for harvest in state.harvests:
        yield f"  {_request(harvest)}, into {_source_name(harvest.source)}"
        yield f"    {_outcome(harvest)}"
    if state.upgrade_due:
        yield "An upgrade is due: the catalogue has an older format. Run `publisher upgrade`."
    elif state.rebuild_due:
        yield "A rebuild is due: the look-up tables have changed. Run `publisher rebuild`."
        yield "If you keep edited ones, name their folder with --mappings first."
    else:
        yield "The catalogue is up to date."


def _source_name(name: str) -> str:
    return name or "the default source"


def _holdings(source: "SourceStatus") -> str:
    counts = {
        "bibliographic record": source.bibliographic,
        "authority record": source.authority,
        "musical title": source.musical_title,
    }
    text = ", ".join(count_of(count, noun) for noun, count in counts.items() if count)
    if source.withheld or source.withheld_copies:
        text += f"; {records_and_copies(source.withheld, source.withheld_copies)} withheld"
    return text


def _request(harvest: "HarvestStatus") -> str:
    if harvest.query:
        return f"{harvest.address}, query {harvest.query}"
    return f"{harvest.address}, set {harvest.set_spec}" if harvest.set_spec else harvest.address


def _outcome(harvest: "HarvestStatus") -> str:
    if harvest.finished is None:
        return f"{harvest.checkpoint}, by the server's clock"
    return (
        f"{harvest.finished}: {harvest.read:,} read, {harvest.changed:,} changed, "
        f"{harvest.rejected:,} rejected"
    )
