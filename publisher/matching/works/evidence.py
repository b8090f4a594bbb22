"""What grouping is given: the claims, the links between them, and the curators' corrections."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from publisher.matching.headings import heading_id
from publisher.records.ids import part_id
from publisher.records.kinds import ClaimRole, Form, TitleSource, WorkKind
from publisher.records.model import Claim, Discriminator, Heading
from publisher.records.numbers import Number


class WorkNumber(NamedTuple):
    """An authority number, or a standard number, that a claim gives for its work."""

    number: Number
    owned: bool = True
    """False where it names another work, as when a film cites the number of its novel."""


class Evidence(NamedTuple):
    """A claim, as much of it as grouping needs. records/model.py describes the fields of `Claim`.

    It is stored in `claim.evidence`, without the fields that are empty. So a new field needs an
    empty default, and no migration.
    """

    id: str
    owner_id: str
    role: ClaimRole
    title_source: TitleSource
    kind: WorkKind | None = None
    aggregate: bool = False
    form: Form | None = None
    stub: bool = False
    year: int | None = None
    work_title: str = ""
    sort_key: str = ""
    title: str = ""
    """As it is in this manifestation."""
    part: str = ""
    version: str = ""
    numbers: Sequence[WorkNumber] = ()
    expression_numbers: Sequence[Number] = ()
    creator_ids: Sequence[int] = ()
    """The IDs of their headings, the main entry first."""
    performer_ids: Sequence[int] = ()
    uniform_title_keys: Sequence[str] = ()
    title_proper_key: str = ""
    discriminators: Sequence[Discriminator] = ()
    languages: Sequence[str] = ()
    original_language: str = ""
    content: str = ""

    @property
    def is_embodied(self) -> bool:
        """True if a manifestation holds the work, false if an authority record names it."""
        return self.role in (ClaimRole.MAIN, ClaimRole.CONTAINED)


class IdentifiedHeading(NamedTuple):
    """The heading of a creator or a performer, with the agent that it was found to name."""

    heading: Heading
    agent_id: str


class SameWorkLink(NamedTuple):
    """A link to another edition, a translation or a piece: its target holds a claim's work."""

    claim_id: str
    target_id: str
    """The ID of the target's main claim, which is that of the target."""
    tag: str


class Action(StrEnum):
    MERGE = "merge"
    SPLIT = "split"


class Correction(NamedTuple):
    """A curator's correction, as it concerns one claim. Those with one number are one work."""

    number: int
    claim_id: str
    action: Action


def evidence_of(claim: Claim, owner_id: str) -> Evidence:
    """Return the evidence of a claim that this record or stub makes."""
    name = claim.name
    return Evidence(
        id=part_id(owner_id, claim.suffix),
        owner_id=owner_id,
        role=claim.role,
        title_source=name.title_source,
        kind=claim.kind,
        aggregate=claim.aggregate,
        form=claim.form,
        stub=claim.stub,
        year=claim.year,
        work_title=name.title,
        sort_key=name.sort_key,
        title=claim.title,
        part=name.part,
        version=name.version,
        numbers=[WorkNumber(number) for number in name.numbers],
        expression_numbers=name.expression_numbers,
        creator_ids=[heading_id(creator) for creator in name.creators],
        performer_ids=[heading_id(performer) for performer in claim.performers],
        uniform_title_keys=claim.uniform_title_keys,
        title_proper_key=claim.title_proper_key,
        discriminators=claim.discriminators,
        languages=claim.languages,
        original_language=claim.original_language,
        content=claim.content,
    )


def heading_ids(claims: Iterable[Evidence]) -> set[int]:
    """Return the IDs of the headings of all the creators and performers of these claims."""
    ids: set[int] = set()
    for claim in claims:
        ids.update(claim.creator_ids, claim.performer_ids)
    return ids
