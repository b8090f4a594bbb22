"""Zone 444 of an INTERMARC authority record: a rejected form of a musical uniform title."""

from collections.abc import Iterator

from pymarc import Field

from publisher.quality.rules import Fault, quoted, repeated
from publisher.records import musical_titles
from publisher.records.fields import Fields, first

_NON_REPEATABLE, _REPEATABLE = "abefjknpqtw", "cghi"


def faults(fields: Fields, intermarc: bool) -> Iterator[Fault]:
    # Converters write "a", for Unicode, over the type of authority.
    musical = intermarc and "144" in fields and fields.leader[9] in "u a"
    for field in fields["444"]:
        heading = musical_titles.heading(field)
        name = f"The rejected title {quoted(heading)}" if heading else "A rejected title"
        found = [*_subfields(field), *_indicators(field, fields)] if musical else [_MISPLACED]
        for rule, cause, fix in found:
            yield Fault(f"rejected-title-{rule}", "444", f"{name} {cause}", fix)


_MISPLACED = (
    "misplaced",
    "is in an authority record that is not a musical uniform title.",
    "If it is one, give it its type and its 144; else use the 4XX that goes with its heading.",
)


def _subfields(field: Field) -> Iterator[tuple[str, str, str]]:
    if not first(field, "a"):
        yield "no-title", "has no $a.", "Give the title in $a."
    if len(coded := field.get("w") or "") != 10:
        cause = f"has a $w of {len(coded)} characters." if coded else "has no $w."
        yield "coded-data", cause, "Give $w 10 characters, with a dot for each that is blank."
    codes = [code for code, _ in field.subfields]
    for code, count in repeated(codes, _NON_REPEATABLE):
        cause = f"has {count} ${code}, which is not repeatable."
        yield "repeated-subfield", cause, f"Keep one ${code}, and give each form a 444 of its own."
    for code in sorted(set(codes).difference(_NON_REPEATABLE, _REPEATABLE)):
        cause = f"has a ${code}, which the zone does not define."
        yield "unknown-subfield", cause, "Correct the subfield code, or remove the subfield."


def _indicators(field: Field, fields: Fields) -> Iterator[tuple[str, str, str]]:
    stated = field.indicator1
    # An author's heading is repeated for each script, under the same number.
    persons, bodies = (
        len({first(each, "3") or str(each) for each in fields[tag]}) for tag in ("100", "110")
    )
    right = "3" if bodies else "0" if not 1 <= persons <= 3 else "1" if persons == 1 else "2"
    fix = f"Set the first indicator to {right}, or correct the authors."
    # A collective pseudonym is entered as a person: only the accepted title can tell.
    pseudonym = persons == 1 and stated == "3" == fields["144"][0].indicator1
    if stated not in musical_titles.AUTHORSHIP:
        yield "indicator", "has a first indicator other than 0, 1, 2 or 3.", f"Set it to {right}."
    elif stated != right and not pseudonym:
        yield (
            "authors",
            f"has the first indicator {stated} ({musical_titles.AUTHORSHIP[stated]}), "
            f"but the record names {persons} in 100 and {bodies} in 110.",
            fix,
        )
    if field.indicator2 != " ":
        yield "indicator", "has a second indicator, which is undefined.", "Leave it blank."
