"""The keys of a claim: what it must share with another for the two to be one work.

`claim_keys` is the only list of them. Both the index that finds the claims worth comparing and the
comparison itself are made from it, so a key that is added there is at work everywhere.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from publisher.matching.works.evidence import Evidence, WorkNumber
from publisher.records.comparison import is_generic
from publisher.records.kinds import TitleSource, WorkKind
from publisher.records.model import Heading
from publisher.records.numbers import strength
from publisher.records.text import abridged, bounded_key, digest

# Enough to meet any other edition, which may list its creators in another order.
CREATORS_INDEXED = 6
_MANY_TITLES = 20
# In characters, of the name and of the title that explain a key.
_LONGEST_EXPLAINED = 1000


class Basis(StrEnum):
    """The kinds of evidence that two claims are one work, the strongest first."""

    CURATOR = "curator"
    NUMBER = "number"
    LINK = "link"
    UNIFORM_TITLE = "uniform title"
    TITLE = "title"


class Qualifier(NamedTuple):
    """Whatever else must be equal in two keys. Unlike the value and creator, it is not indexed."""

    is_borrowed: bool = False
    """For a number, True if it is another work's. The next three then say what this work is."""
    kind: str = ""
    aggregate: bool = False
    part: str = ""
    target_id: str = ""
    """For a link, its target."""


class Key(NamedTuple):
    """Something that a claim says. Claims with equal keys are joined, unless they disagree."""

    basis: Basis
    value: str
    """A title, as it is compared, or a number."""
    creator: str = ""
    qualifier: Qualifier = Qualifier()
    rank: int = 0
    """Among the keys of one basis, those of the lowest rank are weighed first."""


class Creator(NamedTuple):
    """One way to name a creator in a key."""

    key: str
    label: str = ""
    """The name to use in an explanation."""


def claim_keys(claim: Evidence, creators: Iterable[Creator]) -> dict[Key, str]:
    """Return each key of a claim, with the words in which to explain it to a curator.

    The caller names the claim's creators, since what is known of them grows as a load goes on:
    first their headings, then their agents, and at last which of those are one person.
    """
    # Each title of a serial, in each medium, is a work of its own.
    if claim.kind is WorkKind.SERIAL:
        return {}

    keys = {}
    expression_numbers = [WorkNumber(number) for number in claim.expression_numbers]
    for work_number in (*claim.numbers, *expression_numbers):
        keys[number_key(claim, work_number)] = work_number.number.in_words

    for creator in creators:
        words = _explained(creator, claim.work_title)
        for title in claim.uniform_title_keys:
            keys[Key(Basis.UNIFORM_TITLE, title, creator.key)] = words
            # One record's uniform title is often another's title proper.
            keys[Key(Basis.TITLE, title, creator.key)] = words
        if claim.title_proper_key:
            words = _explained(creator, claim.title)
            keys[Key(Basis.TITLE, claim.title_proper_key, creator.key)] = words

    if not claim.creator_ids and claim.title_source in (TitleSource.AUTHORITY, TitleSource.UNIFORM):
        for title in claim.uniform_title_keys:
            # Laws or Correspondence is a heading for a form, and names no one work.
            if not is_generic(title):
                keys[Key(Basis.UNIFORM_TITLE, title)] = claim.work_title
    return keys


def compared_creator_ids(claim: Evidence) -> Sequence[int]:
    """Return the creators by whom to compare a claim: all of them, unless its titles are many.

    Each creator makes a key with each title, and a record may have thousands of both.
    """
    if len(claim.uniform_title_keys) > _MANY_TITLES:
        return claim.creator_ids[:CREATORS_INDEXED]
    return claim.creator_ids


def number_key(claim: Evidence, work_number: WorkNumber) -> Key:
    """Return the key for a number. One that a claim does not own joins it only to its like.

    So the films that cite a novel's number may meet each other, but not the novel.
    """
    number = work_number.number
    qualifier = Qualifier()
    if not work_number.owned:
        qualifier = Qualifier(
            is_borrowed=True, kind=claim.kind or "", aggregate=claim.aggregate, part=claim.part
        )
    return Key(Basis.NUMBER, str(number), qualifier=qualifier, rank=strength(number))


def claim_match_keys(claim: Evidence, creator_names: Iterable[str]) -> set[int]:
    """Return the digests of a claim's keys, with its creators under these names.

    The basis and the qualifier are left out, so claims that share a digest are only worth
    comparing.
    """
    keys = claim_keys(claim, [Creator(name) for name in creator_names])
    return {digest(f"claim {key.creator}|{key.value}") for key in keys}


def indexed_names(creators: Iterable[Heading]) -> set[str]:
    """Return the names under which to index a claim, before its agents are identified."""
    names = set()
    for creator in list(creators)[:CREATORS_INDEXED]:
        names.update([bounded_key(creator.name_key), handle(creator)])
    return names


def handle(agent: Heading) -> str:
    """Return a heading's strongest number, else its name.

    An agent has few handles, however many ways it is spelt, so its works can be sought under all.
    """
    return bounded_key(str(agent.numbers[0]) if agent.numbers else agent.name_key)


def _explained(creator: Creator, title: str) -> str:
    """Return a creator and a title for a curator to read. One may be repeated for many claims."""
    return f"{abridged(creator.label, _LONGEST_EXPLAINED)}. {abridged(title, _LONGEST_EXPLAINED)}"
