"""What an R2RML mapping says, as plain values that can be sent to a worker process."""

import re
from dataclasses import dataclass
from typing import NamedTuple

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")


@dataclass(frozen=True)
class TermMap:
    """How a row gives one RDF term: fixed texts, with the value of a column between each two.

    The template "work/{id}#name" has the texts ("work/", "#name") and the columns ("id",).
    A constant has one text and no column. A lone column stands between two empty texts.
    """

    texts: tuple[str, ...]
    columns: tuple[str, ...] = ()
    template: str | None = None
    """The template as it was written, if there is one."""
    literal: bool = False
    """Whether the term is a literal. If not, it is an IRI."""
    language: str | None = None
    datatype: str | None = None

    @property
    def prefix(self) -> str:
        """The text before the first column, or the whole of a constant."""
        return self.texts[0]

    @property
    def ends_at_first_column(self) -> bool:
        """Whether there is one column and nothing after it, as in "work/{id}"."""
        return len(self.columns) == 1 and not self.texts[-1]

    @property
    def has_fragment_after_first_column(self) -> bool:
        """Whether "#" follows the first column, as in "work/{id}#name"."""
        return bool(self.columns) and self.texts[1].startswith("#")


class Property(NamedTuple):
    """One thing that a triples map says of its subject."""

    predicate: TermMap
    object: TermMap


@dataclass(frozen=True)
class TriplesMap:
    """A SQL query, and the triples that each of its rows gives."""

    where: str
    """Its file and its name, for messages."""
    sql: str
    subject: TermMap
    properties: tuple[Property, ...]

    @property
    def terms(self) -> list[TermMap]:
        """The term maps of the subject, and of every predicate and object."""
        terms = [self.subject]
        for predicate, object_ in self.properties:
            terms += [predicate, object_]
        return terms


def is_absolute(iri: str) -> bool:
    """Return whether an IRI, or a template for one, starts with a scheme such as https:."""
    return bool(_SCHEME.match(iri))
