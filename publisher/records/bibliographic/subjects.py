"""The subjects, genres and class numbers of a record."""

import re
from collections.abc import Sequence
from functools import lru_cache

from pymarc import Field, Indicators, Subfield

from publisher.records import parallels
from publisher.records.agents.contributions import creator_contributions, with_roles_coded
from publisher.records.authorities.own_work import work_claim
from publisher.records.bibliographic.notes import FORM_HEADING_TAG
from publisher.records.fields import Fields, first, values
from publisher.records.ids import short_hash
from publisher.records.kinds import ClaimRole, ConceptType
from publisher.records.model import Claim, ClassNumber, Subject, WorkName
from publisher.records.numbers import write_numbers
from publisher.records.provenance import Provenance
from publisher.records.subjects import entries
from publisher.records.subjects.elements import FORMATS, Element, read_elements, split_at_dashes
from publisher.records.subjects.headings import concept, whole_with_parts
from publisher.records.tables import UNSPECIFIED_ROLE, Tables
from publisher.records.text import SUBDIVISION_SEPARATOR, display_text

_UNCONTROLLED = "610"
_GENRE = "608"
_TRADEMARK = "616"
_NAME_AND_TITLE = "604"
# A semicolon between keywords, but not the one in `Seine (France ; cours d'eau)`.
# Nor that of an `&amp;` which a web form has left behind.
_BETWEEN_KEYWORDS = re.compile(r"(?<!&amp)(?<!&quot)(?<!&#\d\d)(?<!&#\d{3});(?![^()]{0,100}\))")
# 686 names its own scheme, in $2.
_CLASSIFICATIONS = {"675": "udc", "676": "ddc", "680": "lcc", "686": ""}


def subjects(fields: Fields, provenance: Provenance, tables: Tables) -> tuple[Subject, ...]:
    """Return the subjects and the genres of a record, each once."""
    stated: list[Subject] = []
    for paired in parallels.pair([*fields.block("6"), *fields[FORM_HEADING_TAG]]):
        by_field = [
            _of_field(with_roles_coded(field, provenance, tables), provenance)
            for field in (paired.main, *paired.others)
        ]
        stated += _with_parallels(by_field) if paired.others else by_field[0]
    return tuple({(subject.concept, subject.genre): subject for subject in stated}.values())


def subject_claims(stated: Sequence[Subject], tables: Tables) -> tuple[Claim, ...]:
    """Return a claim for each work that is a subject. As a link does, it only cites that work."""
    claims = {}
    for subject in stated:
        work = subject.work
        if work:
            authors = creator_contributions(
                _NAME_AND_TITLE, work.creators, UNSPECIFIED_ROLE, tables
            )
            suffix = claim_suffix(work)
            claims[suffix] = work_claim(work, forms=(), kind=None)._replace(
                suffix=suffix, role=ClaimRole.SUBJECT, stub=True, contributions=authors
            )
    return tuple(claims.values())


def claim_suffix(work: WorkName) -> str:
    """Return the suffix of the claim that a subject makes. The ID of its work may be made of it."""
    authors = [creator.label for creator in work.creators]
    return short_hash(" ".join(["subject", *authors, work.title, write_numbers(work.numbers)]))


def classification(fields: Fields) -> tuple[ClassNumber, ...]:
    """Return each class number once."""
    class_numbers = []
    for field in fields.block("6"):
        if field.tag in _CLASSIFICATIONS:
            scheme = _CLASSIFICATIONS[field.tag] or first(field, "2")
            class_numbers += [ClassNumber(scheme, notation) for notation in values(field, "a")]
    return tuple(dict.fromkeys(class_numbers))


def _of_field(field: Field, provenance: Provenance) -> Sequence[Subject]:
    if field.tag in FORMATS:
        return _of_heading(field.tag, field.indicators, tuple(field.subfields), provenance)
    if field.tag == _UNCONTROLLED:
        return _keywords(field)
    if field.tag == FORM_HEADING_TAG and display_text(first(field, "a")):
        genre = concept([Element(ConceptType.GENRE, first(field, "a"))])
        return [Subject(field.tag, genre, whole=True, genre=True)]
    return ()


def _keywords(field: Field) -> list[Subject]:
    """Return the terms of a 610, which may give several in one subfield."""
    keywords = []
    for text in field.get_subfields("a"):
        is_one_heading = SUBDIVISION_SEPARATOR in text
        for term in [text] if is_one_heading else _BETWEEN_KEYWORDS.split(text):
            if display_text(term).strip(";"):
                elements = split_at_dashes(Element(ConceptType.TOPIC, term))
                heading = whole_with_parts(field, elements, Provenance())
                keywords.append(Subject(field.tag, heading, whole=True))
    return keywords


@lru_cache(maxsize=20_000)  # By value: a catalogue uses the same subjects again and again.
def _of_heading(
    tag: str, indicators: Indicators | None, subfields: tuple[Subfield, ...], provenance: Provenance
) -> tuple[Subject, ...]:
    """Return the whole heading; and its entry element, if it has a number or is an agent or a work.

    A work on `Fêtes -- Dans l'art` is about Fêtes. It is not about a subdivision.
    """
    field = Field(tag, indicators, list(subfields))
    if first(field, "2").lower() == "rameau":
        provenance = provenance._replace(bnf=True)
    elements = read_elements(field, FORMATS[tag])
    if not elements:
        return ()
    heading = whole_with_parts(field, elements, provenance)
    whole = Subject(tag, heading, whole=True, genre=tag == _GENRE)
    if not heading.parts:
        return (_with_focus(whole, elements[0], provenance),)

    opening = whole._replace(concept=heading.parts[0], whole=False)
    # Where a number takes in subdivisions, it is not that of the entry's agent or work.
    is_entry_alone = opening.concept.depth == 1
    entry = opening if is_entry_alone else opening._replace(concept=concept(elements[:1]))
    entry = _with_focus(entry, elements[0], provenance)
    stated = [whole]
    if opening.concept.numbers:
        stated.append(opening)
    if entry.agent or entry.work:
        stated.append(entry)
    return tuple(stated)


def _with_focus(subject: Subject, element: Element, provenance: Provenance) -> Subject:
    """Give the subject that is an entry element the agent or the work that it names."""
    if element.entry is None or subject.tag == _TRADEMARK:
        return subject
    numbers = subject.concept.numbers
    return subject._replace(
        agent=entries.agent_named(element.entry, numbers),
        work=entries.work_named(element.entry, numbers, provenance),
    )


def _with_parallels(by_field: Sequence[Sequence[Subject]]) -> list[Subject]:
    """Return the subjects of paired fields, each with its headings in the other scripts."""
    if len({len(of_field) for of_field in by_field}) > 1:
        return [subject for of_field in by_field for subject in of_field]
    merged = []
    for main, *others in zip(*by_field, strict=True):
        heading = parallels.with_parallels(main.concept, [other.concept for other in others])
        agents = [other.agent for other in others if other.agent]
        agent = parallels.with_parallels(main.agent, agents) if main.agent else None
        merged.append(main._replace(concept=heading, agent=agent))
    return merged
