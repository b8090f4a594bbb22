"""How terms and triples are written, in Turtle and in N-Triples."""

import re
from collections import defaultdict
from functools import lru_cache
from json.encoder import encode_basestring

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"
_OUTSIDE = {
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
_PREFIXABLE = re.compile(r"(.*[/#])(\w[\w-]*)", re.ASCII)
# Only what every parser resolves back to the same IRI: no dot segment, colon or query.
_RELATIVE = re.compile(r"\w+(/(?!\.\.?(?:[/#]|$))[\w.~%-]+)*(#[\w.~%-]+)?", re.ASCII)

# For each predicate its subjects and objects, all as written; in any order, and perhaps repeated.
Statements = dict[str, list[tuple[str, str]]]

# A JSON string is a Turtle string, and this function is written in C.
quoted = encode_basestring


def prefixes(base_uri: str) -> dict[str, str]:
    return _OUTSIDE | {"link": f"{base_uri}link/", "role": f"{base_uri}role/"}


class NTriples:
    def __init__(self, base_uri: str) -> None:
        self.base_uri = base_uri
        self.root = base_uri  # What is written before the path of one of the site's resources.
        self.header = ""

    def iri(self, iri: str) -> str:
        return f"<{iri}>"

    def write(self, statements: Statements) -> tuple[str, int]:
        """The text, with each triple once and in a fixed order, and the number of triples."""
        blocks = defaultdict(list)
        for predicate in sorted(statements):
            for subject, value in sorted(dict.fromkeys(statements[predicate])):
                blocks[subject].append(f"{subject} {predicate} {value} .\n")
        text = "".join(["".join(blocks[subject]) for subject in sorted(blocks, key=_bare)])
        return text, sum(map(len, blocks.values()))


class Turtle(NTriples):
    def __init__(self, base_uri: str) -> None:
        super().__init__(base_uri)
        self.root = ""
        self._prefixes = {namespace: name for name, namespace in prefixes(base_uri).items()}
        self.header = f"@base <{base_uri}> .\n" + "".join(
            f"@prefix {name}: <{namespace}> .\n" for namespace, name in self._prefixes.items()
        )

    def prefixed(self, iri: str) -> str | None:
        parts = _PREFIXABLE.fullmatch(iri)
        if parts and parts[1] in self._prefixes:
            return f"{self._prefixes[parts[1]]}:{parts[2]}"
        return None

    def iri(self, iri: str) -> str:
        if name := self.prefixed(iri):
            return name
        path = iri.removeprefix(self.base_uri)
        return f"<{path if _RELATIVE.fullmatch(path) else iri}>"

    def write(self, statements: Statements) -> tuple[str, int]:
        blocks = defaultdict(list)
        for predicate in sorted(statements, key=_reading_order):
            opening = f" ;\n    {'a' if predicate == 'rdf:type' else predicate} "
            comma = ", " if predicate == "rdf:type" else ",\n        "
            last_subject = last_value = ""
            for subject, value in sorted(statements[predicate]):
                if subject != last_subject:
                    blocks[subject].append(opening + value)
                elif value != last_value:
                    blocks[subject].append(comma + value)
                last_subject, last_value = subject, value
        # The first predicate goes on the line of its subject.
        skip = len(" ;\n   ")
        texts = [f"\n{s}{''.join(blocks[s])[skip:]} .\n" for s in sorted(blocks, key=_bare)]
        return "".join(texts), sum(map(len, blocks.values()))


def _bare(subject: str) -> str:
    """Sorts a resource before its fragments."""
    return subject.removesuffix(">")


@lru_cache(maxsize=1024)
def _reading_order(predicate: str) -> tuple[bool, bool, str]:
    return predicate != "rdf:type", predicate not in ("rdfs:label", "schema:name"), predicate
