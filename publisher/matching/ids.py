"""Which cluster of mentions gets which ID, so that a published URI goes on naming one thing."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from publisher.matching.likeness import Likeness
from publisher.records.ids import hashed, national_file


class Candidate(NamedTuple):
    """A cluster of mentions that needs an ID: an agent, a work or a stub to be."""

    key: str
    """Names the candidate, and settles ties: the ID of one of its mentions, such as the least."""
    own_ids: Sequence[str]
    """The IDs that its numbers and mentions would give it in a new catalogue, the best first."""
    former_id_counts: Mapping[str, int]
    """The IDs that its mentions led to before, each with how many did."""
    record_id: str = ""
    """For citations that found their record, its ID, which they take whatever came before."""


class Published(NamedTuple):
    """An ID that some load has published.

    Of two for one thing, the earlier survives, even if it is retired. Of two from one load, the
    live one does. That is the order in which these values compare.
    """

    since: int
    """The number of the load that first published it."""
    is_retired: bool


Likenesses = Mapping[tuple[str, str], Likeness]
"""By the key of a candidate and a published ID: how like the one is to what the other named."""


class IdsAndRedirects(NamedTuple):
    ids: dict[str, str]
    """The ID of each candidate, by its key."""
    redirects: dict[str, str]
    """Other published IDs that now name the same thing as a candidate, each with that one's ID."""


class _Bid(NamedTuple):
    """One candidate's case for one ID. Bids are compared field by field, and the least wins."""

    unlikeness: int
    """Minus the candidate's `Likeness` to what the ID named; 0 if it was never published."""
    is_newcomer: bool
    """None of the candidate's mentions led to it before."""
    is_by_history: bool
    """False if the ID is among the candidate's `own_ids`, which is the better case."""
    rank: int
    """Its place in `own_ids`; or, by history, minus the number of mentions that led to it."""
    candidate_key: str


def assign_ids(
    candidates: Sequence[Candidate],
    published: Mapping[str, Published],
    likenesses: Likenesses,
    taken: Container[str],
    salt: str = "",
    outworn: Container[tuple[str, str]] = (),
) -> IdsAndRedirects:
    """Give each candidate an ID.

    Several may want the same one, so each ID is first awarded to one candidate. Those in `taken`
    belong to things outside this batch, and go to none. Each candidate then has the first of:

    1. the ID of the record that it found;
    2. the oldest published ID that it won;
    3. the best ID that it won;
    4. a new one, hashed from its key and from `salt`, which sets it apart from any earlier one.

    The other published IDs that it won redirect to that one. So does any that is `outworn`, which
    holds pairs of a candidate's key and an ID.
    """
    won = _contest(candidates, likenesses, taken)
    assigned = IdsAndRedirects(ids={}, redirects={})
    for candidate in candidates:
        published_ids = [id_ for id_ in won[candidate.key] if id_ in published]
        ids = [id_ for id_ in won[candidate.key] if (candidate.key, id_) not in outworn]
        keepable_ids = [id_ for id_ in ids if id_ in published]
        if candidate.record_id:
            chosen = candidate.record_id
        elif keepable_ids:
            chosen = min(keepable_ids, key=lambda id_: published[id_])
        elif ids:
            chosen = ids[0]
        else:
            chosen = hashed(candidate.own_ids[0], candidate.key + salt)
        assigned.ids[candidate.key] = chosen
        assigned.redirects.update({id_: chosen for id_ in published_ids if id_ != chosen})
    return assigned


def count_former_ids(led_to: Iterable[str | None]) -> dict[str, int]:
    """Return `former_id_counts`, given what each mention of a candidate led to, if anything."""
    return dict(Counter(id_ for id_ in led_to if id_))


def sole_successor(likenesses: Mapping[str, Likeness]) -> str:
    """Return the one that is most like a thing which has disappeared, of those in its place.

    Return nothing if none is recognisably the same, or if two are equally so.
    """
    best = max(likenesses.values(), default=Likeness.DIFFERENT)
    likest = [id_ for id_, likeness in likenesses.items() if likeness == best]
    return likest[0] if best >= Likeness.SIMILAR and len(likest) == 1 else ""


def _contest(
    candidates: Sequence[Candidate], likenesses: Likenesses, taken: Container[str]
) -> defaultdict[str, list[str]]:
    """Return the IDs that each candidate wins, by its key, its own first and in their order.

    An ID goes to what is most like the thing that it named. Among equals it follows the mention
    that it was made from, and if that is gone, most of the mentions that led to it.
    """
    best_bids: dict[str, _Bid] = {}
    for candidate in candidates:
        for id_, bid in _bids(candidate, likenesses).items():
            if id_ not in taken and (id_ not in best_bids or bid < best_bids[id_]):
                best_bids[id_] = bid

    def preference(id_: str) -> tuple[bool, int, str]:
        return best_bids[id_].is_by_history, best_bids[id_].rank, id_

    won = defaultdict(list)
    for id_ in sorted(best_bids, key=preference):
        won[best_bids[id_].candidate_key].append(id_)
    return won


def _bids(candidate: Candidate, likenesses: Likenesses) -> dict[str, _Bid]:
    """Return the candidate's best case for each ID that it may have."""
    own_ranks: dict[str, int] = {}
    for rank, id_ in enumerate(candidate.own_ids):
        own_ranks.setdefault(id_, rank)
    bids = {}
    for id_ in own_ranks.keys() | candidate.former_id_counts.keys():
        likeness = likenesses.get((candidate.key, id_))
        if likeness is None or _may_have(candidate, id_, likeness):
            bids[id_] = _Bid(
                unlikeness=-(likeness or 0),
                is_newcomer=id_ not in candidate.former_id_counts,
                is_by_history=id_ not in own_ranks,
                rank=own_ranks[id_] if id_ in own_ranks else -candidate.former_id_counts[id_],
                candidate_key=candidate.key,
            )
    return bids


def _may_have(candidate: Candidate, id_: str, likeness: Likeness) -> bool:
    """Tell whether a published ID would go on naming the same thing if this candidate had it."""
    if likeness is Likeness.DIFFERENT:
        return False
    # Louise is no correction of Louis just because a re-export has given her his number.
    if id_ not in candidate.former_id_counts:
        return likeness is not Likeness.SIMILAR
    # What was idref-1, lost that number, and now has another of IdRef's, is someone else.
    file = national_file(id_)
    is_renumbered = any(national_file(own_id) == file for own_id in candidate.own_ids)
    return not (file and is_renumbered) or id_ in candidate.own_ids or likeness > Likeness.SAME
