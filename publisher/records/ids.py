"""The IDs in URIs: readable, distinct, and made of unreserved ASCII.

A plain ID has neither `_` nor `--`. So `_` can set off a source and `--` a hash, and no record
number can be taken for another ID. None has a dot, which would look like a format's extension.

Two catalogues of the same records have the same URIs only while these spellings stay as they are.
"""

import re

from publisher.records.numbers import Number, Scheme
from publisher.records.text import digest, fold

SUBJECT_PREFIX = "subject/"
"""Opens the owner of a record's claims to its subjects. They are not works that it holds, so
nothing that joins claims to manifestations must find them."""

_PLAIN = re.compile(r"(?!.*--)[A-Za-z0-9][A-Za-z0-9-]{0,63}(?<!-)")
_WORDS = re.compile(r"[a-z0-9]+")
_CYRILLIC = str.maketrans("абвгдежзиіклмнопрстуфхцчшщыэюя", "abvgdezziiklmnoprstufhccssyeua", "ъь")
_FROM_NATIONAL_NUMBER = re.compile(r"(idref|bnf|isni)-[0-9X]+")


def short_hash(identity: str) -> str:
    """Return ten hexadecimal digits that stand for a text."""
    return f"{digest(identity) & 0xFFFFFFFFFF:010x}"


def hashed(label: str, identity: str) -> str:
    """Return the first words of a label and a hash of an identity: hugo-victor--1a2b3c4d5e."""
    readable = "-".join(words_of(label[:60])[:5])[:40].rstrip("-")
    return f"{readable or 'x'}--{short_hash(identity)}"


def words_of(text: str) -> list[str]:
    """Return the words of a label, or of an ID, as an ID spells them."""
    return _WORDS.findall(fold(text).translate(_CYRILLIC))


def spelt_words(id_: str) -> list[str]:
    """Return the words that `hashed` put in an ID, if it made it."""
    readable, _, _hash = id_.rpartition("--")
    return words_of(readable)


def plain(number: str) -> str:
    """Return a number as it is if it can go in a URI, and otherwise hashed."""
    return number if _PLAIN.fullmatch(number) else hashed(number, number)


def scoped(source: str, local_id: str) -> str:
    """Return an ID that no other source can have. The default source adds nothing."""
    return f"{source}_{local_id}" if source else local_id


def part_id(owner_id: str, suffix: str) -> str:
    """Return the ID of a record's claim or item. Its first claim has no suffix, and shares its."""
    return f"{owner_id}--{suffix}" if suffix else owner_id


def nomen_fragment(text: str, language: str, script: str) -> str:
    """Return what follows # in the URI of a Nomen."""
    return f"nomen-{short_hash(f'{text}|{language}|{script}')}"


def from_number(number: Number) -> str:
    """Return the ID that an authority number gives, such as idref-081257872."""
    if number.scheme == Scheme.LOCAL:
        return scoped(number.source, f"auth-{plain(number.value)}")
    return f"{number.scheme}-{plain(number.value)}"


def national_file(id_: str) -> str:
    """Return the national file from whose number an ID was made, such as idref; or nothing.

    Only the ID remembers this, once the record that gave the number has changed.
    """
    match = _FROM_NATIONAL_NUMBER.fullmatch(id_)
    return match[1] if match else ""
