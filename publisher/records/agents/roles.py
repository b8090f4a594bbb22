"""Function codes ($4), and the LRM level at which each one goes."""

import re
from collections.abc import Iterable

from publisher.records import ids
from publisher.records.kinds import Level, ResourceType, Side
from publisher.records.model import Role
from publisher.records.tables import RELATED_AGENT, UNSPECIFIED_ROLE, FunctionCode, Tables
from publisher.records.text import fold

# The codes that rules mention by name.
ADAPTER = "010"
AUTHOR = "070"
COMPOSER = "230"
CONDUCTOR = "250"
DIRECTOR = "300"
EDITOR = "340"
ILLUSTRATOR = "440"
MUSICIAN = "545"
NARRATOR = "550"
SINGER = "721"

LEVELS = {
    Side.WORK_EXPRESSION: (Level.WORK, Level.EXPRESSION),
    Side.MANIFESTATION_ITEM: (Level.MANIFESTATION, Level.ITEM),
}
_SEVERAL_CODES = re.compile(r"\d{3}([ ,;/+-]+\d{3})+", re.ASCII)
_AND = re.compile(r"[,;]|\. | et ")
_LEADING_CODE = re.compile(r"\d{3}(?!\d)")
# Voices and instruments (UNIMARC 146) are three letters, of which the first is the family.
_MEDIUM = re.compile(r"[vwbstkpemcoq][a-z]{2}")
_PERFORMER_OF_FAMILY = {"v": SINGER, "c": SINGER, "q": CONDUCTOR}
# These speak: a reciting voice; that of a child, a man or a woman; and a reciting choir.
_RECITERS = frozenset({"vre", "vrc", "vrm", "vrw", "cre"})
# Codes that share their MARC relator with a wider code, which is the one that the relator means.
_NARROWER = frozenset({"195", "202", "207", "535", "573", "665", "726", "755", "995"})


def function_codes(keyed: Iterable[str], tables: Tables) -> list[FunctionCode]:
    """Return the codes that a field's $4s mean, each once. With no $4, the role is unspecified."""
    single_codes: list[str] = []
    for text in keyed:
        single_codes += re.split(r"\D+", text) if _SEVERAL_CODES.fullmatch(text) else [text]
    codes = [function_code(text, tables) for text in single_codes or [UNSPECIFIED_ROLE]]
    return list({code.role.code: code for code in codes}.values())


def function_code(keyed: str, tables: Tables) -> FunctionCode:
    """Return the code that a $4 means, however it was keyed. An unknown one stands for itself."""
    if keyed in tables.function_codes:
        return tables.function_codes[keyed]
    leading = _LEADING_CODE.match(keyed)
    text = leading[0] if leading else keyed
    text = tables.function_aliases.get(fold(text), text.zfill(3) if text.isdecimal() else text)
    known = tables.function_codes.get(text) or _by_relator(text, tables) or _by_medium(text, tables)
    if known:
        return known
    role = Role(
        code=ids.plain(text),
        label_fr=text,
        label_en=text,
        relator="",
        unconstrained=RELATED_AGENT,
        listed=False,
    )
    return FunctionCode(role, level=None, elements={}, abes_sides={}, grouping=None)


def codes_in_words(text: str, tables: Tables) -> list[str]:
    """Return the codes of the roles in a text, if it is only roles and starts with a capital."""
    if not text.lstrip(" (")[:1].isupper():
        return []
    whole = tables.function_code_named(text)
    codes = [whole] if whole else [tables.function_code_named(one) for one in _AND.split(text)]
    return codes if all(codes) else []


def side_of_tag(tag: str) -> Side:
    return Side.WORK_EXPRESSION if tag.endswith(("0", "1")) else Side.MANIFESTATION_ITEM


def side(code: FunctionCode, tag: str, resource: ResourceType) -> Side:
    """Return the side of a role. The code decides where it can; the tag settles the others."""
    allowed = code.abes_sides.get(resource, ())
    if len(allowed) == 1:
        return allowed[0]
    if allowed or code.level is None:
        return side_of_tag(tag)
    # ABES does not list the role for this type of resource, so RDA's elements say where it goes.
    if len({_side_of_level(level) for level in code.elements}) > 1:
        return side_of_tag(tag)
    return _side_of_level(code.level)


def level(code: FunctionCode, tag: str, resource: ResourceType) -> Level:
    """Return the level of a role. Within its side, the code picks the entity."""
    upper, lower = LEVELS[side(code, tag, resource)]
    if code.level and code.level in (upper, lower):
        return code.level
    return lower if lower in code.elements and upper not in code.elements else upper


def _side_of_level(level: Level) -> Side:
    is_upper = level in LEVELS[Side.WORK_EXPRESSION]
    return Side.WORK_EXPRESSION if is_upper else Side.MANIFESTATION_ITEM


def _by_relator(text: str, tables: Tables) -> FunctionCode | None:
    """Return the code that a MARC 21 relator, such as trl, stands for."""
    ending = f"/{fold(text)}"
    for code in tables.function_codes.values():
        if code.role.relator.endswith(ending) and code.role.code not in _NARROWER:
            return code
    return None


def _by_medium(text: str, tables: Tables) -> FunctionCode | None:
    """Return a performer's code for a voice or an instrument, such as kpf for the piano."""
    if not _MEDIUM.fullmatch(text):
        return None
    code = NARRATOR if text in _RECITERS else _PERFORMER_OF_FAMILY.get(text[0], MUSICIAN)
    performer = tables.function_codes.get(code)
    if performer is None:
        return None
    role = performer.role._replace(
        code=text,
        label_fr=f"{performer.role.label_fr} ({text})",
        label_en=f"{performer.role.label_en} ({text})",
    )
    return performer._replace(role=role)
