"""The terms under which things are found. Both databases index them just as they are given.

A term is a letter that says what it stands for, then a folded word or a code. So a question about
titles reads no list of other words, and needs nothing of a database but AND and OR.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import chain, filterfalse
from zlib import crc32

from publisher.records.model import Claim, Description
from publisher.records.text import ARTICLES, fold

TITLE, NAME, OTHER = "t", "n", "w"  # A word of the title or heading, of an agent, of the rest.
WHOLE, NUMBER = "e", "x"
KIND, FORM, LANGUAGE, YEAR = "k", "f", "l", "y"

# PostgreSQL refuses a term of 2 kB, and an entry of 1 MB.
_LONGEST, _LARGEST = 40, 150_000
# Thai, Lao, Burmese, Khmer, kana, Han and Hangul do not set their words off with spaces.
_UNSPACED = re.compile(
    "([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff"
    "\uac00-\ud7af\U00020000-\U000323af]+)"
)
_CONTENTS = ("327", "359")
_WHOLE_OR_PART = ("461", "464")


def words(text: str, *, query: bool = False) -> list[str]:
    """Unspaced text is cut into overlapping pairs. Its single characters are indexed too."""
    folded = fold(text)
    if not folded.isascii():
        runs = _UNSPACED.split(unicodedata.normalize("NFC", folded))
        runs[1::2] = (_pairs(run, singles=not query) for run in runs[1::2])
        folded = " ".join(runs)
    found = folded.split()
    if len(folded) > _LONGEST and max(map(len, found), default=0) > _LONGEST:
        return [word[:_LONGEST] for word in found]
    return found


def _pairs(run: str, singles: bool) -> str:
    pairs = [run[at : at + 2] for at in range(len(run) - 1)]
    return " ".join([*pairs, *run] if singles or not pairs else pairs)


def whole(title: list[str]) -> str:
    """Stands for a whole title or name, whatever its articles and the order of its words."""
    key = " ".join(sorted(set(title) - ARTICLES or title))
    return f"{WHOLE}{crc32(key.encode()):x}"


def coded(letter: str, value: str) -> str:
    """A number or a code as one term."""
    return letter + fold(value).replace(" ", "")[:_LONGEST]


@lru_cache(maxsize=4096)
def facets(form: str, languages: tuple[str, ...], year: int | None) -> list[str]:
    """A year comes with its decade and its century, so that a period is a few terms."""
    found = [FORM + form, *(coded(LANGUAGE, code) for code in languages)]
    if year is not None:
        dated = f"{YEAR}{year:04}"
        found += (dated, dated[:4], dated[:3])
    return found


def entry(kind: str, keys: list[str], title: list[str], names: list[str], rest: list[str]) -> str:
    """The title keeps its words in order, for ranking. The others are given once."""
    terms = " ".join([KIND + kind, *keys]) + _lettered(TITLE, title)
    if names or rest:
        # The dates of an agent count for no more than any other word.
        named = set(filterfalse(str.isdigit, names)).difference(title)
        others = {*names, *rest}.difference(title, named)
        terms += _lettered(NAME, sorted(named)) + _lettered(OTHER, sorted(others))
    return terms if len(terms) <= _LARGEST else terms[:_LARGEST].rpartition(" ")[0]


def _lettered(letter: str, found: list[str]) -> str:
    return f" {letter}".join(["", *found])


def of(found: Description) -> list[tuple[str, str]]:
    """For each work that a manifestation holds, the suffix of its claim and its terms."""
    manifestation = found.manifestation
    main, *contained = found.claims
    shared = facets(manifestation.form, main.languages, manifestation.year)
    titles = [manifestation.label, main.name.title]
    rest = [*found.responsibility]
    for kind, text, _ in found.titles:
        (rest if kind == "subtitle" else titles).append(text)
    title, *others = map(words, dict.fromkeys(titles))
    keys = [*map(whole, filter(None, (title, *others)))]
    keys += [coded(NUMBER, n.normalised) for n in found.identifiers if n.scheme != "former"]
    rest += [each.concept.label for each in found.subjects if each.whole]
    rest += [series[0] for series in found.series]
    rest += [link.text for link in found.links if link.tag in _WHOLE_OR_PART]
    rest += [note.text for note in found.notes if note.tag in _CONTENTS]
    remainder = [*chain(*others), *words(" ".join(rest))]
    entries = [("", entry("work", shared + keys, title, _names(main), remainder))]
    for claim in contained:
        if title := words(claim.name.title):
            names = _names(claim) or _names(main)
            entries.append((claim.suffix, entry("work", [*shared, whole(title)], title, names, [])))
    return entries


def _names(claim: Claim) -> list[str]:
    agents = [*claim.name.creators, *[each.agent for each in claim.contributions]]
    return words(" ".join({agent.label for agent in agents})) if agents else []
