"""Coded values: the form of the resource, its languages, country, content, media and carrier."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from publisher.marc.incoming import Repair
from publisher.records.fields import Fields, values
from publisher.records.kinds import CodeKind, Form, ResourceType
from publisher.records.model import CodedValue, WithRepairs
from publisher.records.tables import Tables
from publisher.records.text import fold

# By the type of record, in the leader. Any other is text.
_FORM_OF_TYPE = {
    "c": Form.SCORE,
    "d": Form.SCORE,
    "e": Form.MAP,
    "f": Form.MAP,
    "g": Form.FILM,
    "i": Form.SPOKEN,
    "j": Form.MUSIC,
    "k": Form.IMAGE,
    "l": Form.DIGITAL,
    "r": Form.OBJECT,
}
# The three-letter codes here are RDA content types, and the single letters RDA media types.
_CONTENT_OF_FORM = {
    Form.TEXT: "txt",
    Form.SERIAL: "txt",
    Form.SCORE: "ntm",
    Form.MUSIC: "prm",
    Form.SPOKEN: "spw",
    Form.FILM: "tdi",
    Form.IMAGE: "sti",
    Form.MAP: "cri",
    Form.OBJECT: "tdf",
}
_FORM_OF_CONTENT = {
    "tdi": Form.FILM,
    "tdm": Form.FILM,
    "spw": Form.SPOKEN,
    "snd": Form.SPOKEN,
    "prm": Form.MUSIC,
}
_RESOURCE_OF_FORM = {
    Form.FILM: ResourceType.FILM,
    Form.MUSIC: ResourceType.SOUND,
    Form.SPOKEN: ResourceType.SOUND,
    Form.IMAGE: ResourceType.IMAGE,
    Form.MAP: ResourceType.IMAGE,
    Form.OBJECT: ResourceType.IMAGE,
}
# By 181 $a/0, the ISBD content form. Images and music also need their qualifiers in $b.
_CONTENT_OF_ISBD = {
    "a": "cod",
    "c": "ntv",
    "e": "tdf",
    "f": "cop",
    "g": "snd",
    "h": "spw",
    "i": "txt",
}
_ISBD_IMAGE = "b"
_ISBD_MUSIC = "d"
# By the general material designation (200 $b), for records older than 181 and 182.
_MEDIA_OF_DESIGNATION = {
    re.compile(r"electroni|elettroni|en ligne|электрон"): "c",
    re.compile(r"microf"): "h",
    re.compile(r"sonor|sound rec"): "s",
    re.compile(r"images animees|video"): "v",
    re.compile(r"imprime|manuscrit|cartographique|image fixe|printed|текст"): "n",
}
_MEDIA_OF_FORM = {Form.MUSIC: "s", Form.SPOKEN: "s", Form.DIGITAL: "c"}
_MICROFORM = "h"
_ELECTRONIC = "l"  # Types of record, in the leader.
_MULTIMEDIA = "m"
# What cataloguers key where they do not know.
_UNDETERMINED = frozenset({"xx", "zz", "und", "|||", "###"})


class Codes(NamedTuple):
    """The coded values of a record, with those that other rules need by name."""

    values: tuple[CodedValue, ...]
    languages: tuple[str, ...]
    original_language: str
    content: str
    repairs: tuple[Repair, ...]


def form(fields: Fields) -> Form:
    """Return the form of the resource, from the leader unless 181 knows better."""
    level = fields.bibliographic_level
    if level in "si" or (level in " c" and "011" in fields and "010" not in fields):
        return Form.SERIAL
    by_type = _FORM_OF_TYPE.get(fields.type_of_record, Form.TEXT)
    content = fields.first("181", "c")
    if by_type is Form.DIGITAL and content == "txt":
        return Form.TEXT
    if fields.type_of_record == _MULTIMEDIA and "181" not in fields:
        return Form.KIT
    return _FORM_OF_CONTENT.get(content, by_type)


def form_of_content(content: str) -> Form | None:
    """Return the form that has this content type, if one has."""
    return next((form for form, own in _CONTENT_OF_FORM.items() if own == content), None)


def resource_type(fields: Fields) -> ResourceType:
    """Return which of the four ABES tables of function codes applies."""
    form = _FORM_OF_TYPE.get(fields.type_of_record, Form.TEXT)
    # An electronic (l) or multimedia (m) resource goes by its content.
    if fields.type_of_record in "lm":
        content = fields.first("181", "c")
        if fields.type_of_record == "m" and not content:
            return ResourceType.FILM
        form = _FORM_OF_CONTENT.get(content, Form.TEXT)
    return _RESOURCE_OF_FORM.get(form, ResourceType.TEXT)


def read_codes(fields: Fields, form: Form, tables: Tables) -> Codes:
    """Return the coded values that the tables know, each once."""
    own = languages(fields, "a", tables)
    original = languages(fields, "c", tables)
    countries = _countries(fields, tables)
    contents = _known(CodeKind.CONTENT, _content(fields, form), tables)
    codes_by_kind = {
        CodeKind.LANGUAGE: own.values,
        CodeKind.ORIGINAL_LANGUAGE: original.values,
        CodeKind.COUNTRY: countries.values,
        CodeKind.CONTENT: contents,
        CodeKind.MEDIA: _known(CodeKind.MEDIA, _media(fields, form), tables),
        CodeKind.CARRIER: _known(CodeKind.CARRIER, _carrier(fields), tables),
    }
    coded_values = []
    for kind, codes in codes_by_kind.items():
        coded_values += [CodedValue(kind, code) for code in dict.fromkeys(codes)]
    return Codes(
        values=tuple(coded_values),
        languages=own.values,
        original_language=original.values[0] if original.values else "",
        content=contents[0] if contents else "",
        repairs=own.repairs + original.repairs + countries.repairs,
    )


def languages(fields: Fields, subfield: str, tables: Tables) -> WithRepairs[str]:
    """Return the languages in one subfield of 101: $a for the text, $c for the original."""
    codes, repairs = [], []
    for keyed in fields.texts("101", subfield):
        known = _language_codes(keyed, tables)
        if all(known):
            codes += [code for code in known if code not in _UNDETERMINED]
        elif keyed.lower() not in _UNDETERMINED:
            repairs.append(Repair("an unknown language code was left out", "101", keyed))
    return WithRepairs(tuple(dict.fromkeys(codes)), tuple(repairs))


def _language_codes(keyed: str, tables: Tables) -> list[str]:
    """Return the code of each language in a subfield, and an empty text for each unknown one."""
    if len(keyed) <= 3:
        return [tables.code("language", keyed)]
    # Some systems run several codes together. A shorter remainder is no code.
    parts = re.findall(r"[^\s,;]{1,3}", keyed)
    return [tables.code("language", part) if len(part) == 3 else "" for part in parts]


def _countries(fields: Fields, tables: Tables) -> WithRepairs[str]:
    codes, repairs = [], []
    for keyed in fields.texts("102", "a"):
        code = tables.code("country", keyed)
        if code:
            codes.append(code)
        elif keyed.lower() not in _UNDETERMINED:
            repairs.append(Repair("an unknown country code was left out", "102", keyed))
    return WithRepairs(tuple(codes), tuple(repairs))


def _known(kind: CodeKind, spellings: Iterable[str], tables: Tables) -> tuple[str, ...]:
    codes = [tables.code(kind, spelling) for spelling in spellings]
    return tuple(code for code in codes if code)


def _content(fields: Fields, form: Form) -> list[str]:
    """Return the content types: RDA's in 181 $c, else ISBD's in $a, else that of the form."""
    stated = fields.texts("181", "c")
    if stated:
        return stated
    contents = []
    for field in fields["181"]:
        qualifiers = iter(field.get_subfields("b"))
        for isbd in values(field, "a"):
            content = _content_of_isbd(isbd[0], next(qualifiers, ""), form)
            if content:
                contents.append(content)
    # A serial may be of scores, maps or recordings.
    if form is Form.SERIAL and fields.type_of_record != _ELECTRONIC:
        form = _FORM_OF_TYPE.get(fields.type_of_record, Form.TEXT)
    return contents or [_CONTENT_OF_FORM.get(form, "")]


def _content_of_isbd(content_form: str, qualifiers: str, form: Form) -> str:
    type_, motion = qualifiers[0:1], qualifiers[1:2]
    if content_form == _ISBD_IMAGE:
        if type_ == "c":  # Cartographic.
            return "cri"
        return "tdi" if motion == "a" else "sti"
    if content_form == _ISBD_MUSIC:
        is_performed = type_ == "b" or form is Form.MUSIC
        return "prm" if is_performed else "ntm"
    return _CONTENT_OF_ISBD.get(content_form, "")


def _media(fields: Fields, form: Form) -> list[str]:
    """Return the media types: from 182, else 130, else the designation, else the leader."""
    # The letters of $a and $c collide, so terms.tsv lists those of $a with a prefix.
    stated = fields.texts("182", "c") or [f"a:{isbd[0]}" for isbd in fields.texts("182", "a")]
    if stated:
        return stated
    if "130" in fields:
        return [_MICROFORM]
    designation = fold(" ".join(fields.texts("200", "b")))
    for words, media in _MEDIA_OF_DESIGNATION.items():
        if words.search(designation):
            return [media]
    return [_MEDIA_OF_FORM.get(_FORM_OF_TYPE.get(fields.type_of_record, form), "")]


def _carrier(fields: Fields) -> list[str]:
    """Return the carrier types of 183. Failing that, 130 $a/0 ends the code of a microform."""
    return fields.texts("183", "ac") or [_MICROFORM + fields.coded("130")[:1]]
