"""Tells a record's own work from the works that it collects."""

from collections import Counter

from publisher.records import comparison, numbers, roles
from publisher.records.comparison import title_key
from publisher.records.fields import Fields
from publisher.records.identifiers import short_hash
from publisher.records.kinds import is_named, performers
from publisher.records.model import (
    Claim,
    Contribution,
    Level,
    WorkName,
)
from publisher.records.tables import Tables
from publisher.records.text import fold, shown, sort_key


def apportion(
    fields: Fields, kind: str, uniform: list[WorkName], linked: list[tuple[str, WorkName]]
) -> tuple[list[WorkName], list[WorkName]]:
    """Which names are of the record's own work, and which of works that it contains."""
    proper = _titles_proper(fields)
    several = len(proper) > 1
    if not (uniform or linked):
        return [], proper if several else []
    originals = [name for tag, name in linked if tag == "454"]
    own = [name for tag, name in linked if tag == "453"]
    # Discs list under several other titles the works in their box, not editions of their own.
    editions = [name for tag, name in linked if tag not in ("453", "454", "464")]
    title = title_key(fields.first("200", "a")).title if editions else ""
    others = {title_key(name.title).title for name in editions} - {title, ""}
    own += [
        e
        for e in editions
        if kind == "text" or len(others) < 2 or title_key(e.title).title not in others
    ]
    contained = [name for tag, name in linked if tag == "464"]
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
        if sum([code in "ac" for code, _ in field.subfields]) < 2:
            break
        for code, value in field.subfields:
            if code in "ac" and (title := shown(value)):
                found.append(WorkName(title, sort_key(value), "proper"))
            elif code == "f":
                found = [name._replace(statement=name.statement or fold(value)) for name in found]
    return found


def contained_claims(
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
            performers=performers(credits, name.track),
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
            for each in roles.credited("464", name.creators, name.role or "000", tables)
        )
    if name.track and (on_track := [each for each in makers if each.track == name.track]):
        return tuple(on_track)
    makers = [each for each in makers if each.agent in main.name.creators]
    if name.statement:
        return tuple(each for each in makers if is_named(each.agent, name.statement))
    return tuple(makers) if len(main.name.creators) == 1 else ()
