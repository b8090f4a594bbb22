"""INTERMARC musical uniform titles. Here 444 is a rejected title, and not "Absorbed by"."""

from pymarc import Field, Record

from publisher.records import authorities, comparison, names, numbers, roles
from publisher.records.fields import Fields, first, values
from publisher.records.model import Attributes, Authority, Claim, Heading, Name, WorkName
from publisher.records.tables import Tables
from publisher.records.text import clean, punctuated, shown, sort_key

AUTHORSHIP = {"0": "anonymous", "1": "one person", "2": "two or three persons", "3": "group"}
_TRANSLITERATIONS = {"a": "ISO", "d": "BnF"}
_LINKS = {"301": "related", "302": "part", "502": "whole"}
_COMPOSER = "230"


def describe(record: Record, record_id: str, source: str, tables: Tables) -> Authority | None:
    fields = Fields.of(record)
    provenance = numbers.Provenance(source, bnf=True)
    accepted = next((field for field in fields["144"] if heading(field)), None)
    if not accepted:
        return None
    forms = [
        _name(field, field is accepted, tables)
        for field in (accepted, *fields["144"], *fields["444"])
        if heading(field)
    ]
    composers = tuple(
        agent for field in fields["100"] + fields["110"] if (agent := _composer(field, provenance))
    )
    name = WorkName(
        forms[0].text,
        forms[0].sort_key,
        "authority",
        authorities.own_numbers(fields, provenance),
        creators=composers,
        part=" ".join(values(accepted, "hi")),
    )
    work = authorities.work_claim(name, forms, "music")._replace(
        form="music",
        marks=tuple(comparison.musical_marks(name.title)),
        contributions=roles.credited("100", composers, _COMPOSER, tables),
    )
    cited = {
        claim.suffix: claim
        for tag, role in _LINKS.items()
        for field in fields[tag]
        if (claim := _cited(field, role, provenance, tables))
    }
    attributes = Attributes(
        punctuated((". ", text) for text in fields.texts("600", "a")),
        *(", ".join(values(accepted, code)) for code in "jebtpknhi"),
    )
    return Authority("work", forms, attributes, None, [work, *cited.values()])


def heading(field: Field) -> str:
    """From all its subfields, since two forms may differ only in their opus."""
    parts = [
        (" ", f"({text})") if code in "ej" else (". ", text)
        for code, value in field.subfields
        if code.isalpha() and code != "w" and (text := shown(value.replace("|", "")))
    ]
    return punctuated(parts)


def _name(field: Field, preferred: bool, tables: Tables) -> Name:
    coded = (field.get("w") or "").replace(".", " ").ljust(10)
    text = heading(field)
    return Name(
        preferred,
        text,
        sort_key(text, (field.get("a") or "").replace("|", "\x9c")),
        tables.code("language", coded[6:9]),
        tables.code("script", coded[4]),
        _TRANSLITERATIONS.get(coded[5], "other" if coded[5] != " " else ""),
        AUTHORSHIP.get(field.indicator1, ""),
    )


def _composer(field: Field, provenance: numbers.Provenance | None) -> Heading | None:
    found = provenance.authority(first(field, "3")) if provenance and first(field, "3") else []
    entry = (field.get("a") or "").replace("|", "\x9c")
    if field.tag == "110":
        name = punctuated((". ", shown(text.replace("|", ""))) for text in values(field, "ab"))
        return names.heading("corporate body", name, entry, "", values(field, "cq"), found)
    name = punctuated([("", clean(entry)), (", ", first(field, "m")), (" ", first(field, "u"))])
    return names.heading("person", name, entry, first(field, "d"), values(field, "e"), found)


def _cited(field: Field, role: str, provenance: numbers.Provenance, tables: Tables) -> Claim | None:
    """Another title, which has a record of its own that may not be here. $3 is its number."""
    keyed = first(field, "t").removeprefix("[").removesuffix("]")
    title = shown(keyed.replace("|", ""))
    if not title or not first(field, "3"):
        return None
    cited = numbers.ranked(provenance.authority(first(field, "3")))
    composers = filter(None, [_composer(field, None)])
    name = WorkName(title, sort_key(title, keyed.replace("|", "\x9c")), "uniform", cited)
    return authorities.cited_claim(role, name, "music")._replace(
        form="music", contributions=roles.credited(field.tag, composers, _COMPOSER, tables)
    )
