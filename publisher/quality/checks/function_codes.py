"""Checks the $4 of each agent, against the list of codes and the tables of ABES."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pymarc import Field

from publisher.quality import rules
from publisher.quality.checks.base import CheckedRecord, Fault, quoted
from publisher.records.agents import names, roles
from publisher.records.bibliographic import coded
from publisher.records.fields import values
from publisher.records.kinds import ResourceType, Side
from publisher.records.provenance import Provenance
from publisher.records.tables import UNSPECIFIED_ROLE, FunctionCode

_RESOURCE_IN_WORDS = {
    ResourceType.TEXT: "a text or a score",
    ResourceType.FILM: "a film",
    ResourceType.SOUND: "a sound recording",
    ResourceType.IMAGE: "an image or a map",
}


@dataclass(frozen=True)
class _Agent:
    """A 7XX. Its name is read only if a message needs it, and then once for all its $4s."""

    field: Field
    provenance: Provenance

    @property
    def tag(self) -> str:
        return self.field.tag

    @cached_property
    def name(self) -> str:
        heading = names.from_field(self.field, self.provenance)
        return quoted(heading.label) if heading else "An unnamed agent"


def check_function_codes(record: CheckedRecord) -> Iterator[Fault]:
    """Check that each agent has a function code, that it is known, and that it suits the tag."""
    resource = coded.resource_type(record.fields)
    for field in record.agent_fields:
        agent = _Agent(field, record.provenance)
        codes = {text: roles.function_code(text, record.tables) for text in values(field, "4")}
        yield from _check_spelling(agent, codes)
        if _needs_function_code(field.tag):
            yield from _check_presence(agent, list(codes.values()))
            yield from _check_tag(agent, list(codes.values()), resource)


def _needs_function_code(tag: str) -> bool:
    """Tell whether a tag is a 7X0, a 7X1 or a 7X2.

    The tag of a trademark (716) or of a former owner (7X3) says enough, and ABES has neither.
    """
    return tag.endswith(("0", "1", "2"))


def _check_presence(agent: _Agent, codes: list[FunctionCode]) -> Iterator[Fault]:
    if any(code.role.code != UNSPECIFIED_ROLE for code in codes):
        return
    lack = "has only the code 000, to be determined" if codes else "has no function code"
    yield Fault(
        rules.FUNCTION_CODE_MISSING,
        agent.tag,
        cause=f"{agent.name} {lack}.",
        fix="Give the function in $4, such as 070 for an author.",
    )


def _check_spelling(agent: _Agent, codes: dict[str, FunctionCode]) -> Iterator[Fault]:
    """Compare the text of each $4 with the code that it was read as."""
    for text, code in codes.items():
        if not code.role.listed:
            yield Fault(
                rules.FUNCTION_CODE_UNKNOWN,
                agent.tag,
                cause=f"{agent.name} has the unknown function code {quoted(text)}.",
                fix="Use a UNIMARC code, or add this one to function-codes.tsv if it is local.",
            )
        elif text != code.role.code:
            yield Fault(
                rules.FUNCTION_CODE_SPELLING,
                agent.tag,
                cause=f"{agent.name} has the function code {quoted(text)}, "
                f"which was read as {_code_with_label(code)}.",
                fix=f"Key {code.role.code} alone in $4.",
            )


def _check_tag(agent: _Agent, codes: list[FunctionCode], resource: ResourceType) -> Iterator[Fault]:
    """Find the codes that ABES does not allow in this tag, for this type of resource."""
    distinct_codes = {code.role.code: code for code in codes}
    for code in distinct_codes.values():
        allowed = code.abes_sides.get(resource)
        if not allowed or roles.side_of_tag(agent.tag) in allowed:
            continue
        side = roles.side(code, agent.tag, resource)
        entities = " or ".join(level.lower() for level in roles.LEVELS[side])
        tags = _tags_in_words(agent.tag, side)
        yield Fault(
            rules.FUNCTION_CODE_TAG,
            agent.tag,
            cause=f"{agent.name} has the code {_code_with_label(code)}, "
            f"which for {_RESOURCE_IN_WORDS[resource]} ABES puts on the {entities}.",
            fix=f"Change the tag to {tags}." if len(codes) == 1 else f"Give this code in {tags}.",
        )


def _tags_in_words(tag: str, side: Side) -> str:
    """Name the tags for a side that take the same type of agent as this tag: 712 for 710."""
    agent_type = tag[:2]
    if side is Side.WORK_EXPRESSION:
        return f"{agent_type}1, or {agent_type}0 for the main entry"
    return f"{agent_type}2"


def _code_with_label(code: FunctionCode) -> str:
    return f"{code.role.code} ({code.role.label_en})"
