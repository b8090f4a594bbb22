"""Fields that $6 pairs: one thing, keyed once in each script."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from pymarc import Field

from publisher.records.fields import first, values, with_subfields
from publisher.records.model import Heading
from publisher.records.numbers import ranked

# $6 is a reason, a number that the paired fields share, and perhaps the other field's tag. The
# reason is a for another script, or z for any other, which the Sudoc leaves out. With b, the
# fields only concern the same copy.
_PAIRING = re.compile(r"[az](?P<number>\d{2})(?P<tag>\d{3})?|(?P<bare>\d{2})", re.ASCII)
_LATIN = "Latn"
# The long form of $7 gives the script of the name in positions 4-5, and its transliteration in 7.
_LONG_SCRIPT_CODE = re.compile(r".{4}(?P<script>[a-z]{2}).(?P<transliteration>[a-z])")
_NOT_TRANSLITERATED = "y"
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
_MOST_FORMS = 20
"""Of one thing. Each new form is compared with all the others."""


class Parallels(NamedTuple):
    """The fields that say one thing."""

    main: Field
    """The first in Latin script, else the first."""
    others: tuple[Field, ...] = ()


def pair(fields: Iterable[Field]) -> list[Parallels]:
    """Return what these fields say, each thing once, in the order of its first field.

    Fields are paired if they have the same tag and the same number in $6, and differ in script.
    Cataloguers copy a field with its $6, so a second one in the same script is another thing,
    unless $7 tells the two apart. A 700 and a 701 are paired if the $6 of one names the other.
    """
    things: list[list[Field]] = []
    latest: dict[tuple[str, str], list[Field]] = {}
    for field in fields:
        keys = _pairing_keys(field)
        forms = next((latest[key] for key in keys if key in latest), None)
        if forms is None or not _is_another_form(field, forms):
            forms = []
            things.append(forms)
        forms.append(field)
        for key in keys:
            latest[key] = forms
    return [_parallels(forms) for forms in things]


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


def _parallels(forms: list[Field]) -> Parallels:
    if len(forms) == 1:
        return Parallels(forms[0])
    main = next((field for field in forms if _script(field) == _LATIN), forms[0])
    others = tuple(field for field in forms if field is not main)
    # The author in a 700 is still the main one if the name in Latin script is in a 701.
    foremost_tag = min(field.tag for field in forms)
    if foremost_tag != main.tag:
        main = with_subfields(main, main.subfields, foremost_tag)
    return Parallels(main, others)


def _pairing_keys(field: Field) -> list[tuple[str, str]]:
    """Return the tags of the fields that this one may be paired with, each with its $6 number."""
    for value in values(field, "6"):
        pairing = _PAIRING.fullmatch(value)
        if pairing:
            tags = [field.tag]
            named_tag = pairing["tag"] or ""
            # Only for agents of one kind do two tags mean the same.
            if field.tag.startswith("7") and named_tag[:2] == field.tag[:2]:
                tags.insert(0, named_tag)
            return [(tag, pairing["number"] or pairing["bare"]) for tag in tags]
    return []


def _is_another_form(field: Field, forms: list[Field]) -> bool:
    return len(forms) < _MOST_FORMS and all(_are_two_forms(field, form) for form in forms)


def _are_two_forms(one: Field, other: Field) -> bool:
    """Tell whether fields with one $6 differ in script, or else in $7 but not in $3."""
    if _script(one) != _script(other):
        return True
    stated_scripts = {_stated_script(one), _stated_script(other)} - {""}
    authority_numbers = {first(one, "3"), first(other, "3")} - {""}
    return len(stated_scripts) > 1 and len(authority_numbers) <= 1


def _stated_script(field: Field) -> str:
    """Return the script and transliteration in $7, so that `ba` and `ba0yba0y` are the same."""
    code = first(field, "7")
    long_code = _LONG_SCRIPT_CODE.fullmatch(code)
    if not long_code:
        return code
    return long_code["script"] + long_code["transliteration"].replace(_NOT_TRANSLITERATED, "")


def _script(field: Field) -> str:
    """Return the script of a field's text, since $7 is often missing or wrong."""
    return script_of("".join(value for code, value in field.subfields if code.isalpha()))
