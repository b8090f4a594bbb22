"""Tells a record's own work from the works that it collects, and makes the claims of those."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from publisher.records.agents.shares import Authors, Casts, Credits
from publisher.records.comparison import TitleKey, musical_discriminators, title_key
from publisher.records.fields import Fields
from publisher.records.ids import short_hash
from publisher.records.kinds import ClaimRole, TitleSource, WorkKind
from publisher.records.links.tags import (
    EDITION_TAGS,
    PIECE,
    TRANSLATED_AS,
    TRANSLATION_OF,
)
from publisher.records.model import Claim, Contribution, Link, WorkName
from publisher.records.numbers import ranked
from publisher.records.tables import Tables
from publisher.records.wording import listed_titles


class OwnAndContained(NamedTuple):
    own: list[WorkName]
    """The names of the record's own work, the best first."""
    contained: list[WorkName]
    """The names of the works within it."""
    titles_proper: dict[str, str]
    """For a uniform or an original title among those, the title that the work has in 200."""


class OtherTitles(NamedTuple):
    """What else a record calls the works within it, by the title of each."""

    proper: Mapping[str, str]
    in_other_scripts: Mapping[str, list[str]]


class _Contained:
    """One work within a record, gathered from all the fields that name it."""

    def __init__(self, name: WorkName, authors: Credits) -> None:
        self._best_name = name
        self.authors = authors
        self._name_keys = {author.agent.name_key for author in authors}
        self._numbers = dict.fromkeys(name.numbers)
        self._link_positions = list(name.link_positions)

    @property
    def name(self) -> WorkName:
        """Its best name, with the numbers and the links of them all."""
        return self._best_name._replace(
            numbers=ranked(self._numbers),
            creators=tuple(dict.fromkeys(author.agent for author in self.authors)),
            link_positions=tuple(self._link_positions),
        )

    def differs_from(self, other: WorkName) -> bool:
        """Tell whether a work of the same title has other numbers, or else other authors."""
        if self._numbers and other.numbers:
            return self._numbers.keys().isdisjoint(other.numbers)
        if self._name_keys and other.creators:
            return self._name_keys.isdisjoint(_name_keys(other))
        return False

    def add(self, name: WorkName, authors: Credits) -> None:
        """Take in another name of the same work. A title proper gives way to any other."""
        if self._best_name.title_source is TitleSource.PROPER:
            self._best_name = name
        if not self.authors:
            self.authors = authors
            self._name_keys = {author.agent.name_key for author in authors}
        self._numbers |= dict.fromkeys(name.numbers)
        self._link_positions += name.link_positions


def own_and_contained(
    fields: Fields, kind: WorkKind | None, uniform: list[WorkName], links: Sequence[Link]
) -> OwnAndContained:
    """Sort the works that the titles and links name into the record's own and those within it."""
    listed = listed_titles.listed_titles(fields)
    originals = _linked_works(links, TRANSLATION_OF)
    own = _linked_works(links, TRANSLATED_AS) + _other_editions(fields, kind, links)
    contained = _linked_works(links, PIECE)
    if listed or _count_titles(originals) > 1:
        contained += originals
    else:
        own = originals + own
    if listed or len(uniform) > 1 or any(work.track for work in uniform):
        contained += uniform
    else:
        own = uniform + own
    # The titles proper are the worst names, and count only where the better ones leave some out.
    if len(listed) <= max(len(uniform), len(originals)):
        return OwnAndContained(own, contained, titles_proper={})
    renamed = listed_titles.renamed(listed, better_names=max(uniform, originals, key=len))
    titles_proper = {}
    for position, work in enumerate(listed):
        if position in renamed:
            titles_proper[renamed[position].title] = work.title
            # Only the title proper is followed by a statement of responsibility.
            work = renamed[position]._replace(statement=work.statement, link_positions=())
        contained.append(work)
    return OwnAndContained(own, contained, titles_proper)


def contained_claims(
    main: Claim,
    works: list[WorkName],
    other_titles: OtherTitles,
    contributions: Sequence[Contribution],
    tables: Tables,
) -> list[Claim]:
    """Return a claim for each work within a record. Several fields may name the same one."""
    authors = Authors(contributions, main.name.creators, tables)
    by_identity: dict[str, _Contained] = {}
    keys: dict[str, TitleKey] = {}
    for work in works:
        key = title_key(work.title, work.part)
        # The ID of the claim, and so of its work, is hashed from this: the spelling must stay.
        identity = " ".join([key.title, key.part, *[str(n) for n in work.expression_numbers]])
        earlier = by_identity.get(identity)
        if earlier and not earlier.differs_from(work):
            earlier.add(work, authors.of(work))
        else:
            if earlier:
                identity += _numbers_and_creators(work)
            by_identity[identity] = _Contained(work, authors.of(work))
        keys[identity] = key

    casts = Casts(main.contributions)
    claims = []
    seen_titles = set()
    for identity, contained in by_identity.items():
        claim = _contained_claim(short_hash(identity), contained, keys[identity], casts, main)
        # Another work may bear the same title, and the other titles are not its own.
        if claim.name.title not in seen_titles:
            seen_titles.add(claim.name.title)
            claim = _with_other_titles(claim, other_titles)
        claims.append(claim)
    return claims


def suffixes_for_title(key_with_part: str) -> list[str]:
    """Return the suffixes that `contained_claims` may give a work with this title and no number.

    The key does not show whether its last words are a part. With none, a space is hashed too.
    """
    return [short_hash(key_with_part), short_hash(f"{key_with_part} ")]


def _with_other_titles(claim: Claim, other_titles: OtherTitles) -> Claim:
    """Give the claim of a work within a record its title proper, and its other scripts."""
    title_proper = other_titles.proper.get(claim.name.title)
    if title_proper:
        claim = claim._replace(
            title=title_proper, title_proper_key=title_key(title_proper).with_part
        )
    other_scripts = other_titles.in_other_scripts.get(claim.name.title)
    if other_scripts and claim.name.creators:
        keys = list(claim.uniform_title_keys or [claim.title_proper_key])
        keys += [title_key(title).with_part for title in other_scripts]
        claim = claim._replace(uniform_title_keys=tuple(key for key in keys if key))
    return claim


def _linked_works(links: Sequence[Link], *tags: str) -> list[WorkName]:
    return [link.work for link in links if link.work and link.tag in tags]


def _other_editions(fields: Fields, kind: WorkKind | None, links: Sequence[Link]) -> list[WorkName]:
    """Return the other editions that are of the record's own work.

    A disc lists there, under several other titles, the works in its box. Those are left out.
    """
    editions = _linked_works(links, *EDITION_TAGS)
    if not editions or kind is WorkKind.TEXT:
        return editions
    own_title = title_key(fields.first("200", "a")).title
    other_titles = {title_key(edition.title).title for edition in editions} - {own_title, ""}
    if len(other_titles) < 2:
        return editions
    return [edition for edition in editions if title_key(edition.title).title not in other_titles]


def _count_titles(works: list[WorkName]) -> int:
    """Count different titles. One is often given twice: in its own script, and transliterated."""
    titles = {title_key(work.title, work.part).title for work in works} - {""}
    by_script = Counter(title[0].isascii() for title in titles)
    return max(by_script.values(), default=0)


def _name_keys(work: WorkName) -> list[str]:
    return [creator.name_key for creator in work.creators]


def _numbers_and_creators(work: WorkName) -> str:
    return repr((tuple(str(number) for number in work.numbers), _name_keys(work)))


def _contained_claim(
    suffix: str, contained: _Contained, key: TitleKey, casts: Casts, main: Claim
) -> Claim:
    """Return the claim of a work within a record. It shares with `main` only what is named here."""
    work = contained.name
    cast = casts.of(work)
    # Performers who are too many to list still tell this expression from another.
    version = f"{work.version} {cast.fingerprint}".strip()
    kind = WorkKind.TEXT if main.kind is WorkKind.ADAPTATION else main.kind
    is_title_proper = work.title_source is TitleSource.PROPER
    # With no creator it is not anonymous, only not known: its title proves nothing.
    has_uniform_title = key.title and work.creators and not is_title_proper
    return Claim(
        suffix=suffix,
        role=ClaimRole.CONTAINED,
        name=work._replace(part=key.part, version=version),
        kind=kind,
        form=main.form,
        title=work.title,
        uniform_title_keys=(key.with_part,) if has_uniform_title else (),
        title_proper_key=key.with_part if key.title and is_title_proper else "",
        discriminators=tuple(musical_discriminators(work.title)) if kind is WorkKind.MUSIC else (),
        languages=main.languages if len(main.languages) == 1 else (),
        original_language=main.original_language,
        content=main.content,
        performers=cast.agents,
        year=main.year,
        stub=main.stub,
        contributions=contained.authors,
    )
