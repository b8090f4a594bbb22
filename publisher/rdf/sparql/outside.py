"""Passes a query on to an outside store, such as Virtuoso."""

import httpx
import pyoxigraph as ox

from publisher.rdf.sparql.messages import Form, Job, Outcome, QueryFailed
from publisher.rdf.sparql.results import BoundedBuffer, Result, write_result


class OutsideStore:
    def __init__(self, address: str) -> None:
        self._address = address
        self._client = httpx.Client(timeout=None)  # The site kills a worker that takes too long.

    def answer(self, job: Job) -> bytes:
        """Return the result in the job's format.

        It is asked for in one format and written anew, so that every store offers the same ones.
        """
        try:
            return write_result(_parse(self._fetch(job), job), job)
        except (httpx.HTTPError, httpx.InvalidURL, SyntaxError) as error:
            raise QueryFailed(Outcome.OUTSIDE_STORE_FAILED, str(error)) from error

    def _fetch(self, job: Job) -> bytes:
        accept = "text/turtle" if job.form.gives_triples else "application/sparql-results+json"
        form = {"query": job.prologue + job.query}
        body = BoundedBuffer(job.max_size)
        request = self._client.stream("POST", self._address, data=form, headers={"Accept": accept})
        with request as response:
            for chunk in response.iter_bytes():
                body.write(chunk)
        _require_whole_result(response, body.getvalue())
        return body.getvalue()


def _require_whole_result(response: httpx.Response, body: bytes) -> None:
    # Virtuoso answers 200 with part of a result, and says so only in these headers.
    is_partial = "X-SQL-State" in response.headers or "X-SPARQL-MaxRows" in response.headers
    timed_out = body.startswith(b"Virtuoso S1T")
    if is_partial or timed_out:
        raise QueryFailed(Outcome.OUTSIDE_STORE_CUT_SHORT)
    if response.status_code == httpx.codes.OK:
        return
    first_line, _, _ = body[:500].decode(errors="replace").partition("\n")
    if response.status_code == httpx.codes.BAD_REQUEST:
        raise QueryFailed(Outcome.CANNOT_RUN, first_line)
    raise QueryFailed(Outcome.OUTSIDE_STORE_FAILED, f"status {response.status_code}: {first_line}")


def _parse(body: bytes, job: Job) -> Result:
    if job.form.gives_triples:
        quads = ox.parse(body, ox.RdfFormat.TURTLE, base_iri=job.base_uri)
        return (quad.triple for quad in quads)
    result = ox.parse_query_results(body, ox.QueryResultsFormat.JSON)
    if job.form is Form.ASK and isinstance(result, ox.QuerySolutions):
        # Virtuoso says yes with a row, and no with none. Only a query can make a QueryBoolean.
        row_count = len(list(result))
        return ox.Store().query(f"ASK {{ FILTER({row_count}) }}")
    return result
