"""Fields that $6 pairs: one thing, keyed once in each script."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from pymarc import Field

from publisher.records.fields import values
from publisher.records.model import Heading
from publisher.records.numbers import ranked

# $6 is a reason, a number that the paired fields share, and perhaps the other field's tag. The
# reason is a for another script, or z for any other, which the Sudoc leaves out. With b, the
# fields only concern the same copy.
_PAIRING = re.compile(r"[az](?P<number>\d{2})(?:\d{3})?|(?P<bare>\d{2})", re.ASCII)
_LATIN = "Latn"
# By the first word of the names that Unicode gives its letters.
_SCRIPTS = {
    "ARABIC": "Arab",
    "ARMENIAN": "Armn",
    "CJK": "Hani",
    "CYRILLIC": "Cyrl",
    "DEVANAGARI": "Deva",
    "GEORGIAN": "Geor",
    "GREEK": "Grek",
    "HANGUL": "Kore",
    "HEBREW": "Hebr",
    "TAMIL": "Taml",
    "THAI": "Thai",
    "TIBETAN": "Tibt",
}
_LETTERS_LOOKED_AT = 200


class Parallels(NamedTuple):
    """The fields that say one thing."""

    main: Field
    """The first in Latin script, else the first."""
    others: tuple[Field, ...] = ()


def pair(fields: Iterable[Field]) -> list[Parallels]:
    """Return what these fields say, each thing once, in the order of its first field.

    Fields are paired if they have the same tag and the same number in $6, and differ in script.
    Cataloguers copy a field with its $6, so a second one in the same script is another thing.
    """
    things: list[dict[str, Field]] = []
    latest: dict[tuple[str, str], dict[str, Field]] = {}
    for field in fields:
        number = _pairing_number(field)
        if not number:
            things.append({"": field})
            continue
        own_script = _script(field)
        by_script = latest.get((field.tag, number))
        if by_script is None or own_script in by_script:
            by_script = latest[field.tag, number] = {}
            things.append(by_script)
        by_script[own_script] = field
    return [_parallels(by_script) for by_script in things]


def with_parallels(main: Heading, others: Iterable[Heading]) -> Heading:
    """Return one heading that has the names and the numbers of those of paired fields."""
    labels, numbers = [], list(main.numbers)
    for other in others:
        if other.sort_key and other.label != main.label:
            labels.append(other.label)
        own_files = {number.file for number in numbers}
        numbers += [number for number in other.numbers if number.file not in own_files]
    return main._replace(parallel_labels=tuple(labels), numbers=ranked(numbers))


def script_of(text: str) -> str:
    """Return the ISO 15924 code of a text's script, or nothing if it is a rare one.

    A text in another script often has qualifiers or designations in Latin letters.
    """
    if text.isascii():
        return _LATIN
    words = Counter(
        unicodedata.name(character, "").partition(" ")[0]
        for character in text[:_LETTERS_LOOKED_AT]
        if unicodedata.category(character) in ("Lu", "Ll", "Lo") and character not in "ªº"
    )
    del words["LATIN"]
    if words.keys() & {"HIRAGANA", "KATAKANA"}:
        return "Jpan"
    return _SCRIPTS.get(words.most_common(1)[0][0], "") if words else _LATIN


def _parallels(by_script: dict[str, Field]) -> Parallels:
    main = by_script.get(_LATIN) or next(iter(by_script.values()))
    return Parallels(main, tuple(field for field in by_script.values() if field is not main))


def _pairing_number(field: Field) -> str:
    for value in values(field, "6"):
        pairing = _PAIRING.fullmatch(value)
        if pairing:
            return pairing["number"] or pairing["bare"]
    return ""


def _script(field: Field) -> str:
    """Return the script of a field's text, since $7 is often missing or wrong."""
    return script_of("".join(value for code, value in field.subfields if code.isalpha()))
