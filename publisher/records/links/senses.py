"""What a 4XX tag means in one record: which row of link-types.tsv applies."""

from pymarc import Field

from publisher.records.fields import Fields

_ANALYTIC = "a"  # Bibliographic levels, in the leader.
_COLLECTION = "c"
_SERIAL = "s"
_TOP = "1"  # Hierarchical levels.
_BELOW_TOP = "2"
_CURRENT = "a"  # The type of date, in 100 $a/8, of a serial that is still published.


def sense(link: Field, fields: Fields, *, is_serial: bool) -> str:
    """Return the id of the link's type. The usual sense of a tag has the tag for its id."""
    match link.tag:
        case "410" if is_serial or fields.bibliographic_level == _COLLECTION:
            return "410-subseries"
        case "441" if fields.coded("100")[8:9] == _CURRENT:
            return "441-separated"
        # The last 447 gives the title that the merger formed.
        case "447" if link is not fields["447"][-1]:
            return "447-partner"
        case "451" | "452" | "453" | "454" if is_serial:
            return f"{link.tag}-serial"
        case "461" | "462" | "463":
            return _hierarchical_sense(link.tag, fields)
    return link.tag


def _hierarchical_sense(tag: str, fields: Fields) -> str:
    """Return the sense of a 46X. Its tag gives the target's level, which may be above or below."""
    is_analytic = fields.bibliographic_level == _ANALYTIC
    is_at_top = fields.hierarchical_level == _TOP or (
        fields.bibliographic_level in (_COLLECTION, _SERIAL)
    )
    has_other_parent = "461" in fields or "462" in fields
    match tag:
        case "461" | "462" if is_analytic:
            return f"{tag}-from-analytic"
        case "461" if "463" in fields and not _is_bnf_part(fields):
            return "461-from-subset"
        case "462" if is_at_top and "461" not in fields:
            return "462-below"
        case "463" if is_analytic or _is_bnf_part(fields):
            return "463-above"
        case "463" if fields.hierarchical_level == _BELOW_TOP and not has_other_parent:
            return "463-above"
        case "463" if "461" in fields:
            return "463-from-subset"
    return tag


def _is_bnf_part(fields: Fields) -> bool:
    """Tell whether this may be a print within a volume, which the BnF codes as a monograph."""
    is_plain_monograph = fields.bibliographic_level == "m" and fields.hierarchical_level == " "
    return is_plain_monograph and fields.control("001").startswith("FRBNF")
