"""The works and expressions that a record names in 500 and its successors."""

from collections.abc import Iterable

from pymarc import Field

from publisher.records import parallels
from publisher.records.agents import contributions, names
from publisher.records.bibliographic import titles
from publisher.records.fields import Fields, first, keyed, values, with_subfields
from publisher.records.kinds import TitleSource
from publisher.records.model import Heading, WorkName
from publisher.records.numbers import Number, ranked
from publisher.records.provenance import Provenance
from publisher.records.text import fold

# Each group of tags is one way to list the record's works. The best comes first.
_TAG_GROUPS = (("506", "576"), ("500",), ("507", "577"), ("579",))
_EXPRESSION_TAGS = ("507", "577")


def uniform_titles(fields: Fields, provenance: Provenance) -> list[WorkName]:
    """Return the works that the fullest group of tags lists.

    If no group lists more than one, they all name the same work, and their numbers are pooled.
    """
    if not fields.block("5"):
        return []
    lists = []
    for tags in _TAG_GROUPS:
        works = []
        for tag in tags:
            works += [_paired_work_name(pair, provenance) for pair in parallels.pair(fields[tag])]
        lists.append(_distinct(works))
    fullest = max(lists, key=len)
    if len(fullest) > 1:
        return _without_original(fullest) + _other_expressions(lists, fullest)
    if not fullest:
        return []
    return [_pooled([works[0] for works in lists if works])]


def titles_in_other_scripts(fields: Fields, provenance: Provenance) -> dict[str, list[str]]:
    """Return, for each uniform title that $6 pairs with others, those others."""
    other_titles = {}
    for main, others in parallels.pair(fields.block("5")):
        if others and main.tag in titles.UNIFORM_TITLE_SUBFIELDS:
            title = _work_name(main, provenance).title
            other_titles[title] = [_work_name(field, provenance).title for field in others]
    return other_titles


def _without_original(works: list[WorkName]) -> list[WorkName]:
    """Return only the arrangement, if the one other title is that of its original."""
    arrangement, original, *others = works
    is_pair = not others and arrangement.version and not (original.version or original.track)
    return [arrangement] if is_pair and fold(arrangement.title) == fold(original.title) else works


def _other_expressions(lists: list[list[WorkName]], listed: list[WorkName]) -> list[WorkName]:
    """Return the expressions that are cited beside some works, as a film is beside its extras."""
    known = {fold(work.title) for work in listed}
    cited = [work for works in lists if works is not listed for work in works]
    return [work for work in cited if work.expression_numbers and fold(work.title) not in known]


def _paired_work_name(pair: parallels.Parallels, provenance: Provenance) -> WorkName:
    works = [_work_name(field, provenance) for field in (pair.main, *pair.others)]
    return _pooled(works) if pair.others else works[0]


def _pooled(works: list[WorkName]) -> WorkName:
    numbers: list[Number] = []
    expression_numbers: list[Number] = []
    for work in works:
        numbers += work.numbers
        expression_numbers += work.expression_numbers
    best = next((work for work in works if work.title), works[0])
    return best._replace(numbers=ranked(numbers), expression_numbers=tuple(expression_numbers))


def _distinct(works: Iterable[WorkName]) -> list[WorkName]:
    """Return each work once. Its field may be repeated for each language or script."""
    distinct: dict[object, WorkName] = {}
    for work in works:
        if work.numbers:
            distinct.setdefault(work.numbers[0], work)
        elif work.title or work.expression_numbers:
            distinct.setdefault((fold(work.title), work.expression_numbers), work)
    return list(distinct.values())


def _work_name(field: Field, provenance: Provenance) -> WorkName:
    author = _author(field, provenance)
    field = titles.without_author(field)
    numbers = _numbers(field, provenance)
    names_expression = field.tag in _EXPRESSION_TAGS
    title = titles.work_title(field, titles.UNIFORM_TITLE_SUBFIELDS[field.tag])
    return WorkName(
        title=title,
        sort_key=titles.work_sort_key(title, field),
        title_source=TitleSource.UNIFORM,
        numbers=() if names_expression else numbers,
        expression_numbers=numbers if names_expression else (),
        creators=(author,) if author else (),
        part=" ".join(values(field, "hi")),
        version=fold(" ".join(values(field, "lqw"))) if field.tag == "500" else "",
        content=first(field, "n").partition(". ")[0] if names_expression else "",
        track=contributions.track(field),
    )


def _numbers(field: Field, provenance: Provenance) -> tuple[Number, ...]:
    """Return the numbers of the last $3, for an earlier one is the author's; and Koha's in $9."""
    authority_links = values(field, "3")
    numbers = provenance.authority_numbers(authority_links[-1]) if authority_links else []
    for value in values(field, "9"):
        numbers += provenance.koha_numbers(value)
    return ranked(numbers)


def _author(field: Field, provenance: Provenance) -> Heading | None:
    """Return the author that a field gives, in an embedded field or in the $a before a $t."""
    openings = [at for at, subfield in enumerate(field.subfields) if subfield.code == "1"]
    if field.tag in titles.NAME_AND_TITLE_TAGS and len(openings) > 1:
        name_start, name_end = openings[0], openings[1]
        name_tag = field.subfields[name_start].value[:3].ljust(3)
        name = with_subfields(field, field.subfields[name_start + 1 : name_end], name_tag)
        return names.from_field(name, provenance)
    # A 506 or a 507 is sometimes keyed for a 576 or a 577.
    if field.get("t") and "t" in titles.UNIFORM_TITLE_SUBFIELDS[field.tag].title:
        return names.from_text(keyed(field, "a"))
    return None
