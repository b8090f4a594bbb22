"""The set or series that a record is in, and the part of it that the record is."""

import re
from typing import NamedTuple

from publisher.records.comparison import significant_words, title_key
from publisher.records.fields import Fields, keyed, values
from publisher.records.model import WorkName


class _Membership(NamedTuple):
    set_title: str
    number: str


def volume(fields: Fields) -> str:
    """Return the part of a larger work that the title proper names, as keyed; or nothing."""
    if "200" not in fields:
        return ""
    title = fields["200"][0]
    stated = values(title, "hiv")
    if stated:
        return " ".join(stated)
    # A volume with no title of its own bears that of its set.
    own_words = significant_words(keyed(title, "a"))
    for membership in _memberships(fields):
        if not membership.set_title or significant_words(membership.set_title) == own_words:
            return membership.number
    return ""


def without_titles_of_sets(works: list[WorkName], fields: Fields) -> list[WorkName]:
    """Leave out the uniform titles that name the whole cycle, as volumes are often given."""
    if not works:
        return works
    set_titles = [membership.set_title for membership in _memberships(fields)]
    set_stems = {_stem(set_title) for set_title in set_titles if set_title}
    set_stems.discard(_stem(fields.first("200", "a")))
    return [work for work in works if work.part or _stem(work.title) not in set_stems]


def _memberships(fields: Fields) -> list[_Membership]:
    """Return the sets and series that have a title, and any 461, the nearest kind first."""
    # A single 463 leads upwards, unless the record is at the top of its hierarchy.
    has_463_above = len(fields["463"]) == 1 and fields.hierarchical_level != "1"
    tags = ["461", "462", "463", "225", "410"] if has_463_above else ["461", "462", "225", "410"]
    memberships = []
    for tag in tags:
        for field in fields[tag]:
            # The $a of an embedded title follows that of any embedded author.
            titles = field.get_subfields("a")
            set_title = keyed(field, "t") or (titles[-1] if titles else "")
            if set_title or tag == "461":
                memberships.append(_Membership(set_title, " ".join(values(field, "v"))))
    return memberships


def _stem(title: str) -> str:
    """Return the key of a title without its plurals, on which catalogues differ."""
    return re.sub(r"s\b", "", title_key(title).title)
