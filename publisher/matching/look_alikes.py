"""Which agents of one name could be one, though the evidence is too weak to join them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from publisher.records.agents import names
from publisher.records.dates import estimated_life_years
from publisher.records.model import Heading
from publisher.records.numbers import TRUSTED_FILES

# A curator can do nothing with a longer list, and each agent would be compared with each.
_MOST_NAMESAKES_COMPARED = 20


def look_alikes(headings: Mapping[int, tuple[str, Heading]]) -> dict[int, list[int]]:
    """Return, for one heading of each doubtful agent, one of each other agent that it may be.

    `headings` are those of one name, each with the ID of its agent. A pair is given once, under
    the agent that has less to show who it is.
    """
    ids_by_agent = defaultdict(list)
    for id_ in sorted(headings, key=lambda id_: (_vagueness(headings[id_][1]), id_)):
        agent_id, _heading = headings[id_]
        ids_by_agent[agent_id].append(id_)
    agents = [(ids[0], [headings[id_][1] for id_ in ids]) for ids in ids_by_agent.values()]

    doubts = {}
    for position, (id_, own) in enumerate(agents):
        earlier = agents[: min(position, _MOST_NAMESAKES_COMPARED)]
        other_ids = [other_id for other_id, others in earlier if _could_be_one(own, others)]
        if other_ids:
            doubts[id_] = other_ids
    return doubts


def _vagueness(heading: Heading) -> tuple[bool, bool, int]:
    unknown_years = estimated_life_years(heading.dates).count(None)
    return not heading.authority_id, not heading.numbers, unknown_years


def _could_be_one(headings: Sequence[Heading], others: Sequence[Heading]) -> bool:
    """Tell whether nothing shows two agents to differ. The best heading of each comes first."""
    if {one.last_split for one in headings} != {other.last_split for other in others}:
        return False
    best, other_best = headings[0], others[0]
    years = estimated_life_years(best.dates), estimated_life_years(other_best.dates)
    compared = [(year, other) for year, other in zip(*years, strict=True) if year and other]
    if compared:
        return all(year == other for year, other in compared)
    qualifiers = {names.qualifier_besides_dates(one) for one in (best, other_best)}
    if len(qualifiers - {""}) > 1:
        return False
    # A national file gives namesakes two numbers on purpose. A library's own may do so by mistake.
    return not (_national_files(headings) & _national_files(others))


def _national_files(headings: Sequence[Heading]) -> set[str]:
    files = {number.file for heading in headings for number in heading.numbers}
    return files.intersection(TRUSTED_FILES)
