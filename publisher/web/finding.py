"""Search and the A-Z lists, as pages and as JSON."""

from typing import Any, Literal

from flask import Blueprint, Response, make_response, render_template, request

from publisher.catalogue.browse import browse
from publisher.catalogue.queries import overview
from publisher.catalogue.search import Hit, Results, search
from publisher.web.negotiation import preferred
from publisher.web.protocol import absolute, json_response, number_argument, text_argument, varied
from publisher.web.site import current

blueprint = Blueprint("finding", __name__)

_SIZE = 20
_KINDS = ("work", "agent", "concept")


@blueprint.get("/search.json")
@blueprint.get("/search")
def results() -> Response:
    query, page = text_argument("q", 500), number_argument("page") or 1
    filters: dict[str, Any] = {
        "kind": kind if (kind := text_argument("kind")) in _KINDS else None,
        "form": text_argument("form", 20) or None,
        "language": text_argument("language", 20) or None,
        "year_from": number_argument("from"),
        "year_to": number_argument("to"),
    }
    with current().database.read() as connection:
        found = search(connection, query, **filters, page=page, size=_SIZE)
        codes = [code for code, _ in found.languages] + [filters["language"] or ""]
        terms = overview.terms(connection, language=codes)
    more = bool(found.hits) and page * _SIZE < found.total + found.capped
    wanted = preferred("text/html", "application/json")
    if request.path.endswith(".json") or wanted == "application/json":
        response = json_response(_document(query, found, page, more))
    else:
        context = {"query": query, "filters": filters, "page": page, "more": more, "terms": terms}
        response = make_response(render_template("search.html", found=found, **context))
    response.vary.add("Accept")
    return response


@blueprint.get("/browse/", defaults={"index": "titles"}, endpoint="start")
@blueprint.get("/browse/<any(titles, agents, subjects):index>")
def entries(index: Literal["titles", "agents", "subjects"]) -> str:
    start = text_argument("start", 200)
    after, before = (text_argument(name, 20000) or None for name in ("after", "before"))
    with current().database.read() as connection:
        page = browse(connection, index, start, after=after, before=before)
    return render_template("browse.html", index=index, start=start, page=page)


def _document(query: str, found: Results, page: int, more: bool) -> dict[str, Any]:
    following = varied(page=page + 1).partition("?")[2]
    return {
        "query": query,
        "total": found.total,
        "capped": found.capped,
        "page": page,
        "next": absolute(f"search.json?{following}") if more else None,
        "results": [_result(hit) for hit in found.hits],
        "facets": {"form": dict(found.forms), "language": dict(found.languages)},
    }


def _result(hit: Hit) -> dict[str, Any]:
    return {
        "uri": absolute(f"{hit.kind}/{hit.id}"),
        "kind": hit.kind,
        "label": hit.label,
        "see_from": hit.see_from,
        "form": hit.form,
        "year": hit.year,
        "creators": [
            {"uri": absolute(f"agent/{id_}"), "label": name} for id_, name in hit.creators
        ],
        "editions": [
            {
                "uri": absolute(f"manifestation/{edition.id}"),
                "label": edition.label,
                "imprint": edition.imprint,
                "year": edition.year,
                "form": edition.form,
            }
            for edition in hit.editions
        ],
    }
