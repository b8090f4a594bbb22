"""Finds works, agents and concepts, and ranks them.

The database only says which entries match, and gives a bounded number of them. They are ranked
here, so the order is the same on both databases, and a common word has no more to rank in a large
catalogue than in a small one.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from math import log2
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from publisher.catalogue.schema import Kind, agent, contribution, heading, manifestation
from publisher.catalogue.search import labels
from publisher.catalogue.search.labels import Creator, Entity
from publisher.catalogue.search.query import Query, parse_query, period_condition
from publisher.catalogue.search.scoring import score_entry
from publisher.catalogue.search.terms import Letter, code_term, values_under
from publisher.catalogue.storage.full_text import (
    AllOf,
    AnyOf,
    Condition,
    MatchedEntry,
    Tier,
    find_entries,
)

LIMIT = 1000
"""How many entries are ranked, besides the likeliest ones that the narrower tiers add."""

_WEIGHT_OF_REJECTED_FORM = 0.99
# A score is multiplied by this plus the logarithm of the uses, which so count for little.
_BASE_POPULARITY = 20
_MAX_USES = 20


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
    creators: list[Creator]
    form: str | None
    year: int | None
    editions: list[Edition]
    """The manifestations of a work that matched, the best match and then the newest first."""
    see_from: str | None
    """The rejected form that matched."""


class Facet(NamedTuple):
    """A form or a language, and how many hits have it."""

    code: str
    hit_count: int


class Results(NamedTuple):
    hits: list[Hit]
    """The hits on the page that was asked for."""
    total: int
    capped: bool
    """More matched than were ranked, so the total and the counts are lower bounds."""
    forms: list[Facet]
    languages: list[Facet]


class _Match(NamedTuple):
    """One of the entries by which a work, an agent or a concept was found."""

    score: float
    edition_id: str | None
    see_from: str | None
    terms: str


_MatchesByEntity = Mapping[Entity, list[_Match]]


def search(
    connection: Connection,
    text: str,
    *,
    kind: str | None = None,
    form: str | None = None,
    language: str | None = None,
    year_from: int | None = None,
    year_to: int | None = None,
    page: int = 1,
    size: int = 20,
) -> Results:
    """Return a page of what has every word of the text and passes the filters.

    Filters with no text list all that passes them. If nothing matches, the search is tried again
    with singulars and plurals standing for each other.
    """
    codes = {Letter.KIND: kind, Letter.FORM: form, Letter.LANGUAGE: language}
    filters: list[Condition] = [code_term(letter, code) for letter, code in codes.items() if code]
    if year_from is not None or year_to is not None:
        filters.append(period_condition(year_from, year_to))

    query = parse_query(text)
    has_only_filters = bool(filters) and not text.strip()
    if not query.words and not has_only_filters:
        return Results(hits=[], total=0, capped=False, forms=[], languages=[])
    entries = find_entries(connection, _tiers(query, filters))
    if not entries:
        inflected = parse_query(text, inflect=True)
        if inflected != query:
            query = inflected
            entries = find_entries(connection, _tiers(query, filters))

    matches = _score_and_group(query, entries)
    ranked = _rank(connection, matches)
    size = max(size, 0)
    start = (max(page, 1) - 1) * size
    on_page = {entity: matches[entity] for entity in ranked[start : start + size]}
    return Results(
        hits=_hits(connection, on_page),
        total=len(ranked),
        capped=sum(1 for entry in entries if entry.tier == 0) > LIMIT,
        forms=_facets(matches, Letter.FORM),
        languages=_facets(matches, Letter.LANGUAGE),
    )


def _tiers(query: Query, filters: list[Condition]) -> list[Tier]:
    """Ask for all that matches, then for the best kinds of match, lest a common word hide them.

    The first tier asks for one entry too many, to learn whether the results are capped.
    """
    if not query.words:
        return [Tier(AllOf(filters), LIMIT + 1)]
    anywhere = query.condition(Letter.TITLE, Letter.NAME, Letter.OTHER)
    as_whole_title = AllOf([query.whole_title_term, anywhere])
    in_title_or_names = query.condition(Letter.TITLE, Letter.NAME)
    in_heading = query.condition(Letter.TITLE)
    tiers = [
        Tier(AnyOf([anywhere, *query.number_terms]), LIMIT + 1),
        Tier(AnyOf([as_whole_title, *query.number_terms]), LIMIT // 5),
        Tier(AllOf([Letter.KIND + Kind.WORK, in_title_or_names]), LIMIT // 5),
        Tier(AllOf([Letter.KIND + Kind.AGENT, in_heading]), LIMIT // 10),
        Tier(AllOf([Letter.KIND + Kind.CONCEPT, in_heading]), LIMIT // 20),
    ]
    return [Tier(AllOf([tier.condition, *filters]), tier.limit) for tier in tiers]


def _score_and_group(query: Query, entries: Iterable[MatchedEntry]) -> _MatchesByEntity:
    """Score each entry once, and put it under what it finds: an edition goes under its work."""
    matches = defaultdict(list)
    for entry in {entry.id: entry for entry in entries}.values():
        if entry.work_id:
            entity, edition_id = Entity(Kind.WORK, entry.work_id), entry.entity_id
        else:
            entity, edition_id = Entity(entry.kind, entry.entity_id), None
        score = score_entry(query, entity.kind, entry.terms)
        matches[entity].append(
            _Match(score=score, edition_id=edition_id, see_from=entry.see_from, terms=entry.terms)
        )
    return matches


def _rank(connection: Connection, matches: _MatchesByEntity) -> list[Entity]:
    """Order the entities by their best match, and those that tie by kind and id.

    Among like matches, a work in many editions or an agent of many records comes first.
    """
    agent_ids = [entity.id for entity in matches if entity.kind == Kind.AGENT]
    contribution_counts = _count_contributions(connection, agent_ids)
    scores = {}
    for entity, its_matches in matches.items():
        uses = contribution_counts[entity.id] if entity.kind == Kind.AGENT else len(its_matches)
        popularity = _BASE_POPULARITY + log2(1 + min(uses, _MAX_USES))
        scores[entity] = max(_ranking_score(match) for match in its_matches) * popularity
    return sorted(matches, key=lambda entity: (-scores[entity], entity.kind, entity.id))


def _ranking_score(match: _Match) -> float:
    return match.score * _WEIGHT_OF_REJECTED_FORM if match.see_from else match.score


def _count_contributions(connection: Connection, agent_ids: Collection[str]) -> dict[str, int]:
    """Count the contributions of each agent, stopping at the most that ranking takes notice of."""
    contributions = (
        select(contribution.c.role)
        .select_from(contribution.join(heading))
        .where(heading.c.agent_id == agent.c.id)
        .correlate(agent)
        .limit(_MAX_USES)
    )
    uses = select(func.count()).select_from(contributions.subquery()).scalar_subquery()
    query = select(agent.c.id, uses.label("uses")).where(agent.c.id.in_(agent_ids))
    return {row.id: row.uses for row in connection.execute(query)}


def _facets(matches: _MatchesByEntity, letter: Letter) -> list[Facet]:
    """Count the entities that have each form or each language, the commonest first."""
    counts: Counter[str] = Counter()
    for its_matches in matches.values():
        codes = set()
        for match in its_matches:
            codes.update(values_under(letter, match.terms))
        counts.update(codes)
    facets = [Facet(code, hit_count) for code, hit_count in counts.items()]
    return sorted(facets, key=lambda facet: (-facet.hit_count, facet.code))


def _hits(connection: Connection, matches: _MatchesByEntity) -> list[Hit]:
    """Fetch what a page of results shows of each entity."""
    label_of = labels.fetch_labels(connection, matches.keys())
    editions = _fetch_editions(connection, matches)
    hits = []
    for entity, its_matches in matches.items():
        label = label_of[entity]
        hits.append(
            Hit(
                kind=entity.kind,
                id=entity.id,
                label=label.text,
                creators=label.creators,
                form=label.form,
                year=label.year,
                editions=_order_editions(its_matches, editions),
                see_from=_see_from(its_matches),
            )
        )
    return hits


def _fetch_editions(connection: Connection, matches: _MatchesByEntity) -> dict[str, Edition]:
    ids: set[str] = set()
    for its_matches in matches.values():
        ids.update(match.edition_id for match in its_matches if match.edition_id)
    query = select(*manifestation.c[Edition._fields]).where(manifestation.c.id.in_(ids))
    return {row.id: Edition(**row._mapping) for row in connection.execute(query)}


def _order_editions(matches: Iterable[_Match], editions: Mapping[str, Edition]) -> list[Edition]:
    """Return the editions that matched, each once: the best match, then the newest, first."""
    best_scores: dict[Edition, float] = {}
    for match in matches:
        if match.edition_id:
            edition = editions[match.edition_id]
            best_scores[edition] = max(match.score, best_scores.get(edition, 0))
    return sorted(
        best_scores, key=lambda edition: (-best_scores[edition], -(edition.year or 0), edition.id)
    )


def _see_from(matches: Iterable[_Match]) -> str | None:
    """Return the rejected form that matched best, or None if an accepted form matched as well."""
    forms = [match for match in matches if not match.edition_id]
    if not forms:
        return None
    best = min(forms, key=lambda match: (-match.score, match.see_from or ""))
    return best.see_from or None
