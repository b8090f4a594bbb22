"""Coded values: the form of the resource, its languages, country, content, media and carrier."""

import re
from functools import lru_cache
from typing import NamedTuple

from pymarc import Field

from publisher.marc.incoming import Repair
from publisher.records.fields import Fields, values
from publisher.records.tables import Tables
from publisher.records.text import fold

_FORM_OF_TYPE = {
    "c": "score", "d": "score", "e": "map", "f": "map", "g": "film", "i": "spoken", "j": "music",
    "k": "image", "l": "digital", "r": "object",
}  # fmt: skip
_CONTENT_OF_FORM = {
    "text": "txt", "serial": "txt", "score": "ntm", "music": "prm", "spoken": "spw", "film": "tdi",
    "image": "sti", "map": "cri", "object": "tdf",
}  # fmt: skip
_FORM_OF_CONTENT = {"tdi": "film", "tdm": "film", "spw": "spoken", "snd": "spoken", "prm": "music"}
_RESOURCE_TYPE = {"film": "film", "music": "sound", "spoken": "sound", "image": "image"} | {
    "map": "image",
    "object": "image",
}
# 181 $a/0, the ISBD content form; images and music also need their qualifiers in $b.
_ISBD_CONTENT = {"a": "cod", "c": "ntv", "e": "tdf", "f": "cop", "g": "snd", "h": "spw", "i": "txt"}
# The general material designation (200 $b), for records older than 181 and 182.
_DESIGNATIONS = [
    (re.compile(r"electroni|elettroni|en ligne|электрон"), "c"),
    (re.compile(r"microf"), "h"),
    (re.compile(r"sonor|sound rec"), "s"),
    (re.compile(r"images animees|video"), "v"),
    (re.compile(r"imprime|manuscrit|cartographique|image fixe|printed|текст"), "n"),
]
_MEDIA_OF_FORM = {"music": "s", "spoken": "s", "digital": "c"}
_UNKNOWN = frozenset({"xx", "zz", "und", "|||", "###"})
_TAGS = frozenset({"101", "102", "130", "181", "182", "183"})


class Coded(NamedTuple):
    values: tuple[tuple[str, str], ...]
    """Each kind and code."""
    languages: tuple[str, ...]
    original_language: str
    content: str
    repairs: tuple[Repair, ...]


def form(fields: Fields) -> str:
    kind, level = fields.leader[6], fields.leader[7]
    if level in "si" or (level in " c" and "011" in fields and "010" not in fields):
        return "serial"
    by_type = _FORM_OF_TYPE.get(kind, "text")
    content = fields.first("181", "c")
    if by_type == "digital" and content == "txt":
        return "text"
    return _FORM_OF_CONTENT.get(content, by_type)


def resource_type(fields: Fields) -> str:
    """Which of the four ABES tables applies."""
    kind = fields.leader[6]
    by_type = _FORM_OF_TYPE.get(kind, "text")
    if kind in "lm":
        content = fields.first("181", "c")
        by_type = _FORM_OF_CONTENT.get(content, "film" if kind == "m" and not content else "text")
    return _RESOURCE_TYPE.get(by_type, "text")


def languages(fields: Fields, code: str, tables: Tables) -> list[str]:
    found = []
    for keyed in fields.texts("101", code):
        # Some systems run several codes together.
        parts = [keyed] if len(keyed) < 4 else re.findall(r"[^\s,;]{1,3}", keyed)
        codes = [
            tables.code("language", part) if part[2:] or keyed == part else "" for part in parts
        ]
        if all(codes):
            found += [each for each in codes if each not in _UNKNOWN]
        elif keyed.lower() not in _UNKNOWN:
            fields.warn("an unknown language code was left out", "101", keyed)
    return list(dict.fromkeys(found))


def coded_values(fields: Fields, form: str, tables: Tables) -> Coded:
    coded = [field for field in fields.blocks["1"] if field.tag in _TAGS]
    designation = " ".join(fields.texts("200", "b"))
    found = _decoded(fields.leader[:7], form, designation, tables, *coded)
    fields.repairs += found.repairs
    return found


@lru_cache(maxsize=1024)  # Records that are coded alike share these very `Field` objects.
def _decoded(leader: str, form: str, designation: str, tables: Tables, *coded: Field) -> Coded:
    fields = Fields(leader, coded)
    own, original = languages(fields, "a", tables), languages(fields, "c", tables)
    found = [("language", code) for code in own]
    found += [("original language", code) for code in original]
    for keyed in fields.texts("102", "a"):
        if code := tables.code("country", keyed):
            found.append(("country", code))
        elif keyed.lower() not in _UNKNOWN:
            fields.warn("an unknown country code was left out", "102", keyed)
    for kind, spellings in (
        ("content", _content(fields, form)),
        ("media", _media(fields, form, designation)),
        ("carrier", fields.texts("183", "ac") or _microform(fields)),
    ):
        found += [(kind, code) for each in spellings if (code := tables.code(kind, each))]
    return Coded(
        tuple(dict.fromkeys(found)),
        tuple(own),
        next(iter(original), ""),
        next((code for kind, code in found if kind == "content"), ""),
        tuple(fields.repairs),
    )


def _content(fields: Fields, form: str) -> list[str]:
    if stated := fields.texts("181", "c"):
        return stated
    found = []
    for field in fields["181"]:
        qualifiers = iter(field.get_subfields("b"))
        for isbd in values(field, "a"):
            kind, motion, *_ = list(next(qualifiers, "").ljust(2))
            if isbd[0] == "b":
                found.append("cri" if kind == "c" else "tdi" if motion == "a" else "sti")
            elif isbd[0] == "d":
                found.append("prm" if kind == "b" or form == "music" else "ntm")
            elif isbd[0] in _ISBD_CONTENT:
                found.append(_ISBD_CONTENT[isbd[0]])
    return found or [_CONTENT_OF_FORM.get(form, "")]


def _microform(fields: Fields) -> list[str]:
    """130 $a/0 has the letters that follow h in the codes of the microform carriers."""
    return [f"h{fields.coded('130')[:1]}"]


def _media(fields: Fields, form: str, designation: str) -> list[str]:
    # The letters of $a and $c collide, so those of $a are listed with a prefix.
    if stated := fields.texts("182", "c") or [f"a:{a[0]}" for a in fields.texts("182", "a")]:
        return stated
    if "130" in fields:
        return ["h"]
    designation = fold(designation)
    by_type = _MEDIA_OF_FORM.get(_FORM_OF_TYPE.get(fields.leader[6], form), "")
    return [next((code for words, code in _DESIGNATIONS if words.search(designation)), by_type)]
