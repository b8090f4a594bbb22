"""Text as cataloguers key it: non-sorting marks, ISBD punctuation, and folding for comparison."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from hashlib import blake2b

ARTICLES = frozenset(
    "le la les l un une des du the a an der die das ein eine el los las una "  # noqa: SIM905
    "il lo gli i uno de het een o os as um uma al ha".split()
)
SUBDIVISION_SEPARATOR = " -- "
"""Stands before each subdivision in the label of a subject."""
# The control characters that enclose the words which filing skips.
NON_SORTING_START = "\x98"
NON_SORTING_END = "\x9c"
LONGEST_KEY = 500
"""In characters, of up to four bytes each. PostgreSQL refuses an index row of over 2,704 bytes."""

_INVISIBLE = re.compile("[\x80-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\ufeff]")
_WRAPPING = re.compile(r"[ \t\r\n]{2,}|[\t\r]")
_NON_SORTING = re.compile(r"\W*[\x88\x98][^\x89\x9c]*[\x89\x9c]|[^\x88\x98]{0,12}[\x89\x9c]")
# Other conventions for the same: <<Le >>Horla, <Le >Horla; Le @Horla, Le |Horla.
_CHEVRONS = re.compile(r"<<([^<>]{1,20})>>|^<(\w{1,3}[ '’])>")
_FILING_SIGN = re.compile(r"^(?P<skipped>\W*(?:(?P<word>\w{1,4})[ '’-]\W*)?)[@|](?=\S)")
# Portuguese catalogues give a word and then how it files: <D.=Dom> João <IV=   4>. Neither a
# formula, as in a<b=c>d or <x=1>, nor a tag, as in <font size=2>, is such a pair.
_FILED_AS = re.compile(
    r"(?<![\w<])<(?![a-z]+ |(?![IVXLCDM])[A-Za-z]=)"
    r"(?P<shown>[^\s<>=](?:[^<>=]{0,40}[^\s<>=])?)=(?P<filed>[^<>=\"]{1,60})>(?![A-Za-z\d>])"
)
_LIGATURES = {"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"}
# Accents, and the vowel points of Hebrew and Arabic. Other scripts spell with their marks.
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\ufe20-\ufe2fʹʺʻʾʿ]")
# A full stop after one of these is part of the word. So is one after a word of a letter or two.
_ABBREVIATIONS = frozenset(
    "etc inc ltd cie corp bros soc coop impr imp edit éds publ pub univ dept dir "  # noqa: SIM905
    "distrib prod libr typ lith verl mass calif conn ill mich minn wash apr fig sec "
    "compil enreg enr réimpr réimp rééd diff "
    "изд тип обл губ респ окр авт пос дер ист конф".split()
)
_CLOSING_STOP = re.compile(r"(?:(?<![\w.])(?P<word>[^\W\d]{3,40})|\d{4}|[)\] ])\.$")
_UNOPENED_BRACKET = re.compile(r"[^\[\]]*\]")
_ISBD_SIGNS = " ,:;/="
_LONGEST_SORT_KEY = 120
_KEY_HASH_BYTES = 16


def clean(value: str) -> str:
    """Remove invisible marks, and the wrapping of an indented file."""
    if not value.isprintable() or "  " in value:
        visible = _INVISIBLE.sub("", value).replace("\r\n", "\n")
        value = unicodedata.normalize("NFC", _WRAPPING.sub(" ", visible))
    return value.strip()


def normalise_nonsorting_marks(value: str) -> str:
    """Spell the other conventions for non-sorting words with the control characters.

    Of a word that is keyed with how it files, as in `<IV=   4>`, only the word is left.
    """
    if "<" in value:
        value = _FILED_AS.sub(r"\g<shown>", value)
        value = _CHEVRONS.sub(rf"{NON_SORTING_START}\1\2{NON_SORTING_END}", value)
    sign = _FILING_SIGN.match(value) if "@" in value or "|" in value else None
    # After anything but an article, the sign is part of the title or of an e-mail address.
    if sign and (not sign["word"] or fold(sign["word"]) in ARTICLES):
        return NON_SORTING_START + sign["skipped"] + NON_SORTING_END + value[sign.end() :]
    return value


@lru_cache(maxsize=4096)  # Places, publishers, names and series recur from record to record.
def display_text(value: str) -> str:
    """Return a title or a name without its marks, or the punctuation that led to or from it."""
    text = clean(normalise_nonsorting_marks(value))
    if text[:1] in "=:;,/" and text[1:2] in ("", " "):
        text = text[2:]
    elif text[:1] == "=" and text[1:2].isalpha():
        text = text[1:]
    return text.rstrip(_ISBD_SIGNS) or text


def without_closing_stop(text: str) -> str:
    """Return a text without the full stop that closed its field, but with an abbreviation's."""
    stop = _CLOSING_STOP.search(text) if text.endswith(".") else None
    is_closing = stop and (stop["word"] or "").casefold() not in _ABBREVIATIONS
    return text[:-1].rstrip() if is_closing else text


def with_brackets_balanced(texts: Sequence[str]) -> list[str]:
    """Give each of a field's texts its own pair of the brackets that were keyed across several.

    `[S.l.` and `s.n.]` become `[S.l.]` and `[s.n.]`. One that is never closed stays in its text.
    """
    closing = [at for at, text in enumerate(texts) if _UNOPENED_BRACKET.match(text)]
    balanced = []
    is_open = False
    for position, text in enumerate(texts):
        is_within = is_open and closing and position < closing[-1] and "[" not in text
        if is_within or _UNOPENED_BRACKET.match(text):
            text = f"[{text.lstrip()}"
        is_open = text.rfind("[") > text.rfind("]")
        balanced.append(f"{text.rstrip(_ISBD_SIGNS)}]" if is_open else text)
    return balanced


def sort_key(text: str, entry: str | None = None) -> str:
    """Return the key by which a text files.

    If `text` has lost its non-sorting marks, `entry` is its start as it was keyed.
    """
    if entry is None:
        text = _as_filed(text)
    elif _FILED_AS.search(entry):
        text = text.replace(display_text(entry), display_text(_as_filed(entry)), 1)
    marked = normalise_nonsorting_marks(text if entry is None else entry)
    folded = fold(clean(marked) if entry is None else text)
    skipped = None if marked.isprintable() else _NON_SORTING.match(marked)
    if skipped:
        folded = folded.removeprefix(fold(clean(skipped[0]))).lstrip() or folded
    return folded[:_LONGEST_SORT_KEY]


def _as_filed(text: str) -> str:
    """Return `Dom João` for `<D.=Dom> João`."""
    return _FILED_AS.sub(r"\g<filed>", text) if "<" in text else text


class _FoldingTable(dict[int, str]):
    """A table for `str.translate` that works out each character when it is first met."""

    def __missing__(self, code_point: int) -> str:
        decomposed = unicodedata.normalize("NFKD", chr(code_point)).casefold()
        folded = ""
        for character in unicodedata.normalize("NFC", _ACCENTS.sub("", decomposed)):
            # Letters, marks and numbers make words. Unicode counts this apostrophe as a letter.
            is_in_word = unicodedata.category(character)[0] in "LMN" and character != "ʼ"
            folded += _LIGATURES.get(character, character) if is_in_word else " "
        self[code_point] = folded
        return folded


_FOLDING = _FoldingTable()


@lru_cache(maxsize=4096)  # One title is folded for filing, for comparison and for search.
def fold(text: str) -> str:
    """Return the words of a text without case, accents, ligatures or punctuation, in any script."""
    return " ".join(text.translate(_FOLDING).split())


def punctuated(parts: Iterable[tuple[str, str]]) -> str:
    """Join (separator, text) pairs, without doubling punctuation that was keyed."""
    whole = ""
    for separator, text in parts:
        if not whole:
            whole = text
        elif text:
            is_keyed = whole[-1] in ",;:" or (separator == ". " and whole[-1] in ".?!")
            whole += (" " if is_keyed else separator) + text
    return whole


def joined(separator: str, texts: Iterable[str]) -> str:
    """Join texts with one separator, without doubling punctuation that was keyed."""
    return punctuated([(separator, text) for text in texts])


def abridged(text: str, longest: int) -> str:
    """Return a text to show, cut short with an ellipsis if it has more characters than that."""
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def bounded_key(text: str) -> str:
    """Return a text that is short enough for any index, and that no other text gives.

    One of ordinary length is returned as it is. A longer one keeps its start, and ends with a hash
    of the whole. Whatever a record puts in an indexed column must come through here, unless it is
    an ID or a sort key, which are short already.
    """
    return text if len(text) <= LONGEST_KEY else _start_and_hash(text)


@lru_cache(maxsize=64)  # One long name may be that of every work in a collection.
def _start_and_hash(text: str) -> str:
    """Spell the key of a long text. Keys are stored and IDs made of them, so it must not change."""
    ending = f"~{blake2b(text.encode(), digest_size=_KEY_HASH_BYTES).hexdigest()}"
    return text[: LONGEST_KEY - len(ending)] + ending


def digest(text: str) -> int:
    """Return a hash of 64 bits, signed as SQL integers are."""
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), signed=True)
