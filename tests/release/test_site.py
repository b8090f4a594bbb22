"""The routes and JSON keys of a release still answer, and a copy of its templates still works."""

import dataclasses
import json
import re
import shutil

import pytest

from tests.library import Library
from tests.release import databases
from tests.release.versions import PARTS, TODAY, Answer, configure, visit_today

# A real address for each route that the manual gives as a pattern.
EXAMPLES = {
    "/work/ID": "/work/film-miserables",
    "/expression/ID": "/expression/hugo-wilbour",
    "/manifestation/ID": "/manifestation/hugo-1862",
    "/item/ID": "/item/ITEM",
    "/agent/ID": "/agent/idref-026927608",
    "/concept/ID": "/concept/auth-physique",
    "/role/CODE": "/role/730",
    "/link/TAG": "/link/454",
    "/sitemap.KIND.ID.xml": "/sitemap.work.batman.xml",
    "/static/FILE": "/static/local.css",
}
EXTENSIONS = [".html", ".ttl", ".nt", ".jsonld", ".rdf"]
JSON_DOCUMENTS = [
    "/search.json?q=hugo",
    "/search.json?q=elenden&kind=work&form=text&language=fre&from=1800&to=2000&page=1",
    "/changes",
    "/changes?page=1",
    "/manifestation/hugo-1862.jsonld",
]
PAGES = [
    "/",
    "/?lang=en",
    "/agent/idref-026927608.html?role=070",
    "/browse/",
    "/browse/agents",
    "/browse/subjects",
    "/browse/titles?start=m",
    "/dataset.html",
    "/link/454.html",
    "/model",
    "/role/730.html",
    "/search?q=hugo",
    "/search?q=elenden",
    "/search?q=nothing+matches",
    "/sparql",
    "/work/never-published",
]
# What the new concepts change: their count, the first of them, and their entries in the A-Z list.
OF_ALL_CONCEPTS = re.compile(
    rf'<dt>Subjects</dt><dd>\d+|<a href="/concept/[^"]+">Example'
    rf'|  <li><a href="/{PARTS.pattern}.*\n</li>\n'
)
RDF_IN_A_PAGE = re.compile(
    r'<script type="application/ld\+json">.*?</script>|<code>@(base|prefix) .*?</code>', re.DOTALL
)
KINDS = ["work", "expression", "manifestation", "item", "agent", "concept"]


@dataclasses.dataclass(frozen=True)
class Sites:
    """The answers of both versions for the release's sample, with the release's templates."""

    routes: list[str]
    pages: list[str]
    old: dict[str, Answer]
    new: dict[str, Answer]


def routes_in_manual(release, item_id):
    table = release.manual("site.md").partition("## Routes")[2].partition("\n## ")[0]
    routes = []
    for route in re.findall(r"`(/[^`]*)`", table):
        if route != "/dumps/":  # It waits for a dump to be built. tests/sparql asks for it.
            routes.append(EXAMPLES.get(route, route).replace("ITEM", item_id))
    return routes + [EXAMPLES["/manifestation/ID"] + extension for extension in EXTENSIONS]


def pages_of_resources(db):
    """Return the page of every tenth resource of each kind."""
    pages = []
    for kind in KINDS:
        ids = sorted(databases.rows(db, f"SELECT id FROM {kind}"))
        pages += [f"/{kind}/{entity_id}.html" for (entity_id,) in ids[::10]]
    return pages


@pytest.fixture(scope="module")
def sites(release, tmp_path_factory):
    old_folder, new_folder = tmp_path_factory.mktemp("old"), tmp_path_factory.mktemp("new")
    templates = release.folder / "templates"
    settings = {"templates": templates, "logo": templates / "static" / "icon.svg"}
    old_db = str(old_folder / "catalogue.db")
    configure(old_folder, db=old_db, **settings)
    shutil.copytree(release.sample, old_folder / "sample")
    release.run(["publisher load sample --jobs 1"], cwd=old_folder)
    library = Library(new_folder, databases.copy(old_db, new_folder), **settings)
    configure(new_folder, db=library.settings.db)
    TODAY.run(["publisher upgrade"], cwd=new_folder)

    [(item_id,)] = databases.rows(old_db, "SELECT MIN(id) FROM item")
    routes = routes_in_manual(release, item_id)
    pages = PAGES + pages_of_resources(old_db)
    paths = {*routes, *pages, *JSON_DOCUMENTS}
    return Sites(
        routes=routes,
        pages=pages,
        old=release.visit(paths, cwd=old_folder).answers,
        new=visit_today(library, paths).answers,
    )


def keys(value, path=""):
    """Return the path of each key in a JSON value, such as "/results/uri"."""
    paths = set()
    if isinstance(value, dict):
        for key, member in value.items():
            paths |= {f"{path}/{key}"} | keys(member, f"{path}/{key}")
    elif isinstance(value, list):
        for member in value:
            paths |= keys(member, path)
    return paths


def test_every_route_answers_as_it_did(sites):
    for route in sites.routes:
        old, new = sites.old[route], sites.new[route]
        assert old.status < 400, route
        assert dataclasses.replace(new, text="") == dataclasses.replace(old, text=""), route


def test_every_json_key_is_still_there(sites):
    for path in JSON_DOCUMENTS:
        old, new = sites.old[path], sites.new[path]
        assert (old.status, new.status) == (200, 200), path
        assert keys(json.loads(old.text)) <= keys(json.loads(new.text)), path


def lines_of(page):
    """Return a page without its JSON-LD and Turtle, whose layout is free, or its dates."""
    text = OF_ALL_CONCEPTS.sub("", RDF_IN_A_PAGE.sub("", page.text))
    return re.sub(r"\d{4}-\d\d-\d\d(T[\d:]+Z)?", "DATE", text).splitlines()


def test_a_copy_of_the_templates_gives_the_same_pages(sites):
    """Jinja prints nothing for a variable that has gone, so only the text can show the loss."""
    for path in sites.pages:
        assert sites.old[path].media_type == "text/html", path
        assert lines_of(sites.new[path]) == lines_of(sites.old[path]), path
