"""Builds the terms under which works, agents and concepts are found.

A term is a letter that says what it stands for, then a folded word or a code: `tondine` is the
word "Ondine" in a title, and `lfre` is the language French. Both databases index terms just as
they are given, so a search needs nothing of a database but AND and OR.
"""

import re
import unicodedata
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple
from zlib import crc32

from publisher.records.agents.shares import MOST_SHARED
from publisher.records.bibliographic.notes import CONTENTS_TAGS, FORM_HEADING_TAG
from publisher.records.ids import part_id
from publisher.records.kinds import TitleKind
from publisher.records.model import Claim, Description
from publisher.records.numbers import Scheme
from publisher.records.text import ARTICLES, LONGEST_KEY, fold


class Letter(StrEnum):
    """The first letter of a term, which says what the rest of it is."""

    TITLE = "t"
    """A word of the title of a work, or of the heading of an agent or a concept."""
    NAME = "n"
    """A word of the name of one of a work's agents."""
    OTHER = "w"
    """A word from anywhere else, such as a subtitle or a subject."""
    WHOLE_TITLE = "e"
    """A hash of a whole title or heading."""
    NUMBER = "x"
    KIND = "k"
    FORM = "f"
    LANGUAGE = "l"
    YEAR = "y"


class SearchEntry(NamedTuple):
    """A row of `search_entry`, but for its id."""

    kind: str
    entity_id: str
    claim_id: str = ""
    see_from: str = ""
    sort_key: str = ""
    terms: str = ""


# PostgreSQL refuses a term of 2 kB, and an entry of 1 MB. These limits are in characters.
_MAX_WORD_LENGTH = 40
_MAX_ENTRY_LENGTH = 150_000
# Thai, Lao, Burmese, Khmer, kana, Han and Hangul do not set their words off with spaces.
_UNSPACED_TEXT = re.compile(
    "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff"
    "\uac00-\ud7af\U00020000-\U000323af]+"
)
_VALUE_PATTERNS = {letter: re.compile(f" {letter}([^ ]+)") for letter in Letter}
_SET_AND_PIECE_TAGS = ("461", "464")
_SEARCHED_NOTE_TAGS = (*CONTENTS_TAGS, FORM_HEADING_TAG)


def split_words(text: str, *, for_query: bool = False) -> list[str]:
    """Return the folded words of a text, in order.

    A script without spaces is cut into overlapping pairs of characters: 猫である gives 猫で, であ
    and ある. The index also gets each single character, so that a query of just one finds it.
    """

    def spaced(match: re.Match[str]) -> str:
        characters = match.group()
        pieces = [characters[start : start + 2] for start in range(len(characters) - 1)]
        if not for_query or len(characters) == 1:
            pieces.extend(characters)
        return f" {' '.join(pieces)} "

    folded = fold(text)
    if not folded.isascii():
        folded = _UNSPACED_TEXT.sub(spaced, unicodedata.normalize("NFC", folded))
    return [word[:_MAX_WORD_LENGTH] for word in folded.split()]


def whole_title_term(words: Sequence[str]) -> str:
    """Return the term for a whole title or name, whatever its articles and its word order."""
    significant = set(words) - ARTICLES
    key = " ".join(sorted(significant or words))
    return f"{Letter.WHOLE_TITLE}{crc32(key.encode()):x}"


def code_term(letter: Letter, code: str) -> str:
    """Return a number or a code as a single term: 0354-057X gives `x0354057x`."""
    return letter + fold(code).replace(" ", "")[:_MAX_WORD_LENGTH]


def year_term(year: int, span: int = 1) -> str:
    """Return the term for a year, or for the span of 10 or 100 years that it falls in.

    For 1862 these are `y1862`, `y186` and `y18`.
    """
    digits = {1: 4, 10: 3, 100: 2}[span]
    return Letter.YEAR + f"{year:04}"[:digits]


def filter_terms(form: str, languages: Sequence[str], year: int | None) -> list[str]:
    """Return the terms by which a search filters an edition.

    A year comes with its decade and its century, so that a long period takes only a few terms.
    """
    terms = [Letter.FORM + form]
    terms += [code_term(Letter.LANGUAGE, language) for language in languages]
    if year is not None:
        terms += [year_term(year), year_term(year, span=10), year_term(year, span=100)]
    return terms


def entry_terms(
    kind: str,
    *,
    codes: Sequence[str],
    title_words: Sequence[str],
    name_words: Sequence[str] = (),
    other_words: Sequence[str] = (),
) -> str:
    """Return all the terms of one search entry, separated by spaces, as they are stored.

    `kind` is what the entry finds: a work, an agent or a concept. `codes` are finished terms, for
    whole titles, numbers and filters. The title keeps its words in order, since ranking looks for
    phrases. Any other word is given once, under the best letter that it has a right to.
    """
    # The dates of an agent count for no more than any other word.
    names = {word for word in name_words if not word.isdigit()}.difference(title_words)
    others = {*name_words, *other_words}.difference(title_words, names)

    terms = [Letter.KIND + kind, *codes]
    terms += [Letter.TITLE + word for word in title_words]
    terms += [Letter.NAME + word for word in sorted(names)]
    terms += [Letter.OTHER + word for word in sorted(others)]
    entry = " ".join(terms)
    if len(entry) > _MAX_ENTRY_LENGTH:
        entry, _, _cut_term = entry[:_MAX_ENTRY_LENGTH].rpartition(" ")
    return entry


def values_under(letter: Letter, terms: str) -> list[str]:
    """Return the words or codes that an entry has under a letter, in order.

    Under `Letter.TITLE`, "kwork tle trayon tvert nverne" has le, rayon and vert. The first term,
    which is the kind, is not looked at.
    """
    return _VALUE_PATTERNS[letter].findall(terms)


def manifestation_entries(id_: str, description: Description) -> list[SearchEntry]:
    """Return an entry for each work that a manifestation holds, its main work first.

    The main work is found by all that the record says. A work within a collection is found only
    by its own title and agents, or by the agents of the collection if it names none.
    """
    manifestation = description.manifestation
    main, *contained = description.claims
    filters = filter_terms(manifestation.form, main.languages, manifestation.year)

    entries = [_claim_entry(id_, main, _main_work_terms(description, main, filters))]
    collection_words = shared_name_words(_agent_labels(main)) if contained else []
    for claim in contained:
        title_words = split_words(claim.name.title)
        if not title_words:
            continue
        terms = entry_terms(
            "work",
            codes=[*filters, whole_title_term(title_words)],
            title_words=title_words,
            name_words=_own_name_words(claim) or collection_words,
        )
        entries.append(_claim_entry(id_, claim, terms))
    return entries


def _claim_entry(manifestation_id: str, claim: Claim, terms: str) -> SearchEntry:
    claim_id = part_id(manifestation_id, claim.suffix)
    return SearchEntry("manifestation", manifestation_id, claim_id, terms=terms)


def _main_work_terms(description: Description, main: Claim, filters: list[str]) -> str:
    """Return the terms of the main work. Each of its titles can be matched as a whole."""
    titles = [description.manifestation.label, main.name.title]
    titles += [title.text for title in description.titles if title.kind is not TitleKind.SUBTITLE]
    title_words, *variant_titles = [split_words(title) for title in dict.fromkeys(titles)]

    codes = list(filters)
    codes += [whole_title_term(words) for words in (title_words, *variant_titles) if words]
    for identifier in description.identifiers:
        if identifier.scheme is not Scheme.FORMER:
            codes.append(code_term(Letter.NUMBER, identifier.normalised))

    other_words = split_words(" ".join(_other_texts(description)))
    for words in variant_titles:
        other_words += words
    return entry_terms(
        "work",
        codes=codes,
        title_words=title_words,
        name_words=split_words(" ".join(_agent_labels(main))),
        other_words=other_words,
    )


def _other_texts(description: Description) -> list[str]:
    """Return what is indexed of a record besides its titles, agents and numbers."""
    texts = list(description.responsibility)
    texts += [title.text for title in description.titles if title.kind is TitleKind.SUBTITLE]
    for subject in description.subjects:
        if subject.whole:
            texts += [subject.concept.label, *subject.concept.parallel_labels]
    texts += [series.title for series in description.series]
    texts += [link.text for link in description.links if link.tag in _SET_AND_PIECE_TAGS]
    texts += [note.text for note in description.notes if note.tag in _SEARCHED_NOTE_TAGS]
    return texts


def _agent_labels(claim: Claim) -> list[str]:
    """Return the names of a claim's creators, and then those of its other contributors."""
    labels = []
    for agent in (*claim.name.creators, *[credit.agent for credit in claim.contributions]):
        labels += [agent.label, *agent.parallel_labels]
    return list(dict.fromkeys(labels))


def _own_name_words(claim: Claim) -> list[str]:
    """Return the words of the agents of a work in a collection: the start of each name."""
    return split_words(" ".join(label[:LONGEST_KEY] for label in _agent_labels(claim)))


def shared_name_words(labels: Sequence[str]) -> list[str]:
    """Return the words of names that many entries may repeat: the start of the first few."""
    return split_words(" ".join(label[:LONGEST_KEY] for label in labels[:MOST_SHARED]))
