"""What kind of work a record holds, and whose names identify the work and its expression."""

import re

from publisher.records.fields import Fields
from publisher.records.model import (
    Contribution,
    Heading,
    Level,
)
from publisher.records.text import fold

# Reading a text aloud, or playing a score, makes an expression and not a work.
_KIND_OF_FORM = {"spoken": "text", "score": "music"}
_COMIC = re.compile(r"\b(bandes? dessinees?|mangas?|comics?|romans? graphiques?|bd)\b")
_ADAPTED = re.compile(r"\b(d apres|adaptee? de (?!l (?!oeuvre))|retold by|based on|scenario)")
_LEADING_ROLE = {"film": "300", "music": "230"}


def kind_of_work(fields: Fields, form: str, contributions: list[Contribution]) -> str:
    kind = _KIND_OF_FORM.get(form, form)
    codes = {each.role.code for each in contributions}
    if form == "music" and "550" in codes and "230" not in codes:
        return "text"
    if form == "digital" and ("070" in codes or "010" in fields or "452" in fields):
        kind = "text"
    if kind != "text":
        return kind
    genres = fields.texts("608", "a") + fields.texts("606", "jx") + fields.texts("200", "e")
    statement = fold(" ; ".join(fields.texts("200", "fg")))
    comic = "t" in fields.coded("105")[4:8] or _COMIC.search(fold(" ".join(genres)))
    derived = [each for each in contributions if each.grouping in ("adapter", "source")]
    if (
        comic
        or _ADAPTED.search(statement)
        or (derived and not _abridged(fields, contributions, derived))
    ):
        return "adaptation"
    return kind


def _abridged(
    fields: Fields, contributions: list[Contribution], derived: list[Contribution]
) -> bool:
    """A text that is cut or modernised, yet still presented as its author's, is the same work."""
    presented = fold(fields.first("200", "f").partition(";")[0])
    return all(each.role.code == "010" and each.tag[2] != "0" for each in derived) and any(
        each.tag[2] == "0" and each.grouping == "creator" and is_named(each.agent, presented)
        for each in contributions
    )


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
    chosen.sort(key=lambda each: (each.tag[2] != "0", each.agent))
    return tuple(dict.fromkeys(each.agent for each in chosen if each.agent.name_key))


def performers(contributions: list[Contribution], track: str = "") -> tuple[Heading, ...]:
    chosen = [
        each.agent
        for each in contributions
        if (each.grouping == "version" and each.level is Level.EXPRESSION)
        or each.role.code == "010"
        if not track or each.track in ("", track)
    ]
    return tuple(dict.fromkeys(chosen))


def is_named(agent: Heading, statement: str) -> bool:
    return f" {fold(re.split('[,(]', agent.label)[0])} " in f" {statement} "
