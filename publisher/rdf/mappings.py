"""The mapping files in force, and writing a copy of them."""

from pathlib import Path

from publisher import assets
from publisher.errors import MappingError, UsageError
from publisher.rdf import r2rml
from publisher.rdf.notation import prefixes, quoted
from publisher.settings import Settings, mappings_folder

VOCABULARIES = {"lrm": "", "schema.org": "schema.org"}


def files(settings: Settings, vocabulary: str) -> dict[Path, bytes]:
    """The R2RML files of a vocabulary, with one more that states the settings."""
    if vocabulary not in VOCABULARIES:
        raise UsageError(f"The vocabulary must be lrm or schema.org, not {vocabulary}.")
    folder = mappings_folder(settings) / VOCABULARIES[vocabulary]
    if not folder.exists():
        folder = assets.MAPPINGS / VOCABULARIES[vocabulary]
    found = {path: _read(path) for path in sorted(folder.glob("[!.]*.ttl"))}
    if not found:
        raise MappingError(
            f"{folder}: there is no mapping (.ttl) here. "
            "Write the defaults out with `publisher mappings DIR`."
        )
    return found | {folder / "settings.ttl": _settings_map(settings, vocabulary).encode()}


def copy(settings: Settings, absolute: bool) -> dict[Path, bytes]:
    """By relative path: the defaults, or else the files in force as other engines need them."""
    source = mappings_folder(settings) if absolute else assets.MAPPINGS
    paths = sorted(path for pattern in ("*.ttl", "*.tsv") for path in source.rglob(pattern))
    found = {path.relative_to(source): _read(path) for path in paths}
    if absolute:
        for vocabulary, folder in VOCABULARIES.items():
            for path, turtle in files(settings, vocabulary).items():
                found[Path(folder, path.name)] = _absolute(str(path), turtle, settings.base_uri)
    return found


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    except OSError as error:
        raise MappingError(f"{path}: this file cannot be read: {error.strerror}.") from error


def _absolute(file: str, turtle: bytes, base_uri: str) -> bytes:
    """Edits the text, so that its layout and comments are kept."""
    for template in _relative_templates(file, turtle, base_uri):
        for mark in "\"'":
            old, new = (f"{mark}{base}{template}{mark}".encode() for base in ("", base_uri))
            turtle = turtle.replace(old, new)
    if left := _relative_templates(file, turtle, base_uri):
        raise MappingError(f'{file}: write the template "{min(left)}" without escapes.')
    return f"@base <{base_uri}> .\n".encode() + turtle


def _relative_templates(file: str, turtle: bytes, base_uri: str) -> set[str]:
    return {
        term.template
        for triples_map in r2rml.read(file, turtle, base_uri)
        for term in triples_map.terms
        if term.template and not term.literal and not r2rml.SCHEME.match(term.template)
    }


def _settings_map(settings: Settings, vocabulary: str) -> str:
    """R2RML has no parameters, so the settings reach the graph as constants."""
    title, name = quoted(settings.title or "Catalogue"), quoted(settings.publisher)
    licence = f"<{settings.licence}>"
    lrm = vocabulary == "lrm"
    dataset = [("rdfs:label, dcterms:title" if lrm else "schema:name", title)]
    if lrm:
        dataset.append(("void:uriSpace", quoted(settings.base_uri)))
    if settings.licence:
        dataset.append(("dcterms:license" if lrm else "schema:license", licence))
    subjects = {"dataset": dataset}
    if settings.publisher:
        dataset.append(("dcterms:publisher" if lrm else "schema:publisher", "<dataset#publisher>"))
        subjects["dataset#publisher"] = [
            ("rdf:type", "foaf:Organization" if lrm else "schema:Organization"),
            ("rdfs:label, foaf:name" if lrm else "schema:name", name),
        ]
    lines = ["# Made from the settings title, publisher and licence. Change those, not this."]
    for prefix, namespace in (prefixes(settings.base_uri) | {"rr": r2rml.RR}).items():
        lines.append(f"@prefix {prefix}: <{namespace}> .")
    for number, (subject, properties) in enumerate(subjects.items(), 1):
        lines.append(f"\n<#Settings{number}> a rr:TriplesMap ; rr:subject <{subject}> ;")
        for predicates, value in properties:
            pair = f"rr:predicate {predicates} ; rr:object {value}"
            lines.append(f"    rr:predicateObjectMap [ {pair} ] ;")
        lines.append('    rr:logicalTable [ rr:sqlQuery "SELECT 1 AS one" ] .')
    return "\n".join(lines) + "\n"
