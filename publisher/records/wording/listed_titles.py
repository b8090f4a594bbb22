"""The titles that 200 lists for a collection with none of its own, and their better names."""

import re
from collections.abc import Sequence

from publisher.records.agents import names
from publisher.records.comparison import is_generic, title_key
from publisher.records.fields import Fields
from publisher.records.kinds import TitleSource
from publisher.records.model import WorkName
from publisher.records.text import display_text, fold, sort_key
from publisher.records.wording import linking_words

# What a cataloguer puts after the last title that is transcribed, of many.
_AND_SO_ON = re.compile(r"\s?(?:\.\.\.|…)?\s?\[etc\.?\]$")


def listed_titles(fields: Fields) -> list[WorkName]:
    """Return the titles proper of a collection that has none of its own; else nothing.

    They are the repeated $a, and the $c by other authors. A $f applies to all those before it.
    """
    if len(fields.texts("200", "ac")) < 2:
        return []
    works: list[WorkName] = []
    waiting: list[WorkName] = []
    for code, value in fields["200"][0].subfields:
        if code in "ac":
            work = _work_name(value, is_first=not works and not waiting)
            if work:
                waiting.append(work)
        elif code == "f" and fold(value):
            statement = fold(value)
            works += [work._replace(statement=statement) for work in waiting]
            waiting = []
    works += waiting
    return works if len(works) > 1 else []


def renamed(listed: Sequence[WorkName], better_names: Sequence[WorkName]) -> dict[int, WorkName]:
    """Return the better name of some listed titles, by their positions.

    A uniform or an original title that differs from every listed title still names one of them.
    Cataloguers give them in the order of 200, so it is the next one that its author could have
    written.
    """
    listed_keys = [title_key(work.title).title for work in listed]
    better_keys = [title_key(work.title, work.part).title for work in better_names]
    shared_keys = set(listed_keys) & set(better_keys)
    # It is consumed as the better names are placed, so that they keep their order.
    free_positions = iter([at for at, key in enumerate(listed_keys) if key not in shared_keys])
    by_position = {}
    for better, key in zip(better_names, better_keys, strict=True):
        if key in shared_keys or not _names_one_work(better, key):
            continue
        for position in free_positions:
            if _could_be_by(listed[position], better):
                by_position[position] = better
                break
    return by_position


def _work_name(keyed: str, *, is_first: bool) -> WorkName | None:
    """Return the work that a $a or a $c names, without the words that link it to the others."""
    transcribed = display_text(keyed)
    title = linking_words.without_closing_link(_AND_SO_ON.sub("", transcribed))
    if not is_first:
        if linking_words.names_no_work(title):
            return None
        title = linking_words.without_opening_link(title)
    if not title:
        return None
    if transcribed.startswith(title):
        return WorkName(title, sort_key(title, keyed), TitleSource.PROPER)
    # It was the middle of a sentence, as in "suivi d'un entretien".
    title = title[0].upper() + title[1:]
    return WorkName(title, sort_key(title), TitleSource.PROPER)


def _names_one_work(name: WorkName, key: str) -> bool:
    """Tell whether a name is not that of the whole collection, as `Œuvres` or `A ; B` would be."""
    return bool(key) and not is_generic(key) and " ; " not in name.title


def _could_be_by(listed: WorkName, better: WorkName) -> bool:
    if not (listed.statement and better.creators):
        return True
    return names.folded_surname(better.creators[0]) in listed.statement
