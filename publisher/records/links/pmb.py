"""The links of PMB, which gives the number of a target in $9 and not in $0.

    461 ## $tLa Gazette$9id:3$9lnk:perio              the serial, whose 001 is 3
    463 ## $v12$emars 2014$t $9id:50$9lnk:bull        one of its issues

Issues are numbered apart from records. The copies of issue 50 come on a record whose 001 is
50-bull and whose 200 is a placeholder. Its 463, with `lnk:bull_expl`, describes that very issue.
"""

from pymarc import Field, Subfield

from publisher.records.fields import Fields, first, values, with_subfields
from publisher.records.text import joined

_TO_RECORD = ("perio", "art", "parent", "child")
_TO_ISSUE = "bull"
_OWN_ISSUE = "bull_expl"
_ISSUE_RECORD_SUFFIX = "-bull"
PLACEHOLDER_PARALLEL_TITLE = "Article_expl_bulletin"


def in_standard_subfields(link: Field) -> Field:
    """Return a link as the manual would have it. One that is not PMB's is returned as it is."""
    # A 410 has an id and no lnk: that is the number of a series, and not of a record.
    kind = _option(link, "lnk")
    number = _option(link, "id")
    if kind in _TO_RECORD:
        return _with_record_number(link, number)
    if kind == _TO_ISSUE:
        issue = _with_designation(link)
        return _with_record_number(issue, number + _ISSUE_RECORD_SUFFIX) if number else issue
    if kind == _OWN_ISSUE:
        return _to_serial(link)
    return link


def is_to_own_serial(link: Field) -> bool:
    """Tell whether a 463 is that of an issue's own record, and so stands for a 461."""
    return _option(link, "lnk") == _OWN_ISSUE


def own_issue(fields: Fields) -> str:
    """Return the designation of the issue whose copies a record carries; or nothing."""
    for link in fields["463"]:
        if is_to_own_serial(link):
            own_titles = values(link, "t")[:-1]
            return joined(". ", [_designation(link), *own_titles])
    return ""


def _option(link: Field, name: str) -> str:
    for option in values(link, "9"):
        option_name, _, value = option.partition(":")
        if option_name == name:
            return value.strip()
    return ""


def _with_record_number(link: Field, number: str) -> Field:
    if not number or first(link, "0"):
        return link
    return with_subfields(link, [Subfield("0", number), *link.subfields])


def _designation(link: Field) -> str:
    """Return `12 (mars 2014)`. For an issue, $e is its date in words and not an edition."""
    number, date = first(link, "v"), first(link, "e") or first(link, "d")
    return f"{number} ({date})" if number and date else number or date


def _with_designation(link: Field) -> Field:
    """Return a link to an issue, with its designation as the title, or else as the subtitle."""
    code = "o" if first(link, "t") else "t"
    kept = [subfield for subfield in link.subfields if subfield.code not in "ev"]
    return with_subfields(link, [Subfield(code, _designation(link)), *kept])


def _to_serial(link: Field) -> Field:
    """Return only what an issue's own 463 says of its serial, whose title is the last $t."""
    kept = [subfield for subfield in link.subfields if subfield.code in "0vx"]
    kept += [Subfield("t", title) for title in values(link, "t")[-1:]]
    return with_subfields(link, kept)
