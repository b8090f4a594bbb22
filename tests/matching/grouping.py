"""Puts records in the line format through the rules of matching, with no database.

    assert works("001 A\\n200 1# $a…", "001 B\\n…", "001 C\\n…") == "A B | C"

An answer lists the 001s that go together, with a bar between groups. No stub is made here, so a
link counts only if it finds one of the records. For the rest, see `publish` in tests/catalogue.
"""

from collections import defaultdict

from publisher.marc.incoming import Flavour
from publisher.matching.headings import group_headings, heading_id
from publisher.matching.targets import Holder, look_up
from publisher.matching.works.evidence import IdentifiedHeading, SameWorkLink, evidence_of
from publisher.matching.works.grouping import group_works
from publisher.records.ids import part_id
from publisher.records.kinds import ClaimRole, HeadingKind, WorkKind
from tests.records.describing import describe, parse


def works(*records, corrections=()):
    """Return the records that share each work, as in `A B | C`."""
    return spell(_main_ids(work.claims) for work in grouped_works(records, corrections))


def expressions(*records):
    """Return the records that share each expression, as in `A B | C`."""
    groups = []
    for work in grouped_works(records):
        groups += [_main_ids(expression.claims) for expression in work.expressions]
    return spell(groups)


def grouped_works(records, corrections=()):
    """Return what `group_works` makes of these records. Authority records may be among them."""
    claims, agents, descriptions = [], [], {}
    for parsed in parse(*records):
        described = describe(parsed)
        if parsed.flavour is Flavour.BIBLIOGRAPHIC:
            descriptions[parsed.id] = described
        elif described.heading and described.heading.kind is HeadingKind.AGENT:
            agents.append(described.heading)
        for claim in described.claims:
            claims.append(evidence_of(claim, parsed.id))
            agents += [*claim.name.creators, *claim.performers]
            agents += [contribution.agent for contribution in claim.contributions]
    return group_works(claims, _identified(agents), _same_work_links(descriptions), corrections)


def holders_of(descriptions, source=""):
    """Return the records that have each number, given their descriptions by their IDs."""
    holders = defaultdict(list)
    for id_, described in descriptions.items():
        for identifier in described.identifiers:
            holders[identifier.normalised].append(Holder(id_, source, identifier.scheme))
    return holders


def spell(groups):
    """Write groups of names as `A B | C`, in alphabetical order."""
    spelt = [" ".join(sorted(group)) for group in groups if group]
    return " | ".join(sorted(spelt))


def _main_ids(claims):
    return [claim.owner_id for claim in claims if claim.role is ClaimRole.MAIN]


def _identified(agents):
    """Return each heading, by its ID, with the agent that it names."""
    headings = {heading_id(agent): agent for agent in agents}
    identified = {}
    for cluster in group_headings(headings):
        agent_id = str(min(cluster.heading_ids))
        for id_ in cluster.heading_ids:
            identified[id_] = IdentifiedHeading(headings[id_], agent_id)
    return identified


def _same_work_links(descriptions):
    """Return the links that say that another of these records, not a serial, holds their work."""
    holders = holders_of(descriptions)
    same_work_links = []
    for id_, described in descriptions.items():
        links = {link.position: link for link in described.links}
        for claim in described.claims:
            for position in claim.name.link_positions:
                link = links[position]
                target_id = look_up("", link.citation.numbers, holders).record_id
                if target_id and descriptions[target_id].claims[0].kind is not WorkKind.SERIAL:
                    claim_id = part_id(id_, claim.suffix)
                    same_work_links.append(SameWorkLink(claim_id, target_id, link.tag))
    return sorted(same_work_links)
