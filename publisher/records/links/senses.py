"""What a 4XX tag means in one record: which row of link-types.tsv applies."""

from collections import defaultdict
from collections.abc import Container, Iterable

from pymarc import Field

from publisher.records.fields import Fields

PIECE_IN_SET = "463-in-set"
"""Up to an issue, which is itself a part of the serial in the record's 461."""

_ANALYTIC = "a"  # Bibliographic levels, in the leader.
_COLLECTION = "c"
_SERIAL = "s"
_TOP = "1"  # Hierarchical levels.
_BELOW_TOP = "2"
_CURRENT = "a"  # The type of date, in 100 $a/8, of a serial that is still published.
# An ISBN, a series, or a personal author. Some systems give a series the leader of a book.
_SIGNS_OF_A_BOOK = ("010", "225", "410", "700")
# For a sense that an older link-types.tsv lacks, the nearest one that it has.
_WIDER_SENSES = {"447-alone": "447-partner", PIECE_IN_SET: "463-above"}


class Senses:
    """The senses of one record's links."""

    def __init__(self, links: Iterable[Field], fields: Fields, *, is_serial: bool) -> None:
        """`links` has one field for each link, though it may be keyed in several scripts."""
        self._links_by_tag: defaultdict[str, list[Field]] = defaultdict(list)
        for link in links:
            self._links_by_tag[link.tag].append(link)
        self._fields = fields
        self._is_serial = is_serial

    def of(self, link: Field) -> str:
        """Return the id of a link's type. The usual sense of a tag has the tag for its id."""
        fields = self._fields
        is_series = self._is_serial or fields.bibliographic_level == _COLLECTION
        is_analytic = fields.bibliographic_level == _ANALYTIC
        match link.tag:
            case "410" if is_series:
                return "410-subseries"
            # A book has no subseries: it is in one.
            case "411" if not is_series and any(tag in fields for tag in _SIGNS_OF_A_BOOK):
                return "411-from-member"
            case "441" if fields.coded("100")[8:9] == _CURRENT:
                return "441-separated"
            # The last of several 447s gives the title that the merger formed.
            case "447" if self._has_one("447"):
                return "447-alone"
            case "447" if link is not self._links_by_tag["447"][-1]:
                return "447-partner"
            case "451" | "452" | "453" | "454" if self._is_serial:
                return f"{link.tag}-serial"
            case "463" if is_analytic and self._has_one("461") and self._has_one("463"):
                return PIECE_IN_SET
            # A piece is in one subset. Several 462s are what a set is divided into.
            case "462" if "461" not in fields and not is_analytic and not self._has_one("462"):
                return "462-below"
            case "461" | "462" | "463":
                # A print is within one volume only. Several 463s are what a volume holds.
                is_bnf_part = self._has_one("463") and _may_be_bnf_part(fields)
                return _hierarchical_sense(link.tag, fields, is_bnf_part=is_bnf_part)
        return link.tag

    def _has_one(self, tag: str) -> bool:
        return len(self._links_by_tag[tag]) == 1


def link_type(sense: str, tag: str, listed: Container[str]) -> str:
    """Return the row for a sense, or the nearest one that a library's own table lists."""
    if sense in listed:
        return sense
    wider = _WIDER_SENSES.get(sense, tag)
    return wider if wider in listed else tag


def _hierarchical_sense(tag: str, fields: Fields, *, is_bnf_part: bool) -> str:
    """Return the sense of a 46X. Its tag gives the target's level, which may be above or below."""
    is_analytic = fields.bibliographic_level == _ANALYTIC
    is_at_top = fields.hierarchical_level == _TOP or (
        fields.bibliographic_level in (_COLLECTION, _SERIAL)
    )
    has_other_parent = "461" in fields or "462" in fields
    match tag:
        case "461" | "462" if is_analytic:
            return f"{tag}-from-analytic"
        case "461" if "463" in fields and not is_bnf_part:
            return "461-from-subset"
        case "462" if is_at_top and "461" not in fields:
            return "462-below"
        case "463" if is_analytic or is_bnf_part:
            return "463-above"
        case "463" if fields.hierarchical_level == _BELOW_TOP and not has_other_parent:
            return "463-above"
        case "463" if "461" in fields:
            return "463-from-subset"
    return tag


def _may_be_bnf_part(fields: Fields) -> bool:
    """Tell whether this may be a print within a volume, which the BnF codes as a monograph."""
    is_plain_monograph = fields.bibliographic_level == "m" and fields.hierarchical_level == " "
    return is_plain_monograph and fields.control("001").startswith("FRBNF")
