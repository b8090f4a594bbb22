"""What a check is given, what it yields, and what its messages are written with."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from pymarc import Field
from sqlalchemy import Connection, Select

from publisher.marc.incoming import Flavour
from publisher.quality.rules import Rule
from publisher.records.agents.contributions import AGENT_TAGS
from publisher.records.fields import Fields
from publisher.records.links.targets import Target, read_target
from publisher.records.provenance import Provenance
from publisher.records.tables import Tables
from publisher.records.text import clean

MAX_RECORDS_LISTED = 5
_MAX_QUOTED_LENGTH = 80


class Fault(NamedTuple):
    """A field that breaks a rule."""

    rule: Rule
    tag: str
    cause: str
    """A sentence that says what is wrong."""
    fix: str
    """A sentence that says what to do."""


class RecordFault(NamedTuple):
    """A fault that a check of the whole catalogue found, with the record to report it under."""

    record_id: str
    fault: Fault


class LinkField(NamedTuple):
    """A 4XX field, and what it says of the linked resource."""

    field: Field
    target: Target


@dataclass(frozen=True)
class CheckedRecord:
    """One record, as the checks of single records are given it."""

    fields: Fields
    flavour: Flavour
    source: str
    tables: Tables

    @cached_property
    def provenance(self) -> Provenance:
        return Provenance.of(self.fields, self.source)

    @cached_property
    def agent_fields(self) -> list[Field]:
        """The 7XX fields of a bibliographic record that name an agent."""
        return [field for field in self.fields.block("7") if field.tag in AGENT_TAGS]

    @cached_property
    def links(self) -> list[LinkField]:
        """The 4XX fields of a bibliographic record whose tags are in link-tags.tsv."""
        return [
            LinkField(field, read_target(field, self.provenance))
            for field in self.fields.block("4")
            if field.tag in self.tables.link_tags
        ]


def quoted(value: str) -> str:
    """Quote text from a record for a message, on one line and cut short if it is long."""
    text = " ".join(clean(value).split())
    if len(text) > _MAX_QUOTED_LENGTH:
        text = text[: _MAX_QUOTED_LENGTH - len("...")] + "..."
    return f'"{text}"'


def list_records(numbers: list[str]) -> str:
    """Join the first few record numbers for a message, with "and others" if there are more."""
    listed = ", ".join(numbers[:MAX_RECORDS_LISTED])
    return f"{listed} and others" if len(numbers) > MAX_RECORDS_LISTED else listed


def count_repeated(codes: Iterable[str], non_repeatable: str) -> dict[str, int]:
    """Return how often each non-repeatable subfield code occurs, if that is more than once."""
    counts = Counter(code for code in codes if code in non_repeatable)
    return {code: count for code, count in counts.items() if count > 1}


def stream_rows(connection: Connection, query: Select[*tuple[Any, ...]]) -> Iterator[Any]:
    """Yield the rows of a query without holding them all in memory."""
    yield from connection.execute(query.execution_options(yield_per=1000))
