"""The target of a link as a short record, from which a stub is described like any other."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from pymarc import Subfield

from publisher.marc import stored
from publisher.records import numbers
from publisher.records.dates import read_imprint_date
from publisher.records.links.issues import Issue
from publisher.records.links.targets import Target
from publisher.records.model import CitedAgent, Identifier, ShortRecord
from publisher.records.numbers import Scheme
from publisher.records.text import display_text, normalise_nonsorting_marks

# For a field, the subfield of it that each standard subfield of the link fills.
_IN_200 = {"l": "d", "o": "e", "f": "f", "g": "g"}
_IN_210 = {"c": "a", "n": "c", "d": "d"}
_NUMBER_TAGS = ("010", "011", "013", "017", "035")
_STANDARD_SCHEMES = (Scheme.ISSN, Scheme.ISBN, Scheme.ISMN, Scheme.CODEN)


def short_record(
    target: Target,
    *,
    type_of_record: str,
    is_serial: bool,
    language: str,
    copy: str,
    issue: Issue | None,
    is_whole: bool,
) -> ShortRecord:
    """Return the record that a cataloguer would make from a link alone."""
    imprint = _renamed(target, _IN_210)
    # A lone year in a link to a series or a set is that of the citing volume.
    if is_whole:
        imprint = [
            one for one in imprint if one.code != "d" or read_imprint_date(one.value).is_range
        ]
    fields = [*_number_fields(target), *_title_fields(target)]
    if issue:
        fields.append(
            _field("461", [Subfield("t", issue.serial.title), Subfield("v", issue.number)])
        )
    fields += [_field(field.tag, field.subfields) for field in target.whole_fields]
    if not any(field.tag == "101" for field in target.whole_fields):
        fields.append(_simple_field("101", language))
    library, _, shelf_mark = copy.partition(":")
    fields += [
        _simple_field("205", target.first("e")),
        _field("210", imprint),
        _simple_field("215", target.first("p")),
        _field("852", [Subfield("a", library.strip()), Subfield("j", shelf_mark.strip())]),
        _field("856", [Subfield("u", target.first("u"))]),
    ]
    leader = f"00000n{type_of_record}{'s' if is_serial else 'm'}  2200000   450 "
    return ShortRecord(
        marc=_marc(leader, fields),
        agents=target.agents,
        work_numbers=target.work_numbers,
        expression_numbers=target.expression_numbers,
    )


def combined(records: Sequence[ShortRecord]) -> ShortRecord:
    """Return one short record from several of the same target: the fullest, and what others add."""
    if len(records) == 1:
        return records[0]
    fullest_first = sorted(records, key=_fullest_first)
    leader, *fields = fullest_first[0].marc.split(stored.FIELD)
    kept_fields = set(fields)
    kept_tags = {stored.tag_of(field) for field in fields}
    imprints = set()
    for record in fullest_first:
        for field in _fields(record):
            tag = stored.tag_of(field)
            if tag not in kept_tags or (tag in _NUMBER_TAGS and field not in kept_fields):
                fields.append(field)
                kept_fields.add(field)
                kept_tags.add(tag)
            if tag == "210":
                imprints.add(field)
    # An imprint on which the links differ is left out.
    if len(imprints) > 1:
        fields = [field for field in fields if stored.tag_of(field) != "210"]
    return _with_agents_or_numbers(fullest_first)._replace(marc=_marc(leader, fields))


def untitled_label(identifiers: Sequence[Identifier], *, is_serial: bool) -> str:
    """Return words for a stub that no link gives a title, such as `Serial with ISSN 0035-5666`."""
    kind = "Serial" if is_serial else "Publication"
    for identifier in identifiers:
        if identifier.scheme in _STANDARD_SCHEMES:
            return f"{kind} with {identifier.scheme.upper()} {identifier.value}"
        if identifier.scheme in numbers.FORMER_SCHEMES:
            return f"{kind} with record number {identifier.value}"
    return f"{kind} cited without a title"


def _with_agents_or_numbers(fullest_first: Sequence[ShortRecord]) -> ShortRecord:
    """Return the fullest record. If it has no agents or numbers, add the next one's."""
    fullest, *others = fullest_first
    if _statements_beyond_marc(fullest):
        return fullest
    for record in others:
        if record.agents:
            return fullest._replace(agents=record.agents)
        if record.work_numbers:
            return fullest._replace(work_numbers=record.work_numbers)
        if record.expression_numbers:
            return fullest._replace(expression_numbers=record.expression_numbers)
    return fullest


def _number_fields(target: Target) -> list[str]:
    fields = [_simple_field("010", isbn) for isbn in target.texts("y")]
    fields += [_simple_field("011", numbers.issn(issn)) for issn in target.texts("x")]
    fields += [_simple_field("013", ismn) for ismn in target.texts("m")]
    for text in target.texts("qr"):
        scheme, number = text[:4], text[4:].strip()
        fields.append(_field("017", [Subfield("a", number), Subfield("2", scheme)]))
    fields += [_simple_field("035", target.first("0")), _simple_field("040", target.first("z"))]
    return fields


def _title_fields(target: Target) -> list[str]:
    title = [Subfield("a", _title_with_marks(target)), Subfield("b", target.first("b"))]
    fields = [_field("200", title + _renamed(target, _IN_200))]
    fields += [_simple_field("225", series) for series in target.texts("s")]
    if target.uniform_title != target.title:
        fields.append(_simple_field("500", target.uniform_title))
    if target.key_title != target.title:
        fields.append(_simple_field("530", target.key_title))
    return fields


def _title_with_marks(target: Target) -> str:
    """Return the title with the non-sorting marks of its first subfield."""
    marked = normalise_nonsorting_marks(target.keyed_title)
    if marked.isprintable():
        return target.title
    opening = display_text(target.keyed_title)
    if not target.title.startswith(opening):
        return target.title
    return marked.rstrip(" ,:;/=") + target.title.removeprefix(opening)


def _renamed(target: Target, codes: dict[str, str]) -> list[Subfield]:
    renamed = []
    for standard_code, own_code in codes.items():
        renamed += [Subfield(own_code, text) for text in target.texts(standard_code)]
    return renamed


def _simple_field(tag: str, text: str) -> str:
    return _field(tag, [Subfield("a", text)]) if text else ""


def _field(tag: str, subfields: Iterable[Subfield]) -> str:
    """Return a field in the stored form, with blank indicators; or nothing, if it is empty."""
    content = "".join([stored.SUBFIELD + code + value for code, value in subfields if value])
    return f"{tag}  {content}" if content else ""


def _marc(leader: str, fields: Iterable[str]) -> str:
    """Return the stored form, in the order of the tags: it changes only with what it says."""
    in_order = sorted([field for field in fields if field], key=stored.tag_of)
    return stored.FIELD.join([leader, *in_order])


def _fields(record: ShortRecord) -> list[str]:
    _leader, *fields = record.marc.split(stored.FIELD)
    return fields


def _statements_beyond_marc(record: ShortRecord) -> list[str]:
    """Spell a record's agents and numbers. Ties are settled by this, so it must not change."""
    texts_by_name = {
        "agents": [_spelt(agent) for agent in record.agents],
        "work": [str(number) for number in record.work_numbers],
        "expression": [str(number) for number in record.expression_numbers],
    }
    return [stored.SUBFIELD.join([name, *texts]) for name, texts in texts_by_name.items() if texts]


def _spelt(agent: CitedAgent) -> str:
    """Spell an agent for sorting only. As JSON, a dated or an accented name comes first."""
    heading = agent.heading
    names = [heading.type, heading.label, heading.sort_key, heading.name_key, heading.dates]
    return json.dumps(
        [*names, numbers.write_numbers(heading.numbers), agent.tag, agent.function_codes]
    )


def _fullest_first(record: ShortRecord) -> tuple[Any, ...]:
    """Return a sort key that puts first the record with a title and the most to say."""
    has_title = stored.has_field(record.marc, "200")
    statements = record.marc.split(stored.FIELD)
    statements += _statements_beyond_marc(record)
    # Their text only settles ties, so that the order of the records decides nothing.
    return not has_title, -len(statements), statements
