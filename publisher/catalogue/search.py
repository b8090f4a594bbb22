"""Finds works, agents and concepts, and ranks them.

The database only says which entries match, a bounded number from each tier. They are ranked here,
so the order is the same on both databases and a common word costs the same at any size.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import repeat
from math import log2
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select

from publisher.catalogue import full_text, labels
from publisher.catalogue.full_text import Both, Condition, Either, Tier
from publisher.catalogue.schema import agent, contribution, heading, manifestation
from publisher.catalogue.search_query import Query, period
from publisher.catalogue.search_terms import FORM, KIND, LANGUAGE, NAME, OTHER, TITLE, coded

LIMIT = 1000
"""How many entries are ranked, besides the likeliest ones that the narrower tiers add."""
_FACET = re.compile(f" [{FORM}{LANGUAGE}][^ ]+")
_TITLE = f" {TITLE}"


class Edition(NamedTuple):
    id: str
    label: str
    imprint: str | None
    year: int | None
    form: str


class Hit(NamedTuple):
    kind: str
    id: str
    label: str
    creators: list[tuple[str, str]]
    form: str | None
    year: int | None
    editions: list[Edition]
    """The manifestations of a work that matched, the best match and then the newest first."""
    see_from: str | None
    """The rejected form that matched."""


class Results(NamedTuple):
    hits: list[Hit]
    total: int
    capped: bool
    """More matched than were ranked, so the total and the counts are lower bounds."""
    forms: list[tuple[str, int]]
    languages: list[tuple[str, int]]


class _Match(NamedTuple):
    score: float
    edition_id: str | None
    see_from: str | None


_Groups = dict[tuple[str, str], list[_Match]]


def search(
    connection: Connection,
    query: str,
    *,
    kind: str | None = None,
    form: str | None = None,
    language: str | None = None,
    year_from: int | None = None,
    year_to: int | None = None,
    page: int = 1,
    size: int = 20,
) -> Results:
    """A page of what has every word of the query. Filters alone list what passes them."""
    asked = Query(query)
    chosen = ((KIND, kind), (FORM, form), (LANGUAGE, language))
    filters: list[Condition] = [coded(letter, value) for letter, value in chosen if value]
    if year_from is not None or year_to is not None:
        filters.append(period(year_from, year_to))
    if not asked.words and (query.strip() or not filters):
        return Results([], 0, False, [], [])
    rows = full_text.find(connection, _tiers(asked, filters))
    if not rows:
        asked = Query(query, loose=True)
        rows = full_text.find(connection, _tiers(asked, filters))
    groups: _Groups = defaultdict(list)
    facets: set[tuple[tuple[str, str], str]] = set()
    score = _scorer(asked)
    for _, _, of, id_, see_from, terms, work_id in {row[1]: row for row in rows}.values():
        key = ("work", work_id) if work_id else (of, id_)
        weighted = score(terms) * _weight(asked, key[0], terms)
        groups[key].append(_Match(weighted, work_id and id_, see_from))
        codes = terms.partition(_TITLE)[0]
        facets.update(zip(repeat(key), _FACET.findall(codes)))
    ranked = _ranked(connection, groups)
    start = (max(page, 1) - 1) * max(size, 0)
    shown = {key: groups[key] for key in ranked[start : start + max(size, 0)]}
    counts = Counter([term for _, term in facets])
    capped = sum(row[0] == 0 for row in rows) > LIMIT
    hits = _hits(connection, shown)
    return Results(hits, len(ranked), capped, _facet(counts, FORM), _facet(counts, LANGUAGE))


def _tiers(asked: Query, filters: list[Condition]) -> list[Tier]:
    """All that matches; then the best kinds of match, lest a common word crowd them out."""
    if not asked.words:
        return [Tier(Both(filters), LIMIT + 1)]
    anywhere = asked.within(TITLE, NAME, OTHER)
    tiers: list[tuple[Condition, int]] = [
        (Either([anywhere, *asked.numbers]), LIMIT + 1),
        (Either([Both([asked.whole, anywhere]), *asked.numbers]), LIMIT // 5),
        (Both([KIND + "work", asked.within(TITLE, NAME)]), LIMIT // 5),
        (Both([KIND + "agent", asked.within(TITLE)]), LIMIT // 10),
        (Both([KIND + "concept", asked.within(TITLE)]), LIMIT // 20),
    ]
    return [Tier(Both([condition, *filters]), limit) for condition, limit in tiers]


def _scorer(asked: Query) -> Callable[[str], float]:
    """Where the words were found, how much of the title they are, and whether all of it."""
    if not asked.words:
        return lambda terms: 1
    count_title, count_names = asked.counter(TITLE), asked.counter(NAME)
    phrase, whole = f"{_TITLE}{_TITLE.join(asked.title)} ", f" {asked.whole} "

    def score(terms: str) -> float:
        terms += " "
        in_title = count_title(terms)
        points = 5 + (20 * in_title + 18 * count_names(terms)) / len(asked.words)
        if in_title:
            points += 20 * min(1, in_title / terms.count(_TITLE))
            if (at := terms.find(phrase)) >= 0:
                points += 10 if at == terms.find(_TITLE) else 5
        if whole in terms:
            points += 60
        # A short number is more likely a year or a title than the number of a record.
        for number in asked.numbers:
            if f" {number} " in terms:
                return points + (200 if len(number) > 5 else 30)
        return points

    return score


def _weight(asked: Query, kind: str, terms: str) -> float:
    """`Hugo` asks for Victor Hugo, then his works, and only then for Hugo Pratt."""
    if kind == "work":
        return 1
    entry_word = terms.partition(_TITLE)[2].partition(" ")[0]
    return (1 if entry_word in asked.title else 0.45) * (1 if kind == "agent" else 0.7)


def _ranked(connection: Connection, groups: _Groups) -> list[tuple[str, str]]:
    """Among equals, a work in many editions or an agent of many records comes first."""
    credits = _credits(connection, [id_ for kind, id_ in groups if kind == "agent"])

    def rank(key: tuple[str, str]) -> tuple[float, str, str]:
        uses = credits[key[1]] if key[0] == "agent" else len(groups[key])
        best = max([each.score * (0.99 if each.see_from else 1) for each in groups[key]])
        return -best * (20 + log2(1 + min(uses, 20))), *key

    return sorted(groups, key=rank)


def _credits(connection: Connection, agent_ids: Collection[str]) -> dict[str, int]:
    some = select(contribution.c.role).select_from(contribution.join(heading))
    some = some.where(heading.c.agent_id == agent.c.id)
    counted = select(func.count()).select_from(some.correlate(agent).limit(20).subquery())
    query = select(agent.c.id, counted.scalar_subquery()).where(agent.c.id.in_(agent_ids))
    return dict(connection.execute(query).all())


def _facet(counts: Counter[str], letter: str) -> list[tuple[str, int]]:
    found = [(term[2:], count) for term, count in counts.items() if term[1] == letter]
    return sorted(found, key=lambda each: (-each[1], each[0]))


def _hits(connection: Connection, shown: _Groups) -> list[Hit]:
    things = labels.of(connection, shown)
    wanted = {each.edition_id for matches in shown.values() for each in matches} - {None}
    query = select(*manifestation.c[Edition._fields]).where(manifestation.c.id.in_(wanted))
    editions = {row.id: Edition._make(row) for row in connection.execute(query)}
    return [
        Hit._make((*key, *things[key], _editions(matches, editions), _see_from(matches)))
        for key, matches in shown.items()
    ]


def _editions(matches: Iterable[_Match], editions: dict[Any, Edition]) -> list[Edition]:
    found = [(each.score, editions[each.edition_id]) for each in matches if each.edition_id]
    found.sort(key=lambda each: (-each[0], -(each[1].year or 0), each[1].id))
    return list(dict.fromkeys(edition for _, edition in found))


def _see_from(matches: Sequence[_Match]) -> str | None:
    """None is needed where an accepted form matches as well."""
    forms = [(-each.score, each.see_from or "") for each in matches if not each.edition_id]
    return min(forms, default=(0, ""))[1] or None
