"""UNIMARC authority records: agents, concepts, works and expressions."""

from pymarc import Field, Record

from publisher.records import coded, comparison, names, numbers, roles, subjects, titles
from publisher.records.fields import Fields, first, values
from publisher.records.identifiers import short_hash
from publisher.records.model import Attributes, Authority, Claim, Heading, Level, Name, WorkName
from publisher.records.tables import Tables
from publisher.records.text import punctuated, sort_key

# The last two digits of a tag give the type of heading, in 2XX, 4XX, 5XX and 7XX alike.
_AGENTS = ("00", "10", "16", "20")
_CONCEPTS = {"15": "607", "17": "606", "23": "606", "50": "606", "60": "617", "80": "608"}
_WORKS = {"30": "ahiknrsu", "31": "ahicdkrsu", "35": "aeknrsu"}
_WORKS |= {"40": "thiknrsu", "41": "thicdkrsu", "45": "teknrsu", "32": _WORKS["31"]}
_WORKS["42"] = _WORKS["41"]
_EXPRESSIONS = ("32", "42")
_NOTES = ("300", "330", "340")


def has_heading(tag: str) -> bool:
    return tag[0] == "2" and (tag[1:] in _AGENTS or tag[1:] in _CONCEPTS or tag[1:] in _WORKS)


def describe(record: Record, record_id: str, source: str, tables: Tables) -> Authority | None:
    fields = Fields.of(record)
    provenance = numbers.Provenance.of(fields, source)
    accepted = sorted(fields.blocks["2"], key=_in_another_script)
    forms = [
        (field, *form)
        for field in (*accepted, *fields.blocks["4"], *fields.blocks["7"])
        if (form := _form(field))
    ]
    if not forms or forms[0][0].tag[0] != "2":
        return None
    field, label, key, heading = forms[0]
    found = [
        Name(each is field, text, filing, *_language_and_script(each, tables))
        for each, text, filing, _ in forms
    ]
    own = own_numbers(fields, provenance)
    note = punctuated((". ", text) for tag in _NOTES for text in fields.texts(tag, "a"))
    if heading:
        dates = heading.dates or (_life(fields) if heading.type == "person" else "")
        heading = heading._replace(dates=dates, numbers=" ".join(own), authority_id=record_id)
        return Authority(heading.kind, found, Attributes(note), heading, [])
    # An expression is known only by a number, so a record that has none is given its own id.
    if field.tag[1:] in _EXPRESSIONS and not own:
        own = (provenance.local(record_id.removeprefix("authority/")),)
    name = WorkName(label, key, "authority", own, part=" ".join(values(field, "hi")))
    claim = _claim(fields, field, name, found, provenance, tables)
    attributes = Attributes(
        note,
        medium=", ".join(values(field, "r")),
        musical_key=first(field, "u"),
        part_number=", ".join(values(field, "h")),
        part_title=". ".join(values(field, "i")),
    )
    kind = "expression" if field.tag[1:] in _EXPRESSIONS else "work"
    return Authority(kind, found, attributes, None, [claim])


def own_numbers(fields: Fields, provenance: numbers.Provenance) -> tuple[str, ...]:
    """Its own number, those that it has in other files, and those merged into it."""
    own = fields.control("001")
    # A local number is not taken for a BnF one just because the record was copied from there.
    found = provenance._replace(bnf=False).authority(own) if own else []
    others = [fields.control("003"), fields.control("009"), *fields.texts("033", "a")]
    for value in others + fields.texts("035", "az"):
        if provenance._replace(bnf=False).public(value) and (provenance.sudoc or value[9:]):
            found += provenance._replace(bnf=False).authority(value)
    found += [number for value in fields.texts("010", "a") for number in numbers.isni_number(value)]
    for tag, scheme in (("050", "istc"), ("051", "iswc"), ("052", "isan")):
        found += [f"{scheme}:{numbers.compact(value)}" for value in fields.texts(tag, "a")]
    return numbers.ranked(found)


def work_claim(name: WorkName, forms: list[Name], kind: str) -> Claim:
    """A work that any of its titles, preferred or rejected, may name in another record."""
    key = comparison.title_key(name.title, name.part)
    variants = [comparison.title_key(form.text) for form in forms if not form.preferred]
    return Claim(
        suffix="",
        role="authority",
        name=name._replace(part=key.part),
        kind=kind,
        title=name.title,
        stated=tuple(dict.fromkeys(each.whole for each in (key, *variants) if each.title)),
    )


def cited_claim(role: str, name: WorkName, kind: str) -> Claim:
    return Claim(
        short_hash(f"{role} {name.numbers}"), role, name, kind, title=name.title, stub=True
    )


def _in_another_script(field: Field) -> bool:
    """$7 gives the script of the catalogue, then that of this form."""
    scripts = field.get("7") or ""
    return scripts[4:6] not in ("", scripts[:2])


def _form(field: Field) -> tuple[str, str, Heading | None] | None:
    """The text of a heading, its filing key, and the agent or concept that it names."""
    type_ = field.tag[1:]
    heading = None
    if type_ in _AGENTS:
        bare = Field(field.tag, field.indicators, [s for s in field.subfields if s.code.isalpha()])
        heading = names.agent(bare, numbers.Provenance(""))
    elif type_ in _CONCEPTS and (parts := subjects.elements(field, _CONCEPTS[type_])):
        heading = subjects.concept(parts[0][0], [text for _, text, _ in parts])
    elif type_ in _WORKS and (title := titles.work_title(_title_part(field), _WORKS[type_])):
        return title, sort_key(title, field.get("t") or field.get("a") or ""), None
    return (heading.label, heading.sort_key, heading) if heading else None


def _title_part(field: Field) -> Field:
    """In a name and title heading, the same codes mean something else before the $t."""
    codes = [code for code, _ in field.subfields]
    return Field(
        field.tag, field.indicators, field.subfields[codes.index("t") if "t" in codes else 0 :]
    )


def _language_and_script(field: Field, tables: Tables) -> tuple[str, str]:
    language, script = (field.get("8") or "")[3:6], (field.get("7") or "")
    return tables.code("language", language), tables.code("script", script[4:6] or script[:2])


def _life(fields: Fields) -> str:
    """The years in 103, for a heading that gives none."""
    field = next(iter(fields["103"]), None)
    birth, death = (field.get("a") or "", field.get("b") or "") if field else ("", "")
    years = [year.strip()[:4] for year in (birth[:10], death or birth[10:])]
    years = [year if year.isdecimal() and len(year) == 4 else "...." for year in years]
    return "-".join(years) if years != ["...."] * 2 else ""


def _claim(
    fields: Fields,
    field: Field,
    name: WorkName,
    forms: list[Name],
    provenance: numbers.Provenance,
    tables: Tables,
) -> Claim:
    of_expression = field.tag[1:] in _EXPRESSIONS
    at = Level.EXPRESSION if of_expression else Level.WORK
    # The numbers within an authority file are of that file.
    provenance = provenance._replace(bnf=provenance.bnf and not provenance.sudoc)
    credits = [
        roles.contribution(each.tag, agent, code, at, tables)
        for each in fields.blocks["5"]
        if each.tag[1] in "012" and (each.tag[2] in "12" or (each.tag[2] == "0" and each.get("4")))
        if (agent := names.agent(_without(each, "9"), provenance))
        for code in roles.function_codes(each, tables)
    ]
    authors = (
        [] if of_expression else [each.agent for each in credits if each.grouping == "creator"]
    )
    if not credits and not of_expression and field.get("t") and (author := _author(field)):
        authors = [author]
        credits += roles.credited(field.tag, authors, "000", tables)
    claim = work_claim(name._replace(creators=tuple(dict.fromkeys(authors))), forms, "")
    if not of_expression:
        return claim._replace(contributions=tuple(credits))
    work = [number for value in values(field, "3") for number in provenance.authority(value)]
    return claim._replace(
        name=claim.name._replace(
            standing="uniform", numbers=numbers.ranked(work), expression_numbers=name.numbers
        ),
        title=titles.work_title(_title_part(field), _WORKS[field.tag[1:]] + "lmnw"),
        stated=(),
        languages=tuple(coded.languages(fields, "a", tables)),
        original_language=next(iter(coded.languages(fields, "c", tables)), ""),
        performers=tuple(each.agent for each in credits if each.grouping == "version"),
        contributions=tuple(credits),
    )


def _author(field: Field) -> Heading | None:
    name = field.subfields[: [code for code, _ in field.subfields].index("t")]
    if not any(code in "bf" for code, _ in name):
        return names.from_text(field.get("a") or "", [])
    person = Field("700", field.indicators, [each for each in name if each.code.isalpha()])
    return names.agent(person, numbers.Provenance(""))


def _without(field: Field, code: str) -> Field:
    return Field(field.tag, field.indicators, [s for s in field.subfields if s.code != code])
