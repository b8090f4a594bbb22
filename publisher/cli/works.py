"""`publisher works`: why records share a work, and a curator's corrections."""

from typing import TYPE_CHECKING

import click

from publisher.cli.command import Group, get_catalogue
from publisher.cli.corrections import correct, print_corrections, take_back
from publisher.cli.terminal import print_result

if TYPE_CHECKING:
    from publisher.catalogue.curation.works import Explanation

EVIDENCE_IN_WORDS = {
    "curator": "a curator's decision",
    "number": "the same authority number",
    "link": "a link between records",
    "uniform title": "the same uniform title",
    "title": "the same creator and title",
}
_ROLE_IN_WORDS = {
    "main": "",
    "authority": "authority record",
    "contained": "contains it",
    "subject": "is about it",
}


@click.group(cls=Group)
def works() -> None:
    """See why records share a work, and correct it.

    A NAME is a record's 001, or the ID or URI of a manifestation or a work. Corrections survive
    loads and rebuilds.

    \b
    Try: publisher works explain FRBNF34736254
    """


@works.command()
@click.argument("name")
def explain(name: str) -> None:
    """Show the evidence that joined each record of a work.

    \b
    Try: publisher works explain FRBNF34736254
    """
    work_id = None
    for explanation in get_catalogue().explain(name):
        if explanation.work_id != work_id:
            work_id = explanation.work_id
            print_result(f"work/{work_id}: {explanation.work}")
        print_result(f"  {_record_line(explanation)}", f"      {_evidence_line(explanation)}")


def _record_line(explanation: "Explanation") -> str:
    """Name a record, and say how it is tied to the work unless that is its main work."""
    line = f"{explanation.record or explanation.id}: {explanation.title}"
    if not explanation.record:
        return f"{line} (only cited)"
    role = _ROLE_IN_WORDS.get(explanation.role, "cites it")
    return f"{line} ({role})" if role else line


def _evidence_line(explanation: "Explanation") -> str:
    if not explanation.evidence:
        return "joined to no other"
    line = f"joined by {EVIDENCE_IN_WORDS.get(explanation.evidence, explanation.evidence)}"
    return f"{line}: {explanation.shared}" if explanation.shared else line


@works.command()
@click.argument("first", metavar="NAME")
@click.argument("others", nargs=-1, required=True, metavar="NAME...")
def merge(first: str, others: tuple[str, ...]) -> None:
    """Make one work of several.

    The older URI stays, and the others redirect to it.

    \b
    Try: publisher works merge B1 B2
    """
    correct(lambda: get_catalogue().merge([first, *others]), "Merged", "works")


@works.command()
@click.argument("names", nargs=-1, required=True, metavar="NAME...")
def split(names: tuple[str, ...]) -> None:
    """Move records out of their work, into a new one.

    \b
    Try: publisher works split B2
    """
    correct(lambda: get_catalogue().split(names), "Split", "works")


@works.command()
@click.argument("number", type=int)
def undo(number: int) -> None:
    """Take back a merge or a split.

    \b
    Try: publisher works undo 1
    """
    take_back(number)


@works.command("list")
def list_corrections() -> None:
    """Show the merges and splits in force, with their numbers.

    \b
    Try: publisher works list
    """
    print_corrections(get_catalogue().corrections())
