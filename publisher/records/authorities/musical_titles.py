"""INTERMARC musical uniform titles. Here 444 is a rejected title, and not "Absorbed by"."""

from collections.abc import Sequence

from pymarc import Field, Record

from publisher.records.agents import names, roles
from publisher.records.agents.contributions import creator_contributions
from publisher.records.agents.names import NameParts
from publisher.records.authorities.own_work import own_numbers, work_claim
from publisher.records.comparison import musical_discriminators
from publisher.records.fields import Fields, first, keyed, values
from publisher.records.ids import short_hash
from publisher.records.kinds import AgentType, AuthorityKind, ClaimRole, Form, TitleSource, WorkKind
from publisher.records.model import Attributes, Authority, Claim, Heading, Name, WorkName
from publisher.records.numbers import Number, ranked
from publisher.records.provenance import Provenance
from publisher.records.tables import Tables
from publisher.records.text import (
    NON_SORTING_END,
    clean,
    display_text,
    joined,
    punctuated,
    sort_key,
)

# By the first indicator.
AUTHORSHIP = {"0": "anonymous", "1": "one person", "2": "two or three persons", "3": "group"}
_TRANSLITERATIONS = {" ": "", "a": "ISO", "d": "BnF"}
_CITING_TAGS = {"301": ClaimRole.RELATED, "302": ClaimRole.PART, "502": ClaimRole.WHOLE}
# It follows the words that filing skips: La |Traviata.
_FILING_BAR = "|"


def describe(record: Record, record_id: str, source: str, tables: Tables) -> Authority | None:
    """Return what a musical title says, or None if it has no accepted form."""
    fields = Fields(record)
    provenance = Provenance(source, bnf=True)
    accepted = next((field for field in fields["144"] if title(field)), None)
    if accepted is None:
        return None
    titled = [field for field in (accepted, *fields["144"], *fields["444"]) if title(field)]
    forms = tuple(_name(field, field is accepted, tables) for field in titled)
    composers = _composers(fields, provenance)
    work = WorkName(
        title=forms[0].text,
        sort_key=forms[0].sort_key,
        title_source=TitleSource.AUTHORITY,
        numbers=own_numbers(fields, provenance),
        creators=composers,
        part=" ".join(values(accepted, "hi")),
    )
    claim = work_claim(work, forms, WorkKind.MUSIC)._replace(
        form=Form.MUSIC,
        discriminators=tuple(musical_discriminators(work.title)),
        contributions=creator_contributions("100", composers, roles.COMPOSER, tables),
    )
    claims = (claim, *_cited_claims(fields, provenance, tables))
    return Authority(AuthorityKind.WORK, forms, _attributes(accepted, fields), claims=claims)


def title(field: Field) -> str:
    """Return a title from all its subfields, since two forms may differ only in their opus."""
    parts = []
    for code, value in field.subfields:
        text = _displayed(value) if code.isalpha() and code != "w" else ""
        if text:
            parts.append((" ", f"({text})") if code in "ej" else (". ", text))
    return punctuated(parts)


def _displayed(value: str) -> str:
    return display_text(value.replace(_FILING_BAR, ""))


def _with_marks(value: str) -> str:
    return value.replace(_FILING_BAR, NON_SORTING_END)


def _name(field: Field, preferred: bool, tables: Tables) -> Name:
    coded = keyed(field, "w").replace(".", " ").ljust(10)
    script, transliteration, language = coded[4], coded[5], coded[6:9]
    text = title(field)
    return Name(
        preferred=preferred,
        text=text,
        sort_key=sort_key(text, _with_marks(keyed(field, "a"))),
        language=tables.code("language", language),
        script=tables.code("script", script),
        transliteration=_TRANSLITERATIONS.get(transliteration, "other"),
        authorship=AUTHORSHIP.get(field.indicator1, ""),
    )


def _attributes(accepted: Field, fields: Fields) -> Attributes:
    def listed(code: str) -> str:
        return ", ".join(values(accepted, code))

    return Attributes(
        note=joined(". ", fields.texts("600", "a")),
        date=listed("j"),
        genre=listed("e"),
        medium=listed("b"),
        musical_key=listed("t"),
        opus=listed("p"),
        catalogue_number=listed("k"),
        serial_number=listed("n"),
        part_number=listed("h"),
        part_title=listed("i"),
    )


def _composers(fields: Fields, provenance: Provenance) -> tuple[Heading, ...]:
    composers = []
    for field in (*fields["100"], *fields["110"]):
        composer = _composer(field, provenance.authority_numbers(first(field, "3")))
        if composer:
            composers.append(composer)
    return tuple(composers)


def _composer(field: Field, numbers: Sequence[Number]) -> Heading | None:
    entry = _with_marks(keyed(field, "a"))
    if field.tag == "110":
        name = joined(". ", [_displayed(text) for text in values(field, "ab")])
        parts = NameParts(name, qualifiers=values(field, "cq"))
        return names.from_parts(AgentType.CORPORATE_BODY, parts, entry, numbers)
    name = punctuated([("", clean(entry)), (", ", first(field, "m")), (" ", first(field, "u"))])
    parts = NameParts(name, dates=first(field, "d"), qualifiers=values(field, "e"))
    return names.from_parts(AgentType.PERSON, parts, entry, numbers)


def _cited_claims(fields: Fields, provenance: Provenance, tables: Tables) -> list[Claim]:
    """Return a claim for each whole, part and related title. Its own record may not be here."""
    claims = {}
    for tag, role in _CITING_TAGS.items():
        for field in fields[tag]:
            claim = _cited_claim(field, role, provenance, tables)
            if claim:
                claims[claim.suffix] = claim
    return list(claims.values())


def _cited_claim(
    field: Field, role: ClaimRole, provenance: Provenance, tables: Tables
) -> Claim | None:
    keyed_title = first(field, "t").removeprefix("[").removesuffix("]")
    text = _displayed(keyed_title)
    if not text or not first(field, "3"):
        return None
    # The $3 is the number of the title, and not of its composer.
    numbers = ranked(provenance.authority_numbers(first(field, "3")))
    composer = _composer(field, numbers=())
    composers = [composer] if composer else []
    return Claim(
        # The IDs of works may be made from this, so its spelling must stay as it is.
        suffix=short_hash(f"{role} {tuple(str(number) for number in numbers)}"),
        role=role,
        name=WorkName(text, sort_key(text, _with_marks(keyed_title)), TitleSource.UNIFORM, numbers),
        kind=WorkKind.MUSIC,
        form=Form.MUSIC,
        title=text,
        stub=True,
        contributions=creator_contributions(field.tag, composers, roles.COMPOSER, tables),
    )
