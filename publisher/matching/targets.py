"""Where a link leads: to the one record that has its number or links back, else to a stub.

Citations that share a number or a likeness lead to the same target, unless they disagree. A
likeness is the title, author and edition that a link gives, folded into one text. A link may have
several, as when it is keyed in two scripts.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from publisher.matching.clusters import Clusters, ScopedFacet, shared_keys
from publisher.records.ids import hashed
from publisher.records.links.likenesses import read_likenesses, title_key_of
from publisher.records.links.reciprocals import Exchange
from publisher.records.model import Discriminator
from publisher.records.numbers import FORMER_SCHEMES, Number, Scheme
from publisher.records.text import digest


class TargetFacet(StrEnum):
    """What a citation may say of its target. Those that can be keys come strongest first."""

    RECORD = "record"
    BNF = "bnf"
    IDREF = "idref"
    ISSN = "issn"
    ISBN = "isbn"
    ISMN = "ismn"
    LIKENESS = "likeness"
    # These two join nothing, and only keep apart.
    TITLE = "title"
    RECORD_FOUND = "record found"


_RECORD_NUMBERS = {TargetFacet.RECORD, TargetFacet.BNF, TargetFacet.IDREF}
_STANDARD_NUMBERS = {TargetFacet.ISSN, TargetFacet.ISBN, TargetFacet.ISMN}
# For each kind of key, the facets on which citations that share it must not disagree.
_BINDING = {
    TargetFacet.RECORD: {TargetFacet.RECORD_FOUND},
    TargetFacet.BNF: {TargetFacet.RECORD_FOUND},
    TargetFacet.IDREF: {TargetFacet.RECORD_FOUND},
    TargetFacet.ISSN: {TargetFacet.RECORD_FOUND, *_RECORD_NUMBERS},
    # The volumes of a set may share its ISBN.
    TargetFacet.ISBN: {TargetFacet.RECORD_FOUND, *_RECORD_NUMBERS, TargetFacet.TITLE},
    TargetFacet.ISMN: {TargetFacet.RECORD_FOUND, *_RECORD_NUMBERS, TargetFacet.TITLE},
    TargetFacet.LIKENESS: {TargetFacet.RECORD_FOUND, *_RECORD_NUMBERS, *_STANDARD_NUMBERS},
}
# Where more links than this say the same, the title is too common to go by.
_MOST_ANSWERS = 20
_RANK = {facet: rank for rank, facet in enumerate(TargetFacet)}


class TargetKey(NamedTuple):
    """A number or a likeness by which a citation names its target."""

    facet: TargetFacet
    value: str
    source: str = ""
    """Set for a record number, which holds only within its source."""

    def __str__(self) -> str:
        """Spell the key. The IDs of stubs are hashed from this, so it must never change."""
        if self.facet is TargetFacet.RECORD:
            return f"record@{self.source}:{self.value}"
        return f"{self.facet}:{self.value}"


class Holder(NamedTuple):
    """A record that has a number among its identifiers."""

    record_id: str
    source: str
    scheme: str


class Lookup(NamedTuple):
    """What the search for a citation's numbers found."""

    record_id: str = ""
    ambiguous: bool = False
    """Several records have one of its numbers, and no other number settles it."""


class CitedTarget(NamedTuple):
    """A citation, as much of it as matching needs."""

    keys: tuple[TargetKey, ...]
    title_key: str
    lookup: Lookup
    exchange: Exchange = Exchange()


class _Search(NamedTuple):
    """Where to look for a number: under which schemes, and in the citing source or the others."""

    schemes: tuple[str, ...]
    same_source: bool


def target_keys(source: str, numbers: Iterable[Number], likeness: str) -> tuple[TargetKey, ...]:
    """Return the keys of a citation: its numbers in their order, then its likenesses."""
    keys = []
    for number in numbers:
        scope = source if number.scheme == Scheme.RECORD else ""
        keys.append(TargetKey(TargetFacet(number.scheme), number.value, scope))
    keys += [TargetKey(TargetFacet.LIKENESS, one) for one in read_likenesses(likeness)]
    return tuple(keys)


def citation_match_keys(numbers: Iterable[Number], likeness: str, exchange: Exchange) -> set[int]:
    """Return the keys under which a citation meets every other that it could join."""
    match_keys = {sought_number_match_key(number.value) for number in numbers}
    match_keys.update(digest(f"likeness {one}") for one in read_likenesses(likeness))
    if exchange.record_id:
        match_keys.add(digest(f"exchange {min(exchange.says, exchange.expects)}"))
    return match_keys


def sought_number_match_key(normalised: str) -> int:
    """Return the key by which a record that comes or goes finds the citations of its number."""
    return digest(f"citation {normalised}")


def look_up(
    source: str, numbers: Iterable[Number], holders: Mapping[str, Sequence[Holder]]
) -> Lookup:
    """Find the record that a citation means: the only one that has a number of the citation.

    `holders` gives the records that have each number, by its value.
    """
    ambiguous = False
    for number in numbers:
        record_ids = _nearest_holders(source, number, holders.get(number.value, ()))
        if len(record_ids) == 1:
            return Lookup(record_id=record_ids.pop())
        if record_ids:
            ambiguous = True
    return Lookup(ambiguous=ambiguous)


def with_answers(
    citations: Mapping[int, CitedTarget], ids_with_issn: Container[str]
) -> dict[int, CitedTarget]:
    """Lead each citation that found nothing to the one serial that links back, if there is one."""
    answers = defaultdict(list)
    for citation in citations.values():
        answers[citation.exchange.says].append(citation)

    answered = dict(citations)
    for id_, citation in citations.items():
        record_id = _serial_that_answers(citation, answers[citation.exchange.expects])
        # With another ISSN than the link gives, it is another edition of that title.
        gives_issn = any(key.facet is TargetFacet.ISSN for key in citation.keys)
        if record_id and not (gives_issn and record_id in ids_with_issn):
            answered[id_] = citation._replace(lookup=Lookup(record_id))
    return answered


def _serial_that_answers(citation: CitedTarget, answers: Sequence[CitedTarget]) -> str:
    """Return the one record that links back, if the citation's own numbers leave that open."""
    citing_id = citation.exchange.record_id
    is_settled = citation.lookup.record_id or citation.lookup.ambiguous
    if not citing_id or is_settled or len(answers) > _MOST_ANSWERS:
        return ""
    if any(key.facet in _RECORD_NUMBERS for key in citation.keys):
        return ""
    # An answer whose number found a third record does not lead back.
    leading_back = [answer for answer in answers if answer.lookup.record_id in ("", citing_id)]
    record_ids = {answer.exchange.record_id for answer in leading_back} - {citing_id}
    return record_ids.pop() if len(record_ids) == 1 else ""


def group_citations(citations: Mapping[int, CitedTarget]) -> list[list[int]]:
    """Return the IDs of the citations that lead to each target."""
    clusters = Clusters(sorted(citations), lambda id_: _discriminators(citations[id_]))
    by_key = shared_keys({id_: citation.keys for id_, citation in citations.items()})
    for key in sorted(by_key, key=_strongest_first):
        clusters.join(by_key[key], partial(_can_veto, key=key))
    return clusters.groups()


def stub_ids(citations: Iterable[CitedTarget]) -> list[str]:
    """Return the IDs that these citations of one stub would give it, the best first.

    Each mints one from its first key, such as issn-00355666--1a2b3c4d5e. Those of its likenesses
    come after. They matter where one was published as a stub of its own, which then redirects.
    """
    first_keys, likeness_keys = set(), set()
    for citation in citations:
        first_keys.add(citation.keys[0])
        likeness_keys.update(_several_likenesses(citation))
    keys = sorted(first_keys, key=_strongest_first)
    keys += sorted(likeness_keys - first_keys, key=_strongest_first)
    return [_stub_id(key) for key in keys]


def other_title_keys(citation: CitedTarget) -> list[str]:
    """Return the titles of a citation that has several likenesses; else nothing."""
    return [title_key_of(key.value) for key in _several_likenesses(citation)]


def _several_likenesses(citation: CitedTarget) -> list[TargetKey]:
    keys = [key for key in citation.keys if key.facet is TargetFacet.LIKENESS]
    return keys if len(keys) > 1 else []


def _stub_id(key: TargetKey) -> str:
    if key.facet is TargetFacet.LIKENESS:
        label = title_key_of(key.value)
    elif key.facet is TargetFacet.RECORD:
        label = key.value
    else:
        label = str(key)
    return hashed(label, f"cited {key}")


def _nearest_holders(source: str, number: Number, holders: Sequence[Holder]) -> set[str]:
    """Return the records that the first search to find any finds."""
    if not holders:
        return set()
    for search in _searches(number.scheme):
        record_ids = set()
        for holder in holders:
            if holder.scheme in search.schemes and (holder.source == source) == search.same_source:
                record_ids.add(holder.record_id)
        if record_ids:
            return record_ids
    return set()


def _searches(scheme: str) -> list[_Search]:
    """Return where to look for a number of this scheme, the surest place first."""
    if scheme == Scheme.RECORD:
        return [
            _Search((Scheme.RECORD,), same_source=True),
            _Search(FORMER_SCHEMES, same_source=True),
        ]
    # A link's PPN is read as an IdRef number, since the two have one form.
    own_scheme = Scheme.PPN if scheme == Scheme.IDREF else scheme
    schemes = (own_scheme, Scheme.EAN) if scheme == Scheme.ISBN else (own_scheme,)
    return [
        _Search((own_scheme,), same_source=True),
        _Search(schemes, same_source=True),
        _Search(schemes, same_source=False),
    ]


def _discriminators(citation: CitedTarget) -> list[Discriminator]:
    discriminators = []
    for key in citation.keys:
        if key.value:
            discriminators.append(Discriminator(key.facet, key.value, scope=key.source))
    for title_key in (citation.title_key, *other_title_keys(citation)):
        if title_key:
            discriminators.append(Discriminator(TargetFacet.TITLE, title_key))
    # An ambiguous citation disagrees with one that found its record.
    if citation.lookup.record_id or citation.lookup.ambiguous:
        discriminators.append(Discriminator(TargetFacet.RECORD_FOUND, citation.lookup))
    return discriminators


def _can_veto(facet: ScopedFacet, key: TargetKey) -> bool:
    """Tell whether a disagreement on this facet keeps apart the citations that share this key."""
    return facet.facet in _BINDING[key.facet]


def _strongest_first(key: TargetKey) -> tuple[int, str]:
    return _RANK[key.facet], str(key)
