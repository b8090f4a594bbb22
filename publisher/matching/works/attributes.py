"""What is published of a work or an expression: the best that its claims say."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from publisher.matching.works.evidence import Evidence
from publisher.records.kinds import ClaimRole, Form, TitleSource
from publisher.records.numbers import Number, strongest_first

_NO_TITLE = "[?]"
_TRUST = {source: rank for rank, source in enumerate(TitleSource)}


class WorkAttributes(NamedTuple):
    label: str
    sort_key: str
    form: Form | None
    aggregate: bool
    stub: bool
    year: int | None


class ExpressionAttributes(NamedTuple):
    label: str
    language: str
    content: str


def work_attributes(claims: Sequence[Evidence]) -> WorkAttributes:
    """Describe the work of these claims. Its title is the commonest of the most trusted kind."""
    best_rank = min(_title_rank(claim) for claim in claims)
    best = [claim for claim in claims if _title_rank(claim) == best_rank]
    titles = Counter((claim.work_title or claim.title, claim.sort_key) for claim in best)
    label, sort_key = min(titles, key=lambda title: (-titles[title], title))
    # What a link says counts only where no record does.
    described = [claim for claim in claims if not claim.stub] or claims
    form = _commonest(claim.form for claim in described if claim.form)
    return WorkAttributes(
        label=label or _NO_TITLE,
        sort_key=sort_key,
        form=Form(form) if form else None,
        aggregate=any(claim.aggregate for claim in claims),
        stub=all(claim.stub for claim in claims),
        year=min((claim.year for claim in described if claim.year), default=None),
    )


def expression_attributes(claims: Sequence[Evidence]) -> ExpressionAttributes:
    """Describe the expression of these claims. Its title is its authority's, else the commonest."""
    authorities = [claim for claim in claims if claim.role is ClaimRole.AUTHORITY]
    described = [claim for claim in claims if not claim.stub]
    best = authorities or described or claims
    # A stub's content type is a guess, so it counts only where the stub is all that there is.
    typed = claims if len(claims) == 1 else described
    return ExpressionAttributes(
        label=_commonest(claim.title for claim in best) or _NO_TITLE,
        language=_commonest(claim.languages[0] for claim in claims if claim.languages),
        content=_commonest(claim.content for claim in typed),
    )


def work_numbers(claims: Iterable[Evidence]) -> list[Number]:
    """Return the numbers that the work of these claims owns, the strongest first."""
    numbers: set[Number] = set()
    for claim in claims:
        numbers.update(given.number for given in claim.numbers if given.owned)
    return strongest_first(numbers)


def expression_numbers(claims: Iterable[Evidence]) -> list[Number]:
    """Return the numbers of the expression of these claims, the strongest first."""
    numbers: set[Number] = set()
    for claim in claims:
        numbers.update(claim.expression_numbers)
    return strongest_first(numbers)


def _title_rank(claim: Evidence) -> tuple[bool, int, bool, bool]:
    """Return a sort key that puts first the claims whose title is best for the work."""
    is_translated = claim.title_source is TitleSource.PROPER and bool(claim.original_language)
    return not claim.work_title, _TRUST[claim.title_source], claim.stub, is_translated


def _commonest(values: Iterable[str]) -> str:
    """Return the commonest text that is not empty. Of those that tie, the first in the alphabet."""
    texts = [value for value in values if value]
    if len(texts) < 2:
        return texts[0] if texts else ""
    counts = Counter(texts)
    return min(counts, key=lambda text: (-counts[text], text))
