"""The names of persons, corporate bodies, meetings and families, as headings."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Field

from publisher.records.fields import first, keyed, values, with_subfields
from publisher.records.kinds import AgentType, HeadingKind
from publisher.records.model import Heading
from publisher.records.numbers import Number, isni_number, ranked
from publisher.records.provenance import Provenance
from publisher.records.text import (
    LONGEST_KEY,
    bounded_key,
    clean,
    display_text,
    fold,
    joined,
    punctuated,
    sort_key,
    without_closing_stop,
)

# By the middle digit of the tag: 700, 710, 720.
_TYPES = {"0": AgentType.PERSON, "1": AgentType.CORPORATE_BODY, "2": AgentType.FAMILY}
_YEAR = r"(?:ca\.? ?)?\d[\d.?X…]{2,4}\??"
_DATES = re.compile(rf"{_YEAR} ?- ?(?:{_YEAR}|[.?…]+)?|[.?…]+ ?- ?{_YEAR}")
_SHORTENED_FORENAME = re.compile(r"\b[^\W\d]{1,4}\.$")
_HYPHEN = re.compile(" ?- ?")
_QUALIFIED = re.compile(r"(?P<name>.+?) ?[(<](?P<qualifiers>[^()<>]+)[)>]\.?")
_DATED = re.compile(rf"(?P<name>.+?), ?(?P<dates>{_DATES.pattern})\.?")
# The Sudoc's entry screens show the heading straight after the PPN, with no $a.
_EXPANDED = re.compile(r"(?P<ppn>\d[\dX]{8})\s*(?P<heading>\D.+)", re.DOTALL)
# The patterns above would be slow on anything longer, which is no name.
_LONGEST_NAME = 500
# What cataloguers key where there is no name to give, folded. None of these is an agent.
_NO_NAME = re.compile(
    r"(?:(?:auteurs?|authors?|autor[ei]?s?|artistes?|compositeur|ouvrage|oeuvre|opera|obra"
    r"|verfasser|автор\w*) )?"
    r"(?:anon[iy]m\w{0,4}|anoniem|anon|inconnue?s?|unknown|ignoto|sconosciut[oi]|desconocido"
    r"|desconhecido|necunoscut|nieznany|neznamy|unbekannt(?:er)?|non identifies?|collectifs?"
    r"|collective|collettiv[oa]|colec?tiv[oa]?|koll?ektiv|divers|diversos|verschiedene|various"
    r"|vari|varios|аноним\w*|неизвест(?:ен|ныи автор)|коллектив|ανωνυμο\w?|συλλογικο|佚名|مجهول)"
    r"(?: (?:auteurs?|d auteurs|authors?|artists|artistes|(?:de )?autor(?:[eiu]|es|en|ov)?"
    r"|verfasser|автор\w*))?"
    r"|(?:sans|sem|senza|sin|fara|ohne|bez|brak|no|без)"
    r" (?:nom|nome|nombre|auteur|author|autor[ae]?|verfasser|автора)"
    r"|s n|n n|s a|a ?a ?v ?v|v ?v ?a ?a|sine nomine|praca zbiorowa|et al|xxx+|б и"
)
# Signs that stand in for a name. Others may be one: !!! is a band.
_NO_NAME_SIGNS = re.compile(r"[-‐–—?*_.…#/\[\]() ]+")


class NameParts(NamedTuple):
    """`Dumas, Alexandre (1802-1870 ; père)`, taken apart."""

    name: str
    dates: str = ""
    qualifiers: Sequence[str] = ()


def from_field(field: Field, provenance: Provenance) -> Heading | None:
    """Return the heading of a 7XX, or of any field whose last two digits mean the same.

    A field with neither a name nor a number gives None, and so does a name such as Anonyme.
    """
    if _is_from_pmb(field):  # Its $c is the staff's comment.
        field = with_subfields(field, [part for part in field.subfields if part.code != "c"])
    type_ = _TYPES.get(field.tag[1], AgentType.UNKNOWN)
    is_body = type_ is AgentType.CORPORATE_BODY
    if is_body and field.indicator1 == "1":
        type_ = AgentType.MEETING
    expanded = _EXPANDED.fullmatch(first(field, "3"))
    if expanded and not first(field, "a"):
        return from_text(expanded["heading"], provenance.authority_numbers(expanded["ppn"]), type_)
    parts = NameParts(_body_name(field)) if is_body else _personal_name(field)
    if type_ is AgentType.PERSON and "famille" in parts.qualifiers:
        type_ = AgentType.FAMILY
    return from_parts(type_, parts, keyed(field, "a"), _numbers(field, provenance))


def from_text(
    text: str, numbers: Sequence[Number] = (), type_: AgentType | None = None
) -> Heading | None:
    """Return a heading that was keyed as one string, as in 4XX $a: `Fauré, Gabriel (1845-1924)`."""
    parts = _take_apart(display_text(text))
    if type_ is None:
        type_ = AgentType.PERSON if parts.dates or ", " in parts.name else AgentType.UNKNOWN
    return from_parts(type_, parts, text, numbers)


def from_parts(
    type_: AgentType, parts: NameParts, entry: str, numbers: Sequence[Number]
) -> Heading | None:
    """Return a heading. `entry` is the start of the name as keyed, with its non-sorting marks."""
    if is_no_name(parts.name):
        return None
    numbers = ranked(numbers)
    if not parts.name:
        if not numbers:
            return None
        return Heading(HeadingKind.AGENT, type_, f"[{numbers[0].value}]", "", numbers=numbers[:1])
    additions = " ; ".join([text for text in (parts.dates, *parts.qualifiers) if text])
    label = f"{parts.name} ({additions})" if additions else parts.name
    return Heading(
        kind=HeadingKind.AGENT,
        type=type_,
        label=label,
        sort_key=sort_key(label, entry),
        # Sorted words, since catalogues differ on where particles and forenames go.
        name_key=" ".join(sorted(fold(parts.name).split())),
        dates=parts.dates,
        numbers=numbers,
    )


def is_no_name(name: str) -> bool:
    """Tell whether a name is one such as Anonyme, Collectif or [s.n.], which names nobody."""
    if len(name) > _LONGEST_NAME:
        return False
    # A system that requires a forename is given the same again: Collectif, Collectif.
    return _names_nobody(name) or all(_names_nobody(part) for part in name.split(","))


def key_in_likeness(agent: Heading) -> str:
    """Return the words by which an author tells one link's target from another's.

    They are its sort key. That is cut short, so a very long name gives a key of the whole instead.
    """
    if len(agent.label) <= LONGEST_KEY:
        return agent.sort_key
    return bounded_key(fold(agent.label))


def surname(agent: Heading) -> str:
    """Return the entry element of a name. Libraries key it with or without the rest, in one $a."""
    entry_element, *_ = re.split("[,(]", agent.label)
    return entry_element


def folded_surname(agent: Heading) -> str:
    """Return the words by which to look for an agent in a statement of responsibility."""
    return fold(surname(agent))


def qualifier(agent: Heading) -> str:
    """Return a label from its first parenthesis on, which tells namesakes apart; or nothing."""
    _name, _, in_parentheses = agent.label.partition(" (")
    return in_parentheses


def qualifier_besides_dates(agent: Heading) -> str:
    """Return the folded words that a label has in parentheses, but for its dates."""
    return fold(qualifier(agent).replace(agent.dates, "", 1))


def _names_nobody(text: str) -> bool:
    return bool(_NO_NAME.fullmatch(fold(text)) or _NO_NAME_SIGNS.fullmatch(text))


def _numbers(field: Field, provenance: Provenance) -> list[Number]:
    """Return the authority numbers of $3, the ISNI of $o, and Koha's own number in $9."""
    numbers = provenance.authority_numbers(first(field, "3"))
    isnis = []  # Of two, one is somebody else's.
    for code, value in field.subfields:
        if code == "o":
            isni = isni_number(value)
            if isni:
                isnis.append(isni)
        elif code == "9":
            numbers += provenance.koha_numbers(value)
    return numbers + (isnis if len(set(isnis)) == 1 else [])


def _is_from_pmb(field: Field) -> bool:
    return any(value.startswith("id:") for value in values(field, "9"))


def _personal_name(field: Field) -> NameParts:
    entry, forenames = display_text(keyed(field, "a")), display_text(keyed(field, "b"))
    qualifiers = [_unbracketed(text) for text in values(field, "gc")]
    # $g spells out the initials of $b. With no $b, it is all that there is of the forenames.
    if not forenames and first(field, "g") and "," not in entry:
        forenames = _unbracketed(first(field, "g"))
        qualifiers.remove(forenames)
    numeral = display_text(first(field, "d"))
    # The dates and qualifiers may have been keyed within the name.
    name = punctuated([("", entry), (", ", forenames), (" ", numeral)])
    parts = _take_apart(name if _SHORTENED_FORENAME.search(name) else without_closing_stop(name))
    return NameParts(
        name=parts.name,
        dates=_tidy_dates(first(field, "f")) or parts.dates,
        qualifiers=[*parts.qualifiers, *qualifiers],
    )


def _body_name(field: Field) -> str:
    """Return the name of a body and of its subdivisions, each with its own qualifiers."""
    units: list[str] = []
    qualifiers: list[list[str]] = []
    for code, value in field.subfields:
        if code in "abgh" and display_text(value):
            units.append(display_text(value))
            qualifiers.append([])
        elif code in "cdef" and units and _unbracketed(value):
            qualifiers[-1].append(_unbracketed(value))
    qualified = []
    for unit, own_qualifiers in zip(units, qualifiers, strict=True):
        qualified.append(f"{unit} ({' ; '.join(own_qualifiers)})" if own_qualifiers else unit)
    return without_closing_stop(joined(". ", qualified))


def _take_apart(text: str) -> NameParts:
    if text[-1:].isalpha() or len(text) > _LONGEST_NAME:
        return NameParts(text)
    dated = _DATED.fullmatch(text)
    if dated:
        return NameParts(dated["name"], _tidy_dates(dated["dates"]))
    qualified = _QUALIFIED.fullmatch(text)
    if not qualified:
        return NameParts(text)
    qualifiers = [qualifier.strip() for qualifier in qualified["qualifiers"].split(";")]
    dates = next((qualifier for qualifier in qualifiers if _DATES.fullmatch(qualifier)), "")
    others = [qualifier for qualifier in qualifiers if qualifier != dates]
    return NameParts(qualified["name"], _tidy_dates(dates), others)


def _tidy_dates(text: str) -> str:
    dates = without_closing_stop(_unbracketed(text))
    return _HYPHEN.sub("-", dates).replace("….", "....")


def _unbracketed(text: str) -> str:
    """Remove the parentheses that were keyed round a qualifier, or across several."""
    text = clean(text).strip(" ,;:")
    if text.startswith(("(", "<")) or text.count(")") > text.count("("):
        return text.rstrip(" ,;:").removesuffix(").").strip("()<> ")
    return text
