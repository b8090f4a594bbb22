"""The $4 of each agent, against the list of codes and the tables of ABES."""

from collections.abc import Iterator

from pymarc import Field

from publisher.quality.rules import Fault, quoted
from publisher.records import coded, names, roles
from publisher.records.fields import Fields, values
from publisher.records.numbers import Provenance
from publisher.records.roles import Side
from publisher.records.tables import FunctionCode, Tables

_RESOURCES = {
    "text": "a text or a score",
    "film": "a film",
    "sound": "a sound recording",
    "image": "an image or a map",
}


def faults(fields: Fields, provenance: Provenance, tables: Tables) -> Iterator[Fault]:
    resource = coded.resource_type(fields)
    for field in fields.blocks["7"]:
        if field.tag in roles.AGENT_TAGS:
            for rule, cause, fix in _of_field(field, resource, tables):
                agent = names.agent(field, provenance)
                name = quoted(agent.label) if agent else "An unnamed agent"
                yield Fault(rule, field.tag, f"{name} {cause}", fix)


def _of_field(field: Field, resource: str, tables: Tables) -> Iterator[tuple[str, str, str]]:
    codes = {keyed: roles.function_code(keyed, tables) for keyed in values(field, "4")}
    # The tag of a trademark (716) or of a former owner (7X3) says enough, and ABES has neither.
    if field.tag[2] in "012" and all(code.role.code == "000" for code in codes.values()):
        cause = "has only the code 000, to be determined." if codes else "has no function code."
        yield "function-code-missing", cause, "Give the function in $4, such as 070 for an author."
    for keyed, code in codes.items():
        if not code.role.listed:
            yield (
                "function-code-unknown",
                f"has the unknown function code {quoted(keyed)}.",
                "Use a UNIMARC code, or add this one to function-codes.tsv if it is local.",
            )
        elif keyed != code.role.code:
            yield (
                "function-code-spelling",
                f"has the function code {quoted(keyed)}, which was read as {_named(code)}.",
                f"Key {code.role.code} alone in $4.",
            )
    for code in {code.role.code: code for code in codes.values()}.values():
        allowed = code.abes.get(resource)
        if field.tag[2] in "012" and allowed and Side.of_tag(field.tag) not in allowed:
            yield "function-code-tag", *_misplaced(field.tag, code, resource, alone=len(codes) < 2)


def _misplaced(tag: str, code: FunctionCode, resource: str, alone: bool) -> tuple[str, str]:
    side, block = roles.side(code, tag, resource), tag[:2]
    entities = " or ".join(level.lower() for level in side.levels)
    right = f"{block}2"
    if side is Side.WORK_EXPRESSION:
        right = f"{block}1, or {block}0 for the main entry"
    return (
        f"has the code {_named(code)}, which for {_RESOURCES[resource]} ABES puts on the "
        f"{entities}.",
        f"Change the tag to {right}." if alone else f"Give this code in {right}.",
    )


def _named(code: FunctionCode) -> str:
    return f"{code.role.code} ({code.role.label_en})"
