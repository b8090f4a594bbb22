"""The issue that an article is in: the target of its 463, within the serial of its 461."""

import dataclasses
from typing import NamedTuple

from pymarc import Subfield

from publisher.records.links.targets import Target
from publisher.records.text import fold, joined
from publisher.records.wording import numbering


class Issue(NamedTuple):
    target: Target
    serial: Target
    number: str
    """What $v adds to its title."""
    place_in_serial: str
    """The volume and the year, which tell it from other issues of its title and number."""


def read_issue(target: Target, serial: Target, year_of_article: int | None) -> Issue:
    """Return the issue that a 463 names. With no $t and no $0, its number or date is its title."""
    number = _number(target)
    # An ISSN is that of the serial, and would make all its issues one.
    subfields = [subfield for subfield in target.subfields if subfield.code != "x"]
    if not (target.title or target.first("0")):
        if number == target.first("v"):
            subfields = [subfield for subfield in subfields if subfield.code != "v"]
        subfields.insert(0, Subfield("t", number or target.first("d")))
        number = ""
    year = "" if target.first("d") else str(year_of_article or serial.first("d"))
    volume = numbering.without_pages(serial.first("v"))
    return Issue(
        target=dataclasses.replace(target, subfields=subfields),
        serial=serial,
        number=number,
        place_in_serial=fold(joined(" ", [volume, year])),
    )


def _number(target: Target) -> str:
    """Return the $v of a 463, without the pages of the article."""
    volume = target.first("v")
    if numbering.opens_with_designation(target.title) and numbering.is_range(volume):
        return ""
    return numbering.without_pages(volume)
