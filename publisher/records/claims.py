"""The works that a bibliographic record holds, and the evidence that it gives of each."""

import re
from typing import NamedTuple

from publisher.records import aggregates, comparison, kinds, numbers, stubs, titles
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
    coded: list[tuple[str, str]]
    stub: bool


def claims(
    fields: Fields, held: Held, provenance: numbers.Provenance, tables: Tables
) -> list[Claim]:
    """The record's own work first. If it holds several, that one is the aggregating work."""
    manifestation = held.manifestation
    languages = tuple(code for kind, code in held.coded if kind == "language")
    main = Claim(
        suffix="",
        role="main",
        name=WorkName(manifestation.label, manifestation.sort_key, "proper"),
        kind="serial",
        form=manifestation.form,
        title=manifestation.label,
        languages=languages,
        original_language=next((c for kind, c in held.coded if kind == "original language"), ""),
        content=next((code for kind, code in held.coded if kind == "content"), ""),
        performers=kinds.performers(held.contributions),
        year=manifestation.year,
        stub=held.stub,
        contributions=tuple(held.contributions),
    )
    # Each title of a serial, in each medium, is a work of its own: there is nothing to compare.
    if manifestation.form == "serial":
        return [main]
    kind = "" if held.stub else kinds.kind_of_work(fields, manifestation.form, held.contributions)
    creators = kinds.principal_creators(held.contributions, kind)
    uniform = titles.uniform_titles(fields, provenance)
    uniform = [name for name in uniform if not _names_the_set(name, fields)]
    linked = [(link.tag, link.work) for link in held.links if link.work]
    own, contained = aggregates.apportion(fields, uniform, linked)
    main = _main(main._replace(kind=kind), fields, held, own, creators)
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
    if not (field := next(iter(fields["200"]), None)):
        return ""
    if stated := values(field, "hiv"):
        return " ".join(stated)
    # A volume with no title of its own bears that of its set.
    title = comparison.words(field.get("a") or "")
    for tag, code in (("461", "t"), ("225", "a"), ("410", "t")):
        for whole in fields[tag]:
            if comparison.words(whole.get(code) or whole.get("a") or "") == title:
                return " ".join(values(whole, "v"))
    return ""


def _names_the_set(name: WorkName, fields: Fields) -> bool:
    """Each volume of a cycle is often given the uniform title of the whole cycle."""

    def stem(title: str) -> str:
        return re.sub(r"s\b", "", title_key(title).title)

    uniform, own = stem(name.title), stem(next(iter(fields.values("200", "a")), ""))
    sets = fields.values("461", "t") + fields.values("225", "a")
    return not name.part and own != uniform and uniform in map(stem, sets)


def _main(
    claim: Claim, fields: Fields, held: Held, own: list[WorkName], creators: tuple[Heading, ...]
) -> Claim:
    field = next(iter(fields["200"]), None)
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
        _, work, versions = stubs.carried(fields)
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
