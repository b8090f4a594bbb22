"""Who did what: each agent of a record, in each of its roles, at the level of that role."""

import re
from collections.abc import Iterable

from pymarc import Field

from publisher.marc.incoming import Repair
from publisher.records.agents import names, roles
from publisher.records.fields import Fields, first, values
from publisher.records.kinds import Grouping, Level, ResourceType
from publisher.records.model import CitedAgent, Contribution, Heading, WithRepairs
from publisher.records.provenance import Provenance
from publisher.records.tables import RELATED_AGENT_AT, FunctionCode, Tables

AGENT_TAGS = frozenset(
    {"700", "701", "702", "703", "710", "711", "712", "713", "716", "720", "721", "722", "723"}
)
_TRACK = re.compile(r"a\d{6}")


def read_contributions(
    fields: Fields,
    resource: ResourceType,
    provenance: Provenance,
    tables: Tables,
    *,
    has_one_copy: bool,
) -> WithRepairs[Contribution]:
    """Return a contribution for each $4 of each 7XX.

    A role that belongs to a copy, such as former owner, goes to the copy that $5 names, or to the
    only one. Where no copy can be told, it goes to the manifestation.
    """
    contributions, repairs = [], []
    for field in fields.block("7"):
        if field.tag not in AGENT_TAGS:
            continue
        agent = names.from_field(field, provenance)
        if agent is None:
            repairs.append(Repair("an agent with no name was left out", field.tag))
            continue
        named_copy, own_track = first(field, "5"), track(field)
        for code in roles.function_codes(values(field, "4"), tables):
            if not code.role.listed:
                unknown = code.role.label_en
                repairs.append(Repair("an unknown function code was kept", field.tag, unknown))
            level, copy = roles.level(code, field.tag, resource), None
            if level is Level.ITEM and (has_one_copy or named_copy):
                copy = named_copy
            elif level is Level.ITEM:
                level = Level.MANIFESTATION
            contributions.append(contribution(field.tag, agent, code, level, copy, own_track))
    return WithRepairs(tuple(contributions), tuple(repairs))


def cited_contributions(
    agents: Iterable[CitedAgent], resource: ResourceType, tables: Tables
) -> tuple[Contribution, ...]:
    """Return those of the agents that a link gives for its target. None is on a copy."""
    contributions = []
    for agent in agents:
        for code in roles.function_codes(agent.function_codes, tables):
            level = roles.level(code, agent.tag, resource)
            if level is Level.ITEM:
                level = Level.MANIFESTATION
            contributions.append(contribution(agent.tag, agent.heading, code, level))
    return tuple(contributions)


def creator_contributions(
    tag: str, creators: Iterable[Heading], role: str, tables: Tables
) -> tuple[Contribution, ...]:
    """Return contributions to a work, in the role that the creators' field implies."""
    code = roles.function_code(role, tables)
    return tuple(contribution(tag, creator, code, Level.WORK) for creator in creators)


def contribution(
    tag: str,
    agent: Heading,
    code: FunctionCode,
    level: Level,
    copy: str | None = None,
    track: str = "",
) -> Contribution:
    """Return one contribution, with the RDA element that its role has at this level."""
    return Contribution(
        tag=tag,
        agent=agent,
        role=code.role,
        level=level,
        element=code.elements.get(level) or RELATED_AGENT_AT[level],
        grouping=code.grouping,
        copy=copy,
        track=track,
    )


def makes_expression(credit: Contribution) -> bool:
    """Tell whether this is a translator, an editor, a performer or an abridger."""
    makes_version = credit.grouping is Grouping.VERSION and credit.level is Level.EXPRESSION
    return makes_version or credit.role.code == roles.ADAPTER


def track(field: Field) -> str:
    """Return the BnF's $9, which ties an agent and a title to one part of a recording."""
    for value in values(field, "9"):
        if _TRACK.fullmatch(value):
            return value
    return ""
