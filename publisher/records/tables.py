"""The look-up tables of mappings/, which a librarian may edit.

The fields of `Role`, `Element`, `LinkTag`, `LinkType` and `Term` are the columns of the database's
copies, which catalogue/schema/vocabulary.py describes.
"""

import re
from collections.abc import Container, Mapping
from pathlib import Path
from typing import NamedTuple

from publisher import assets
from publisher.errors import MappingError
from publisher.records import withholding
from publisher.records.kinds import Direction, Grouping, Level, ResourceType, Side
from publisher.records.model import Role
from publisher.records.table_files import PREFIXES, TableFile, TableRow, read_table
from publisher.records.text import digest, fold

UNSPECIFIED_ROLE = "000"
"""The function code of an agent whose field has no $4."""
# The RDA element "has related agent": at each level, and free of any.
RELATED_AGENT_AT = {
    Level.WORK: "rdaw:P10311",
    Level.EXPRESSION: "rdae:P20301",
    Level.MANIFESTATION: "rdam:P30267",
    Level.ITEM: "rdai:P40072",
}
RELATED_AGENT = PREFIXES["rdau"] + "P61008"
_WITHHOLDING = "withholding.tsv"
# The digest of the default tables of each earlier release.
_RELEASED_DEFAULTS = ("609ac8bc613806b1",)
_RELATORS = "http://id.loc.gov/vocabulary/relators/"


class FunctionCode(NamedTuple):
    role: Role
    level: Level | None
    """Where the role usually goes."""
    elements: Mapping[Level, str]
    """The RDA element for each level at which the role has one."""
    abes_sides: Mapping[ResourceType, tuple[Side, ...]]
    """Where ABES allows the role, for each type of resource."""
    grouping: Grouping | None


class Element(NamedTuple):
    id: str
    rda: str
    lrm: str


class LinkTag(NamedTuple):
    tag: str
    label_fr: str
    label_en: str
    note_fr: str
    note_en: str
    last_fr: str
    last_en: str
    unconstrained: str


class LinkType(NamedTuple):
    id: str
    tag: str
    level: Level
    rda: str
    lrm: str
    reciprocal: str
    answers: str
    direction: Direction | None


class Term(NamedTuple):
    vocabulary: str
    code: str
    iri: str
    label_fr: str
    label_en: str


class Tables:
    """All the look-up tables of a folder, read and checked."""

    def __init__(self, folder: Path) -> None:
        elements = read_table(folder / "elements.tsv")
        self.elements = _elements(elements)
        function_codes = read_table(folder / "function-codes.tsv")
        self.function_codes = _function_codes(function_codes, self.elements)
        self.function_aliases = _function_aliases(function_codes)
        self._function_codes_by_label = _function_codes_by_label(self.function_codes)
        link_tags = read_table(folder / "link-tags.tsv")
        self.link_tags = _link_tags(link_tags)
        link_types = read_table(folder / "link-types.tsv")
        self.link_types = _link_types(link_types, self.link_tags)
        terms = read_table(folder / "terms.tsv")
        self.terms = _terms(terms)
        self._codes_by_spelling = _codes_by_spelling(terms)
        self._codes_by_label = _codes_by_label(terms)

        files = (elements, function_codes, link_tags, link_types, terms)
        self._digest_without_rules = f"{digest(''.join(file.content for file in files)):x}"

        self._are_defaults = folder == assets.MAPPINGS
        # A folder that was written out before this table existed must not show what is hidden.
        self.gives_withholding = not self._are_defaults and (folder / _WITHHOLDING).exists()
        default_rules = read_table(assets.MAPPINGS / _WITHHOLDING)
        rules = read_table(folder / _WITHHOLDING) if self.gives_withholding else default_rules
        self.withholding = withholding.read_rules(rules)
        self.added_withholding = set(self.withholding) - set(withholding.read_rules(default_rules))
        self.digest = f"{self._digest_without_rules}-{digest(rules.content):x}"

    def match_digest(self, stored_digest: str) -> bool:
        """Tell whether a catalogue was built with these tables.

        A digest that format 0001 stored does not cover withholding.tsv. The defaults of an
        earlier release count as today's.
        """
        if self._are_defaults and stored_digest in _RELEASED_DEFAULTS:
            return True
        return stored_digest in (self.digest, self._digest_without_rules)

    def function_code_named(self, words: str) -> str:
        """Return the function code that has these words as a label or an alias; or nothing."""
        folded = fold(words)
        return self.function_aliases.get(folded) or self._function_codes_by_label.get(folded, "")

    def code(self, vocabulary: str, spelling: str) -> str:
        """Return the code of a term, given that or one of its aliases; or nothing."""
        return self._codes_by_spelling.get((vocabulary, spelling.lower()), "")

    def code_named(self, vocabulary: str, label: str) -> str:
        """Return the code of the term with this French or English label; or nothing."""
        return self._codes_by_label.get((vocabulary, label.lower()), "")


def _elements(file: TableFile) -> dict[str, Element]:
    elements = {}
    for row in file.rows:
        elements[row["rda"]] = Element(id=row["rda"], rda=row.iri("rda"), lrm=row.iri("lrm"))
    missing = set(RELATED_AGENT_AT.values()) - elements.keys()
    if missing:
        raise MappingError(f"{file.path}: the row for {min(missing)} is missing.")
    return elements


def _function_codes(file: TableFile, elements: Container[str]) -> dict[str, FunctionCode]:
    codes = [_function_code(row, elements) for row in file.rows]
    by_code = {code.role.code: code for code in codes}
    if UNSPECIFIED_ROLE not in by_code:
        raise MappingError(f"{file.path}: code {UNSPECIFIED_ROLE} is missing.")
    return by_code


def _function_code(row: TableRow, known_elements: Container[str]) -> FunctionCode:
    # A code of one or two digits has lost its noughts in a spreadsheet.
    code = row.matching("code", r"(?!\d\d?$)[A-Za-z0-9]+", "such as 070 or m01")
    usual_level = row.among("level", ("", *Level), "Work, Expression, Manifestation or Item")
    relator = row.matching("relator", "([a-z]{3})?", "a MARC relator code")
    role = Role(
        code=code,
        label_fr=row["label_fr"] or row["label_en"] or code,
        label_en=row["label_en"] or row["label_fr"] or code,
        relator=_RELATORS + relator if relator else "",
        unconstrained=row.iri("unconstrained") if row["unconstrained"] else RELATED_AGENT,
        listed=True,
    )
    elements = {}
    for level in Level:
        if row[level.lower()]:
            elements[level] = row.among(level.lower(), known_elements, "listed in elements.tsv")
    abes_sides = {}
    for resource in ResourceType:
        tags = row.matching(f"abes_{resource}", r"(7X[12] ?)*", "7X1, 7X2 or both")
        abes_sides[resource] = tuple(side for side in Side if side in tags)
    grouping = row.among("grouping", ("", *Grouping), "one of " + ", ".join(Grouping))
    return FunctionCode(
        role,
        level=Level(usual_level) if usual_level else None,
        elements=elements,
        abes_sides=abes_sides,
        grouping=Grouping(grouping) if grouping else None,
    )


def _function_aliases(file: TableFile) -> dict[str, str]:
    codes = {}
    for row in file.rows:
        for alias in re.findall(r"\w+", row["aliases"]):
            codes[fold(alias)] = row["code"]
    return codes


def _function_codes_by_label(codes: Mapping[str, FunctionCode]) -> dict[str, str]:
    by_label: dict[str, str] = {}
    for code, function in codes.items():
        for label in (function.role.label_fr, function.role.label_en):
            by_label.setdefault(fold(label), code)
    return by_label


def _link_tags(file: TableFile) -> dict[str, LinkTag]:
    link_tags = {}
    for row in file.rows:
        link_tags[row["tag"]] = LinkTag(
            tag=row.matching("tag", r"4[0-8]\d", "a 4XX tag"),
            label_fr=row["label_fr"],
            label_en=row["label_en"],
            note_fr=row["note_fr"],
            note_en=row["note_en"],
            last_fr=row["last_fr"],
            last_en=row["last_en"],
            unconstrained=row.iri("unconstrained"),
        )
    return link_tags


def _link_types(file: TableFile, link_tags: Mapping[str, LinkTag]) -> dict[str, LinkType]:
    ids = {row["id"] for row in file.rows}
    link_types = {}
    for row in file.rows:
        direction = row.among("direction", ("", *Direction), "earlier, later, above or below")
        link_types[row["id"]] = LinkType(
            id=row["id"],
            tag=row.among("tag", link_tags, "listed in link-tags.tsv"),
            level=Level(row.among("level", tuple(Level), "an LRM level")),
            rda=row.iri("rda"),
            lrm=row.iri("lrm"),
            reciprocal=row.among("reciprocal", {"", *ids}, "the id of a row"),
            answers=row["answers"],
            direction=Direction(direction) if direction else None,
        )
    missing = link_tags.keys() - ids
    if missing:
        raise MappingError(f"{file.path}: {min(missing)} has no row.")
    return link_types


def _terms(file: TableFile) -> list[Term]:
    """Return the terms. Of two rows for one code, the later counts."""
    terms = {}
    for row in file.rows:
        terms[row["vocabulary"], row["code"]] = Term(
            vocabulary=row["vocabulary"],
            code=row["code"],
            iri=row.iri("iri") if row["iri"] else "",
            label_fr=row["label_fr"],
            label_en=row["label_en"],
        )
    return list(terms.values())


def _codes_by_spelling(file: TableFile) -> dict[tuple[str, str], str]:
    codes = {}
    for row in file.rows:
        for spelling in (row["code"], *row["aliases"].split()):
            codes[row["vocabulary"], spelling.lower()] = row["code"]
    return codes


def _codes_by_label(file: TableFile) -> dict[tuple[str, str], str]:
    codes = {}
    for row in file.rows:
        for label in (row["label_fr"], row["label_en"]):
            codes[row["vocabulary"], label.lower()] = row["code"]
    return codes
