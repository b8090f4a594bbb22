"""The set or series that a record is in, and the part of it that the record is."""

import re
from typing import NamedTuple

from publisher.records import parallels
from publisher.records.comparison import part_key, significant_words, title_key
from publisher.records.fields import Fields, first, keyed, values
from publisher.records.kinds import TitleKind
from publisher.records.links import pmb
from publisher.records.links.targets import read_target
from publisher.records.model import Title, WorkName
from publisher.records.provenance import Provenance
from publisher.records.text import display_text, fold, joined
from publisher.records.wording import numbering

_NOT_SIGNIFICANT = "0"  # The first indicator of 200.


class DependentTitle(NamedTuple):
    """A title such as `Tome 2`, which names nothing without that of its set."""

    set_title: str
    """Empty if the link to the set gives only a number."""
    designation: str

    @property
    def label(self) -> str:
        # `Rapport pour...` goes on with `... 1994`.
        if self.set_title.endswith("...") and self.designation.startswith("..."):
            return f"{self.set_title} {self.designation.lstrip('. ')}"
        return joined(". ", [self.set_title, self.designation])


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
        return joined(", ", stated)
    # A volume with no title of its own bears that of its set.
    own_words = significant_words(keyed(title, "a"))
    for membership in _memberships(fields):
        if not membership.set_title or significant_words(membership.set_title) == own_words:
            return membership.number
    return ""


def dependent_title(fields: Fields, title: str, provenance: Provenance) -> DependentTitle | None:
    """Return a record's title proper with the title of its set, if it only numbers a part."""
    issue = pmb.own_issue(fields)
    if issue:
        return DependentTitle(_set_title(fields, ["463"], provenance), issue)
    if not title or not _only_numbers_a_part(fields):
        return None
    tags = _tags_of_sets(fields)
    set_title = _set_title(fields, tags, provenance)
    if not set_title and fields["200"][0].indicator1 == _NOT_SIGNIFICANT:
        set_title = display_text(fields.first("225", "a") or fields.first("410", "t"))
    if not set_title and not any(tag in fields for tag in tags):
        return None
    return None if fold(set_title) == fold(title) else DependentTitle(set_title, title)


def title_of_issue(fields: Fields, title: str) -> DependentTitle | None:
    """Return the title of a stub with that of its serial, if its short record has a 461."""
    serial_title = fields.first("461", "t")
    if not (serial_title and title):
        return None
    designation = joined(", ", [title, fields.first("461", "v")])
    # Some links repeat the title of the serial before the number of the issue.
    if f"{fold(title)} ".startswith(f"{fold(serial_title)} "):
        return DependentTitle("", designation)
    return DependentTitle(serial_title, designation)


def without_titles_of_sets(works: list[WorkName], fields: Fields) -> list[WorkName]:
    """Leave out the uniform titles that name the whole cycle, as volumes are often given."""
    if not works:
        return works
    set_stems = _stems_of_sets(fields)
    return [work for work in works if work.part or _stem(work.title) not in set_stems]


def without_uniform_titles_of_sets(titles: tuple[Title, ...], fields: Fields) -> tuple[Title, ...]:
    """Leave the same out of a record's titles: Harry Potter is no title of its seventh volume."""
    uniform = {title.text for title in titles if title.kind is TitleKind.UNIFORM}
    if not uniform or fields.texts("500", "hi"):
        return titles
    set_stems = _stems_of_sets(fields)
    of_sets = {text for text in uniform if _stem(text) in set_stems}
    return tuple(
        one for one in titles if one.kind is not TitleKind.UNIFORM or one.text not in of_sets
    )


def _stems_of_sets(fields: Fields) -> set[str]:
    """Return the titles of the record's sets, but for one that is also its own."""
    set_titles = [membership.set_title for membership in _memberships(fields)]
    stems = {_stem(set_title) for set_title in set_titles if set_title}
    return stems - {_stem(fields.first("200", "a"))}


def _only_numbers_a_part(fields: Fields) -> bool:
    """Tell whether 200 $a is a numbering. `1984` is one only if the record shows it to be."""
    field = fields["200"][0]
    title = first(field, "a")
    if numbering.is_designation(title):
        return True
    is_bare_number = numbering.is_bare_number(title)
    is_significant = field.indicator1 != _NOT_SIGNIFICANT
    if not is_significant and (is_bare_number or numbering.opens_with_designation(title)):
        return True
    if is_significant and not is_bare_number:
        return False
    volumes = [membership.number for membership in _memberships(fields) if membership.number]
    return part_key(title) in [part_key(volume) for volume in volumes]


def _set_title(fields: Fields, tags: list[str], provenance: Provenance) -> str:
    """Return the titles that the first link with each of these tags gives, the widest first."""
    titles = []
    for tag in tags:
        for link in parallels.pair(fields[tag])[:1]:
            titles.append(read_target(pmb.in_standard_subfields(link.main), provenance).title)
    return joined(". ", dict.fromkeys(titles))


def _tags_of_sets(fields: Fields) -> list[str]:
    """Return the tags that may lead to a set.

    A single 463 leads upwards, unless the record is at the top of its hierarchy.
    """
    has_463_above = len(parallels.pair(fields["463"])) == 1 and fields.hierarchical_level != "1"
    return ["461", "462", "463"] if has_463_above else ["461", "462"]


def _memberships(fields: Fields) -> list[_Membership]:
    """Return the sets and series that have a title, and any 461, the nearest kind first."""
    memberships = []
    for tag in (*_tags_of_sets(fields), "225", "410"):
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
