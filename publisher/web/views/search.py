"""Search results, as a page and as JSON."""

from typing import Any

from flask import Blueprint, Response, make_response, render_template, request

from publisher.catalogue.queries import vocabularies
from publisher.catalogue.schema import Kind
from publisher.catalogue.search.ranking import Edition, Hit, Results, search
from publisher.web.negotiation import json_response, preferred
from publisher.web.site import current
from publisher.web.urls import absolute, number_argument, text_argument, varied_query

blueprint = Blueprint("search", __name__)

_HITS_PER_PAGE = 20
_SEARCHABLE_KINDS = (Kind.WORK, Kind.AGENT, Kind.CONCEPT)


@blueprint.get("/search.json")
@blueprint.get("/search")
def results() -> Response:
    """Answer a search with one page of its hits."""
    query = text_argument("q", limit=500)
    page = number_argument("page") or 1
    filters = _filters()
    with current().database.read() as connection:
        found = search(connection, query, **filters, page=page, size=_HITS_PER_PAGE)
        languages = [facet.code for facet in found.languages] + [filters["language"] or ""]
        terms = vocabularies.terms(connection, language=languages)
    has_next = _has_next_page(found, page)
    if _wants_json():
        response = json_response(_results_json(query, found, page, has_next))
    else:
        html = render_template(
            "search.html",
            found=found,
            query=query,
            filters=filters,
            page=page,
            more=has_next,
            terms=terms,
        )
        response = make_response(html)
    response.vary.add("Accept")
    return response


def _filters() -> dict[str, Any]:
    """Return the request's filters, under the names that `search` gives its arguments."""
    kind = text_argument("kind")
    return {
        "kind": kind if kind in _SEARCHABLE_KINDS else None,
        "form": text_argument("form", limit=20) or None,
        "language": text_argument("language", limit=20) or None,
        "year_from": number_argument("from"),
        "year_to": number_argument("to"),
    }


def _has_next_page(results: Results, page: int) -> bool:
    if not results.hits:
        return False
    # A capped search matched at least one more than it counted.
    matched = results.total + 1 if results.capped else results.total
    return matched > page * _HITS_PER_PAGE


def _wants_json() -> bool:
    if request.path.endswith(".json"):
        return True
    return preferred("text/html", "application/json") == "application/json"


def _results_json(query: str, results: Results, page: int, has_next: bool) -> dict[str, Any]:
    return {
        "query": query,
        "total": results.total,
        "capped": results.capped,
        "page": page,
        "next": absolute(f"search.json?{varied_query(page=page + 1)}") if has_next else None,
        "results": [_hit_json(hit) for hit in results.hits],
        "facets": {
            "form": {facet.code: facet.hit_count for facet in results.forms},
            "language": {facet.code: facet.hit_count for facet in results.languages},
        },
    }


def _hit_json(hit: Hit) -> dict[str, Any]:
    return {
        "uri": absolute(f"{hit.kind}/{hit.id}"),
        "kind": hit.kind,
        "label": hit.label,
        "see_from": hit.see_from,
        "form": hit.form,
        "year": hit.year,
        "creators": [
            {"uri": absolute(f"agent/{creator.id}"), "label": creator.label}
            for creator in hit.creators
        ],
        "editions": [_edition_json(edition) for edition in hit.editions],
    }


def _edition_json(edition: Edition) -> dict[str, Any]:
    return {
        "uri": absolute(f"manifestation/{edition.id}"),
        "label": edition.label,
        "imprint": edition.imprint,
        "year": edition.year,
        "form": edition.form,
    }
