"""Headings, citations and claims as rows, and the keys under which each is worth comparing."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from publisher.records.comparison import is_generic, spelt
from publisher.records.model import Citation, Claim, Heading
from publisher.records.text import digest

# Enough to meet any other edition, which may list its creators in another order.
CREATORS = 6


class Evidence(NamedTuple):
    """A claim, as much of it as grouping needs, with agents as the ids of their headings."""

    id: str
    owner_id: str
    role: str
    kind: str
    form: str
    label: str
    sort_key: str
    standing: str
    title: str
    part: str
    version: str
    numbers: list[str]
    expression_numbers: list[str]
    creators: list[int]
    stated: list[str]
    proper: str
    marks: list[list[str]]
    languages: list[str]
    original_language: str
    content: str
    performers: list[int]
    year: int | None
    stub: bool
    keys: list[int]

    @property
    def titles(self) -> set[str]:
        return {*self.stated, self.proper} - {""}


@lru_cache(maxsize=4096)
def heading_id(heading: Heading) -> int:
    return digest(repr(tuple(heading)))


def citation_id(citation: Citation) -> int:
    return digest("\x1d".join(citation))


def whole_heading(kind: str, label: str) -> str:
    """Names are compared without their accents. Subjects are not: pêche is not péché."""
    return (spelt(label) if kind == "agent" else "") or label.casefold().replace("’", "'")


def heading_keys(kind: str, whole: str, numbers: str) -> list[int]:
    return [digest(f"{kind} {key}") for key in (*numbers.split(), whole)]


def citation_names(source: str, numbers: str, likeness: str) -> list[str]:
    """Its numbers, of which a record number holds only within its source; then its likeness."""
    names = [number.replace("record:", f"record@{source}:", 1) for number in numbers.split()]
    return [*names, f"likeness:{likeness}"] if likeness else names


def citation_keys(numbers: str, likeness: str) -> list[int]:
    keys = {sought_key(number.partition(":")[2]) for number in numbers.split()}
    return [*keys, digest(f"likeness {likeness}")] if likeness else [*keys]


def sought_key(normalised: str) -> int:
    """By which a record that comes or goes finds the citations that may mean it."""
    return digest(f"citation {normalised}")


def claim_keys(claim: Claim) -> list[int]:
    if claim.kind == "serial":
        return []
    name = claim.name
    keys = {digest(f"claim {number}") for number in (*name.numbers, *name.expression_numbers)}
    titles = {*claim.stated, claim.proper} - {""}
    for creator in name.creators[:CREATORS]:
        for name_or_number in (creator.name_key, handle(creator)):
            keys.update([work_key(name_or_number, title) for title in titles])
    if not name.creators and name.standing in ("authority", "uniform"):
        keys.update(work_key("", title) for title in claim.stated if not is_generic(title))
    return sorted(keys)


def handle(agent: Heading) -> str:
    """Its strongest number, else its name. An agent has few, however many ways it is spelt."""
    return agent.numbers.partition(" ")[0] or agent.name_key


def work_key(creator: str, title: str) -> int:
    return digest(f"claim {creator}|{title}")


def write_evidence(claim: Claim, keys: list[int]) -> str:
    name = claim.name
    fields = [
        *(claim.kind, claim.form, name.title, name.sort_key, name.standing, claim.title),
        *(name.part, name.version, name.numbers, name.expression_numbers),
        [heading_id(agent) for agent in name.creators],
        *(claim.stated, claim.proper, claim.marks, claim.languages, claim.original_language),
        claim.content,
        [heading_id(agent) for agent in claim.performers],
        *(claim.year, claim.stub, keys),
    ]
    return _encode(fields)


_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


def read_evidence(claims: Sequence[Any]) -> list[Evidence]:
    """From rows of `claim`."""
    decoded = json.loads(f"[{','.join([row[3] for row in claims])}]")
    return [Evidence._make((*row[:3], *rest)) for row, rest in zip(claims, decoded, strict=True)]
