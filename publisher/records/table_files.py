"""Reads a look-up table from its tab-separated file, and says where it is at fault."""

import csv
import io
import re
from collections.abc import Container
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from publisher.errors import MappingError

PREFIXES = {
    "rdaw": "http://rdaregistry.info/Elements/w/",
    "rdae": "http://rdaregistry.info/Elements/e/",
    "rdam": "http://rdaregistry.info/Elements/m/",
    "rdai": "http://rdaregistry.info/Elements/i/",
    "rdau": "http://rdaregistry.info/Elements/u/",
    "lrmer": "http://iflastandards.info/ns/lrm/lrmer/",
}
_IRI = re.compile(r"https?://[^\s<>\"{}|\\^`]+")
_UTF_16_MARKS = (b"\xff\xfe", b"\xfe\xff")


class TableRow:
    """A line of a table. `row["code"]` gives a cell, and the methods give one that is checked."""

    def __init__(self, place: str, cells: dict[str, str]) -> None:
        self._place = place
        self._cells = cells

    def __getitem__(self, column: str) -> str:
        if column not in self._cells:
            raise MappingError(f"{self._place}: the table has no column {column}.")
        return self._cells[column]

    def among(self, column: str, allowed: Container[str], wanted: str) -> str:
        """Return a cell that must be one of these. `wanted` says so in words."""
        if self[column] not in allowed:
            raise self._fault(column, wanted)
        return self[column]

    def matching(self, column: str, pattern: str, wanted: str) -> str:
        """Return a cell that must match a pattern. `wanted` says so in words."""
        if not re.fullmatch(pattern, self[column]):
            raise self._fault(column, wanted)
        return self[column]

    def iri(self, column: str) -> str:
        """Return the IRI that a cell gives in full or with one of `PREFIXES`."""
        prefix, _, local_name = self[column].partition(":")
        iri = PREFIXES[prefix] + local_name if prefix in PREFIXES else self[column]
        if not _IRI.fullmatch(iri):
            raise self._fault(column, "an IRI, or a name such as rdaw:P10061")
        return iri

    def _fault(self, column: str, wanted: str) -> MappingError:
        return MappingError(f"{self._place}: {column} is {self[column]!r}. It must be {wanted}.")


class TableFile(NamedTuple):
    path: Path
    rows: list[TableRow]
    content: str
    """Its cells, in a spelling that does not depend on how the file was saved."""


def read_table(path: Path) -> TableFile:
    """Read a table whose first line names its columns."""
    lines = _read_lines(path)
    columns = lines[0] if lines else []
    rows = []
    for number, line in enumerate(lines[1:], 2):
        if any(line):
            cells = dict(zip_longest(columns, line[: len(columns)], fillvalue=""))
            rows.append(TableRow(f"{path}, line {number}", cells))
    return TableFile(path, rows, content=repr([line for line in lines if any(line)]))


def _read_lines(path: Path) -> list[list[str]]:
    try:
        data = path.read_bytes()
        # Spreadsheets save "Unicode text" as UTF-16.
        text = data.decode("utf-16" if data.startswith(_UTF_16_MARKS) else "utf-8-sig")
        lines = []
        for line in csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True):
            lines.append([" ".join(cell.split()) for cell in line])
    except OSError as error:
        raise MappingError(f"{path}: {error.strerror}.") from error
    except (UnicodeError, csv.Error) as error:
        raise MappingError(f"{path}: save it as tab-separated UTF-8 ({error}).") from error
    return lines
