"""Has a query run by the store that the settings name, and puts any failure into words."""

import re

from flask import current_app
from flask_babel import gettext
from werkzeug import exceptions as http

from publisher.rdf.sparql.messages import Job, Outcome, Reply
from publisher.web.site import current
from publisher.web.sparql import cache, guard
from publisher.web.sparql.pool import Pool

_MEGABYTE = 1 << 20
_SYNTAX_ERROR = re.compile(r"error at (?P<line>\d+):(?P<column>\d+).{0,2}(?P<expected>.*)")


def answer(query: guard.Query, format: str) -> bytes:
    """Return the query's result in this format, or raise the HTTP error that says why not."""
    settings = current().settings
    job = Job(
        query=query.text,
        form=query.form,
        format=format,
        base_uri=settings.base_uri,
        max_seconds=int(settings.sparql_timeout),
        max_memory=int(settings.sparql_memory) * _MEGABYTE,
        max_size=int(settings.sparql_size) * _MEGABYTE,
    )
    pool: Pool = current_app.extensions["sparql"]
    if settings.sparql_endpoint:
        prologue = guard.prologue(query.text, settings.base_uri, with_base=True)
        job = job._replace(store=settings.sparql_endpoint, outside=True, prologue=prologue)
        reply = pool.run(job)
    else:
        reply = _run_on_embedded_store(pool, job)
    if reply.outcome is not Outcome.OK:
        raise _http_error(reply)
    return reply.result


def _run_on_embedded_store(pool: Pool, job: Job) -> Reply:
    """Run the job on the newest store, and once more if that store cannot be read.

    A store may be replaced or thrown away between being found and being read.
    """
    for _ in range(2):
        store = cache.current().require(cache.Part.STORE)
        reply = pool.run(job._replace(store=str(store)))
        if reply.outcome is not Outcome.STORE_DAMAGED:
            break
        if store.exists():
            message = "%s is damaged, and will be built again: %r"
            current_app.logger.error(message, store, reply.detail)
            cache.current().discard(store)
    return reply


def _http_error(reply: Reply) -> http.HTTPException:
    """Return the error for a query that failed. A cause that is not the user's goes to the log."""
    settings = current().settings
    detail = " ".join(reply.detail.split())
    advice = gettext("Narrow the query, add a LIMIT, or download the dump.")
    match reply.outcome:
        case Outcome.BAD_SYNTAX | Outcome.CANNOT_RUN:
            return http.BadRequest(_explain_mistake(detail))
        case Outcome.TOO_SLOW:
            limit = settings.sparql_timeout
            cause = gettext("The query was stopped at the time limit of %(limit)s s.", limit=limit)
            return http.GatewayTimeout(f"{cause} {advice}")
        case Outcome.OUT_OF_MEMORY:
            limit = settings.sparql_memory
            cause = gettext(
                "The query was stopped at the memory limit of %(limit)s MB.", limit=limit
            )
            return http.UnprocessableEntity(f"{cause} {advice}")
        case Outcome.TOO_LARGE:
            limit = settings.sparql_size
            cause = gettext("The result is larger than the limit of %(limit)s MB.", limit=limit)
            return http.UnprocessableEntity(f"{cause} {advice}")
        case Outcome.OUTSIDE_STORE_CUT_SHORT:
            cause = gettext("The store stopped the query at a limit of its own.")
            return http.UnprocessableEntity(f"{cause} {advice}")
        case Outcome.BUSY:
            cause = gettext("Too many queries are running. Try again in a moment.")
            return http.ServiceUnavailable(cause, retry_after=10)
    current_app.logger.error("A SPARQL query failed (%s): %s", reply.outcome, detail)
    cause = gettext("The store gave no answer. The server’s log gives the cause.")
    if reply.outcome is Outcome.OUTSIDE_STORE_FAILED:
        return http.BadGateway(cause)
    return http.ServiceUnavailable(cause, retry_after=10)


def _explain_mistake(detail: str) -> str:
    """Reword and shorten a store's complaint about a query.

    Oxigraph says where it gave up, a little after the mistake, and lists every token it expected.
    """
    error = _SYNTAX_ERROR.match(detail)
    if not error:
        return str(gettext("The query cannot be run: %(cause)s.", cause=detail[:300]))
    place = gettext(
        "Syntax error at or before line %(line)s, column %(column)s.",
        line=error["line"],
        column=error["column"],
    )
    return f"{place} ({error['expected'][:160]})"
