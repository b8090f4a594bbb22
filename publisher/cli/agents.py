"""`publisher agents`: why headings name one agent, and a curator's corrections."""

from typing import TYPE_CHECKING

import click

from publisher.cli.command import Group, get_catalogue
from publisher.cli.corrections import correct, print_corrections, take_back
from publisher.cli.terminal import print_message, print_result

if TYPE_CHECKING:
    from publisher.catalogue.curation.agents import AgentExplanation

EVIDENCE_IN_WORDS = {
    "curator": "a curator's decision",
    "number": "the same authority number",
    "dated name": "the same name and dates",
    "heading": "the same heading",
}


@click.group(cls=Group)
def agents() -> None:
    """See why headings name one agent, and correct it.

    A NAME is the ID or URI of an agent, or the 001, ID or URI of a record. Corrections survive
    loads and rebuilds.

    \b
    Try: publisher agents explain idref-081257872
    """


@agents.command()
@click.argument("name")
def explain(name: str) -> None:
    """Show the headings of an agent, their records, and the evidence that joined them.

    \b
    Try: publisher agents explain idref-081257872
    """
    agent_id = None
    for explanation in get_catalogue().explain_agent(name):
        if explanation.agent_id != agent_id:
            agent_id = explanation.agent_id
            print_result(f"agent/{agent_id}: {explanation.agent}")
        details = [f"      {line}" for line in _details(explanation)]
        print_result(f"  {explanation.heading}", *details)
    if agent_id is None:
        print_message("The record names no agent.")


def _details(explanation: "AgentExplanation") -> list[str]:
    lines = [f"in {', '.join(explanation.records)}"]
    kept = [number for number in explanation.numbers if number not in explanation.lost_numbers]
    if kept:
        lines.append(f"numbered {', '.join(kept)}")
    if explanation.lost_numbers:
        lost = ", ".join(explanation.lost_numbers)
        lines.append(f"not believed to be {lost}, which is also given to somebody else")
    if not explanation.evidence:
        return [*lines, "joined to no other heading"]
    joined = f"joined by {EVIDENCE_IN_WORDS[explanation.evidence]}"
    return [*lines, f"{joined}: {explanation.shared}" if explanation.shared else joined]


@agents.command()
@click.argument("first", metavar="NAME")
@click.argument("others", nargs=-1, required=True, metavar="NAME...")
def merge(first: str, others: tuple[str, ...]) -> None:
    """Make one agent of several.

    The older URI stays, and the others redirect to it.

    \b
    Try: publisher agents merge auth-12 auth-13
    """
    correct(lambda: get_catalogue().merge_agents([first, *others]), "Merged", "agents")


@agents.command()
@click.argument("names", nargs=-1, required=True, metavar="NAME...")
def split(names: tuple[str, ...]) -> None:
    """Give some records a new agent, in place of one that they share with others.

    Name the agent, and then the records in which it is somebody else.

    \b
    Try: publisher agents split auth-12 B2 B3
    """
    correct(lambda: get_catalogue().split_agent(names), "Split", "agents")


@agents.command()
@click.argument("number", type=int)
def undo(number: int) -> None:
    """Take back a merge or a split.

    \b
    Try: publisher agents undo 1
    """
    take_back(number)


@agents.command("list")
def list_corrections() -> None:
    """Show the merges and splits in force, with their numbers and records.

    \b
    Try: publisher agents list
    """
    print_corrections(get_catalogue().agent_corrections())
