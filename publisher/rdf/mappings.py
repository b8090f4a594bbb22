"""The mapping files in force, and the text of a copy of them."""

from codecs import BOM_UTF8
from pathlib import Path

from publisher import assets
from publisher.errors import MappingError, UsageError
from publisher.rdf import r2rml
from publisher.rdf.notation import prefixes, quoted
from publisher.rdf.triples_maps import is_absolute
from publisher.settings import Settings, mappings_folder

# The subfolder in which each vocabulary has its files.
VOCABULARIES = {"lrm": "", "schema.org": "schema.org"}

# For each subject, the object of each list of predicates. All are written in Turtle.
_Constants = dict[str, dict[str, str]]


def files(settings: Settings, vocabulary: str) -> dict[Path, bytes]:
    """Return the text of each R2RML file of a vocabulary, and of one that states the settings."""
    if vocabulary not in VOCABULARIES:
        raise UsageError(f"The vocabulary must be lrm or schema.org, not {vocabulary}.")
    folder = mappings_folder(settings) / VOCABULARIES[vocabulary]
    if not folder.exists():
        folder = assets.MAPPINGS / VOCABULARIES[vocabulary]
    texts = {path: _read(path) for path in sorted(folder.glob("[!.]*.ttl"))}
    if not texts:
        raise MappingError(
            f"{folder}: there is no mapping (.ttl) here. "
            "Write the defaults out with `publisher mappings DIR`."
        )
    texts[folder / "settings.ttl"] = _settings_mapping(settings, vocabulary).encode()
    return texts


def default_files() -> dict[Path, bytes]:
    """Return the text of the bundled mappings, tables and shapes, by relative path."""
    return _read_folder(assets.MAPPINGS)


def absolute_files(settings: Settings) -> dict[Path, bytes]:
    """Return the text of the files in force, as another R2RML engine needs it, by relative path."""
    texts = _read_folder(mappings_folder(settings))
    for vocabulary, folder in VOCABULARIES.items():
        for path, turtle in files(settings, vocabulary).items():
            texts[Path(folder, path.name)] = _make_absolute(str(path), turtle, settings.base_uri)
    return texts


def _read_folder(folder: Path) -> dict[Path, bytes]:
    paths = sorted([*folder.rglob("*.ttl"), *folder.rglob("*.tsv")])
    return {path.relative_to(folder): _read(path) for path in paths}


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes().removeprefix(BOM_UTF8)
    except OSError as error:
        raise MappingError(f"{path}: this file cannot be read: {error.strerror}.") from error


def _make_absolute(file: str, turtle: bytes, base_uri: str) -> bytes:
    """Declare the base URI, and put it before each relative template.

    The text itself is edited, so that its layout and comments are kept.
    """
    for template in _relative_templates(file, turtle, base_uri):
        for quote in ('"', "'"):
            relative = f"{quote}{template}{quote}"
            absolute = f"{quote}{base_uri}{template}{quote}"
            turtle = turtle.replace(relative.encode(), absolute.encode())
    missed = _relative_templates(file, turtle, base_uri)
    if missed:
        raise MappingError(f'{file}: write the template "{min(missed)}" without escapes.')
    return f"@base <{base_uri}> .\n".encode() + turtle


def _relative_templates(file: str, turtle: bytes, base_uri: str) -> set[str]:
    templates = set()
    for triples_map in r2rml.read(file, turtle, base_uri):
        for term in triples_map.terms:
            if term.template and not term.literal and not is_absolute(term.template):
                templates.add(term.template)
    return templates


def _settings_mapping(settings: Settings, vocabulary: str) -> str:
    """Return a mapping that states the title, the publisher and the licence.

    R2RML has no parameters, so the settings reach the graph as constants.
    """
    constants = _lrm_constants(settings) if vocabulary == "lrm" else _schema_constants(settings)
    lines = ["# Made from the settings title, publisher and licence. Change those, not this."]
    for prefix, namespace in (prefixes(settings.base_uri) | {"rr": str(r2rml.RR)}).items():
        lines.append(f"@prefix {prefix}: <{namespace}> .")
    for number, (subject, properties) in enumerate(constants.items(), 1):
        lines.append(f"\n<#Settings{number}> a rr:TriplesMap ; rr:subject {subject} ;")
        for predicates, object_ in properties.items():
            predicate_object = f"rr:predicate {predicates} ; rr:object {object_}"
            lines.append(f"    rr:predicateObjectMap [ {predicate_object} ] ;")
        lines.append('    rr:logicalTable [ rr:sqlQuery "SELECT 1 AS one" ] .')
    return "\n".join(lines) + "\n"


def _lrm_constants(settings: Settings) -> _Constants:
    dataset = {
        "rdfs:label, dcterms:title": quoted(settings.title or "Catalogue"),
        "void:uriSpace": quoted(settings.base_uri),
    }
    constants = {"<dataset>": dataset}
    if settings.licence:
        dataset["dcterms:license"] = f"<{settings.licence}>"
    if settings.publisher:
        dataset["dcterms:publisher"] = "<dataset#publisher>"
        constants["<dataset#publisher>"] = {
            "rdf:type": "foaf:Organization",
            "rdfs:label, foaf:name": quoted(settings.publisher),
        }
    return constants


def _schema_constants(settings: Settings) -> _Constants:
    dataset = {"schema:name": quoted(settings.title or "Catalogue")}
    constants = {"<dataset>": dataset}
    if settings.licence:
        dataset["schema:license"] = f"<{settings.licence}>"
    if settings.publisher:
        dataset["schema:publisher"] = "<dataset#publisher>"
        constants["<dataset#publisher>"] = {
            "rdf:type": "schema:Organization",
            "schema:name": quoted(settings.publisher),
        }
    return constants
