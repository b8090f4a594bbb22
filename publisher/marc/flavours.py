"""Tells UNIMARC bibliographic, UNIMARC authority and INTERMARC music records from other MARC."""

import re
from enum import StrEnum

from publisher.marc.incoming import Flavour
from publisher.marc.leaders import AUTHORITY_TYPES, ENTITY_TYPE, INTERMARC_KIND, RECORD_TYPE
from publisher.marc.stored import has_field


class Foreign(StrEnum):
    """The kinds of MARC record that are recognised only to be rejected."""

    MARC_21 = "MARC 21"
    INTERMARC_BIBLIOGRAPHIC = "INTERMARC bibliographic"
    INTERMARC_AUTHORITY = "INTERMARC authority"

    @property
    def reason(self) -> str:
        """Return the reason that is given for rejecting such a record."""
        if self is Foreign.INTERMARC_AUTHORITY:
            return f"this is an {self} record other than a musical title, not UNIMARC"
        article = "a" if self is Foreign.MARC_21 else "an"
        return f"this is {article} {self} record, not UNIMARC"


_MARC_21_CODED_DATA = re.compile(r"\x1e008[^\x1e]{32}")
# A UNIMARC authority may have a 245 too, but it starts with an embedded field.
_MARC_21_TITLE = re.compile(r"\x1e245..(?!\x1f1)")
_UNIMARC_CODED_DATA = re.compile(r"\x1e100..\x1fa[\d |]{8}")
_INTERMARC_HEADING = re.compile(r"\x1e(?:1[0-7]\d|444)[^\x1e]*\x1fw|\x1e100[^\x1e]*\x1fm")
_BNF_NUMBER = re.compile(r"\x1e001FRBNF")
# Cataloguing rules in 152, an authority's coded data in 100, or a person's name in 200.
_AUTHORITY_SIGNS = re.compile(
    r"\x1e(?:152|100..\x1fa[\d ]{8}[acx][a-z]{3}|200 [01]\x1f(?![^\x1e]*\x1f[eh]))"
)
_AUTHORITY_HEADING = re.compile(
    r"\x1e(?:210[01][012]|215..\x1fa[^\d\x1e]+(?:\x1e|$)|216|220|23[0125]|24[0-5]|250|260|280)"
)


def detect_flavour(leader: str, fields: str) -> Flavour | Foreign:
    """Return the kind of a record. If the leader is blank, the fields alone decide."""
    record_type = leader[RECORD_TYPE]
    if _is_intermarc(leader, fields):
        return _intermarc_flavour(leader, fields)
    if _is_marc_21(record_type, fields):
        # INTERMARC has the same tags, so without a leader only the BnF's number tells it apart.
        if record_type == " " and _BNF_NUMBER.search(fields):
            return Foreign.INTERMARC_BIBLIOGRAPHIC
        return Foreign.MARC_21
    if _is_authority(record_type, fields):
        return Flavour.AUTHORITY
    return Flavour.BIBLIOGRAPHIC


def _is_intermarc(leader: str, fields: str) -> bool:
    """Tell INTERMARC by a digit where others have the type of record, or by its headings."""
    has_digit = leader[RECORD_TYPE].isdigit()
    if has_field(fields, "200"):
        return has_digit and leader[INTERMARC_KIND] == "a"
    if has_digit:
        return True
    if has_field(fields, "245"):
        return False
    return has_field(fields, "144") or bool(_INTERMARC_HEADING.search(fields))


def _is_marc_21(record_type: str, fields: str) -> bool:
    if has_field(fields, "200") or _UNIMARC_CODED_DATA.search(fields):
        return False
    if _MARC_21_CODED_DATA.search(fields):
        return True
    if record_type == "z":  # An authority, whose heading is 1XX in MARC 21 and 2XX in UNIMARC.
        return has_field(fields, "1") and not has_field(fields, "2")
    return record_type not in AUTHORITY_TYPES and bool(_MARC_21_TITLE.search(fields))


def _is_authority(record_type: str, fields: str) -> bool:
    """Tell a UNIMARC authority by its type of record, or by its fields if it has no type."""
    if record_type.isalpha():
        return record_type in AUTHORITY_TYPES
    if _AUTHORITY_SIGNS.search(fields):
        return True
    return not has_field(fields, "200") and bool(_AUTHORITY_HEADING.search(fields))


def _intermarc_flavour(leader: str, fields: str) -> Flavour | Foreign:
    if has_field(fields, "245"):
        return Foreign.INTERMARC_BIBLIOGRAPHIC
    if leader[RECORD_TYPE].isdigit() and leader[INTERMARC_KIND] not in "a ":
        return Foreign.INTERMARC_BIBLIOGRAPHIC
    if leader[ENTITY_TYPE] == "u" or has_field(fields, "444"):
        return Flavour.MUSICAL_TITLE
    # Converters write "a", for Unicode, over the type of entity.
    if leader[ENTITY_TYPE] in " a" and has_field(fields, "144"):
        return Flavour.MUSICAL_TITLE
    return Foreign.INTERMARC_AUTHORITY
