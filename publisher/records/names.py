"""The names of persons, corporate bodies, meetings and families, as headings."""

import re
from functools import lru_cache

from pymarc import Field

from publisher.records import numbers
from publisher.records.fields import first, values
from publisher.records.model import Heading
from publisher.records.text import clean, fold, punctuated, shown, sort_key

_FAMILIES = {"0": "person", "1": "corporate body", "2": "family"}
_YEAR = r"(?:ca\.? ?)?\d[\d.?X…]{2,4}\??"
_DATES = re.compile(rf"{_YEAR} ?- ?(?:{_YEAR}|[.?…]+)?|[.?…]+ ?- ?{_YEAR}")
_HYPHEN = re.compile(" ?- ?")
_QUALIFIED = re.compile(r"(.+?) ?[(<]([^()<>]+)[)>]\.?")
_LIFE = re.compile(r"(?:(\d{4})\??|[^-]*)-(?:(\d{4})\??|[^-a-zA-Z]*)", re.ASCII)
_DATED = re.compile(rf"(.+?), ?({_DATES.pattern})\.?")
# The Sudoc's entry screens show the heading straight after the PPN, with no $a.
_EXPANDED = re.compile(r"(\d[\dX]{8})\s*(\D.+)", re.DOTALL)


@lru_cache(maxsize=4096)  # By identity: `stored.parse` gives like fields one object.
def agent(field: Field, provenance: numbers.Provenance) -> Heading | None:
    """The agent of a 7XX, or of any field whose last two digits mean the same."""
    family = _FAMILIES.get(field.tag[1], "agent")
    type_ = "meeting" if family == "corporate body" and field.indicator1 == "1" else family
    cited = first(field, "3")
    if cited and not first(field, "a") and (expanded := _EXPANDED.fullmatch(cited)):
        return from_text(expanded[2], provenance.authority(expanded[1]), type_)
    found = provenance.authority(cited) if cited else []
    for code, value in field.subfields:
        if code == "o":
            found += numbers.isni_number(value)
        elif code == "9" and (local := value.strip()).isdecimal() and int(local[:18]):
            found.append(provenance.local(local))
    if family == "corporate body":
        return _body(field, type_, found)
    return _person(field, type_, found)


def from_text(text: str, found: list[str], type_: str = "") -> Heading | None:
    """A heading keyed as one string, as in 4XX $a: `Fauré, Gabriel (1845-1924)`."""
    name, dates, qualifiers = _split(shown(text))
    type_ = type_ or ("person" if dates or ", " in name else "agent")
    return heading(type_, name, text, dates, qualifiers, found)


def heading(
    type_: str, name: str, entry: str, dates: str, qualifiers: list[str], found: list[str]
) -> Heading | None:
    """`entry` is the start of the name as keyed, with its non-sorting marks."""
    ranked = numbers.ranked(found)
    if not name:
        if not ranked:
            return None
        return Heading("agent", type_, f"[{ranked[0].partition(':')[2]}]", "", numbers=ranked[0])
    qualifier = " ; ".join(filter(None, [dates, *qualifiers]))
    label = f"{name} ({qualifier})" if qualifier else name
    # Sorted words, since catalogues differ on where particles and forenames go.
    name_key = " ".join(sorted(fold(name).split()))
    return Heading(
        "agent", type_, label, sort_key(label, entry), name_key, dates, numbers=" ".join(ranked)
    )


def years(dates: str) -> tuple[int | None, int | None]:
    """The years of birth and death, where they are whole and in the common era."""
    match = _LIFE.fullmatch(dates)
    birth, death = match.groups() if match else (None, None)
    return int(birth or 0) or None, int(death or 0) or None


def _person(field: Field, type_: str, found: list[str]) -> Heading | None:
    entry = field.get("a") or ""
    name = punctuated(
        [("", shown(entry)), (", ", shown(field.get("b") or "")), (" ", shown(first(field, "d")))]
    )
    name, dates, qualifiers = _split(name)
    qualifiers += [_bare(text) for text in values(field, "gc")]
    return heading(type_, name, entry, _dates(first(field, "f")) or dates, qualifiers, found)


def _body(field: Field, type_: str, found: list[str]) -> Heading | None:
    units: list[tuple[str, list[str]]] = []
    for code, value in field.subfields:
        if code in "abgh" and (text := shown(value)):
            units.append((text, []))
        elif code in "cdef" and units and (text := _bare(value)):
            units[-1][1].append(text)
    name = punctuated(
        (". ", f"{unit} ({' ; '.join(qualifiers)})" if qualifiers else unit)
        for unit, qualifiers in units
    )
    return heading(type_, name, field.get("a") or "", "", [], found)


def _split(text: str) -> tuple[str, str, list[str]]:
    """A name, its dates and its other qualifiers."""
    if text[-1:].isalpha() or len(text) > 500:
        return text, "", []
    if match := _DATED.fullmatch(text):
        return match[1], _dates(match[2]), []
    if match := _QUALIFIED.fullmatch(text):
        parts = [part.strip() for part in match[2].split(";")]
        dates = next((part for part in parts if _DATES.fullmatch(part)), "")
        return match[1], _dates(dates), [part for part in parts if part != dates]
    return text, "", []


def _dates(text: str) -> str:
    return _HYPHEN.sub("-", _bare(text)).replace("….", "....") if text else ""


def _bare(text: str) -> str:
    text = clean(text).strip(" ,;:")
    # The parentheses may have been keyed round one subfield or across several.
    if text[:1] in "(<" or text.count(")") > text.count("("):
        return text.rstrip(" ,;:").removesuffix(").").strip("()<> ")
    return text
