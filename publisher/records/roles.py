"""Function codes, and the LRM level at which each one goes."""

import re
from collections.abc import Iterable
from enum import StrEnum
from functools import lru_cache

from pymarc import Field

from publisher.records import identifiers, names
from publisher.records.fields import Fields, first, values
from publisher.records.holdings import Holdings
from publisher.records.model import Contribution, Heading, Level, Role
from publisher.records.numbers import Provenance
from publisher.records.tables import RELATED_AGENT, FunctionCode, Tables
from publisher.records.text import fold

AGENT_TAGS = frozenset({"700", "701", "702", "703", "710", "711", "712", "713", "716"}) | {
    "720", "721", "722", "723",
}  # fmt: skip
TRACK = re.compile(r"a\d{6}")
_SEVERAL = re.compile(r"\d{3}([ ,;/+-]+\d{3})+", re.ASCII).fullmatch
_LEADING_CODE = re.compile(r"(\d{3})(?!\d)")
# Voices and instruments (UNIMARC 146) are three letters, of which the first is the family.
_MEDIUM = re.compile(r"[vwbstkpemcoq][a-z]{2}")
_PERFORMER = {"v": "721", "c": "721", "q": "250"}


class Side(StrEnum):
    """ABES tells two sides apart, and names them by their tags."""

    WORK_EXPRESSION = "7X1"
    MANIFESTATION_ITEM = "7X2"

    @classmethod
    def of_tag(cls, tag: str) -> "Side":
        return cls.WORK_EXPRESSION if tag[2] in "01" else cls.MANIFESTATION_ITEM

    @property
    def levels(self) -> tuple[Level, Level]:
        if self is Side.WORK_EXPRESSION:
            return Level.WORK, Level.EXPRESSION
        return Level.MANIFESTATION, Level.ITEM


def side(code: FunctionCode, tag: str, resource: str) -> Side:
    """The code decides where it can; the tag settles roles that may be either."""
    allowed = code.abes.get(resource) or [
        each for each in Side if any(level in code.elements for level in each.levels)
    ]
    if len(allowed) > 1 or not (code.level or code.abes.get(resource)):
        return Side.of_tag(tag)
    if code.abes.get(resource):
        return Side(allowed[0])
    return next(each for each in Side if code.level in each.levels)


def level(code: FunctionCode, tag: str, resource: str) -> Level:
    """Within a side, the code picks the entity."""
    levels = side(code, tag, resource).levels
    if code.level and code.level in levels:
        return code.level
    return next((each for each in levels if each in code.elements), levels[0])


def function_code(keyed: str, tables: Tables) -> FunctionCode:
    """The code that a $4 means, however it was keyed. An unknown one stands for itself."""
    if known := tables.function_codes.get(keyed):
        return known
    code = match[1] if (match := _LEADING_CODE.match(keyed)) else keyed
    code = tables.function_aliases.get(fold(code), code.zfill(3) if code.isdecimal() else code)
    if known := tables.function_codes.get(code):
        return known
    for known in tables.function_codes.values():
        if known.role.relator.endswith(f"/{fold(code)}") and known.role.code not in _NARROWER:
            return known
    if _MEDIUM.fullmatch(code) and (
        known := tables.function_codes.get(_PERFORMER.get(code[0], "545"))
    ):
        fr, en = (f"{label} ({code})" for label in (known.role.label_fr, known.role.label_en))
        return known._replace(role=known.role._replace(code=code, label_fr=fr, label_en=en))
    role = Role(identifiers.plain(code), code, code, "", RELATED_AGENT, listed=False)
    return FunctionCode(role, None, {}, {}, "")


# Codes that share their MARC relator with a wider code, which is the one that the relator means.
_NARROWER = frozenset({"195", "202", "207", "535", "573", "665", "726", "755", "995"})


def function_codes(field: Field, tables: Tables) -> list[FunctionCode]:
    return _function_codes(values(field, "4"), tables)


@lru_cache(maxsize=1024)
def _placed(
    tag: str, resource: str, tables: Tables, *keyed: str
) -> list[tuple[FunctionCode, Level]]:
    return [(code, level(code, tag, resource)) for code in _function_codes(keyed, tables)]


def _function_codes(keyed: Iterable[str], tables: Tables) -> list[FunctionCode]:
    codes = [c for text in keyed for c in (re.split(r"\D+", text) if _SEVERAL(text) else [text])]
    found = [function_code(code, tables) for code in codes or ["000"]]
    return list({code.role.code: code for code in found}.values())


def contributions(
    fields: Fields, resource: str, provenance: Provenance, holdings: Holdings, tables: Tables
) -> list[Contribution]:
    found = []
    for field in fields.blocks["7"]:
        if field.tag not in AGENT_TAGS:
            continue
        if not (agent := names.agent(field, provenance)):
            fields.warn("an agent with no name was left out", field.tag)
            continue
        track = next(filter(TRACK.fullmatch, values(field, "9")), "")
        for code, at in _placed(field.tag, resource, tables, *values(field, "4")):
            if not code.role.listed:
                fields.warn("an unknown function code was kept", field.tag, code.role.label_en)
            item = ""
            if at is Level.ITEM and not (item := holdings.named(first(field, "5"))):
                at = Level.MANIFESTATION
            found.append(contribution(field.tag, agent, code, at, tables, item, track))
    return found


def contribution(
    tag: str,
    agent: Heading,
    code: FunctionCode,
    at: Level,
    tables: Tables,
    item: str = "",
    track: str = "",
) -> Contribution:
    element = code.elements.get(at) or tables.related[at]
    return Contribution(tag, agent, code.role, at, element, code.grouping, item, track)


def cited(
    agents: list[tuple[Heading, str, list[str]]], resource: str, tables: Tables
) -> list[Contribution]:
    """The agents that a link gives for its target, which has no copies for them to be on."""
    return [
        contribution(tag, agent, code, Level.MANIFESTATION if at is Level.ITEM else at, tables)
        for agent, tag, keyed in agents
        for code, at in _placed(tag, resource, tables, *keyed)
    ]


def credited(
    tag: str, agents: Iterable[Heading], code: str, tables: Tables
) -> tuple[Contribution, ...]:
    """Agents on a work, in a role that their field implies."""
    function = function_code(code, tables)
    return tuple(contribution(tag, agent, function, Level.WORK, tables) for agent in agents)
