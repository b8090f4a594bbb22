"""The result of a SPARQL query in each format that the site serves, up to a size."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import pyoxigraph as ox

from publisher.rdf.notation import prefixes
from publisher.rdf.sparql.messages import SPREADSHEET, TABLE, Job, Outcome, QueryFailed
from publisher.rdf.syntaxes import serialise
from publisher.spreadsheets import escape_formulas

Result = ox.QuerySolutions | ox.QueryBoolean | Iterable[ox.Triple]
_ROWS_ON_PAGE = 1000


class BoundedBuffer(io.BytesIO):
    """A buffer that ends the query rather than grow past a size."""

    def __init__(self, max_size: int) -> None:
        super().__init__()
        self._max_size = max_size

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._max_size:
            raise QueryFailed(Outcome.TOO_LARGE)
        return super().write(data)


class _Cell(NamedTuple):
    """One value in the page's table. Templates unpack it, so its fields keep this order."""

    text: str
    is_iri: bool
    language: str | None


def write_result(result: Result, job: Job) -> bytes:
    """Return solutions, a boolean or triples in the job's format."""
    out = BoundedBuffer(job.max_size)
    if job.format == TABLE:
        out.write(json.dumps(_table(result)).encode())
    elif job.format == SPREADSHEET:
        assert isinstance(result, ox.QuerySolutions)
        _write_spreadsheet(result, out)
    elif isinstance(result, ox.QuerySolutions | ox.QueryBoolean):
        result.serialize(out, ox.QueryResultsFormat.from_extension(job.format))
    elif job.format == "rdf":
        out.write(serialise(_within_size(result, job.max_size), job.format, job.base_uri))
    else:
        namespaces = prefixes(job.base_uri) if job.format == "ttl" else None
        ox.serialize(result, out, ox.RdfFormat.from_extension(job.format), prefixes=namespaces)
    return out.getvalue()


def _within_size(triples: Iterable[ox.Triple], max_size: int) -> Iterator[ox.Triple]:
    """Yield the triples, but fail once their objects alone are too long.

    RDF/XML is made in memory, so the buffer's own limit would come too late.
    """
    size = 0
    for triple in triples:
        size += len(str(triple.object))
        if size > max_size:
            raise QueryFailed(Outcome.TOO_LARGE)
        yield triple


def _table(result: Result) -> dict[str, Any]:
    """Return the first rows, as the variable `table` of the template sparql.html."""
    if isinstance(result, ox.QueryBoolean):
        return {"boolean": bool(result)}
    columns = _column_names(result)
    rows = []
    for row in islice(result, _ROWS_ON_PAGE + 1):
        rows.append([_cell(term) for term in row])
    return {"columns": columns, "rows": rows[:_ROWS_ON_PAGE], "more": len(rows) > _ROWS_ON_PAGE}


def _write_spreadsheet(solutions: ox.QuerySolutions, out: BoundedBuffer) -> None:
    """Write CSV that a spreadsheet opens as UTF-8, and in which it takes no text for a formula."""
    text = io.TextIOWrapper(out, "utf-8-sig", newline="")
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(_column_names(solutions))
    for row in solutions:
        writer.writerow(escape_formulas(_text(term), keep_numbers=True) for term in row)
    text.detach()


def _column_names(result: Result) -> list[str]:
    if isinstance(result, ox.QuerySolutions):
        return [variable.value for variable in result.variables]
    return ["subject", "predicate", "object"]


def _cell(term: object) -> _Cell:
    language = term.language if isinstance(term, ox.Literal) else None
    return _Cell(text=_text(term), is_iri=isinstance(term, ox.NamedNode), language=language)


def _text(term: object) -> str:
    if isinstance(term, ox.NamedNode | ox.Literal):
        return term.value
    return "" if term is None else str(term)
