"""Reads the supported part of R2RML (https://www.w3.org/TR/r2rml/), and refuses the rest."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from typing import Any

from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from publisher.errors import MappingError
from publisher.rdf.notation import RDF

RR = "http://www.w3.org/ns/r2rml#"
SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_TERM_MAP = ("constant", "column", "template", "termType")
_TRIPLES_MAP = ("logicalTable", "subjectMap", "subject", "predicateObjectMap")
_TEXT = r"(?:[^{}\\]|\\[{}\\])"
_JOIN = " Write the join in rr:sqlQuery."
_ADVICE = {"parentTriplesMap": _JOIN, "joinCondition": _JOIN}


@dataclass(frozen=True)
class TermMap:
    """Fixed texts with a column between each two. A constant is one text and no column."""

    texts: tuple[str, ...]
    columns: tuple[str, ...] = ()
    template: str | None = None
    literal: bool = False
    language: str | None = None
    datatype: str | None = None


@dataclass(frozen=True)
class TriplesMap:
    where: str  # Its file and name, for messages.
    sql: str
    subject: TermMap
    properties: tuple[tuple[TermMap, TermMap], ...]

    @property
    def terms(self) -> list[TermMap]:
        return [self.subject, *(term for pair in self.properties for term in pair)]


def read(file: str, turtle: bytes, base_uri: str) -> list[TriplesMap]:
    """The triples maps of one file."""
    graph: dict[Any, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    maps: dict[Any, None] = {}
    try:
        for triple in parse(turtle, RdfFormat.TURTLE, base_iri=base_uri):
            name = triple.predicate.value.removeprefix(RR)
            if triple.predicate.value.startswith(RR):
                graph[triple.subject][name].append(triple.object)
            if name in _TRIPLES_MAP or triple.object == NamedNode(RR + "TriplesMap"):
                maps[triple.subject] = None
    except SyntaxError as error:
        raise MappingError(f"{file}: this is not valid Turtle. {error.msg}.") from error
    found = []
    for number, node in enumerate(maps, 1):
        name = str(node).replace(base_uri, "") if isinstance(node, NamedNode) else f"no. {number}"
        where = f"{file}, triples map {name}"
        try:
            found.append(_Reader(graph).triples_map(node, where))
        except ValueError as error:
            raise MappingError(f"{where}: {error}") from error
    return found


class _Reader:
    def __init__(self, graph: dict[Any, dict[str, list[Any]]]) -> None:
        self.graph = graph

    def triples_map(self, node: Any, where: str) -> TriplesMap:
        self.allow(node, "a triples map", *_TRIPLES_MAP)
        _, table = self.one(node, "a triples map", "logicalTable")
        self.one(node, "a triples map", "subjectMap", "subject")
        [subject] = self.terms(node, "subject", "class")
        properties = [
            (TermMap((RDF + "type",)), TermMap((_iri(name, "rr:class"),)))
            for subject_map in self.graph[node]["subjectMap"]
            for name in self.graph[subject_map]["class"]
        ]
        for pair in self.graph[node]["predicateObjectMap"]:
            role = "a predicate-object map"
            self.allow(pair, role, "predicate", "predicateMap", "object", "objectMap")
            predicates = self.terms(pair, "predicate")
            objects = self.terms(pair, "object", "language", "datatype")
            if not predicates or not objects:
                raise ValueError(f"{role} needs a predicate and an object.")
            properties += product(predicates, objects)
        return TriplesMap(where, self.sql(table), subject, tuple(properties))

    def sql(self, table: Any) -> str:
        self.allow(table, "a logical table", "tableName", "sqlQuery", "sqlVersion")
        name, value = self.one(table, "a logical table", "tableName", "sqlQuery")
        text = _string(value, name).strip().rstrip(";")
        return text if name == "sqlQuery" else f"SELECT * FROM {text}"

    def terms(self, node: Any, position: str, *options: str) -> list[TermMap]:
        terms = [_constant(value) for value in self.graph[node][position]]
        for term_map in self.graph[node][f"{position}Map"]:
            self.allow(term_map, f"rr:{position}Map", *_TERM_MAP, *options)
            terms.append(self.term(term_map, position))
        if position != "object" and any(term.literal for term in terms):
            raise ValueError(f"a {position} must be an IRI, not a literal.")
        return terms

    def term(self, node: Any, position: str) -> TermMap:
        name, value = self.one(node, f"rr:{position}Map", "constant", "column", "template")
        term_type, language, datatype = (
            self.one(node, f"rr:{position}Map", option)[1] if self.graph[node][option] else None
            for option in ("termType", "language", "datatype")
        )
        if name == "constant":
            if language is not None or datatype is not None:
                raise ValueError("write the language or datatype of rr:constant in its literal.")
            return _constant(value)
        typed = language is not None or datatype is not None
        literal = typed or (position == "object" and name == "column")
        if term_type is not None:
            kind = _iri(term_type, "rr:termType").replace(RR, "rr:")
            if kind not in ("rr:IRI", "rr:Literal"):
                raise ValueError(f"the term type {kind} is not supported.")
            literal = kind == "rr:Literal"
        if (typed and not literal) or (language is not None and datatype is not None):
            raise ValueError("only a literal has rr:language or rr:datatype, and never both.")
        text = _string(value, name)
        texts, columns = _template(text) if name == "template" else (["", ""], [text])
        return TermMap(
            tuple(texts),
            tuple(map(_column, columns)),
            template=text if name == "template" else None,
            literal=literal,
            language=None if language is None else _language(_string(language, "language")),
            datatype=None if datatype is None else _iri(datatype, "rr:datatype"),
        )

    def allow(self, node: Any, role: str, *names: str) -> None:
        for name, values in self.graph[node].items():
            if values and name not in names:
                raise ValueError(f"rr:{name} is not supported in {role}.{_ADVICE.get(name, '')}")

    def one(self, node: Any, role: str, *names: str) -> tuple[str, Any]:
        found = [(name, value) for name in names for value in self.graph[node][name]]
        if len(found) != 1:
            wanted = " or ".join(f"rr:{name}" for name in names)
            raise ValueError(f"{role} needs exactly one {wanted}, and has {len(found)}.")
        return found[0]


def _constant(value: Any) -> TermMap:
    if not isinstance(value, Literal):
        return TermMap((_iri(value, "a constant"),))
    datatype = None if value.language else value.datatype.value
    return TermMap((value.value,), literal=True, language=value.language, datatype=datatype)


def _template(template: str) -> tuple[list[str], list[str]]:
    if not re.fullmatch(rf"(?:{_TEXT}|\{{{_TEXT}+\}})*", template):
        raise ValueError(f'the template "{template}" has a stray brace or backslash.')
    parts = [""]
    for token in re.findall(r"\\.|.", template, re.DOTALL):
        if token in "{}":
            parts.append("")
        else:
            parts[-1] += token[-1]
    return parts[::2], parts[1::2]


def _column(name: str) -> str:
    """The name as the database has it: a name that is not in double quotes ignores case."""
    return name[1:-1].replace('""', '"') if re.fullmatch('".+"', name) else name.lower()


def _language(tag: str) -> str | None:
    try:
        return Literal("", language=tag).language
    except ValueError:
        raise ValueError(f'"{tag}" is not a language tag.') from None


def _iri(value: Any, role: str) -> str:
    if not isinstance(value, NamedNode):
        raise ValueError(f"{role} must be an IRI, not a blank node or a string.")
    return value.value


def _string(value: Any, name: str) -> str:
    if not isinstance(value, Literal):
        raise ValueError(f"rr:{name} must be a string.")
    return value.value
