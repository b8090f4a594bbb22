"""The works that a bibliographic record holds, and the evidence that it gives of each."""

import re
from typing import NamedTuple

from publisher.records import aggregates, comparison, kinds, numbers, roles, stubs, titles
from publisher.records.coded import Coded
from publisher.records.comparison import title_key
from publisher.records.fields import Fields, values
from publisher.records.identifiers import short_hash
from publisher.records.model import (
    Claim,
    Contribution,
    Heading,
    Identifier,
    Link,
    Manifestation,
    WorkName,
)
from publisher.records.tables import Tables
from publisher.records.text import fold

_DEFINITE = re.compile("^(the|les?|la|l) ")
_OF_WORK = ("istc", "iswc", "isan")


class Held(NamedTuple):
    """What the rest of the description gives to the claims."""

    manifestation: Manifestation
    contributions: list[Contribution]
    links: list[Link]
    identifiers: list[Identifier]
    coded: Coded
    stub: bool


def claims(
    fields: Fields, held: Held, provenance: numbers.Provenance, tables: Tables
) -> list[Claim]:
    """The record's own work first. If it holds several, that one is the aggregating work."""
    manifestation, languages = held.manifestation, held.coded.languages
    own_numbers = [f"{i.scheme}:{i.normalised}" for i in held.identifiers if i.scheme in _OF_WORK]
    serial = manifestation.form == "serial"
    kind = "serial" if serial else ""
    if not (serial or held.stub):
        kind = kinds.kind_of_work(fields, manifestation.form, held.contributions)
    main = Claim(
        suffix="",
        role="main",
        name=WorkName(manifestation.label, manifestation.sort_key, "proper", tuple(own_numbers)),
        kind=kind,
        form=manifestation.form,
        title=manifestation.label,
        languages=languages,
        original_language=held.coded.original_language,
        content=held.coded.content,
        performers=kinds.performers(held.contributions),
        year=manifestation.year,
        stub=held.stub,
        contributions=tuple(held.contributions),
    )
    # Each title of a serial, in each medium, is a work of its own: there is nothing to compare.
    if serial:
        return [main]
    creators = kinds.principal_creators(held.contributions, kind)
    uniform = titles.uniform_titles(fields, provenance)
    uniform = [name for name in uniform if not _names_the_set(name, fields)]
    linked = [(link.tag, link.work) for link in held.links if link.work]
    own, contained = aggregates.apportion(fields, kind, uniform, linked)
    if not creators and own and own[0].standing == "uniform":
        creators = own[0].creators
        main = main._replace(
            contributions=main.contributions + roles.credited("576", creators, "000", tables)
        )
    if not languages and "500" in fields:
        named = (tables.code("language name", name) for name in fields.texts("500", "m"))
        main = main._replace(languages=tuple(filter(None, named)))
    main = _main(main, fields, held, own, creators)
    if not contained:
        return [main]
    parts = aggregates.contained_claims(main, contained, held.contributions, tables)
    # Several expressions of one work, such as the sound tracks of a film, are no collection.
    if all(name.expression_numbers and name.title == contained[0].title for name in contained):
        return [_main(main, fields, held, [*own, contained[0]], creators), *parts[1:]]
    # A work with an authority number of its own is no collection either: these are its parts.
    if main.name.numbers:
        return [main, *parts]
    contents = ("contents", short_hash(" ".join(sorted(part.suffix for part in parts))))
    return [main._replace(kind=f"{kind} aggregate", marks=(*main.marks, contents)), *parts]


def volume(fields: Fields) -> str:
    """The part of a larger work that the title proper names."""
    if "200" not in fields:
        return ""
    field = fields["200"][0]
    if stated := values(field, "hiv"):
        return " ".join(stated)
    # A volume with no title of its own bears that of its set.
    for whole, number in _sets(fields):
        if not whole or comparison.words(whole) == comparison.words(field.get("a") or ""):
            return number
    return ""


def _sets(fields: Fields) -> list[tuple[str, str]]:
    """The title of each set or series that the record is in, and its number there."""
    above = ["463"] if len(fields.get("463", ())) == 1 and fields.leader[8] != "1" else []
    return [
        (title, " ".join(values(field, "v")))
        for tag in ("461", "462", *above, "225", "410")
        for field in fields.get(tag, ())
        # An embedded title follows any embedded author.
        if (title := field.get("t") or "".join(field.get_subfields("a")[-1:])) or tag == "461"
    ]


def _names_the_set(name: WorkName, fields: Fields) -> bool:
    """Each volume of a cycle is often given the uniform title of the whole cycle."""

    def stem(title: str) -> str:
        return re.sub(r"s\b", "", title_key(title).title)

    uniform, own = stem(name.title), stem(fields.first("200", "a"))
    sets = [stem(title) for title, _ in _sets(fields) if title]
    return not name.part and own != uniform and uniform in sets


def _contents(fields: Fields, links: list[Link]) -> list[tuple[str, str]]:
    listed = [title for text in fields.texts("327", "a") for title in text.split(" ; ")]
    listed += [link.citation.likeness.partition("|")[0] for link in links if link.tag == "464"]
    return [("contents", comparison.words(title)) for title in listed]


def _main(
    claim: Claim, fields: Fields, held: Held, own: list[WorkName], creators: tuple[Heading, ...]
) -> Claim:
    field = fields["200"][0] if "200" in fields else None
    subtitles = values(field, "e") if field else []
    title, keyed_part = held.manifestation.title, volume(fields)
    proper = title_key(title, " ".join(values(field, "hi")) if field else "", subtitles)
    named = [name for name in own if name.title and name.standing != "proper"]
    keys = [title_key(name.title, name.part) for name in named]
    part = (
        next((key.part for key, n in zip(keys, named, strict=True) if n.standing == "uniform"), "")
        or comparison.part_key(keyed_part)
        or proper.part
    )
    best = named[0] if named else claim.name
    if named and best.sort_key == fold(best.title):
        # Uniform and original titles are seldom marked, even where the title proper is.
        same = best.sort_key == fold(title)
        filed = held.manifestation.sort_key if same else _DEFINITE.sub("", best.sort_key)
        best = best._replace(sort_key=filed)
    if keyed_part and named and not keys[0].part:
        best = best._replace(title=f"{best.title}. {keyed_part}")
    cited = [n for name in own for n in name.numbers]
    expression = [n for name in own for n in name.expression_numbers]
    if held.stub:
        work, versions = stubs.carried_numbers(fields)
        cited, expression = [*cited, *work], [*expression, *versions]
    else:
        cited += [f"{i.scheme}:{i.normalised}" for i in held.identifiers if i.scheme in _OF_WORK]
    # A subtitle can be compared only with those that follow the same title.
    marks = [(f"subtitle {key.title}", key.subtitle) for key in (proper, *keys) if key.subtitle]
    marks += [(f"alternative {key.title}", key.subtitle) for key in keys if key.subtitle]
    for link in held.links:
        if link.tag == "461" and link.volume:
            whole = link.citation.likeness.partition("|")[0] or link.citation.numbers
            marks.append((f"volume {whole}", comparison.part_key(link.volume)))
    if comparison.is_generic(proper.title):
        marks += _contents(fields, held.links)
    # A record that names its translations is the original, so its own title is the work's.
    for link in held.links:
        if link.tag == "453" and link.work and link.work.title:
            keys += [proper, title_key(link.work.title)]
    if claim.kind == "music":
        marks += comparison.musical_marks(" ".join([best.title, *subtitles]))
    return claim._replace(
        name=best._replace(
            numbers=numbers.ranked(cited),
            expression_numbers=tuple(expression),
            creators=creators,
            part=part,
            links=tuple(position for name in own for position in name.links),
        ),
        stated=tuple(dict.fromkeys(key._replace(part=part).whole for key in keys if key.title)),
        proper=proper.title and proper._replace(part=part).whole,
        marks=tuple(marks),
    )
