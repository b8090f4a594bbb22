"""Titles reduced to what tells one work from another."""

import re
from itertools import pairwise
from typing import NamedTuple

from publisher.records.text import ARTICLES, fold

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
_MUSIC = {
    "number": re.compile(r"\b(?:no|n o|n|nr|numero) ?(\d+)|^(\d+) ?(?:e|eme|re|ere|th|st|nd|rd)\b"),
    "opus": re.compile(r"\b(?:op|opus) ?(\d+)"),
    "catalogue": re.compile(r"\b(?:bwv|kv?|d|hob|rv|hwv|woo|sz|wq|twv|buxwv) ?(\d+)"),
}
_KEY = re.compile(
    r"\b(do|ut|re|mi|fa|sol|la|si|[a-g]) (?:(bemol|flat)|(diese|sharp))? ?(maj|min|dur|moll)"
)


class TitleKey(NamedTuple):
    title: str
    part: str
    subtitle: str

    @property
    def whole(self) -> str:
        return f"{self.title} {self.part}".strip()


def spelt(text: str) -> str:
    """Folded, but for the signs that tell C++ from C."""
    return fold(text.translate(_SIGNS) if _SIGN.search(text) else text)


def words(text: str) -> str:
    """Without case, accents, ligatures or a leading article."""
    folded = spelt(text)
    article, _, rest = folded.partition(" ")
    return rest if rest and article in ARTICLES else folded


def is_generic(title: str) -> bool:
    return len(title) < 60 and bool(_GENERIC.fullmatch(title))


def title_key(title: str, part: str = "", subtitles: list[str] | None = None) -> TitleKey:
    """`title` may end with `part`, and may hold a subtitle or a volume number of its own."""
    title, *keyed = _SUBTITLE.split(_DESIGNATION.sub("", title))
    others = [words(text) for text in (*keyed, *(subtitles or []))]
    main = words(title)
    if part:
        main = main.removesuffix(spelt(part)).rstrip() or main
    if (volume := _VOLUME.search(main)) and volume.start():
        main, part = main[: volume.start()].rstrip(), f"{main[volume.start() :]} {part}"
    volumes = [text[found.start() :] for text in others if (found := _VOLUME.search(text))]
    part = " ".join([part, *volumes])
    others = [text for text in others if not (_GENRE.match(text) or _VOLUME.match(text))]
    main = _SELECTION.sub("", main) or main
    if "," in title or "(" in title or "[" in title:
        main = _BARE_GENRE.sub("", main)
    return TitleKey(main, part_key(part), " ".join(others))


def part_key(part: str) -> str:
    """`Tome II`, `vol. 02` and `2` are the same part."""
    if not part.strip():
        return ""
    found = []
    tokens = re.findall(r"\d+(?:ere|re|e)\b|\d+|[^\W\d]+", fold(part))
    for word, following in pairwise([*tokens, ""]):
        if word.isdecimal():
            found.append(word.lstrip("0") or "0")
        elif re.fullmatch("[ivx]+", word):
            found.append(str(roman(word)))
        # A lone letter is a part's own name, as in A.T. and N.T., unless it leads to more.
        elif not (_PART_NOISE.fullmatch(word) or word in ARTICLES) or not (
            following.isdecimal()
            or following[1:]
            or (word[1:] and len(tokens) > 1)
            or following in ("i", "v", "x")
        ):
            found.append(_ORDINALS.get(word, word))
    return " ".join(dict.fromkeys(found) if len(set(found)) == 1 else found)


def roman(numeral: str) -> int:
    digits = [_ROMAN[letter] for letter in numeral]
    return sum(-d if d < after else d for d, after in zip(digits, [*digits[1:], 0], strict=True))


def musical_marks(text: str) -> list[tuple[str, str]]:
    """The number, opus, catalogue number and key that a title states."""
    folded = spelt(text)
    marks = [
        (facet, " ".join(sorted({match[match.lastindex or 0] for match in found})))
        for facet, pattern in _MUSIC.items()
        if (found := list(pattern.finditer(folded)))
    ]
    if key := _KEY.search(folded):
        note, flat, sharp, mode = key.groups()
        minor = mode in ("min", "moll")
        marks.append(("key", f"{_NOTES.get(note, note)} {bool(flat)} {bool(sharp)} {minor}"))
    return marks
