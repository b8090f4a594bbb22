"""`publisher works`: why records share a work, and a curator's corrections."""

from itertools import groupby

import click

from publisher.cli.command import Group, catalogue
from publisher.cli.ending import all_or_nothing
from publisher.cli.terminal import announce, say, show

_EVIDENCE = {
    "curator": "a curator's decision",
    "number": "the same authority number",
    "link": "a link between records",
    "uniform title": "the same uniform title",
    "title": "the same creator and title",
}
_ROLES = {"main": "", "authority": "authority record", "contained": "contains it"}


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
    found = catalogue().explain(name)
    for (id_, label), members in groupby(found, lambda each: (each.work_id, each.work)):
        show(f"work/{id_}: {label}")
        for each in members:
            role = _ROLES.get(each.role, "cites it") if each.record else "only cited"
            reason = _EVIDENCE.get(each.evidence, each.evidence)
            shared = f": {each.shared}" if each.shared else ""
            show(
                f"  {each.record or each.id}: {each.title}" + f" ({role})" * bool(role),
                f"      joined by {reason}{shared}" if reason else "      joined to no other",
            )


@works.command()
@click.argument("first", metavar="NAME")
@click.argument("others", nargs=-1, required=True, metavar="NAME...")
def merge(first: str, others: tuple[str, ...]) -> None:
    """Make one work of several.

    The older URI stays, and the others redirect to it.

    \b
    Try: publisher works merge B1 B2
    """
    with all_or_nothing():
        number = catalogue().merge([first, *others])
    announce(f"Merged, as correction {number}. To go back: publisher works undo {number}")


@works.command()
@click.argument("names", nargs=-1, required=True, metavar="NAME...")
def split(names: tuple[str, ...]) -> None:
    """Move records out of their work, into a new one.

    \b
    Try: publisher works split B2
    """
    with all_or_nothing():
        number = catalogue().split(names)
    announce(f"Split, as correction {number}. To go back: publisher works undo {number}")


@works.command()
@click.argument("number", type=int)
def undo(number: int) -> None:
    """Take back a merge or a split.

    \b
    Try: publisher works undo 1
    """
    with all_or_nothing():
        catalogue().undo(number)
    announce(f"Undid correction {number}.")


@works.command("list")
def list_() -> None:
    """Show the merges and splits in force, with their numbers.

    \b
    Try: publisher works list
    """
    corrections = catalogue().corrections()
    show(*(f"{c.number}  {c.action}  {c.made}  {' '.join(c.ids)}" for c in corrections))
    if not corrections:
        say("No correction is in force.")
