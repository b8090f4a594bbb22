"""A dump, asked the questions that the tests put."""

from rdflib import DCTERMS, RDFS, Literal, Namespace, URIRef

from tests.library import BASE

LRM = Namespace("http://iflastandards.info/ns/lrm/lrmer/")
PREFIXES = {f"rda{c}": f"http://rdaregistry.info/Elements/{c}/" for c in "wemiac"} | {
    "lrmer": str(LRM),
    "role": f"{BASE}role/",
    "link": f"{BASE}link/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": str(RDFS),
    "owl": "http://www.w3.org/2002/07/owl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "dcterms": str(DCTERMS),
}


def term(name):
    prefix, _, local = name.partition(":")
    return URIRef(PREFIXES[prefix] + local if prefix in PREFIXES else BASE + name)


def path(uri):
    return str(uri).removeprefix(BASE)


class Published:
    def __init__(self, graph):
        self.graph = graph

    def triples(self):
        """All but the description of the dataset, which holds the date."""
        return {triple for triple in self.graph if not path(triple[0]).startswith("dataset")}

    def values(self, subject, predicate):
        return sorted(map(path, self.graph.objects(term(subject), term(predicate))))

    def one(self, subject, predicate):
        (value,) = self.values(subject, predicate)
        return value

    def label(self, subject):
        return self.one(subject, "rdfs:label")

    def labels(self, subject, predicate):
        return sorted(map(self.label, self.values(subject, predicate)))

    def texts(self, subject):
        return {str(o) for o in self.graph.objects(term(subject)) if isinstance(o, Literal)}

    def notes(self, subject, language):
        found = self.graph.objects(term(subject))
        return sorted(str(o) for o in found if getattr(o, "language", None) == language)

    def all(self, kind):
        found = {path(subject) for subject in self.graph.subjects()}
        return sorted(each for each in found if each.startswith(f"{kind}/") and "#" not in each)

    def roles(self):
        return sorted(
            (path(s).partition("/")[0].title(), path(p)[5:], self.label(path(o)))
            for s, p, o in self.graph
            if path(p).startswith("role/")
        )

    def expression(self, number):
        """The manifestation's own expression: the aggregating one, if it embodies several."""
        embodied = self.values(f"manifestation/{number}", "lrmer:R3i")
        (own,) = [
            each for each in embodied if not set(self.values(each, "lrmer:R25")) & set(embodied)
        ]
        return own

    def work(self, number):
        return self.one(self.expression(number), "lrmer:R2i")

    def works_in(self, number):
        embodied = self.values(f"manifestation/{number}", "lrmer:R3i")
        return {self.one(each, "lrmer:R2i") for each in embodied}

    def groups(self, of=None):
        """The record numbers that share each work, as in `A B | C`."""
        found = {}
        for subject, number in self.graph.subject_objects(DCTERMS.identifier):
            if path(subject).startswith("manifestation/"):
                key = (of or self.work)(path(subject).partition("/")[2])
                found.setdefault(key, []).append(str(number))
        return " | ".join(sorted(" ".join(sorted(numbers)) for numbers in found.values()))
