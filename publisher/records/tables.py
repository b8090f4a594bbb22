"""The look-up tables of mappings/, which a librarian may edit."""

import csv
import io
import re
from collections.abc import Container
from pathlib import Path
from typing import NamedTuple

from publisher.errors import MappingError
from publisher.records.model import Level, Role
from publisher.records.text import digest, fold

RESOURCE_TYPES = ("text", "film", "sound", "image")
_PREFIXES = {f"rda{c}": f"http://rdaregistry.info/Elements/{c}/" for c in "wemiu"} | {
    "lrmer": "http://iflastandards.info/ns/lrm/lrmer/"
}
_RELATORS = "http://id.loc.gov/vocabulary/relators/"
_IRI = re.compile(r"https?://[^\s<>\"{}|\\^`]+")
_GROUPINGS = ("", "creator", "co-creator", "adapter", "source", "version")
# "Has related agent" at each level, and free of any.
_RELATED = dict(
    zip(Level, ["rdaw:P10311", "rdae:P20301", "rdam:P30267", "rdai:P40072"], strict=True)
)
RELATED_AGENT = _PREFIXES["rdau"] + "P61008"


class FunctionCode(NamedTuple):
    role: Role
    level: Level | None
    elements: dict[Level, str]
    abes: dict[str, list[str]]
    """For each type of resource, the tags that ABES allows: 7X1 (with 7X0), 7X2, or both."""
    grouping: str


class _Row:
    """A line of a table, which can say where it is at fault."""

    def __init__(self, place: str, cells: dict[str, str]) -> None:
        self.place, self.cells = place, cells

    def __getitem__(self, column: str) -> str:
        if column not in self.cells:
            raise MappingError(f"{self.place}: the table has no column {column}.")
        return self.cells[column]

    def fault(self, column: str, wanted: str) -> MappingError:
        return MappingError(f"{self.place}: {column} is {self[column]!r}. It must be {wanted}.")

    def among(self, column: str, allowed: Container[str], wanted: str) -> str:
        if self[column] not in allowed:
            raise self.fault(column, wanted)
        return self[column]

    def matching(self, column: str, pattern: str, wanted: str) -> str:
        if not re.fullmatch(pattern, self[column]):
            raise self.fault(column, wanted)
        return self[column]

    def iri(self, column: str) -> str:
        prefix, _, local = self[column].partition(":")
        iri = _PREFIXES[prefix] + local if prefix in _PREFIXES else self[column]
        if not _IRI.fullmatch(iri):
            raise self.fault(column, "an IRI, or a name such as rdaw:P10061")
        return iri


class Tables:
    def __init__(self, folder: Path) -> None:
        self._folder, self._texts = folder, list[str]()
        self.elements = {r["rda"]: (r.iri("rda"), r.iri("lrm")) for r in self._read("elements")}
        self.related = _RELATED
        if missing := sorted(set(_RELATED.values()) - self.elements.keys()):
            raise MappingError(f"{folder / 'elements.tsv'}: the row for {missing[0]} is missing.")
        self._read_function_codes()
        self._read_links()
        self._read_terms()
        self.digest = f"{digest(''.join(self._texts)):x}"

    def code(self, vocabulary: str, spelling: str) -> str:
        """The code of a term from any of its spellings, or nothing."""
        return self._spellings.get((vocabulary, spelling.lower()), "")

    def _read(self, name: str) -> list[_Row]:
        path = self._folder / f"{name}.tsv"
        try:
            data = path.read_bytes()
            # Spreadsheets save "Unicode text" as UTF-16.
            text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
            lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
        except OSError as error:
            raise MappingError(f"{path}: {error.strerror}.") from error
        except (UnicodeError, csv.Error) as error:
            raise MappingError(f"{path}: save it as tab-separated UTF-8 ({error}).") from error
        lines = [[" ".join(cell.split()) for cell in line] for line in lines]
        self._texts.append(repr([line for line in lines if any(line)]))
        head = lines[0] if lines else []
        return [
            _Row(f"{path}, line {n}", dict(zip(head, line + [""] * len(head), strict=False)))
            for n, line in enumerate(lines[1:], 2)
            if any(line)
        ]

    def _read_function_codes(self) -> None:
        self.function_codes: dict[str, FunctionCode] = {}
        self.function_aliases: dict[str, str] = {}
        for row in self._read("function-codes"):
            code = row.matching("code", r"(?!\d\d?$)[A-Za-z0-9]+", "such as 070 or m01")
            level = row.among("level", ("", *Level), "Work, Expression, Manifestation or Item")
            relator = row.matching("relator", "([a-z]{3})?", "a MARC relator code")
            role = Role(
                code,
                row["label_fr"] or row["label_en"] or code,
                row["label_en"] or row["label_fr"] or code,
                relator and _RELATORS + relator,
                row.iri("unconstrained") if row["unconstrained"] else RELATED_AGENT,
                listed=True,
            )
            elements = {
                at: row.among(at.lower(), self.elements, "listed in elements.tsv")
                for at in Level
                if row[at.lower()]
            }
            abes = {
                kind: row.matching(f"abes_{kind}", r"(7X[12] ?)*", "7X1, 7X2 or both").split()
                for kind in RESOURCE_TYPES
            }
            grouping = row.among("grouping", _GROUPINGS, "one of " + ", ".join(_GROUPINGS[1:]))
            self.function_codes[code] = FunctionCode(
                role, Level(level) if level else None, elements, abes, grouping
            )
            self.function_aliases |= dict.fromkeys(fold(row["aliases"]).split(), code)
        if "000" not in self.function_codes:
            raise MappingError(f"{self._folder / 'function-codes.tsv'}: code 000 is missing.")

    def _read_links(self) -> None:
        self.link_tags = {
            row.matching("tag", r"4[0-8]\d", "a 4XX tag"): {
                **{f"{c}_{x}": row[f"{c}_{x}"] for c in ("label", "note", "last") for x in _FR_EN},
                "unconstrained": row.iri("unconstrained"),
            }
            for row in self._read("link-tags")
        }
        rows = self._read("link-types")
        ids = {"", *(row["id"] for row in rows)}
        self.link_types = {
            row["id"]: {
                "tag": row.among("tag", self.link_tags, "listed in link-tags.tsv"),
                "level": row.among("level", tuple(Level), "an LRM level"),
                "rda": row.iri("rda"),
                "lrm": row.iri("lrm"),
                "reciprocal": row.among("reciprocal", ids, "the id of a row"),
                "answers": row["answers"],
                "direction": row.among("direction", _DIRECTIONS, "earlier, later, above or below"),
            }
            for row in rows
        }
        if missing := sorted(self.link_tags.keys() - ids):
            raise MappingError(f"{self._folder / 'link-types.tsv'}: {missing[0]} has no row.")

    def _read_terms(self) -> None:
        self.terms: dict[tuple[str, str], tuple[str, str, str]] = {}
        self._spellings: dict[tuple[str, str], str] = {}
        for row in self._read("terms"):
            vocabulary, code = row["vocabulary"], row["code"]
            iri = row["iri"] and row.iri("iri")
            self.terms[vocabulary, code] = (iri, row["label_fr"], row["label_en"])
            for label in (row["label_fr"], row["label_en"]):
                self._spellings[f"{vocabulary} name", label.lower()] = code
            for spelling in (code, *row["aliases"].split()):
                self._spellings[vocabulary, spelling.lower()] = code


_FR_EN = ("fr", "en")
_DIRECTIONS = ("", "earlier", "later", "above", "below")
