"""The notes that links ask for."""

from collections.abc import Sequence
from typing import TypeVar

from publisher.records import numbers
from publisher.records.links.targets import Target
from publisher.records.model import Link, Note
from publisher.records.tables import Tables
from publisher.records.text import punctuated

Cited = TypeVar("Cited")


def cite(target: Target) -> str:
    """Return a target as a note cites it, such as `Ligand quarterly. ISSN 0199-4797`.

    A link that names nothing gives nothing.
    """
    responsible = target.texts("fg") or [author.label for author in target.author_headings]
    places, publishers = " ; ".join(target.texts("c")), " : ".join(target.texts("n"))
    imprint = punctuated([("", places), (" : ", publishers), (", ", target.first("d"))])

    standard_numbers = _standard_numbers(target)
    # A date or a publisher alone would be read as the title.
    parts = [("", target.title or ("" if standard_numbers else target.first("0")))]
    parts += [(" = ", parallel_title) for parallel_title in target.texts("l")]
    parts += [(" : ", subtitle) for subtitle in target.texts("o")]
    parts += [(" / ", " ; ".join(responsible)), (". ", target.first("e")), (". ", imprint)]
    parts += [(". ", number) for number in standard_numbers]
    text = punctuated(parts) or target.first("0") or target.first("u") or target.first("z")
    return punctuated([("", text), (", ", target.first("v"))]) if text else ""


def link_notes(links: Sequence[Link], tables: Tables) -> list[Note]:
    """Return the notes that the second indicators ask for, each in French and in English."""
    notes = []
    for group in _by_note(links, tables):
        if any(link.noted for link in group):
            words = tables.link_tags[group[0].tag]
            texts = [link.text for link in group]
            notes.append(
                Note(words.tag, "".join(phrase(words.note_fr, words.last_fr, texts)), "fr")
            )
            notes.append(
                Note(words.tag, "".join(phrase(words.note_en, words.last_en, texts)), "en")
            )
    return notes


def phrase(opening: str, last: str | None, targets: Sequence[Cited]) -> list[str | Cited]:
    """Return a note as its pieces, so that a page can make each target a live link."""
    pieces: list[str | Cited] = [f"{opening} : ", targets[0]]
    for count, target in enumerate(targets[1:], 2):
        pieces += [f" ; {last} : " if count == len(targets) else " ; ", target]
    return pieces


def _standard_numbers(target: Target) -> list[str]:
    issns = [numbers.issn(text) for text in target.texts("x")]
    labelled = [f"ISSN {issn}" for issn in issns if issn]
    labelled += [f"ISBN {isbn}" for isbn in target.texts("y")]
    labelled += [f"ISMN {ismn}" for ismn in target.texts("m")]
    return labelled


def _by_note(links: Sequence[Link], tables: Tables) -> list[list[Link]]:
    """Return the links of each note. Those of a merger or a split make one note together."""
    groups: list[list[Link]] = []
    shared_groups: dict[str, list[Link]] = {}
    for link in links:
        if link.tag in shared_groups:
            shared_groups[link.tag].append(link)
            continue
        groups.append([link])
        if tables.link_tags[link.tag].last_fr:
            shared_groups[link.tag] = groups[-1]
    return groups
