"""Reads the supported part of R2RML (https://www.w3.org/TR/r2rml/), and refuses the rest."""

import re
from dataclasses import replace
from enum import StrEnum
from functools import lru_cache
from itertools import product

import pyoxigraph
from rdflib import RDF, Graph, Literal, Namespace, URIRef
from rdflib.term import Node

from publisher.errors import MappingError
from publisher.rdf.graphs import parse_turtle
from publisher.rdf.notation import RDF_TYPE, XSD_STRING
from publisher.rdf.triples_maps import Property, TermMap, TriplesMap

RR = Namespace("http://www.w3.org/ns/r2rml#")
_TRIPLES_MAP_PROPERTIES = ("logicalTable", "subjectMap", "subject", "predicateObjectMap")
_TERM_MAP_PROPERTIES = ("constant", "column", "template", "termType")
_JOIN_PROPERTIES = ("parentTriplesMap", "joinCondition")
# In a template, a brace or a backslash that stands for itself has a backslash before it.
_TEMPLATE_CHARACTER = r"(?:[^{}\\]|\\[{}\\])"
_TEMPLATE = re.compile(rf"(?:{_TEMPLATE_CHARACTER}|\{{{_TEMPLATE_CHARACTER}+\}})*")


class _Position(StrEnum):
    SUBJECT = "subject"
    PREDICATE = "predicate"
    OBJECT = "object"


@lru_cache(maxsize=128)
def read(file: str, turtle: bytes, base_uri: str) -> tuple[TriplesMap, ...]:
    """Return the triples maps of one file, in the order in which they are written.

    The same text is read only once, since `Catalogue.describe` asks for it on every call.
    """
    try:
        graph = parse_turtle(turtle, base_uri)
    except SyntaxError as error:
        cause = error.msg or " ".join(str(error).split())
        raise MappingError(f"{file}: this is not valid Turtle. {cause}.") from error
    nodes = [node for node in graph.subjects(unique=True) if _is_triples_map(graph, node)]
    triples_maps = []
    for number, node in enumerate(nodes, 1):
        name = f"<{node}>".replace(base_uri, "") if isinstance(node, URIRef) else f"no. {number}"
        where = f"{file}, triples map {name}"
        try:
            triples_maps.append(_triples_map(graph, node, where))
        except ValueError as error:
            raise MappingError(f"{where}: {error}") from error
    return tuple(triples_maps)


def _is_triples_map(graph: Graph, node: Node) -> bool:
    if (node, RDF.type, RR.TriplesMap) in graph:
        return True
    return any((node, RR[name], None) in graph for name in _TRIPLES_MAP_PROPERTIES)


class _Part:
    """A node of a mapping, such as a logical table. Its R2RML properties go by their local names.

    A mistake in it raises ValueError, to which `read` adds the file and the triples map.
    """

    def __init__(self, graph: Graph, node: Node, called: str, *supported: str) -> None:
        """Refuse the node if it has an R2RML property that is not among those supported."""
        self._graph, self._node, self._called = graph, node, called
        for predicate in graph.predicates(node):
            name = str(predicate).removeprefix(RR)
            if str(predicate) in RR and name not in supported:
                advice = " Write the join in rr:sqlQuery." if name in _JOIN_PROPERTIES else ""
                raise ValueError(f"rr:{name} is not supported in {called}.{advice}")

    def values(self, name: str) -> list[Node]:
        """Return every value of a property."""
        return list(self._graph.objects(self._node, RR[name]))

    def value(self, name: str) -> Node | None:
        """Return the only value of a property, or None if it has none."""
        values = self.values(name)
        if not values:
            return None
        self.one_of(name)
        return values[0]

    def one_of(self, *names: str) -> str:
        """Return which of these properties the node has. They must have one value between them."""
        count = sum(len(self.values(name)) for name in names)
        if count != 1:
            wanted = " or ".join(f"rr:{name}" for name in names)
            raise ValueError(f"{self._called} needs exactly one {wanted}, and has {count}.")
        return next(name for name in names if self.values(name))

    def string(self, name: str) -> str:
        """Return the only value of a property, which must be a literal."""
        value = self.value(name)
        if not isinstance(value, Literal):
            raise ValueError(f"rr:{name} must be a string.")
        return str(value)

    def parts(self, name: str, called: str, *supported: str) -> list["_Part"]:
        """Return the nodes to which a property leads."""
        return [_Part(self._graph, node, called, *supported) for node in self.values(name)]

    def term_maps(self, position: _Position) -> list["_Part"]:
        """Return the nodes to which rr:subjectMap, rr:predicateMap or rr:objectMap leads."""
        supported = [*_TERM_MAP_PROPERTIES]
        if position is _Position.SUBJECT:
            supported += ["class"]
        if position is _Position.OBJECT:
            supported += ["language", "datatype"]
        return self.parts(f"{position}Map", f"rr:{position}Map", *supported)


def _triples_map(graph: Graph, node: Node, where: str) -> TriplesMap:
    triples_map = _Part(graph, node, "a triples map", *_TRIPLES_MAP_PROPERTIES)
    triples_map.one_of("logicalTable")
    triples_map.one_of("subjectMap", "subject")
    [subject] = _terms(triples_map, _Position.SUBJECT)
    properties = (*_classes(triples_map), *_properties(triples_map))
    return TriplesMap(where=where, sql=_sql(triples_map), subject=subject, properties=properties)


def _classes(triples_map: _Part) -> list[Property]:
    """Return an rdf:type for each rr:class."""
    properties = []
    for subject_map in triples_map.term_maps(_Position.SUBJECT):
        for class_ in subject_map.values("class"):
            class_map = TermMap(texts=(_iri(class_, "rr:class"),))
            properties.append(Property(predicate=TermMap(texts=(RDF_TYPE,)), object=class_map))
    return properties


def _properties(triples_map: _Part) -> list[Property]:
    """Return each predicate of each predicate-object map, with each of that map's objects."""
    called = "a predicate-object map"
    supported = ("predicate", "predicateMap", "object", "objectMap")
    properties = []
    for part in triples_map.parts("predicateObjectMap", called, *supported):
        predicates = _terms(part, _Position.PREDICATE)
        objects = _terms(part, _Position.OBJECT)
        if not predicates or not objects:
            raise ValueError(f"{called} needs a predicate and an object.")
        for predicate, object_ in product(predicates, objects):
            properties.append(Property(predicate, object_))
    return properties


def _sql(triples_map: _Part) -> str:
    supported = ("tableName", "sqlQuery", "sqlVersion")
    [table] = triples_map.parts("logicalTable", "a logical table", *supported)
    name = table.one_of("tableName", "sqlQuery")
    text = table.string(name).strip().rstrip(";")
    return text if name == "sqlQuery" else f"SELECT * FROM {text}"


def _terms(part: _Part, position: _Position) -> list[TermMap]:
    """Return the term maps of a position: for objects, those of rr:object and rr:objectMap."""
    terms = [_constant(value) for value in part.values(position)]
    terms += [_term(term_map, position) for term_map in part.term_maps(position)]
    if position is not _Position.OBJECT and any(term.literal for term in terms):
        raise ValueError(f"a {position} must be an IRI, not a literal.")
    return terms


def _term(term_map: _Part, position: _Position) -> TermMap:
    source = term_map.one_of("constant", "column", "template")
    term_type = term_map.value("termType")
    language = term_map.value("language")
    datatype = term_map.value("datatype")
    is_qualified = language is not None or datatype is not None
    if source == "constant":
        if is_qualified:
            raise ValueError("write the language or datatype of rr:constant in its literal.")
        return _constant(term_map.value("constant"))

    if term_type is None:
        literal = is_qualified or (position is _Position.OBJECT and source == "column")
    else:
        literal = _is_literal_type(term_type)
    if (is_qualified and not literal) or (language is not None and datatype is not None):
        raise ValueError("only a literal has rr:language or rr:datatype, and never both.")

    if source == "template":
        term = _template(term_map.string("template"))
    else:
        term = TermMap(texts=("", ""), columns=(_column_name(term_map.string("column")),))
    return replace(
        term,
        literal=literal,
        language=None if language is None else _language_tag(term_map.string("language")),
        datatype=None if datatype is None else _iri(datatype, "rr:datatype"),
    )


def _is_literal_type(term_type: Node) -> bool:
    name = _iri(term_type, "rr:termType").replace(RR, "rr:")
    if name not in ("rr:IRI", "rr:Literal"):
        raise ValueError(f"the term type {name} is not supported.")
    return name == "rr:Literal"


def _constant(value: Node | None) -> TermMap:
    if not isinstance(value, Literal):
        return TermMap(texts=(_iri(value, "a constant"),))
    if value.language:
        return TermMap(texts=(str(value),), literal=True, language=_language_tag(value.language))
    return TermMap(texts=(str(value),), literal=True, datatype=str(value.datatype or XSD_STRING))


def _template(template: str) -> TermMap:
    """Cut a template at its braces, into fixed texts and the names of columns."""
    if not _TEMPLATE.fullmatch(template):
        raise ValueError(f'the template "{template}" has a stray brace or backslash.')
    texts, columns = [], []
    piece = ""
    for character in re.findall(r"\\.|.", template, re.DOTALL):
        if character == "{":
            texts.append(piece)
            piece = ""
        elif character == "}":
            columns.append(_column_name(piece))
            piece = ""
        else:
            piece += character.removeprefix("\\")
    return TermMap(texts=(*texts, piece), columns=tuple(columns), template=template)


def _column_name(name: str) -> str:
    """Return the name as the database has it. One that is not in double quotes ignores case."""
    if re.fullmatch('".+"', name):
        return name[1:-1].replace('""', '"')
    return name.lower()


def _language_tag(tag: str) -> str | None:
    """Return the tag in lower case, provided that the SPARQL store would accept it."""
    try:
        return pyoxigraph.Literal("", language=tag).language
    except ValueError:
        raise ValueError(f'"{tag}" is not a language tag.') from None


def _iri(value: Node | None, called: str) -> str:
    if not isinstance(value, URIRef):
        raise ValueError(f"{called} must be an IRI, not a blank node or a string.")
    return str(value)
