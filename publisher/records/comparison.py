"""Titles reduced to what tells one work from another."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from publisher.records.kinds import Facet
from publisher.records.model import Discriminator
from publisher.records.text import ARTICLES, bounded_key, fold

_SIGNS = str.maketrans(
    {"+": " plus ", "#": " diese ", "♯": " diese ", "♭": " bemol ", "&": " et ", "°": "o "}
)
_SIGN = re.compile("[+#♯♭&°]")
# A subtitle that opens with one of these tells the genre or the edition, not which work it is.
_GENRE = re.compile(
    r"(?:\w+ )?(?:roman|romans|recit|recits|nouvelle|nouvelles|conte|contes|poeme|poemes|poesie"
    r"|poesies|essai|essais|comedie|tragedie|tragi comedie|drame|piece|farce|theatre|chronique"
    r"|chroniques|fable|fables|thriller|polar|temoignage|document|biographie|autobiographie|opera"
    r"|choix|texte|textes|version|edition|extraits|livre audio|album|novel|stories|poems|play"
    r"|essays|memoir|romanzo|novela|roman\w+|роман|повесть|рассказы|стихи)\b"
)
_BARE_GENRE = re.compile(r" (?:roman|recit|texte integral|a novel)$")
# A selection from a work is an expression of it.
_SELECTION = re.compile(r"^(?:plus (?:beaux|belles)|choix de) (?=fables|contes|poe)")
# Titles that many unrelated resources bear.
_GENERIC = re.compile(
    r"(?:oeuvres?|theatre|correspondance|poesies?|poemes|memoires?|journal|romans|ecrits|lettres"
    r"|essais|contes|works|opere|werke|bulletin|annuaire|annales|rapport|report|revue|cahiers"
    r"|etudes|documents|actes|proceedings|newsletter|yearbook|supplement|catalogue|collected"
    r"|complete|completes|complet|choisies|annuel|annual|mensuel|trimestriel|officiel|d|de"
    r"|information|informations|activite|activites|statistique|statistiques|gesammelte|lois|laws"
    r"|traites|treaties|chansons|choix|законы|сочинения|etc| )+"
)
# Words for kinds of books, of which any publisher may make the name of a series.
_COMMON_SERIES = re.compile(
    r"(?:collection|serie|series|bibliotheque|library|hors|beaux|livres?|books|poche|pocket books"
    r"|grands?|petits?|petite|format|albums?|romans?|recits?|nouvelles|fiction|litterature|poesie"
    r"|theatre|essais?|documents?|documentaires?|temoignages?|biographies?|classiques?|classics"
    r"|guides?|manuels?|pratiques?|jeunesse|junior|policiers?|polar|thrillers?|fantastique|fantasy"
    r"|science|sciences|histoire|arts?|cuisine|loisirs|creatifs|domaine|francaise?|etrangere?s?"
    r"|etudes|cahiers|essentiel|collana|saggi|narrativa|coleccao|colecao|colectia|biblioteca"
    r"|серия|библиотека|de|d|et| )+"
)
_WORDS_FOR_A_PUBLISHER = re.compile(r"\b(?:ed|edit\w*|librairie|verlag|изд\w*|d[eu]?s?|l[ae]?s?)\b")
_VOLUME_WORD = (
    r"(?:t|tomes?|vol|volumes?|livre|book|band|bd|parties?|parts?|saison|episodes?|т|том|кн)"
)
_VOLUME = re.compile(rf"\b{_VOLUME_WORD} ?(\d+|[ivxl]+|premier|second)\b")
_ORDINALS = {"premier": "1", "premiere": "1", "second": "2", "seconde": "2", "deuxieme": "2"}
_ORDINALS |= {"troisieme": "3", "first": "1", "1re": "1", "1ere": "1", "2e": "2", "3e": "3"}
_PART_NOISE = re.compile(rf"{_VOLUME_WORD}|no?")
_SUBTITLE = re.compile(r" : |, ou,? | ou,? (?=l[ae]s? |l['’])", re.IGNORECASE)
_DESIGNATION = re.compile(r"(?<=\w) \[(?:Texte|Enreg|Images? |Musique|Ressource|Document)[^\]]*\]")
_ROMAN = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}
_NOTES = {"c": "do", "ut": "do", "d": "re", "e": "mi", "f": "fa", "g": "sol", "a": "la", "b": "si"}
_MUSICAL_NUMBERS = {
    Facet.SERIAL_NUMBER: re.compile(
        r"\b(?:no|n o|n|nr|numero) ?(\d+)|^(\d+) ?(?:e|eme|re|ere|th|st|nd|rd)\b"
    ),
    Facet.OPUS: re.compile(r"\b(?:op|opus) ?(\d+)"),
    Facet.CATALOGUE_NUMBER: re.compile(r"\b(?:bwv|kv?|d|hob|rv|hwv|woo|sz|wq|twv|buxwv) ?(\d+)"),
}
_MUSICAL_KEY = re.compile(
    r"\b(?P<note>do|ut|re|mi|fa|sol|la|si|[a-g]) (?:(?P<flat>bemol|flat)|(?P<sharp>diese|sharp))?"
    r" ?(?P<mode>maj|min|dur|moll)"
)
_PART_TOKEN = re.compile(r"\d+(?:ere|re|e)\b|\d+|[^\W\d]+")


class TitleKey(NamedTuple):
    """A title as it is compared. "Les Misérables : roman. Tome II" gives miserables and 2."""

    title: str
    part: str
    subtitle: str

    @property
    def with_part(self) -> str:
        return f"{self.title} {self.part}".strip()


class Phrases:
    """Folded names or titles, to be sought as whole words in many texts.

    A search takes no longer for there being thousands of them.
    """

    def __init__(self, phrases: Iterable[str]) -> None:
        self._phrases = {phrase for phrase in phrases if phrase}
        self._lengths_by_first_word: defaultdict[str, set[int]] = defaultdict(set)
        for phrase in self._phrases:
            words = phrase.split()
            self._lengths_by_first_word[words[0]].add(len(words))

    def found_in(self, folded: str) -> set[str]:
        """Return the phrases that a folded text has."""
        words = folded.split()
        found = set()
        for start, word in enumerate(words):
            for length in self._lengths_by_first_word.get(word, ()):
                candidate = " ".join(words[start : start + length])
                if candidate in self._phrases:
                    found.add(candidate)
        return found


def fold_with_signs(text: str) -> str:
    """Fold a text, but spell out the signs that tell C++ from C."""
    return fold(text.translate(_SIGNS) if _SIGN.search(text) else text)


def significant_words(text: str) -> str:
    """Fold a text, and remove its leading article."""
    folded = fold_with_signs(text)
    article, _, rest = folded.partition(" ")
    return rest if rest and article in ARTICLES else folded


def is_common_series(title: str) -> bool:
    """Tell whether the key of a series' title is one such as Beaux livres, which many have."""
    return bool(_COMMON_SERIES.fullmatch(title))


def publisher_key(name: str) -> str:
    """Return what Éd. du Seuil and Seuil have in common."""
    return " ".join(_WORDS_FOR_A_PUBLISHER.sub("", fold(name)).split()) or fold(name)


def is_generic(title: str) -> bool:
    """Tell whether a folded title is one that many unrelated resources bear."""
    return len(title) < 60 and bool(_GENERIC.fullmatch(title))


def title_key(title: str, part: str = "", subtitles: Sequence[str] = ()) -> TitleKey:
    """Return the key of a title. It may end with `part`, or hold a subtitle or a volume number."""
    title, *own_subtitles = _SUBTITLE.split(_DESIGNATION.sub("", title))
    main = significant_words(title)
    if part:
        main = main.removesuffix(fold_with_signs(part)).rstrip() or main
    parts = [part]
    volume = _VOLUME.search(main)
    if volume and volume.start():
        parts.insert(0, main[volume.start() :])
        main = main[: volume.start()].rstrip()

    telling_subtitles = []
    for subtitle in (*own_subtitles, *subtitles):
        words = significant_words(subtitle)
        volume = _VOLUME.search(words)
        if volume:
            parts.append(words[volume.start() :])
        if not (_GENRE.match(words) or _VOLUME.match(words)):
            telling_subtitles.append(words)

    main = _SELECTION.sub("", main) or main
    # "Nana, roman" is Nana, but the last word of "Le Nouveau Roman" is part of the title.
    if "," in title or "(" in title or "[" in title:
        main = _BARE_GENRE.sub("", main)
    return TitleKey(main, part_key(" ".join(parts)), " ".join(telling_subtitles))


@lru_cache(maxsize=256)  # Each of a record's links asks for that of its volume.
def part_key(part: str) -> str:
    """Return the key of a part. `Tome II`, `vol. 02` and `2` all give 2.

    It is bounded, since each of a record's titles and links repeats it.
    """
    if not part.strip():
        return ""
    tokens = _PART_TOKEN.findall(fold(part))
    kept = []
    for word, following in pairwise([*tokens, ""]):
        if word.isdecimal():
            kept.append(word.lstrip("0") or "0")
        elif re.fullmatch("[ivx]+", word):
            kept.append(str(roman_value(word)))
        elif not _only_introduces(word, following, is_alone=len(tokens) == 1):
            kept.append(_ORDINALS.get(word, word))
    # The same number may come from the title, a subtitle and a link.
    return bounded_key(kept[0] if len(set(kept)) == 1 else " ".join(kept))


def roman_value(numeral: str) -> int:
    """Return the value of a Roman numeral in small letters."""
    digits = [_ROMAN[letter] for letter in numeral]
    total = 0
    for digit, following in pairwise([*digits, 0]):
        total += -digit if digit < following else digit
    return total


def musical_discriminators(title: str) -> list[Discriminator]:
    """Return the serial number, opus, catalogue number and key that a title states."""
    folded = fold_with_signs(title)
    discriminators = []
    for facet, pattern in _MUSICAL_NUMBERS.items():
        # A pattern has a group for each way to give the number, and the others are empty.
        numbers = {"".join(match.groups(default="")) for match in pattern.finditer(folded)}
        if numbers:
            discriminators.append(Discriminator(facet, " ".join(sorted(numbers))))
    key = _MUSICAL_KEY.search(folded)
    if key:
        discriminators.append(Discriminator(Facet.MUSICAL_KEY, _key_in_french(key)))
    return discriminators


def _only_introduces(word: str, following: str, *, is_alone: bool) -> bool:
    """Tell whether a word in the name of a part is an article, or such as `tome` or `no`."""
    if not (_PART_NOISE.fullmatch(word) or word in ARTICLES):
        return False
    # A single letter is a part's own name, as in A.T. and N.T., unless it leads to more.
    leads_to_more = following.isdecimal() or len(following) > 1 or following in ("i", "v", "x")
    return leads_to_more or (len(word) > 1 and not is_alone)


def _key_in_french(key: re.Match[str]) -> str:
    """Spell a musical key in one way, so that B flat minor equals si bémol mineur."""
    words = [_NOTES.get(key["note"], key["note"])]
    if key["flat"]:
        words.append("bemol")
    if key["sharp"]:
        words.append("diese")
    words.append("mineur" if key["mode"] in ("min", "moll") else "majeur")
    return " ".join(words)
