"""4XX fields: the sense of each link, how to find its target, and the note that it asks for."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from pymarc import Field

from publisher.records import citations, comparison, numbers, stubs
from publisher.records.fields import Fields
from publisher.records.holdings import Holdings
from publisher.records.model import Citation, Link, Note, WorkName
from publisher.records.tables import Tables
from publisher.records.text import fold, sort_key

T = TypeVar("T")

SAME_WORK = frozenset({"451", "452", "453", "454", "455", "456"})
_TO_SERIAL = ("410", "411", "43", "44")
_SAME_TYPE = ("423", "43", "44", "451", "453", "454", "46")
_ROMAN = re.compile(r"\b(?=[ivxl])(xc|xl|l?x{0,3})(ix|iv|v?i{0,3})\b")


class Citing(NamedTuple):
    """What the record that carries the links contributes to their meaning."""

    id: str
    provenance: numbers.Provenance
    serial: bool
    creator: str
    part: str
    original_language: str
    own_numbers: set[str]


def links(fields: Fields, citing: Citing, holdings: Holdings, tables: Tables) -> list[Link]:
    found: list[Link] = []
    for field in fields.blocks["4"]:
        tag = field.tag
        if tag not in tables.link_tags:
            continue
        target = citations.cited(field, citing.provenance)
        if target.malformed:
            fields.warn("a $1 that opens no field was read as text", tag, target.malformed[0])
        if not (text := citations.as_note(target)):
            fields.warn("a link that names nothing was left out", tag)
            continue
        copy, volume = target.one("5"), target.one("v")
        item = holdings.named(copy) if copy or tag in ("481", "482") else ""
        type_ = _sense(field, fields, citing.serial)
        found.append(
            Link(
                tag,
                type_ if type_ in tables.link_types else tag,
                _citation(tag, target, fields, citing),
                text,
                field.indicator2 == "1",
                volume,
                volume_key(volume),
                item,
                _work(tag, target, len(found), citing),
            )
        )
    return found


def _sense(field: Field, fields: Fields, serial: bool) -> str:
    """The row of link-types.tsv that says what the tag means in this record."""
    tag, level, hierarchy = field.tag, fields.leader[7], fields.leader[8]
    analytic = level == "a"
    match tag:
        case "410" if serial or level == "c":
            return "410-subseries"
        case "441" if fields.coded("100")[8:9] == "a":
            return "441-separated"
        case "447" if field is not fields["447"][-1]:
            return "447-partner"
        case "451" | "452" | "453" | "454" if serial:
            return f"{tag}-serial"
        # 46X name the level of the target, so the direction follows from the record's own.
        case "461" | "462" if analytic:
            return f"{tag}-from-analytic"
        case "461" if "463" in fields and not _is_bnf_part(fields):
            return "461-from-subset"
        case "462" if "461" not in fields and (hierarchy == "1" or level in "cs"):
            return "462-below"
        case "463" if analytic or _is_bnf_part(fields):
            return "463-above"
        case "463" if hierarchy == "2" and "461" not in fields and "462" not in fields:
            return "463-above"
        case "463" if "461" in fields:
            return "463-from-subset"
    return tag


def _is_bnf_part(fields: Fields) -> bool:
    """The BnF codes a print within a volume as a monograph, and gives the volume in 463."""
    return fields.leader[7:9] == "m " and fields.control("001").startswith("FRBNF")


def _citation(tag: str, target: citations.Cited, fields: Fields, citing: Citing) -> Citation:
    sought = []
    if record := target.one("0"):
        sought.append(f"record:{numbers.record_number(record)}")
        sought += filter(None, [citing.provenance.public(record)])
    for scheme, code in (("issn", "x"), ("isbn", "y"), ("ismn", "m")):
        for text in target.all(code):
            number = (
                numbers.compact(numbers.issn(text))
                if code == "x"
                else numbers.thirteen_digits(text)
            )
            # A title that keeps its ISSN through a change would otherwise continue itself.
            if number and number not in citing.own_numbers:
                sought.append(f"{scheme}:{number}")
    serial = tag.startswith(_TO_SERIAL) or target.all("x") or (citing.serial and tag < "460")
    kind = fields.leader[6] if tag.startswith(_SAME_TYPE) else "a"
    if (tag, kind) == ("454", "i"):
        kind = "a"  # What an audiobook translates is a text.
    leader = f"00000n{kind}{'s' if serial else 'm'}  2200000   450 "
    language = citing.original_language if tag == "454" else ""
    copy = target.one("5") if tag in ("481", "482") else ""
    return Citation(
        citing.provenance.source,
        " ".join(dict.fromkeys(sought)),
        _likeness(tag, target, citing),
        stubs.short_record(target, leader, language, copy),
    )


def _likeness(tag: str, target: citations.Cited, citing: Citing) -> str:
    """The words that name the target, with whatever else it takes for them to name it clearly."""
    title = comparison.words(target.title)
    author = target.authors[0].sort_key if target.authors else ""
    if not title:
        return "" if target.all("0") else f"{citations.as_note(target)}|{citing.id}"
    if tag == "464" or (tag in ("423", "463", "481", "482") and not author and not citing.serial):
        scope = citing.id
    elif tag in SAME_WORK and not citing.serial:
        scope = f"{author or citing.creator or citing.id}|{citing.part}|{tag in ('453', '454')}"
    elif comparison.is_generic(title) and not author:
        scope = citing.creator or citing.id
    else:
        scope = ""
    edition = target.all("ben" if tag in ("410", "411", "461", "462") else "bendo")
    return "|".join([title, author, fold(" ".join(edition)), scope])


def _work(tag: str, target: citations.Cited, position: int, citing: Citing) -> WorkName | None:
    """The work of the record, or one within it, that the link also leads to."""
    if citing.serial or not (tag in SAME_WORK or (tag == "464" and target.title)):
        return None
    cited_numbers = stubs.work_numbers(target)
    if tag == "464" and not (cited_numbers or target.uniform or target.authors):
        return None
    title = target.uniform or target.title
    return WorkName(
        title,
        sort_key(title, next((v for code, v in target.subfields if code == "t"), "")),
        "original" if tag == "454" else "uniform" if cited_numbers else "proper",
        numbers=cited_numbers,
        creators=tuple(target.authors),
        role=next(
            (code for _, tag, codes in target.agents if tag[2] in "01" for code in codes), ""
        ),
        part=" ".join(target.all("hi")),
        links=(position,),
    )


def volume_key(volume: str) -> str:
    """Sorts `2`, `vol. 10` and `t. XI` as numbers, and the unnumbered last."""
    if not volume:
        return "~"
    folded = fold(volume)
    found = re.findall(r"[0-9]+", folded)
    if not found and (roman := _ROMAN.search(folded)) and roman[0]:
        found = [str(comparison.roman(roman[0]))]
    return ".".join(number[:9].zfill(9) for number in found[:6]) or f"z{folded[:40]}"


def notes(found: list[Link], tables: Tables) -> Iterator[Note]:
    """The notes that the second indicator asks for, in French and in English."""
    groups: dict[str | int, list[Link]] = {}
    for position, link in enumerate(found):
        one_note = tables.link_tags[link.tag]["last_fr"]
        groups.setdefault(link.tag if one_note else position, []).append(link)
    for group in groups.values():
        if any(link.noted for link in group):
            words = tables.link_tags[group[0].tag]
            for language in ("fr", "en"):
                opening, last = words[f"note_{language}"], words[f"last_{language}"]
                text = "".join(phrase(opening, last, [link.text for link in group]))
                yield Note(group[0].tag, text, language)


def phrase(opening: str, last: str | None, targets: Sequence[T]) -> list[str | T]:
    """A note as its pieces, so that a page can make each target a live link."""
    pieces: list[str | T] = [f"{opening} : ", targets[0]]
    for position, target in enumerate(targets[1:], 2):
        pieces += [f" ; {last} : " if position == len(targets) else " ; ", target]
    return pieces
