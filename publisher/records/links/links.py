"""Reads the 4XX fields of a record: each link, the citation of its target, and its work."""

import re
from collections.abc import Container, Sequence
from typing import NamedTuple

from pymarc import Field

from publisher.marc.incoming import Repair
from publisher.records import comparison, numbers, parallels
from publisher.records.agents import names
from publisher.records.agents.contributions import with_roles_coded
from publisher.records.fields import Fields
from publisher.records.kinds import TitleSource
from publisher.records.links import notes, pmb, senses, stubs
from publisher.records.links.issues import Issue, read_issue
from publisher.records.links.likenesses import likeness_of, title_key_of, write_likenesses
from publisher.records.links.reciprocals import exchange
from publisher.records.links.tags import (
    BOUND_WITH_TAGS,
    PIECE,
    SAME_WORK_TAGS,
    SERIES_TAGS,
    SET,
    TRANSLATION_OF,
    TRANSLATION_TAGS,
    WHOLE_TAGS,
)
from publisher.records.links.targets import Target, read_target, with_other_scripts
from publisher.records.model import Citation, Link, ShortRecord, WithRepairs, WorkName
from publisher.records.numbers import Number, Scheme
from publisher.records.provenance import Provenance
from publisher.records.tables import Tables
from publisher.records.text import fold, sort_key

# Tags, or their first two digits, whose target is a serial; and of the citing record's own type.
_TO_SERIAL = ("410", "411", "43", "44")
_TO_SAME_TYPE = ("423", "43", "44", "451", "453", "454", "46")
_TEXT = "a"  # Types of record, in the leader.
_SPOKEN = "i"
_ROMAN_NUMERAL = re.compile(r"\b(?=[ivxl])(xc|xl|l?x{0,3})(ix|iv|v?i{0,3})\b")


class CitingRecord(NamedTuple):
    """The record that carries the links, with what bears on their meaning."""

    id: str
    fields: Fields
    provenance: Provenance
    is_serial: bool
    title: str
    publisher: str
    main_entry: str
    """The name in its 7X0, as a likeness spells it."""
    volume: str
    year: int | None
    original_language: str
    own_numbers: Container[str]


class _Reading(NamedTuple):
    """One link, as its fields were read."""

    tag: str
    sense: str
    noted: bool
    target: Target
    """With what all its fields say."""
    likenesses: Sequence[str]
    """The main one first."""
    issue: Issue | None = None


def read_links(citing: CitingRecord, tables: Tables) -> WithRepairs[Link]:
    """Return a link for each 4XX that link-tags.tsv lists, and that names something.

    Fields that $6 pairs are one link.
    """
    links: list[Link] = []
    repairs = []
    readings = _read_fields(citing, tables)
    for reading in readings:
        if reading.target.malformed:
            kind = "a $1 that opens no field was read as text"
            repairs.append(Repair(kind, reading.tag, reading.target.malformed[0]))
        if reading.sense == senses.PIECE_IN_SET:
            reading = _as_issue(reading, readings, citing)
        link = _link(reading, len(links), citing, tables)
        if link.text:
            links.append(link)
        else:
            repairs.append(Repair("a link that names nothing was left out", reading.tag))
    return WithRepairs(tuple(links), tuple(repairs))


def volume_key(volume: str) -> str:
    """Return a key that sorts `2`, `vol. 10` and `t. XI` as numbers, and the unnumbered last."""
    if not volume:
        return "~"
    folded = fold(volume)
    digits = re.findall(r"[0-9]+", folded)
    numeral = _ROMAN_NUMERAL.search(folded)
    if not digits and numeral and numeral[0]:
        digits = [str(comparison.roman_value(numeral[0]))]
    return ".".join([number[:9].zfill(9) for number in digits[:6]]) or f"z{folded[:40]}"


def _read_fields(citing: CitingRecord, tables: Tables) -> list[_Reading]:
    listed = [field for field in citing.fields.block("4") if field.tag in tables.link_tags]
    paired = parallels.pair([with_roles_coded(one, citing.provenance, tables) for one in listed])
    main_fields = [pair.main for pair in paired]
    own_senses = senses.Senses(main_fields, citing.fields, is_serial=citing.is_serial)
    return [_read_link([main, *others], own_senses.of(main), citing) for main, others in paired]


def _read_link(fields: Sequence[Field], sense: str, citing: CitingRecord) -> _Reading:
    """Read the fields of one link, the main one first."""
    tag = fields[0].tag
    targets = []
    likenesses = []
    for field in fields:
        standard = pmb.in_standard_subfields(field)
        target = read_target(standard, citing.provenance)
        targets.append(target)
        likenesses.append(_likeness(SET if pmb.is_to_own_serial(field) else tag, target, citing))
        # A stub that was published under the link's bare words redirects to the target.
        if standard is not field:
            likenesses.append(_likeness(tag, read_target(field, citing.provenance), citing))
    return _Reading(
        tag=tag,
        sense=sense,
        noted=any(field.indicator2 == "1" for field in fields),
        target=with_other_scripts(targets[0], targets[1:]),
        likenesses=likenesses,
    )


def _as_issue(piece: _Reading, readings: Sequence[_Reading], citing: CitingRecord) -> _Reading:
    """Return the reading of a 463 with what the record's one 461 adds to it."""
    serial = next(reading.target for reading in readings if reading.tag == SET)
    issue = read_issue(piece.target, serial, citing.year)
    # A piece with an author is a book, and is known by its own title.
    if piece.target.authors or not (issue.target.title and notes.cite(serial)):
        return piece
    likenesses = [_likeness_of_issue(issue, citing), *piece.likenesses]
    return piece._replace(target=issue.target, likenesses=likenesses, issue=issue)


def _link(reading: _Reading, position: int, citing: CitingRecord, tables: Tables) -> Link:
    tag, target = reading.tag, reading.target
    links_one_copy = target.first("5") or tag in BOUND_WITH_TAGS
    return Link(
        position=position,
        tag=tag,
        type=senses.link_type(reading.sense, tag, tables.link_types),
        citation=_citation(reading, citing),
        text=notes.cite(target),
        noted=reading.noted,
        volume=target.first("v"),
        volume_key=volume_key(target.first("v")),
        copy=target.first("5") if links_one_copy else None,
        work=_work(tag, target, position, citing),
    )


def _citation(reading: _Reading, citing: CitingRecord) -> Citation:
    likeness = write_likenesses(reading.likenesses)
    own_title_key = comparison.significant_words(citing.title) if citing.is_serial else ""
    return Citation(
        source=citing.provenance.source,
        numbers=_sought_numbers(reading.target, citing),
        likeness=likeness,
        title_key=title_key_of(likeness),
        short_record=_short_record(reading, citing),
        exchange=exchange(reading.tag, citing.id, own_title_key, title_key_of(likeness)),
    )


def _sought_numbers(target: Target, citing: CitingRecord) -> tuple[Number, ...]:
    """Return the numbers by which to look for the target's record, the surest first."""
    sought = []
    record_number = target.first("0")
    if record_number:
        sought.append(Number(Scheme.RECORD, numbers.record_number(record_number)))
        national = citing.provenance.national_number(record_number)
        if national:
            sought.append(national)
    standard = [Number(Scheme.ISSN, numbers.compact(numbers.issn(x))) for x in target.texts("x")]
    standard += [Number(Scheme.ISBN, numbers.thirteen_digits(y)) for y in target.texts("y")]
    standard += [Number(Scheme.ISMN, numbers.thirteen_digits(m)) for m in target.texts("m")]
    for number in standard:
        # A title that keeps its ISSN through a change would otherwise continue itself.
        if number.value and number.value not in citing.own_numbers:
            sought.append(number)
    return tuple(dict.fromkeys(sought))


def _likeness(tag: str, target: Target, citing: CitingRecord) -> str:
    """Return the words that name the target, with whatever else it takes to name it clearly."""
    title_key = comparison.significant_words(target.title)
    if not title_key:
        # With neither a title nor a record number, it is like no other record's target.
        return "" if target.first("0") else likeness_of(notes.cite(target), citing.id)
    author = names.key_in_likeness(target.author_headings[0]) if target.authors else ""
    # A link to a series or a set gives the date and subtitle of its own volume.
    edition_codes = "ben" if tag in WHOLE_TAGS else "bendo"
    edition = fold(" ".join(target.texts(edition_codes)))
    return likeness_of(title_key, author, edition, *_scope(tag, title_key, author, citing))


def _likeness_of_issue(issue: Issue, citing: CitingRecord) -> str:
    """Return what the articles of one issue share, and those of another serial or year do not."""
    title_key = comparison.significant_words(issue.target.title)
    serial_numbers = _sought_numbers(issue.serial, citing._replace(own_numbers=()))
    if serial_numbers:
        serial = f"{citing.provenance.source} {serial_numbers[0]}"
    else:
        serial = _likeness(SET, issue.serial, citing)
    details = fold(" ".join(issue.target.texts("bdeo")))
    return likeness_of(title_key, fold(issue.number), details, issue.place_in_serial, serial)


def _scope(tag: str, title_key: str, author: str, citing: CitingRecord) -> list[str]:
    """Return what two links must share, besides their words, to mean the same target."""
    # A piece, or a bare title issued or bound with the record, means nothing outside that record.
    accompanies = tag in ("423", "463", *BOUND_WITH_TAGS) and not author and not citing.is_serial
    if tag == PIECE or accompanies:
        return [citing.id]
    # Another edition is by the same author, and of the same volume, as the record.
    if tag in SAME_WORK_TAGS and not citing.is_serial:
        creator = author or citing.main_entry or citing.id
        is_translation = tag in TRANSLATION_TAGS
        return [creator, comparison.part_key(citing.volume), str(is_translation)]
    if tag in SERIES_TAGS and citing.publisher and comparison.is_common_series(title_key):
        return [comparison.publisher_key(citing.publisher)]
    if comparison.is_generic(title_key) and not author:
        return [citing.main_entry or citing.id]
    return [""]


def _short_record(reading: _Reading, citing: CitingRecord) -> ShortRecord:
    """Return the target's short record, with what the tag and the citing record imply of it."""
    tag, target = reading.tag, reading.target
    type_of_record = citing.fields.type_of_record if tag.startswith(_TO_SAME_TYPE) else _TEXT
    if tag == TRANSLATION_OF and type_of_record == _SPOKEN:
        type_of_record = _TEXT  # What an audiobook translates is a text.
    has_issn = bool(target.first("x"))
    return stubs.short_record(
        target,
        type_of_record=type_of_record,
        is_serial=tag.startswith(_TO_SERIAL) or has_issn or (citing.is_serial and tag < "460"),
        language=citing.original_language if tag == TRANSLATION_OF else "",
        copy=target.first("5") if tag in BOUND_WITH_TAGS else "",
        issue=reading.issue,
        is_whole=tag in WHOLE_TAGS,
    )


def _work(tag: str, target: Target, position: int, citing: CitingRecord) -> WorkName | None:
    """Return the work of the record, or one within it, that the target also holds."""
    work_numbers = target.work_numbers
    # A 464 with only a title is a track or a chapter, and names no work.
    names_piece = (
        tag == PIECE and target.title and (work_numbers or target.uniform_title or target.authors)
    )
    if citing.is_serial or not (tag in SAME_WORK_TAGS or names_piece):
        return None
    if tag == TRANSLATION_OF:
        title_source = TitleSource.ORIGINAL
    else:
        title_source = TitleSource.UNIFORM if work_numbers else TitleSource.PROPER
    coded_authors = [author for author in target.authors if author.function_codes]
    title = target.uniform_title or target.title
    return WorkName(
        title=title,
        sort_key=sort_key(title, target.keyed_title),
        title_source=title_source,
        numbers=work_numbers,
        creators=target.author_headings,
        function_code=coded_authors[0].function_codes[0] if coded_authors else "",
        part=target.part,
        link_positions=(position,),
    )
