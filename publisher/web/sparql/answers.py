"""Has a query run by the store that the settings name, and puts any failure into words."""

import re

from flask import current_app
from flask_babel import gettext
from werkzeug import exceptions as http

from publisher.web import cache
from publisher.web.site import current
from publisher.web.sparql import guard
from publisher.web.sparql.pool import Pool
from publisher.web.sparql.worker import Order


def answer(query: guard.Query, format: str) -> bytes:
    settings = current().settings
    order = Order(
        query=query.text,
        prologue="",
        format=format,
        form=query.form,
        base_uri=settings.base_uri,
        store=settings.sparql_endpoint,
        outside=bool(settings.sparql_endpoint),
        seconds=int(settings.sparql_timeout),
        memory=int(settings.sparql_memory) << 20,
        size=int(settings.sparql_size) << 20,
    )
    pool: Pool = current_app.extensions["sparql"]
    if order["outside"]:
        order["prologue"] = guard.prologue(query.text, settings.base_uri, with_base=True)
        outcome, body = pool.run(order)
    else:
        outcome, body = _embedded(pool, order)
    if outcome != "ok":
        raise _failure(outcome, " ".join(body.decode(errors="replace").split()))
    return body


def _embedded(pool: Pool, order: Order) -> tuple[str, bytes]:
    """A store may be replaced or thrown away between being found and being read."""
    for _ in range(2):
        store = cache.current().require("store")
        order["store"] = str(store)
        outcome, body = pool.run(order)
        if outcome != "damaged":
            break
        if store.exists():
            current_app.logger.error("%s is damaged, and will be built again: %r", store, body)
            cache.current().discard(store)
    return outcome, body


def _failure(outcome: str, detail: str) -> http.HTTPException:
    settings = current().settings
    advice = gettext("Narrow the query, add a LIMIT, or download the dump.")
    if outcome in ("syntax", "failed"):
        return http.BadRequest(_mistake(detail))
    if outcome == "time":
        limit = settings.sparql_timeout
        words = gettext("The query was stopped at the time limit of %(limit)s s.", limit=limit)
        return http.GatewayTimeout(f"{words} {advice}")
    if outcome == "memory":
        limit = settings.sparql_memory
        words = gettext("The query was stopped at the memory limit of %(limit)s MB.", limit=limit)
        return http.UnprocessableEntity(f"{words} {advice}")
    if outcome == "size":
        limit = settings.sparql_size
        words = gettext("The result is larger than the limit of %(limit)s MB.", limit=limit)
        return http.UnprocessableEntity(f"{words} {advice}")
    if outcome == "partial":
        words = gettext("The store stopped the query at a limit of its own.")
        return http.UnprocessableEntity(f"{words} {advice}")
    if outcome == "busy":
        words = gettext("Too many queries are running. Try again in a moment.")
        return http.ServiceUnavailable(words, retry_after=10)
    current_app.logger.error("A SPARQL query failed (%s): %s", outcome, detail)
    words = gettext("The store gave no answer. The server’s log gives the cause.")
    if outcome == "outside":
        return http.BadGateway(words)
    return http.ServiceUnavailable(words, retry_after=10)


def _mistake(detail: str) -> str:
    """Oxigraph says where it gave up, a little after the mistake, and a long list of tokens."""
    place = re.match(r"error at (\d+):(\d+)", detail)
    if not place:
        return str(gettext("The query cannot be run: %(cause)s.", cause=detail[:300]))
    words = gettext(
        "Syntax error at or before line %(line)s, column %(column)s.",
        line=place[1],
        column=place[2],
    )
    return f"{words} ({detail[place.end() + 2 :][:160]})"
