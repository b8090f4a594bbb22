"""Series statements (225)."""

from collections.abc import Iterable

from pymarc import Field

from publisher.records import numbers, parallels
from publisher.records.bibliographic import titles
from publisher.records.fields import Fields, first, subfields, values, with_subfields
from publisher.records.model import Note, Series


def read_series(fields: Fields) -> tuple[Series, ...]:
    """Return each series once, though it may be stated in several scripts."""
    series = []
    for main, others in parallels.pair(fields["225"]):
        main, *subseries = _divided_at_subseries(main)
        statements = [_series_statement(field) for field in (main, *others)]
        title = _first_given(statement.title for statement in statements)
        numbering = _first_given(statement.numbering for statement in statements)
        issn = _first_given(statement.issn for statement in statements)
        if title:
            series.append(Series(title, numbering, issn))
            series += [_series_statement(field) for field in subseries]
    return tuple(series)


def _divided_at_subseries(field: Field) -> list[Field]:
    """Return a 225 as it is; or its series and its subseries, if each is numbered on its own."""
    field = _without_parallel_parts(field)
    codes = [subfield.code for subfield in field.subfields]
    start = next((at for at, code in enumerate(codes) if code in "hi"), 0)
    has_two_numberings = "v" in codes[:start] and "v" in codes[start:]
    if "x" not in codes[:start] and not has_two_numberings:
        return [field]
    of_series, of_subseries = field.subfields[:start], field.subfields[start:]
    title = [subfield for subfield in of_series if subfield.code == "a"]
    return [with_subfields(field, of_series), with_subfields(field, title + of_subseries)]


def _without_parallel_parts(field: Field) -> Field:
    """Leave out the $h and $i that follow a parallel title, if the title proper has its own."""
    codes = [subfield.code for subfield in field.subfields]
    start = codes.index("d") if "d" in codes else len(codes)
    if "h" not in codes[:start] and "i" not in codes[:start]:
        return field
    rest = [subfield for subfield in field.subfields[start:] if subfield.code not in "hi"]
    return with_subfields(field, field.subfields[:start] + rest)


def series_in_other_scripts(fields: Fields) -> list[Note]:
    """Return a note for each series with several titles, since its statement has only one."""
    series_notes = []
    for main, others in parallels.pair(fields["225"]):
        if not others:
            continue
        series_titles = [_series_statement(field).title for field in (main, *others)]
        if all(series_titles):
            series_notes.append(Note("225", " = ".join(series_titles)))
    return series_notes


def _series_statement(field: Field) -> Series:
    return Series(
        title=titles.compose(subfields(_without_parallel_parts(field), "ahi")),
        numbering=", ".join(values(field, "v")),
        issn=numbers.issn(first(field, "x")),
    )


def _first_given(texts: Iterable[str]) -> str:
    return next((text for text in texts if text), "")
