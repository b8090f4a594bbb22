"""Restores a damaged leader, and clears the positions that describe a file, not a record."""

import re

from publisher.marc.incoming import Flavour, Repair

BLANK = " " * 24

# Web services collapse runs of spaces: " cas0 22 450 ". The constants 22 and 45 are landmarks.
_COLLAPSED = re.compile(
    r" *\d* *(?P<status>[a-z])(?P<kind>[a-z0-9])(?P<levels>.{0,3}?) *22"
    r" *(?:\d{5}|0*)(?P<form>[ 0-9a-z]{0,3}?) *45.{0,2} *"
)
_SERIAL_FIELDS = re.compile(r"\x1e(?:011|110|207|326|43\d|44\d|530)")
_HEADING = re.compile(r"\x1e(2\d\d)")
_ENTITIES = {
    "200": "a", "210": "b", "215": "c", "216": "d", "220": "e", "230": "f", "231": "f", "232": "f",
    "235": "g", "240": "h", "241": "h", "242": "h", "245": "i", "250": "j", "260": "k", "280": "l",
}  # fmt: skip


def restored(leader: str, repairs: list[Repair]) -> str:
    """Exactly 24 printable characters; blank if there is nothing to go by."""
    if not (leader.isascii() and leader.isprintable()):
        printable = re.sub(r"[^ -~]", " ", leader)
        if re.search(r"[^ -~\s]", leader):
            repairs.append(Repair("malformed leader mended", detail=repr(leader[:40])))
        leader = printable
    leader = leader.replace("#", " ")
    if len(leader) == 24 and (leader[10:12] == "22" or not _COLLAPSED.fullmatch(leader)):
        return leader
    if not leader.strip():
        return BLANK
    kind = "short leader mended" if len(leader) < 24 else "malformed leader mended"
    repairs.append(Repair(kind, detail=repr(leader[:40])))
    if leader[10:12] != "22" and (match := _COLLAPSED.fullmatch(leader[:80])):
        levels, form = match["levels"], match["form"].strip()
        levels = levels.ljust(3) if "a" <= match["kind"] < "x" else levels.rjust(3)
        form = (form if form[:1].isdigit() else " " + form).ljust(3)[:3]
        return f"00000{match['status']}{match['kind']}{levels}2200000{form}450 "
    if re.match(r"[\d ]{5}[a-z ]", leader):
        return leader.ljust(24)[:24]
    return ("00000" + leader.strip()).ljust(24)[:24] if re.match(r" *[a-z]{2}", leader) else BLANK


def canonical(leader: str, flavour: Flavour, fields: str, repairs: list[Repair]) -> str:
    codes = leader[5:10]
    if leader == BLANK:
        repairs.append(Repair("missing leader supplied"))
        codes = _default(flavour, fields)
    if flavour is Flavour.BIBLIOGRAPHIC:
        # Position 9 is undefined; converters write MARC 21's "a" for Unicode in it.
        return f"00000{codes[:4]} 2200000{leader[17:20]}450 "
    if flavour is Flavour.AUTHORITY:
        if codes[1] not in "xyz":
            repairs.append(Repair("type of record supplied in the leader"))
            codes = codes[0] + "x" + codes[2:]
        if codes[4] in " a":
            codes = codes[:4] + (_entity(fields) or codes[4])
        return f"00000{codes}2200000{leader[17:20]}450 "
    if codes[4] in " a" and "\x1e144" in fields:
        codes = codes[:4] + "u"
    return f"00000{codes}2200000{leader[17:20]}45  "


def _default(flavour: Flavour, fields: str) -> str:
    """Positions 5 to 9."""
    if flavour is Flavour.BIBLIOGRAPHIC:
        return "nas  " if _SERIAL_FIELDS.search(fields) else "nam  "
    return "nx   " if flavour is Flavour.AUTHORITY else "n0 a "


def _entity(fields: str) -> str | None:
    heading = _HEADING.search(fields)
    return _ENTITIES.get(heading[1]) if heading else None
