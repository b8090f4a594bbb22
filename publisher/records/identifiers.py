"""The IDs in URIs: readable, distinct, and made of unreserved ASCII.

A plain ID has neither `_` nor `--`. So `_` can set off a source and `--` a hash, and no record
number can be taken for another ID. None has a dot, which would look like a format's extension.
"""

import re

from publisher.records.text import digest, fold

_PLAIN = re.compile(r"(?!.*--)[A-Za-z0-9][A-Za-z0-9-]{0,63}(?<!-)")
_WORDS = re.compile(r"[a-z0-9]+")
_CYRILLIC = str.maketrans("абвгдежзиіклмнопрстуфхцчшщыэюя", "abvgdezziiklmnoprstufhccssyeua", "ъь")


def short_hash(identity: str) -> str:
    return f"{digest(identity) & 0xFFFFFFFFFF:010x}"


def hashed(label: str, identity: str) -> str:
    folded = fold(label[:60])
    words = _WORDS.findall(folded if folded.isascii() else folded.translate(_CYRILLIC))
    return f"{'-'.join(words[:5])[:40].rstrip('-') or 'x'}--{short_hash(identity)}"


def plain(number: str) -> str:
    return number if _PLAIN.fullmatch(number) else hashed(number, number)


def scoped(source: str, local_id: str) -> str:
    return f"{source}_{local_id}" if source else local_id


def from_number(number: str) -> str:
    """The ID that an authority number gives, such as idref-081257872."""
    scheme, _, value = number.partition(":")
    if scheme.startswith("local@"):
        return scoped(scheme.removeprefix("local@"), f"auth-{plain(value)}")
    return f"{scheme}-{plain(value)}"
