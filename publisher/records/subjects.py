"""Subject headings and class numbers."""

from functools import lru_cache

from pymarc import Field, Indicators, Subfield

from publisher.records import names, numbers
from publisher.records.fields import Fields, first, values
from publisher.records.model import Heading, Subject
from publisher.records.text import punctuated, shown, sort_key

TYPES = {
    "600": "name", "601": "name", "602": "name", "604": "title", "605": "title", "606": "topic",
    "607": "place", "608": "genre", "610": "topic", "615": "topic", "616": "name", "617": "place",
}  # fmt: skip
_SUBDIVISIONS = {"j": "genre", "x": "topic", "y": "place", "z": "topic"}
_NAME_TAGS = {"600": "700", "601": "710", "602": "720", "604": "700", "616": "710"}
_SCHEMES = {"675": "udc", "676": "ddc", "680": "lcc", "686": ""}


def subjects(fields: Fields, provenance: numbers.Provenance) -> list[Subject]:
    found: list[Subject] = []
    for field in fields.blocks["6"]:
        if field.tag == "610":
            found += [
                Subject("610", concept("topic", [term]), True)
                for term in field.get_subfields("a")
                if shown(term)
            ]
        elif field.tag in TYPES:
            found += _subjects(field.tag, field.indicators, tuple(field.subfields), provenance)
    return list({each.concept: each for each in found}.values())


def classification(fields: Fields) -> list[tuple[str, str]]:
    found = [
        (_SCHEMES[field.tag] or first(field, "2"), notation)
        for field in fields.blocks["6"]
        if field.tag in _SCHEMES
        for notation in values(field, "a")
    ]
    return list(dict.fromkeys(found))


def concept(type_: str, terms: list[str], found: list[str] | None = None) -> Heading:
    label = " -- ".join(map(shown, terms))
    ranked = " ".join(numbers.ranked(found)) if found else ""
    return Heading(
        "concept", type_, label, sort_key(" ".join(terms)), "", "", len(terms), numbers=ranked
    )


def elements(field: Field, tag: str) -> list[tuple[str, str, list[Subfield]]]:
    """The entry element and each subdivision: its type, its text, and its $3 and $9."""
    entry: list[Subfield] = []
    parts: list[tuple[str, str, list[Subfield]]] = [(TYPES[tag], "", [])]
    waiting: list[Subfield] = []
    for subfield in field.subfields:
        code, value = subfield
        if code in "39":
            waiting.append(subfield)
            continue
        if code in _SUBDIVISIONS and shown(value):
            parts.append((_SUBDIVISIONS[code], value, []))
        elif code.isalpha() and code != "o" and len(parts) == 1:
            entry.append(subfield)
        else:
            continue
        parts[-1][2].extend(waiting)
        waiting = []
    # In Koha, numbers between an unnumbered entry and a subdivision may be those of either.
    if not parts[0][2] and field.get("9"):
        for part in parts:
            part[2].clear()
    # Koha puts the numbers last. Any beyond those belong to an element that was lost.
    last = next((part for part in reversed(parts) if part[2]), parts[0])[2]
    last += [each for each in waiting if all(each.code != own.code for own in last)]
    parts[0] = (TYPES[tag], _entry(field, tag, entry), parts[0][2])
    return parts if shown(parts[0][1]) else parts[1:]


def _entry(field: Field, tag: str, entry: list[Subfield]) -> str:
    if tag not in _NAME_TAGS:
        return punctuated((". ", value.strip()) for _, value in entry)
    title = next((at for at, (code, _) in enumerate(entry) if code == "t"), len(entry))
    name = Field(_NAME_TAGS[tag], field.indicators, entry[:title])
    agent = names.agent(name, numbers.Provenance(""))
    rest = [(". ", shown(value)) for _, value in entry[title:]]
    return punctuated([("", agent.label if agent else ""), *rest])


@lru_cache(maxsize=20_000)  # A catalogue uses the same subjects again and again.
def _subjects(
    tag: str,
    indicators: Indicators | None,
    keyed: tuple[Subfield, ...],
    provenance: numbers.Provenance,
) -> list[Subject]:
    """The whole heading and, where its elements are numbered one by one, each of those."""
    field = Field(tag, indicators, list(keyed))
    # The BnF numbers some headings with their subdivisions. Others add subdivisions freely.
    prebuilt = provenance.bnf and not field.get("8")
    if first(field, "2").lower() == "rameau":
        provenance = provenance._replace(bnf=True)
    parts = elements(field, field.tag)
    runs: list[tuple[str, list[str], list[str]]] = []
    closed = True
    for type_, text, cited in parts:
        found = [
            number
            for code, value in cited
            if value.strip(" 0") and (code == "3" or value.strip().isdecimal())
            for number in (
                provenance.authority(value.strip()) if code == "3" else [provenance.local(value)]
            )
        ]
        if cited or closed:
            runs.append((type_, [], found))
        closed = not prebuilt and any(not number.startswith("local@") for number in found)
        runs[-1][1].append(text)
    if len(runs) < 2:
        return [Subject(field.tag, concept(*run), True) for run in runs]
    whole = concept(parts[0][0], [text for _, text, _ in parts])
    numbered = [Subject(field.tag, concept(*run), False) for run in runs if run[2]]
    return [Subject(field.tag, whole, True), *numbered]
