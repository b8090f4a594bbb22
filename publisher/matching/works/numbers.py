"""Which claims own the work numbers that they give.

A film often gives the authority number of its novel, and a volume that of its set. Taken at their
word they would be that work. So each number is first given to one kind and part of work.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from publisher.matching.works.evidence import Evidence, WorkNumber
from publisher.records.kinds import ClaimRole, WorkKind
from publisher.records.numbers import Number


class _KindAndPart(NamedTuple):
    """The kind and the part of a work. Compared field by field, the least owns a number.

    So a text or music comes before a film or a comic, and a whole before its parts. The last two
    fields only settle ties, by the alphabet.
    """

    may_derive_from_another: bool
    part: str
    kind: str
    aggregate: bool


def with_numbers_settled(claims: Sequence[Evidence], split_ids: Container[str]) -> list[Evidence]:
    """Return the claims with what authority records add to them, and with `owned` decided.

    A record that a curator has split from its work owns none of its numbers. Stubs and authority
    records show no kind or part, and own whichever they give.
    """
    work_authorities: dict[Number, Evidence] = {}
    expression_authorities: dict[Number, Evidence] = {}
    for claim in sorted(claims, key=lambda claim: claim.id):
        if claim.role is ClaimRole.AUTHORITY and claim.expression_numbers:
            expression_authorities |= dict.fromkeys(claim.expression_numbers, claim)
        elif claim.role is ClaimRole.AUTHORITY:
            work_authorities |= dict.fromkeys(_numbers(claim), claim)

    claims = [_with_work_of_expression(claim, expression_authorities) for claim in claims]
    claims = [_as_its_authority_says(claim, work_authorities) for claim in claims]
    owners = _kinds_and_parts_named(claims, work_authorities)
    return [_with_ownership(claim, owners, split=claim.id in split_ids) for claim in claims]


def _with_work_of_expression(claim: Evidence, authorities: Mapping[Number, Evidence]) -> Evidence:
    """Give a claim that cites an expression the numbers of that expression's work.

    It holds that work, whatever kind its own description suggests.
    """
    cited = [authorities[number] for number in claim.expression_numbers if number in authorities]
    numbers = [*claim.numbers, *[number for authority in cited for number in authority.numbers]]
    kind = None if cited and not claim.aggregate else claim.kind
    return claim._replace(numbers=list(dict.fromkeys(numbers)), kind=kind)


def _as_its_authority_says(claim: Evidence, authorities: Mapping[Number, Evidence]) -> Evidence:
    """Take the part, and for music the kind, from the first authority record that a claim cites."""
    cited = [authorities[number] for number in _numbers(claim) if number in authorities]
    if claim.role is ClaimRole.AUTHORITY or not cited:
        return claim
    authority = cited[0]
    claim = claim._replace(part=authority.part or claim.part)
    # A score, a recording, a film or a libretto that cites a musical work holds that work.
    is_adaptation = claim.kind is WorkKind.ADAPTATION and not claim.aggregate
    if authority.kind is WorkKind.MUSIC and not is_adaptation:
        return claim._replace(kind=WorkKind.MUSIC, aggregate=False)
    return claim


def _kinds_and_parts_named(
    claims: Sequence[Evidence], authorities: Mapping[Number, Evidence]
) -> dict[Number, _KindAndPart]:
    """Return the kind and the part of the work that each number names.

    It is the least among the claims that give the number, and the whole if they are different
    parts. But an authority record for the number fixes the part, and the kind if it gives one.
    """
    owners: dict[Number, _KindAndPart] = {}
    parts = defaultdict(set)
    for claim in claims:
        if _is_described_by_record(claim):
            kind_and_part = _kind_and_part(claim)
            for number in _numbers(claim):
                owners[number] = min(kind_and_part, owners.get(number, kind_and_part))
                parts[number].add(claim.part)
    for number, own_parts in parts.items():
        if len(own_parts) > 1:
            owners[number] = owners[number]._replace(part="")
    for number, authority in authorities.items():
        if authority.kind or number not in owners:
            owners[number] = _kind_and_part(authority)
        else:
            owners[number] = owners[number]._replace(part=authority.part)
    return owners


def _with_ownership(
    claim: Evidence, owners: Mapping[Number, _KindAndPart], *, split: bool
) -> Evidence:
    if not _is_described_by_record(claim):
        return claim
    numbers = []
    for number in _numbers(claim):
        numbers.append(
            WorkNumber(number, owned=not split and owners[number] == _kind_and_part(claim))
        )
    return claim._replace(numbers=numbers)


def _is_described_by_record(claim: Evidence) -> bool:
    """Tell whether a bibliographic record shows the kind and the part of this claim's work."""
    return claim.is_embodied and not claim.stub and claim.kind is not None


def _kind_and_part(claim: Evidence) -> _KindAndPart:
    return _KindAndPart(
        may_derive_from_another=claim.aggregate
        or claim.kind not in (WorkKind.TEXT, WorkKind.MUSIC),
        part=claim.part,
        kind=claim.kind or "",
        aggregate=claim.aggregate,
    )


def _numbers(claim: Evidence) -> list[Number]:
    return [work_number.number for work_number in claim.numbers]
