"""The rules by which claims are one work. Strong evidence goes first, and binds what follows."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import filterfalse, product, starmap
from typing import Any, NamedTuple

from publisher.catalogue.loading.clusters import Clusters, Marks, marks_of, shared_keys
from publisher.catalogue.loading.mentions import Evidence
from publisher.records import comparison, names
from publisher.records.numbers import strength

_NEVER = ("split", "kind", "part", "volume", "makers")
_MUSICAL = ("number", "opus", "catalogue", "key")
# For each kind of evidence, the facets on which a disagreement outweighs it.
_BINDING: dict[str, tuple[str, ...]] = {
    "curator": (),
    "number": _NEVER,
    "link": (*_NEVER, *_MUSICAL, "authority"),
    "uniform title": (*_NEVER, *_MUSICAL, "authority", "creators", "contents", "alternative"),
    "title": (*_NEVER, *_MUSICAL, "authority", "creators", "contents", "stated", "subtitle"),
}
_STRENGTH = {evidence: rank for rank, evidence in enumerate(_BINDING)}


Key = tuple[Any, ...]
"""A kind of evidence, then what its holders have in common."""


class Link(NamedTuple):
    claim_id: str
    target_id: str
    tag: str


class Decision(NamedTuple):
    id: int
    claim_id: str
    action: str


class Work(NamedTuple):
    claims: list[Evidence]
    reasons: dict[str, tuple[str, str]]
    """For each claim that met another: the kind of evidence, and what they shared."""


def persons(headings: Mapping[int, Any]) -> dict[int, str]:
    """One name for each agent among these, where a bare name can only be one of the others."""
    by_agent = defaultdict(list)
    for row in headings.values():
        by_agent[row.agent_id].append(row)

    def marks(agent_id: str) -> Marks:
        pairs: list[tuple[str, Any]] = []
        for row in by_agent[agent_id]:
            pairs += [(number.partition(":")[0], number) for number in row.numbers.split()]
            pairs += zip(("birth", "death"), names.years(row.dates), strict=True)
            if row.dates and not any(names.years(row.dates)):
                pairs.append(("period", row.dates))
            if not row.dates:  # Dumas père is not Dumas fils.
                pairs.append(("qualifier", row.label.partition(" (")[2].casefold()))
        return marks_of(pair for pair in pairs if pair[1])

    clusters = Clusters(by_agent, marks)
    shared = shared_keys({id_: {row.name_key for row in rows} for id_, rows in by_agent.items()})
    for name in sorted(shared):
        clusters.join(shared[name], lambda _: True)
    # Named by a heading, since an agent's ID depends on what was published first.
    person = {
        agent_id: str(min(row.id for other in group for row in by_agent[other]))
        for group in clusters.groups()
        for agent_id in group
    }
    return {id_: person[row.agent_id] for id_, row in headings.items()}


def works(
    claims: list[Evidence],
    links: Sequence[Link],
    decisions: Sequence[Decision],
    headings: Mapping[int, Any],
    person: Mapping[int, str],
) -> list[Work]:
    last_split = {each.claim_id: each.id for each in sorted(decisions) if each.action == "split"}
    by_id = {each.id: each for each in _own_numbers(claims, last_split)}
    keys: dict[str, dict[Key, str]] = {
        id_: dict(_keys(each, headings, person)) for id_, each in by_id.items()
    }
    for link in sorted(links, key=lambda link: link.tag):
        target = by_id[link.target_id]
        # Ordered by content, since the ID of a stub depends on what was published first.
        for id_ in (link.claim_id, target.id):
            keys[id_].setdefault(("link", target.title, target.id), link.tag)
    for decision in decisions:
        if decision.id >= last_split.get(decision.claim_id, 0):
            keys[decision.claim_id]["curator", decision.id] = f"{decision.action} {decision.id}"

    clusters = Clusters(by_id, lambda id_: _marks(by_id[id_], last_split.get(id_, 0), person))
    shared = shared_keys(keys)
    order = sorted(shared, key=lambda key: (_STRENGTH[key[0]], _rank(key), key[1:]))
    # A curator's join comes last, or the records that it unites would draw their likes in too.
    for key in sorted(order, key=lambda key: key[0] == "curator"):
        clusters.join(shared[key], lambda facet: _binds(key, facet), _apart)  # noqa: B023

    reasons = {id_: ("curator", f"split {number}") for id_, number in last_split.items()}
    for key in reversed(order):
        for together in shared_keys({id_: [clusters.find(id_)] for id_ in shared[key]}).values():
            reasons |= {id_: (key[0], keys[id_][key]) for id_ in together if key in keys[id_]}
    return [
        Work([by_id[id_] for id_ in group], {id_: reasons[id_] for id_ in group if id_ in reasons})
        for group in clusters.groups()
    ]


def _rank(key: Key) -> int:
    return strength(key[1]) if key[0] == "number" else 0


def _binds(key: Key, facet: str) -> bool:
    facet, _, scheme = facet.partition(" ")
    outranks = facet == "authority" and strength(f"{scheme}:") < _rank(key)
    return outranks or facet in _BINDING[key[0]]


def _apart(one: Marks, other: Marks) -> bool:
    for facet in one.keys() & other.keys():
        if facet in ("creators", "makers"):
            if not any(starmap(_same_team, product(one[facet], other[facet]))):
                return True
        elif one[facet].isdisjoint(other[facet]):
            return True
    return False


def _same_team(one: tuple[str, frozenset[str]], other: tuple[str, frozenset[str]]) -> bool:
    """Editions may leave out a co-author, but not the first, and do not swap one for another."""
    fewer, more = sorted((one, other), key=lambda team: len(team[1]))
    return fewer[1] <= more[1] and more[0] in fewer[1]


def _keys(
    claim: Evidence, headings: Mapping[int, Any], person: Mapping[int, str]
) -> Iterator[tuple[Key, str]]:
    """Each key, with the words in which to explain it."""
    if claim.kind == "serial":
        return
    for number in (*claim.numbers, *claim.expression_numbers):
        yield ("number", number), re.sub("^local@[^:]*:| .*", "", number)
    for creator in claim.creators:
        who, name = person[creator], headings[creator].label
        for title in claim.stated:
            yield ("uniform title", f"{who}|{title}"), f"{name}. {claim.label}"
            yield ("title", f"{who}|{title}"), f"{name}. {claim.label}"
        if claim.proper:
            yield ("title", f"{who}|{claim.proper}"), f"{name}. {claim.title}"
    if not claim.creators and claim.standing in ("authority", "uniform"):
        # Laws or Correspondence is a heading for a form, and names no one work.
        for title in filterfalse(comparison.is_generic, claim.stated):
            yield ("uniform title", f"|{title}"), claim.label


def _marks(claim: Evidence, split: int, person: Mapping[int, str]) -> Marks:
    pairs: list[tuple[str, Any]] = [(facet, value) for facet, value in claim.marks]
    if split or not claim.stub:
        pairs.append(("split", split))
    if claim.kind:
        pairs.append(("kind", claim.kind))
    # A record that names no part is the whole. A citation or an authority just does not say.
    if claim.role in ("main", "contained") and (claim.part or not claim.stub):
        pairs.append(("part", claim.part))
    if claim.creators:
        team = (person[claim.creators[0]], frozenset(person[id_] for id_ in claim.creators))
        pairs.append(("creators", team))
        # Two films of one novel may both cite its number.
        if claim.kind in ("film", "adaptation"):
            pairs.append(("makers", team))
    pairs += [(f"authority {number.partition(':')[0]}", number) for number in claim.numbers]
    pairs += [("stated", title) for title in claim.stated]
    return marks_of(pairs)


def _own_numbers(claims: list[Evidence], split: Container[str]) -> list[Evidence]:
    """A film, or a volume, often cites the number of the novel or the set. It is not that work.

    Its copy of the number is altered, so that it joins only its like.
    """
    work_of = {
        number: each.numbers
        for each in sorted(claims)
        if each.role == "authority"
        for number in each.expression_numbers
    }
    described = {
        number: each
        for each in sorted(claims)
        if each.role == "authority" and not each.expression_numbers
        for number in each.numbers
    }
    completed = []
    for each in claims:
        inherited = [n for number in each.expression_numbers for n in work_of.get(number, ())]
        each = each._replace(numbers=list(dict.fromkeys([*each.numbers, *inherited])))
        if each.role != "authority" and (
            cited := [*filter(None, map(described.get, each.numbers))]
        ):
            # A score, a recording and a filmed performance all hold the musical work.
            performs = cited[0].kind == "music" and each.kind != "adaptation"
            each = each._replace(
                kind="music" if performs else each.kind, part=cited[0].part or each.part
            )
        completed.append(each)
    owner: dict[str, tuple[bool, str, str]] = {}
    for each in completed:
        for number in each.numbers if _says_which(each) else ():
            owner[number] = min(_variety(each), owner.get(number, _variety(each)))
    for number, each in described.items():
        derived, _, kind = owner.get(number, _variety(each))
        owner[number] = _variety(each) if each.kind else (derived, each.part, kind)
    return [
        each._replace(
            numbers=[
                number
                if owner[number] == _variety(each) and each.id not in split
                else f"{number} {each.kind} {each.part}"
                for number in each.numbers
            ]
        )
        if _says_which(each)
        else each
        for each in completed
    ]


def _says_which(claim: Evidence) -> bool:
    return claim.role in ("main", "contained") and not claim.stub


def _variety(claim: Evidence) -> tuple[bool, str, str]:
    """Sorts first the kind of work that others derive from, and the whole before its parts."""
    return claim.kind not in ("text", "music"), claim.part, claim.kind
