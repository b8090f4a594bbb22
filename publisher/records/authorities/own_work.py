"""What both kinds of authority record share: their own numbers, and the claim of their work."""

from collections.abc import Sequence

from publisher.records import numbers
from publisher.records.comparison import title_key
from publisher.records.fields import Fields
from publisher.records.kinds import ClaimRole, WorkKind
from publisher.records.model import Claim, Name, WorkName
from publisher.records.numbers import Number, Scheme
from publisher.records.provenance import Provenance

_WORK_NUMBER_TAGS = {"050": Scheme.ISTC, "051": Scheme.ISWC, "052": Scheme.ISAN}
_BARE_PPN_LENGTH = 9


def own_numbers(fields: Fields, provenance: Provenance) -> tuple[Number, ...]:
    """Return a record's own number, those that it has in other files, and those merged into it."""
    # A local number is not taken for a BnF one just because the record was copied from there.
    provenance = provenance._replace(bnf=False)
    own = provenance.authority_numbers(fields.control("001"))
    others = [fields.control("003"), fields.control("009")]
    for value in others + fields.texts("033", "a") + fields.texts("035", "az"):
        names_its_file = provenance.sudoc or len(value) > _BARE_PPN_LENGTH
        if names_its_file and provenance.national_number(value):
            own += provenance.authority_numbers(value)
    for value in fields.texts("010", "a"):
        isni = numbers.isni_number(value)
        if isni:
            own.append(isni)
    for tag, scheme in _WORK_NUMBER_TAGS.items():
        own += [Number(scheme, numbers.compact(value)) for value in fields.texts(tag, "a")]
    return numbers.ranked(own)


def work_claim(work: WorkName, forms: Sequence[Name], kind: WorkKind | None) -> Claim:
    """Return the claim of a work, which other records may name by any of its forms."""
    key = title_key(work.title, work.part)
    keys = [key] + [title_key(form.text) for form in forms if not form.preferred]
    return Claim(
        suffix="",
        role=ClaimRole.AUTHORITY,
        name=work._replace(part=key.part),
        kind=kind,
        title=work.title,
        uniform_title_keys=tuple(dict.fromkeys(key.with_part for key in keys if key.title)),
    )
