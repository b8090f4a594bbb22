"""What a record says, as immutable values. An absent text is empty.

Where a value is stored whole, its fields have the names of the table's columns, which
catalogue/schema describes.
"""

from collections.abc import Hashable, Mapping
from enum import StrEnum
from typing import Generic, NamedTuple, TypeVar

from publisher.marc.incoming import Repair
from publisher.records.kinds import (
    AgentType,
    AuthorityKind,
    ClaimRole,
    CodeKind,
    ConceptType,
    Form,
    Grouping,
    HeadingKind,
    Level,
    PublicationKind,
    TitleKind,
    TitleSource,
    WorkKind,
)
from publisher.records.links.reciprocals import Exchange
from publisher.records.numbers import Number, Scheme

Value = TypeVar("Value")


class WithRepairs(NamedTuple, Generic[Value]):
    """Values read from a record, and the faults that were worked round to read them."""

    values: tuple[Value, ...]
    repairs: tuple[Repair, ...]


class Heading(NamedTuple):
    """An access point for an agent or a concept."""

    kind: HeadingKind
    type: AgentType | ConceptType
    label: str
    sort_key: str
    name_key: str = ""
    dates: str = ""
    depth: int = 1
    numbers: tuple[Number, ...] = ()
    """Its authority numbers, the strongest first."""
    authority_id: str = ""
    parallel_labels: tuple[str, ...] = ()
    """The same heading in other scripts, from the fields that $6 pairs with its own."""
    parts: tuple["Heading", ...] = ()
    """Of a subdivided subject: its entry element, and then each subdivision."""
    entry_numbers: tuple[Number, ...] = ()
    """Those of that entry element. They tell apart two headings that have the same words."""
    corrections: tuple[int, ...] = ()
    """The numbers of the curators' corrections that cover an agent where this names it."""
    last_split: int = 0
    """The number of the last of those that was a split."""


class Role(NamedTuple):
    code: str
    label_fr: str
    label_en: str
    relator: str
    unconstrained: str
    listed: bool


class Contribution(NamedTuple):
    """One agent in one role."""

    tag: str
    agent: Heading
    role: Role
    level: Level
    element: str
    grouping: Grouping | None
    copy: str | None = None
    """At level Item, the copy: see `Holdings.item_keys`."""
    track: str = ""
    """The BnF's sequence number of the part of the resource that it concerns."""

    @property
    def is_main_entry(self) -> bool:
        return self.tag.endswith("0")


class Identifier(NamedTuple):
    scheme: Scheme
    value: str
    normalised: str
    uri: str = ""
    page: str = ""
    valid: bool = True


class Title(NamedTuple):
    kind: TitleKind
    text: str
    language: str = ""


class Publication(NamedTuple):
    kind: PublicationKind
    place: str = ""
    name: str = ""
    date: str = ""


class Series(NamedTuple):
    title: str
    numbering: str
    issn: str


class CodedValue(NamedTuple):
    kind: CodeKind
    code: str


class Note(NamedTuple):
    tag: str
    text: str
    language: str = ""


class ClassNumber(NamedTuple):
    scheme: str
    notation: str


class OnlineAccess(NamedTuple):
    url: str
    label: str
    related: bool = False


class Item(NamedTuple):
    key: str
    """Tells the copies of one manifestation apart. Hashed, since it may be a barcode."""
    library: str
    shelf_mark: str
    label: str
    barcode: str
    """Hashed with its source. It shows that two items are one copy."""


class Holdings(NamedTuple):
    items: tuple[Item, ...]
    item_keys: Mapping[str, str]
    """The key of the item that each $5 names. An empty $5 stands for the only copy."""
    withheld: int = 0
    """How many copies the library's system hides. They are not among `items`."""


class CitedAgent(NamedTuple):
    """An agent that a link gives for its target."""

    heading: Heading
    tag: str
    function_codes: tuple[str, ...]
    """Each $4, as keyed."""


class ShortRecord(NamedTuple):
    """All that a link says of its target. A stub is described from it."""

    marc: str
    """Its description as a UNIMARC record, in the stored form."""
    # Only the citing record shows which file an authority number belongs to, so whatever has one
    # is kept as it was read there.
    agents: tuple[CitedAgent, ...] = ()
    work_numbers: tuple[Number, ...] = ()
    expression_numbers: tuple[Number, ...] = ()


class Citation(NamedTuple):
    """The target of a link, as the link describes it."""

    source: str
    numbers: tuple[Number, ...]
    """Those by which to look for the target's record, the surest first."""
    likeness: str
    """Citations that share one name the same thing in words. See links/likenesses.py."""
    title_key: str
    short_record: ShortRecord
    exchange: Exchange


class WorkName(NamedTuple):
    """A work as a uniform title, a title proper or a link names it."""

    title: str
    sort_key: str
    title_source: TitleSource
    numbers: tuple[Number, ...] = ()
    expression_numbers: tuple[Number, ...] = ()
    creators: tuple[Heading, ...] = ()
    function_code: str = ""
    """That of its first creator, if a link gives one."""
    part: str = ""
    version: str = ""
    content: str = ""
    """The content type of its expression, in words."""
    track: str = ""
    statement: str = ""
    """The statement of responsibility that follows a title proper, folded."""
    link_positions: tuple[int, ...] = ()
    """The `position` of each link that leads to the same work."""


class Subject(NamedTuple):
    """What a work is about, or the genre that it is of."""

    tag: str
    concept: Heading
    whole: bool
    genre: bool = False
    agent: Heading | None = None
    """The person, family or body that the concept names."""
    work: WorkName | None = None
    """The work that the concept names."""


class Link(NamedTuple):
    position: int
    tag: str
    type: str
    citation: Citation
    text: str
    noted: bool
    volume: str
    volume_key: str
    copy: str | None
    """If it links one copy only, that copy: see `Holdings.item_keys`."""
    work: WorkName | None
    """The work of the record, or one within it, that the target also holds."""


class Discriminator(NamedTuple):
    """Something that can keep two mentions apart, such as opus 9 against opus 10."""

    facet: StrEnum
    value: Hashable
    scope: str = ""
    """Values are compared only within a scope: subtitles, say, only after the same title."""


class Claim(NamedTuple):
    """A work that a record holds or cites, with all that can tell it from others."""

    suffix: str
    """Tells the claims of one record apart; empty for the first."""
    role: ClaimRole
    name: WorkName
    kind: WorkKind | None
    """None where nothing shows it, as for a stub."""
    aggregate: bool = False
    """The work is a collection of the record's other claims."""
    form: Form | None = None
    title: str = ""
    """As it is in this manifestation."""
    uniform_title_keys: tuple[str, ...] = ()
    """Its uniform, original and variant titles, as they are compared."""
    title_proper_key: str = ""
    discriminators: tuple[Discriminator, ...] = ()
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
    form: Form
    title_area: str
    designation: str
    edition: str
    imprint: str
    year: int | None
    end_year: int | None
    uncertain_year: bool
    numbering: str
    scale: str
    map_scale: str
    extent: str
    details: str
    dimensions: str
    accompaniment: str


class Description(NamedTuple):
    """A bibliographic record, or a stub."""

    manifestation: Manifestation
    identifiers: tuple[Identifier, ...]
    titles: tuple[Title, ...]
    responsibility: tuple[str, ...]
    publication: tuple[Publication, ...]
    series: tuple[Series, ...]
    coded_values: tuple[CodedValue, ...]
    notes: tuple[Note, ...]
    classification: tuple[ClassNumber, ...]
    online_access: tuple[OnlineAccess, ...]
    subjects: tuple[Subject, ...]
    holdings: Holdings
    links: tuple[Link, ...]
    claims: tuple[Claim, ...]
    """The main one first."""
    subject_claims: tuple[Claim, ...]
    """The works that it is about."""
    repairs: tuple[Repair, ...]


class Name(NamedTuple):
    """A preferred or a rejected form in an authority record."""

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

    kind: AuthorityKind
    names: tuple[Name, ...]
    """The preferred one first."""
    attributes: Attributes
    heading: Heading | None = None
    claims: tuple[Claim, ...] = ()
