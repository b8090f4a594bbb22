"""The expressions of one work: they differ by language, content type and who realised them."""

from collections.abc import Mapping, Sequence
from typing import Any

from publisher.catalogue.loading.clusters import Clusters, marks_of, shared_keys
from publisher.catalogue.loading.grouping import Link
from publisher.catalogue.loading.mentions import Evidence

# What these lead to is the same text or performance, so a stub has nothing of its own to say.
_SAME_EXPRESSION = ("452", "455", "456", "464")


def realised(claim: Evidence) -> bool:
    return claim.role in ("main", "contained") or bool(claim.expression_numbers)


def expressions(
    claims: list[Evidence], links: Sequence[Link], person: Mapping[int, str]
) -> list[list[Evidence]]:
    by_id = {each.id: each for each in claims if realised(each)}
    if len(by_id) < 2:
        return [[each] for each in by_id.values()]
    links = [link for link in links if link.claim_id in by_id and link.target_id in by_id]
    clusters = Clusters(
        by_id, lambda id_: marks_of(("number", n) for n in by_id[id_].expression_numbers)
    )
    numbered = shared_keys({id_: each.expression_numbers for id_, each in by_id.items()})
    for holders in numbered.values():
        clusters.join(holders)
    citers = {
        link.target_id: link.claim_id
        for link in sorted(links, reverse=True)
        if link.tag in _SAME_EXPRESSION and by_id[link.target_id].stub
    }
    for pair in citers.items():
        clusters.join(pair)
    translations = {link.claim_id if link.tag == "454" else link.target_id for link in links
                    if link.tag in ("453", "454")}  # fmt: skip
    languages = _original_languages(list(by_id.values()), translations)
    signatures = {
        id_: [_signature(each, id_ in translations, languages, person)]
        for id_, each in by_id.items()
        if id_ not in citers
    }
    shared = shared_keys(signatures)
    for signature in sorted(shared, key=repr):
        clusters.join(shared[signature], lambda _: True)
    return [[by_id[id_] for id_ in group] for group in clusters.groups()]


def _original_languages(claims: list[Evidence], translations: set[str]) -> dict[str, list[str]]:
    """For each title proper, the language of the untranslated editions, if they agree."""
    found: dict[str, set[tuple[str, ...]]] = {}
    for each in claims:
        if not (each.stub or each.original_language or each.id in translations):
            found.setdefault(each.proper, set()).add(tuple(each.languages))
    return {title: list(min(seen)) for title, seen in found.items() if len(seen) == 1}


def _signature(
    claim: Evidence, translated: bool, originals: dict[str, list[str]], person: Mapping[int, str]
) -> Any:
    languages = claim.languages
    if claim.stub and not languages:
        # A cited title is the catalogue's edition of that title, or else cannot be told.
        if translated or claim.proper not in originals:
            return claim.id
        languages = originals[claim.proper]
    agents = tuple(sorted({person[id_] for id_ in claim.performers}))
    # With no language given, only the same title shows that two translations are in the same one.
    retitled = translated or (claim.stated and claim.proper not in claim.stated)
    language = tuple(sorted(languages)) or (claim.proper if retitled else "")
    return language, claim.content or "txt", agents, claim.version


def originals(groups: list[list[Evidence]], links: Sequence[Link]) -> dict[int, int]:
    """For a translation that no link explains, the one expression in its original language."""
    linked = {link.claim_id for link in links if link.tag == "454"}
    linked |= {link.target_id for link in links if link.tag == "453"}
    untranslated: dict[str, list[tuple[bool, bool, int]]] = {}
    for number, group in enumerate(groups):
        if not any(each.original_language or each.id in linked for each in group):
            edited = any(each.performers or each.version for each in group)
            spoken = any(each.content == "spw" for each in group)
            for language in {code for each in group for code in each.languages[:1]}:
                untranslated.setdefault(language, []).append((spoken, edited, number))
    found = {}
    for number, group in enumerate(groups):
        language = max(each.original_language for each in group)
        if language in untranslated and not any(each.id in linked for each in group):
            best, *others = sorted(untranslated[language])
            if not others or others[0][:2] != best[:2]:
                found[number] = best[2]
    return found
