"""Why headings name one agent, and the merging and splitting of agents."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from sqlalchemy import Connection, select

from publisher.catalogue import lookup
from publisher.catalogue.curation import corrections
from publisher.catalogue.heading_uses import USES
from publisher.catalogue.loading.describing.mentions import read_heading
from publisher.catalogue.loading.load import Load
from publisher.catalogue.schema import Kind, agent, authority, heading, record
from publisher.errors import CatalogueError
from publisher.matching.clusters import shared_keys
from publisher.matching.corrected_names import name_digest
from publisher.matching.heading_keys import HeadingBasis, HeadingKey, heading_keys
from publisher.matching.works.evidence import Action
from publisher.records.kinds import HeadingKind
from publisher.records.model import Heading
from publisher.records.numbers import distinct_numbers, read_numbers


class AgentExplanation(NamedTuple):
    """One heading's place among those of an agent."""

    agent_id: str
    agent: str
    heading: str
    numbers: list[str]
    """The authority numbers that it bears, such as bnf:11907966."""
    lost_numbers: list[str]
    """Those of them that were found to be somebody else's, or nobody's."""
    records: list[str]
    """The 001 of each record that gives it, or the ID of one that has none, or of a stub."""
    evidence: str
    """A `HeadingBasis`, such as number or dated name; empty for a heading that stands alone."""
    shared: str


class _Mention(NamedTuple):
    """A row of `agent_correction`, less what all the rows of one correction share."""

    owner_id: str
    name_digest: int


def explain(connection: Connection, name: str) -> list[AgentExplanation]:
    """Return the headings of the named agent, or of each agent of the named record."""
    named = _find(connection, name)
    agent_ids = {named.id} if named.kind is Kind.AGENT else _agents_of(connection, named.id)
    explanations = []
    for agent_id in sorted(agent_ids):
        explanations += _explanations(connection, agent_id)
    return explanations


def merge(load: Load, names: Iterable[str]) -> int:
    """Make one agent of the named agents. Return the number of the correction."""
    connection = load.store.connection
    agent_ids = set()
    for name in names:
        named = _find(connection, name)
        agent_ids.add(named.id if named.kind is Kind.AGENT else _sole_agent(connection, [named.id]))
    if len(agent_ids) < 2:
        raise CatalogueError("These are already one agent. Name agents that are apart.")
    mentions = set().union(*(_mentions(connection, agent_id) for agent_id in agent_ids))
    return _add_correction(load, Action.MERGE, mentions)


def split(load: Load, names: Iterable[str]) -> int:
    """Give the named records a new agent in place of the named one. Return a number to undo.

    The agent need not be named if the records have only one in common.
    """
    connection = load.store.connection
    agent_ids, owner_ids = set(), set()
    for name in names:
        named = _find(connection, name)
        if named.kind is Kind.MANIFESTATION:
            owner_ids.add(named.id)
            continue
        agent_ids.add(named.id)
        owner_ids.update(_authority_records_called(connection, name, named.id))
    if len(agent_ids) > 1 or not owner_ids:
        raise CatalogueError(
            "Name one agent, and the records in which it is somebody else. "
            "`publisher agents explain` lists its records."
        )
    agent_id = agent_ids.pop() if agent_ids else _sole_agent(connection, owner_ids)
    mentions = _mentions(connection, agent_id)
    strangers = owner_ids - {mention.owner_id for mention in mentions}
    if strangers:
        raise CatalogueError(f"The record {min(strangers)} does not name agent/{agent_id}.")
    leaving = {mention for mention in mentions if mention.owner_id in owner_ids}
    if leaving == mentions:
        raise CatalogueError("No other record names the agent, so there is nothing to split from.")
    return _add_correction(load, Action.SPLIT, leaving)


def _add_correction(load: Load, action: Action, mentions: Iterable[_Mention]) -> int:
    rows = [mention._asdict() for mention in sorted(mentions)]
    return corrections.add(load, corrections.OF_AGENTS, action, rows)


def _find(connection: Connection, name: str) -> lookup.Resource:
    kinds = (Kind.MANIFESTATION, Kind.AGENT)
    return lookup.find_resource(connection, name, kinds, "record or agent")


def _authority_records_called(connection: Connection, name: str, agent_id: str) -> list[str]:
    """Return the agent's authority record, if the name is the 001 or the ID of that record."""
    query = select(record.c.id).join(authority, authority.c.id == record.c.id)
    is_called = (record.c.number == name) | (record.c.id == name)
    return list(connection.scalars(query.where(authority.c.entity_id == agent_id, is_called)))


def _agents_of(connection: Connection, owner_id: str) -> set[str]:
    agent_ids: set[str] = set()
    for use in USES[HeadingKind.AGENT]:
        is_given = (*use.joins, use.heading_id == heading.c.id, use.owner_id == owner_id)
        agent_ids.update(connection.scalars(select(heading.c.agent_id).where(*is_given)))
    return agent_ids


def _sole_agent(connection: Connection, owner_ids: Collection[str]) -> str:
    """Return the one agent that these records all name."""
    common = set.intersection(*(_agents_of(connection, owner_id) for owner_id in owner_ids))
    if len(common) != 1:
        raise CatalogueError(
            f"Say which agent is meant: {min(owner_ids)} does not tell. "
            f"`publisher agents explain {min(owner_ids)}` lists its agents."
        )
    return common.pop()


def _owners_by_heading(connection: Connection, agent_id: str) -> dict[int, dict[str, str]]:
    """Return the records and stubs that give each heading of an agent: their 001s, by their IDs."""
    own_records = select(heading.c.id, heading.c.authority_id, record.c.number).join(record)
    queries = [own_records]
    for use in USES[HeadingKind.AGENT]:
        number = select(record.c.number).where(record.c.id == use.owner_id).scalar_subquery()
        query = select(heading.c.id, use.owner_id, number)
        queries.append(query.where(*use.joins, use.heading_id == heading.c.id))
    owners: defaultdict[int, dict[str, str]] = defaultdict(dict)
    for query in queries:
        for id_, owner_id, number_ in connection.execute(
            query.where(heading.c.agent_id == agent_id)
        ):
            owners[id_][owner_id] = number_ or owner_id
    return owners


def _mentions(connection: Connection, agent_id: str) -> set[_Mention]:
    owners = _owners_by_heading(connection, agent_id)
    mentions: set[_Mention] = set()
    for row in connection.execute(select(heading).where(heading.c.agent_id == agent_id)):
        digest = name_digest(read_heading(row))
        mentions.update(_Mention(owner_id, digest) for owner_id in owners[row.id])
    return mentions


def _explanations(connection: Connection, agent_id: str) -> list[AgentExplanation]:
    label = connection.execute(select(agent.c.label).where(agent.c.id == agent_id)).scalar_one()
    query = select(heading).where(heading.c.agent_id == agent_id)
    rows = connection.execute(query.order_by(heading.c.label, heading.c.id)).all()
    headings = {row.id: read_heading(row) for row in rows}
    lost = {row.id: read_numbers(row.lost_numbers or "") for row in rows}
    holders = shared_keys({id_: heading_keys(one, one.numbers) for id_, one in headings.items()})
    strongest: dict[int, HeadingKey] = {}
    for key in sorted(holders, key=lambda key: (key.basis is not HeadingBasis.CURATOR, key.turn)):
        for id_ in holders[key]:
            strongest.setdefault(id_, key)

    owners = _owners_by_heading(connection, agent_id)
    explanations = []
    for id_, one in headings.items():
        evidence, shared = _reason(one, strongest.get(id_))
        explanations.append(
            AgentExplanation(
                agent_id=agent_id,
                agent=label,
                heading=one.label,
                numbers=[number.in_words for number in distinct_numbers(one.numbers)],
                lost_numbers=[number.in_words for number in distinct_numbers(lost[id_])],
                records=sorted(owners[id_].values()),
                evidence=evidence,
                shared=shared,
            )
        )
    return explanations


def _reason(own: Heading, key: HeadingKey | None) -> tuple[str, str]:
    """Return why a heading is where it is: the kind of evidence, and what it has in common."""
    if key is None:
        # A heading that was split off alone shares nothing, yet the split is why it is there.
        return (HeadingBasis.CURATOR, f"split {own.last_split}") if own.last_split else ("", "")
    if key.basis is HeadingBasis.CURATOR:
        action = Action.SPLIT if key.rank == own.last_split else Action.MERGE
        return key.basis, f"{action} {key.rank}"
    if key.basis is HeadingBasis.NUMBER:
        return key.basis, read_numbers(key.value)[0].in_words
    return key.basis, ""
