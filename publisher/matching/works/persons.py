"""Which agents count as one person when their works are compared.

"Hugo, Victor" and "Hugo, Victor (1802-1885)" are two agents in the graph, for a name alone proves
little. Among the records of one title, though, the first can be nobody else.
"""

from collections import defaultdict
from collections.abc import Mapping
from enum import StrEnum

from publisher.matching.clusters import Clusters, every_facet, shared_keys
from publisher.matching.works.evidence import IdentifiedHeading
from publisher.records.agents.names import qualifier
from publisher.records.dates import estimated_life_years
from publisher.records.model import Discriminator, Heading


class _Facet(StrEnum):
    NUMBER = "number"
    BIRTH = "birth"
    DEATH = "death"
    PERIOD = "period"
    QUALIFIER = "qualifier"
    SPLIT = "split"


def identify_persons(headings: Mapping[int, IdentifiedHeading]) -> dict[int, str]:
    """Return a key for the person that each heading names. Equal keys mean the same person.

    Agents of one name are one person, unless their numbers, dates or qualifiers differ, or a
    curator has split them. A bare name that fits two such persons is neither.
    """
    heading_ids = defaultdict(list)
    name_keys = defaultdict(set)
    discriminators: defaultdict[str, list[Discriminator]] = defaultdict(list)
    for id_, identified in headings.items():
        heading_ids[identified.agent_id].append(id_)
        name_keys[identified.agent_id].add(identified.heading.name_key)
        discriminators[identified.agent_id] += _discriminators(identified.heading)

    clusters = Clusters(heading_ids, lambda agent_id: discriminators[agent_id])
    namesakes = shared_keys(name_keys)
    for name_key in sorted(namesakes):
        clusters.join(namesakes[name_key], every_facet)

    persons: dict[int, str] = {}
    for agent_ids in clusters.groups():
        own_heading_ids = []
        for agent_id in agent_ids:
            own_heading_ids += heading_ids[agent_id]
        # Named after a heading, since an agent's ID depends on what was published first.
        persons |= dict.fromkeys(own_heading_ids, str(min(own_heading_ids)))
    return persons


def _discriminators(heading: Heading) -> list[Discriminator]:
    discriminators = [Discriminator(_Facet.SPLIT, heading.last_split)]
    for number in heading.numbers:
        discriminators.append(Discriminator(_Facet.NUMBER, number, scope=number.file))
    years = estimated_life_years(heading.dates)
    if years.birth:
        discriminators.append(Discriminator(_Facet.BIRTH, years.birth))
    if years.death:
        discriminators.append(Discriminator(_Facet.DEATH, years.death))
    if heading.dates and not (years.birth or years.death):
        discriminators.append(Discriminator(_Facet.PERIOD, heading.dates))
    # Dumas (père) is not Dumas (fils).
    if qualifier(heading) and not heading.dates:
        discriminators.append(Discriminator(_Facet.QUALIFIER, qualifier(heading).casefold()))
    return discriminators
