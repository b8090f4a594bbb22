"""A bibliographic record, described whole."""

import re
from itertools import repeat
from urllib.parse import quote

from pymarc import Record

from publisher.records import (
    claims,
    coded,
    identity,
    imprint,
    links,
    numbers,
    roles,
    stubs,
    subjects,
    titles,
)
from publisher.records.comparison import part_key
from publisher.records.fields import Fields, first, values
from publisher.records.holdings import Holdings
from publisher.records.model import Description, Manifestation, Note
from publisher.records.tables import Tables
from publisher.records.text import punctuated, shown, sort_key

# The notes that the manual defines for the public. Any other 3XX may be local, and private.
_NOTES = frozenset(
    f"3{tag:02}" for tag in (*range(9), *range(10, 19), *range(20, 29), 30, 32, 33, 34, 36, 37)
) | {"359", "371"}
_NOTE_CODES = {"325": "atcdn", "326": "ab", "327": "abcdefghi", "328": "abcdetz", "334": "abc"}
_NOTE_CODES["359"] = "abcdefghi"
_URL = re.compile(
    r"(?i:(https?|ftp))://((?:[\w.~%-]+(?::[\w.~%-]*)?@)?[^\W_][\w.-]*(?::[0-9]{1,5})?)([/?#].*)?",
    re.DOTALL,
)
_NEEDS_NO_ESCAPE = re.compile(r"[\w/?&=.:-]+", re.ASCII)


def describe(
    record: Record, record_id: str, source: str, tables: Tables, *, stub: bool = False
) -> Description:
    fields = Fields.of(record)
    provenance = numbers.Provenance.of(fields, source)
    form = coded.form(fields)
    codes = coded.coded_values(fields, form, tables)
    identifiers = identity.manifestation_identifiers(fields, provenance)
    publication = imprint.publication(fields)
    language = codes.languages[0] if codes.languages else ""
    title, filing = titles.title_proper(fields, language, provenance)
    other_titles = titles.other_titles(fields, tables)
    label = title or next((each.text for each in other_titles), "")
    if not title and not stub:
        fields.warn("a record with no title proper was kept", "200")
    manifestation = Manifestation(
        fields.control("001"),
        label or f"[{next((each.value for each in identifiers), record_id)}]",
        filing or sort_key(label),
        title,
        form,
        fields.first("200", "b").strip("[]"),
        ", ".join(map(shown, fields.texts("205", "ab"))),
        imprint.imprint(publication),
        *imprint.years(fields, publication),
        " ; ".join(fields.texts("207", "a")),
        _scale(fields),
        *_physical_description(fields),
    )
    holdings = Holdings(fields)
    resource = coded.resource_type(fields)
    credits = roles.contributions(fields, resource, provenance, holdings, tables)
    if stub:
        credits += roles.cited(stubs.carried_agents(fields), resource, tables)
    found = []
    if fields.blocks["4"]:
        citing = links.Citing(
            record_id,
            provenance,
            form == "serial",
            next((each.agent.sort_key for each in credits if each.tag[2] == "0"), ""),
            part_key(claims.volume(fields)),
            codes.original_language,
            {each.normalised for each in identifiers},
        )
        found = links.links(fields, citing, holdings, tables)
    held = claims.Held(manifestation, credits, found, identifiers, codes, stub)
    return Description(
        manifestation,
        identifiers,
        other_titles,
        list(dict.fromkeys(filter(None, map(shown, fields.texts("200", "fg"))))),
        publication,
        _series(fields),
        codes.values,
        [*_notes(fields), *(links.notes(found, tables) if found else ())],
        subjects.classification(fields),
        _online_access(fields),
        subjects.subjects(fields, provenance),
        holdings.items,
        found,
        claims.claims(fields, held, provenance, tables),
        fields.repairs,
    )


def _physical_description(fields: Fields) -> list[str]:
    if "215" not in fields:
        return [""] * 4
    return [" ; ".join(map(shown, fields.texts("215", code))) for code in "acde"]


def _scale(fields: Fields) -> str:
    if stated := fields.texts("206", "abcdef"):
        return " ; ".join(stated)
    if "123" not in fields:
        return ""
    ratios = " ; ".join(f"1:{ratio}" for ratio in fields.texts("123", "b"))
    bounds = " / ".join(filter(None, ("--".join(fields.texts("123", c)) for c in ("de", "fg"))))
    return f"{ratios} ({bounds.upper()})".strip() if bounds else ratios


def _series(fields: Fields) -> list[tuple[str, str, str]]:
    found = [
        (
            titles.compose(subfield for subfield in field.subfields if subfield.code in "ahi"),
            ", ".join(values(field, "v")),
            numbers.issn(first(field, "x")),
        )
        for field in fields["225"]
    ]
    return [series for series in found if series[0]]


def _notes(fields: Fields) -> list[Note]:
    found = []
    for field in fields.blocks["3"]:
        if field.tag in _NOTES:
            separator = " ; " if field.tag in ("327", "359") else ". "
            texts = values(field, _NOTE_CODES.get(field.tag, "a"))
            if texts:
                found.append(Note(field.tag, punctuated(zip(repeat(separator), texts))))
    return list(dict.fromkeys(found))


def _online_access(fields: Fields) -> list[tuple[str, str]]:
    found: dict[str, str] = {}
    for field in fields["856"]:
        for keyed in values(field, "u"):
            if url := web_address(keyed):
                found.setdefault(url, first(field, "2") or first(field, "z"))
            else:
                fields.warn("a web address that is not one was left out", "856", keyed)
    return list(found.items())


def web_address(keyed: str) -> str:
    """A valid IRI that is safe to link to, or nothing."""
    if not (match := _URL.fullmatch(f"http://{keyed}" if keyed.startswith("www.") else keyed)):
        return ""
    scheme, authority, rest = match.groups()
    try:
        # A password keyed in an address is not for publication.
        host = authority.rpartition("@")[2].encode("idna").decode()
    except UnicodeError:
        return ""
    if not rest or _NEEDS_NO_ESCAPE.fullmatch(rest):
        return f"{scheme.lower()}://{host}{rest or ''}"
    rest = re.sub("%(?![0-9A-Fa-f]{2})", "%25", rest)
    path, mark, fragment = (quote(part, "%/?:@!$&'()*+,;=~") for part in rest.partition("#"))
    return f"{scheme.lower()}://{host}{path}{'#' if mark else ''}{fragment}"
