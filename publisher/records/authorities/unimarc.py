"""UNIMARC authority records: agents, concepts, works and expressions."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Field, Record

from publisher.records.agents import names, roles
from publisher.records.agents.contributions import contribution, creator_contributions
from publisher.records.authorities.own_work import own_numbers, work_claim
from publisher.records.bibliographic import coded, titles
from publisher.records.bibliographic.titles import WorkSubfields
from publisher.records.fields import Fields, first, keyed, position_of, values, with_subfields
from publisher.records.identity import AUTHORITY_PREFIX
from publisher.records.kinds import (
    AgentType,
    AuthorityKind,
    ConceptType,
    Grouping,
    Level,
    TitleSource,
)
from publisher.records.model import (
    Attributes,
    Authority,
    Claim,
    Contribution,
    Heading,
    Name,
    WorkName,
)
from publisher.records.numbers import Number, ranked
from publisher.records.provenance import Provenance
from publisher.records.subjects.elements import FORMATS, Format, read_elements
from publisher.records.subjects.headings import concept
from publisher.records.tables import UNSPECIFIED_ROLE, Tables
from publisher.records.text import joined

# The last two digits of a tag give the type of heading, in 2XX, 4XX, 5XX and 7XX alike.
_AGENTS = ("00", "10", "16", "20")
_CONCEPTS = {
    "15": FORMATS["607"],
    "17": Format(ConceptType.TOPIC, "abcdfg"),  # A printer's device.
    "23": Format(ConceptType.TOPIC, "abc"),  # A character.
    "50": FORMATS["606"],
    "60": FORMATS["617"],
    "80": FORMATS["608"],
}
_TITLES = {
    "30": WorkSubfields("ahiknrsu"),
    "31": WorkSubfields("ahikrsu", qualifiers="cd"),
    "32": WorkSubfields("ahikrsu", qualifiers="cd"),
    "35": WorkSubfields("aeknrsu"),
    "40": WorkSubfields("athiknrsu"),
    "41": WorkSubfields("athikrsu", qualifiers="cd"),
    "42": WorkSubfields("athikrsu", qualifiers="cd"),
    "45": WorkSubfields("ateknrsu"),
}
_EXPRESSIONS = ("32", "42")
_EXPRESSION_CODES = "lmnow"
_NOTE_TAGS = ("300", "330", "340")
_UNKNOWN_YEAR = "...."
_CODED_DATE = re.compile(r" *(?P<era>-?)(?P<year>\d{4})(?:.{4}(?P<doubt>\?))?", re.ASCII)


class _Form(NamedTuple):
    """A preferred, rejected or parallel form."""

    field: Field
    text: str
    sort_key: str
    heading: Heading | None = None
    """Set for an agent or a concept."""


def is_heading_tag(tag: str) -> bool:
    """Tell whether a field with this tag gives a preferred form that we can read."""
    return tag.startswith("2") and _type(tag) in (*_AGENTS, *_CONCEPTS, *_TITLES)


def describe(record: Record, record_id: str, source: str, tables: Tables) -> Authority | None:
    """Return what an authority record says, or None if it has no heading."""
    fields = Fields(record)
    headings = _forms(sorted(fields.block("2"), key=_is_in_another_script))
    if not headings:
        return None
    preferred = headings[0]
    forms = headings + _forms([*fields.block("4"), *fields.block("7")])
    all_names = tuple(_name(form, form is preferred, tables) for form in forms)
    provenance = Provenance.of(fields, source)
    numbers = own_numbers(fields, provenance)

    if preferred.heading:
        heading = preferred.heading._replace(numbers=numbers, authority_id=record_id)
        if heading.type is AgentType.PERSON and not heading.dates:
            heading = heading._replace(dates=_coded_dates(fields))
        return Authority(AuthorityKind(heading.kind), all_names, Attributes(_note(fields)), heading)

    part = " ".join(values(preferred.field, "hi"))
    work = WorkName(preferred.text, preferred.sort_key, TitleSource.AUTHORITY, numbers, part=part)
    claim = work_claim(work, all_names, kind=None)
    attributes = _work_attributes(preferred.field, _note(fields))
    if _type(preferred.field.tag) not in _EXPRESSIONS:
        claim = _with_creators(claim, preferred.field, fields, provenance, tables)
        return Authority(AuthorityKind.WORK, all_names, attributes, claims=(claim,))

    # An expression is known only by a number, so a record that has none is given its own id.
    numbers = numbers or (provenance.local_number(record_id.removeprefix(AUTHORITY_PREFIX)),)
    claim = _as_expression(claim, numbers, preferred.field, fields, provenance, tables)
    return Authority(AuthorityKind.EXPRESSION, all_names, attributes, claims=(claim,))


def _type(tag: str) -> str:
    return tag[1:]


def _is_in_another_script(field: Field) -> bool:
    """Tell by $7, which gives the script of the catalogue and then that of this form."""
    scripts = keyed(field, "7")
    of_catalogue, of_form = scripts[:2], scripts[4:6]
    return of_form not in ("", of_catalogue)


def _forms(fields: Sequence[Field]) -> list[_Form]:
    forms = [_form(field) for field in fields]
    return [form for form in forms if form]


def _form(field: Field) -> _Form | None:
    type_ = _type(field.tag)
    if type_ in _TITLES:
        is_only_name = "t" in _TITLES[type_].title and not field.get_subfields("t", "1")
        if is_only_name and field.tag.startswith("4"):
            return None
        title = titles.work_title(_title_part(field), _TITLES[type_])
        return _Form(field, title, titles.work_sort_key(title, field)) if title else None
    heading = None
    if type_ in _AGENTS:
        heading = names.from_field(_without_control_subfields(field), Provenance())
    elif type_ in _CONCEPTS:
        elements = read_elements(field, _CONCEPTS[type_])
        if elements:
            heading = concept(elements)
    return _Form(field, heading.label, heading.sort_key, heading) if heading else None


def _without_control_subfields(field: Field) -> Field:
    return with_subfields(field, [part for part in field.subfields if part.code.isalpha()])


def _title_part(field: Field) -> Field:
    """Return a heading from its $t on: before that, the same codes are those of a name."""
    return with_subfields(field, field.subfields[position_of("t", field.subfields) :])


def _name(form: _Form, preferred: bool, tables: Tables) -> Name:
    """Return a form with its language and script, which come second in $8 and $7."""
    languages, scripts = keyed(form.field, "8"), keyed(form.field, "7")
    return Name(
        preferred=preferred,
        text=form.text,
        sort_key=form.sort_key,
        language=tables.code("language", languages[3:6]),
        script=tables.code("script", scripts[4:6] or scripts[:2]),
    )


def _note(fields: Fields) -> str:
    texts = []
    for tag in _NOTE_TAGS:
        texts += fields.texts(tag, "a")
    return joined(". ", texts)


def _coded_dates(fields: Fields) -> str:
    """Return the years of birth and death in 103, spelt as in a heading; or nothing."""
    if "103" not in fields:
        return ""
    dates = keyed(fields["103"][0], "a")
    # The date of death is in $b, or else in the second half of $a.
    birth = _year(dates[:10])
    death = _year(keyed(fields["103"][0], "b") or dates[10:])
    return f"{birth or _UNKNOWN_YEAR}-{death or _UNKNOWN_YEAR}" if birth or death else ""


def _year(date: str) -> str:
    """Spell one coded date: a sign for the era, then the year, month and day, and a doubt."""
    coded_date = _CODED_DATE.match(date)
    if not coded_date:
        return ""
    era = " av. J.-C." if coded_date["era"] else ""
    return f"{coded_date['year']}{coded_date['doubt'] or ''}{era}"


def _work_attributes(field: Field, note: str) -> Attributes:
    return Attributes(
        note=note,
        medium=", ".join(values(field, "r")),
        musical_key=first(field, "u"),
        part_number=", ".join(values(field, "h")),
        part_title=". ".join(values(field, "i")),
    )


def _with_creators(
    claim: Claim, heading: Field, fields: Fields, provenance: Provenance, tables: Tables
) -> Claim:
    """Give the claim of a work its agents: those of 5XX, else the author in its heading."""
    contributions = _contributions(fields, Level.WORK, provenance, tables)
    creators = [credit.agent for credit in contributions if credit.grouping is Grouping.CREATOR]
    author = _author(heading) if heading.get("t") and not contributions else None
    if author:
        creators = [author]
        contributions = creator_contributions(heading.tag, creators, UNSPECIFIED_ROLE, tables)
    name = claim.name._replace(creators=tuple(dict.fromkeys(creators)))
    return claim._replace(name=name, contributions=contributions)


def _as_expression(
    claim: Claim,
    numbers: tuple[Number, ...],
    heading: Field,
    fields: Fields,
    provenance: Provenance,
    tables: Tables,
) -> Claim:
    """Make a claim that of the expression with these numbers. The heading's $3 is its work."""
    work_numbers = []
    for value in values(heading, "3"):
        work_numbers += _within_file(provenance).authority_numbers(value)
    title_field = _title_part(heading)
    work_title = titles.work_title(title_field, _TITLES[_type(heading.tag)])
    contributions = _contributions(fields, Level.EXPRESSION, provenance, tables)
    original_languages = coded.languages(fields, "c", tables).values
    return claim._replace(
        name=claim.name._replace(
            title_source=TitleSource.UNIFORM,
            numbers=ranked(work_numbers),
            expression_numbers=numbers,
        ),
        title=joined(". ", [work_title, *values(title_field, _EXPRESSION_CODES)]),
        uniform_title_keys=(),
        languages=coded.languages(fields, "a", tables).values,
        original_language=original_languages[0] if original_languages else "",
        performers=tuple(c.agent for c in contributions if c.grouping is Grouping.VERSION),
        contributions=contributions,
    )


def _within_file(provenance: Provenance) -> Provenance:
    """Return the provenance of a record's $3s: IdRef's own, even where it also cites the BnF."""
    return provenance._replace(bnf=provenance.bnf and not provenance.sudoc)


def _contributions(
    fields: Fields, level: Level, provenance: Provenance, tables: Tables
) -> tuple[Contribution, ...]:
    contributions = []
    for field in fields.block("5"):
        if not _credits_an_agent(field):
            continue
        name = with_subfields(field, [part for part in field.subfields if part.code != "9"])
        agent = names.from_field(name, _within_file(provenance))
        if agent:
            for code in roles.function_codes(values(field, "4"), tables):
                contributions.append(contribution(field.tag, agent, code, level))
    return tuple(contributions)


def _credits_an_agent(field: Field) -> bool:
    """Tell whether a 5XX names a contributor. A 5X0 with no $4 is only a related name."""
    if field.tag in ("500", "510", "520"):
        return bool(field.get("4"))
    return field.tag in ("501", "502", "511", "512", "521", "522")


def _author(heading: Field) -> Heading | None:
    """Return the author of a name and title heading, who is given before its $t."""
    name = with_subfields(heading, heading.subfields[: position_of("t", heading.subfields)], "700")
    if not name.get_subfields("b", "f"):
        return names.from_text(keyed(heading, "a"))
    return names.from_field(_without_control_subfields(name), Provenance())
