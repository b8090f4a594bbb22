"""The works that a bibliographic record holds, and the evidence that it gives of each."""

import re
from collections import Counter
from typing import NamedTuple

from publisher.records import comparison, numbers, roles, stubs, titles
from publisher.records.comparison import title_key
from publisher.records.fields import Fields, values
from publisher.records.identifiers import short_hash
from publisher.records.model import (
    Claim,
    Contribution,
    Heading,
    Identifier,
    Level,
    Link,
    Manifestation,
    WorkName,
)
from publisher.records.tables import Tables
from publisher.records.text import fold, shown, sort_key

# Reading a text aloud, or playing a score, makes an expression and not a work.
_KIND_OF_FORM = {"spoken": "text", "score": "music"}
_COMIC = re.compile(r"\b(bandes? dessinees?|mangas?|comics?|romans? graphiques?|bd)\b")
_ADAPTED = re.compile(r"\b(d apres|adaptee? de (?!l (?!oeuvre))|retold by|based on|scenario)")
_LEADING_ROLE = {"film": "300", "music": "230"}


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
        performers=_performers(held.contributions),
        year=manifestation.year,
        stub=held.stub,
        contributions=tuple(held.contributions),
    )
    # Each title of a serial, in each medium, is a work of its own: there is nothing to compare.
    if manifestation.form == "serial":
        return [main]
    kind = "" if held.stub else _kind(fields, held)
    creators = principal_creators(held.contributions, kind)
    uniform = titles.uniform_titles(fields, provenance)
    uniform = [name for name in uniform if not _names_the_set(name, fields)]
    linked = [(link.tag, link.work) for link in held.links if link.work]
    own, contained = _apportion(fields, uniform, linked)
    main = _main(main._replace(kind=kind), fields, held, own, creators)
    if not contained:
        return [main]
    parts = _contained(main, contained, held.contributions, tables)
    # Several expressions of one work, such as the sound tracks of a film, are no collection.
    if all(name.expression_numbers and name.title == contained[0].title for name in contained):
        return [_main(main, fields, held, [*own, contained[0]], creators), *parts[1:]]
    # A work with an authority number of its own is no collection either: these are its parts.
    if main.name.numbers:
        return [main, *parts]
    contents = ("contents", short_hash(" ".join(sorted(part.suffix for part in parts))))
    return [main._replace(kind=f"{kind} aggregate", marks=(*main.marks, contents)), *parts]


def principal_creators(contributions: list[Contribution], kind: str) -> tuple[Heading, ...]:
    """Those whose names go with the title to identify the work."""
    on_work = [each for each in contributions if each.level is Level.WORK and not each.track]
    if kind == "adaptation":
        chosen = [each for each in on_work if each.grouping]
        chosen += [each for each in contributions if each.role.code == "440"]
    else:
        chosen = (
            [each for each in on_work if each.role.code == _LEADING_ROLE.get(kind)]
            or [e for e in on_work if e.grouping == "creator" and e.role.code != "000"]
            or [each for each in on_work if each.grouping == "creator"]
            or [each for each in on_work if each.grouping in ("co-creator", "adapter")]
        )
        # The main entry counts even when only the others have a code.
        if kind not in _LEADING_ROLE:
            chosen += [each for each in on_work if each.tag[2] == "0" and each.role.code == "000"]
    return tuple(dict.fromkeys(each.agent for each in chosen if each.agent.name_key))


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


def _performers(contributions: list[Contribution], track: str = "") -> tuple[Heading, ...]:
    chosen = (
        each.agent
        for each in contributions
        if (each.grouping == "version" and each.level is Level.EXPRESSION)
        or each.role.code == "010"
        if not track or each.track in ("", track)
    )
    return tuple(dict.fromkeys(chosen))


def _kind(fields: Fields, held: Held) -> str:
    form = held.manifestation.form
    kind = _KIND_OF_FORM.get(form, form)
    codes = {each.role.code for each in held.contributions}
    if form == "music" and "550" in codes and "230" not in codes:
        return "text"
    if kind != "text":
        return kind
    genres = fields.values("608", "a") + fields.values("606", "jx") + fields.values("200", "e")
    statement = fold(" ; ".join(fields.values("200", "fg")))
    comic = "t" in fields.coded("105")[4:8] or _COMIC.search(fold(" ".join(genres)))
    derived = [each for each in held.contributions if each.grouping in ("adapter", "source")]
    if comic or _ADAPTED.search(statement) or (derived and not _abridged(fields, held, derived)):
        return "adaptation"
    return kind


def _abridged(fields: Fields, held: Held, derived: list[Contribution]) -> bool:
    """A text that is cut or modernised, yet still presented as its author's, is the same work."""
    presented = fold(next(iter(fields.values("200", "f")), "").partition(";")[0])
    return all(each.role.code == "010" and each.tag[2] != "0" for each in derived) and any(
        each.tag[2] == "0" and each.grouping == "creator" and _is_named(each.agent, presented)
        for each in held.contributions
    )


def _is_named(agent: Heading, statement: str) -> bool:
    return f" {fold(re.split('[,(]', agent.label)[0])} " in f" {statement} "


def _names_the_set(name: WorkName, fields: Fields) -> bool:
    """Each volume of a cycle is often given the uniform title of the whole cycle."""

    def stem(title: str) -> str:
        return re.sub(r"s\b", "", title_key(title).title)

    uniform, own = stem(name.title), stem(next(iter(fields.values("200", "a")), ""))
    sets = fields.values("461", "t") + fields.values("225", "a")
    return not name.part and own != uniform and uniform in map(stem, sets)


def _apportion(
    fields: Fields, uniform: list[WorkName], linked: list[tuple[str, WorkName]]
) -> tuple[list[WorkName], list[WorkName]]:
    """Which names are of the record's own work, and which of works that it contains."""
    originals = [name for tag, name in linked if tag == "454"]
    own = [name for tag, name in linked if tag == "453"]
    # Editions under several other titles are those of the works in a boxed set, not of this one.
    editions = [name for tag, name in linked if tag not in ("453", "454", "464")]
    title = title_key(next(iter(fields.values("200", "a")), "")).title if editions else ""
    others = {title_key(name.title).title for name in editions} - {title, ""}
    own += [e for e in editions if len(others) < 2 or title_key(e.title).title not in others]
    contained = [name for tag, name in linked if tag == "464"]
    proper = _titles_proper(fields)
    several = len(proper) > 1
    if _how_many(originals) > 1 or several:
        contained += originals
    else:
        own = originals + own
    if len(uniform) > 1 or several or any(name.track for name in uniform):
        contained += uniform
    else:
        own = uniform + own
    if several and len(proper) > max(len(uniform), len(originals)):
        contained += proper
    return own, contained


def _how_many(names: list[WorkName]) -> int:
    """A title is often given twice: in its own script, and transliterated."""
    keys = {title_key(name.title, name.part).title for name in names} - {""}
    return max(Counter(key[0].isascii() for key in keys).values(), default=0)


def _titles_proper(fields: Fields) -> list[WorkName]:
    """The titles of a collection without one of its own. A $c is by another author."""
    found: list[WorkName] = []
    for field in fields["200"][:1]:
        for code, value in field.subfields:
            if code in "ac" and (title := shown(value)):
                found.append(WorkName(title, sort_key(value), "proper"))
            elif code == "f":
                found = [name._replace(statement=name.statement or fold(value)) for name in found]
    return found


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


_OF_WORK = ("istc", "iswc", "isan")


def _contained(
    main: Claim, names: list[WorkName], credits: list[Contribution], tables: Tables
) -> list[Claim]:
    kind = main.kind if main.kind != "adaptation" else "text"
    found: dict[str, Claim] = {}
    for name in names:
        key = title_key(name.title, name.part)
        authors = _authors(name, main, credits, tables)
        creators = tuple(dict.fromkeys(each.agent for each in authors))
        identity = " ".join([key.title, key.part, *name.expression_numbers])
        # Two fields name the same work unless their numbers or their authors differ.
        if (other := found.get(identity)) and not _differ(other.name, name):
            merged = other.name if other.name.standing != "proper" else name
            name = merged._replace(
                numbers=numbers.ranked([*other.name.numbers, *name.numbers]),
                links=other.name.links + name.links,
            )
            if other.contributions:
                creators, authors = other.name.creators, other.contributions
        elif other:
            identity += repr((name.numbers, [agent.name_key for agent in name.creators]))
        proper = name.standing == "proper"
        found[identity] = main._replace(
            suffix=short_hash(identity),
            role="contained",
            name=name._replace(creators=creators, part=key.part),
            kind=kind,
            title=name.title,
            # With no creator it is not anonymous, only not known: its title proves nothing.
            stated=(key.whole,) if creators and key.title and not proper else (),
            proper=key.whole if proper and key.title else "",
            marks=tuple(comparison.musical_marks(name.title)) if kind == "music" else (),
            languages=main.languages if len(main.languages) == 1 else (),
            performers=_performers(credits, name.track),
            contributions=authors,
        )
    return list(found.values())


def _differ(one: WorkName, other: WorkName) -> bool:
    if one.numbers and other.numbers:
        return not set(one.numbers) & set(other.numbers)
    authors = [{agent.name_key for agent in name.creators} for name in (one, other)]
    return all(authors) and not authors[0] & authors[1]


def _authors(
    name: WorkName, main: Claim, credits: list[Contribution], tables: Tables
) -> tuple[Contribution, ...]:
    """The record's agents who made one of the works that it contains, where it shows which."""
    makers = [each for each in credits if each.level is Level.WORK and each.grouping == "creator"]
    if name.creators:
        # The link says who; the record's own 7XX may say in what role.
        known = {each.agent.name_key: each for each in makers}
        return tuple(
            known.get(each.agent.name_key, each)._replace(agent=each.agent)
            for each in roles.credited("464", name.creators, "000", tables)
        )
    if name.track and (on_track := [each for each in makers if each.track == name.track]):
        return tuple(on_track)
    makers = [each for each in makers if each.agent in main.name.creators]
    if name.statement:
        return tuple(each for each in makers if _is_named(each.agent, name.statement))
    return tuple(makers) if len(main.name.creators) == 1 else ()
