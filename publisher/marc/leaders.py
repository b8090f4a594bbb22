"""Restores a damaged leader, and clears the positions that describe a file, not a record."""

import re

from publisher.marc.incoming import Flavour, Repair
from publisher.marc.stored import LEADER_LENGTH, has_field

BLANK = " " * LEADER_LENGTH

# Positions in the leader.
RECORD_LENGTH = slice(0, 5)
STATUS = 5
RECORD_TYPE = 6
BIBLIOGRAPHIC_LEVEL = 7
HIERARCHICAL_LEVEL = 8
INTERMARC_KIND = 8
"""Holds "a" in an INTERMARC authority."""
ENTITY_TYPE = 9
"""What an authority describes: a person, a place, a musical title."""
ENCODING_LEVEL = 17
CATALOGUING_FORM = 18
_CODES = slice(5, 10)
_INDICATOR_AND_CODE_LENGTHS = slice(10, 12)
_FURTHER_CODES = slice(17, 20)

AUTHORITY_TYPES = "xyz"
"""The types of record of UNIMARC/A."""

# Web services collapse runs of spaces: " cas0 22 450 ". The constants 22 and 45 are landmarks.
_COLLAPSED = re.compile(
    r" *\d* *(?P<status>[a-z])(?P<type>[a-z0-9])(?P<levels>.{0,3}?) *22"
    r" *(?:\d{5}|0*)(?P<form>[ 0-9a-z]{0,3}?) *45.{0,2} *"
)
_SERIAL_FIELDS = re.compile(r"\x1e(?:011|110|207|326|43\d|44\d|530)")
_HEADING = re.compile(r"\x1e(?P<tag>2\d\d)")
_ENTITY_TYPE_BY_HEADING = {
    "200": "a", "210": "b", "215": "c", "216": "d", "220": "e", "230": "f", "231": "f", "232": "f",
    "235": "g", "240": "h", "241": "h", "242": "h", "245": "i", "250": "j", "260": "k", "280": "l",
}  # fmt: skip


def restore(leader: str, repairs: list[Repair]) -> str:
    """Return a leader of exactly 24 printable characters; blank if there is nothing to go by."""
    if re.search(r"[^ -~\s]", leader):
        repairs.append(Repair("malformed leader mended", detail=repr(leader[:40])))
    leader = re.sub(r"[^ -~]", " ", leader).replace("#", " ")
    is_aligned = leader[_INDICATOR_AND_CODE_LENGTHS] == "22"
    if len(leader) == LEADER_LENGTH and (is_aligned or not _COLLAPSED.fullmatch(leader)):
        return leader
    if not leader.strip():
        return BLANK

    kind = "short leader mended" if len(leader) < LEADER_LENGTH else "malformed leader mended"
    repairs.append(Repair(kind, detail=repr(leader[:40])))
    collapsed = _COLLAPSED.fullmatch(leader[:80])
    if collapsed and not is_aligned:
        return _expand(collapsed)
    if re.match(r"[\d ]{5}[a-z ]", leader):
        return leader.ljust(LEADER_LENGTH)[:LEADER_LENGTH]
    if re.match(r" *[a-z]{2}", leader):  # The record length is missing.
        return ("00000" + leader.strip()).ljust(LEADER_LENGTH)[:LEADER_LENGTH]
    return BLANK


def normalise(leader: str, flavour: Flavour, fields: str, repairs: list[Repair]) -> str:
    """Return a restored leader as it is stored: lengths zeroed, and missing codes supplied."""
    positions = list(leader)
    if leader == BLANK:
        repairs.append(Repair("missing leader supplied"))
        positions[_CODES] = _default_codes(flavour, fields)
    # Converters write MARC 21's "a", for Unicode, over the type of entity.
    entity_is_doubtful = positions[ENTITY_TYPE] in " a"
    if flavour is Flavour.BIBLIOGRAPHIC:
        positions[ENTITY_TYPE] = " "
    elif flavour is Flavour.AUTHORITY:
        if positions[RECORD_TYPE] not in AUTHORITY_TYPES:
            repairs.append(Repair("type of record supplied in the leader"))
            positions[RECORD_TYPE] = "x"
        if entity_is_doubtful:
            positions[ENTITY_TYPE] = _entity_type(fields) or positions[ENTITY_TYPE]
    elif entity_is_doubtful and has_field(fields, "144"):
        positions[ENTITY_TYPE] = "u"
    codes = "".join(positions[_CODES])
    directory_map = "45  " if flavour is Flavour.MUSICAL_TITLE else "450 "
    return f"00000{codes}2200000{leader[_FURTHER_CODES]}{directory_map}"


def _expand(collapsed: re.Match[str]) -> str:
    """Put back the spaces of a collapsed leader."""
    is_bibliographic = "a" <= collapsed["type"] < "x"
    levels = collapsed["levels"].ljust(3) if is_bibliographic else collapsed["levels"].rjust(3)
    form = collapsed["form"].strip()
    if not form[:1].isdigit():  # The encoding level is a digit or a blank.
        form = " " + form
    return f"00000{collapsed['status']}{collapsed['type']}{levels}2200000{form.ljust(3)[:3]}450 "


def _default_codes(flavour: Flavour, fields: str) -> str:
    """Return positions 5 to 9 for a record that has no leader."""
    if flavour is Flavour.AUTHORITY:
        return "nx   "
    if flavour is Flavour.MUSICAL_TITLE:
        return "n0 a "
    return "nas  " if _SERIAL_FIELDS.search(fields) else "nam  "


def _entity_type(fields: str) -> str | None:
    """Return the type of entity that the heading of an authority implies."""
    heading = _HEADING.search(fields)
    return _ENTITY_TYPE_BY_HEADING.get(heading["tag"]) if heading else None
