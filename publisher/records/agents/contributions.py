"""Who did what: each agent of a record, in each of its roles, at the level of that role."""

import re
from collections.abc import Iterable, Set

from pymarc import Field, Subfield

from publisher.marc.incoming import Repair
from publisher.records import parallels
from publisher.records.agents import names, roles
from publisher.records.fields import Fields, first, values, with_subfields
from publisher.records.kinds import Grouping, Level, ResourceType
from publisher.records.model import CitedAgent, Contribution, Heading, WithRepairs
from publisher.records.provenance import Provenance
from publisher.records.tables import RELATED_AGENT_AT, UNSPECIFIED_ROLE, FunctionCode, Tables

AGENT_TAGS = frozenset(
    {"700", "701", "702", "703", "710", "711", "712", "713", "716", "720", "721", "722", "723"}
)
_TAGS_OF_NAMES = AGENT_TAGS | {"600", "601", "602", "604"}
_CITING_A_WORK = ("506", "576")
_CITING_AN_EXPRESSION = ("507", "577")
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
    cited = {tag for tag in _CITING_A_WORK + _CITING_AN_EXPRESSION if fields.first(tag, "3")}
    appended = _tracks_of_appended_texts(fields)
    for paired in parallels.pair(field for field in fields.block("7") if field.tag in AGENT_TAGS):
        field = paired.main
        agent, keyed_codes = _agent_and_codes(paired, provenance, tables)
        if agent is None:
            if not first(field, "a"):
                repairs.append(Repair("an agent with no name was left out", field.tag))
            continue
        named_copy, own_track = first(field, "5"), track(field)
        for code in roles.function_codes(keyed_codes, tables):
            if not code.role.listed:
                unknown = code.role.label_en
                repairs.append(Repair("an unknown function code was kept", field.tag, unknown))
            level, copy = roles.level(code, field.tag, resource), None
            is_added = field.tag.endswith("2") and _is_left_to_authority(code, level, cited)
            if is_added or (own_track in appended and level is not Level.ITEM):
                level = Level.MANIFESTATION
            if level is Level.ITEM and (has_one_copy or named_copy):
                copy = named_copy
            elif level is Level.ITEM:
                level = Level.MANIFESTATION
            contributions.append(contribution(field.tag, agent, code, level, copy, own_track))
    return WithRepairs(tuple(contributions), tuple(repairs))


def _tracks_of_appended_texts(fields: Fields) -> set[str]:
    """Return the tracks of what is issued with the record's work (423), and is no part of it."""
    appended = {track(field) for field in fields["423"]} - {""}
    if not appended:
        return appended
    return appended - {track(field) for field in (*fields["500"], *fields["464"])}


def _is_left_to_authority(code: FunctionCode, level: Level, citing_tags: Set[str]) -> bool:
    """Tell whether a record cites the authority record that would state this role, if it applied.

    In entity-based cataloguing, a 7X2 made what this edition adds: its notes, or a DVD's extras.
    """
    if level is Level.WORK:
        return bool(citing_tags)
    return code.role.code == roles.EDITOR and not citing_tags.isdisjoint(_CITING_AN_EXPRESSION)


def _agent_and_codes(
    paired: parallels.Parallels, provenance: Provenance, tables: Tables
) -> tuple[Heading | None, list[str]]:
    """Return the agent that some paired fields name, and all its function codes as keyed."""
    headings, keyed_codes = [], []
    for keyed_field in (paired.main, *paired.others):
        field = with_roles_coded(keyed_field, provenance, tables)
        keyed_codes += values(field, "4")
        heading = names.from_field(field, provenance)
        if heading:
            headings.append(heading)
    if len(headings) > 1:
        return parallels.with_parallels(headings[0], headings[1:]), keyed_codes
    return (headings[0] if headings else None), keyed_codes


def with_roles_coded(field: Field, provenance: Provenance, tables: Tables) -> Field:
    """Return a field with a $4 in place of each role that its names give, as `$cTraducteur`.

    The BnF does so. Its true qualifiers are in lower case, as in `Martin, Jean (traducteur)`, but
    other authority files may give theirs a capital.
    """
    if "c" not in field or (not provenance.bnf and field.get_subfields("3", "9")):
        return field
    subfields = []
    tag = field.tag
    for subfield in field.subfields:
        if subfield.code == "1":
            tag = subfield.value[:3]
        is_qualifier = subfield.code == "c" and tag in _TAGS_OF_NAMES
        codes = roles.codes_in_words(subfield.value, tables) if is_qualifier else []
        subfields += [Subfield("4", code) for code in codes] or [subfield]
    return with_subfields(field, subfields)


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
    # With no code, only 7X0 and 7X1 and their like say that an agent is responsible for a work.
    is_secondary = code.role.code == UNSPECIFIED_ROLE and tag.endswith("2")
    element = None if is_secondary else code.elements.get(level)
    return Contribution(
        tag=tag,
        agent=agent,
        role=code.role,
        level=level,
        element=element or RELATED_AGENT_AT[level],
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
