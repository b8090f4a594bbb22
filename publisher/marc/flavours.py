"""Tells UNIMARC bibliographic, UNIMARC authority and INTERMARC music records from other MARC."""

import re
from enum import StrEnum

from publisher.marc.incoming import Flavour


class Foreign(StrEnum):
    MARC_21 = "MARC 21"
    INTERMARC_BIBLIOGRAPHIC = "INTERMARC bibliographic"
    INTERMARC_AUTHORITY = "INTERMARC authority"

    @property
    def reason(self) -> str:
        if self is Foreign.INTERMARC_AUTHORITY:
            return f"this is an {self} record other than a musical title, not UNIMARC"
        return f"this is {'a' if self is Foreign.MARC_21 else 'an'} {self} record, not UNIMARC"


_MARC_21_CODED_DATA = re.compile(r"\x1e008[^\x1e]{32}")
_MARC_21_TITLE = re.compile(r"\x1e245..(?!\x1f1)")
_UNIMARC_CODED_DATA = re.compile(r"\x1e100..\x1fa[\d |]{8}")
_INTERMARC_HEADING = re.compile(r"\x1e(?:1[0-7]\d|444)[^\x1e]*\x1fw|\x1e100[^\x1e]*\x1fm")
_BNF_NUMBER = re.compile(r"\x1e001FRBNF")
_AUTHORITY_SIGNS = re.compile(
    r"\x1e(?:152|100..\x1fa[\d ]{8}[acx][a-z]{3}|200 [01]\x1f(?![^\x1e]*\x1f[eh]))"
)
_AUTHORITY_HEADING = re.compile(
    r"\x1e(?:210[01][012]|215..\x1fa[^\d\x1e]+(?:\x1e|$)|216|220|23[0125]|24[0-5]|250|260|280)"
)


def flavour(leader: str, fields: str) -> Flavour | Foreign:
    """The leader may be blank, in which case the fields alone decide."""
    kind = leader[6]
    has_200 = "\x1e200" in fields
    if kind.isdigit() and (not has_200 or leader[8] == "a"):
        return _intermarc(leader, fields)
    if not has_200:
        if "\x1e245" not in fields and ("\x1e144" in fields or _INTERMARC_HEADING.search(fields)):
            return _intermarc(leader, fields)
        if _is_marc_21(kind, fields):
            from_bnf = kind == " " and _BNF_NUMBER.search(fields)
            return Foreign.INTERMARC_BIBLIOGRAPHIC if from_bnf else Foreign.MARC_21
    if kind in "xyz":
        return Flavour.AUTHORITY
    if not kind.isalpha() and (
        _AUTHORITY_SIGNS.search(fields) or (not has_200 and _AUTHORITY_HEADING.search(fields))
    ):
        return Flavour.AUTHORITY
    return Flavour.BIBLIOGRAPHIC


def _is_marc_21(kind: str, fields: str) -> bool:
    if _UNIMARC_CODED_DATA.search(fields):
        return False
    if _MARC_21_CODED_DATA.search(fields):
        return True
    if kind == "z":  # An authority, whose heading is 1XX in MARC 21 and 2XX in UNIMARC.
        return "\x1e1" in fields and "\x1e2" not in fields
    return kind not in "xy" and bool(_MARC_21_TITLE.search(fields))


def _intermarc(leader: str, fields: str) -> Flavour | Foreign:
    if "\x1e245" in fields or (leader[6].isdigit() and leader[8] not in "a "):
        return Foreign.INTERMARC_BIBLIOGRAPHIC
    # Converters write "a", for Unicode, over the type of authority.
    if leader[9] == "u" or "\x1e444" in fields or (leader[9] in " a" and "\x1e144" in fields):
        return Flavour.MUSICAL_TITLE
    return Foreign.INTERMARC_AUTHORITY
