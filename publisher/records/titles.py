"""Titles of every kind."""

import re
from collections.abc import Iterable

from pymarc import Field

from publisher.records import names, numbers
from publisher.records.fields import Fields, first, values
from publisher.records.model import Heading, Title, WorkName
from publisher.records.roles import TRACK
from publisher.records.tables import Tables
from publisher.records.text import clean, fold, marked, punctuated, shown, sort_key

_KINDS = {"501": "uniform", "503": "variant", "510": "parallel", "520": "former"} | {
    "530": "key",
    "531": "abbreviated",
    **dict.fromkeys("511 512 513 514 515 516 517 518 532 540 541 545 560".split(), "variant"),  # noqa: SIM905
}
_ARTICLE = {
    "fre": re.compile(r"(?:l[ae]s? |l['’] ?|une? )(?=\w)", re.IGNORECASE),
    "eng": re.compile(r"(?:the|an?) (?=\w)", re.IGNORECASE),
}
# The subfields that name the work; the others name an expression, or hold the author.
_WORK_CODES = {"500": "ahinrsu", "506": "ahicdkrsu", "576": "thicdkrsu", "579": "athirsu"}
_WORK_CODES |= {"507": _WORK_CODES["506"], "577": _WORK_CODES["576"]}


def compose(subfields: Iterable[tuple[str, str]]) -> str:
    """A title from its subfields, with the punctuation of ISBD."""
    subfields = list(subfields)
    if len(subfields) == 1:
        return shown(subfields[0][1])
    parts, previous = [], ""
    for code, value in subfields:
        separator = ", " if (previous, code) == ("h", "i") else ". "
        parts.append((" ; " if code in "at" else separator, clean(marked(value))))
        previous = code
    return shown(punctuated(parts))


def title_proper(fields: Fields, language: str, provenance: numbers.Provenance) -> tuple[str, str]:
    """The title with its part, and the key by which it files."""
    for field in fields["200"]:
        if first(field, "a") or values(field, "chi"):
            break
    else:
        return "", ""
    subfields, parallel = [], False
    for code, value in field.subfields:
        parallel = code == "d" or (parallel and code not in "ac")
        if code in "achi" and not parallel and (text := shown(value)):
            subfields.append((code, text))
    title = compose(subfields)
    entry = field.get("a") or ""
    if marked(entry) != entry or not entry.isprintable():
        return title, sort_key(title, entry)
    # The BnF marks every article that is to be skipped, so one that it leaves is part of a name.
    marks_all = fields.control("001").startswith("FRBNF") or provenance.sudoc
    article = None if marks_all or language not in _ARTICLE else _ARTICLE[language].match(title)
    count = int(field.indicator2) if field.indicator2 in "23456789" else 0
    if count and title[count - 1 : count] in (" ", "'", "’"):
        return title, sort_key(title[count:])
    return title, sort_key(title[article.end() if article else 0 :])


def key_title(field: Field) -> str:
    """`Kolo (1963)`, whether or not the parentheses of the qualifier were keyed."""
    qualifier = ". ".join(text.strip("() ") for text in values(field, "bcj"))
    title = shown(field.get("a") or "")
    return f"{title} ({qualifier})" if qualifier and title else title


def other_titles(fields: Fields, tables: Tables) -> list[Title]:
    found = []
    for number, field in enumerate(fields["200"]):
        languages = (tables.code("language", code) for code in values(field, "z"))
        for code, value in field.subfields:
            if code == "e":
                found.append(Title("subtitle", shown(value)))
            elif code == "d":
                found.append(Title("parallel", shown(value), next(languages, "")))
            elif code == "a" and number:  # The same title in another script.
                found.append(Title("parallel", shown(value)))
    for field in fields.blocks["5"]:
        if field.tag in ("530", "531"):
            found.append(Title(_KINDS[field.tag], key_title(field)))
        elif field.tag in _KINDS:
            codes = "abefhijkmn" if field.tag in ("501", "503") else "ahi"
            text = compose(subfield for subfield in field.subfields if subfield.code in codes)
            found.append(Title(_KINDS[field.tag], text, tables.code("language", first(field, "z"))))
        elif field.tag in _WORK_CODES:
            found.append(Title("uniform", work_title(field, _WORK_CODES[field.tag])))
    return list({each[:2]: each for each in reversed(found) if each.text}.values())[::-1]


def work_title(field: Field, codes: str) -> str:
    """The title is in $t where $a holds an author. The form and date qualify it."""
    codes = codes.replace("a", "") if "t" in codes and field.get("t") else f"a{codes}"
    title = compose(each for each in field.subfields if each.code in codes.replace("cd", ""))
    qualifier = " ; ".join(values(field, "cd")) if "cd" in codes else ""
    return f"{title} ({qualifier})" if title and qualifier else title


def uniform_titles(fields: Fields, provenance: numbers.Provenance) -> list[WorkName]:
    """The works that 500 and its successors name. Several tags may name the same one."""
    if not fields.blocks["5"]:
        return []
    families = [
        _distinct(_uniform_title(field, provenance) for tag in tags for field in fields[tag])
        for tags in (("506", "576"), ("500",), ("507", "577"), ("579",))
    ]
    longest = max(families, key=len)
    if len(longest) != 1:
        return longest
    same = [name for family in families for name in family]
    return [
        next((name for name in same if name.title), same[0])._replace(
            numbers=numbers.ranked([number for name in same for number in name.numbers]),
            expression_numbers=tuple(n for name in same for n in name.expression_numbers),
        )
    ]


def _distinct(works: Iterable[WorkName]) -> list[WorkName]:
    """The same title is repeated for each language or script."""
    found: dict[tuple[str, ...], WorkName] = {}
    for name in works:
        if name.title or name.numbers or name.expression_numbers:
            found.setdefault(name.numbers[:1] or (fold(name.title), *name.expression_numbers), name)
    return list(found.values())


def _name_and_title(field: Field, provenance: numbers.Provenance) -> tuple[Heading | None, Field]:
    """The author that a name and title heading gives, and a field that holds only the title."""
    opens = [at for at, (code, _) in enumerate(field.subfields) if code == "1"]
    if field.tag < "576" or not (len(opens) > 1 or field.get("t")):
        return None, field
    if len(opens) < 2:
        return names.from_text(field.get("a") or "", []), field
    tag = field.subfields[opens[0]].value[:3].ljust(3)
    name = Field(tag, field.indicators, field.subfields[opens[0] + 1 : opens[1]])
    title = field.subfields[: opens[0]] + field.subfields[opens[-1] + 1 :]
    return names.agent(name, provenance), Field(field.tag, field.indicators, title)


def _uniform_title(field: Field, provenance: numbers.Provenance) -> WorkName:
    author, field = _name_and_title(field, provenance)
    cited = [number for value in values(field, "3")[-1:] for number in provenance.authority(value)]
    local = values(field, "9")
    cited += [provenance.local(value) for value in local if value.isdecimal() and value != "0"]
    of_expression = field.tag in ("507", "577")
    title = work_title(field, _WORK_CODES[field.tag])
    return WorkName(
        title,
        sort_key(title, field.get("t") or field.get("a") or ""),
        "uniform",
        numbers=() if of_expression else numbers.ranked(cited),
        expression_numbers=numbers.ranked(cited) if of_expression else (),
        creators=(author,) if author else (),
        part=" ".join(values(field, "hi")),
        version=fold(" ".join(values(field, "lqw"))) if field.tag == "500" else "",
        track=next(filter(TRACK.fullmatch, local), ""),
    )
