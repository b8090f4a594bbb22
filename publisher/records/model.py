"""What a record says, as immutable values. An absent text is empty."""

from enum import StrEnum
from typing import NamedTuple

from publisher.marc.incoming import Repair


class Level(StrEnum):
    WORK = "Work"
    EXPRESSION = "Expression"
    MANIFESTATION = "Manifestation"
    ITEM = "Item"


class Heading(NamedTuple):
    """An access point for an agent or a concept."""

    kind: str
    type: str
    label: str
    sort_key: str
    name_key: str = ""
    dates: str = ""
    depth: int = 1
    numbers: str = ""
    """Authority numbers as scheme:value, the strongest first, separated by spaces."""
    authority_id: str = ""


class Role(NamedTuple):
    code: str
    label_fr: str
    label_en: str
    relator: str
    unconstrained: str
    listed: bool


class Contribution(NamedTuple):
    tag: str
    agent: Heading
    role: Role
    level: Level
    element: str
    grouping: str
    """What the role counts as in grouping: creator, co-creator, adapter, source or version."""
    item: str = ""
    track: str = ""
    """The BnF's sequence number of the part of the resource that it concerns."""


class Identifier(NamedTuple):
    scheme: str
    value: str
    normalised: str
    uri: str = ""


class Title(NamedTuple):
    kind: str
    text: str
    language: str = ""


class Publication(NamedTuple):
    kind: str
    place: str
    name: str
    date: str


class Note(NamedTuple):
    tag: str
    text: str
    language: str = ""


class Subject(NamedTuple):
    tag: str
    concept: Heading
    whole: bool


class Item(NamedTuple):
    key: str
    """Tells the copies of one manifestation apart. Hashed, since it may be a barcode."""
    library: str
    shelf_mark: str
    label: str


class Citation(NamedTuple):
    """The target of a link, described by the link."""

    source: str
    numbers: str
    likeness: str
    marc: str


class WorkName(NamedTuple):
    """A work as a uniform title, a title proper or a link names it."""

    title: str
    sort_key: str
    standing: str
    """authority, uniform, original or proper: the first is the best title for the work."""
    numbers: tuple[str, ...] = ()
    expression_numbers: tuple[str, ...] = ()
    creators: tuple[Heading, ...] = ()
    role: str = ""
    """The function code of its first creator, if a link gives one."""
    part: str = ""
    version: str = ""
    track: str = ""
    statement: str = ""
    """The statement of responsibility that follows a title proper, folded."""
    links: tuple[int, ...] = ()
    """The positions of the links that lead to the same work."""


class Link(NamedTuple):
    tag: str
    type: str
    citation: Citation
    text: str
    noted: bool
    volume: str
    volume_key: str
    item: str
    work: WorkName | None


class Claim(NamedTuple):
    """A work that a record holds or cites, with all that can tell it from others."""

    suffix: str
    """Tells the claims of one record apart; empty for the main one."""
    role: str
    name: WorkName
    kind: str
    """Works of different kinds are never one. Empty if unknown."""
    form: str = ""
    title: str = ""
    """As it is in this manifestation."""
    stated: tuple[str, ...] = ()
    """Uniform, original and variant titles, as keys."""
    proper: str = ""
    marks: tuple[tuple[str, str], ...] = ()
    """Facets, such as the opus, on which two claims must not disagree."""
    languages: tuple[str, ...] = ()
    original_language: str = ""
    content: str = ""
    performers: tuple[Heading, ...] = ()
    """With translators and editors: the agents who make an expression."""
    year: int | None = None
    stub: bool = False
    contributions: tuple[Contribution, ...] = ()


class Manifestation(NamedTuple):
    number: str
    label: str
    sort_key: str
    title: str
    form: str
    designation: str
    edition: str
    imprint: str
    year: int | None
    end_year: int | None
    numbering: str
    scale: str
    extent: str
    details: str
    dimensions: str
    accompaniment: str


class Description(NamedTuple):
    """A bibliographic record."""

    manifestation: Manifestation
    identifiers: list[Identifier]
    titles: list[Title]
    responsibility: list[str]
    publication: list[Publication]
    series: list[tuple[str, str, str]]
    coded: tuple[tuple[str, str], ...]
    notes: list[Note]
    classification: list[tuple[str, str]]
    online_access: list[tuple[str, str]]
    subjects: list[Subject]
    items: list[Item]
    links: list[Link]
    claims: list[Claim]
    repairs: list[Repair]


class Name(NamedTuple):
    preferred: bool
    text: str
    sort_key: str
    language: str = ""
    script: str = ""
    transliteration: str = ""
    authorship: str = ""


class Attributes(NamedTuple):
    note: str = ""
    date: str = ""
    genre: str = ""
    medium: str = ""
    musical_key: str = ""
    opus: str = ""
    catalogue_number: str = ""
    serial_number: str = ""
    part_number: str = ""
    part_title: str = ""


class Authority(NamedTuple):
    """An authority record: the heading of an agent or a concept, or the claims of a work."""

    kind: str
    names: list[Name]
    attributes: Attributes
    heading: Heading | None
    claims: list[Claim]
