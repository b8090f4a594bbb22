"""The expressions of one work. They differ by language, content type and who realised them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from publisher.matching.clusters import Clusters, every_facet, shared_keys
from publisher.matching.works.evidence import Evidence, SameWorkLink
from publisher.records.kinds import Facet
from publisher.records.links.tags import (
    TRANSLATED_AS,
    TRANSLATION_OF,
)
from publisher.records.model import Discriminator

# Other medium, reproduction of, reproduced as, and piece: the same text or performance.
_SAME_EXPRESSION_TAGS = ("452", "455", "456", "464")
# RDA content types.
_TEXT = "txt"
_SPOKEN_WORD = "spw"


class Expression(NamedTuple):
    claims: list[Evidence]
    original_claim_id: str = ""
    """A claim of the expression that this one translates, where no link says which that is."""


class _Signature(NamedTuple):
    """What claims must have in common to be one expression."""

    languages: tuple[str, ...]
    title_key: str
    """Stands in for a translation's language, where none is given."""
    content: str
    performers: frozenset[str]
    version: str


class _Distance(NamedTuple):
    """How far an expression is from the plain text. The least is what translators worked from."""

    spoken: bool
    edited: bool


def group_expressions(
    claims: Sequence[Evidence], links: Sequence[SameWorkLink], persons: Mapping[int, str]
) -> list[Expression]:
    """Return the expressions among the claims of one work.

    An authority record that names only the work is in none. `persons` gives the person that each
    heading names.
    """
    realised = {}
    for claim in claims:
        if claim.is_embodied or claim.expression_numbers:
            realised[claim.id] = claim
    if len(realised) < 2:
        return [Expression([claim]) for claim in realised.values()]
    inner_links = [link for link in links if {link.claim_id, link.target_id} <= realised.keys()]
    groups = _group(realised, inner_links, persons)
    return _with_originals(groups, _linked_translations(links))


def _group(
    claims: Mapping[str, Evidence], links: Sequence[SameWorkLink], persons: Mapping[int, str]
) -> list[list[Evidence]]:
    """Join claims by an expression's number, then by a link to a stub, then by their signatures."""
    clusters = Clusters(claims, lambda id_: _discriminators(claims[id_]))
    numbers = {claim.id: claim.expression_numbers for claim in claims.values()}
    for claim_ids in shared_keys(numbers).values():
        clusters.join(claim_ids)

    # Such a stub has nothing of its own to say, and follows the first claim that cites it.
    citing_ids: dict[str, str] = {}
    for link in sorted(links):
        if link.tag in _SAME_EXPRESSION_TAGS and claims[link.target_id].stub:
            citing_ids.setdefault(link.target_id, link.claim_id)
    for stub_id, citing_id in citing_ids.items():
        clusters.join([stub_id, citing_id])

    translation_ids = _linked_translations(links)
    languages_by_title = _languages_by_title(list(claims.values()), translation_ids)
    signatures = {}
    for claim in claims.values():
        signature = _signature(claim, claim.id in translation_ids, languages_by_title, persons)
        if signature and claim.id not in citing_ids:
            signatures[claim.id] = [signature]
    for claim_ids in shared_keys(signatures).values():
        clusters.join(claim_ids, every_facet)

    groups = []
    for claim_ids in clusters.groups():
        groups.append([claims[id_] for id_ in claim_ids])
    return groups


def _discriminators(claim: Evidence) -> list[Discriminator]:
    return [Discriminator(Facet.AUTHORITY_NUMBER, number) for number in claim.expression_numbers]


def _linked_translations(links: Sequence[SameWorkLink]) -> set[str]:
    """Return the IDs of the claims that a 453 or a 454 shows to be translations."""
    ids = set()
    for link in links:
        if link.tag == TRANSLATION_OF:
            ids.add(link.claim_id)
        elif link.tag == TRANSLATED_AS:
            ids.add(link.target_id)
    return ids


def _languages_by_title(
    claims: Sequence[Evidence], translation_ids: set[str]
) -> dict[str, tuple[str, ...]]:
    """Return, for each title proper, the languages of its untranslated editions, if they agree."""
    languages = defaultdict(set)
    for claim in claims:
        if not (claim.stub or claim.original_language or claim.id in translation_ids):
            languages[claim.title_proper_key].add(tuple(claim.languages))
    return {title: seen.pop() for title, seen in languages.items() if len(seen) == 1}


def _signature(
    claim: Evidence,
    is_translation: bool,
    languages_by_title: Mapping[str, tuple[str, ...]],
    persons: Mapping[int, str],
) -> _Signature | None:
    """Return the signature of a claim, or None for a stub whose language cannot be told."""
    languages = claim.languages
    if claim.stub and not languages:
        if is_translation or claim.title_proper_key not in languages_by_title:
            return None
        # A cited title is taken to be the catalogue's own edition of that title.
        languages = languages_by_title[claim.title_proper_key]

    uniform_titles = claim.uniform_title_keys
    is_retitled = bool(uniform_titles) and claim.title_proper_key not in uniform_titles
    # With no language given, only the same title shows that two translations are in the same one.
    needs_title = not languages and (is_translation or is_retitled)
    return _Signature(
        languages=tuple(sorted(languages)),
        title_key=claim.title_proper_key if needs_title else "",
        content=claim.content or _TEXT,
        performers=frozenset(persons[id_] for id_ in claim.performer_ids),
        version=claim.version,
    )


def _with_originals(groups: list[list[Evidence]], translation_ids: set[str]) -> list[Expression]:
    """Point each translation that no link explains to the expression in its original language."""
    unlinked = [group for group in groups if translation_ids.isdisjoint(_ids(group))]
    untranslated = defaultdict(list)
    for group in unlinked:
        if not _original_language(group):
            for language in {claim.languages[0] for claim in group if claim.languages}:
                untranslated[language].append(group)
    originals = {language: _plainest(own_groups) for language, own_groups in untranslated.items()}

    expressions = []
    for group in groups:
        original_claim_id = ""
        if translation_ids.isdisjoint(_ids(group)):
            original_claim_id = originals.get(_original_language(group), "")
        expressions.append(Expression(group, original_claim_id))
    return expressions


def _plainest(groups: list[list[Evidence]]) -> str:
    """Return the ID of a claim of the plainest of these expressions, or nothing if two tie."""
    least = min(_distance(group) for group in groups)
    plainest, *ties = [group for group in groups if _distance(group) == least]
    return "" if ties else plainest[0].id


def _distance(group: list[Evidence]) -> _Distance:
    return _Distance(
        spoken=any(claim.content == _SPOKEN_WORD for claim in group),
        edited=any(claim.performer_ids or claim.version for claim in group),
    )


def _original_language(group: list[Evidence]) -> str:
    """Return the language that a claim says the expression was translated from, or nothing."""
    return max(claim.original_language for claim in group)


def _ids(group: list[Evidence]) -> list[str]:
    return [claim.id for claim in group]
