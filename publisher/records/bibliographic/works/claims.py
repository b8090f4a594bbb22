"""The works that a bibliographic record holds, and the evidence that it gives of each."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from publisher.records import comparison, parallels
from publisher.records.agents.contributions import creator_contributions
from publisher.records.bibliographic import sets, titles
from publisher.records.bibliographic.coded import Codes, form_of_content
from publisher.records.bibliographic.works import aggregates, work_kinds
from publisher.records.bibliographic.works.uniform_titles import (
    titles_in_other_scripts,
    uniform_titles,
)
from publisher.records.comparison import TitleKey, part_key, title_key
from publisher.records.fields import Fields, values
from publisher.records.ids import short_hash
from publisher.records.kinds import (
    AgentType,
    ClaimRole,
    CodeKind,
    Facet,
    Form,
    TitleSource,
    WorkKind,
)
from publisher.records.links.likenesses import read_likenesses, title_key_of
from publisher.records.links.tags import (
    PIECE,
    TRANSLATED_AS,
    TRANSLATION_OF,
)
from publisher.records.model import (
    Claim,
    Contribution,
    Discriminator,
    Identifier,
    Link,
    Manifestation,
    ShortRecord,
    WorkName,
)
from publisher.records.numbers import WORK_SCHEMES, Number, ranked, write_numbers
from publisher.records.provenance import Provenance
from publisher.records.tables import UNSPECIFIED_ROLE, Tables
from publisher.records.text import fold, joined
from publisher.records.wording.editions import revision
from publisher.records.wording.years import year_covered

_DEFINITE_ARTICLE = re.compile("^(the|les?|la|l) ")
_SAYS_ADAPTED = re.compile(r"\bada[pt]t")
_BODIES = (AgentType.CORPORATE_BODY, AgentType.MEETING)


class Described(NamedTuple):
    """A record, with the parts of its description that bear on its works."""

    fields: Fields
    provenance: Provenance
    manifestation: Manifestation
    volume: str
    dependent_title: sets.DependentTitle | None
    codes: Codes
    contributions: tuple[Contribution, ...]
    links: tuple[Link, ...]
    identifiers: tuple[Identifier, ...]
    stub: ShortRecord | None
    """Set if it is a stub, and not a record of the library's."""


def claims(record: Described, tables: Tables) -> tuple[Claim, ...]:
    """Return the claim of the record's own work, and then those of the works within it."""
    main = _by_title_proper(record)
    # Each title of a serial, in each medium, is a work of its own: there is nothing to compare.
    if main.kind is WorkKind.SERIAL:
        return (main,)

    uniform = uniform_titles(record.fields, record.provenance)
    uniform = sets.without_titles_of_sets(uniform, record.fields)
    # `$lAdaptation` says that the title and the number are those of its source.
    if main.kind is WorkKind.ADAPTATION:
        uniform = [work for work in uniform if not _SAYS_ADAPTED.search(work.version)]
    own, contained, titles_proper = aggregates.own_and_contained(
        record.fields, main.kind, uniform, record.links
    )
    other_scripts = _titles_in_other_scripts(record)
    record = record._replace(volume=_volume(record, own))
    main = _with_creators(main, own, tables)
    main = _with_languages_of_uniform_title(main, record.fields, tables)
    main = _with_titles(main, own, other_scripts, record)
    if not contained:
        return (_with_revision(main, record.manifestation.edition),)

    other_titles = aggregates.OtherTitles(titles_proper, other_scripts)
    parts = aggregates.contained_claims(main, contained, other_titles, record.contributions, tables)
    parts = [_with_own_content(part, tables) for part in parts]
    # Several expressions of one work, such as the sound tracks of a film, are no collection.
    if all(work.expression_numbers and work.title == contained[0].title for work in contained):
        return (_with_titles(main, [*own, contained[0]], other_scripts, record), *parts[1:])
    # A work with an authority number of its own is no collection either: these are its parts.
    if main.name.numbers:
        return (main, *parts)
    contents = short_hash(" ".join(sorted(part.suffix for part in parts)))
    discriminators = (*main.discriminators, Discriminator(Facet.CONTENTS, contents))
    return (main._replace(aggregate=True, discriminators=discriminators), *parts)


def _with_revision(claim: Claim, edition: str) -> Claim:
    """Make a revised edition an expression of its own."""
    if not edition:
        return claim
    version = f"{claim.name.version} {revision(edition)}".strip()
    return claim._replace(name=claim.name._replace(version=version))


def _with_own_content(part: Claim, tables: Tables) -> Claim:
    """Give an expression the content type that its field names: a book's pictures are no text."""
    content = tables.code_named(CodeKind.CONTENT, part.name.content)
    if not content or content == part.content:
        return part
    return part._replace(content=content, form=form_of_content(content))


def _by_title_proper(record: Described) -> Claim:
    """Return the main claim as the description alone gives it, before any better name."""
    manifestation = record.manifestation
    kind = None
    # A link does not say enough to tell a novel from its comic.
    if not record.stub or manifestation.form is Form.SERIAL:
        kind = work_kinds.kind_of_work(record.fields, manifestation.form, record.contributions)
    return Claim(
        suffix="",
        role=ClaimRole.MAIN,
        name=WorkName(
            manifestation.label, manifestation.sort_key, TitleSource.PROPER, _work_numbers(record)
        ),
        kind=kind,
        form=manifestation.form,
        title=manifestation.label,
        languages=record.codes.languages,
        original_language=record.codes.original_language,
        content=record.codes.content,
        performers=work_kinds.performers(record.contributions),
        year=manifestation.year,
        stub=record.stub is not None,
        contributions=record.contributions,
    )


def _work_numbers(record: Described) -> tuple[Number, ...]:
    """Return the standard numbers of the work, such as an ISWC in 017."""
    of_work = [identifier for identifier in record.identifiers if identifier.scheme in WORK_SCHEMES]
    return tuple(Number(identifier.scheme, identifier.normalised) for identifier in of_work)


def _titles_in_other_scripts(record: Described) -> dict[str, list[str]]:
    """Return, for each title that names a work, those that $6 pairs with it."""
    other_titles = titles_in_other_scripts(record.fields, record.provenance)
    for link in record.links:
        if link.tag in (TRANSLATION_OF, PIECE) and link.work:
            for likeness in read_likenesses(link.citation.likeness)[1:]:
                other_titles.setdefault(link.work.title, []).append(title_key_of(likeness))
    return other_titles


def _volume(record: Described, own: list[WorkName]) -> str:
    """Return the part of a larger work that a record is. For an annual, that includes its year."""
    if record.dependent_title:
        return record.dependent_title.designation
    year = _year_of_annual(record, own)
    return record.volume if year in record.volume else joined(", ", [year, record.volume])


def _year_of_annual(record: Described, own: list[WorkName]) -> str:
    # The year in a link is often that of the citing record.
    if record.stub or record.manifestation.form not in (Form.TEXT, Form.DIGITAL):
        return ""
    uniform = [work for work in own if work.title_source is TitleSource.UNIFORM]
    authors = [credit.agent for credit in record.contributions if credit.is_main_entry]
    if uniform and not authors:
        authors += uniform[0].creators
    return year_covered(
        titles=[record.manifestation.title, *_in_main_200(record.fields, "e")],
        uniform_title=uniform[0].title if uniform else "",
        published=record.fields.first("500", "k") or str(record.manifestation.year or ""),
        is_by_person=any(author.type not in _BODIES for author in authors),
    )


def _with_creators(claim: Claim, own: list[WorkName], tables: Tables) -> Claim:
    """Give a claim its principal creators: those of 7XX, else those of its uniform title."""
    creators = work_kinds.principal_creators(claim.contributions, claim.kind)
    contributions = claim.contributions
    if not creators and own and own[0].title_source is TitleSource.UNIFORM:
        creators = own[0].creators
        contributions += creator_contributions("576", creators, UNSPECIFIED_ROLE, tables)
    return claim._replace(name=claim.name._replace(creators=creators), contributions=contributions)


def _with_languages_of_uniform_title(claim: Claim, fields: Fields, tables: Tables) -> Claim:
    """Give a claim that has no coded language those that 500 $m names in words."""
    if claim.languages:
        return claim
    codes = [tables.code_named("language", name) for name in fields.texts("500", "m")]
    return claim._replace(languages=tuple(code for code in codes if code))


def _with_titles(
    claim: Claim, own: list[WorkName], other_scripts: Mapping[str, list[str]], record: Described
) -> Claim:
    """Give the main claim the best of these names, and the keys and numbers of them all."""
    proper_key = _title_proper_key(record)
    named = [work for work in own if work.title and work.title_source is not TitleSource.PROPER]
    named_keys = [title_key(work.title, work.part) for work in named]
    part = _part_of_uniform_title(named) or part_key(record.volume) or proper_key.part
    best = _preferred_name(named[0], record) if named else claim.name

    uniform_keys = named_keys + _keys_of_translations(proper_key, record.links)
    for title in dict.fromkeys(work.title for work in named):
        uniform_keys += [title_key(other) for other in other_scripts.get(title, [])]
    distinct = dict.fromkeys(key.title for key in uniform_keys if key.title)
    keys_with_part = [TitleKey(title, part, subtitle="").with_part for title in distinct]
    name = _with_numbers_and_links(best, own, record)
    return claim._replace(
        name=name._replace(creators=claim.name.creators, part=part),
        uniform_title_keys=tuple(keys_with_part),
        title_proper_key=proper_key._replace(part=part).with_part if proper_key.title else "",
        discriminators=_discriminators(record, claim.kind, best.title, proper_key, named_keys),
    )


def _discriminators(
    record: Described,
    kind: WorkKind | None,
    work_title: str,
    proper_key: TitleKey,
    named_keys: list[TitleKey],
) -> tuple[Discriminator, ...]:
    """Return what the record says that can keep its own work apart from others of its title."""
    discriminators = _subtitles(proper_key, named_keys) + _volumes(record.links)
    if comparison.is_generic(proper_key.title):
        discriminators += _contents(record)
    if kind is WorkKind.MUSIC:
        words = [work_title, *_in_main_200(record.fields, "e")]
        discriminators += comparison.musical_discriminators(" ".join(words))
    return tuple(discriminators)


def _in_main_200(fields: Fields, codes: str) -> list[str]:
    return values(parallels.pair(fields["200"])[0].main, codes) if "200" in fields else []


def _title_proper_key(record: Described) -> TitleKey:
    """Return the key of the title proper, in the same script whichever 200 comes first."""
    if record.dependent_title:
        return title_key(record.dependent_title.set_title, record.dependent_title.designation)
    title = record.manifestation.title
    if "200" not in record.fields:
        return title_key(title, "", [])
    main, others = parallels.pair(record.fields["200"])[0]
    if others:
        title = titles.title_in(main) or title
    return title_key(title, " ".join(values(main, "hi")), values(main, "e"))


def _part_of_uniform_title(named: list[WorkName]) -> str:
    for work in named:
        if work.title_source is TitleSource.UNIFORM:
            return title_key(work.title, work.part).part
    return ""


def _preferred_name(work: WorkName, record: Described) -> WorkName:
    """Return a uniform or an original title as it is to be shown and filed."""
    manifestation, volume = record.manifestation, record.volume
    # Such titles are seldom given non-sorting marks, even where the title proper is.
    if work.sort_key == fold(work.title):
        if work.sort_key == fold(manifestation.title):
            work = work._replace(sort_key=manifestation.sort_key)
        else:
            work = work._replace(sort_key=_DEFINITE_ARTICLE.sub("", work.sort_key))
    if volume and not title_key(work.title, work.part).part:
        work = work._replace(title=f"{work.title}. {volume}")
    return work


def _with_numbers_and_links(best: WorkName, own: list[WorkName], record: Described) -> WorkName:
    numbers: list[Number] = []
    expression_numbers: list[Number] = []
    link_positions: list[int] = []
    for work in own:
        numbers += work.numbers
        expression_numbers += work.expression_numbers
        link_positions += work.link_positions
    if record.stub:
        numbers += record.stub.work_numbers
        expression_numbers += record.stub.expression_numbers
    else:
        numbers += _work_numbers(record)
    return best._replace(
        numbers=ranked(numbers),
        expression_numbers=tuple(expression_numbers),
        link_positions=tuple(link_positions),
    )


def _keys_of_translations(proper_key: TitleKey, links: Sequence[Link]) -> list[TitleKey]:
    """Return the titles that a 453 gives the work: the translation's, and the original's own."""
    keys = []
    for link in links:
        if link.tag == TRANSLATED_AS and link.work and link.work.title:
            keys += [proper_key, title_key(link.work.title)]
    return keys


def _subtitles(proper_key: TitleKey, named_keys: list[TitleKey]) -> list[Discriminator]:
    """Return the subtitles, each to be compared only with those that follow the same title."""
    discriminators = []
    for key in (proper_key, *named_keys):
        if key.subtitle:
            discriminators.append(Discriminator(Facet.SUBTITLE, key.subtitle, scope=key.title))
    # The subtitle of a uniform title is surer, and so outweighs more.
    for key in named_keys:
        if key.subtitle:
            discriminators.append(Discriminator(Facet.ALTERNATIVE_TITLE, key.subtitle, key.title))
    return discriminators


def _volumes(links: Sequence[Link]) -> list[Discriminator]:
    """Return the record's number in each set, to be compared only within that set."""
    discriminators = []
    for link in links:
        if link.tag == "461" and link.volume:
            whole = link.citation.title_key or write_numbers(link.citation.numbers)
            discriminators.append(Discriminator(Facet.VOLUME, part_key(link.volume), scope=whole))
    return discriminators


def _contents(record: Described) -> list[Discriminator]:
    """Return the titles that the record lists, which tell one `Œuvres` from another."""
    listed = []
    for note in record.fields.texts("327", "a"):
        listed += note.split(" ; ")
    listed += [link.citation.title_key for link in record.links if link.tag == PIECE]
    return [Discriminator(Facet.CONTENTS, comparison.significant_words(title)) for title in listed]
