"""Text as cataloguers key it: non-sorting marks, ISBD punctuation, and folding for comparison."""

import re
import unicodedata
from collections.abc import Iterable
from hashlib import blake2b

ARTICLES = frozenset(
    "le la les l un une des du the a an der die das ein eine el los las una "  # noqa: SIM905
    "il lo gli i uno de het een o os as um uma al ha".split()
)

_INVISIBLE = re.compile("[\x80-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\ufeff]")
_WRAPPING = re.compile(r"[ \t\r\n]{2,}|[\t\r]")
_NON_SORTING = re.compile(r"\W*[\x88\x98][^\x89\x9c]*[\x89\x9c]|[^\x88\x98]{0,12}[\x89\x9c]")
_CHEVRONS = re.compile(r"<<([^<>]{1,20})>>|^<(\w{1,3}[ '’])>")
_SORTING_WORD = re.compile(r"^(\W*(?:(\w{1,4})[ '’-]\W*)?)[@|](?=\S)")
_TIDY = re.compile(r"\w[^<@|]*(?<![ ,:;/=])").fullmatch
_LIGATURES = {"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"}
# Accents, and the vowel points of Hebrew and Arabic. Other scripts spell with their marks.
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\ufe20-\ufe2fʹʺʻʾʿ]")


def clean(value: str) -> str:
    """The text to show: no invisible marks, and no wrapping from an indented file."""
    if not value.isprintable() or "  " in value:
        value = _WRAPPING.sub(" ", _INVISIBLE.sub("", value).replace("\r\n", "\n"))
        value = unicodedata.normalize("NFC", value)
    return value.strip()


def marked(value: str) -> str:
    """Spell the other conventions for non-sorting words with U+0098 and U+009C."""
    if "<" in value:
        value = _CHEVRONS.sub("\x98\\1\\2\x9c", value)
    # After anything but an article, the sign is part of the title or of an e-mail address.
    if ("@" in value or "|" in value) and (match := _SORTING_WORD.match(value)):
        skipped, word = match.groups()
        if not word or fold(word) in ARTICLES:
            return f"\x98{skipped}\x9c{value[match.end() :]}"
    return value


def shown(value: str) -> str:
    """A title or a name, without its marks or the punctuation that led to the next subfield."""
    if not value or (_TIDY(value) and value.isprintable() and "  " not in value):
        return value
    text = clean(marked(value))
    if text[:1] in "=:;,/" and text[1:2] in " ":
        text = text[2:]
    return text.rstrip(" ,:;/=") or text


def sort_key(text: str, entry: str | None = None) -> str:
    """Where a text files. `entry` is its start as keyed, if `text` has lost the marks."""
    keyed = marked(text if entry is None else entry)
    folded = fold(text if entry is not None else clean(keyed))
    if not keyed.isprintable() and (match := _NON_SORTING.match(keyed)):
        folded = folded.removeprefix(fold(clean(match[0]))).lstrip() or folded
    return folded[:120]


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", chr(code)).casefold())
        folded = self[code] = "".join(
            _LIGATURES.get(c, c) if unicodedata.category(c)[0] in "LMN" and c != "ʼ" else " "
            for c in unicodedata.normalize("NFC", bare)
        )
        return folded


_FOLDING = _Folding()
# Bytes are folded five times as fast. A question mark stands for whatever they cannot do.
_LATIN_FOLDING = bytes(
    ord(folded if len(folded) == 1 and folded.isascii() and chr(code) != "?" else "?")
    for code, folded in enumerate(map(_FOLDING.__getitem__, range(256)))
)


def fold(text: str) -> str:
    """Words without case, accents, ligatures or punctuation, in any script."""
    folded = text.encode("latin-1", "replace").translate(_LATIN_FOLDING).decode()
    return " ".join((text.translate(_FOLDING) if "?" in folded else folded).split())


def punctuated(parts: Iterable[tuple[str, str]]) -> str:
    """Join (separator, text) pairs, without doubling punctuation that was keyed."""
    whole = ""
    for separator, text in parts:
        if not whole:
            whole = text
        elif text:
            keyed = whole[-1] in ",;:" or (separator == ". " and whole[-1] in ".?!")
            whole += (" " if keyed else separator) + text
    return whole


def digest(text: str) -> int:
    """64 bits, signed as SQL integers are."""
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), signed=True)
