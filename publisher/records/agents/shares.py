"""Which of a collection's agents belong to each of the works in it.

A record may list thousands of works and thousands of agents. So the agents are indexed once, and
no work takes more than `MOST_SHARED` of them. The collection itself credits them all.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from publisher.records.agents import names
from publisher.records.agents.contributions import creator_contributions, makes_expression
from publisher.records.comparison import Phrases
from publisher.records.kinds import Grouping, Level
from publisher.records.links.tags import PIECE
from publisher.records.model import Contribution, Heading, WorkName
from publisher.records.tables import UNSPECIFIED_ROLE, Tables
from publisher.records.text import digest

MOST_SHARED = 50
"""How many of a collection's agents one work in it can have as its authors, or as its cast."""

Credits = tuple[Contribution, ...]


class Cast(NamedTuple):
    """The translators, editors and performers of one work in a collection."""

    agents: tuple[Heading, ...]
    """Empty if they are too many to repeat for each work."""
    fingerprint: str = ""
    """Set if they are too many. It is equal only for casts of the same names."""


class Authors:
    """The creators that a record credits, by the signs that tie one to a work."""

    def __init__(
        self, contributions: Iterable[Contribution], principal: Collection[Heading], tables: Tables
    ) -> None:
        """`principal` are the creators whose names identify the collection's own work."""
        self._tables = tables
        creators = []
        for credit in contributions:
            if credit.level is Level.WORK and credit.grouping is Grouping.CREATOR:
                creators.append(credit)
        self._by_name = {credit.agent.name_key: credit for credit in creators}

        principal_agents = set(principal)
        self._principal: list[Contribution] = []
        self._by_track: defaultdict[str, list[Contribution]] = defaultdict(list)
        self._positions_by_surname: defaultdict[str, list[int]] = defaultdict(list)
        # A field that is repeated word for word credits nobody a second time.
        for credit in dict.fromkeys(creators):
            self._by_track[credit.track].append(credit)
            if credit.agent in principal_agents:
                surname = names.folded_surname(credit.agent)
                self._positions_by_surname[surname].append(len(self._principal))
                self._principal.append(credit)
        self._has_sole_creator = len(principal) == 1
        self._surnames = Phrases(self._positions_by_surname)
        self._by_statement: dict[str, Credits] = {}

    def of(self, work: WorkName) -> Credits:
        """Return the contributions to one of the works, where the record shows whose they are."""
        if work.creators:
            return self._linked(work)
        if work.track and work.track in self._by_track:
            return _unless_too_many(self._by_track[work.track])
        if work.statement:
            if work.statement not in self._by_statement:
                self._by_statement[work.statement] = self._named_in(work.statement)
            return self._by_statement[work.statement]
        return _unless_too_many(self._principal) if self._has_sole_creator else ()

    def _linked(self, work: WorkName) -> Credits:
        """Return the authors that a link names, in the roles that the record's 7XX give them."""
        role = work.function_code or UNSPECIFIED_ROLE
        authors = []
        for linked in creator_contributions(PIECE, work.creators, role, self._tables):
            credit = self._by_name.get(linked.agent.name_key, linked)
            authors.append(credit._replace(agent=linked.agent))
        return tuple(authors)

    def _named_in(self, statement: str) -> Credits:
        """Return the principal creators whose surnames are in a statement of responsibility."""
        positions: list[int] = []
        for surname in self._surnames.found_in(statement):
            namesakes = self._positions_by_surname[surname]
            if len(positions) + len(namesakes) > MOST_SHARED:
                return ()
            positions += namesakes
        return tuple(self._principal[position] for position in sorted(positions))


class Casts:
    """The agents who make a record's expressions, by the track that they are on."""

    def __init__(self, contributions: Iterable[Contribution]) -> None:
        credits = [credit for credit in contributions if makes_expression(credit)]
        self._by_track: defaultdict[str, list[Heading]] = defaultdict(list)
        for credit in credits:
            self._by_track[credit.track].append(credit.agent)
        self._on_every_track = _cast(self._by_track[""])
        # A work that is tied to no track may be anybody's.
        self._casts = {"": _cast(credit.agent for credit in credits)}

    def of(self, work: WorkName) -> Cast:
        """Return the cast of one of the works: the agents of its track, and those of no track."""
        if work.track not in self._casts:
            common, own = self._on_every_track, self._by_track[work.track]
            if common.fingerprint:
                cast = Cast((), f"{common.fingerprint} {_fingerprint(own)}")
            else:
                cast = _cast([*common.agents, *own])
            self._casts[work.track] = cast
        return self._casts[work.track]


def _unless_too_many(credits: Sequence[Contribution]) -> Credits:
    """Return all the credits or none. To pick some would say that the others had no part."""
    return tuple(credits) if len(credits) <= MOST_SHARED else ()


def _cast(agents: Iterable[Heading]) -> Cast:
    distinct = tuple(dict.fromkeys(agents))
    return Cast(distinct) if len(distinct) <= MOST_SHARED else Cast((), _fingerprint(distinct))


def _fingerprint(agents: Iterable[Heading]) -> str:
    """Return a hash of the agents' names, whatever their order. A nameless one gives its number."""
    spellings = {agent.name_key or agent.label for agent in agents}
    return str(digest("|".join(sorted(spellings))))
