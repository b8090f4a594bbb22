"""The links between records: whether each finds its target, and what the target says back."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, Select, case, exists, select

from publisher.catalogue.schema import citation, identifier, link, link_type, record
from publisher.quality.cycles import components
from publisher.quality.rules import Fault, quoted

Found = Iterator[tuple[str, Fault]]
"""Each fault with the id of its record."""

_SCHEMES = {"issn": "ISSN", "isbn": "ISBN", "ismn": "ISMN"}
_HIERARCHY = ("above", "below")
_LISTED = 5


def _streamed(connection: Connection, query: Select[*tuple[Any, ...]]) -> Iterator[Any]:
    yield from connection.execute(query.execution_options(yield_per=1000))


def unresolved(connection: Connection) -> Found:
    query = select(*link.c["manifestation_id", "tag", "text"], *citation.c["outcome", "numbers"])
    query = query.join(citation).where(citation.c.outcome.in_(["absent", "ambiguous"]))
    for id_, tag, text, outcome, numbers in _streamed(
        connection, query.order_by(*link.primary_key)
    ):
        sought = {value: scheme for scheme, _, value in (n.partition(":") for n in numbers.split())}
        named = " or ".join(_number(scheme, value) for value, scheme in sought.items())
        if outcome == "absent":
            cause = f"No record has {named}, so {quoted(text)} is published as only cited."
            fix = "If the library holds it, load its record or correct the number."
        else:
            holders = select(record.c.id, record.c.number).distinct().order_by(record.c.id)
            holders = holders.join(identifier, identifier.c.manifestation_id == record.c.id)
            holders = holders.where(identifier.c.normalised.in_(sought)).limit(_LISTED + 1)
            records = _listed([number or i for i, number in connection.execute(holders)])
            cause = f"The link to {quoted(text)} gives {named}, which records {records} share."
            fix = (
                "Give the 001 of the right one in $0, or merge the records if they are duplicates."
            )
        yield id_, Fault(f"link-target-{outcome}", tag, cause, fix)


def _number(scheme: str, value: str) -> str:
    if scheme == "issn":
        value = f"{value[:4]}-{value[4:]}"
    return f"the {_SCHEMES.get(scheme, 'number')} {value}"


def _listed(numbers: list[str]) -> str:
    return ", ".join(numbers[:_LISTED]) + (" and others" if numbers[_LISTED:] else "")


def _unanswered(asking: Any, sense: Any) -> Any:
    back = link.alias()
    return ~exists().where(
        back.c.manifestation_id == asking.c.target_id,
        back.c.target_id == asking.c.manifestation_id,
        sense.c.answers.contains(back.c.tag),
    )


def reciprocals(connection: Connection) -> Found:
    """A set or a series need not list its members, and 488 implies nothing of its target."""
    answer = link_type.alias()
    query = (
        select(*link.c["manifestation_id", "target_id", "tag"], record.c.number, answer.c.tag)
        .select_from(link.join(link_type, link_type.c.id == link.c.type))
        .join(answer, answer.c.id == link_type.c.reciprocal)
        .join(record, record.c.id == link.c.target_id)
        .where(link_type.c.direction.is_distinct_from("above"), link.c.tag != "488")
        .where(link.c.target_id != link.c.manifestation_id, _unanswered(link, link_type))
        .order_by(*link.primary_key)
    )
    for id_, target_id, tag, number, wanted in _streamed(connection, query):
        stated = select(link.c.tag).join(link_type, link_type.c.id == link.c.type)
        stated = stated.where(link.c.manifestation_id == target_id, link.c.target_id == id_)
        others = connection.scalars(stated.where(_unanswered(link, link_type)).order_by(link.c.tag))
        target = f"Record {number or target_id}"
        if rival := next((each for each in others.all() if _rivals(tag, wanted, each)), None):
            cause = f"{target} links back with {rival}, but the reciprocal of {tag} is {wanted}."
            fix = "Decide which record is right, and correct the tag in the other."
            if "447" in (tag, rival):
                fix += " The last 447 of a record names the result of the merger."
            yield id_, Fault("reciprocal-contradictory", tag, cause, fix)
        else:
            cause = f"{target} has no {wanted} that leads back to this record."
            fix = f"Add a {wanted} to it, or give its {wanted} this record's 001 in $0."
            yield id_, Fault("reciprocal-missing", tag, cause, fix)


def _rivals(tag: str, wanted: str, back: str) -> bool:
    """Whether a link back is another account of the same relation, rather than a second one."""
    both = {tag, back}
    successive = all("430" <= each <= "448" for each in both)
    return successive or both == {"451", "452"} or back == tag != wanted


def circles(connection: Connection) -> Found:
    hierarchical = link_type.c.direction.in_(_HIERARCHY)
    linked = link.join(link_type, link_type.c.id == link.c.type)
    query = select(*link.c["manifestation_id", "tag"], link_type.c.direction).select_from(linked)
    query = query.where(link.c.target_id == link.c.manifestation_id).order_by(*link.primary_key)
    for id_, tag, direction in _streamed(connection, query):
        rule = "hierarchy-cycle" if direction in _HIERARCHY else "link-to-itself"
        fix = "Give the number of the other resource, or remove the link."
        yield id_, Fault(rule, tag, "The link leads to this very record.", fix)

    upward = link_type.c.direction == "above"
    ends = (link.c.manifestation_id, link.c.target_id)
    part, whole = (case((upward, a), else_=b) for a, b in (ends, ends[::-1]))
    steps = select(part.label("part"), whole.label("whole"), *link.c["manifestation_id", "tag"])
    step = steps.select_from(linked).where(hierarchical, ends[0] != ends[1]).cte()
    # Only what is both a part and a whole can be in a cycle, and few records are.
    query = select(step).where(
        step.c.part.in_(select(step.c.whole)), step.c.whole.in_(select(step.c.part))
    )
    inner = sorted(set(map(tuple, connection.execute(query))))
    wholes = defaultdict(list)
    for below, above, _, _ in inner:
        wholes[below].append(above)
    cycle_of = {id_: members for members in components(wholes) for id_ in members}
    for below, above, id_, tag in inner:
        if cycle_of[below] is cycle_of[above]:
            some = record.c.id.in_(cycle_of[below][: _LISTED + 1])
            numbers = connection.execute(select(record.c.id, record.c.number).where(some))
            records = _listed(sorted(number or i for i, number in numbers))
            cause = f"Through their links, each of the records {records} is a part of itself."
            fix = "Remove or reverse the link that points the wrong way."
            yield id_, Fault("hierarchy-cycle", tag, cause, fix)
