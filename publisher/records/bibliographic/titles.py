"""The title proper, and the other titles of a manifestation."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Field, Subfield

from publisher.records.fields import Fields, first, keyed, subfields, values, with_subfields
from publisher.records.kinds import TitleKind
from publisher.records.links import pmb
from publisher.records.model import Title
from publisher.records.provenance import Provenance
from publisher.records.tables import Tables
from publisher.records.text import (
    clean,
    display_text,
    normalise_nonsorting_marks,
    punctuated,
    sort_key,
)

_VARIANT_TAGS = "511 512 513 514 515 516 517 518 532 540 541 545 560"
_KINDS = {
    "501": TitleKind.UNIFORM,
    "510": TitleKind.PARALLEL,
    "520": TitleKind.FORMER,
    "530": TitleKind.KEY,
    "531": TitleKind.ABBREVIATED,
    **dict.fromkeys(_VARIANT_TAGS.split(), TitleKind.VARIANT),
}
_LEADING_ARTICLE = {
    "fre": re.compile(r"(?:l[ae]s? |l['’] ?|une? )(?=\w)", re.IGNORECASE),
    "eng": re.compile(r"(?:the|an?) (?=\w)", re.IGNORECASE),
}


class WorkSubfields(NamedTuple):
    """The subfields of a field that name a work. Others name an expression, or its author."""

    title: str
    qualifiers: str = ""
    """Those that go in parentheses: the form of the work, and its date."""


UNIFORM_TITLE_SUBFIELDS = {
    "500": WorkSubfields("ahinrsu"),
    "506": WorkSubfields("athikrsu", qualifiers="cd"),
    "507": WorkSubfields("athikrsu", qualifiers="cd"),
    "576": WorkSubfields("athikrsu", qualifiers="cd"),
    "577": WorkSubfields("athikrsu", qualifiers="cd"),
    "579": WorkSubfields("athirsu"),
}

NAME_AND_TITLE_TAGS = ("576", "577", "579")
_MOST_WORDS_IN_NAME = 5


class TitleProper(NamedTuple):
    text: str = ""
    """With the number and name of its part."""
    sort_key: str = ""


def compose(parts: Sequence[Subfield]) -> str:
    """Return a title from its subfields, with the punctuation of ISBD."""
    if len(parts) == 1:
        return display_text(parts[0].value)
    separated = []
    previous = ""
    for code, value in parts:
        if code in "at":
            separator = " ; "
        elif previous == "h" and code == "i":
            separator = ", "
        else:
            separator = ". "
        separated.append((separator, clean(normalise_nonsorting_marks(value))))
        previous = code
    return display_text(punctuated(separated))


def title_proper(fields: Fields, language: str, provenance: Provenance) -> TitleProper:
    """Return the title proper, from the first 200 that has one."""
    field = next((field for field in fields["200"] if values(field, "achi")), None)
    if field is None:
        return TitleProper()
    title = title_in(field)
    entry = keyed(field, "a")
    has_marks = normalise_nonsorting_marks(entry) != entry or not entry.isprintable()
    if has_marks:
        return TitleProper(title, sort_key(title, entry))
    # These mark every article that is to be skipped, so one that they leave is part of a name.
    marks_every_article = fields.control("001").startswith("FRBNF") or provenance.sudoc
    skipped = _counted_article(title, field)
    if not skipped and not marks_every_article:
        skipped = _guessed_article(title, language)
    return TitleProper(title, sort_key(title.removeprefix(skipped)))


def title_in(field: Field) -> str:
    """Return the title that one 200 gives, with the number and name of its part."""
    parts = []
    is_parallel = False
    for code, value in field.subfields:
        # The $h and $i that follow a parallel title are parallel too.
        if code in "acd":
            is_parallel = code == "d"
        text = display_text(value) if code in "achi" and not is_parallel else ""
        if text:
            parts.append(Subfield(code, text))
    return compose(parts)


def other_titles(fields: Fields, tables: Tables) -> tuple[Title, ...]:
    """Return the subtitles, the parallel titles and the titles of 5XX, each once."""
    titles = []
    for field in fields["200"]:
        titles += _titles_in_200(field, tables, is_repeated=field is not fields["200"][0])
    for field in fields.block("5"):
        if field.tag in _KINDS:
            titles.append(_related_title(field, tables))
        elif field.tag in UNIFORM_TITLE_SUBFIELDS:
            text = work_title(without_author(field), UNIFORM_TITLE_SUBFIELDS[field.tag])
            titles.append(Title(TitleKind.UNIFORM, text))

    distinct: dict[tuple[TitleKind, str], Title] = {}
    for title in titles:
        if title.text:
            distinct.setdefault((title.kind, title.text), title)
    return tuple(distinct.values())


def key_title(field: Field) -> str:
    """Return `Kolo (1963)`, whether or not the parentheses of the qualifier were keyed."""
    qualifier = ". ".join([text.strip("() ") for text in values(field, "bcj")])
    return _qualified(display_text(keyed(field, "a")), qualifier)


def work_title(field: Field, codes: WorkSubfields) -> str:
    """Return the title of the work that a field names. Where it is in $t, $a is the author."""
    title_codes = codes.title
    if "t" in title_codes and field.get("t"):
        title_codes = title_codes.replace("a", "")
    title = compose(subfields(field, title_codes))
    return _qualified(title, " ; ".join(values(field, codes.qualifiers)))


def without_author(field: Field) -> Field:
    """Return what a uniform title's field says of the work. One with no title keeps its numbers.

    In a 576, 577 or 579, $a is as a rule a name, except in the embedded field of the title.
    """
    if field.tag not in NAME_AND_TITLE_TAGS:
        return field
    openings = [at for at, subfield in enumerate(field.subfields) if subfield.code == "1"]
    if openings and not field.subfields[openings[-1]].value.startswith("7"):
        title = field.subfields[: openings[0]] + field.subfields[openings[-1] + 1 :]
        return with_subfields(field, title)
    if display_text(first(field, "t")):
        return with_subfields(field, [part for part in field.subfields if part.code != "a"])
    if not openings and _has_title_in_a(field):
        return field
    own = field.subfields[: openings[0]] if openings else field.subfields
    return with_subfields(field, [part for part in own if part.code.isdigit()])


def work_sort_key(title: str, field: Field) -> str:
    """Return where the title of a work files, by the non-sorting marks in its field."""
    return sort_key(title, keyed(field, "t") or keyed(field, "a"))


def _has_title_in_a(field: Field) -> bool:
    """Tell whether a 576 or a 577 is keyed for a 506 or a 507.

    It then has no $t, and a work's form or date follows an $a that is too long for a name.
    """
    words = first(field, "a").partition("(")[0].split()
    return "t" not in field and bool(values(field, "cd")) and len(words) > _MOST_WORDS_IN_NAME


def _qualified(title: str, qualifier: str) -> str:
    return f"{title} ({qualifier})" if title and qualifier else title


def _counted_article(title: str, field: Field) -> str:
    """Return the characters that the second indicator says to skip, if they end with a word."""
    count = int(field.indicator2) if field.indicator2 in "23456789" else 0
    article = title[:count]
    return article if len(article) == count and article.endswith((" ", "'", "’")) else ""


def _guessed_article(title: str, language: str) -> str:
    article = _LEADING_ARTICLE[language].match(title) if language in _LEADING_ARTICLE else None
    return article[0] if article else ""


def _titles_in_200(field: Field, tables: Tables, *, is_repeated: bool) -> list[Title]:
    """Return the subtitles and parallel titles. A repeated 200 is the title in another script."""
    titles = []
    languages = iter(values(field, "z"))
    has_one_title = len(values(field, "ac")) == 1
    for code, value in field.subfields:
        if code == "e":
            titles.append(Title(TitleKind.SUBTITLE, display_text(value)))
        elif code == "d" and value != pmb.PLACEHOLDER_PARALLEL_TITLE:
            language = tables.code("language", next(languages, ""))
            titles.append(Title(TitleKind.PARALLEL, display_text(value), language))
        elif code == "a" and is_repeated:
            text = title_in(field) if has_one_title else display_text(value)
            titles.append(Title(TitleKind.PARALLEL, text))
    return titles


def _related_title(field: Field, tables: Tables) -> Title:
    kind = _KINDS[field.tag]
    if kind in (TitleKind.KEY, TitleKind.ABBREVIATED):
        return Title(kind, key_title(field))
    codes = "abefhijkmn" if field.tag == "501" else "ahi"
    return Title(kind, compose(subfields(field, codes)), tables.code("language", first(field, "z")))
