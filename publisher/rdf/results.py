"""The result of a SPARQL query in each format that the site serves, up to a size."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import pyoxigraph as ox

from publisher.rdf.notation import prefixes
from publisher.rdf.syntaxes import serialise

_ROWS = 1000
_FORMULA = re.compile(r"(?!-[\d.]+\Z)\s*[=+@-]|[\t\r]")


class TooLarge(Exception):
    pass


class Bounded(io.BytesIO):
    def __init__(self, size: int) -> None:
        super().__init__()
        self._size = size

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._size:
            raise TooLarge
        return super().write(data)


def written(result: Any, format: str, base_uri: str, size: int) -> bytes:
    """Solutions, a boolean or triples. The format is a file's extension, table or spreadsheet."""
    out = Bounded(size)
    if format == "table":
        out.write(json.dumps(_table(result)).encode())
    elif format == "spreadsheet":
        _spreadsheet(result, out)
    elif isinstance(result, ox.QuerySolutions | ox.QueryBoolean):
        result.serialize(out, ox.QueryResultsFormat.from_extension(format))
    elif format == "rdf":
        out.write(serialise(_counted(result, size), format, base_uri))
    else:
        known = prefixes(base_uri) if format == "ttl" else None
        ox.serialize(result, out, ox.RdfFormat.from_extension(format), prefixes=known)
    return out.getvalue()


def _counted(triples: Iterable[ox.Triple], size: int) -> Iterator[ox.Triple]:
    """RDF/XML is made in memory, so stop once the objects alone are too long."""
    for triple in triples:
        if (size := size - len(str(triple.object))) < 0:
            raise TooLarge
        yield triple


def _columns(result: Any) -> list[str]:
    if isinstance(result, ox.QuerySolutions):
        return [variable.value for variable in result.variables]
    return ["subject", "predicate", "object"]


def _text(term: Any) -> str:
    return term.value if isinstance(term, ox.NamedNode | ox.Literal) else str(term or "")


def _table(result: Any) -> dict[str, Any]:
    """The first rows, for a page. A cell has its text, whether that is an IRI, and its language."""
    if isinstance(result, ox.QueryBoolean):
        return {"boolean": bool(result)}
    columns = _columns(result)
    rows = [
        [(_text(t), isinstance(t, ox.NamedNode), getattr(t, "language", None)) for t in row]
        for row in islice(result, _ROWS + 1)
    ]
    return {"columns": columns, "rows": rows[:_ROWS], "more": len(rows) > _ROWS}


def _spreadsheet(result: Any, out: Bounded) -> None:
    """CSV that a spreadsheet opens as UTF-8, and in which it takes no text for a formula."""
    text = io.TextIOWrapper(out, "utf-8-sig", newline="")
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(_columns(result))
    for row in result:
        writer.writerow(f"'{cell}" if _FORMULA.match(cell) else cell for cell in map(_text, row))
    text.detach()
