"""How unlike real text a reading of some bytes is, as a penalty: the lower, the likelier.

charset-normalizer judges disorder and letter frequencies. It takes no hint of the language, and
sees little in the two or three accented words that a record often has. So the record's languages
and the spelling of each word are judged here.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise

from publisher.marc.charsets.languages import CHINESE, LANGUAGES

ABSURD = 6.0
"""The penalty for what real words do not have, such as a capital after a small letter."""
_FOREIGN = 2.5
"""For a letter that the language lacks, or a sign that is seldom used."""
_UNUSUAL = 1.0
_RARE_LETTER = 0.5
_UNSTATED_LANGUAGE = 1.5
_MAX_UNSTATED_LETTERS = 4
_DISORDER = 2.0
"""For each word of a text that the detector finds wholly in disorder."""
_TYPICAL_RANK = 9.0
"""The mean place of the letters of real text, in their language's order of frequency."""
_PER_RANK = 0.2

_PUNCTUATION = frozenset("«»°’‘“”„–—…€£©§№ºª·،؛؟\xa0\x88\x89\x98\x9c\u200e\u200f")
_WITHIN_WORDS = frozenset("°’–—·′ʹʺʻʼ،\xa0\xad\x88\x89\x98\x9c")
_NOT_BEFORE_LETTERS = frozenset("©£§€ºª°»”")
_NOT_AFTER_LETTERS = frozenset("©£§¿¡„«\x88\x98")
_ONLY_LAST = frozenset("ςךםןףץةى")
_NEVER_ALONE = frozenset("čćđšžŕřłąęůāēīūėįųăşţğıæçñëïäöüþðý")
# Unlike "nº", "Srª", "l’été", "jusqu’à" and "Alice’s".
_LONG_WORD_AND_SIGN = re.compile(r"[^\W\d]{3}(?:[^\W\d][ºª°…]|(?<!qu)’(?!s\b)\w)")
_SELDOM_TOUCHING = frozenset("–—…·\xa0")
_NEVER_FIRST = frozenset("’ьыğßąęůěőűýňľďņ")
# What the commonest accented letters of ISO 5426 and of MARC-8 look like in Windows-1252.
_ACCENTS_FIRST = frozenset(
    "Âe ÂE Áa ÁA Áe Ãa Ãe Ãi ÃI Ão âe âa âo áa áe ãa ãi ãu èa èo èu ðc äa äo".split()  # noqa: SIM905
)
_ARABIC_SIGN = re.compile("[\u0600-\u06ff]")
_LATIN, _HAN = "LATIN", "CJK"


def penalty(words: Sequence[str], stated: frozenset[str]) -> float:
    """Return how unlike real text some words are, in a record that states these languages."""
    return _penalty(unicodedata.normalize("NFC", " ".join(words)), stated)


@lru_cache(maxsize=256)
def _penalty(text: str, stated: frozenset[str]) -> float:
    from charset_normalizer.md import mess_ratio

    words = text.split(" ")
    spelling = sum(_spelling_penalty(word) for word in words)
    disorder = min(mess_ratio(text, maximum_threshold=1.0), 1.0) * len(words) * _DISORDER
    lone_quotes = _FOREIGN if ("«" in text) != ("»" in text) else 0.0
    return spelling + disorder + lone_quotes + _language_penalty(text, stated)


def _language_penalty(text: str, stated: frozenset[str]) -> float:
    """Judge the letters as those of the stated languages and of the one other that suits best."""
    letters: Counter[str] = Counter()
    for char, count in Counter(text).items():
        if not char.isascii() and _script(char):
            letters[char if char == "İ" else char.lower()] += count
    best = _letters_penalty(letters, stated)
    if best <= _UNSTATED_LANGUAGE:
        return best
    unstated = _UNSTATED_LANGUAGE
    if stated:
        # Code pages for one script differ in few letters, so each one counts.
        others = [letter for letter in letters if letter not in _alphabet(stated)]
        unstated += _UNUSUAL * min(len(others), _MAX_UNSTATED_LETTERS)
    for language in _languages_with_any(letters) - stated:
        best = min(best, unstated + _letters_penalty(letters, stated | {language}))
    return best


def _languages_with_any(letters: Counter[str]) -> set[str]:
    languages = {CHINESE}
    for letter, _count in letters.most_common(3):
        languages.update(code for code in LANGUAGES if letter in _alphabet(frozenset([code])))
    return languages


def _letters_penalty(letters: Counter[str], languages: frozenset[str]) -> float:
    """Penalise letters that the languages lack, and a mix of letters that they seldom have."""
    alphabet, ranks = _alphabet(languages), _ranks(languages)
    total = excess_rank = 0.0
    for letter, count in letters.items():
        if CHINESE in languages and _script(letter) == _HAN:
            total += count * _han_penalty(letter)
        else:
            total += count * alphabet.get(letter, _FOREIGN)
            excess_rank += count * (ranks.get(letter, _TYPICAL_RANK) - _TYPICAL_RANK)
    return total + max(excess_rank, 0) * _PER_RANK


@lru_cache(maxsize=4096)
def _alphabet(languages: frozenset[str]) -> dict[str, float]:
    """Return the penalty for each letter of these languages."""
    alphabet = {}
    for code in languages:
        alphabet.update(dict.fromkeys(LANGUAGES[code].rare_letters, _RARE_LETTER))
    for code in languages:
        alphabet.update(dict.fromkeys(LANGUAGES[code].letters, 0.0))
    return alphabet


@lru_cache(maxsize=4096)
def _ranks(languages: frozenset[str]) -> dict[str, int]:
    """Return the best place of each letter in the detector's orders of frequency."""
    from charset_normalizer.constant import FREQUENCIES

    ranks: dict[str, int] = {}
    for code in languages:
        language = LANGUAGES[code]
        if language.model:
            order = FREQUENCIES[language.model]
            for letter in language.letters + language.rare_letters:
                rank = order.index(letter) if letter in order else len(order)
                ranks[letter] = min(rank, ranks.get(letter, rank))
    return ranks


@cache
def _han_penalty(character: str) -> float:
    """Penalise a Chinese character by its level: GB 2312 and Big5 list the everyday ones first."""
    from charset_normalizer.constant import COMMON_CJK_CHARACTERS

    if character in COMMON_CJK_CHARACTERS:
        return 0.0
    in_gb2312, in_big5 = character.encode("gb2312", "ignore"), character.encode("big5", "ignore")
    if b"\xb0\xa1" <= in_gb2312 <= b"\xd7\xf9" or b"\xa4\x40" <= in_big5 <= b"\xc6\x7e":
        return _RARE_LETTER
    return _FOREIGN + _RARE_LETTER


@lru_cache(maxsize=100_000)
def _spelling_penalty(word: str) -> float:
    if word.isascii():  # A letter has vanished.
        return ABSURD
    total = sum(_sign_penalty(char) for char in word if not char.isascii() and not _script(char))
    for left, right in pairwise(word):
        if not (left + right).isascii():
            total += _pair_penalty(left, right)
    for left, middle, right in zip(word, word[1:], word[2:], strict=False):
        if not middle.isascii() and _script(left) and _script(right):
            total += _triple_penalty(left, middle, right)
    return total + _shape_penalty(word)


def _shape_penalty(word: str) -> float:
    """Penalise a word that starts, ends or is divided as few real ones are."""
    total = 0.0
    if word[0].lower() in _NEVER_FIRST or _LONG_WORD_AND_SIGN.search(word):
        total += _FOREIGN
    if word in _NEVER_ALONE:
        total += _UNUSUAL
    if len(word) > 3 and word.isupper():  # KOI8 and Windows-1251 have each other's cases.
        total += _RARE_LETTER
    return total


def _sign_penalty(sign: str) -> float:
    """Penalise a character that is no letter, unless it is usual punctuation."""
    if sign in _PUNCTUATION or _is_wide_punctuation(sign) or _is_vowel_point(sign):
        return 0.0
    if sign in "¿¡\xad":
        return _UNUSUAL
    is_box_drawing = "\u2500" <= sign <= "\u25a0"
    is_control_or_lone_accent = unicodedata.category(sign)[0] in "CM"
    return ABSURD if is_box_drawing or is_control_or_lone_accent else _FOREIGN


def _pair_penalty(left: str, right: str) -> float:
    """Penalise two characters that do not follow each other in real words, such as "tÉ"."""
    left_script, right_script = _script(left), _script(right)
    if not left_script or not right_script:
        return _touching_penalty(left, right)
    if left_script != right_script:
        if _HAN in (left_script, right_script):  # Chinese has no spaces around Latin words.
            return _FOREIGN if left.islower() or right.islower() else _RARE_LETTER
        return ABSURD
    if (left.islower() and right.isupper()) or left + right in _ACCENTS_FIRST:
        return ABSURD
    return ABSURD if left in _ONLY_LAST else 0.0


def _touching_penalty(left: str, right: str) -> float:
    """Penalise a sign on the side of a letter where it is not written, as in "©koda"."""
    if _HAN in (_script(left), _script(right)):
        return 0.0
    if _script(right) and left in _NOT_BEFORE_LETTERS:
        return _FOREIGN
    if _script(left) and right in _NOT_AFTER_LETTERS:
        return _FOREIGN
    if _LATIN in (_script(left), _script(right)) and _ARABIC_SIGN.search(left + right):
        return ABSURD
    has_letter = _script(left) or _script(right)
    return _UNUSUAL if has_letter and not _SELDOM_TOUCHING.isdisjoint(left + right) else 0.0


def _triple_penalty(left: str, middle: str, right: str) -> float:
    """Penalise a character that does not belong between two letters, as in "a©b"."""
    if not _script(middle):
        belongs = middle in _WITHIN_WORDS or unicodedata.combining(middle)
        return 0.0 if belongs or _HAN in (_script(left), _script(right)) else ABSURD
    if _script(middle) == _LATIN and not left.isascii() and not right.isascii():
        return _FOREIGN  # Latin letters are seldom accented three in a row.
    if left.isupper() and middle.isupper() and right.islower():
        return _FOREIGN
    return 0.0


@cache
def _script(char: str) -> str:
    """Return the script of a letter, such as LATIN, or "" for any other character."""
    if not char.isalpha() or char in "ºªµƒ" or "\u02b0" <= char <= "\u02ff":
        return ""
    return unicodedata.name(char, "UNNAMED").split()[0]


def _is_wide_punctuation(sign: str) -> bool:
    return "\u3000" <= sign <= "\u3011" or "\uff01" <= sign <= "\uff1f"


def _is_vowel_point(sign: str) -> bool:
    return "\u064b" <= sign <= "\u0652"
