"""How a dump writes terms and triples, in Turtle and in N-Triples.

A library would need an object for each term, which is too slow for a whole catalogue. Here a term
is the text that will be written, such as `<work/B1>`, `rdfs:label` or `"Ondine"@fr`.
"""

import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable
from json.encoder import encode_basestring

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"
RDF_TYPE = RDF + "type"
XSD_STRING = XSD + "string"
_OUTSIDE_PREFIXES = {
    "bibo": "http://purl.org/ontology/bibo/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "lrmer": "http://iflastandards.info/ns/lrm/lrmer/",
    "owl": "http://www.w3.org/2002/07/owl#",
    **{f"rda{letter}": f"http://rdaregistry.info/Elements/{letter}/" for letter in "aceimuw"},
    "rdf": RDF,
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "https://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "void": "http://rdfs.org/ns/void#",
    "xsd": XSD,
}
_PREFIXABLE = re.compile(r"(?P<namespace>.*[/#])(?P<local>\w[\w-]*)", re.ASCII)
# Only what every parser resolves back to the same IRI: no dot segment, colon or query.
_SAFELY_RELATIVE = re.compile(r"\w+(/(?!\.\.?(?:[/#]|$))[\w.~%-]+)*(#[\w.~%-]+)?", re.ASCII)
# In Turtle these come before a resource's other predicates.
LEADING_PREDICATES = ("rdf:type", "rdfs:label", "schema:name")

# Returns text in quotes and with escapes. A JSON string is a Turtle string, and this is in C.
quoted = encode_basestring


def prefixes(base_uri: str) -> dict[str, str]:
    """Return the namespace of each prefix that dumps, pages and queries use."""
    return _OUTSIDE_PREFIXES | {"link": f"{base_uri}link/", "role": f"{base_uri}role/"}


class Statements:
    """A set of triples whose terms are written in one notation."""

    def __init__(self) -> None:
        self._objects: dict[str, dict[str, set[str]]] = defaultdict(dict)

    def __len__(self) -> int:
        count = 0
        for properties in self._objects.values():
            count += sum(map(len, properties.values()))
        return count

    def add(
        self,
        subjects: Iterable[str | None],
        predicates: Iterable[str | None],
        objects: Iterable[str | None],
    ) -> None:
        """Add a triple for each row of these three columns, unless one of its terms is None."""
        for subject, predicate, object_ in zip(subjects, predicates, objects, strict=True):
            if object_ and predicate and subject:
                properties = self._objects[subject]
                if predicate in properties:
                    properties[predicate].add(object_)
                else:
                    properties[predicate] = {object_}

    def subjects(self) -> list[str]:
        """Return the subjects in order, each resource before its fragments."""
        return sorted(self._objects, key=lambda subject: subject.removesuffix(">"))

    def about(self, subject: str) -> dict[str, set[str]]:
        """Return the objects of each of a subject's predicates."""
        return self._objects[subject]


class Notation(ABC):
    """A syntax in which a dump is written. The same triples always give the same text."""

    def __init__(self, base_uri: str, root: str, header: str) -> None:
        self.base_uri = base_uri
        self.root = root  # What is written before the path of one of the site's resources.
        self.header = header

    @abstractmethod
    def iri(self, iri: str) -> str:
        """Return an absolute IRI as it is written."""

    @abstractmethod
    def block(self, subject: str, properties: dict[str, set[str]]) -> str:
        """Return the text of one subject's triples."""

    def write(self, statements: Statements) -> str:
        """Return the text of all these triples, without the header."""
        blocks = [
            self.block(subject, statements.about(subject)) for subject in statements.subjects()
        ]
        return "".join(blocks)


class NTriples(Notation):
    def __init__(self, base_uri: str) -> None:
        super().__init__(base_uri, root=base_uri, header="")

    def iri(self, iri: str) -> str:
        return f"<{iri}>"

    def block(self, subject: str, properties: dict[str, set[str]]) -> str:
        lines = []
        for predicate in sorted(properties):
            for object_ in sorted(properties[predicate]):
                lines.append(f"{subject} {predicate} {object_} .\n")
        return "".join(lines)


class Turtle(Notation):
    def __init__(self, base_uri: str) -> None:
        header = f"@base <{base_uri}> .\n"
        self._prefix_of = {}
        for prefix, namespace in prefixes(base_uri).items():
            header += f"@prefix {prefix}: <{namespace}> .\n"
            self._prefix_of[namespace] = prefix
        super().__init__(base_uri, root="", header=header)

    def prefixed(self, iri: str) -> str | None:
        """Return an IRI as a prefixed name, such as rdfs:label, or None if it has no prefix."""
        parts = _PREFIXABLE.fullmatch(iri)
        if parts and parts["namespace"] in self._prefix_of:
            return f"{self._prefix_of[parts['namespace']]}:{parts['local']}"
        return None

    def iri(self, iri: str) -> str:
        name = self.prefixed(iri)
        if name:
            return name
        path = iri.removeprefix(self.base_uri)
        return f"<{path}>" if _SAFELY_RELATIVE.fullmatch(path) else f"<{iri}>"

    def block(self, subject: str, properties: dict[str, set[str]]) -> str:
        leading = [predicate for predicate in LEADING_PREDICATES if predicate in properties]
        others = sorted(properties.keys() - leading)
        lines = []
        for predicate in leading + others:
            objects = sorted(properties[predicate])
            if predicate == "rdf:type":
                lines.append("a " + ", ".join(objects))
            else:
                lines.append(f"{predicate} " + ",\n        ".join(objects))
        return f"\n{subject} " + " ;\n    ".join(lines) + " .\n"
