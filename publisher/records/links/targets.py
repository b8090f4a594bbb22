"""What a 4XX says of its target, in the standard subfields, whichever technique it uses.

    461 #0 $12001#$aLes Misérables$v2        embedded fields
    461 #0 $tLes Misérables$v2               standard subfields

Both are read as the second.
"""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from pymarc import Field, Indicators, Subfield

from publisher.records import numbers
from publisher.records.agents import names
from publisher.records.agents.contributions import AGENT_TAGS
from publisher.records.bibliographic import titles
from publisher.records.fields import subfields, values
from publisher.records.model import CitedAgent, Heading
from publisher.records.numbers import Number
from publisher.records.provenance import Provenance
from publisher.records.text import clean, display_text


class _Embeddable(NamedTuple):
    codes: str
    """The subfields that the field can have."""
    standard_codes: Mapping[str, str] = {}
    """The standard subfield that each becomes, for those that have one."""


_TITLE_CODES = {"a": "t", "b": "b", "c": "t", "d": "l", "e": "o"} | {code: code for code in "fghiv"}
_EMBEDDABLE = {
    "010": _Embeddable("abdz9", {"a": "y"}),
    "011": _Embeddable("abdfgyz", {"a": "x"}),
    "013": _Embeddable("abdz", {"a": "m"}),
    "040": _Embeddable("az", {"a": "z"}),
    "101": _Embeddable("abcdefghij2"),
    "102": _Embeddable("abc2"),
    "123": _Embeddable("abcdefghijkmnop"),
    "130": _Embeddable("a"),
    "200": _Embeddable("abcdefghijkrvz3", _TITLE_CODES),
    "205": _Embeddable("abdfg", {"a": "e"}),
    "206": _Embeddable("abcdef"),
    "210": _Embeddable("abcdefghrs", {"a": "c", "c": "n", "d": "d"}),
    "214": _Embeddable("abcdrs", {"a": "c", "c": "n", "d": "d"}),
    "215": _Embeddable("abcdef", {"a": "p"}),
    "225": _Embeddable("adefhivxz"),
    "500": _Embeddable("abhijklmnqrsuvwxyz23", {"v": "v"}),
    "510": _Embeddable("aehijnz", {"a": "l"}),
    "530": _Embeddable("abjv", {"v": "v"}),
    "856": _Embeddable("abcdefghijklmnopqrsuvwxyz2", {"u": "u"}),
    **dict.fromkeys(AGENT_TAGS, _Embeddable("abcdefghkop34789")),
}
_ANY_OTHER_FIELD = _Embeddable("abcdefghijklmnopqrsuvwxyz2346789")
# These have no standard subfield, and pass whole into the target's description.
_WHOLE_TAGS = ("101", "102", "123", "130", "206")
_TITLE_AND_PART = "thi"
# Numbers and addresses, which may be keyed in only one of the fields that $6 pairs.
_IN_NO_SCRIPT = "05dmqruvxyz"
_UNIFORM_TITLE = titles.WorkSubfields("ahiklnqrsuw")
_OPENING = re.compile(r"(?P<tag>001|0[1-9]\d|[1-9]\d\d)(?P<rest>.*)", re.DOTALL | re.ASCII)
_INDICATORS = "0123456789 #|_\\"
# In bare parentheses, two years are the dates of the title.
_LABELLED_ISSN = re.compile(
    r"[,. ]{0,3}(?:\(?ISSN:? ?|\((?!(?:1\d|20)\d\d-(?:1\d|20)\d\d))(\d{4}-\d{3}[\dX])\)?", re.ASCII
)
_SHELF_MARK = re.compile(r" ?< [^<>]* >$")


@dataclasses.dataclass(frozen=True)
class Target:
    """What a link says of its target."""

    subfields: Sequence[Subfield]
    """Standard subfields, as keyed. $a and $3 have gone into `agents` and `title_numbers`."""
    agents: tuple[CitedAgent, ...]
    title_numbers: Sequence[Number]
    uniform_title: str
    key_title: str
    whole_fields: Sequence[Field]
    malformed: Sequence[str]
    """Each $1 that does not open a field."""

    def is_malformed(self, text: str) -> bool:
        """Tell whether this is the cleaned text of a $1 that does not open a field."""
        return text in self._distinct_malformed

    def texts(self, codes: str) -> list[str]:
        """Return the texts of these subfields, ready to show."""
        return [subfield.value for subfield in self._displayed if subfield.code in codes]

    def first(self, code: str) -> str:
        """Return the text of the first such subfield, or nothing."""
        return self._first_texts.get(code, "")

    @cached_property
    def title(self) -> str:
        """Its title with the number and name of its part."""
        return titles.compose(self._title_and_part) if self.first("t") else ""

    @property
    def part(self) -> str:
        """The number and name of its part."""
        return " ".join([text for code, text in self._title_and_part if code != "t"])

    @property
    def keyed_title(self) -> str:
        """Its first $t, with any non-sorting marks."""
        return next((value for code, value in self.subfields if code == "t"), "")

    @property
    def authors(self) -> list[CitedAgent]:
        """Its agents, but for those of secondary responsibility."""
        return [agent for agent in self.agents if agent.tag.endswith(("0", "1"))]

    @property
    def author_headings(self) -> tuple[Heading, ...]:
        return tuple(author.heading for author in self.authors)

    @property
    def work_numbers(self) -> tuple[Number, ...]:
        return numbers.ranked([*self.title_numbers, *self._international_numbers("q")])

    @property
    def expression_numbers(self) -> tuple[Number, ...]:
        return tuple(self._international_numbers("r"))

    @cached_property
    def _distinct_malformed(self) -> frozenset[str]:
        return frozenset(self.malformed)

    @cached_property
    def _displayed(self) -> list[Subfield]:
        displayed = [Subfield(code, display_text(value)) for code, value in self.subfields]
        return [subfield for subfield in displayed if subfield.value]

    @cached_property
    def _title_and_part(self) -> list[Subfield]:
        parts = [subfield for subfield in self._displayed if subfield.code in _TITLE_AND_PART]
        return _in_reading_order(parts) if self.first("t") else parts

    @cached_property
    def _first_texts(self) -> dict[str, str]:
        return dict(reversed(self._displayed))

    def _international_numbers(self, code: str) -> list[Number]:
        """Return the numbers of $q or $r, which open with four letters that name the scheme."""
        international = []
        for text in self.texts(code):
            scheme, value = text[:4], numbers.compact(text[4:])
            if scheme.isalpha() and scheme.isascii() and value:
                international.append(Number(scheme.lower(), value))
        return international


class _Divided(NamedTuple):
    standard: list[Subfield]
    embedded: list[Field]
    malformed: list[str]


class _Statements(NamedTuple):
    """What one technique says."""

    subfields: list[Subfield]
    agents: list[CitedAgent]
    title_numbers: list[Number]


def read_target(link: Field, provenance: Provenance) -> Target:
    """Return what a 4XX says of its target. A field may mix the two techniques."""
    standard, embedded_fields, malformed = _divide(link)
    embedded = _read_embedded(embedded_fields, provenance)
    uniform_title = key_title = ""
    for field in embedded_fields:
        if field.tag == "500":
            uniform_title = titles.work_title(field, _UNIFORM_TITLE)
        elif field.tag == "530":
            key_title = titles.key_title(field)

    # Many catalogues put the title in $a, and give no $t.
    if not (uniform_title or key_title or _has("t", embedded.subfields + standard)):
        standard = [Subfield("t" if code == "a" else code, value) for code, value in standard]
    stated = _read_standard(standard, provenance)
    return Target(
        subfields=_completed(
            embedded.subfields + stated.subfields, uniform_title or key_title, malformed
        ),
        agents=(*embedded.agents, *stated.agents),
        title_numbers=embedded.title_numbers + stated.title_numbers,
        uniform_title=uniform_title,
        key_title=key_title,
        whole_fields=[field for field in embedded_fields if field.tag in _WHOLE_TAGS],
        malformed=malformed,
    )


def with_other_scripts(main: Target, others: Sequence[Target]) -> Target:
    """Return one target from paired fields. The titles of the others become parallel titles."""
    merged = main
    for other in others:
        added = []
        for subfield in other.subfields:
            if subfield.code in _IN_NO_SCRIPT and not merged.first(subfield.code):
                added.append(subfield)
        if other.title and other.title != merged.title:
            added.append(Subfield("l" if merged.title else "t", other.title))
        merged = dataclasses.replace(
            merged,
            subfields=[*merged.subfields, *added],
            agents=merged.agents or other.agents,
            title_numbers=merged.title_numbers or other.title_numbers,
            malformed=[*merged.malformed, *other.malformed],
        )
    return merged


def _in_reading_order(parts: list[Subfield]) -> list[Subfield]:
    """Put a title before the number and the name of its part. Some systems sort subfields by code.

    Where a code is repeated, the order shows what belongs together, and only the start is mended.
    """
    codes = [part.code for part in parts]
    if len(set(codes)) == len(codes):
        return sorted(parts, key=lambda part: _TITLE_AND_PART.index(part.code))
    first_title = codes.index("t")
    return [parts[first_title], *parts[:first_title], *parts[first_title + 1 :]]


def _has(code: str, subfields: Sequence[Subfield]) -> bool:
    return any(subfield.code == code and display_text(subfield.value) for subfield in subfields)


def _completed(subfields: list[Subfield], other_title: str, malformed: list[str]) -> list[Subfield]:
    """Supply a missing title or record number from whatever else the link has."""
    stray_numbers = [text for text in malformed if _looks_like_number(text)]
    stray_words = [text for text in malformed if not _looks_like_number(text)]
    if not _has("t", subfields):
        title = other_title or (stray_words[0] if stray_words else "")
        subfields = [Subfield("t", title), *subfields]
    if stray_numbers and not _has("0", subfields):
        subfields = [*subfields, Subfield("0", stray_numbers[0])]
    return subfields


def _looks_like_number(text: str) -> bool:
    return " " not in text and any(character.isdigit() for character in text)


def _divide(link: Field) -> _Divided:
    """Sort a link's subfields. One that the open embedded field cannot have is a standard one."""
    divided = _Divided(standard=[], embedded=[], malformed=[])
    open_codes = ""
    for subfield in link.subfields:
        if subfield.code in open_codes:
            divided.embedded[-1].subfields.append(subfield)
        elif subfield.code != "1":
            divided.standard.append(subfield)
            # A control subfield, such as $5, may stand within an embedded field. A letter ends it.
            if not subfield.code.isdigit():
                open_codes = ""
        else:
            opened = _opened_by(subfield.value)
            open_codes = ""
            if opened is None:
                divided.malformed.append(clean(subfield.value))
            elif opened.tag == "001":
                divided.standard.append(Subfield("0", opened.data or ""))
            else:
                divided.embedded.append(opened)
                open_codes = _EMBEDDABLE.get(opened.tag, _ANY_OTHER_FIELD).codes
    return divided


def _opened_by(value: str) -> Field | None:
    """Return the field that a $1 opens, or None if it does not start with a tag and indicators."""
    opening = _OPENING.fullmatch(value.lstrip())
    if not opening:
        return None
    tag, rest = opening["tag"], opening["rest"]
    if tag == "001":
        return Field(tag, data=rest) if rest.strip() else None
    indicators, text = rest[:2], rest[2:]
    is_long_number = len(rest) > 2 and rest[:3].isdigit()
    if is_long_number or any(indicator not in _INDICATORS for indicator in indicators):
        return None
    # Some systems leave out the $a that should follow the indicators.
    keyed = [Subfield("a", text)] if text.strip() else []
    return Field(tag, Indicators(*indicators.replace("#", " ").ljust(2)), keyed)


def _read_embedded(fields: list[Field], provenance: Provenance) -> _Statements:
    statements = _Statements(subfields=[], agents=[], title_numbers=[])
    for field in fields:
        standard_codes = _EMBEDDABLE.get(field.tag, _ANY_OTHER_FIELD).standard_codes
        for code, value in subfields(field, standard_codes):
            statements.subfields.append(Subfield(standard_codes[code], value))
        if field.tag in ("200", "500"):
            for value in values(field, "3"):
                statements.title_numbers.extend(provenance.authority_numbers(value))
        elif field.tag == "225":
            statements.subfields.append(Subfield("s", titles.compose(subfields(field, "ahi"))))
        elif field.tag in AGENT_TAGS:
            heading = names.from_field(field, provenance)
            if heading:
                statements.agents.append(CitedAgent(heading, field.tag, tuple(values(field, "4"))))
    return statements


def _read_standard(standard: list[Subfield], provenance: Provenance) -> _Statements:
    """Read the standard subfields. A $3 is the number of the author or title that follows it."""
    statements = _Statements(subfields=[], agents=[], title_numbers=[])
    waiting: list[Number] = []
    for code, value in standard:
        if code == "3" and "://" in value and not provenance.national_number(clean(value)):
            statements.subfields.append(Subfield("u", value))
        elif code == "3":
            waiting += provenance.authority_numbers(clean(value))
        elif code == "a":
            author = names.from_text(value, waiting)
            if author:
                statements.agents.append(CitedAgent(author, "700", function_codes=()))
            waiting = []
        elif code == "t":
            statements.subfields.extend(_title_and_issn(value))
            statements.title_numbers.extend(waiting)
            waiting = []
        else:
            statements.subfields.append(Subfield(code, value))
    return statements


def _title_and_issn(keyed: str) -> list[Subfield]:
    """Return a $t without the shelf mark at its end, and any ISSN keyed there as a $x."""
    title = _SHELF_MARK.sub("", keyed)
    issn = _LABELLED_ISSN.search(title)
    if issn and not clean(title[issn.end() :]).strip("."):
        return [Subfield("x", issn[1]), Subfield("t", title[: issn.start()])]
    return [Subfield("t", title)]
