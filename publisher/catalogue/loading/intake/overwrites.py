"""Notices a record that would replace an unrelated one with its 001 or OAI identifier.

That is what happens when a second library's records are loaded into the source of the first.
"""

from collections.abc import Iterator

from pymarc import Field
from sqlalchemy import exists, select

from publisher.catalogue.loading.intake.arrivals import arrival
from publisher.catalogue.loading.intake.questions import Ask, Question
from publisher.catalogue.loading.load import Load
from publisher.catalogue.loading.summary import warn
from publisher.catalogue.schema import record
from publisher.catalogue.storage.row_types import StoredRow
from publisher.errors import InputError
from publisher.marc import stored
from publisher.marc.incoming import Flavour, where
from publisher.matching.likeness import Likeness, compare_persons, compare_titles
from publisher.matching.portraits import Portrait, Trait, compare_works
from publisher.plurals import count_of
from publisher.records.bibliographic.identifiers import read_identifiers
from publisher.records.fields import Fields, values
from publisher.records.numbers import Number, Scheme
from publisher.records.provenance import Provenance
from publisher.records.text import display_text

_ADVICE = "If these are another library's records, give them a --source of their own"
_WARNING = f"a record replaced an unrelated one with the same number. {_ADVICE}"
_LOCAL_SCHEMES = (Scheme.RECORD, Scheme.FORMER)
# Of a heading, the entry element, the rest of a name, and a title; not its dates or subdivisions.
_HEADING_CODES = "abt"
_NAMING_TAGS = ("144", "2", "700", "710")
_COMPARED_LENGTH = 500
_QUOTED_LENGTH = 80


def check_overwrites(
    load: Load, source: str, ask: Ask | None, *, is_known_server: bool = False
) -> None:
    """Warn of each arrival that replaces another thing. Raise InputError if `ask` says to stop.

    A server that has been harvested into this source before may rewrite its own records at will.
    """
    for example in _overwrites(load, source, is_known_server):
        warn(load.summary, _WARNING, example)
    count = load.summary.warnings.get(_WARNING)
    if not count or not ask:
        return
    records = count_of(count, "record")
    details = (
        f"{records} would replace something unrelated that has the same number. {_ADVICE}.",
        *[f"    {example}" for example in load.summary.examples[_WARNING]],
    )
    if not ask(Question(f"Replace {records}?", details, default=True)):
        raise InputError(f"Nothing was changed. {_ADVICE}.")


def _overwrites(load: Load, source: str, is_known_server: bool) -> Iterator[str]:
    """Yield the place and the two titles of each arrival that is unlike its stored record."""
    changed = select(arrival, record.c.marc.label("stored_marc"), record.c.source).where(
        arrival.c.digest != record.c.digest, ~arrival.c.is_deletion
    )
    by_number = changed.join_from(arrival, record, arrival.c.id == record.c.id)
    if is_known_server:
        queries = [by_number.where(record.c.alias.is_distinct_from(arrival.c.oai_identifier))]
    else:
        # Every Koha has a KOHA:1, which replaces the record of that name whatever its 001.
        by_identifier = changed.join_from(
            arrival, record, arrival.c.oai_identifier == record.c.alias
        )
        is_replaced = (
            record.c.source == source,
            record.c.flavour == arrival.c.flavour,
            ~exists().where(arrival.alias().c.id == record.c.id),
        )
        queries = [by_number, by_identifier.where(*is_replaced)]
    for query in queries:
        for rows in load.store.pages(query, arrival.c.id):
            for row in rows:
                change = _change_of_name(row)
                if change:
                    yield f"{where(row.origin, row.position, row.number)}: {change}"


def _change_of_name(row: StoredRow) -> str:
    """Return words such as "Ondine" becomes "Nana" for an unrelated arrival, and else nothing."""
    # Most edits leave the title, the author or the heading alone, and are not worth parsing.
    if _naming_fields(row.stored_marc) == _naming_fields(row.marc):
        return ""
    old, new = Fields(stored.parse(row.stored_marc)), Fields(stored.parse(row.marc))
    is_authority = row.flavour != Flavour.BIBLIOGRAPHIC
    read_names = _headings if is_authority else _titles
    old_names, new_names = read_names(old), read_names(new)
    old_numbers = _standard_numbers(old, row.source)
    new_numbers = _standard_numbers(new, row.source)
    # One record's ISBN may be the other's EAN.
    shared_numbers = {one.value for one in old_numbers} & {one.value for one in new_numbers}
    # A record with no title, such as one that Aleph has emptied, is unlike nothing.
    if not old_names or not new_names or shared_numbers:
        return ""
    if is_authority:
        is_unrelated = not _are_alike_headings(old_names, new_names)
    else:
        before = _portrait(old, old_names, old_numbers)
        after = _portrait(new, new_names, new_numbers)
        is_unrelated = compare_works(before, after) is Likeness.DIFFERENT
    return f"{_quoted(old_names[0])} becomes {_quoted(new_names[0])}" if is_unrelated else ""


def _naming_fields(marc: str) -> list[str]:
    """Return the fields that give a record's title and author, or its heading, as stored."""
    return [field for field in marc.split(stored.FIELD) if field.startswith(_NAMING_TAGS)]


def _portrait(fields: Fields, titles: list[str], numbers: set[Number]) -> Portrait:
    """Draw a bibliographic record as its work would be, so that one rule judges both."""
    portrait = Portrait()
    portrait.add(Trait.NAME, titles[0])
    portrait.add(Trait.OTHER_NAME, *titles[1:])
    portrait.add(Trait.CREATOR, *[_heading(field) for field in (*fields["700"], *fields["710"])])
    portrait.add(Trait.YEAR, fields.first("210", "d") or fields.first("214", "d"))
    portrait.add(Trait.STANDARD_NUMBER, *numbers)
    return portrait


def _titles(fields: Fields) -> list[str]:
    """Return the title proper and then the other titles, or none if there is no title proper."""
    titles = fields.texts("200", "a")
    if titles:
        titles += fields.texts("200", "cdi")
        for field in fields.block("5"):
            titles += values(field, "a")
    return [display_text(title)[:_COMPARED_LENGTH] for title in titles]


def _headings(fields: Fields) -> list[str]:
    """Return the heading of an authority record or a musical title, and then its other forms."""
    accepted = [*fields["144"], *fields.block("2")]
    if not accepted:
        return []
    forms = [_heading(field) for field in (*accepted, *fields.block("4"), *fields.block("7"))]
    return [form for form in forms if form]


def _heading(field: Field) -> str:
    parts = [display_text(part) for part in values(field, _HEADING_CODES)]
    return ", ".join(parts)[:_COMPARED_LENGTH]


def _are_alike_headings(old_names: list[str], new_names: list[str]) -> bool:
    """Tell whether the main name of either record is like any name of the other."""
    pairs = [(old_names[0], name) for name in new_names]
    pairs += [(new_names[0], name) for name in old_names[1:]]
    for one, other in pairs:
        if compare_titles(one, other) >= Likeness.SIMILAR:
            return True
        # "Hugo, V." is no correction of a title, but is one of a name.
        if compare_persons(one, other) >= Likeness.SIMILAR:
            return True
    return False


def _standard_numbers(fields: Fields, source: str) -> set[Number]:
    """Return the numbers that mean the same in any library, such as an ISBN, an ISNI or a PPN."""
    numbers = set()
    for identifier in read_identifiers(fields, Provenance.of(fields, source)).values:
        has_digit = any(character.isdigit() for character in identifier.normalised)
        if has_digit and identifier.scheme not in _LOCAL_SCHEMES:
            numbers.add(Number(identifier.scheme, identifier.normalised))
    return numbers


def _quoted(name: str) -> str:
    return f'"{name}"' if len(name) <= _QUOTED_LENGTH else f'"{name[:_QUOTED_LENGTH]}…"'
