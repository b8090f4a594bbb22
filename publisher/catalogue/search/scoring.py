"""Scores how well the terms of one search entry match a query."""

from publisher.catalogue.schema import Kind
from publisher.catalogue.search.query import Query
from publisher.catalogue.search.terms import Letter, values_under

# Points for a match.
_ANY_MATCH = 5
_PHRASE_WITHIN_TITLE = 5
_PHRASE_OPENS_TITLE = 10
_WHOLE_TITLE = 60
_LONG_NUMBER = 200
_SHORT_NUMBER = 30
# Points that are given in proportion: half of the words earn half of them.
_QUERY_IN_TITLE = 20
_QUERY_IN_NAMES = 18
_TITLE_IN_QUERY = 20

_MAX_SHORT_NUMBER_LENGTH = 4
_WEIGHT_WITHOUT_ENTRY_WORD = 0.45
_WEIGHT_OF_CONCEPT = 0.7


def score_entry(query: Query, kind: str, terms: str) -> float:
    """Return the score of an entry that matched. `kind` is what it finds, such as a work."""
    title_words = values_under(Letter.TITLE, terms)
    return _points(query, title_words, terms) * _weight(query, kind, title_words)


def _points(query: Query, title_words: list[str], terms: str) -> float:
    """Add up the points for where the query's words are, and for a whole title or a number."""
    if not query.words:
        return 1
    in_title = query.count_words_in(title_words)
    in_names = query.count_words_in(values_under(Letter.NAME, terms))
    word_points = _QUERY_IN_TITLE * in_title + _QUERY_IN_NAMES * in_names
    points = _ANY_MATCH + word_points / len(query.words)
    if in_title:
        points += _TITLE_IN_QUERY * min(1, in_title / len(title_words))
        points += _phrase_points(query, title_words)
    if _has_term(terms, query.whole_title_term):
        points += _WHOLE_TITLE
    return points + _number_points(query, terms)


def _phrase_points(query: Query, title_words: list[str]) -> int:
    """Return the points for a title that has the query's words together and in order."""
    phrase = f" {' '.join(query.title_words)} "
    title = f" {' '.join(title_words)} "
    if title.startswith(phrase):
        return _PHRASE_OPENS_TITLE
    return _PHRASE_WITHIN_TITLE if phrase in title else 0


def _number_points(query: Query, terms: str) -> int:
    """Return the points for a query that is one of the entry's numbers.

    A short number earns less, since "1984" is more likely a title than the number of a record.
    """
    for term in query.number_terms:
        if _has_term(terms, term):
            number = term.removeprefix(Letter.NUMBER)
            return _SHORT_NUMBER if len(number) <= _MAX_SHORT_NUMBER_LENGTH else _LONG_NUMBER
    return 0


def _has_term(terms: str, term: str) -> bool:
    return f" {term} " in f"{terms} "


def _weight(query: Query, kind: str, title_words: list[str]) -> float:
    """Return the factor that marks down a concept, and a heading not asked for by its first word.

    So "hugo" gives "Hugo, Victor", then his works, and only then "Pratt, Hugo".
    """
    weight = 1.0
    if kind == Kind.WORK:
        return weight
    if not title_words or title_words[0] not in query.title_words:
        weight *= _WEIGHT_WITHOUT_ENTRY_WORD
    if kind != Kind.AGENT:
        weight *= _WEIGHT_OF_CONCEPT
    return weight
